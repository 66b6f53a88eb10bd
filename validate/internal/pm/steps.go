package pm

import (
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func stepsFollow(e *rule.Evidence) (findings []rule.Finding) {
	steps := e.PM.Steps()
	for i := 1; i < len(steps); i++ {
		p := steps[i].Phase
		pause := p.Start() - steps[i-1].Phase.End()
		if pause > 0 {
			pause = max(0, pause-overrun(steps[i-1].Phase).Truncate(time.Millisecond))
		}
		f := rule.Judge(p.Name, pause >= 0 && pause <= spec.PTSLongestPause, human.Duration(pause.Abs()),
			"at most "+human.Duration(spec.PTSLongestPause), "The step did not follow the one before directly.")
		findings = append(findings, f.WithSeverity(pause.Seconds()))
	}
	for _, step := range steps {
		p := step.Phase
		if unmeasured := p.End() - p.Start() - p.Measured.Length; unmeasured > spec.PTSLongestPause {
			findings = append(findings, rule.Breaks(p.Name, human.Duration(unmeasured),
				"at most "+human.Duration(spec.PTSLongestPause), "The step has time that was not measured."))
		}
	}
	return findings
}

// overrun is the time after a step for which a request may have gone on. Each counts where it starts.
func overrun(p *metrics.Phase) (longest time.Duration) {
	for _, s := range p.Samples {
		t := rule.Interval(s)
		longest = max(longest, s.End()+time.Duration(min(float64(t.MaxResponse), t.ResponseNs))-p.End())
	}
	return longest
}

// issued compares a step's counts with the shares that it should have had, allowing for chance.
func issued(p *metrics.Phase, shares []results.StreamShare) rule.Finding {
	f := hasShares(p, shares)
	if f.Objects() {
		return f
	}
	return rule.Worst(f, oneEach(p))
}

// oneEach checks that each thread had one request at a time, and was seldom without.
func oneEach(p *metrics.Phase) rule.Finding {
	t := p.Samples[0].Threaded
	if t == nil {
		return rule.Exempt(p.Name, "The step does not give its threads.")
	}
	for _, s := range p.Samples {
		if s.Threaded != nil && s.Threaded.Threads != t.Threads {
			return rule.Breaks(p.Name, human.Count(t.Threads, "thread")+", and then "+human.Int(s.Threaded.Threads),
				"one count", "The threads changed within the step.")
		}
	}
	toLastAnswer := p.Measured
	toLastAnswer.Length += overrun(p)
	return rule.Worst(rule.WithinDepth(p.Name, toLastAnswer, t.Threads), rule.KeptBusy(p.Name, p.Measured, t.Threads, 50))
}

func hasShares(p *metrics.Phase, shares []results.StreamShare) rule.Finding {
	if p.Measured.Requests == 0 {
		return rule.NoRequests(p)
	}
	total := float64(p.Measured.Requests)
	for _, share := range shares {
		name := share.Stream.String()
		got := metrics.Sum(p.Samples, func(stream string) bool { return stream == name })
		want := total * share.Percent / 100
		chance := 6*math.Sqrt(want) + want/1000 + 3
		if !isStream(got, share.Stream) || math.Abs(float64(got.Requests)-want) > chance {
			return rule.Breaks(p.Name, name+": "+human.Percent(100*float64(got.Requests)/total), human.Percent(share.Percent),
				"The step did not issue this stream as the workload has it.")
		}
	}
	isOther := func(name string) bool { return !slices.ContainsFunc(shares, named(name)) }
	if others := metrics.Sum(p.Samples, isOther).Requests; others > 0 {
		return rule.Breaks(p.Name, human.Count(others, "request")+" of other streams", "none",
			"The workload does not have them.")
	}
	return rule.Present(p.Name, human.Count(len(shares), "stream"))
}

func named(stream string) func(results.StreamShare) bool {
	return func(s results.StreamShare) bool { return s.Stream.String() == stream }
}

// isStream reports whether the counts have a stream's size and direction.
func isStream(t metrics.Tally, s results.IOStream) bool {
	if !rule.HasSize(t, s.Bytes) {
		return false
	}
	if s.Write {
		return t.Writes == t.Requests
	}
	return t.Writes == 0
}

func workloads(m *metrics.PM) (findings []rule.Finding) {
	if m.Test != spec.PMComposite {
		for _, share := range m.Plan.Streams {
			findings = append(findings, ranAlone(m, share.Stream)...)
		}
		return append(findings, unplanned(m)...)
	}
	for _, s := range m.Sweeps {
		for _, p := range slices.Concat(s.Points, s.Histograms) {
			findings = append(findings, issued(p.Phase, m.Plan.Streams))
		}
	}
	if findings != nil && len(m.Plan.Streams) == 1 {
		findings = append(findings, rule.Ask("workload", "only "+m.Plan.Streams[0].Stream.String(),
			"One stream is no composite. Confirm that this should not be reported as the individual test."))
	}
	return findings
}

// unplanned has a finding only for a step that would be reported as a stream's, when the plan has no such stream.
func unplanned(m *metrics.PM) (findings []rule.Finding) {
	for _, p := range m.Steps() {
		if p != m.WarmUp && p != m.Replay && !slices.ContainsFunc(m.Plan.Streams, named(p.Workload)) {
			findings = append(findings,
				rule.Lacks(p.Phase.Name, "The plan does not have this workload, so its counts cannot be judged."))
		}
	}
	return findings
}

// ranAlone checks the steps that have one stream for their workload. A warm-up turns it into writes.
func ranAlone(m *metrics.PM, stream results.IOStream) (findings []rule.Finding) {
	for _, p := range m.Steps() {
		warmUp := slices.ContainsFunc(m.Sweeps, func(s *metrics.Sweep) bool { return s.WarmUp == p })
		if p.Workload == stream.String() && !warmUp {
			findings = append(findings, issued(p.Phase, []results.StreamShare{{Stream: stream, Percent: 100}}))
		}
	}
	if findings == nil {
		return rule.One(rule.NotRun(stream.String()))
	}
	return findings
}

func warmUps(m *metrics.PM) (findings []rule.Finding) {
	if m.Test == spec.PMReplay {
		findings = append(findings, warmedUp("replay", m.WarmUp, m.Plan.Streams))
	}
	for _, s := range m.Sweeps {
		workload := m.Plan.Streams
		if at := slices.IndexFunc(workload, named(s.Workload)); at >= 0 && m.Test != spec.PMComposite {
			workload = []results.StreamShare{{Stream: workload[at].Stream, Percent: 100}}
		}
		findings = append(findings, warmedUp(s.Workload, s.WarmUp, workload))
	}
	return findings
}

func warmedUp(subject string, p *metrics.Point, workload []results.StreamShare) rule.Finding {
	if p == nil {
		return rule.NotRun(subject + " warm-up")
	}
	m := p.Phase.Measured
	if m.Writes != m.Requests || m.Writes == 0 {
		return rule.Breaks(subject, human.Count(m.Writes, "write"), "nothing but writes", "The warm-up must write.")
	}
	long := rule.AtLeast(subject, m.Length, spec.PMWarmUp)
	if f := issued(p.Phase, asWrites(workload)); f.Status != rule.Pass {
		return rule.Worst(long, f)
	}
	return long
}

// asWrites turns each stream into writes, and joins those that are then alike.
func asWrites(workload []results.StreamShare) (writes []results.StreamShare) {
	for _, share := range workload {
		share.Stream.Write = true
		if at := slices.IndexFunc(writes, named(share.Stream.String())); at >= 0 {
			writes[at].Percent += share.Percent
		} else {
			writes = append(writes, share)
		}
	}
	return writes
}

func everySecond(m *metrics.PM) (findings []rule.Finding) {
	coarse := func(s results.Sample) bool { return s.Length > spec.PMInterval || s.Threaded == nil }
	for _, p := range m.Steps() {
		f := rule.Present(p.Phase.Name, human.Count(len(p.Phase.Samples), "interval")).
			UnprovenIf(slices.ContainsFunc(p.Phase.Samples, coarse), "An interval is longer than a second.").
			UnprovenIf(p.SystemCPUPercent == nil, "The step is too short to show the CPU time.")
		findings = append(findings, rule.Worst(slices.Concat(rule.One(f), oddTails(p.Phase), idleHost(p))...))
	}
	return findings
}

// oddTails has a finding only for an interval whose mean, five-nines time and maximum cannot all be true.
func oddTails(p *metrics.Phase) []rule.Finding {
	const slack = 1.1
	for _, s := range p.Samples {
		t := rule.Interval(s)
		if s.Threaded == nil || t.Requests == 0 {
			continue
		}
		if low := rule.LowMaximum(p.Name, t); low != nil {
			return low
		}
		if float64(s.Threaded.FiveNines) > slack*float64(t.MaxResponse) {
			return rule.One(rule.Breaks(p.Name, "five nines of "+s.Threaded.FiveNines.String(),
				"at most the maximum of "+t.MaxResponse.String(), "The response times contradict each other."))
		}
		mean := t.ResponseNs / float64(t.Requests)
		if mean > slack*(float64(s.Threaded.FiveNines)+float64(t.MaxResponse)/spec.FiveNinesNeeds) {
			return rule.One(rule.Breaks(p.Name, "five nines of "+s.Threaded.FiveNines.String(),
				"enough for a mean of "+time.Duration(mean).String(), "The response times contradict each other."))
		}
	}
	return nil
}

// idleHost has a finding only for a step that took under a tenth of one processor, which itself moves the data.
func idleHost(p *metrics.Point) []rule.Finding {
	const ticksInASecond = 100 // of one processor, on Linux
	if p.SystemCPUPercent == nil || p.Phase.Whole.Length < time.Second {
		return nil
	}
	var ticks int64
	for _, s := range p.Phase.Samples {
		if s.Threaded != nil {
			ticks += s.Threaded.CPU.System + s.Threaded.CPU.User
		}
	}
	if ofOne := 100 * float64(ticks) / (ticksInASecond * p.Phase.Whole.Length.Seconds()); ofOne < 10 {
		return rule.One(rule.Ask(p.Phase.Name, human.Percent(ofOne)+" of one processor",
			"The threads cannot have been busy in so little CPU time. Ask how it was counted."))
	}
	return nil
}

func fiveNines(m *metrics.PM) (findings []rule.Finding) {
	reported := slices.Clone(m.Segments)
	if m.Replay != nil {
		reported = append(reported, m.Replay)
	}
	for _, s := range m.Sweeps {
		reported = append(reported, s.Histograms...)
	}
	for _, p := range reported {
		f := rule.Present(p.Phase.Name, human.Count(p.Phase.Measured.Requests, "request"))
		switch {
		case p.FiveNinesUs == nil:
			f = f.Unproven("The step has no histogram.")
		case p.FewRequests:
			f = f.ForReview("With so few requests, the five-nines time is only the maximum. The report marks it.")
		}
		findings = append(findings, f)
	}
	return findings
}
