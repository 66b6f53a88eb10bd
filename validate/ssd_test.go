package validate

import (
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
)

var ssdSuite = suite{fixture.SSD, fixture.PTSDisclosure, among("same-configuration", "worn-in", "health", "exceptions")}

var ssdPasses = []string{"iops", "throughput 128 KiB", "throughput 1024 KiB", "latency", "wsat", "hir", "xsr", "dirth"}

// ssdTimed has a stage of each kind that goes by the clock.
var ssdTimed = []string{
	"iops test", "throughput 128 KiB test", "throughput 1024 KiB test", "latency test", "latency histogram",
	"hir random preconditioning", "hir bursts 5 s apart", "hir bursts 50 s apart", "hir load after bursts 15 s apart",
	"xsr sequential writes", "xsr random writes", "xsr sequential writes again",
	"dirth random preconditioning", "dirth test", "dirth Max writes", "dirth Mid histogram", "dirth Min histogram",
}

// inStages is inTurn for the stages of the SSD tests, whose findings are about their tests.
func inStages(rule, name string, want Status, stages []string, spoil func(*subject, string)) []ruleCase {
	cases := inTurn(rule, name, want, stages, spoil)
	for i, c := range cases {
		for _, pass := range ssdPasses {
			if len(c.culprit) > len(pass) && c.culprit[:len(pass)] == pass {
				cases[i].culprit = pass
			}
		}
	}
	return cases
}

func (s *subject) health(pass string, moment results.HealthMoment) *results.Health {
	return s.event(func(e *results.Event) bool {
		return e.Health != nil && e.Health.Pass.String() == pass && e.Health.Moment == moment
	}).Health
}

func (s *subject) ssdPlan() *results.SSDPlan { return s.Plan.SSD }

// keepSamples ends a stage after so many.
func (s *subject) keepSamples(phase string, n int) {
	s.Samples = slices.DeleteFunc(s.Samples, func(x results.Sample) bool {
		if x.Phase != phase {
			return false
		}
		n--
		return n < 0
	})
}

func TestSSD(t *testing.T) {
	ssdSuite.try(t, sealCases("finished"),
		alone(cacheCases("device-level"), processorCases(), kernelCases("iops test")),
		alone(ssdSetUpCases(), ssdStepCases(), ssdFigureCases(), ssdMinuteCases(), healthCases(), driveBuildCases()))
}

func ssdSetUpCases() []ruleCase {
	cache := func(asked string, found results.CacheState) func(*subject) {
		return func(s *subject) {
			s.ssdPlan().WriteCache = asked
			for _, pass := range ssdPasses {
				s.pass(pass).WriteCache = found
			}
		}
	}
	return slices.Concat(
		inTurn("finished", "a test cut short", Fail, ssdPasses, func(s *subject, pass string) {
			s.event(func(e *results.Event) bool { return e.Finished != nil && e.Finished.String() == pass }).Finished = nil
		}),
		without("finished", func(s *subject) { s.dropTest("xsr") }),
		when("finished", "a test that was not planned", Fail, func(s *subject) { s.ssdPlan().Tests = []string{"iops"} }),
		sides("failed-requests", "in a burst", 0, 1, func(s *subject, n int64) { s.counts("hir bursts 5 s apart").Failed = n }),
		without("parameters", func(s *subject) { s.Plan.SSD = nil }),
		doubts("parameters", "the depth", 32, 31, func(s *subject, n int) { s.ssdPlan().Depth = n }),
		when("parameters", "the client profile", Pass, func(s *subject) {
			p := s.ssdPlan()
			p.Profile = "client"
			p.WriteCache = "on"
			p.RangePercent = 75
			p.Threads = 2
			p.Depth = 16
		}),
		when("parameters", "of a test that was not run", Pass, func(s *subject) {
			s.ssdPlan().Tests = []string{"iops"}
			s.ssdPlan().Idle.Bursts = 2
		}),
		inTurn("purge", "none", Fail, ssdPasses, func(s *subject, pass string) { s.pass(pass).Purge.Method = "none" }),
		inTurn("write-cache", "enabled", Fail, ssdPasses, func(s *subject, pass string) {
			s.pass(pass).WriteCache = results.CacheEnabled
		}),
		when("write-cache", "on, as asked", Pass, cache("on", results.CacheEnabled)),
		when("write-cache", "off, and asked on", Review, cache("on", results.CacheDisabled)),
		when("write-cache", "kept", Pass, cache("keep", results.CacheEnabled)),
		when("write-cache", "kept, and not known", Missing, cache("keep", results.CacheUnknown)),
		without("write-cache", cache("off", results.CacheUnknown)),
		inTurn("data-pattern", "zeros", Fail, ssdPasses[:2], func(s *subject, pass string) { s.pass(pass).Data = "zeros" }),
		sides("active-range", "a shorter stretch", 8192, 8193, func(s *subject, n int64) {
			s.pass("hir").SegmentBytes -= n
		}),
		when("active-range", "in pieces", Fail, func(s *subject) { s.pass("hir").Segments = []int64{0, gb} }),
		sides("active-range", "short by", 8192, 8193, func(s *subject, n int64) { s.pass("hir").RangeBytes -= n }),
		when("active-range", "the whole, where the plan has 75%", Fail, func(s *subject) { s.ssdPlan().RangePercent = 75 }),
		doubts("device-level", "a partition", false, true, func(s *subject, partial bool) { s.Volumes[0].Partial = partial }),
		doubts("device-level", "kind", results.BlockDevice, results.RegularFile, func(s *subject, k results.VolumeKind) {
			s.Volumes[0].Kind = k
		}),
		admits("exceptions", anomalies),
		when("dates", "a report before the test", Fail, func(s *subject) { s.d.Test.ReportDate = date(2026, 12, 1) }),
		when("device-claims", "another capacity", Fail, func(s *subject) { s.d.Drive.Capacity = 200 * gb }),
	)
}

func ssdStepCases() []ruleCase {
	fills := []string{"iops", "throughput 128 KiB", "throughput 1024 KiB", "latency"}
	return slices.Concat(
		inStages("steps", "left out", Fail, ssdTimed[4:], (*subject).drop),
		inStages("steps", "another depth", Fail, append(ssdTimed, "wsat test"), func(s *subject, phase string) {
			s.sample(phase, results.Measurement).Cell.Depth++
		}),
		inTurn("steps", "no fill", Fail, fills, func(s *subject, pass string) { s.drop(pass + " sequential preconditioning") }),
		when("steps", "a burst too few", Fail, func(s *subject) { s.keepSamples("hir bursts 10 s apart", 717) }),
		when("steps", "a stage too many", Fail, func(s *subject) { s.ssdPlan().Idle.Pauses = s.ssdPlan().Idle.Pauses[:4] }),
		when("steps", "Max at another demand", Fail, func(s *subject) { s.ssdPlan().Demand.Limit = 4 * ms }),
		when("steps", "sectors too large for the smallest cells", Pass, func(s *subject) {
			s.Volumes[0].SectorBytes = 4096
			s.dropHalfKiB()
		}),
		when("steps", "the smallest cells left out", Fail, (*subject).dropHalfKiB),

		inStages("durations", "1 ns shorter", Fail, ssdTimed, func(s *subject, phase string) {
			s.lengthen(phase, results.Measurement, -1)
		}),
		when("durations", "a minute too few", Fail, func(s *subject) { s.keepSamples("xsr random writes", 359) }),
		when("durations", "a longer pause", Fail, func(s *subject) { s.lengthen("hir bursts 25 s apart", results.RampDown, 1) }),
		sides("durations", "a fill", 200*gb, 200*gb-1, func(s *subject, bytes int64) {
			s.sample("latency sequential preconditioning", results.Measurement).Streams[1].BytesWritten = bytes
		}),
		sides("durations", "the minutes of saturation", 231, 230, func(s *subject, n int) { s.keepSamples("wsat test", n) }),
		sides("durations", "saturation ended by its time", 100*time.Minute, 101*time.Minute, func(s *subject, d time.Duration) {
			s.keepSamples("wsat test", 100)
			s.ssdPlan().Saturation.Limit = d
		}),

		inStages("workload", "smaller requests", Fail, append(ssdTimed, "wsat test"), func(s *subject, phase string) {
			s.eachStream(phase, func(c *results.StreamCounts) {
				c.Bytes /= 2
				c.BytesWritten /= 2
			})
		}),
		when("workload", "more outstanding than the depth", Fail, func(s *subject) {
			s.eachStream("wsat test", func(c *results.StreamCounts) { c.Response *= 2 })
		}),
		sides("workload", "requests in a pause", 128, 129, func(s *subject, n int64) {
			s.sample("hir bursts 5 s apart", results.RampDown).Streams = []results.StreamCounts{
				{Stream: "write", Counts: results.Counts{Requests: n, Writes: n}},
			}
		}),
		sides("no-pause", "before the random writes", time.Second, time.Second+1, func(s *subject, d time.Duration) {
			s.pause("xsr random writes", d)
		}),
	)
}

func ssdFigureCases() []ruleCase {
	// faster raises one cell by half, in a round that every window has.
	faster := func(s *subject, phase string, is func(*results.Cell) bool) {
		s.each(phase, func(_ int, x *results.Sample) {
			for i := range x.Streams {
				if c := &x.Streams[i].Counts; x.Cell.Round == 4 && is(x.Cell) {
					c.Requests += c.Requests / 2
					c.Bytes += c.Bytes / 2
				}
			}
		})
	}
	cell := func(name string, want Status, readPercent int, bytes int64) []ruleCase {
		return when("steady-state", name, want, func(s *subject) {
			faster(s, "iops test", func(c *results.Cell) bool { return c.ReadPercent == readPercent && c.BlockBytes == bytes })
		})
	}
	tracked := slices.Concat(ssdTimed[:4], []string{"hir random preconditioning", "dirth random preconditioning", "dirth test"})
	histograms := []string{"latency histogram", "dirth Max histogram", "dirth Mid histogram", "dirth Min histogram"}
	return slices.Concat(
		cell("4 KiB writes", Fail, 0, 4<<10),
		cell("64 KiB at 65% reads", Fail, 65, 64<<10),
		cell("1024 KiB reads", Fail, 100, 1<<20),
		cell("a cell that is not tracked", Pass, 50, 8<<10),
		inStages("steady-state", "a fast round", Fail, tracked[1:], func(s *subject, phase string) {
			faster(s, phase, func(*results.Cell) bool { return true })
		}),
		limit("steady-state", "the plan's most rounds", Review, 6, Fail, 7, func(s *subject, most int) {
			s.keepRounds("throughput 128 KiB test", 6)
			s.ssdPlan().MaxRounds = most
		}),
		sides("tails", "a cell's histogram", 1, 100, func(s *subject, quicker time.Duration) {
			bins := s.event(func(e *results.Event) bool { return e.CellHistogram != nil }).CellHistogram.Read
			for i := range bins {
				bins[i].From /= quicker
				bins[i].To /= quicker
			}
		}),
		doubts("steady-state", "the rounds of saturation", 155, 154, func(s *subject, minutes int) {
			s.keepSamples("wsat test", minutes)
		}),
		// The first 68 minutes write 200.3 GB, and the first 67 write 199.1 GB.
		doubts("worn-in", "the minutes of saturation", 68, 67, func(s *subject, n int) { s.keepSamples("wsat test", n) }),
		when("worn-in", "a large drive", Review, func(s *subject) { s.Volumes[0].Bytes *= 2 }),
		inStages("tails", "no histogram", Missing, histograms, func(s *subject, phase string) { s.histogram(phase).Histogram = nil }),
		when("tails", "a round without its histogram", Review, func(s *subject) {
			s.event(func(e *results.Event) bool { return e.CellHistogram != nil && e.CellHistogram.Cell.Round == 5 }).CellHistogram = nil
		}),
		doubts("tails", "requests for five nines", 100_000, 99_999, func(s *subject, n int64) {
			s.total("latency histogram", n, 0)
			s.counts("latency histogram").MaxResponse = 50
			*s.histogram("latency histogram").Histogram = results.Histogram{Read: []results.Bin{{From: 50, To: 51, Count: n}}}
		}),
		when("tails", "a histogram of other requests", Fail, func(s *subject) {
			bins := s.histogram("latency histogram").Histogram.Write
			bins[0].Count, bins[1].Count = bins[0].Count+bins[1].Count, 0
		}),
		when("tails", "no demand under the limit", Review, func(s *subject) { s.ssdPlan().Demand.Limit = time.Microsecond }),
	)
}

// ssdMinuteCases spoil single minutes of loads that last for hours.
func ssdMinuteCases() []ruleCase {
	const phase = "xsr random writes"
	writes := func(s *subject, minute int) *results.Counts {
		return &s.Samples[s.start(phase)+minute].Streams[1].Counts
	}
	return slices.Concat(
		drainCases("iops test", 128),
		sides("workload", "a minute's outstanding requests", 33, 34, func(s *subject, n time.Duration) {
			writes(s, 9).Response = n * time.Minute
		}),
		doubts("workload", "an idle minute", 0, 1, func(s *subject, by time.Duration) {
			writes(s, 9).Response = 16*time.Minute - by
		}),
		limit("workload", "an empty minute before a long request", Pass, 30*time.Second, Missing, 30*time.Second-1,
			func(s *subject, longest time.Duration) {
				*writes(s, 9) = results.Counts{}
				writes(s, 10).MaxResponse = longest
			}),
		limit("workload", "an empty burst before a long request", Review, 2500*ms, Missing, 2500*ms-1,
			func(s *subject, longest time.Duration) {
				const bursts = "hir bursts 5 s apart"
				s.sample(bursts, results.Measurement).Streams = nil
				late := results.Counts{Requests: 1, Response: longest, MaxResponse: longest}
				s.sample(bursts, results.RampDown).Streams = []results.StreamCounts{{Stream: "write", Counts: late}}
			}),
		when("durations", "a longer minute of saturation", Fail, func(s *subject) {
			s.Samples[s.start("wsat test")+9].Length++
		}),
		limit("device-claims", "a minute too quick", NotApplicable, 480*gb, Fail, 480*gb+1, func(s *subject, n int64) {
			s.Volumes[0].Interface = "NVMe, 16.0 GT/s PCIe x4"
			writes(s, 9).Bytes = n
			writes(s, 9).BytesWritten = n
		}),
	)
}

func healthCases() []ruleCase {
	ending := func(s *subject) *results.Health { return s.health("wsat", results.AtPassEnd) }
	return slices.Concat(
		doubts("health", "throttlings", 0, 1, func(s *subject, n int64) { *ending(s).Throttlings += n }),
		doubts("health", "seconds throttled", 0, 1, func(s *subject, n int64) { *ending(s).ThrottledSeconds += n }),
		doubts("health", "minutes too hot", 0, 1, func(s *subject, n int64) { *ending(s).HotMinutes += n }),
		doubts("health", "media errors", 0, 1, func(s *subject, n int64) { *ending(s).MediaErrors += n }),
		// The test writes 400.6 GB, and a counter may lag by 1 GiB.
		doubts("health", "the host's bytes", 200*gb, 199*gb, func(s *subject, n int64) {
			*ending(s).HostBytes = *s.health("wsat", results.AtPassStart).HostBytes + n
		}),
		doubts("health", "the media's bytes", 200*gb, 199*gb, func(s *subject, n int64) {
			*ending(s).MediaBytes = *s.health("wsat", results.AtPassStart).MediaBytes + n
		}),
		when("health", "a warning for a minute", Review, func(s *subject) {
			s.health("xsr", results.DuringPass).Warnings = []string{"temperature"}
		}),
		when("health", "no tool", Review, func(s *subject) {
			for _, e := range s.Events {
				if h := e.Health; h != nil {
					*h = results.Health{Pass: h.Pass, Moment: h.Moment, Unread: "no tool is installed"}
				}
			}
		}),
	)
}
