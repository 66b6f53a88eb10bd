package passes

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// abandonedPhases names the phases of a part's passes that were given up, and run again.
func abandonedPhases(e *rule.Evidence, p *results.Part) (phases []string) {
	for _, event := range p.Events {
		record := event.Pass
		reports := func(t *metrics.PTSTest) bool { return t.Record == record }
		if record == nil || slices.ContainsFunc(e.Passes(), reports) {
			continue
		}
		for _, phase := range e.Phases {
			if phase.Part == p && strings.HasPrefix(phase.Name, record.PhaseOf("")) {
				phases = append(phases, phase.Name)
			}
		}
		// A request that never returned may have left its stage without a sample.
		for _, failure := range p.Events {
			if failure.Failure != nil && strings.HasPrefix(failure.Phase, record.PhaseOf("")) {
				phases = append(phases, failure.Phase)
			}
		}
	}
	return phases
}

// OfReportedPasses keeps a rule from the passes that were run again. Each begins with a purge, so they spoil no other.
func OfReportedPasses(r rule.Rule) rule.Rule {
	check := r.Check
	r.Check = func(e *rule.Evidence) []rule.Finding { return check(withoutAbandoned(e)) }
	return r
}

func withoutAbandoned(e *rule.Evidence) *rule.Evidence {
	figures := *e.Figures
	figures.Phases = nil
	run := &results.Run{}
	for _, p := range e.Run.Parts {
		abandoned := abandonedPhases(e, p)
		rest := *p
		rest.Samples = slices.DeleteFunc(slices.Clone(p.Samples), func(s results.Sample) bool {
			return slices.Contains(abandoned, s.Phase)
		})
		rest.Events = slices.DeleteFunc(slices.Clone(p.Events), func(event results.Event) bool {
			return slices.Contains(abandoned, event.Phase)
		})
		run.Parts = append(run.Parts, &rest)
		for _, phase := range e.Phases {
			if phase.Part == p && !slices.Contains(abandoned, phase.Name) {
				kept := *phase
				kept.Part = &rest
				figures.Phases = append(figures.Phases, &kept)
			}
		}
	}
	reported := *e
	reported.Figures = &figures
	reported.Run = run
	return &reported
}

// FailedRequests leaves a failure in a pass that was run again to a person, since the drive did fail it.
func FailedRequests(e *rule.Evidence) []rule.Finding {
	findings := rule.FailedRequests(withoutAbandoned(e))
	for _, f := range rule.FailedRequests(e) {
		if f.Status == rule.Fail && !slices.Contains(findings, f) {
			findings = append(findings,
				f.ForReview("That pass was run again, and is not reported. Ask why the request failed."))
		}
	}
	return findings
}
