package spc1

import (
	"cmp"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

func names(phases []spec.Phase) (list []string) {
	for _, p := range phases {
		list = append(list, p.Name)
	}
	return list
}

// inPrimaryTest checks the 17 phases of the primary metrics test.
func inPrimaryTest(check rule.PhaseCheck) rule.Check {
	return rule.Named(check, names(spec.SPC1Phases)...)
}

// inLoadedPhases checks PERSIST1 as well, if the run has it.
func inLoadedPhases(check rule.PhaseCheck) rule.Check {
	return func(e *rule.Evidence) []rule.Finding {
		findings := inPrimaryTest(check)(e)
		if p := e.Phase(spec.Persist1); p != nil {
			findings = append(findings, check(p))
		}
		return findings
	}
}

// withoutRequests is the finding for a phase that measured none. RAMP_0 is meant to.
func withoutRequests(p *metrics.Phase) rule.Finding {
	if p.Name == spec.Ramp0 && p.Load == 0 {
		return rule.Exempt(p.Name, "The phase has no requests.")
	}
	return rule.NoRequests(p)
}

func unlessIdle(check rule.PhaseCheck) rule.PhaseCheck {
	return func(p *metrics.Phase) rule.Finding {
		if p.Measured.Requests == 0 {
			return withoutRequests(p)
		}
		return check(p)
	}
}

func shapeProblem(p *metrics.Phase) string {
	return rule.ShapeProblem(p, results.Transition, results.Measurement, results.Runout)
}

// orderProblem says how a phase fails to follow the named one directly. The first phase follows none.
func orderProblem(e *rule.Evidence, p *metrics.Phase, previous string) string {
	at := slices.Index(e.Phases, p)
	before := e.Phase(previous)
	switch {
	case slices.ContainsFunc(e.Phases[at+1:], func(later *metrics.Phase) bool { return later.Name == p.Name }):
		return "run more than once"
	case previous == "" && at > 0:
		return "after " + e.Phases[at-1].Name
	case previous == "":
		return ""
	case at == 0 || e.Phases[at-1] != before || before.Part != p.Part:
		return "not directly after " + previous
	}
	if gap := p.Start() - before.End() + before.Length(results.Drain); gap != 0 {
		return "a gap of " + human.Duration(gap) + " after " + previous
	}
	return ""
}

func phaseTable(e *rule.Evidence) (findings []rule.Finding) {
	previous := ""
	for _, phase := range spec.SPC1Phases {
		findings = append(findings, phaseInPlace(e, phase.Name, previous)...)
		previous = phase.Name
	}
	return findings
}

func phaseInPlace(e *rule.Evidence, name, previous string) []rule.Finding {
	p := e.Phase(name)
	if p == nil {
		return rule.One(rule.Breaks(name, "not run", "all 17 phases", "The run does not have this phase.").SoFar())
	}
	problem := cmp.Or(orderProblem(e, p, previous), shapeProblem(p))
	return []rule.Finding{
		rule.Judge(name, problem == "", cmp.Or(problem, "in order"), "in order, without gaps",
			"The phases must follow each other in one unbroken load."),
		rule.AtLeast(name+" transition", p.Length(results.Transition), spec.SPC1Transition),
		rule.Exactly(name+" runout", p.Length(results.Runout), spec.SPC1Runout),
	}
}

func equalTransitions(e *rule.Evidence) []rule.Finding {
	first := e.Phase(spec.RampD100)
	if first == nil {
		return rule.One(rule.NotRun(spec.RampD100))
	}
	want := first.Length(results.Transition)
	return e.InPhases(names(spec.SPC1Phases[2:]), func(p *metrics.Phase) rule.Finding {
		got := p.Length(results.Transition)
		return rule.Judge(p.Name, got == want, human.Duration(got), human.Duration(want)+", as in RAMPD_100",
			"The transitions differ.")
	})
}

func sustainDuration(p *metrics.Phase) rule.Finding {
	return rule.AtLeast(p.Name, p.Measured.Length, spec.SPC1Sustain)
}

func phaseDuration(p *metrics.Phase) rule.Finding {
	return rule.Exactly(p.Name, p.Measured.Length, spec.SPC1Measurement)
}

func wholeSequence(e *rule.Evidence) (findings []rule.Finding) {
	var before *metrics.Phase
	for _, name := range []string{spec.Prefill, spec.Verify1, spec.Sustain, spec.Repeat2Top, spec.Verify2, spec.Persist1} {
		p := e.Phase(name)
		if p == nil {
			findings = append(findings, rule.NotRun(name))
			continue
		}
		if p.Part.Kind == results.KindPersist1 && name == spec.Persist1 {
			findings = append(findings, spc.RunAgain(p))
		} else if before != nil {
			ok := p.Part == before.Part && p.Start() >= before.End()
			findings = append(findings, rule.Judge(name, ok, "starts at "+human.Duration(p.Start()),
				"after "+before.Name+", in the same invocation", "The steps are out of order."))
		}
		before = p
	}
	return append(findings, otherLoads(e)...)
}

// otherLoads has a finding for each load that is no step of the specification's.
func otherLoads(e *rule.Evidence) []rule.Finding {
	findings := spc.OnlySteps(e.Other, spec.Prefill, spec.Verify1, spec.Verify2, spec.Persist2)
	var persisted bool
	for _, p := range e.Phases {
		persisted = persisted || p.Name == spec.Persist1
		if p.Whole.Requests == 0 || p.Name == spec.Persist1 || slices.Contains(names(spec.SPC1Phases), p.Name) {
			continue
		}
		f := spc.OtherWork(p)
		if persisted && p.Part.Origin == results.Imported {
			f = f.ForReview("Confirm that it came after the whole persistence test.")
		}
		findings = append(findings, f)
	}
	return rule.Cite("5.2.7.1", findings...)
}

// failedOrLate adds what the longest response times prove. The load is unbroken, so a request
// of a runout may end in the next phase, but one from before the runout may not (5.1.2.1).
func failedOrLate(e *rule.Evidence) []rule.Finding {
	findings := rule.FailedRequests(e)
	for _, p := range e.Phases {
		for _, s := range p.Samples {
			if longest := rule.Interval(s).MaxResponse; longest > s.End()-p.Start()+spec.SPC1Runout {
				measured := "a request took " + human.Duration(longest)
				findings = append(findings, rule.Breaks(p.Name, measured, "one that ends in its own phase",
					"It began before the runout of the phase before this one."))
				break
			}
		}
	}
	return findings
}

func persist1(e *rule.Evidence) []rule.Finding {
	p := e.Phase(spec.Persist1)
	if p == nil {
		return rule.One(rule.NotRun(spec.Persist1))
	}
	findings := []rule.Finding{
		rule.AtLeast(p.Name+" transition", p.Length(results.Transition), spec.SPC1Transition),
		rule.AtLeast(p.Name+" measurement", p.Measured.Length, spec.SPC1Measurement),
		rule.AtLeast(p.Name+" runout", p.Length(results.Runout), spec.SPC1Runout),
	}
	findings = append(findings, spc.OnlyWrites(p), spc.WritesWholeBlocks(p))
	if problem := shapeProblem(p); problem != "" {
		findings = append(findings, rule.Breaks(p.Name, problem, "one unbroken load", "The phase is broken up."))
	}
	full := e.Phase(spec.RampD100)
	if full == nil {
		return append(findings, rule.NotRun(spec.RampD100))
	}
	least := spec.Persist1Phase.Load(full.Load)
	got := p.Load
	for _, s := range p.Of(results.Measurement) {
		got = min(got, s.Load)
	}
	return append(findings, rule.Judge(p.Name+" load", got >= least, human.Int(got)+" IOPS",
		"at least "+human.Int(least)+" IOPS", "The load was too low."))
}
