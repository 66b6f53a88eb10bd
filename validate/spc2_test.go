package validate

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

var energyRules = []string{
	"analyser", "power-inputs", "power-levels", "power-supplies", "power-period", "idle-test", "power-coverage", "power-gaps",
	"temperatures", "metering-diagram",
}

var spc2Suite = suite{fixture.SPC2, fixture.SPC2Disclosure, among(append(energyRules, "generator", "no-warm-up", "data-migration", "persistence-attempts")...)}

func numbered(test string, numbers ...int) (names []string) {
	for _, n := range numbers {
		names = append(names, fmt.Sprintf("%s_%d", test, n))
	}
	return names
}

func upTo(n int) (numbers []int) {
	for i := range n {
		numbers = append(numbers, i+1)
	}
	return numbers
}

// The runs of Clause 6.
var (
	sequenceRuns = slices.Concat(numbered("LFP", upTo(30)...), numbered("LDQ", upTo(20)...))
	firstRuns    = slices.Concat(numbered("LFP", 1, 6, 11, 16, 21, 26), numbered("LDQ", 1, 6, 11, 16))
	spc2Runs     = append(slices.Clone(sequenceRuns), "VOD")
)

func TestSPC2(t *testing.T) {
	type d = disclosure.Disclosure
	spc2Suite.try(t, spcCases(), kernelCases("LFP_11"), hierarchyCases(), layoutCases(), spc2ConflictCases(), spc2RetoldCases(),
		unevenMixCases("LFP_11", 0, 2),
		needs("contacts", func(d *d) *string { return &d.Sponsor.AlternateContact }),
		without("key-dates", func(s *subject) { s.d.Auditor.Date = disclosure.Date{} }),
		without("key-dates", func(s *subject) { s.d.Submission.FirstPublic = disclosure.Date{} }),
		needs("capacity-annotation", func(d *d) *string { return &d.Storage.Hierarchy.Annotation }),
		says("anomalies", "", Missing, anomalies),
		says("exceptions", "", NotApplicable, exceptions),
		sides("identifier", "form", "B12001A-1", "B00000-0", func(s *subject, id string) { s.d.Submission.Identifier = id }),
		spc2WorkloadCases(), spc2StreamCases(), spc2DurationCases(), spc2PeriodCases(), spc2SequenceCases(),
		spc2HiddenCases(), ordinaryCases(), spc2OrdinaryCases(),
	)
}

func hierarchyCases() []ruleCase {
	const slack = gb / 50
	hierarchy := func(s *subject) *disclosure.Hierarchy { return &s.d.Storage.Hierarchy }
	// Of the 40 GB, 34 are configured and 1 is overhead. Of the 34, 7 are protection and 3 are required.
	return slices.Concat(
		without("physical-sum", func(s *subject) { hierarchy(s).Mirrored = nil }),
		without("physical-sum", func(s *subject) { hierarchy(s).Configured = nil }),
		without("physical-sum", func(s *subject) { hierarchy(s).DataProtection = nil }),
		without("physical-sum", func(s *subject) { hierarchy(s).Required = nil }),
		without("physical-sum", func(s *subject) { hierarchy(s).GlobalOverhead = nil }),
		without("physical-sum", func(s *subject) { s.d.Storage.Devices = nil }),
		without("physical-sum", func(s *subject) {
			s.imported()
			s.d.Storage.ASUCapacity = []disclosure.Capacity{gb}
		}),
		sides("physical-sum", "overhead", 0, 1, func(s *subject, n int64) { hierarchy(s).GlobalOverhead = size(6*gb + slack + n) }),
		sides("physical-sum", "configured", 0, 1, func(s *subject, n int64) {
			hierarchy(s).Configured = size(40*gb + n)
			hierarchy(s).GlobalOverhead = size(0)
		}),
		sides("physical-sum", "declared unused", 0, 1, func(s *subject, n int64) { hierarchy(s).UnusedPhysical = size(5*gb - slack - n) }),
		sides("configured-sum", "required", 0, 1, func(s *subject, n int64) {
			hierarchy(s).Required = size(27*gb - s.Volumes[0].Bytes + slack + n)
		}),
		sides("configured-sum", "declared unused", 0, 1, func(s *subject, n int64) {
			hierarchy(s).UnusedConfigured = size(24*gb - s.Volumes[0].Bytes + slack + n)
		}),
		sides("configured-sum", "protection", 1, 0, func(s *subject, n int64) { hierarchy(s).DataProtection = size(n) }),
		sides("configured-sum", "a mirror", 0, 1, func(s *subject, n int64) {
			s.asus(15 * gb)
			hierarchy(s).Mirrored = new(true)
			hierarchy(s).DataProtection = size(15*gb - slack - n)
		}),
		// The ASU of 20.12 GB on 8 devices needs a seventh of that, 2,874,779,501 bytes.
		when("protection-capacity", "a pool that protects what it has allocated", Pass, func(s *subject) {
			s.d.Storage.ProtectionDescription = "RAID 5"
			hierarchy(s).Configured, hierarchy(s).DataProtection, hierarchy(s).Required = size(39*gb), size(2.88*gb), size(gb/2)
		}),
		when("protection-capacity", "a mirror by its description", Review, func(s *subject) { s.d.Storage.ProtectionDescription = "RAID 10" }),
		sides("protection-capacity", "a seventh", 0, 1, func(s *subject, n int64) {
			s.d.Storage.ProtectionDescription = "RAID 5"
			hierarchy(s).UnusedDataProtection = size(7*gb - 2_874_779_501 + slack + n)
		}),
		when("protection-capacity", "a mirror that is mostly unused", Fail, func(s *subject) {
			hierarchy(s).Mirrored = new(true)
			hierarchy(s).DataProtection = size(21 * gb)
			hierarchy(s).UnusedDataProtection = size(16 * gb)
		}),
		sides("starvation", "a slow read in the run-out", 3*time.Second, 3*time.Second+1, func(s *subject, d time.Duration) {
			s.sample("VOD", results.RunOut).Streams[0].MaxResponse = d
		}),
		when("workload", "video, too fast in the ramp-up", Fail, func(s *subject) {
			c := &s.sample("VOD", results.RampUp).Streams[0]
			c.Requests += 1_000_000
			c.Bytes += 1_000_000 * 256 << 10
		}),
		when("run-periods", "a stall, in a table without the longest times", Review, func(s *subject) {
			s.imported()
			s.Source.Has.MaxResponse = false
			s.eachStream("LFP_5", func(c *results.StreamCounts) { c.MaxResponse = 0 })
			s.counts("LFP_5").Response = 10 * time.Second
			s.each("LFP_5", func(i int, x *results.Sample) {
				if i == 1 {
					x.Streams = nil
				}
			})
		}),
		when("protection-capacity", "1 MB for 20 TB", Fail, func(s *subject) {
			s.asus(20_000 * gb)
			s.d.Storage.Devices[0].Capacity = 2600 * gb
			hierarchy(s).Configured, hierarchy(s).DataProtection = size(20_010*gb), size(1e6)
		}),
		doubts("protection-capacity", "a wide stripe", 0, 1, func(s *subject, n int64) {
			s.d.Storage.ProtectionDescription = "RAID 5"
			s.d.Storage.Devices = []disclosure.Device{{Count: 100, Capacity: gb / 2}}
			hierarchy(s).UnusedDataProtection = size(7*gb - s.Volumes[0].Bytes/50 + n)
		}),
		when("protection-capacity", "more unused than there is", Fail, func(s *subject) { hierarchy(s).UnusedDataProtection = size(7*gb + 1) }),
		when("protection-capacity", "none unused, by the sponsor's word", Review, func(s *subject) { hierarchy(s).UnusedDataProtection = size(0) }),
		limit("data-protection", "no room", Review, 35*gb, Fail, 35*gb+1, func(s *subject, n int64) { s.asus(n) }),
		sides("asu-fits", "less addressable than the volumes", 0, 1, func(s *subject, n int64) {
			hierarchy(s).Addressable = size(s.Volumes[0].Bytes - s.Volumes[0].Bytes/100 - n)
		}),
		// Of 100 GB, all mirrored, 30 are unused and so is their mirror.
		when("unused-storage", "hidden in the mirror", Review, func(s *subject) {
			s.asus(20 * gb)
			s.d.Storage.Devices = []disclosure.Device{{Count: 10, Capacity: 10 * gb}}
			*hierarchy(s) = disclosure.Hierarchy{
				Configured: size(100 * gb), DataProtection: size(50 * gb), Required: size(0), GlobalOverhead: size(0), Mirrored: new(true),
			}
		}),
		// 25 of the 100 GB pass for spares, and 45 may be unused.
		doubts("unused-storage", "hidden in the spares", 0, 1, func(s *subject, n int64) {
			s.asus(15*gb - n)
			s.d.Storage.Devices = []disclosure.Device{{Count: 10, Capacity: 10 * gb}}
			*hierarchy(s) = disclosure.Hierarchy{
				Configured: size(100 * gb), DataProtection: size(15*gb - n), Required: size(70*gb + 2*n), GlobalOverhead: size(0), Mirrored: new(true),
			}
		}),
		sides("asu-fits", "imported", 0, 1, func(s *subject, n int64) {
			s.Volumes = nil
			s.d.Storage.ASUCapacity = []disclosure.Capacity{*size(gb + n)}
			hierarchy(s).Addressable = size(gb)
		}),
		// 18 of the 40 GB may be unused, and 11 are protection, spares and overhead.
		limit("unused-storage", "45%", Review, 0, Fail, 1, func(s *subject, n int64) { s.asus(11*gb - n) }),
		limit("unused-storage", "overdrawn", Pass, 0, Missing, 1, func(s *subject, n int64) {
			hierarchy(s).GlobalOverhead = size(6*gb + slack + n)
		}),
	)
}

func layoutCases() []ruleCase {
	singleParity := func(s *subject, layout string) {
		s.d.Storage.ProtectionDescription = layout
		h := &s.d.Storage.Hierarchy
		h.Configured = size(39 * gb)
		h.DataProtection = size(2.88 * gb)
	}
	asLargeAsTheASU := func(s *subject, layout string) {
		s.d.Storage.ProtectionDescription = layout
		s.d.Storage.Devices[0].Capacity = 9 * gb
		h := &s.d.Storage.Hierarchy
		h.Configured = size(40.247 * gb)
		h.DataProtection = size(20.124 * gb)
		h.Required = size(0)
		h.GlobalOverhead = size(0)
	}
	return alone(
		doubts("protection-capacity", "single parity for double", "RAID 5", "RAID 6", singleParity),
		doubts("protection-capacity", "a narrower stripe", "RAID 5 (7+1), 2+1 fans", "RAID 5 (3D+1P)", singleParity),
		doubts("unused-storage", "hidden in the parity", "RAID 6, 2+2", "One RAID 5 group of 7+1.", asLargeAsTheASU),
		when("unused-storage", "hidden in parity of no width", Review, func(s *subject) { asLargeAsTheASU(s, "RAID 5") }),
	)
}

func (s *subject) streams(phase string, n int) {
	for i := range s.Samples {
		if s.Samples[i].Phase == phase {
			s.Samples[i].Active = n
		}
	}
}

func (s *subject) setUp(phase string) *results.TestRun {
	return s.event(func(e *results.Event) bool { return e.TestRun != nil && e.Phase == phase }).TestRun
}

// writes makes so many of a run's measured requests writes.
func (s *subject) writes(phase string, n int64) {
	s.eachStream(phase, func(c *results.StreamCounts) { c.Writes = 0 })
	var intervals int64
	s.each(phase, func(int, *results.Sample) { intervals++ })
	s.each(phase, func(_ int, x *results.Sample) { x.Streams[0].Writes = n / intervals })
	s.counts(phase).Writes += n % intervals
}

// busy makes the response times of a run's measured requests add up to so much.
func (s *subject) busy(phase string, sum time.Duration) {
	s.eachStream(phase, func(c *results.StreamCounts) {
		c.Response = time.Duration(c.Requests) * 2 * time.Microsecond
		sum -= c.Response
	})
	var intervals time.Duration
	s.each(phase, func(int, *results.Sample) { intervals++ })
	s.each(phase, func(_ int, x *results.Sample) { x.Streams[0].Response += sum / intervals })
	s.counts(phase).Response += sum % intervals
}

func spc2WorkloadCases() []ruleCase {
	return slices.Concat(
		inTurn("workload", "a transfer larger", Fail, spc2Runs, func(s *subject, run string) { s.counts(run).Bytes += 512 }),
		when("workload", "every transfer halved", Fail, func(s *subject) {
			s.eachStream("LDQ_16", func(c *results.StreamCounts) { c.Bytes /= 2 })
		}),
		sides("workload", "a write among reads", 0, 1, func(s *subject, n int64) { s.writes("LFP_21", n) }),
		// LFP_1 has 180,000 requests; LFP_11 has 234,000 from 16 streams; LDQ_1 has 324,000, so 6√(3,240 × 0.99) + 3 = 342.8 are chance.
		sides("workload", "a read among writes", 180_000, 179_999, func(s *subject, n int64) { s.writes("LFP_1", n) }),
		sides("workload", "an even mix", 117_016, 117_017, func(s *subject, n int64) { s.writes("LFP_11", n) }),
		sides("workload", "1% writes", 3240+342, 3240+343, func(s *subject, n int64) { s.writes("LDQ_1", n) }),
		inTurn("workload", "outstanding", Fail, firstRuns, func(s *subject, run string) { s.setUp(run).Outstanding++ }),
		sides("workload", "pace", 3, 2, func(s *subject, n int) { s.setUp("VOD").ReadsPerSecond = n }),
		sides("workload", "buffers", 8, 9, func(s *subject, n int) { s.setUp("VOD").Buffers = n }),
		when("workload", "imported", Pass, (*subject).imported),
		when("workload", "imported without its writes", Missing, func(s *subject) {
			s.imported()
			s.Source.Has.Writes = false
		}),
		when("workload", "smaller transfers in the ramp-up", Fail, func(s *subject) { s.sample("LDQ_2", results.RampUp).Streams[0].Bytes /= 2 }),
		inTurn("workload", "imported with eight times the depth", Fail, sequenceRuns, func(s *subject, run string) {
			s.imported()
			s.eachStream(run, func(c *results.StreamCounts) { c.Response *= 8 })
		}),
		// LFP_5 has one stream for 180 s. It may have 5% more, and its longest request, of 18.375 ms.
		sides("workload", "outstanding, by the counts", 0, 1, func(s *subject, by time.Duration) { s.busy("LFP_5", 189_018_375*time.Microsecond+by) }),
		sides("workload", "outstanding, by a table's rounded times", 0, 1, func(s *subject, by time.Duration) {
			s.imported()
			const rounding = 160 * 180 * 5 * time.Microsecond
			s.busy("LFP_5", 189_018_375*time.Microsecond+rounding+by)
		}),
		sides("workload", "an even mix, rounded in each of 36 rows", 19, 20, func(s *subject, n int64) {
			s.imported()
			s.counts("LFP_15").Writes += n
		}),
		doubts("workload", "idle streams", 0, 1, func(s *subject, by time.Duration) { s.busy("LFP_5", 90*time.Second-by) }),
		sides("workload", "video, too fast", 360, 361, func(s *subject, n int64) {
			s.imported()
			s.counts("VOD").Requests += n
			s.counts("VOD").Bytes += n * 256 << 10
		}),
		when("workload", "video, too deep", Fail, func(s *subject) { s.busy("VOD", 340*2*time.Hour) }),
		when("workload", "reads in a ramp-up of writes", Fail, func(s *subject) { s.sample("LFP_1", results.RampUp).Streams[1].Writes = 0 }),
		when("workload", "a deep run-out", Fail, func(s *subject) { s.sample("LFP_5", results.RunOut).Streams[1].Response *= 500 }),
		doubts("workload", "a wait", 10, 9, func(s *subject, share time.Duration) {
			s.eachStream("LFP_5", func(c *results.StreamCounts) { c.Wait = c.Response / share })
		}),
		sides("starvation", "a slow read", 3*time.Second, 3*time.Second+1, func(s *subject, d time.Duration) { s.counts("VOD").MaxResponse = d }),
		inTurn("run-periods", "a run-out that trickles", Fail, firstRuns, func(s *subject, run string) { s.everyInterval(run, results.RunOut, 1) }),
		when("persist1", "a ramp-up that trickles", Fail, func(s *subject) { s.everyInterval("PERSIST1", results.RampUp, 0) }),
		// The 24 streams measure for 5 minutes.
		alone(doubts("persist1", "idle streams", 0, 1, func(s *subject, by time.Duration) {
			s.busy("PERSIST1", 30*time.Minute-by)
		})),
		alone(doubts("workload", "video from the host's memory", 2000, 1999, func(s *subject, d time.Duration) {
			s.counts("VOD").Response = d * time.Duration(s.counts("VOD").Requests)
		})),
		when("persist1", "a rest", Fail, func(s *subject) { s.Samples[len(s.Samples)-1].Streams = nil }),
		// LFP_2 makes 4,500 requests an interval.
		limit("ramp-up", "a trickle", Review, 450, Fail, 449, func(s *subject, n int64) { s.everyInterval("LFP_2", results.RampUp, n) }),
		doubts("ramp-up", "light", 2250, 2249, func(s *subject, n int64) { s.everyInterval("LFP_2", results.RampUp, n) }),
		inTurn("ramp-up", "one request an interval", Fail, spc2Runs, func(s *subject, run string) { s.everyInterval(run, results.RampUp, 1) }),
		when("ramp-up", "slow storage, kept busy", Pass, func(s *subject) {
			s.everyInterval("LFP_2", results.RampUp, 10)
			for i := s.start("LFP_2"); s.Samples[i].Part == results.RampUp; i++ {
				s.Samples[i].Streams[0].Response = 50 * time.Second
			}
		}),
		without("workload", func(s *subject) { s.total("LFP_9", 0, 0) }),
		inTurn("segments", "smaller", Fail, spc2Runs, func(s *subject, run string) { s.setUp(run).SegmentBytes -= 1 << 20 }),
		without("segments", (*subject).imported),
		sides("starvation", "one read", 0, 1, func(s *subject, n int64) { s.sample("VOD", results.RampUp).Streams[0].Starved = n }),
		// 40 streams take 7,200 reads a minute, and may be 9 reads behind each.
		sides("starvation", "a slow minute", 360, 361, func(s *subject, n int64) {
			s.each("VOD", func(_ int, x *results.Sample) { x.Streams[0].Requests = 7200 })
			s.sample("VOD", results.RunOut).Streams[0].Requests = 45 * 120
			s.counts("VOD").Requests -= n
		}),
		when("starvation", "a surplus earns no credit", Fail, func(s *subject) {
			at := s.index("VOD", results.Measurement)
			s.Samples[at].Streams[0].Requests += 400
			s.Samples[at+1].Streams[0].Requests -= 400
		}),
		when("starvation", "too few reads for the streams", Fail, func(s *subject) { s.streams("VOD", 41) }),
		when("starvation", "half the rate in the run-out", Fail, func(s *subject) { s.sample("VOD", results.RunOut).Streams[0].Requests /= 2 }),
		doubts("components", "links too slow for the data rate", "4 links at 32 Gb/s", "1 iSCSI link at 1 Gb/s", func(s *subject, text string) {
			s.d.Configuration.FrontEnd = text
		}),
		alone(doubts("components", "too few disks for the data rate", 8, 1, (*subject).disks)),
		alone(doubts("components", "a link to each controller", "each controller", "controller 1", func(s *subject, to string) {
			s.d.Configuration.FrontEnd = "One 10 Gb/s link to " + to
		})),
		when("starvation", "a stream left", Fail, func(s *subject) { s.sample("VOD", results.RunOut).Active-- }),
		when("starvation", "no streams", Fail, func(s *subject) { s.streams("VOD", 0) }),
		without("starvation", func(s *subject) { s.Source = &results.Source{} }),
	)
}

func spc2StreamCases() []ruleCase {
	return slices.Concat(
		inTurn("most-streams", "four", Fail, firstRuns, func(s *subject, run string) { s.streams(run, 4) }),
		inTurn("stream-counts", "one more", Fail, except(sequenceRuns, firstRuns...), func(s *subject, run string) {
			s.Samples[s.index(run, results.Measurement)+9].Active++
		}),
		when("stream-counts", "fewer in the run-out", Fail, func(s *subject) { s.sample("LFP_1", results.RunOut).Active-- }),
		inTurn("persistence-streams", "the first sequence's", Fail, []string{"PERSIST1"}, func(s *subject, run string) { s.streams(run, 20) }),
		when("persistence-streams", "in the second run", Fail, func(s *subject) { s.second().Samples[0].Active++ }),
		without("persistence-streams", func(s *subject) { s.drop("LFP_6") }),
	)
}

func spc2DurationCases() []ruleCase {
	rampsLonger := func(run string, by time.Duration) func(*subject) {
		return func(s *subject) { s.lengthen(run, results.RampUp, by) }
	}
	var unequal []ruleCase
	for _, run := range sequenceRuns {
		unequal = append(unequal, ruleCase{"equal-ramp-ups", "one longer", Fail, rampsLonger(run, 1), run[:3], true})
	}
	return slices.Concat(
		lasts("ramp-up", results.RampUp, except(sequenceRuns, "LDQ_11", "LDQ_16")...),
		unequal,
		when("equal-ramp-ups", "run 16 like run 12", Review, rampsLonger("LDQ_16", -7*time.Minute)),
		when("equal-ramp-ups", "run 1 long, and run 6 like run 2", Fail, rampsLonger("LDQ_1", 7*time.Minute)),
		when("equal-ramp-ups", "run 11 not long either", Fail, func(s *subject) {
			s.lengthen("LDQ_16", results.RampUp, -7*time.Minute)
			s.lengthen("LDQ_11", results.RampUp, -1)
		}),
		lastsExactly("measurement", results.Measurement, sequenceRuns...),
		doubts("long-ramp-up", "10 minutes", 0, -1, func(s *subject, by time.Duration) { rampsLonger("LDQ_11", by)(s) }),
		limit("long-ramp-up", "3 minutes", Review, 0, Fail, -1, func(s *subject, by time.Duration) {
			rampsLonger("LDQ_11", by-7*time.Minute)(s)
		}),
		lasts("vod-ramp-up", results.RampUp, "VOD"),
		lastsExactly("vod-measurement", results.Measurement, "VOD"),
		lasts("persist1", results.RampUp, "PERSIST1"),
		lastsExactly("persist1", results.Measurement, "PERSIST1"),
		inTurn("intervals", "too long", Missing, spc2Runs, func(s *subject, run string) { s.lengthen(run, results.Measurement, 1) }),
		without("intervals", func(s *subject) { s.Source = &results.Source{} }),
	)
}

func spc2PeriodCases() []ruleCase {
	// stall empties an interval of LFP_2, after one whose longest request took so long.
	stall := func(s *subject, longest time.Duration) {
		at := s.index("LFP_2", results.Measurement)
		s.Samples[at].Streams[1].MaxResponse = longest
		s.Samples[at+1].Streams = nil
	}
	late := func(part results.SubPhase) func(*subject, time.Duration) {
		return func(s *subject, d time.Duration) { s.sample("LFP_2", part).Streams[0].MaxResponse = d }
	}
	return slices.Concat(
		lasts("run-periods", results.RunOut, spc2Runs...),
		lastsExactly("run-periods", results.RunOut, "LDQ_7"),
		lastsExactly("run-periods", results.RampDown, "LFP_30", "VOD"),
		when("run-periods", "a gap", Fail, func(s *subject) { s.shift(s.start("LDQ_3")+5, 1) }),
		sides("run-periods", "the ramp-down", 0, 1, func(s *subject, n int64) { s.sample("LFP_1", results.RampDown).Streams[0].Requests = n }),
		when("run-periods", "the ramp-down of an imported run", Review, func(s *subject) {
			s.imported()
			s.sample("LFP_1", results.RampDown).Streams[0].Requests = 1
		}),
		when("run-periods", "a rest in the ramp-up", Fail, func(s *subject) { s.sample("LFP_2", results.RampUp).Streams = nil }),
		when("run-periods", "an idle run-out", Fail, func(s *subject) { s.sample("VOD", results.RunOut).Streams = nil }),
		limit("run-periods", "a stall", Review, 5*time.Second, Fail, 5*time.Second-1, stall),
		when("run-periods", "a ramp-up short of its streams", Review, func(s *subject) {
			s.Samples[s.index("LFP_2", results.Measurement)-1].Active--
		}),
		sides("failed-requests", "late from the run-out", time.Minute, time.Minute+1, late(results.RunOut)),
		sides("failed-requests", "late from the measurement", 225*time.Second, 225*time.Second+1, late(results.Measurement)),
		failsInTurn(spc2Runs),
	)
}

func spc2SequenceCases() []ruleCase {
	pause := func(s *subject, d time.Duration) { s.pause("LFP_2", d) }
	return slices.Concat(
		inTurn("steady-state", "absent", Missing, spc2Runs, (*subject).drop),
		doubts("sequence", "a pause of 5 s", 5*time.Second, 5*time.Second+1, pause),
		limit("sequence", "a pause of a minute", Review, time.Minute, Fail, time.Minute+1, pause),
		inTurn("sequence", "interrupted", Fail, except(sequenceRuns, "LFP_1", "LDQ_1"), func(s *subject, run string) {
			s.pause(run, time.Hour)
		}),
		inTurn("sequence", "between tests", Review, []string{"LDQ_1", "VOD", "PERSIST1"}, func(s *subject, run string) {
			s.pause(run, time.Hour)
		}),
		without("sequence", func(s *subject) { s.drop("LFP_30") }),
		when("sequence", "two runs swapped", Fail, func(s *subject) { s.swap("LFP_3", "LFP_4") }),
		when("sequence", "a further load at the end", Fail, func(s *subject) { s.Samples[len(s.Samples)-1].Phase = "LFP_1" }),
		when("sequence", "video first", Pass, func(s *subject) {
			first, video, end := s.start("LFP_1"), s.start("VOD"), s.start("PERSIST1")
			s.Samples = slices.Concat(s.Samples[:first], s.Samples[video:end], s.Samples[first:video], s.Samples[end:])
			for i := 1; i < len(s.Samples); i++ {
				s.Samples[i].Start = s.Samples[i-1].End()
			}
		}),
	)
}
