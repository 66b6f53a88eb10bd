package validate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// pmRules lists the rules of the Persistent Memory PTS. Sections 6.2 and 7.2 are
// alike; a rule has the first, and a finding has that of the test that ran.
func pmRules() []Rule {
	rules := []Rule{
		{"persistent-memory", "3.3.1", "The target is a namespace of persistent memory", persistentMemory},
		{"access-mode", "3.3.3", "The access mode is one of the five, and suits the namespace", accessMode},
	}
	for i, about := range []string{"test", "platform", "software", "device", "workload"} {
		rules = append(rules, Rule{about + "-facts", fmt.Sprint("4.", i+1), "The report's items about the " + about + " are known", factsKnown(metrics.PMFacts, i)})
	}
	return append(rules, []Rule{
		{"origin", "5.3", "The counts come from real I/O", origin},
		{"signer", "5.3", "Every part was sealed by a signer whom you trust", signer},
		{"completed", "5.3", "The test ran to its end", completed},
		{"failed-requests", "5.3", "No request failed", failedRequests},
		{"no-pause", "5.3", "No step paused for more than a second before the next", stepsFollow},
		{"workloads", "6.2", "Every workload of the plan was run, and each step issued its streams in their shares", underTest(pmWorkloads)},
		{"warm-up", "6.2", "Each workload was warmed up with 30 seconds of writes", underTest(warmUps)},
		{"sweep", "6.2", "Each thread count of the plan ran for 5 seconds", eachSweep(sweepPoints)},
		{"seconds", "6.2", "Each step has its figures and the system's CPU time for every second", underTest(everySecond)},
		{"operating-points", "6.2", "There is a MaxIOPS point under the operator's ceiling, and a point at one thread", eachSweep(operatingPoints)},
		{"histograms", "6.2", "Each operating point has 20 seconds of response times, in 100 ns bins that reach the maximum", eachSweep(histograms)},
		{"five-nines", "6.4.2", "Each reported five-nines time rests on at least 100,000 requests", fiveNines},
		{"individual-segment", "8.2", "Each stream of the cumulative workload ran alone for 60 seconds", inReplay(individualSegment)},
		{"replay-segment", "8.2", "Every step of the capture that has requests was replayed, with its own mix", inReplay(replaySegment)},
	}...)
}

func persistentMemory(e *evidence) []Finding {
	if e.Origin == results.Simulated {
		return one(notApplicable("target", "A model has no namespace."))
	}
	if e.PM.PersistentMemory && e.first.Engine.Memory.Modules == 0 {
		return one(review("target", "namespace: "+e.PM.Namespace, "The system lists no modules. Confirm that this is not DRAM set aside to act as persistent memory."))
	}
	return one(judge("target", e.PM.PersistentMemory, "namespace: "+e.PM.Namespace, "fsdax, devdax, sector or raw",
		"The target is not persistent memory, so the figures are those of the host's cache or of a disk."))
}

func accessMode(e *evidence) []Finding {
	m := e.PM
	return one(judge("target", slices.Contains(spec.PMModes, m.Mode) && spec.ModeSuits(m.Mode, m.Namespace), m.Mode+" on "+m.Namespace, "a pair that 3.3.3 allows", "The mode does not suit the namespace."))
}

func stepsFollow(e *evidence) (findings []Finding) {
	steps := e.PM.Steps()
	for i := 1; i < len(steps); i++ {
		pause := steps[i].Phase.Start() - steps[i-1].Phase.End()
		findings = append(findings, judge(steps[i].Phase.Name, pause >= 0 && pause <= spec.PTSLongestPause, human.Duration(pause.Abs()), "at most 1 s", "The step did not follow the one before directly.").strained(pause.Seconds()))
	}
	return findings
}

func underTest(check func(*evidence) []Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		findings := check(e)
		for i := range findings {
			findings[i].Clause = cmp.Or(spec.PMClauses[e.PM.Test], "6") + ".2"
		}
		return findings
	}
}

func eachSweep(check func(*metrics.PM, *metrics.Sweep) []Finding) func(*evidence) []Finding {
	return underTest(func(e *evidence) (findings []Finding) {
		if e.PM.Test == spec.PMReplay {
			return one(notApplicable("run", "The replay test has no sweep."))
		}
		for _, s := range e.PM.Sweeps {
			findings = append(findings, check(e.PM, s)...)
		}
		return findings
	})
}

func inReplay(check func(*metrics.PM) []Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		if e.PM.Test != spec.PMReplay {
			return one(notApplicable("run", "This is not the replay test."))
		}
		return check(e.PM)
	}
}

// issued compares a step's counts with the shares that it should have had, allowing for chance.
func issued(p *metrics.Point, shares []results.StreamShare) Finding {
	if f, none := withoutRequests(p.Phase); none {
		return f
	}
	total := float64(p.Phase.Measured.Requests)
	for _, share := range shares {
		got, want := metrics.Sum(p.Phase.Samples, func(name string) bool { return name == share.Stream.String() }), total*share.Percent/100
		sized := float64(got.Bytes) == float64(got.Requests)*float64(share.Stream.Bytes) && got.Writes == map[bool]int64{true: got.Requests}[share.Stream.Write]
		if !sized || math.Abs(float64(got.Requests)-want) > 6*math.Sqrt(want)+want/1000+3 {
			return judge(p.Phase.Name, false, share.Stream.String()+": "+human.Percent(100*float64(got.Requests)/total), human.Percent(share.Percent), "The step did not issue this stream as the workload has it.")
		}
	}
	return present(p.Phase.Name, human.Count(len(shares), "stream"))
}

func pmWorkloads(e *evidence) (findings []Finding) {
	m := e.PM
	if m.Test == spec.PMComposite {
		for _, s := range m.Sweeps {
			for _, p := range slices.Concat(s.Points, s.Histograms) {
				findings = append(findings, issued(p, m.Plan.Streams))
			}
		}
		return findings
	}
	for _, share := range m.Plan.Streams {
		before := len(findings)
		for _, p := range m.Steps() {
			if p.Workload == share.Stream.String() && !slices.ContainsFunc(m.Sweeps, func(s *metrics.Sweep) bool { return s.WarmUp == p }) {
				findings = append(findings, issued(p, []results.StreamShare{{Stream: share.Stream, Percent: 100}}))
			}
		}
		if len(findings) == before {
			findings = append(findings, notRun(share.Stream.String()))
		}
	}
	return findings
}

func warmUps(e *evidence) (findings []Finding) {
	check := func(subject string, p *metrics.Point) {
		switch {
		case p == nil:
			findings = append(findings, notRun(subject+" warm-up"))
		case p.Phase.Measured.Writes != p.Phase.Measured.Requests || p.Phase.Measured.Writes == 0:
			findings = append(findings, judge(subject, false, human.Count(p.Phase.Measured.Writes, "write"), "nothing but writes", "The warm-up must write."))
		default:
			findings = append(findings, atLeast(subject, p.Phase.Measured.Length, spec.PMWarmUp))
		}
	}
	if e.PM.Test == spec.PMReplay {
		check("replay", e.PM.WarmUp)
	}
	for _, s := range e.PM.Sweeps {
		check(s.Workload, s.WarmUp)
	}
	return findings
}

func sweepPoints(m *metrics.PM, s *metrics.Sweep) (findings []Finding) {
	for _, threads := range m.Plan.Threads {
		if at := slices.IndexFunc(s.Points, func(p *metrics.Point) bool { return p.Threads == threads }); at < 0 {
			findings = append(findings, notRun(fmt.Sprintf("%s at %s", s.Workload, human.Count(threads, "thread"))))
		} else {
			findings = append(findings, atLeast(s.Points[at].Phase.Name, s.Points[at].Phase.Measured.Length, spec.PMPoint))
		}
	}
	return findings
}

func everySecond(e *evidence) (findings []Finding) {
	for _, p := range e.PM.Steps() {
		coarse := slices.ContainsFunc(p.Phase.Samples, func(s results.Sample) bool { return s.Length > spec.PMInterval || s.Threaded == nil })
		findings = append(findings, present(p.Phase.Name, human.Count(len(p.Phase.Samples), "interval")).
			unless(coarse, "An interval is longer than a second.").unless(p.SystemCPUPercent == nil, "The step is too short to show the CPU time."))
	}
	return findings
}

func operatingPoints(_ *metrics.PM, s *metrics.Sweep) []Finding {
	switch {
	case s.Min == nil:
		return one(notRun(s.Workload + " at 1 thread"))
	case s.Max == nil:
		return one(judge(s.Workload, false, "no point qualifies", "a mean response time under the ceiling", "Raise --ceiling."))
	}
	return one(present(s.Workload, fmt.Sprintf("Max at %d, Mid at %d and Min at 1 thread", s.Max.Threads, s.Mid.Threads)))
}

func histograms(_ *metrics.PM, s *metrics.Sweep) (findings []Finding) {
	for i, point := range []*metrics.Point{s.Max, s.Mid, s.Min} {
		subject, h := s.Workload+", "+[]string{"Max", "Mid", "Min"}[i], s.HistogramAt(point)
		if h == nil || h.Phase.Histogram == nil {
			findings = append(findings, missing(subject, "The run has no histogram at this point."))
			continue
		}
		var widest, reach time.Duration
		for _, b := range slices.Concat(h.Phase.Histogram.Read, h.Phase.Histogram.Write) {
			widest, reach = max(widest, b.To-b.From), max(reach, b.To)
		}
		findings = append(findings, atLeast(subject, h.Phase.Measured.Length, spec.PMHistogram), judge(subject+" bins", widest <= spec.PMBin && reach >= h.Phase.Measured.MaxResponse,
			fmt.Sprintf("%v wide, up to %v", widest, reach), fmt.Sprintf("100ns wide, up to %v", h.Phase.Measured.MaxResponse), "The bins are too wide, or stop short."))
	}
	return findings
}

func fiveNines(e *evidence) (findings []Finding) {
	reported := append(slices.Clone(e.PM.Segments), e.PM.Replay)
	for _, s := range e.PM.Sweeps {
		reported = append(reported, s.Histograms...)
	}
	for _, p := range reported {
		if p == nil {
			continue
		}
		f := present(p.Phase.Name, human.Count(p.Phase.Measured.Requests, "request")).unless(p.FiveNinesUs == nil, "The step has no histogram.")
		if p.FewRequests && f.Status == Pass {
			f.Status, f.Message = Review, "With so few requests, the five-nines time is only the maximum. The report marks it."
		}
		f.Clause = cmp.Or(spec.PMClauses[e.PM.Test], "6") + ".4.2"
		findings = append(findings, f)
	}
	return findings
}

func individualSegment(m *metrics.PM) (findings []Finding) {
	for _, p := range m.Segments {
		findings = append(findings, atLeast(p.Workload, p.Phase.Measured.Length, spec.PMSegment))
	}
	return findings
}

func replaySegment(m *metrics.PM) []Finding {
	if m.Replay == nil || m.Plan.Capture == nil {
		return one(notRun("replay"))
	}
	// The operator may choose the length of a step, and each has the same number of intervals.
	steps, samples := m.Plan.Capture.Requests, m.Replay.Phase.Samples
	if len(steps) == 0 || len(samples)%len(steps) != 0 {
		return one(judge("replay", false, human.Count(len(samples), "interval"), human.Count(len(steps), "step"), "Some steps were not replayed."))
	}
	for i, own := range slices.Collect(slices.Chunk(samples, len(samples)/len(steps))) {
		shares, total := slices.Clone(m.Plan.Streams[:min(len(m.Plan.Streams), len(steps[i]))]), 0.0
		for _, n := range steps[i] {
			total += float64(n)
		}
		for k := range shares {
			shares[k].Percent = 100 * float64(steps[i][k]) / max(total, 1)
		}
		if f := issued(&metrics.Point{Phase: metrics.NewPhase(fmt.Sprint("step ", i+1), m.Replay.Phase.Part, own)}, shares); f.Status != Pass {
			return one(f)
		}
	}
	return one(present("replay", human.Count(len(steps), "step")))
}
