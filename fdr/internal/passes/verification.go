package passes

import (
	"fmt"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
)

// The band about the average is as wide as the range may be.
const (
	bandPercent = spec.PTSRangePercent / 2
	bandBottom  = 1 - bandPercent/100.0
	bandTop     = 1 + bandPercent/100.0
)

func percent(n int) string { return fmt.Sprintf("%d%%", n) }

// Verification shows how a loop's window stands against the limits, for each variable that the test tracks.
func Verification(l *metrics.Loop, test *spec.PTSTest) []doc.Block {
	if l.Rounds == 0 {
		return nil
	}
	blocks := []doc.Block{verificationForm(l, test)}
	if len(l.Also) > 0 {
		blocks = append(blocks, furtherVariables(l))
	}
	plot := verificationPlot(l, measures[test.Figure][0].name)
	return append(blocks, doc.Figure{Title: "The window, its limits and the fitted line", Height: 165, Art: plot})
}

func furtherVariables(l *metrics.Loop) doc.Table {
	t := block.Table("Further variables, under the same limits", "Variable", ">Average", ">Range", ">Slope", ">Result")
	for _, v := range l.Also {
		row := block.Row(
			v.Variable,
			human.Significant(v.Average, 1),
			human.Percent(v.RangePercent),
			human.Percent(v.SlopePercent),
		)
		row.Cells = append(row.Cells, resultCell(v.Steady()))
		t.Add(row)
	}
	return block.Small(t)
}

// verificationForm is that of the client PTS's 2.1.21.
func verificationForm(l *metrics.Loop, test *spec.PTSTest) doc.Table {
	value := block.Significant(measures[test.Figure][0].places)
	rounds := l.Window[1] - l.Window[0] + 1
	form := block.Table("Dependent variable: average "+test.Variable, "Item", ">Value", ">Limit", ">Result")
	form.Add(
		judged("Measurement window",
			"rounds "+Window(l), human.Count(spec.PTSWindow, "round"), rounds == spec.PTSWindow),
		block.Row("Average in the window", value(l.Average)+" "+test.Unit),
		block.Row("Band of ±"+percent(bandPercent)+" about the average, which does not decide",
			value(bandBottom*l.Average)+" to "+value(bandTop*l.Average)),
		block.Row("Measured minimum and maximum", value(l.Min)+" and "+value(l.Max)),
		judged("Range, as a share of the average",
			human.Percent(l.RangePercent), percent(spec.PTSRangePercent), l.RangeOK()),
		judged("Rise or fall of the fitted line, as a share of the average",
			human.Percent(l.SlopePercent), percent(spec.PTSSlopePercent), l.SlopeOK()),
		block.Row("Correlation coefficient of the fit", human.Float(l.Correlation, 3)),
	)
	return block.Small(form)
}

func judged(item, value, limit string, ok bool) doc.Row {
	row := block.Row(item, value, limit)
	row.Cells = append(row.Cells, resultCell(ok))
	return row
}

func resultCell(ok bool) doc.Cell {
	if ok {
		return doc.Cell{Text: "pass", Tone: doc.Good}
	}
	return doc.Cell{Text: "fail", Tone: doc.Bad}
}

func verificationPlot(l *metrics.Loop, label string) chart.Chart {
	first, last := l.Window[0], l.Window[1]
	measured := chart.Series{Name: "Measured", Kind: chart.LineAndPoints, Y: l.Tracked[first-1 : last]}
	for round := first; round <= last; round++ {
		measured.X = append(measured.X, float64(round))
	}
	level := func(name string, share float64) chart.Series {
		return chart.Series{Name: name, Kind: chart.Level, Y: []float64{share * l.Average}}
	}
	return chart.Chart{
		X: roundAxis,
		Y: chart.Axis{Label: label, Tight: true},
		Series: []chart.Series{
			measured,
			{Name: "Fitted line", X: []float64{float64(first), float64(last)}, Y: []float64{l.First, l.Last}},
			level("Average", 1),
			level(percent(100+bandPercent)+" of the average", bandTop),
			level(percent(100-bandPercent)+" of the average", bandBottom),
		},
	}
}
