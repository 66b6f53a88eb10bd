package ssd

import (
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// begun has a finding only for a test that was planned and is absent, or is there and was not planned.
func begun(e *rule.Evidence) (findings []rule.Finding) {
	planned := e.SSD.Plan.Passes()
	for _, id := range planned {
		if !slices.ContainsFunc(e.SSD.Tests, func(t *metrics.SSDTest) bool { return t.ID == id }) {
			findings = append(findings, rule.Lacks(id.String(), "The plan has this test, and the run does not. Run it with --resume."))
		}
	}
	for _, t := range e.SSD.Tests {
		if !slices.Contains(planned, t.ID) {
			findings = append(findings, rule.Breaks(t.ID.String(), "run", "in the plan", "The plan does not have this test."))
		}
	}
	return findings
}

func parameters(e *rule.Evidence) (findings []rule.Finding) {
	plan := e.SSD.Plan
	if plan.Tests == nil {
		return rule.One(rule.Lacks("run", "The run does not record its parameters."))
	}
	for _, c := range plan.Changes() {
		f := rule.Meets(c.Name, c.Value, c.Usual)
		findings = append(findings, f.ForReview("The tester changed this, so compare the figures only with runs that did too."))
	}
	if findings == nil {
		return rule.One(rule.Present("run", "as in the "+plan.Profile+" profile"))
	}
	return findings
}

func writeCache(t test) rule.Finding {
	state, want := t.Pass.Record.WriteCache, t.plan.Cache()
	f := rule.Meets("", string(state), string(want))
	switch {
	case state != results.CacheEnabled && state != results.CacheDisabled:
		return f.Unproven("The state of the cache could not be read, and the write figures depend on it.")
	case want == "" || state == want:
		return f
	case state == results.CacheDisabled:
		return f.ForReview("The cache could not be turned on, or the drive has none. The write figures may be lower for that.")
	}
	return rule.Breaks("", f.Measured, f.Limit, "The cache could not be turned off, so the write figures may be too high.")
}

func activeRange(t test) rule.Finding {
	const slack = 8 << 10 // for a range that was rounded to whole blocks
	volumes := t.Pass.Part.Volumes
	if len(volumes) != 1 {
		return rule.Lacks("", "The run is not of one drive.")
	}
	stated := rule.Fraction(volumes[0].Bytes, 100).Times(rule.Number(t.plan.RangePercent))
	record := t.Pass.Record
	if len(record.Segments) != 1 {
		return rule.Breaks("", human.Count(len(record.Segments), "segment"), "one stretch", "The ActiveRange is in pieces.")
	}
	judge := func(got int64) rule.Finding {
		return rule.Judge("", stated.Distance(rule.Number(got)).AtMost(rule.Number(slack)),
			human.Bytes(got)+" of "+human.Bytes(volumes[0].Bytes), human.Int(t.plan.RangePercent)+"%",
			"The ActiveRange is not its stated share of the user capacity.")
	}
	return rule.Worst(judge(record.RangeBytes), judge(record.SegmentBytes))
}

// wholeDrive has a finding only for a target that is less.
func wholeDrive(e *rule.Evidence) (findings []rule.Finding) {
	for _, v := range passes.Volumes(e) {
		if v.OnHost() {
			findings = append(findings, rule.Ask("target", "a "+string(v.Kind),
				"A file, or a loop device over one, measures the host's file system too, and its drive was not purged."))
		} else if v.Partial {
			findings = append(findings, rule.Ask("target", "a partition or a logical volume",
				"The rest of the drive was neither purged nor filled, and may serve it as spare flash."))
		}
	}
	return findings
}
