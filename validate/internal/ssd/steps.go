package ssd

import (
	"fmt"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func steps(t test) rule.Finding {
	had, outline := t.legs(), t.outline()
	measured, limit := human.Count(len(had), "step"), human.Int(len(outline))+", in order"
	for i, want := range outline {
		switch {
		case i == len(had):
			return rule.Breaks("", measured, limit, fmt.Sprintf("The test lacks %s.", want.step))
		case had[i].step != want.step:
			return rule.Breaks("", measured, limit, fmt.Sprintf("The test has %s where %s is due.", had[i].step, want.step))
		}
	}
	if len(had) > len(outline) {
		return rule.Breaks("", measured, limit, fmt.Sprintf("The test goes on with %s.", had[len(outline)].step))
	}
	return rule.Meets("", measured, limit)
}

// durations judges the legs as far as they are those of the outline.
func durations(t test) rule.Finding {
	had, outline := t.legs(), t.outline()
	var findings []rule.Finding
	for i := 0; i < min(len(had), len(outline)) && had[i].step == outline[i].step; i++ {
		f := t.duration(had[i], outline[i])
		f.Measured += " of " + had[i].String()
		findings = append(findings, f)
	}
	if findings == nil {
		return rule.Lacks("", "The test has no step to judge.")
	}
	if worst := rule.Worst(findings...); worst.Status != rule.Pass {
		return worst
	}
	return rule.Meets("", human.Count(len(findings), "step"), "as planned")
}

func (t test) duration(had leg, want due) rule.Finding {
	all := had.tally()
	for i, s := range had.samples {
		// Saturation ends within an interval.
		scrap := i > 0 && i == len(had.samples)-1 && s.Length < want.interval
		if want.interval > 0 && s.Length != want.interval && !scrap {
			return rule.Exactly("", s.Length, want.interval)
		}
	}
	switch {
	case want.length > 0:
		return rule.Exactly("", all.Length, want.length)
	case t.Name != spec.SSDSaturation:
		return t.wrote(all.BytesWritten, t.plan.Fillings)
	case all.Length >= t.plan.Saturation.Limit:
		return rule.Exactly("", all.Length, t.plan.Saturation.Limit)
	}
	return t.wrote(all.BytesWritten, t.plan.Saturation.Fills)
}

func (t test) wrote(bytes int64, fills int) rule.Finding {
	if len(t.Pass.Part.Volumes) != 1 {
		return rule.Lacks("", "The run is not of one drive.")
	}
	want := rule.Number(fills).Times(rule.Number(t.Pass.Part.Volumes[0].Bytes))
	return rule.Judge("", want.AtMost(rule.Number(bytes)), human.Bytes(bytes),
		"at least "+human.Count(fills, "drive fill"), "Too little was written.")
}
