package pts

import (
	"fmt"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

func passTitle(t *metrics.PTSTest) string {
	title := t.Definition.Title + " Test"
	if t.Record != nil {
		title += fmt.Sprintf(", ActiveRange %d%%, Amount %s", t.RangePercent, human.Block(t.AmountBytes))
	}
	return title
}

// addPass is 7.1, 8.1 or 9.1 for one pass. The page header has the test's parameters.
func addPass(d *doc.Document, t *metrics.PTSTest) {
	d.Add(block.Following(passTitle(t)))
	if !t.Steady {
		d.Add(block.Warning("STEADY STATE WAS NOT REACHED: " + t.Reason + ". The figures are those of the last rounds."))
	}
	if wording.Recovered(t) {
		d.Add(block.Warning("This pass is from a part that was recovered after a crash, and it was not run again."))
	}
	if t.Record != nil {
		d.Add(preparation(t))
	}
	if t.Rounds == 0 {
		return
	}
	addConvergence(d, t)
	d.Add(
		block.OnNewPage(block.Subsection("Steady State Verification")),
		verification(t),
		doc.Figure{Title: "The window, its limits and the fitted line", Height: 165, Art: verificationPlot(t)},
	)
	addWindow(d, t)
}

// direction is a mix that is all writes or all reads.
type direction struct {
	name        string
	readPercent int
}

func addConvergence(d *doc.Document, t *metrics.PTSTest) {
	directions := []direction{{"writes", 0}}
	if t.Definition.Sequential {
		directions = append(directions, direction{"reads", 100})
	}
	d.Add(block.Subsection("Steady State Convergence"))
	for _, each := range directions {
		d.Add(doc.Figure{
			Title:  tracked(t).name + " of " + each.name + ", by round",
			Height: 310 / float64(len(directions)),
			Art:    convergence(t, each.readPercent),
		})
	}
}

var roundAxis = chart.Axis{Label: "Round", Whole: true}

// convergence has a line for each block size of one mix.
func convergence(t *metrics.PTSTest, readPercent int) chart.Chart {
	const margin = 0.3 // of a round, so that the band holds the markers at its ends
	m := tracked(t)
	c := chart.Chart{
		X: roundAxis,
		Y: chart.Axis{Label: m.name, Log: m.log},
		Bands: []chart.Band{{
			From:   float64(t.Window[0]) - margin,
			To:     float64(t.Window[1]) + margin,
			Label:  "Measurement window",
			Shaded: true,
		}},
	}
	for _, size := range matrixOf(t, m).sizes {
		s := chart.Series{Name: human.Block(size), Kind: chart.LineAndPoints}
		if t.Definition.Sequential {
			s.Name += " sequential"
		}
		for _, reading := range t.Readings {
			if reading.Point() == (spec.Cell{ReadPercent: readPercent, BlockBytes: size}) {
				s.X = append(s.X, float64(reading.Round))
				s.Y = append(s.Y, reading.Value(t.Definition.Figure))
			}
		}
		if s.X != nil {
			c.Series = append(c.Series, s)
		}
	}
	return c
}

// The band about the average is as wide as the range may be.
const (
	bandPercent = spec.PTSRangePercent / 2
	bandBottom  = 1 - bandPercent/100.0
	bandTop     = 1 + bandPercent/100.0
)

func percent(n int) string { return fmt.Sprintf("%d%%", n) }

// verification is the form of 2.1.21.
func verification(t *metrics.PTSTest) doc.Table {
	value := block.Significant(tracked(t).places)
	rounds := t.Window[1] - t.Window[0] + 1
	form := block.Table("Dependent variable: average "+t.Definition.Variable, "Item", ">Value", ">Limit", ">Result")
	form.Add(
		judged("Measurement window",
			"rounds "+window(t), human.Count(spec.PTSWindow, "round"), rounds == spec.PTSWindow),
		block.Row("Average in the window", value(t.Average)+" "+t.Definition.Unit),
		block.Row("Band of ±"+percent(bandPercent)+" about the average, which does not decide",
			value(bandBottom*t.Average)+" to "+value(bandTop*t.Average)),
		block.Row("Measured minimum and maximum", value(t.Min)+" and "+value(t.Max)),
		judged("Range, as a share of the average",
			human.Percent(t.Fit.RangePercent), percent(spec.PTSRangePercent), t.RangeOK()),
		judged("Rise or fall of the fitted line, as a share of the average",
			human.Percent(t.SlopePercent), percent(spec.PTSSlopePercent), t.SlopeOK()),
		block.Row("Correlation coefficient of the fit", human.Float(t.Correlation, 3)),
	)
	return block.Small(form)
}

func judged(item, value, limit string, ok bool) doc.Row {
	result := doc.Cell{Text: "fail", Tone: doc.Bad}
	if ok {
		result = doc.Cell{Text: "pass", Tone: doc.Good}
	}
	row := block.Row(item, value, limit)
	row.Cells = append(row.Cells, result)
	return row
}

func verificationPlot(t *metrics.PTSTest) chart.Chart {
	first, last := t.Window[0], t.Window[1]
	measured := chart.Series{Name: "Measured", Kind: chart.LineAndPoints, Y: t.Tracked[first-1 : last]}
	for round := first; round <= last; round++ {
		measured.X = append(measured.X, float64(round))
	}
	level := func(name string, share float64) chart.Series {
		return chart.Series{Name: name, Kind: chart.Level, Y: []float64{share * t.Average}}
	}
	return chart.Chart{
		X: roundAxis,
		Y: chart.Axis{Label: tracked(t).name, Tight: true},
		Series: []chart.Series{
			measured,
			{Name: "Fitted line", X: []float64{float64(first), float64(last)}, Y: []float64{t.First, t.Last}},
			level("Average", 1),
			level(percent(100+bandPercent)+" of the average", bandTop),
			level(percent(100-bandPercent)+" of the average", bandBottom),
		},
	}
}

// addWindow has each measure's table, and then its plots if there are several block sizes.
func addWindow(d *doc.Document, t *metrics.PTSTest) {
	var tables, lines, solids []doc.Block
	for _, m := range measures[t.Definition.Figure] {
		x := matrixOf(t, m)
		tables = append(tables, x.table())
		if len(x.sizes) > 1 {
			lines = append(lines, x.lines())
			solids = append(solids, x.solid())
		}
	}
	d.Add(block.Subsection("Measurement Window"), sideBySide(tables))
	if len(lines) > 0 {
		d.Add(sideBySide(lines), sideBySide(solids))
	}
}

// sideBySide gives each of one or more blocks the same width.
func sideBySide(blocks []doc.Block) doc.Block {
	if len(blocks) == 1 {
		return blocks[0]
	}
	var panes doc.Columns
	for _, b := range blocks {
		panes = append(panes, doc.Pane{Share: 1 / float64(len(blocks)), Blocks: []doc.Block{b}})
	}
	return panes
}
