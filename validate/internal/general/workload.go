package general

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// ifCollected is for a check that needs Assay's own record of the plan and the host.
func ifCollected(check rule.Check) rule.Check {
	return func(e *rule.Evidence) []rule.Finding {
		if e.Origin == results.Imported {
			return rule.One(rule.Exempt("run", "The run was imported."))
		}
		return check(e)
	}
}

func workload(e *rule.Evidence) []rule.Finding {
	plan := e.First.Plan.Custom
	if plan == nil {
		return nil
	}
	return rule.EachPhase(func(p *metrics.Phase) rule.Finding {
		if p.Measured.Requests == 0 {
			return rule.NoRequests(p)
		}
		// Each worker has a slot at least.
		depth := max(plan.Depth, p.Part.Engine.Workers)
		if p.Load > 0 { // the rule on the offered load judges the wait
			return rule.Shaped(p.Name, p.Measured, plan.BlockBytes, plan.ReadPercent, depth)
		}
		return rule.Plain(p.Name, p.Measured, plan.BlockBytes, plan.ReadPercent, depth)
	})(e)
}

// writtenFirst catches reads of a sparse file's holes, which the host answers with zeros of its own.
func writtenFirst(e *rule.Evidence) (findings []rule.Finding) {
	const subject = "volumes"
	first := e.First
	reads := slices.ContainsFunc(e.Phases, func(p *metrics.Phase) bool { return p.Whole.Writes < p.Whole.Requests })
	switch {
	case !reads:
		return rule.One(rule.Exempt(subject, "The run made no read."))
	case e.Phase(spec.Prefill) != nil && filled(e):
		return rule.One(rule.Present(subject, "filled first"))
	case len(first.Stacks) == 0 && slices.ContainsFunc(first.Volumes, results.Volume.OnHost):
		return rule.One(rule.Ask(subject, "not recorded", "The run does not show whether the file had holes. Confirm that it was written first."))
	case len(first.Stacks) == 0:
		return rule.One(rule.Exempt(subject, "No volume is a file."))
	}
	for _, s := range first.Stacks {
		v := first.Volumes[s.Volume]
		measured := fmt.Sprintf("%s of %s never written", human.Bytes(s.HoleBytes), human.Bytes(v.UsedBytes))
		findings = append(findings, rule.Judge(v.Path, s.HoleBytes == 0, measured, "none",
			"The host answers reads of those itself. Write the whole file first."))
	}
	return findings
}

func filled(e *rule.Evidence) bool {
	var capacity int64
	for _, v := range e.First.Volumes {
		capacity += v.UsedBytes
	}
	return e.Phase(spec.Prefill).Whole.BytesWritten >= capacity
}
