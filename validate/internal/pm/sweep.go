package pm

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// sweep is one workload over the thread counts of the plan.
type sweep struct {
	*metrics.Sweep
	planned []int
}

func eachSweep(check func(sweep) []rule.Finding) rule.Check {
	return inSection(".2", func(m *metrics.PM) (findings []rule.Finding) {
		if m.Test == spec.PMReplay {
			return rule.One(rule.Exempt("run", "The replay test has no sweep."))
		}
		for _, s := range m.Sweeps {
			findings = append(findings, check(sweep{s, m.Plan.Threads})...)
		}
		return findings
	})
}

func sweepPoints(s sweep) (findings []rule.Finding) {
	for _, threads := range s.planned {
		if !slices.ContainsFunc(s.Points, func(p *metrics.Point) bool { return p.Threads == threads }) {
			findings = append(findings, rule.NotRun(s.Workload+" at "+human.Count(threads, "thread")))
		}
	}
	for _, p := range s.Points { // any can become an operating point, planned or not
		findings = append(findings, rule.AtLeast(p.Phase.Name, p.Phase.Measured.Length, spec.PMPoint))
	}
	return findings
}

func operatingPoints(s sweep) []rule.Finding {
	switch {
	case s.Min == nil:
		return rule.One(rule.NotRun(s.Workload + " at 1 thread"))
	case s.Max == nil:
		return rule.One(rule.Breaks(s.Workload, "no point qualifies", "a mean response time under the ceiling", "Raise --ceiling."))
	case s.Mid == nil:
		measured := fmt.Sprintf("Max at %s and Min at 1", human.Count(s.Max.Threads, "thread"))
		return rule.One(rule.Ask(s.Workload, measured,
			"No point has IOPS between Min's and Max's, so there is no MidIOPS. More thread counts may give one."))
	}
	measured := fmt.Sprintf("Max at %d, Mid at %d and Min at 1 thread", s.Max.Threads, s.Mid.Threads)
	return rule.One(rule.Present(s.Workload, measured))
}

func histograms(s sweep) []rule.Finding {
	findings := histogram(s.Workload+", Max", s.HistogramAt(s.Max))
	if s.Mid != nil {
		findings = append(findings, histogram(s.Workload+", Mid", s.HistogramAt(s.Mid))...)
	}
	return append(findings, histogram(s.Workload+", Min", s.HistogramAt(s.Min))...)
}

func histogram(subject string, step *metrics.Point) []rule.Finding {
	if step == nil || step.Phase.Histogram == nil {
		return rule.One(rule.Lacks(subject, "The run has no histogram at this point."))
	}
	p := step.Phase
	var widest, reach time.Duration
	for _, b := range slices.Concat(p.Histogram.Read, p.Histogram.Write) {
		widest = max(widest, b.To-b.From)
		reach = max(reach, b.To)
	}
	longest := p.Measured.MaxResponse
	return []rule.Finding{
		rule.AtLeast(subject, p.Measured.Length, spec.PMHistogram),
		rule.Judge(subject+" bins", widest <= spec.PMBin && reach >= longest,
			fmt.Sprintf("%v wide, up to %v", widest, reach),
			fmt.Sprintf("%v wide, up to %v", spec.PMBin, longest),
			"The bins are too wide, or stop short."),
	}
}
