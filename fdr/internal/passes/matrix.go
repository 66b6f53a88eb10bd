package passes

import (
	"math"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
)

// matrix is one measure over the window, by mix and block size, both ascending.
type matrix struct {
	measure
	mixes  []int
	sizes  []int64
	values [][]float64 // by mix, then by size; NaN if not run
}

// mostShown bounds a table's mixes and a plot's block sizes. The spreadsheet has any more that an import brings.
const mostShown = 12

// including adds a value to a list, if it is new and there is room.
func including[T comparable](list []T, value T) []T {
	if slices.Contains(list, value) || len(list) == mostShown {
		return list
	}
	return append(list, value)
}

func matrixOf(t *metrics.PTSTest, m measure) matrix {
	x := matrix{measure: m}
	for _, c := range t.Cells {
		x.mixes = including(x.mixes, c.ReadPercent)
		x.sizes = including(x.sizes, c.Point.BlockBytes)
	}
	slices.Sort(x.mixes)
	slices.Sort(x.sizes)
	for range x.mixes {
		x.values = append(x.values, slices.Repeat([]float64{math.NaN()}, len(x.sizes)))
	}
	for _, c := range t.Cells {
		mix := slices.Index(x.mixes, c.ReadPercent)
		size := slices.Index(x.sizes, c.Point.BlockBytes)
		if mix >= 0 && size >= 0 {
			x.values[mix][size] = graph.OrGap(m.of(c))
		}
	}
	return x
}

func (x matrix) mixNames() (names []string) {
	for _, mix := range x.mixes {
		names = append(names, spec.Cell{ReadPercent: mix}.Mix())
	}
	return names
}

func (x matrix) sizeAxis() chart.Axis {
	axis := chart.Axis{Label: "Block size (KiB)"}
	for _, size := range x.sizes {
		axis.Names = append(axis.Names, block.Trimmed(float64(size)/spec.KiB))
	}
	return axis
}

func (x matrix) table() doc.Table {
	t := block.Table(x.name+", by block size and read/write mix", ">Block (KiB)")
	for _, mix := range x.mixNames() {
		t.Columns = append(t.Columns, doc.Column{Title: mix, Align: doc.Right})
	}
	for k, size := range x.sizeAxis().Names {
		texts := []string{size}
		for _, ofMix := range x.values {
			text := block.NotRun
			if !math.IsNaN(ofMix[k]) {
				text = human.Significant(ofMix[k], x.places)
			}
			texts = append(texts, text)
		}
		t.Add(block.Row(texts...))
	}
	return block.Small(t)
}

func (x matrix) series() (all []chart.Series) {
	for i, mix := range x.mixNames() {
		all = append(all, chart.Series{Name: "R/W " + mix, Kind: chart.LineAndPoints, Y: x.values[i]})
	}
	return all
}

func (x matrix) lines() doc.Figure {
	c := chart.Chart{X: x.sizeAxis(), Y: chart.Axis{Label: x.name, Log: x.log}, Series: x.series()}
	return doc.Figure{Title: x.name + " by block size and mix", Height: 225, Art: c}
}

func (x matrix) solid() doc.Figure {
	s := chart.Solid{Across: x.sizeAxis(), Label: x.name, Rows: x.series()}
	return doc.Figure{Title: x.name + ", in three dimensions", Height: 235, Art: s}
}
