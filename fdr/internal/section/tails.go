package section

import (
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

// TailColumns has the percentiles and the maximum of each item's phase, to so many decimal places.
func TailColumns[T any](places int, phase func(T) *metrics.Phase) (columns []Column[T]) {
	for _, tail := range wording.Tails {
		columns = append(columns, NumberColumn(tail.Name+" (ms)", 14, places, func(item T) float64 {
			return graph.OrGap(tail.Of(phase(item)))
		}))
	}
	return columns
}

// TailTable has each phase's percentiles and maximum, or is nothing if no phase has any.
func TailTable(title string, phases []*metrics.Phase) []doc.Block {
	if !slices.ContainsFunc(phases, wording.KnowsTails) {
		return nil
	}
	t := block.Table(title, "Phase")
	for _, tail := range wording.Tails {
		t.Columns = append(t.Columns, doc.Column{Title: tail.Name + " (ms)", Align: doc.Right})
	}
	for _, p := range phases {
		texts := []string{p.Name}
		for _, tail := range wording.Tails {
			texts = append(texts, block.Shown(tail.Of(p), block.Response, block.Dash))
		}
		t.Add(block.Row(texts...))
	}
	return []doc.Block{block.Small(t)}
}
