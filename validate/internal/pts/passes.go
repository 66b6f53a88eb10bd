package pts

import (
	"slices"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

type pass = passes.Pass

// measured is the check of each pass of which the collector has its own record.
func measured(check passes.Check) rule.Check { return passes.Each(passes.IfMeasured(check)) }

// inSection cites the section of the pass's own test.
func inSection(check passes.Check) passes.Check {
	return func(p pass) rule.Finding { return check(p).Citing(p.Definition.Clause) }
}

// requiredPasses judges the tests that the tester chose. The run claims nothing about the others.
func requiredPasses(e *rule.Evidence) (findings []rule.Finding) {
	for _, test := range spec.ClientPTS.Tests {
		findings = append(findings, rule.Cite(test.Clause, passesOf(e, test.Name)...)...)
	}
	return findings
}

func passesOf(e *rule.Evidence, test string) (findings []rule.Finding) {
	planned := e.First.Plan.PTS != nil && slices.Contains(e.First.Plan.PTS.Tests, test)
	begun := slices.ContainsFunc(e.PTS.Tests, func(t *metrics.PTSTest) bool { return t.Test == test })
	if !planned && !begun {
		return rule.One(rule.Exempt(test, "This test was not chosen."))
	}
	for _, percent := range spec.ClientPTS.Ranges {
		for _, amount := range spec.ClientPTS.Amounts {
			id := results.PassID{Test: test, RangePercent: percent, AmountBytes: amount}
			f := rule.Present(id.String(), "run")
			if !slices.ContainsFunc(e.PTS.Tests, func(t *metrics.PTSTest) bool { return t.PassID == id }) {
				f = rule.Lacks(id.String(), "The specification requires this pass, and the run does not show it.")
			}
			findings = append(findings, f)
		}
	}
	return findings
}
