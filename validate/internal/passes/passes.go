// Package passes has the checks that the client PTS and the SSD tests share:
// both are passes over one drive, each from a purge to steady state.
package passes

import (
	"slices"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Pass is one test from its purge on.
type Pass struct {
	*metrics.PTSTest
	declared *disclosure.Drive
}

// Check judges one pass.
type Check func(Pass) rule.Finding

// Each applies a check to every pass.
func Each(check Check) rule.Check {
	return func(e *rule.Evidence) (findings []rule.Finding) {
		for _, t := range e.Passes() {
			findings = append(findings, check(Pass{t, &e.Disclosure.Drive}).About(t.String()))
		}
		return findings
	}
}

// IfMeasured is for a check that needs the collector's own record of the pass.
func IfMeasured(check Check) Check {
	return func(p Pass) rule.Finding {
		if p.Record == nil {
			return rule.Lacks("", "Imported rounds do not show this.")
		}
		return check(p)
	}
}

// WhenFinished is for a check that a pass cannot meet until it has ended.
func WhenFinished(check Check) Check {
	return func(p Pass) rule.Finding {
		if !p.Finished {
			return check(p).SoFar()
		}
		return check(p)
	}
}

// DataPattern checks that the data was random.
func DataPattern(p Pass) rule.Finding {
	return rule.Judge("", p.Record.Data == spec.PTSRandomPattern, p.Record.Data, spec.PTSRandomPattern,
		"Other patterns are allowed only in additional runs.")
}

// Volumes lists those of every part, each once.
func Volumes(e *rule.Evidence) (all []results.Volume) {
	for _, p := range e.Run.Parts {
		for _, v := range p.Volumes {
			if !slices.Contains(all, v) {
				all = append(all, v)
			}
		}
	}
	return all
}

// Finished checks that a pass ran to its end.
func Finished(p Pass) rule.Finding {
	if p.Part.Outcome == results.Recovered {
		return rule.Breaks("", "in a recovered part", "finished", "Run it again with --resume.")
	}
	if !p.Finished {
		return rule.Breaks("", "cut short", "finished", "Run it again with --resume.")
	}
	return rule.Meets("", "finished", "finished")
}

// PartsFinished accepts an interruption between passes, since each begins with a purge.
func PartsFinished(e *rule.Evidence) (findings []rule.Finding) {
	for i, p := range e.Run.Parts {
		f := rule.PartComplete(p)
		resumed := i < len(e.Run.Parts)-1
		if resumed && p.Outcome == results.Recovered {
			f = f.ForReview("The part was sealed after a crash, so its passes count for nothing, and must be run again. Ask what happened.")
		} else if resumed && p.Outcome != results.Complete {
			f = f.ForReview("The pass under way was given up, and run again in the next part. " +
				"Ask why: a retry can be a search for a better result.")
		}
		findings = append(findings, f)
	}
	return findings
}

// OfReportedParts keeps a rule from the parts whose passes were all run again.
func OfReportedParts(r rule.Rule) rule.Rule {
	check := r.Check
	r.Check = func(e *rule.Evidence) []rule.Finding {
		run := &results.Run{}
		for _, p := range e.Run.Parts {
			if slices.ContainsFunc(e.Passes(), func(t *metrics.PTSTest) bool { return t.Part == p }) {
				run.Parts = append(run.Parts, p)
			}
		}
		if run.Parts == nil {
			return check(e)
		}
		reported := *e
		reported.Run = run
		return check(&reported)
	}
	return r
}
