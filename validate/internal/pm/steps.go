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
		f := rule.Judge(p.Name, pause >= 0 && pause <= spec.PTSLongestPause, human.Duration(pause.Abs()),
			"at most "+human.Duration(spec.PTSLongestPause), "The step did not follow the one before directly.")
		findings = append(findings, f.WithSeverity(pause.Seconds()))
	}
	for _, step := range steps {
		if p := step.Phase; p.Whole.Length-p.Measured.Length > spec.PTSLongestPause {
			findings = append(findings, rule.Breaks(p.Name, human.Duration(p.Whole.Length-p.Measured.Length),
				"at most "+human.Duration(spec.PTSLongestPause), "The step has time that was not measured."))
		}
	}
	return findings
}

// issued compares a step's counts with the shares that it should have had, allowing for chance.
func issued(p *metrics.Phase, shares []results.StreamShare) rule.Finding {
	f := hasShares(p, shares)
	if f.Objects() {
		return f
	}
	findings := []rule.Finding{f, oneEach(p)}
	if t := p.Samples[0].Threaded; t != nil {
		findings = append(findings, rule.KeptBusy(p.Name, p.Measured, t.Threads, 50))
	}
	return rule.Worst(findings...)
}

// oneEach checks that each thread had one request at a time.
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
	return rule.WithinDepth(p.Name, p.Measured, t.Threads)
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
	return rule.Present(p.Name, human.Count(len(shares), "stream"))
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
		return findings
	}
	for _, s := range m.Sweeps {
		for _, p := range slices.Concat(s.Points, s.Histograms) {
			findings = append(findings, issued(p.Phase, m.Plan.Streams))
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
		findings = append(findings, warmedUp("replay", m.WarmUp))
	}
	for _, s := range m.Sweeps {
		findings = append(findings, warmedUp(s.Workload, s.WarmUp))
	}
	return findings
}

func warmedUp(subject string, p *metrics.Point) rule.Finding {
	if p == nil {
		return rule.NotRun(subject + " warm-up")
	}
	m := p.Phase.Measured
	if m.Writes != m.Requests || m.Writes == 0 {
		return rule.Breaks(subject, human.Count(m.Writes, "write"), "nothing but writes", "The warm-up must write.")
	}
	return rule.AtLeast(subject, m.Length, spec.PMWarmUp)
}

func everySecond(m *metrics.PM) (findings []rule.Finding) {
	coarse := func(s results.Sample) bool { return s.Length > spec.PMInterval || s.Threaded == nil }
	for _, p := range m.Steps() {
		f := rule.Present(p.Phase.Name, human.Count(len(p.Phase.Samples), "interval")).
			UnprovenIf(slices.ContainsFunc(p.Phase.Samples, coarse), "An interval is longer than a second.").
			UnprovenIf(p.SystemCPUPercent == nil, "The step is too short to show the CPU time.")
		findings = append(findings, rule.Worst(slices.Concat(rule.One(f), lowTails(p.Phase), idleHost(p))...))
	}
	return findings
}

// lowTails has a finding only for an interval whose five-nines time is too low for its mean.
func lowTails(p *metrics.Phase) []rule.Finding {
	const slack = 1.1
	for _, s := range p.Samples {
		t := rule.Interval(s)
		if s.Threaded == nil || t.Requests == 0 {
			continue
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
