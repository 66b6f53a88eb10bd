package passes

import (
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
)

// AddRounds shows how a pass came to steady state, and what its window holds.
func AddRounds(d *doc.Document, t *metrics.PTSTest) {
	if t.Rounds == 0 {
		return
	}
	addConvergence(d, t)
	d.Add(block.Subsection("Steady State Verification"))
	d.Add(Verification(&t.Loop, t.Definition)...)
	addWindow(d, t)
}

// direction is a mix that is all writes or all reads.
type direction struct {
	name        string
	readPercent int
}

func addConvergence(d *doc.Document, t *metrics.PTSTest) {
	directions := []direction{{"writes", 0}}
	height := 185.0
	if t.Definition.Sequential {
		directions = append(directions, direction{"reads", 100})
		height = 150 // enough for a line or two, and it keeps them on the pass's first page
	}
	d.Add(block.Subsection("Steady State Convergence"))
	var figures []doc.Block
	for _, each := range directions {
		figures = append(figures, doc.Figure{
			Title:  tracked(t).name + " of " + each.name + ", by round",
			Height: height,
			Art:    convergence(t, each.readPercent),
		})
	}
	d.Add(sideBySide(figures))
}

var roundAxis = chart.Axis{Label: "Round", Whole: true}

func windowBand(l *metrics.Loop) []chart.Band {
	const margin = 0.3 // of a round, so that the band holds the markers at its ends
	return []chart.Band{{
		From:   float64(l.Window[0]) - margin,
		To:     float64(l.Window[1]) + margin,
		Label:  "Measurement window",
		Shaded: true,
	}}
}

// convergence has a line for each block size of one mix.
func convergence(t *metrics.PTSTest, readPercent int) chart.Chart {
	m := tracked(t)
	c := chart.Chart{
		X:     roundAxis,
		Y:     chart.Axis{Label: m.name, Log: m.log},
		Bands: windowBand(&t.Loop),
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
	if slices.ContainsFunc(t.Cells, func(c metrics.PTSCell) bool { return c.FiveNinesMs != nil }) {
		d.Add(matrixOf(t, fiveNines).table())
	}
	if len(lines) > 0 {
		d.Add(together(sideBySide(lines), sideBySide(solids)))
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

// together keeps blocks on one page, one under the other.
func together(blocks ...doc.Block) doc.Block { return doc.Columns{{Share: 1, Blocks: blocks}} }
