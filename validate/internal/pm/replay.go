package pm

import (
	"fmt"
	"math"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func inReplay(check func(*metrics.PM) []rule.Finding) rule.Check {
	return func(e *rule.Evidence) []rule.Finding {
		if e.PM.Test != spec.PMReplay {
			return rule.One(rule.Exempt("run", "This is not the replay test."))
		}
		return check(e.PM)
	}
}

func individualSegment(m *metrics.PM) (findings []rule.Finding) {
	for _, p := range m.Segments {
		findings = append(findings, rule.AtLeast(p.Workload, p.Phase.Measured.Length, spec.PMSegment))
	}
	return findings
}

func replaySegment(m *metrics.PM) []rule.Finding {
	if m.Replay == nil || m.Plan.Capture == nil {
		return rule.One(rule.NotRun("replay"))
	}
	// The operator may choose the length of a step, and each has the same number of intervals.
	steps := m.Plan.Capture.Requests
	samples := m.Replay.Phase.Samples
	if len(steps) == 0 || len(samples)%len(steps) != 0 {
		return rule.One(rule.Breaks("replay", human.Count(len(samples), "interval"), human.Count(len(steps), "step"),
			"Some steps were not replayed."))
	}
	each := len(samples) / len(steps)
	var empty int
	for i, captured := range steps {
		step := metrics.NewPhase(fmt.Sprint("step ", i+1), m.Replay.Phase.Part, samples[i*each:][:each])
		if step.Measured.Requests == 0 {
			empty++
		} else if f := hasShares(step, sharesOf(m.Plan.Streams, captured)); f.Status != rule.Pass {
			return rule.One(f)
		}
	}
	if other := otherShares(m.Plan.Streams, steps); other != nil {
		return other
	}
	f := rule.Present("replay", human.Count(len(steps), "step"))
	if empty > 0 {
		f.Measured += ", of which " + human.Int(empty) + " without a request"
		f = f.ForReview("The threads did not run in those. A longer --step or fewer threads would replay them.")
	}
	// One request may outlast a short step, so the depth is judged over them all.
	return rule.One(rule.Worst(f.UnprovenIf(2*empty > len(steps), "Most steps were not replayed. Use a longer --step."), oneEach(m.Replay.Phase)))
}

// otherShares has a finding only for a cumulative workload that is not the sum of the capture's steps.
func otherShares(streams []results.StreamShare, steps [][]int64) []rule.Finding {
	const rounding = 0.1
	totals := make([]int64, len(streams))
	for _, step := range steps {
		for k := range min(len(step), len(totals)) {
			totals[k] += step[k]
		}
	}
	for k, captured := range sharesOf(streams, totals) {
		if math.Abs(streams[k].Percent-captured.Percent) > rounding {
			return rule.One(rule.Breaks("replay", captured.Stream.String()+": "+human.Percent(streams[k].Percent),
				human.Percent(captured.Percent), "The cumulative workload is not that of the capture's steps."))
		}
	}
	return nil
}

// sharesOf gives each stream its share of one step's captured requests.
func sharesOf(streams []results.StreamShare, captured []int64) []results.StreamShare {
	var total float64
	for _, n := range captured {
		total += float64(n)
	}
	shares := slices.Clone(streams[:min(len(streams), len(captured))])
	for k := range shares {
		shares[k].Percent = 100 * float64(captured[k]) / max(total, 1)
	}
	return shares
}
