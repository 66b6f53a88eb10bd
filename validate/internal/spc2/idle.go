package spc2

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// idlePhases names the idle test's phases, with as many idle states as the run has.
func idlePhases(e *rule.Evidence) []string {
	names := []string{spec.PreIdle}
	for n := 0; e.Phase(spec.IdleState(n)) != nil; n++ {
		names = append(names, spec.IdleState(n))
	}
	return append(names, spec.IdleLast, spec.PostIdle)
}

func idleTest(e *rule.Evidence) []rule.Finding {
	names := idlePhases(e)
	copied := e.SPC2.Sequences[spec.IdleSequence]
	findings := e.InPhases(names, func(p *metrics.Phase) rule.Finding {
		switch p.Name {
		case spec.PreIdle:
			return preIdle(p, copied)
		case spec.PostIdle:
			return postIdle(p, copied)
		}
		return idles(p, e.Phase(spec.IdleState(0)))
	})
	if slices.ContainsFunc(names, func(name string) bool { return e.Phase(name) == nil }) {
		return findings
	}
	return append(findings, idleOrder(e.Phases, names)...)
}

// idleOrder checks that the idle test's phases come first, and that the first test follows them directly.
func idleOrder(phases []*metrics.Phase, names []string) (findings []rule.Finding) {
	for i, name := range names {
		p := phases[i]
		if p.Name != name {
			return append(findings,
				rule.Breaks(name, "after "+p.Name, "in order, before the tests", "The phases are out of order."))
		}
		if i > 0 {
			findings = append(findings, afterTransition(p, phases[i-1], transitionOf(phases[1], phases[0])))
		}
	}
	if n := len(names); len(phases) > n {
		findings = append(findings, directlyAfter(phases[n], phases[n-1]))
	}
	return findings
}

// transitionOf is the time from the end of one phase to the start of the next, with any that an imported table calls its transition.
func transitionOf(p, before *metrics.Phase) time.Duration {
	return pauseBefore(p, before) + p.Length(results.Transition)
}

// afterTransition checks that a phase has the same transition as the first idle one, if any.
func afterTransition(p, before *metrics.Phase, first time.Duration) rule.Finding {
	own := transitionOf(p, before)
	measured := human.Duration(max(own, 0)) + " after " + before.Name
	limit := "at most " + human.Duration(spec.IdleTransition) + ", and all alike"
	unlike := (own - first).Abs()
	f := rule.Judge(p.Name, own <= spec.IdleTransition && unlike <= longPause, measured, limit,
		"The transitions are too long, or differ.")
	if f.Status == rule.Pass && unlike > shortPause {
		f = f.ForReview(askAboutPause)
	}
	if p.Whole.Requests > 0 {
		return f
	}
	return rule.Worst(f, measuredWhole(p, own))
}

// measuredWhole looks at the time that an idle phase leaves unmeasured under other names. With no load
// to ramp up, a ramp-up is a transition, in which the storage can reach a deeper state unseen.
func measuredWhole(p *metrics.Phase, transition time.Duration) rule.Finding {
	rampUp := p.Length(results.RampUp)
	after := p.Length(results.RunOut) + p.Length(results.RampDown)
	measured := fmt.Sprintf("%s before the measurement, and %s after it",
		human.Duration(max(transition, 0)+rampUp), human.Duration(after))
	f := rule.Judge(p.Name, transition+rampUp <= spec.IdleTransition, measured,
		"at most "+human.Duration(spec.IdleTransition)+" before",
		"The transition is too long, whatever the table calls it.")
	if f.Status == rule.Pass && rampUp+after > longPause {
		return f.ForReview("Part of the idle time is not measured. Confirm that every phase has the same transition.")
	}
	return f
}

// repeats compares a loaded phase of the idle test with the run that it copies.
func repeats(p, run *metrics.Phase, q spec.Sequence) rule.Finding {
	return rule.Worst(hasStreams(run.Streams)(p), followsWorkload(p, workloadOf(q)))
}

func lastsLike(p, run *metrics.Phase) rule.Finding {
	return rule.Worst(
		runPeriods(p),
		rule.Exactly(p.Name+" measurement", p.Measured.Length, run.Measured.Length),
		rule.Exactly(p.Name+" ramp-up", p.Length(results.RampUp), run.Length(results.RampUp)),
	)
}

func preIdle(p *metrics.Phase, q metrics.Sequence) rule.Finding {
	run := q.Runs[0]
	if run == nil {
		return rule.NotRun(q.Run(0))
	}
	return rule.Worst(repeats(p, run, q.Sequence), lastsLike(p, run), rampsUpUnderLoad(p))
}

func postIdle(p *metrics.Phase, q metrics.Sequence) rule.Finding {
	run := q.Runs[2]
	if run == nil {
		return rule.NotRun(q.Run(2))
	}
	periods := lastsLike(p, run)
	if periods.Status == rule.Fail {
		periods = periods.ForReview("The clause gives this phase no length, and it differs from " + run.Name + ". Judge whether it serves.")
	}
	rampUp := underLoad(p, results.RampUp)
	if rampUp.Status == rule.Fail {
		rampUp = rampUp.ForReview("The ramp-up only trickled. No clause defines it, so judge whether it serves.")
	}
	return rule.Worst(repeats(p, run, q.Sequence), periods, rampUp)
}

func idles(p, firstState *metrics.Phase) rule.Finding {
	problem := rule.ShapeProblem(p, results.Transition, results.RampUp, results.Measurement, results.RunOut, results.RampDown)
	switch {
	case problem != "":
		return rule.Breaks(p.Name, problem, "one unbroken period", "The phase is broken up.")
	case p.Whole.Requests > 0:
		return rule.Breaks(p.Name, human.Count(p.Whole.Requests, "request"), "none", "The storage was not idle.")
	case p.Name == spec.IdleLast:
		return rule.AtLeast(p.Name, p.Measured.Length, spec.IdleLastLeast)
	}
	f := rule.AtLeast(p.Name, p.Measured.Length, spec.IdleStateLeast)
	// Assay times the states of its own runs. Those of an imported one may be the storage's.
	if p.Measured.Length != firstState.Measured.Length || f.Objects() && p.Part.Origin == results.Imported {
		measured := fmt.Sprintf("%s, and %s in %s", f.Measured, human.Duration(firstState.Measured.Length), firstState.Name)
		f = rule.Ask(p.Name, measured, "The states may differ in length, or be short, only if the storage and not the sponsor times them.")
	}
	return f
}
