package validate

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

var spc1Suite = suite{fixture.SPC1, fixture.SPC1Disclosure, func(rule string) bool {
	return isReplication(rule) || among("generator", "no-warm-up", "data-migration", "persistence-attempts")(rule)
}}

// Table 6-1, and the streams of Tables 3-2 to 3-4 with their shares in thousandths.
var (
	spc1Phases = []string{
		"SUSTAIN", "RAMPD_100", "RAMPD_95", "RAMPD_90", "RAMPD_80", "RAMPD_50", "RAMPD_10",
		"RAMPU_50", "RAMPU_80", "RAMPU_90", "RAMPU_95", "RAMPU_100",
		"RAMP_0", "REPEAT_1_10", "REPEAT_1_100", "REPEAT_2_10", "REPEAT_2_100",
	}
	spc1Loaded  = except(spc1Phases, "RAMP_0")
	spc1Streams = []string{"ASU1-1", "ASU1-2", "ASU1-3", "ASU1-4", "ASU2-1", "ASU2-2", "ASU2-3", "ASU3-1"}
	spc1Shares  = []int64{35, 281, 70, 210, 18, 70, 35, 281}
)

func TestSPC1(t *testing.T) {
	spc1Suite.try(t, spcCases(), kernelCases("RAMPD_100"),
		spc1StorageCases(), spaceCases(), spc1WorkloadCases(), spc1BoundCases(), spc1HiddenCases(),
		spc1MixCases(), spc1LoadCases(), spc1PhaseCases(), spc1RepeatCases(),
		spc1DisclosureCases(), spc1ConflictCases(), spc1CrossCases(), spc1RetoldCases(),
		ordinaryCases(), spc1OrdinaryCases())
}

func (s *subject) asus(sizes ...int64) {
	for i, size := range sizes {
		s.Volumes[i].Bytes = size
		s.Volumes[i].UsedBytes = size
	}
}

// secondVolume gives an ASU another volume, which differs from its first by so many bytes.
func (s *subject) secondVolume(asu string, bytes, used int64) {
	v := s.Volumes[slices.Index([]string{"ASU-1", "ASU-2", "ASU-3"}, asu)]
	v.Bytes += bytes
	v.UsedBytes += used
	s.Volumes = append(s.Volumes, v)
}

func (s *subject) content(phase string) *results.Content {
	return s.event(func(e *results.Event) bool { return e.Content != nil && e.Phase == phase }).Content
}

func spc1StorageCases() []ruleCase {
	asus := []string{"ASU-1", "ASU-2", "ASU-3"}
	verifies := []string{"VERIFY_1", "VERIFY_2"}
	found := func(text, binary, sparse int64) func(*subject, string) {
		return func(s *subject, phase string) {
			*s.content(phase) = results.Content{Text: text, Binary: binary, Sparse: sparse}
		}
	}
	return slices.Concat(
		when("equal-volumes", "equal", Pass, func(s *subject) { s.secondVolume("ASU-1", 0, -512) }),
		inTurn("equal-volumes", "larger", Fail, asus, func(s *subject, asu string) { s.secondVolume(asu, 512, 0) }),
		when("even-spread", "even", Pass, func(s *subject) { s.secondVolume("ASU-1", 512, 0) }),
		inTurn("even-spread", "less used", Fail, asus, func(s *subject, asu string) { s.secondVolume(asu, 0, -512) }),
		without("space-optimization", func(s *subject) { s.d.Storage.Optimization = "" }),
		when("space-optimization", "contradicted", Fail, func(s *subject) { s.d.Storage.OptimizedASUs = []int{} }),
		when("space-optimization", "none", NotApplicable, (*subject).unoptimized),
		sides("utilization", "35%", 1_344e9, 1_344e9-1, func(s *subject, n int64) { s.asus(n-2, 1, 1) }),
		without("utilization", func(s *subject) { s.d.Storage.Devices = nil }),
		sides("utilization", "100% unoptimized", 3840*gb, 3840*gb+1, func(s *subject, n int64) {
			s.asus(n-2, 1, 1)
			s.unoptimized()
		}),
		sides("asu1-share", "high", 0, 1, func(s *subject, by int64) { s.asus(455e9+by, 445e9-by, 100e9) }),
		sides("asu1-share", "low", 0, 1, func(s *subject, by int64) { s.asus(445e9-by, 455e9+by, 100e9) }),
		sides("asu2-share", "low", 0, 1, func(s *subject, by int64) { s.asus(450e9+by, 445e9-by, 105e9) }),
		sides("asu3-share", "high", 0, 1, func(s *subject, by int64) { s.asus(450e9, 445e9-by, 105e9+by) }),
		sides("asu3-share", "low", 0, 1, func(s *subject, by int64) { s.asus(450e9, 455e9+by, 95e9-by) }),
		without("free-space-prefill", func(s *subject) { s.d.Storage.FreeSpace.AfterVolumeCreation = nil }),
		without("free-space-prefill", func(s *subject) { s.d.Storage.FreeSpace.AfterPrefill = nil }),
		when("free-space-prefill", "unoptimized", NotApplicable, (*subject).unoptimized),
		limit("free-space-prefill", "within the devices", Review, 3840*gb, Fail, 3840*gb+1, func(s *subject, n int64) {
			s.d.Storage.FreeSpace.AfterVolumeCreation = size(n)
		}),
		without("free-space-final", func(s *subject) { s.d.Storage.FreeSpace.AfterRepeatability = nil }),
		limit("free-space-final", "some was used", Review, 2600*gb-1, Fail, 2600*gb, func(s *subject, n int64) {
			s.d.Storage.FreeSpace.AfterRepeatability = size(n)
		}),
		inTurn("content", "at the limits", Pass, verifies[:1], found(4200, 1800, 4000)),
		inTurn("content", "at the other limits", Pass, verifies[:1], found(4000, 2200, 3800)),
		inTurn("content", "too much text", Fail, verifies, found(4201, 1900, 3899)),
		inTurn("content", "too little binary", Fail, verifies, found(4101, 1799, 4100)),
		inTurn("content", "too much sparse", Fail, verifies, found(3899, 1900, 4201)),
		inTurn("content", "9,999 blocks", Missing, verifies, found(4000, 1999, 4000)),
	)
}

func (s *subject) unoptimized() {
	s.d.Product.Description = "An array"
	s.d.Configuration.Tuning = nil
	s.d.Storage.OptimizedASUs = nil
	s.d.Storage.Optimization = "None"
	s.d.Storage.FreeSpace = disclosure.FreeSpace{}
}

// mix gives each minute of a phase the exact mix of so many requests, then moves some to one stream from a large one.
func (s *subject) mix(phase, stream string, perMinute int64, moved func(minute int) int64) {
	to, from := slices.Index(spc1Streams, stream), 7
	if to == from {
		from = 1
	}
	s.each(phase, func(i int, sample *results.Sample) {
		for k, share := range spc1Shares {
			sample.Streams[k].Requests = perMinute * share / 1000
		}
		sample.Streams[to].Requests += moved(i)
		sample.Streams[from].Requests -= moved(i)
	})
}

func spc1MixCases() []ruleCase {
	// steadily moves the same number every minute, and some more in the first.
	steadily := func(n, extra int64) func(int) int64 {
		return func(minute int) int64 { return n + extra*int64(1-min(minute, 1)) }
	}
	swinging := func(n int64) func(int) int64 {
		return func(minute int) int64 { return n * int64(1-2*(minute%2)) }
	}
	shareOf := func(stream string) int64 { return spc1Shares[slices.Index(spc1Streams, stream)] }
	return slices.Concat(
		// ASU2-1 has 18,000 of a million.
		sides("stream-share", "5% above", 0, 1, func(s *subject, extra int64) { s.mix("RAMPD_50", "ASU2-1", 1e6, steadily(900, extra)) }),
		sides("stream-share", "5% below", 0, -1, func(s *subject, extra int64) { s.mix("RAMPD_50", "ASU2-1", 1e6, steadily(-900, extra)) }),
		sides("stream-share", "1 IOPS", 0, 1, func(s *subject, extra int64) { s.mix("RAMPD_50", "ASU2-1", 10_000, steadily(60, extra)) }),
		inTurn("stream-share", "in each phase", Fail, spc1Loaded, func(s *subject, phase string) {
			s.mix(phase, "ASU2-1", 1e6, steadily(901, 0))
		}),
		inTurn("stream-share", "each stream", Fail, spc1Streams, func(s *subject, stream string) {
			s.eachStream("RAMPU_90", func(c *results.StreamCounts) {
				if c.Stream == stream {
					c.Requests = c.Requests * 92 / 100
				}
			})
		}),
		when("stream-share", "shortened", Missing, func(s *subject) { s.lengthen("RAMPD_50", results.Measurement, -1) }),
		// Swings of ±d about 18,000 have a sample deviation of d × 1.0541, which is 0.2 of the mean at 3,415.3.
		sides("stream-variation", "0.2", 3415, 3416, func(s *subject, d int64) { s.mix("RAMPD_50", "ASU2-1", 1e6, swinging(d)) }),
		inTurn("stream-variation", "in each phase", Fail, spc1Loaded, func(s *subject, phase string) {
			s.mix(phase, "ASU2-1", 1e6, swinging(3700))
		}),
		inTurn("stream-variation", "each stream", Fail, spc1Streams, func(s *subject, stream string) {
			s.mix("RAMPU_90", stream, 1e6, swinging(0))
			s.each("RAMPU_90", func(i int, x *results.Sample) {
				x.Streams[slices.Index(spc1Streams, stream)].Requests += swinging(300 * shareOf(stream))(i)
			})
		}),
		when("stream-variation", "not by the minute", Missing, func(s *subject) { s.lengthen("RAMPD_50", results.Measurement, 1) }),
		when("stream-variation", "a silent stream", Missing, func(s *subject) { s.mix("RAMPD_50", "ASU2-1", 1e6, steadily(-18_000, 0)) }),
		sides("host-shares", "the mix", 51, 52, func(s *subject, perMille int64) {
			shares := s.shared().Shares
			moved := shares[0].Requests[1].Requests * perMille / 1000
			shares[0].Add("ASU1-1", moved)
			shares[1].Add("ASU1-1", -moved)
		}),
		// Of 10,000 requests, ASU1-1 is due 350. Five deviations and three requests are 96.5.
		sides("host-shares", "the mix of a few requests", 96, 97, func(s *subject, moved int64) {
			fleet := s.shared()
			leaveIdle(fleet)
			give := func(stream string, n int64) {
				fleet.Shares[0].Add(stream, -n)
				fleet.Shares[1].Add(stream, n)
			}
			for _, stream := range spc1Streams {
				give(stream, 10*shareOf(stream))
			}
			give("ASU1-1", moved)
			give("ASU1-2", -moved)
		}),
		when("host-shares", "a host that only filled", Fail, func(s *subject) {
			fleet := s.shared()
			leaveIdle(fleet)
			fleet.Shares[0].Add("all", -1)
			fleet.Shares[1].Add("all", 1)
		}),
	)
}

func (s *subject) load(phase string, iops int64) {
	s.each(phase, func(_ int, x *results.Sample) { x.Load = iops })
}

func spc1LoadCases() []ruleCase {
	const due = 7_200_000 // in RAMPD_100
	withPersist := append(slices.Clone(spc1Loaded), "PERSIST1")
	delivered := func(s *subject, n int64) { s.total("RAMPD_100", n, ms) }
	waited := func(response time.Duration) func(*subject, time.Duration) {
		return func(s *subject, wait time.Duration) {
			s.total("RAMPD_100", due, response)
			s.counts("RAMPD_100").Wait = due * wait
		}
	}
	silent := func(load int64, length time.Duration) func(*subject) {
		return func(s *subject) {
			x := s.sample("RAMPD_80", results.Runout)
			x.Streams, x.Load, x.Length = nil, load, length
			s.load("RAMPD_80", 1) // so low that nothing counts as a trickle
			s.everyInterval("RAMPD_80", results.Measurement, 60)
		}
	}
	return slices.Concat(
		sides("offered-load", "held back", due/100, due/100+1, func(s *subject, n int64) {
			delivered(s, due)
			s.counts("RAMPD_100").Held = n
		}),
		inTurn("offered-load", "in each phase", Fail, withPersist, func(s *subject, phase string) { s.total(phase, 1000, ms) }),
		doubts("offered-load", "1% short", due*99/100, due*99/100-1, delivered),
		limit("offered-load", "10% short", Review, due*9/10, Fail, due*9/10-1, delivered),
		limit("offered-load", "a wait of 30 ms", Review, 30*ms, Fail, 30*ms+1, waited(30*ms)),
		doubts("offered-load", "a wait that the timer explains", ms/10, ms/10+1, waited(150*time.Microsecond)),
		doubts("offered-load", "a wait of a tenth", 3*ms/10, 3*ms/10+1, waited(3*ms)),
		inTurn("unbroken-load", "an idle transition", Fail, withPersist, func(s *subject, phase string) {
			s.sample(phase, results.Transition).Streams = nil
		}),
		when("unbroken-load", "49 requests were due", Pass, silent(49, time.Second)),
		when("unbroken-load", "50 requests were due", Review, silent(50, time.Second)),
		when("unbroken-load", "a stall of 5 s", Review, silent(50, 5*time.Second)),
		when("unbroken-load", "a longer one", Fail, silent(50, 5*time.Second+1)),
		when("unbroken-load", "under a second", Pass, silent(9600, time.Second-1)),
		doubts("unbroken-load", "a long wait", 5*time.Second, 5*time.Second+1, func(s *subject, d time.Duration) {
			s.counts("RAMPU_50").MaxWait = d
		}),
		when("response-time", "30 ms", Pass, func(s *subject) { s.total("RAMPU_80", 480_000, 30*ms) }),
		inTurn("response-time", "over 30 ms", Fail, spc1Loaded, func(s *subject, phase string) { s.total(phase, 480_000, 30*ms+1) }),
		doubts("response-time", "in PERSIST1", 30*ms, 30*ms+1, func(s *subject, d time.Duration) { s.total("PERSIST1", 480_000, d) }),
		doubts("response-time", "too quick", 2000, 1999, func(s *subject, d time.Duration) { s.total("RAMPU_80", 480_000, d) }),
		// RAMPD_80 is due 576,000 requests a minute, and follows a higher load. SUSTAIN is due 720,000, and follows none.
		limit("unbroken-load", "a minute that trickles", Review, 57_600, Fail, 57_599, func(s *subject, n int64) {
			s.sample("RAMPD_80", results.Transition).Streams = []results.StreamCounts{{Counts: results.Counts{Requests: n}}}
		}),
		doubts("unbroken-load", "a light runout", 432_000, 431_999, func(s *subject, n int64) { s.everyInterval("RAMPD_80", results.Runout, n) }),
		limit("unbroken-load", "a first transition that trickles", Review, 72_000, Fail, 71_999, func(s *subject, n int64) {
			s.everyInterval("SUSTAIN", results.Transition, n)
		}),
		doubts("unbroken-load", "a light first transition", 360_000, 359_999, func(s *subject, n int64) {
			s.everyInterval("SUSTAIN", results.Transition, n)
		}),
		when("unbroken-load", "a rest in the measurement", Fail, func(s *subject) {
			x := s.sample("SUSTAIN", results.Measurement)
			x.Streams = x.Streams[:1]
		}),
		inTurn("unbroken-load", "a runout that trickles", Fail, withPersist, func(s *subject, phase string) {
			s.everyInterval(phase, results.Runout, 1)
		}),
		without("response-time", func(s *subject) { s.total("RAMPU_80", 0, 0) }),
		inTurn("phase-load", "high", Fail, except(spc1Phases, "RAMPD_100"), func(s *subject, phase string) {
			s.sample(phase, results.Runout).Load++
		}),
		sides("phase-load", "low", 11_400, 11_399, func(s *subject, n int64) { s.load("RAMPD_95", n) }),
		when("phase-load", "a transition that ramps", Pass, func(s *subject) { s.sample("RAMPD_95", results.Transition).Load++ }),
		sides("phase-load", "idle", 0, 1, func(s *subject, n int64) { s.total("RAMP_0", n, ms) }),
		when("phase-load", "a load in RAMP_0's runout", Fail, func(s *subject) { s.everyInterval("RAMP_0", results.Runout, 1) }),
		without("phase-load", func(s *subject) { s.load("RAMPD_100", 0) }),
		failsInTurn(slices.Concat(spc1Phases, []string{"PREFILL", "VERIFY_1", "VERIFY_2", "PERSIST1"})),
	)
}

func spc1PhaseCases() []ruleCase {
	return slices.Concat(
		inTurn("steady-state", "absent", Missing, spc1Phases, (*subject).drop),
		lasts("phases", results.Transition, spc1Phases...),
		lastsExactly("phases", results.Runout, spc1Phases...),
		inTurn("phases", "a gap before", Fail, spc1Phases[1:], func(s *subject, phase string) { s.pause(phase, 1) }),
		inTurn("phases", "a gap within", Fail, spc1Phases, func(s *subject, phase string) { s.shift(s.start(phase)+5, 1) }),
		when("phases", "one absent", Fail, func(s *subject) { s.drop("REPEAT_2_100") }),
		when("phases", "two swapped", Fail, func(s *subject) { s.swap("RAMPD_95", "RAMPU_95") }),
		when("phases", "a load before the first", Fail, func(s *subject) { s.swap("VERIFY_1", "WARM_UP") }),
		when("phases", "one run twice", Fail, func(s *subject) { s.Samples[len(s.Samples)-1].Phase = "RAMPD_50" }),
		when("phases", "a drain between two", Fail, func(s *subject) {
			s.Samples[s.start("RAMPD_90")-1].Part = results.Drain
			s.Samples[s.start("RAMPD_90")-2].Part = results.Runout
		}),
		when("phases", "a transition after the measurement", Fail, func(s *subject) {
			s.Samples[s.start("RAMPU_50")+6].Part = results.Transition
		}),
		inTurn("equal-transitions", "one longer", Fail, spc1Phases[2:], func(s *subject, phase string) {
			s.lengthen(phase, results.Transition, 1)
		}),
		when("equal-transitions", "SUSTAIN's longer", Pass, func(s *subject) { s.lengthen("SUSTAIN", results.Transition, time.Hour) }),
		lasts("sustain-duration", results.Measurement, "SUSTAIN"),
		when("sustain-duration", "longer", Pass, func(s *subject) { s.lengthen("SUSTAIN", results.Measurement, time.Hour) }),
		lastsExactly("phase-duration", results.Measurement, spc1Phases[1:]...),
		inTurn("sequence", "absent", Missing, []string{"PREFILL", "VERIFY_1", "SUSTAIN", "REPEAT_2_100", "VERIFY_2", "PERSIST1"},
			(*subject).drop),
		inTurn("sequence", "too early", Fail, []string{"VERIFY_1", "SUSTAIN", "VERIFY_2", "PERSIST1"}, func(s *subject, phase string) {
			s.Samples[s.start(phase)].Start--
		}),
		when("sequence", "in a later invocation", Fail, func(s *subject) {
			at := s.start("PERSIST1")
			s.second().Samples, s.Samples = s.Samples[at:], s.Samples[:at]
		}),
		lasts("persist1", results.Transition, "PERSIST1"),
		lasts("persist1", results.Measurement, "PERSIST1"),
		lasts("persist1", results.Runout, "PERSIST1"),
		when("persist1", "a gap", Fail, func(s *subject) { s.shift(s.start("PERSIST1")+5, 1) }),
		sides("persist1", "load", 3000, 2999, func(s *subject, n int64) { s.Samples[s.start("PERSIST1")+7].Load = n }),
		without("persist1", func(s *subject) { s.drop("RAMPD_100") }),
		inTurn("distribution", "no histogram", Missing, spc1Phases[:2], func(s *subject, phase string) { s.histogram(phase).Histogram = nil }),
		when("distribution", "no count of slow requests", Missing, func(s *subject) { s.Source = &results.Source{} }),
	)
}

func spc1RepeatCases() []ruleCase {
	// With these, the reported IOPS is 1,000.
	delivers := func(phase string) func(*subject, int64) {
		return func(s *subject, n int64) {
			s.total("RAMPD_100", 600_000, ms)
			s.total(phase, n, ms)
		}
	}
	responds := func(phase string, base time.Duration) func(*subject, time.Duration) {
		return func(s *subject, d time.Duration) {
			s.total("RAMPD_10", 1000, base)
			s.total(phase, 1000, d)
		}
	}
	sequence := func(s *subject, phase string) *results.Event {
		return s.event(func(e *results.Event) bool { return e.Sequence != nil && e.Phase == phase })
	}
	return slices.Concat(
		sides("sustain-throughput", "low", 950*28_800, 950*28_800-1, delivers("SUSTAIN")),
		sides("sustain-throughput", "high", 1050*28_800, 1050*28_800+1, delivers("SUSTAIN")),
		sides("sustain-throughput", "load", 12_000, 11_999, func(s *subject, n int64) { s.load("SUSTAIN", n) }),
		without("sustain-throughput", func(s *subject) { s.total("RAMPD_100", 599, ms) }),
		sides("ramp-up-throughput", "95%", 570_001, 570_000, delivers("RAMPU_100")),
		sides("repeat-throughput", "first", 570_001, 570_000, delivers("REPEAT_1_100")),
		sides("repeat-throughput", "second", 570_001, 570_000, delivers("REPEAT_2_100")),
		sides("repeat-alike-10", "load", 1200, 1201, func(s *subject, n int64) { s.load("REPEAT_2_10", n) }),
		without("repeat-alike-10", func(s *subject) { s.drop("REPEAT_2_10") }),
		sides("repeat-alike-100", "duration", 0, 1, func(s *subject, by time.Duration) { s.lengthen("REPEAT_1_100", results.Transition, by) }),
		sides("repeat-alike-100", "measurement", 0, 1, func(s *subject, by time.Duration) {
			s.lengthen("REPEAT_1_100", results.Transition, by)
			s.lengthen("REPEAT_1_100", results.Measurement, -by)
		}),
		when("repeat-alike-100", "a drain after the last", Pass, func(s *subject) {
			drain := results.Sample{Phase: "REPEAT_2_100", Part: results.Drain, Length: ms}
			s.Samples = slices.Insert(s.Samples, s.start("VERIFY_2"), drain)
		}),
		sides("repeat-response", "first, plus 1 ms", 3*ms-1, 3*ms, responds("REPEAT_1_10", 2*ms)),
		sides("repeat-response", "second, plus 1 ms", 3*ms-1, 3*ms, responds("REPEAT_2_10", 2*ms)),
		sides("repeat-response", "plus 5%", 26_250_000-1, 26_250_000, responds("REPEAT_2_10", 25*ms)),
		without("repeat-response", func(s *subject) { s.total("REPEAT_1_10", 1000, 0) }),
		without("repeat-response", func(s *subject) { s.total("RAMPD_10", 0, 0) }),
		inTurn("repeat-distinct", "another phase's seed", Fail, spc1Phases[13:], func(s *subject, phase string) {
			sequence(s, phase).Sequence = sequence(s, "RAMPU_100").Sequence
		}),
		without("repeat-distinct", (*subject).imported),
	)
}

func spc1DisclosureCases() []ruleCase {
	type d = disclosure.Disclosure
	declared := func(name string, want Status, x disclosure.Extension) []ruleCase {
		return when("extensions", name, want, func(s *subject) { s.d.Extensions.NDU = x })
	}
	return slices.Concat(
		needs("power-loss", func(d *d) *string { return &d.Product.PowerLossProtection }),
		needs("executive-summary", func(d *d) *string { return &d.Submission.URL }),
		without("executive-summary", func(s *subject) { s.d.Configuration.RackUnits = nil }),
		without("executive-summary", func(s *subject) { s.d.Configuration.Summary = nil }),
		when("gold-star", "claimed without extensions", Fail, func(s *subject) { s.d.Submission.GoldStar = true }),
		says("exceptions", "", Missing, exceptions),
		says("anomalies", "", NotApplicable, anomalies),
		declared("declined", NotApplicable, disclosure.Extension{Status: "Not licensed"}),
		declared("failed", NotApplicable, disclosure.Extension{Status: "Failed"}),
		declared("described", Review, disclosure.Extension{Status: "Capable", Revision: "1.0", Details: "Upgraded under load"}),
		declared("with results", Review, disclosure.Extension{Status: "Capable", Revision: "1.0", Results: picture()}),
		declared("no revision", Missing, disclosure.Extension{Status: "Capable", Details: "Upgraded under load"}),
		declared("no results", Missing, disclosure.Extension{Status: "Capable", Revision: "1.0"}),
		sides("identifier", "form", "A32014-2", "B32014", func(s *subject, id string) { s.d.Submission.Identifier = id }),
	)
}

func TestNoDisclosureNamesKeysAndClauses(t *testing.T) {
	r := testkit.Must(Check(fixture.AsMeasured(fixture.SPC1(t)), nil))
	f := r.worst(t, "good-faith")
	if r.Verdict != Incomplete || f.Clause != "10.4.5" || !strings.Contains(f.Message, "sponsor.letter_of_good_faith") {
		t.Errorf("the verdict is %s, with %+v", r.Verdict, f)
	}
}
