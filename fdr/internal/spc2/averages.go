package spc2

import (
	"math"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

// setting is something that 10.6.9.1 has each table of averages give for every run.
type setting struct {
	name string
	of   func(*metrics.Phase) string
}

var tableSettings = []setting{
	{"Streams", streamCount},
	{"Ramp-up (s)", rampUpSeconds},
	{"Measurement interval (s)", measuredSeconds},
}

// across has a text for each of a sequence's runs, from the fewest streams.
func across(q metrics.Sequence, text func(*metrics.Phase) string, otherwise string) (texts []string) {
	for _, p := range slices.Backward(q.Runs[:]) {
		if p == nil {
			texts = append(texts, otherwise)
		} else {
			texts = append(texts, text(p))
		}
	}
	return texts
}

func (s setting) row(q metrics.Sequence) doc.Row {
	return block.Toned(doc.Quiet, block.Row(append([]string{s.name}, across(q, s.of, "")...)...))
}

// averageTable is one of 10.1.1 to 10.1.3.
// A setting stands under each sequence, or at the end if it is the same in all.
func averageTable(title string, sequences []metrics.Sequence, m measure) doc.Table {
	t := block.Table(title, "Sequence", ">Fifth run", ">Fourth run", ">Third run", ">Second run", ">First run")
	var own, shared []setting
	for _, s := range tableSettings {
		differs := func(q metrics.Sequence) bool { return !slices.Equal(s.row(q).Cells, s.row(sequences[0]).Cells) }
		if slices.ContainsFunc(sequences, differs) {
			own = append(own, s)
		} else {
			shared = append(shared, s)
		}
	}
	value := func(p *metrics.Phase) string { return hundredths(m.value(p.Measured, p.Streams)) }
	for _, q := range sequences {
		values := block.Row(append([]string{q.Name}, across(q, value, block.NotRun)...)...)
		if own != nil {
			values.Kind = doc.Group
		}
		t.Add(values)
		for _, s := range own {
			t.Add(s.row(q))
		}
	}
	if len(runsOf(sequences[0])) > 0 && shared != nil {
		t.Add(block.Spanning(doc.Group, len(t.Columns), "In every sequence"))
		for _, s := range shared {
			t.Add(s.row(sequences[0]))
		}
	}
	return block.Small(t)
}

// averageChart is the graph of such a table.
func averageChart(sequences []metrics.Sequence, m measure) chart.Chart {
	c := chart.Chart{X: chart.Axis{Label: "Streams", Log: true}, Y: chart.Axis{Label: m.Axis}}
	for _, q := range sequences {
		series := chart.Series{Name: q.Name, Kind: chart.LineAndPoints}
		for _, p := range slices.Backward(runsOf(q)) {
			series.X = append(series.X, float64(p.Streams))
			series.Y = append(series.Y, m.value(p.Measured, p.Streams))
		}
		c.Series = append(c.Series, series)
	}
	for _, at := range streamTicks(c.Series) {
		c.X.Ticks = append(c.X.Ticks, chart.Tick{At: at, Label: human.Float(at, 0)})
	}
	return c
}

// streamTicks are the runs' numbers of streams if every sequence has the same.
// Otherwise they are round numbers, and then the most that any run had.
func streamTicks(series []chart.Series) (ticks []float64) {
	least, most := math.Inf(1), 0.0
	alike := true
	for _, s := range series {
		alike = alike && slices.Equal(s.X, series[0].X)
		for _, streams := range s.X {
			least = min(least, streams)
			most = max(most, streams)
		}
	}
	if alike && least > 0 {
		return series[0].X
	}
	const apart = 1.3 // the least ratio between ticks whose labels do not meet
	for power := 1.0; power <= most; power *= 10 {
		for _, at := range []float64{power, 2 * power, 5 * power} {
			if at >= least && at*apart <= most {
				ticks = append(ticks, at)
			}
		}
	}
	if most > 0 {
		ticks = append(ticks, most)
	}
	return ticks
}
