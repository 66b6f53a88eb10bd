package validate

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file has the cases in which a rule of SPC-1 or SPC-2 must look past one edition, volume, interval or part.

func crossCases() []ruleCase {
	return alone(laterEditionCases(), pricedLineCases(), eachPartCases())
}

// persistsAgain runs the persistence test again on 1 September 2027, for an edition of the given day.
func (s *subject) persistsAgain(edition disclosure.Date) {
	write, check := fixture.AttemptAgain(s.run)
	write.Started = date(2027, 9, 1).Time
	check.Started = write.Started.Add(time.Hour)
	s.d.Auditor.Date = date(2027, 8, 31)
	s.d.Submission.Revisions = []disclosure.Revision{{Date: edition}}
}

func laterEditionCases() []ruleCase {
	revised := date(2027, 9, 10)
	return slices.Concat(
		sides("dates", "persistence again for a revision", date(2027, 8, 31), date(2027, 8, 30),
			(*subject).persistsAgain),
		sides("dates", "persistence again for an audit", date(2027, 8, 31), date(2027, 8, 30),
			func(s *subject, audit disclosure.Date) {
				s.persistsAgain(revised)
				s.d.Auditor.Date = audit
			}),
		when("dates", "a submission before persistence passed", Fail, func(s *subject) {
			s.persistsAgain(revised)
			s.lostABlock()
		}),
		when("quotations", "persistence again for a revision", Pass, func(s *subject) { s.persistsAgain(revised) }),
		limit("derivative", "its own source", Review, "A00000-1", Fail, "A00000", func(s *subject, own string) {
			s.d.Submission.Identifier = own
			s.d.Submission.DerivedFrom = completeSource()
			s.d.Submission.DerivedFrom.Identifier = "A00000"
		}),
		when("derivative", "only the source's acceptance", Missing, func(s *subject) {
			s.d.Submission.DerivedFrom.Accepted = date(2027, 3, 1)
		}),
	)
}

func pricedLineCases() []ruleCase {
	devices := func(s *subject) *disclosure.Line { return &s.d.Pricing.Lines[1] }
	return slices.Concat(
		doubts("price-differences", "more devices priced", 8, 9, func(s *subject, n int64) {
			devices(s).Quantity = decimal.NewFromInt(n)
		}),
		doubts("price-differences", "smaller devices", "447 GiB SSD", "240 GB SSD", func(s *subject, line string) {
			s.d.Storage.Devices[0].Capacity = 480 * gb
			devices(s).Description = line
		}),
		doubts("line-items", "none of a part", 1, 0, func(s *subject, n int64) {
			devices(s).Quantity = decimal.NewFromInt(n)
		}),
		doubts("line-items", "a free part", 1, 0, func(s *subject, n int64) {
			devices(s).UnitPrice = decimal.NewFromInt(n)
		}),
		doubts("maintenance-term", "paid ahead", "3 years of support", "1 year of support",
			func(s *subject, words string) {
				line := &s.d.Pricing.Lines[5]
				line.Description = words
				line.Quantity = decimal.NewFromInt(3)
				line.Discount.Basis = "Prepayment of three years"
			}),
	)
}

func eachPartCases() []ruleCase {
	fact := func(name string, of func(*results.Part) *string) []ruleCase {
		return doubts("same-configuration", name, "one", "another", func(s *subject, later string) {
			*of(s.Part) = "one"
			*of(s.second()) = later
		})
	}
	return slices.Concat(
		doubts("components", "one volume on the host's drive", true, false, func(s *subject, inside bool) {
			s.d.Persistence.HostsInTSC = &inside
			s.Stacks = stacksOf("fc", "nvme")
			s.Stacks[1].Layers[0].Kind = results.InternalLayer
		}),
		says("components", "1 adapter at 100 Gb/s", Pass, adapters),
		says("components", "1 adapter at 100 Mbit/s", Review, adapters),
		fact("a serial number", func(p *results.Part) *string { return &p.Volumes[0].Serial }),
		fact("a model", func(p *results.Part) *string { return &p.Volumes[0].Model }),
		fact("a BIOS", func(p *results.Part) *string { return &p.Hosts[0].BIOS }),
		doubts("volume-mapping", "one volume by two paths", "naa.2", "naa.1", func(s *subject, id string) {
			s.Volumes[0].ID = "naa.1"
			s.Volumes = append(s.Volumes, results.Volume{ASU: 1, Path: "/dev/sdz", ID: id})
		}),
		sides("persist2", "fewer blocks recorded than written", 1000, 999, func(s *subject, blocks int64) {
			s.Volumes = s.Volumes[:1]
			s.Volumes[0].UsedBytes = 1000 * s.Written().BlockBytes
			s.Written().Blocks = blocks
			s.second().Verified().Good = blocks
		}),
	)
}

// unevenMixCases have a stream write more in one interval, and as much less in the next.
// It is one of so many equal streams that make up a mix of 50% reads.
func unevenMixCases(phase string, stream int, of int64) []ruleCase {
	return alone(doubts("workload", "a mix that swings", 9, 11, func(s *subject, points int64) {
		at := s.index(phase, results.Measurement)
		first := &s.Samples[at].Streams[stream]
		moved := first.Requests * of * points / 100
		first.Writes += moved
		s.Samples[at+1].Streams[stream].Writes -= moved
	}))
}

func spc1CrossCases() []ruleCase {
	slow := func(count int64) func(*subject, time.Duration) {
		return func(s *subject, longest time.Duration) {
			s.counts("RAMPD_100").Over30ms = count
			s.counts("RAMPD_100").MaxResponse = longest
		}
	}
	const rounding = ms / 2
	return alone(
		unevenMixCases("RAMPD_100", 1, 1),
		sides("distribution", "none counted above 30 ms", 30*ms+rounding, 30*ms+rounding+1, slow(0)),
		sides("distribution", "one counted above 30 ms", 30*ms-rounding, 30*ms-rounding-1, slow(1)),
		sides("sequence", "a load before PERSIST1", 0, 1, func(s *subject, requests int64) {
			at := s.start("PERSIST1")
			other := results.Sample{Phase: "WARM_UP", Part: results.Measurement, Length: time.Minute}
			other.Start = s.Samples[at].Start
			other.Streams = []results.StreamCounts{{Counts: results.Counts{Requests: requests}}}
			s.shift(at, other.Length)
			s.Samples = slices.Insert(s.Samples, at, other)
		}),
	)
}

func energyCrossCases() []ruleCase {
	failover := func(d *disclosure.Disclosure) *string { return &d.Energy.Failover }
	unplugged := says("power-supplies", "The second supply is unplugged until it is needed.", Review, failover)
	// There are 8 devices.
	return alone(unplugged, doubts("power-levels", "a kilowatt for each device", 7999, 8001, func(s *subject, watts float64) {
		for i := range s.log().Watts {
			s.log().Watts[i] = watts + float64(i%2)/10
		}
	}))
}

func replicationCrossCases() []ruleCase {
	const phase = "REPLICATION"
	return alone(
		doubts("replication-conduct", "a hypervisor's disk", "fc", "virtio", func(s *subject, driver string) {
			s.extension().generator()
			s.Stacks = stacksOf(driver)
		}),
		doubts("replication-load", "too quick", 2000, 1999, func(s *subject, each time.Duration) {
			c := s.extension().counts(phase)
			c.Response = time.Duration(c.Requests) * each
		}),
		sides("replication-load", "fewer log writes in the resync", 5, 15, func(s *subject, percent int64) {
			from := s.command(results.Restore).Start
			s.extension().each(phase, func(_ int, x *results.Sample) {
				if x.Start >= from && x.Start < from+4*time.Minute {
					moveLogWrites(x, percent)
				}
			})
		}),
		sides("replication-intact", "a hole", 0, 4096, func(s *subject, bytes int64) {
			s.last().Stacks = stacksOf("ext4")
			s.last().Stacks[0].HoleBytes = bytes
		}),
		doubts("replication-intact", "blocks of no kind", 12, 13, func(s *subject, n int64) {
			s.extension().content("VERIFY_INTACT").Sparse -= n
			s.content("VERIFY_INTACT").Other = n
		}),
	)
}

// moveLogWrites takes a percentage from the last stream, and shares it out among the others.
func moveLogWrites(x *results.Sample, percent int64) {
	for k := range x.Streams {
		perMille := 1000 + percent*10*281/719
		if k == len(x.Streams)-1 {
			perMille = 1000 - percent*10
		}
		c := &x.Streams[k]
		for _, n := range []*int64{&c.Requests, &c.Writes, &c.Bytes} {
			*n = *n * perMille / 1000
		}
	}
}

func TestARuleForAPersonNamesWhatIsDoubtful(t *testing.T) {
	t.Parallel()
	drive := func(s *subject, above string) {
		s.Stacks = stacksOf("md-raid1", above)
		s.Stacks[1].Layers = append(s.Stacks[1].Layers, results.Layer{Name: "nvme0n1", Kind: results.InternalLayer})
	}
	controllers := func(s *subject, words string) { s.d.Configuration.Controllers = words }
	links := func(s *subject, words string) { s.d.Configuration.FrontEnd = words }
	support := func(s *subject, words string) {
		line := &s.replication().Pricing.Lines[0]
		line.Category = disclosure.Support
		line.Description = words
	}
	for _, c := range []struct {
		rule, sound, doubtful, words string
		set                          func(*subject, string)
	}{
		{"data-protection", "md-raid1", "partition", "no RAID", drive},
		{"data-protection", "md-raid10", "md-raid0", "no RAID", drive},
		{"data-protection", "md-raid6", "md", "no RAID", drive},
		{"data-protection", "dm-mirror", "dm-vdo", "no RAID", drive},
		{"data-protection", "1 pair of controllers", "1 controller", "single point", controllers},
		{"data-protection", "One link to each controller", "One link", "single point", links},
		{"data-protection", "16 links", "1 link", "single point", links},
		{"replication-pricing", "Support for 3 years", "Support for 1 year", "rest of the term", support},
		{"replication-pricing", "Support, 24x7", "Support, 9x5", "some hours", support},
		{"replication-pricing", "4-hour response", "8-hour response", "slower", support},
	} {
		for value, want := range map[string]bool{c.sound: false, c.doubtful: true} {
			s := replicationSuite.fresh(t)
			c.set(s, value)
			names := func(f Finding) bool { return f.Status == Review && strings.Contains(f.Message, c.words) }
			if got := slices.ContainsFunc(s.only(t, c.rule).Findings, names); got != want {
				t.Errorf("%s, with %q: a review says %q: %t", c.rule, value, c.words, got)
			}
		}
	}
}
