package ssd

import (
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func steadyState(t test) rule.Finding {
	if t.Loop == nil {
		return rule.Exempt("", "This test has no rounds.")
	}
	f := passes.Steady(t.Loop, t.plan.MaxRounds)
	switch {
	case t.Name == spec.SSDSaturation && !t.Steady && t.Saturation != nil:
		// It ends by its bytes or its time, and a small or fast drive has fewer than five rounds by then.
		return f.ForReview("It is NOT STEADY: " + t.Reason + ". The saturated rate is that of the last tenth of the time.")
	case t.Settling != nil:
		before := passes.Steady(t.Settling, t.plan.MaxRounds)
		before.Measured = "the preconditioning's " + before.Measured
		return rule.Worst(f, before)
	}
	return f
}

// wornIn catches a large drive, whose rounds can be steady before it has run out of erased blocks.
func wornIn(t test) rule.Finding {
	switch {
	case t.Pass.Definition.FillBytes > 0:
		return rule.Exempt("", "This test begins with a fill.")
	case t.WornFills == nil:
		return rule.Lacks("", "The test has no random writes.")
	}
	f := rule.Meets("", human.Float(*t.WornFills, 2)+" drive fills", "at least "+human.Int(spec.SSDLeastFills))
	if *t.WornFills < spec.SSDLeastFills {
		return f.ForReview("The drive may still have had erased blocks, and so been faster than it will be in use.")
	}
	return f
}

func tails(t test) rule.Finding {
	var findings []rule.Finding
	switch t.Name {
	case spec.SSDLatency:
		findings = append(cellTails(t), histogram(t.Histogram))
		findings = append(findings, cellHistograms(t)...)
	case spec.SSDDemand:
		if why := t.Demand.Unchosen; why != "" {
			findings = append(findings, rule.Ask("", human.Count(len(t.Demand.Chosen), "histogram"), rule.Sentence(why)))
		}
		for _, point := range t.Demand.Chosen {
			findings = append(findings, histogram(point.Histogram))
		}
	default:
		return rule.Exempt("", "This test reports none.")
	}
	return rule.Worst(findings...)
}

const tooFew = "Five nines needs 100,000 requests, so it is not given."

func histogram(d *metrics.Distribution) rule.Finding {
	if d == nil || d.Histogram == nil {
		return rule.Lacks("", "The test lacks a histogram.")
	}
	measured := human.Count(d.Measured.Requests, "request") + " in " + d.Name
	if d.FiveNinesMs == nil {
		return rule.Ask("", measured, tooFew)
	}
	return rule.Present("", measured)
}

// cellTails has a finding only for a cell that was run, and has no five nines.
func cellTails(t test) (findings []rule.Finding) {
	for _, c := range t.Cells {
		if c.Run && c.FiveNinesMs == nil {
			findings = append(findings, rule.Ask("", "none for "+c.Point.String(),
				"Five nines needs a histogram of every round of the window, and 100,000 requests in all."))
		}
	}
	return findings
}

// cellHistograms has a finding only for a cell whose histogram cannot be of its requests.
func cellHistograms(t test) (findings []rule.Finding) {
	for _, l := range t.legs() {
		for _, e := range t.Pass.Part.Events {
			if h := e.CellHistogram; h != nil && e.Phase == l.phase && h.Cell == l.cell {
				cell := metrics.NewPhase(l.String(), t.Pass.Part, l.samples)
				cell.Histogram = &h.Histogram
				for _, f := range rule.HistogramAgrees(cell) {
					f.Measured += " in " + l.String()
					findings = append(findings, f)
				}
			}
		}
	}
	return findings
}
