package passes

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Steady checks a loop's window. A loop may stop without one after the most rounds, and is then for a person.
func Steady(l *metrics.Loop, most int) rule.Finding {
	measured := fmt.Sprintf("rounds %d to %d: range %s, slope %s",
		l.Window[0], l.Window[1], human.Percent(l.RangePercent), human.Percent(l.SlopePercent))
	severity := excess(l.Fit)
	for _, other := range l.Also {
		measured += fmt.Sprintf("; %s: range %s, slope %s",
			other.Variable, human.Percent(other.RangePercent), human.Percent(other.SlopePercent))
		severity = max(severity, excess(other.Fit))
	}
	if l.Rounds == 0 {
		measured = "no rounds"
	}
	limit := fmt.Sprintf("range %d%%, slope %d%%", spec.PTSRangePercent, spec.PTSSlopePercent)
	f := rule.Judge("", l.Steady, measured, limit, "Steady state was not reached: "+l.Reason+".")
	// Section 4, step 4b of the client PTS lets the tester stop then, and report the last five.
	if !l.Steady && l.Rounds >= max(most, spec.PTSWindow) && !slices.ContainsFunc(l.Tracked, math.IsNaN) {
		f = f.ForReview("It was NOT STEADY after " + human.Count(l.Rounds, "round") + ", and the report must say so.")
	}
	return f.WithSeverity(severity)
}

func excess(f metrics.Fit) float64 {
	return max(f.RangePercent/spec.PTSRangePercent, f.SlopePercent/spec.PTSSlopePercent)
}

// SamplesOf joins the samples of those stages that were run.
func SamplesOf(stages ...*metrics.Phase) (samples []results.Sample) {
	for _, stage := range stages {
		if stage != nil {
			samples = append(samples, stage.Samples...)
		}
	}
	return samples
}

// NoPause checks the time between one interval and the next.
func NoPause(p Pass) rule.Finding {
	samples := SamplesOf(p.Stages...)
	if len(samples) < 2 {
		return rule.Lacks("", "The pass has no two steps.")
	}
	var longest time.Duration
	busyUntil := samples[0].End()
	for i := 1; i < len(samples); i++ {
		s := samples[i]
		switch {
		case s.Part != results.Drain:
			longest = max(longest, (s.Start - busyUntil).Abs())
			busyUntil = s.End()
		case samples[i-1].Part != results.Drain: // a load has one drain
			busyUntil += busyIn(s)
		}
	}
	f := rule.Judge("", longest <= spec.PTSLongestPause, human.Duration(longest),
		"at most "+human.Duration(spec.PTSLongestPause), "The drive had time to recover.")
	return f.WithSeverity(longest.Seconds())
}

// busyIn is how much of a drain its longest request accounts for. No request is longer than all together.
func busyIn(drain results.Sample) time.Duration {
	t := rule.Interval(drain)
	longest := min(float64(t.MaxResponse+t.MaxWait), t.ResponseNs+t.WaitNs)
	return min(drain.Length, time.Duration(longest)+drain.Suspended)
}

// Leftovers checks a drain or a pause, which holds only the requests that were in flight when its load ended.
func Leftovers(t metrics.Tally, c *results.Cell, where string) rule.Finding {
	most := int64(c.Queues().Outstanding())
	return rule.Judge("", t.Requests <= most, human.Count(t.Requests, "request")+" in "+where,
		"at most "+human.Int(most), "More requests ended after the load than it can have had in flight.")
}

// Drains has a finding only for a drain with too many requests. They would count in their cell's latencies.
func Drains(samples []results.Sample) (findings []rule.Finding) {
	for i, s := range samples {
		if i == 0 || s.Part != results.Drain || samples[i-1].Cell == nil {
			continue
		}
		if f := Leftovers(rule.Interval(s), samples[i-1].Cell, "a drain of "+s.Phase); f.Objects() {
			findings = append(findings, f)
		}
	}
	return findings
}

// Counts holds some counts to their cell. Where names the cell. A load that is timed must have kept the drive busy.
func Counts(t metrics.Tally, c *results.Cell, where string, timed bool) rule.Finding {
	if t.Requests == 0 {
		return rule.Lacks("", "No request completed in "+where+".")
	}
	f := rule.Plain("", t, c.BlockBytes, c.ReadPercent, c.Threads*c.Depth)
	f = rule.Worst(append(rule.One(f), rule.LowMaximum("", t)...)...)
	if rule.Instant(t) {
		f = rule.Worst(f, rule.TooQuick("", t))
	}
	if timed {
		f = rule.Worst(f, rule.KeptBusy("", t, c.Threads*c.Depth, 50))
	}
	f.Measured += " in " + where
	return f
}
