package spc2

import (
	"math"
	"strconv"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func intervalFigure(of string, c chart.Chart) doc.Figure {
	return doc.Figure{Title: of + " by Interval", Height: 148, Art: c}
}

// intervalChart is a graph of 10.1.4 to 10.1.6: a sequence's runs one after another, each under its number of streams.
func intervalChart(q metrics.Sequence, m measure) chart.Chart {
	runs := runsOf(q)
	timeline := graph.TimelineOf(runs...)
	c := timeline.Chart(m.Quantity)
	for i, s := range timeline {
		c.Series[0].Y[i] = m.value(graph.Total(s), s.Active)
	}
	for i, band := range c.Bands {
		if !band.Shaded && len(runs) > 0 {
			c.Bands[i].Label = human.Count(runs[0].Streams, "stream")
			runs = runs[1:]
		}
	}
	return c
}

func intervalsTitle(q metrics.Sequence) string { return "Intervals of " + q.Name }

// addIntervalAppendix has the tables of 10.1.4 to 10.1.6.
func (r report) addIntervalAppendix(d *doc.Document) {
	d.Add(
		block.Chapter("Appendix A: Five-Second Tables"),
		block.Prose("Each run has three columns: its data rate in MB/s, the data rate of each stream in MB/s, "+
			"and the average response time in ms. Time counts from the start of each period. "+
			"The figures have about four digits here, and all of theirs in "+section.ResultsFile+"."),
	)
	for _, q := range r.SPC2.Sequences {
		d.Add(block.Section(intervalsTitle(q)), intervalTable(runsOf(q)))
	}
}

// intervalTable has a sequence's runs side by side.
func intervalTable(runs []*metrics.Phase) doc.Block {
	if len(runs) == 0 {
		return block.Lacks("this sequence")
	}
	t := block.Table("", ">s")
	t.Over = []doc.Cell{{Text: "Time"}}
	for _, p := range runs {
		t.Over = append(t.Over, doc.Cell{Text: p.Name + "\n" + human.Count(p.Streams, "stream"), Span: len(measures)})
		for _, m := range measures {
			t.Columns = append(t.Columns, doc.Column{Title: m.brief, Align: doc.Right})
		}
	}
	for _, part := range []results.SubPhase{results.RampUp, results.Measurement, results.RunOut, results.RampDown} {
		t.Add(block.Spanning(doc.Group, len(t.Columns), block.Capital(string(part))))
		t.Add(intervalRows(runs, part)...)
	}
	return block.Small(t)
}

// intervalRows has as many rows as the longest of the runs needs.
func intervalRows(runs []*metrics.Phase, part results.SubPhase) (rows []doc.Row) {
	for k, p := range runs {
		samples := p.Of(part)
		for i, s := range samples {
			if i == len(rows) {
				cells := make([]doc.Cell, 1+len(measures)*len(runs))
				cells[0].Text = block.Seconds(s.End() - samples[0].Start)
				rows = append(rows, doc.Row{Cells: cells})
			}
			cells := rows[i].Cells[1+len(measures)*k:]
			for n, m := range measures {
				cells[n].Text = narrow(m.value(graph.Total(s), s.Active), m.value(p.Measured, p.Streams))
			}
		}
	}
	return rows
}

// narrow writes a figure to the decimal places that give the usual one of its column four digits.
// A much larger one has fewer, so that it does not widen the column.
func narrow(value, usual float64) string {
	const digits = 4
	if math.IsNaN(value) {
		return block.Dash
	}
	whole := func(f float64) int { return len(strconv.FormatFloat(math.Floor(f), 'f', 0, 64)) }
	places := min(digits-whole(usual), digits+1-whole(value))
	return human.Float(value, max(places, 0))
}
