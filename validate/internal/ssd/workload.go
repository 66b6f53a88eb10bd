package ssd

import (
	"slices"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func workload(t test) rule.Finding {
	findings := rule.One(rule.Present("", "as each step says"))
	samples := passes.SamplesOf(t.Pass.Stages...)
	stalls := passes.StallsIn(samples)
	for _, l := range t.legs() {
		if l.part == results.RampDown {
			findings = append(findings, passes.Leftovers(l.tally(), &l.cell, l.String()))
			continue
		}
		if heldThrough(l, samples) {
			findings = append(findings, rule.Ask("", "no request completed in "+l.String(),
				"The drive held its requests all that time. Ask why."))
			continue
		}
		timed := l.phase != t.ID.PhaseOf(results.SequentialStage)
		findings = append(findings, passes.Minutes(l.samples, &l.cell, l.String(), timed, stalls)...)
	}
	return rule.Worst(append(findings, passes.Drains(samples)...)...)
}

// heldThrough reports whether a leg is empty because its requests ended only after it, as a short burst's can.
func heldThrough(l leg, samples []results.Sample) bool {
	all := l.tally()
	if all.Requests > 0 {
		return false
	}
	end := l.samples[len(l.samples)-1].End()
	next := slices.IndexFunc(samples, func(s results.Sample) bool { return s.Start >= end })
	return next >= 0 && rule.Interval(samples[next]).MaxResponse >= all.Length/2
}
