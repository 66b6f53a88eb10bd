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

func loadStopped(p *metrics.Phase, measured string) rule.Finding {
	return rule.Breaks(p.Name, measured, "load throughout", "The load stopped, so the storage could rest.")
}

func runPeriods(p *metrics.Phase) rule.Finding {
	problem := rule.ShapeProblem(p, results.RampUp, results.Measurement, results.RunOut, results.RampDown)
	if problem != "" {
		return rule.Breaks(p.Name, problem, "four unbroken periods", "The run is broken up.")
	}
	lengths := rule.Worst(
		rule.Exactly(p.Name+" run-out", p.Length(results.RunOut), spec.SPC2RunOut),
		rule.Exactly(p.Name+" ramp-down", p.Length(results.RampDown), spec.SPC2RampDown),
	)
	if lengths.Status != rule.Pass {
		return lengths
	}
	for _, part := range []results.SubPhase{results.RampUp, results.Measurement, results.RunOut} {
		if metrics.Sum(p.Of(part), nil).Requests == 0 {
			return loadStopped(p, "no request in the "+string(part))
		}
	}
	return rule.Worst(append(lulls(p), quietRampDown(p), underLoad(p, results.RunOut))...)
}

// lulls finds the intervals in which no request started, and a ramp-up that ends short of its streams.
func lulls(p *metrics.Phase) (findings []rule.Finding) {
	var busyUntil time.Duration // by when the requests so far had ended
	for i, s := range p.Samples {
		t := rule.Interval(s)
		loaded := s.Part != results.RampDown && s.Part != results.Drain
		if loaded && t.Requests == 0 && s.Length >= time.Second {
			measured := fmt.Sprintf("no request started %s into the run", human.Duration(s.Start-p.Start()))
			if busyUntil < s.End() {
				return rule.One(loadStopped(p, measured))
			}
			findings = append(findings, rule.Ask(p.Name, measured, "The storage stalled. Judge whether it was in steady state."))
		} else if s.Part == results.Measurement && i > 0 && p.Samples[i-1].Active < s.Active {
			measured := human.Count(p.Samples[i-1].Active, "stream") + " at the end of the ramp-up"
			findings = append(findings, rule.Ask(p.Name, measured, "Judge whether the run had reached steady state."))
		}
		busyUntil = max(busyUntil, s.End()+min(longestPossible(p, t), time.Hour))
	}
	return findings
}

// longestPossible is the longest response time, or for a table without it their sum.
func longestPossible(p *metrics.Phase, t metrics.Tally) time.Duration {
	if p.Part.Known().MaxResponse {
		return t.MaxResponse
	}
	return time.Duration(min(t.ResponseNs, float64(time.Hour)))
}

func quietRampDown(p *metrics.Phase) rule.Finding {
	late := metrics.Sum(slices.Concat(p.Of(results.RampDown), p.Of(results.Drain)), nil).Requests
	f := rule.Judge(p.Name, late == 0, human.Count(late, "request")+" in the ramp-down", "none",
		"Requests were submitted after the run-out.")
	if late > 0 && p.Part.Origin == results.Imported {
		return f.ForReview("A request counts where it starts, and none may start here. Ask whether the table counts by completion.")
	}
	return f
}

// failedOrLate adds what the longest response times prove, whatever a source counts as failed.
func failedOrLate(e *rule.Evidence) []rule.Finding {
	findings := rule.FailedRequests(e)
	for _, p := range e.Phases {
		if p.Length(results.RunOut) == 0 {
			continue
		}
		if endsLate(p.Of(results.RampUp), p.Measured.Length+spec.SPC2RunOut+spec.SPC2RampDown) ||
			endsLate(p.Of(results.Measurement), spec.SPC2RunOut) ||
			endsLate(p.Of(results.RunOut), spec.SPC2RampDown) {
			at := slices.IndexFunc(findings, func(f rule.Finding) bool { return f.Subject == p.Name })
			findings[at] = rule.Breaks(p.Name, "a request ended too late", "none",
				"A response time reaches past the end of the next period (6.1.4).")
		}
	}
	return findings
}

// endsLate reports whether a request of a period must have ended more than the grace after it.
func endsLate(period []results.Sample, grace time.Duration) bool {
	return slices.ContainsFunc(period, func(s results.Sample) bool {
		deadline := period[len(period)-1].End() + grace
		return rule.Interval(s).MaxResponse > deadline-s.Start
	})
}
