package spc1

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

const (
	// neverEmpty is so many requests that chance never empties an interval which expects them.
	neverEmpty = 50
	longWait   = 5 * time.Second
)

// unbrokenLoads tells each phase the load of the one that it follows directly.
func unbrokenLoads(e *rule.Evidence) []rule.Finding {
	return inLoadedPhases(func(p *metrics.Phase) rule.Finding {
		var before int64
		if at := slices.Index(e.Phases, p); at > 0 && e.Phases[at-1].End() == p.Start() {
			before = e.Phases[at-1].Load
		}
		return unbrokenLoad(p, before)
	})(e)
}

// unbrokenLoad looks at every sub-phase, since a rest during a transition would help the measurement after it.
// A transition may ramp from the load before, and at no time be below both.
func unbrokenLoad(p *metrics.Phase, before int64) rule.Finding {
	var rest, light time.Duration
	for _, s := range p.Samples {
		least := p.Load
		if s.Part == results.Transition {
			least = min(least, before)
		}
		due := float64(least) * s.Length.Seconds()
		requests := float64(rule.Interval(s).Requests)
		switch {
		case s.Part == results.Drain || s.Length < time.Second:
		case requests == 0 && float64(s.Load)*s.Length.Seconds() >= neverEmpty, due >= 10*neverEmpty && requests < due/10:
			rest += s.Length
		case due >= 10*neverEmpty && requests < due*3/4:
			light += s.Length
		}
	}
	f := rule.Judge(p.Name, rest <= longWait, human.Duration(rest)+" under a tenth of the load", "none",
		"The load stopped, so the storage could rest.").WithSeverity(rest.Seconds())
	const stalled = "Ask whether the storage or the host stalled."
	switch {
	case rest > longWait:
	case rest > 0:
		f = f.ForReview("The load paused. " + stalled)
	case light > 0:
		f = rule.Ask(p.Name, human.Duration(light)+" under three quarters of the load", "The load fell. "+stalled)
	case p.Whole.MaxWait > longWait:
		f = rule.Ask(p.Name, "a request waited "+human.Duration(p.Whole.MaxWait), "The load paused. "+stalled)
	}
	return rule.Worst(f, rampsUp(p), noSurge(p, before))
}

// noSurge looks for an interval above the phase's load, or a transition above that and the one before.
// That could warm a cache or move data between tiers, and could also be a backlog after a stall.
func noSurge(p *metrics.Phase, before int64) rule.Finding {
	for _, s := range p.Samples {
		most := max(p.Load, s.Load)
		if s.Part == results.Transition {
			most = max(p.Load, before)
		}
		t := rule.Interval(s)
		due := float64(most) * s.Length.Seconds()
		if s.Length >= time.Second && float64(t.Requests) > due*5/4+10*neverEmpty {
			measured := human.Float(t.IOPS(), 0) + " IOPS in the " + string(s.Part)
			return rule.Meets(p.Name, measured, "at most a quarter above "+human.Int(most)).
				ForReview("The load surged. Ask whether a backlog cleared, or other work was done (5.2.7.1).")
		}
	}
	return rule.Present(p.Name, "no surge")
}

// rampsUp judges the transition as a whole against the phase's load, whatever load it says that it had.
func rampsUp(p *metrics.Phase) rule.Finding {
	return rule.KeepsUp(p, results.Transition, func(t metrics.Tally) float64 {
		due := float64(p.Load) * t.Length.Seconds()
		if due < 10*neverEmpty { // too few to tell a tenth of
			return 1
		}
		return float64(t.Requests) / due
	})
}

func responseTime(p *metrics.Phase) rule.Finding {
	f := rule.ResponseTime(p)
	switch {
	case f.Status == rule.Fail && p.Name == spec.Persist1:
		return f.ForReview("The limit is the primary metrics test's, and Clause 7 does not repeat it. Decide whether it holds here.")
	case f.Status == rule.Pass:
		return rule.Worst(f, rule.LeftTheHost(p), spc.MeanHoldsMaximum(p))
	}
	return f
}

// loadIs checks the load of every interval but the transition's, where another generator may ramp.
func loadIs(p *metrics.Phase, want int64) rule.Finding {
	if n := p.Measured.Requests + metrics.Sum(p.Of(results.Runout), nil).Requests; want == 0 && n > 0 {
		return rule.Breaks(p.Name, human.Count(n, "request"), "no load", "The idle phase was not idle.")
	}
	got := p.Load
	for _, s := range p.Samples {
		if s.Part != results.Transition && s.Load != want {
			got = s.Load
		}
	}
	return rule.Judge(p.Name, got == want, human.Int(got)+" IOPS", human.Int(want)+" IOPS", "The phase ran at the wrong load.")
}

func phaseLoads(e *rule.Evidence) (findings []rule.Finding) {
	full := e.Phase(spec.RampD100)
	if full == nil || full.Load == 0 {
		return rule.One(rule.Lacks(spec.RampD100, "The run does not show the full load."))
	}
	for _, phase := range spec.SPC1Phases {
		findings = append(findings, e.InPhase(phase.Name, func(p *metrics.Phase) rule.Finding {
			return loadIs(p, phase.Load(full.Load))
		}))
	}
	return findings
}
