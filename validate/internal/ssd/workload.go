package ssd

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func workload(t test) rule.Finding {
	findings := rule.One(rule.Present("", "as each step says"))
	samples := passes.SamplesOf(t.Pass.Stages...)
	stalls := stallsIn(samples)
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
		findings = append(findings, passes.Counts(l.tally(), &l.cell, l.String(), timed))
		findings = append(findings, eachMinute(l, timed, stalls)...)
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

// eachMinute judges a long leg's minutes alone, since the figures come from single ones, which its hours would hide.
func eachMinute(l leg, timed bool, stalls []stall) (findings []rule.Finding) {
	if len(l.samples) == 1 {
		return nil
	}
	where := l.String()
	for i, s := range l.samples {
		overlaps := func(during stall) bool { return during.from < s.End() && s.Start < during.to }
		if s.Length >= spec.SSDInterval && !slices.ContainsFunc(stalls, overlaps) {
			minute := fmt.Sprint("minute ", i+1, " of ", where)
			findings = append(findings, passes.Counts(rule.Interval(s), &l.cell, minute, timed))
		}
	}
	return findings
}

// stall is a time in which a request may have been held so long that the counts of a minute say little.
type stall struct{ from, to time.Duration }

func stallsIn(samples []results.Sample) (stalls []stall) {
	for _, s := range samples {
		if held := rule.Interval(s).MaxResponse + s.Suspended; held >= spec.SSDInterval/2 {
			stalls = append(stalls, stall{s.Start - held, s.End()})
		}
	}
	return stalls
}
