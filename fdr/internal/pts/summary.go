package pts

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

// summary has each pass's headline figures, and the conditions under which they were measured.
func summary(all []*metrics.PTSTest) []doc.Block {
	if len(all) == 0 {
		return []doc.Block{block.Lacks("a pass")}
	}
	return []doc.Block{
		resultTable(all),
		block.Note("Each figure is the average over the measurement window. Steady state is judged on the writes alone."),
		conditionTable(all),
	}
}

func resultTable(all []*metrics.PTSTest) doc.Table {
	t := block.Table("Results",
		"Test", ">Range", ">Amount", ">Requests", ">All reads", ">All writes (tracked)", ">Window (rounds)", ">Steady")
	for _, p := range all {
		s := passes.SettingsOf(p)
		row := block.Row(
			p.Definition.Title,
			s.ActiveRange,
			s.Amount,
			requests(p.Definition),
			passes.Headline(p, 100),
			passes.Headline(p, 0),
			passes.Window(&p.Loop),
		)
		if wording.Recovered(p) {
			row.Cells[0] = doc.Cell{Text: p.Definition.Title + "\n" + wording.NotRunAgain, Tone: doc.Bad}
		}
		row.Cells = append(row.Cells, passes.SteadyCell(p.Steady))
		t.Add(row)
	}
	return block.Small(t)
}

// requests describes those of the tracked cell, but for their mix.
func requests(test *spec.PTSTest) string {
	if test.Sequential {
		return human.Block(test.Tracked.BlockBytes) + " sequential"
	}
	return human.Block(test.Tracked.BlockBytes) + " random"
}

// conditionTable has a row for each test, or for each of its passes if they differ.
func conditionTable(all []*metrics.PTSTest) doc.Table {
	t := block.Table("Conditions", "Test", "Write cache", "Purge", "Preconditioning", "Threads × OIO", "Data")
	listed := map[*spec.PTSTest]bool{}
	for _, p := range all {
		cells := conditionCells(p)
		differs := func(other *metrics.PTSTest) bool {
			return other.Definition == p.Definition && !slices.Equal(conditionCells(other), cells)
		}
		name := p.Definition.Title
		if s := passes.SettingsOf(p); slices.ContainsFunc(all, differs) {
			name = fmt.Sprintf("%s, %s, %s", name, s.ActiveRange, s.Amount)
		} else if listed[p.Definition] {
			continue
		}
		listed[p.Definition] = true
		t.Add(doc.Row{Cells: append([]doc.Cell{block.Cell(name)}, cells...)})
	}
	return block.Small(t)
}

func conditionCells(t *metrics.PTSTest) []doc.Cell {
	s := passes.SettingsOf(t)
	cells := block.Row(s.Cache, s.Purge, s.Fill, s.Threads+" × "+s.Depth, s.Data).Cells
	if t.Record == nil {
		return []doc.Cell{{Text: "imported: the conditions are " + block.NotRecorded, Span: len(cells), Tone: doc.Caution}}
	}
	return cells
}
