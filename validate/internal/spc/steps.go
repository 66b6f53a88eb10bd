package spc

import (
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// OtherWork is the finding for a load that the specification has no place for.
func OtherWork(p *metrics.Phase) rule.Finding {
	return rule.Breaks(p.Name, human.Count(p.Whole.Requests, "request"), "none",
		"No other work may come between the tests.")
}

// OnlySteps looks for work under the name of a step that fills or checks the ASUs.
// Each must be one of the named, and run once. Only the pre-fill writes.
func OnlySteps(steps []*metrics.Phase, names ...string) (findings []rule.Finding) {
	for i, p := range steps {
		again := slices.ContainsFunc(steps[:i], func(before *metrics.Phase) bool { return before.Name == p.Name })
		switch {
		case p.Whole.Requests == 0:
		case !slices.Contains(names, p.Name):
			findings = append(findings, OtherWork(p))
		case p.Name != spec.Prefill && p.Whole.Writes > 0:
			findings = append(findings, rule.Breaks(p.Name, human.Count(p.Whole.Writes, "write"), "none",
				"A check of the data only reads."))
		case again:
			findings = append(findings, rule.Ask(p.Name, "run more than once",
				"Ask why, and confirm that it did not warm the storage up."))
		}
	}
	return findings
}
