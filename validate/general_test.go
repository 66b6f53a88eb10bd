package validate

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
)

// sealCases hold for every benchmark. The rule that the run went to its end has different names.
func sealCases(completed string) []ruleCase {
	return slices.Concat(
		without("signer", func(s *subject) { s.last().TrustedAs = "" }),
		when("origin", "imported", Review, func(s *subject) { s.Origin = results.Imported }),
		when("origin", "a later part simulated", Fail, func(s *subject) { s.last().Origin = results.Simulated }),
		when(completed, "interrupted", Fail, func(s *subject) { s.Outcome = results.Interrupted }),
		when(completed, "failed", Fail, func(s *subject) { s.Outcome, s.Error = results.Failed, "a request timed out" }),
		when(completed, "recovered", Fail, func(s *subject) { s.last().Outcome = results.Recovered }),
		sides("failed-requests", "one", 0, 1, func(s *subject, n int64) { s.Samples[len(s.Samples)-1].Streams[0].Failed = n }),
		when("failed-requests", "hung in a phase", Fail, func(s *subject) { s.hang(s.Samples[0].Phase) }),
		when("failed-requests", "lost outside any phase", Fail, func(s *subject) { s.hang("") }),
		without("failed-requests", func(s *subject) { s.Source = &results.Source{} }),
	)
}

func (s *subject) hang(phase string) {
	s.Events = append(s.Events, results.Event{Phase: phase, Failure: &results.Failure{Message: "never returned"}})
}

func (s *subject) importedWith(engine string, direct *bool) *results.ReportedAccess {
	s.imported()
	ways := []results.ReportedAccess{{Engine: engine, Direct: direct, DiskRequests: new(int64(1000)), AllRequests: 1000}}
	s.Events = append(s.Events, results.Event{Phase: s.Samples[0].Phase, Reported: &results.Reported{IOPS: 950, Access: ways}})
	return &ways[0]
}

func failsInTurn(phases []string) []ruleCase {
	return inTurn("failed-requests", "in each phase", Fail, phases, func(s *subject, phase string) {
		s.Samples[s.start(phase)].Streams[0].Failed = 1
	})
}

func TestGeneral(t *testing.T) {
	const phase = "randrw"
	delivered := func(s *subject, n int64) { s.total(phase, n, ms) }
	waited := func(s *subject) {
		s.each(phase, func(_ int, x *results.Sample) { x.Streams[0].Wait = x.Streams[0].Response })
	}
	suite{fixture.Custom, "", among()}.try(t,
		sealCases("completed"),
		sides("response-time", "30 ms", 30*ms, 30*ms+1, func(s *subject, d time.Duration) { s.total(phase, 100_000, d) }),
		without("response-time", func(s *subject) { s.total(phase, 100_000, 0) }),
		limit("steady-state", "four intervals", Review, 4, Missing, 3, func(s *subject, n int) { s.Samples = s.Samples[:n] }),
		when("steady-state", "fio without logs", Missing, func(s *subject) { s.Benchmark, s.Samples = results.Fio, s.Samples[:1] }),
		// 100,000 requests are due, so four deviations of chance are 1,264.9.
		doubts("offered-load", "chance", 98_736, 98_735, delivered),
		limit("offered-load", "10% over", Review, 110_000, Fail, 110_001, delivered),
		when("offered-load", "a closed loop", NotApplicable, func(s *subject) {
			s.each(phase, func(_ int, x *results.Sample) { x.Load = 0 })
		}),
		without("offered-load", func(s *subject) { delivered(s, 0) }),
		cacheCases("unbuffered"),
		processorCases(), kernelCases(phase),
		when("unbuffered", "imported, without its options", Review, (*subject).imported),
		sides("unbuffered", "imported", true, false, func(s *subject, direct bool) { s.importedWith("libaio", &direct) }),
		when("unbuffered", "imported, from the null engine", Fail, func(s *subject) { s.importedWith("null", new(true)) }),
		when("unbuffered", "imported, with fio's default", Review, func(s *subject) { s.importedWith("psync", nil) }),
		when("unbuffered", "imported, with a doubt", Review, func(s *subject) {
			s.importedWith("psync", new(true)).Doubt = "fio merged several sections"
		}),
		when("unbuffered", "imported, with a phase that has no options", Review, func(s *subject) {
			s.importedWith("psync", new(true))
			s.Events = append(s.Events, results.Event{Phase: "older", Reported: &results.Reported{}})
		}),
		when("unbuffered", "imported, from another engine", Review, func(s *subject) { s.importedWith("mmap", new(true)) }),
		when("unbuffered", "imported, without a disk", Review, func(s *subject) { s.importedWith("psync", new(true)).DiskRequests = nil }),
		doubts("unbuffered", "imported, and little at the disks", 500, 499, func(s *subject, n int64) {
			s.importedWith("psync", new(true)).DiskRequests = &n
		}),
		when("offered-load", "imported, with a rate", Review, func(s *subject) { s.importedWith("psync", nil).Rate = "rate_iops=500000" }),
		admits("exceptions", anomalies),
		when("workload", "another size", Fail, func(s *subject) { s.Plan.Custom.BlockBytes = 4096 }),
		when("workload", "another mix", Fail, func(s *subject) { s.Plan.Custom.ReadPercent = 30 }),
		when("workload", "more in flight", Fail, func(s *subject) { s.Plan.Custom.Depth, s.Engine.Workers = 2, 1 }),
		when("offered-load", "an open loop that waited", Review, waited),
		when("workload", "an open loop that waited", Pass, waited),
		when("workload", "a closed loop that waited", Review, func(s *subject) {
			waited(s)
			s.each(phase, func(_ int, x *results.Sample) { x.Load = 0 })
		}),
		sides("written-first", "a hole", 0, 4096, func(s *subject, n int64) { s.builtOn(results.FileLayer, "ext4").HoleBytes = n }),
		sides("written-first", "filled first", 0, 1, func(s *subject, less int64) {
			s.builtOn(results.FileLayer, "ext4").HoleBytes = 4096
			fill := results.StreamCounts{Counts: results.Counts{BytesWritten: 8<<30 - less}}
			s.Samples = slices.Insert(s.Samples, 0, results.Sample{Phase: "PREFILL", Streams: []results.StreamCounts{fill}})
		}),
		when("written-first", "only writes", NotApplicable, func(s *subject) {
			s.builtOn(results.FileLayer, "ext4").HoleBytes = 4096
			s.eachStream(phase, func(c *results.StreamCounts) { c.Writes = c.Requests })
		}),
		when("written-first", "a file of format 1", Review, func(s *subject) { s.Volumes[0].Kind = results.RegularFile }),
		when("departures", "one", Fail, func(s *subject) { s.Engine.Departures = []string{"no Poisson arrivals"} }),
	)
}

func TestSteadyStateIsFlaggedAboveFivePercent(t *testing.T) {
	for step, flagged := range map[int64]bool{249: false, 252: true} {
		s := spc1Suite.fresh(t)
		// The line fitted to a step in the middle rises by one and a half times its height.
		s.each("SUSTAIN", func(i int, x *results.Sample) {
			n := 10_000 + step*int64(2*(i/240)-1)*2/3
			x.Streams = []results.StreamCounts{{Counts: results.Counts{Requests: n, Response: time.Duration(n) * ms}}}
		})
		findings := s.report(t).Findings
		f := findings[slices.IndexFunc(findings, func(f Finding) bool { return f.Rule == "steady-state" })]
		if f.Subject != "SUSTAIN" || f.Status != Review || strings.Contains(f.Message, "Flagged") != flagged {
			t.Errorf("a step of %d: %+v", step, f)
		}
	}
}

func TestAHungRequestIsFoundOnce(t *testing.T) {
	t.Parallel()
	s := suite{fixture.Custom, "", among()}.fresh(t)
	s.hang("randrw")
	failures := slices.DeleteFunc(s.only(t, "failed-requests").Findings, func(f Finding) bool { return f.Status != Fail })
	if len(failures) != 1 || failures[0].Subject != "randrw" {
		t.Errorf("the failures are %+v", failures)
	}
}
