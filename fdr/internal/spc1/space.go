package spc1

import (
	"cmp"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
)

const spaceTitle = "Space Optimization Information"

// addSpaceOptimization is 10.8.5. A description or a reading is shown even where no ASU is said to be optimized.
func (r report) addSpaceOptimization(d *doc.Document) {
	m := r.SPC1
	described := r.Disclosure.Storage.Optimization
	var techniques, ratios []doc.Block
	var utilization doc.Block
	switch {
	case m.Optimized == nil:
		techniques = []doc.Block{block.Absent("storage.optimized_asus")}
		utilization = block.Absent("storage.free_space")
		ratios = []doc.Block{block.Prose("The ratios need the free space.")}
	case len(m.Optimized) == 0:
		techniques = []doc.Block{block.Prose("No ASU uses space optimization.")}
		utilization = block.Prose("Not applicable.")
		ratios = []doc.Block{block.Prose("Not applicable.")}
	default:
		techniques = []doc.Block{block.Statement(described, "storage.optimization")}
		ratios = r.spaceRatios()
	}
	if len(m.Optimized) == 0 && described != "" {
		techniques = append(techniques, block.Prose("The techniques, as disclosed: "+described))
	}
	if len(m.Optimized) > 0 || cmp.Or(m.FreeSpace[:]...) != nil {
		utilization = r.freeSpace()
	}
	d.Add(block.Following(spaceTitle))
	d.Add(block.Section("Space Optimization Techniques"))
	d.Add(techniques...)
	d.Add(block.Section("Physical Space Utilization"), utilization)
	d.Add(block.Section("Space Optimization Reporting"))
	d.Add(ratios...)
}

// freeSpace has the readings, and any that the sponsor disclosed in place of one that the run sealed.
func (r report) freeSpace() doc.Table {
	gb := func(bytes int64) string { return human.Float(float64(bytes)/spec.GB, 2) + " GB" }
	t := block.Table("", "Physical Free Space Measurement", ">Free Space")
	moments := []string{"After Logical Volume Creation", "After ASU Pre-Fill", "After Repeatability Test Phase"}
	for i, declared := range r.Disclosure.Storage.FreeSpace.Readings() {
		text := block.Shown(r.SPC1.FreeSpace[i], gb, block.NotDisclosed)
		if declared != nil && gb(int64(*declared)) != text {
			text = block.Beside(text, gb(int64(*declared)))
		}
		t.Add(block.Row(moments[i], text))
	}
	return t
}

func (r report) spaceRatios() []doc.Block {
	m := r.SPC1
	t := block.Figures("",
		r.ratioRow("SPC-1 Space Optimization Ratio", m.SpaceOptimizationRatio, "", block.NotDisclosed),
		r.ratioRow("SPC-1 Space Effectiveness Ratio", m.SpaceEffectivenessRatio, "", block.NotDisclosed),
	)
	if f := wording.RatioFailure(r.Verdict); f != nil {
		return []doc.Block{t, block.Warning("These ratios are not a result: " + f.Measured + ". " + f.Message)}
	}
	return []doc.Block{t}
}

// dataReduction is what 10.10 says of it. It is empty unless the executive summary lists it among the extensions.
func (r report) dataReduction() []doc.Block {
	if r.SPC1.SpaceEffectivenessRatio == nil {
		return nil
	}
	return []doc.Block{
		block.Section("SPC-1 Data Reduction"),
		block.Facts("",
			block.Row("Revision", "Clause 2.7 of SPC-1 "+r.First.Edition),
			r.ratioRow("Space Effectiveness Ratio (SER)", r.SPC1.SpaceEffectivenessRatio, "", ""),
		),
		block.Prose("Data reduction has no test of its own. Its techniques and readings are under " + spaceTitle + "."),
	}
}

// ratioRow has a ratio and its unit, marked if it cannot be true.
func (r report) ratioRow(name string, ratio *float64, unit, otherwise string) doc.Row {
	if ratio == nil {
		return block.Row(name, otherwise)
	}
	row := block.Row(name, block.Joined(" ", human.Float(*ratio, 2), unit))
	if wording.RatioFailure(r.Verdict) != nil {
		row.Cells[1] = doc.Cell{Text: "NOT VALID: " + row.Cells[1].Text, Tone: doc.Bad}
	}
	return row
}
