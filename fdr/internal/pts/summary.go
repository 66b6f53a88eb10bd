package pts

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

// summary has each pass's headline figures, and the conditions under which they were measured.
func summary(passes []*metrics.PTSTest) []doc.Block {
	if len(passes) == 0 {
		return []doc.Block{block.Lacks("a pass")}
	}
	return []doc.Block{
		resultTable(passes),
		block.Note("Each figure is the average over the measurement window. Steady state is judged on the writes alone."),
		conditionTable(passes),
	}
}

func resultTable(passes []*metrics.PTSTest) doc.Table {
	t := block.Table("Results",
		"Test", ">Range", ">Amount", ">Requests", ">All reads", ">All writes (tracked)", ">Window (rounds)", ">Steady")
	for _, p := range passes {
		s := settingsOf(p)
		row := block.Row(
			p.Definition.Title,
			s.activeRange,
			s.amount,
			requests(p.Definition),
			headline(p, 100),
			headline(p, 0),
			window(p),
		)
		if wording.Recovered(p) {
			row.Cells[0] = doc.Cell{Text: p.Definition.Title + "\n" + wording.NotRunAgain, Tone: doc.Bad}
		}
		row.Cells = append(row.Cells, steadyCell(p.Steady))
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

// headline is the tracked figure of one mix, at the tracked block size.
func headline(t *metrics.PTSTest, readPercent int) string {
	m := tracked(t)
	point := spec.Cell{ReadPercent: readPercent, BlockBytes: t.Definition.Tracked.BlockBytes}
	for _, c := range t.Cells {
		if value := m.of(c); c.Point == point && value != nil {
			return human.Significant(*value, m.places) + " " + t.Definition.Unit
		}
	}
	return block.NotRun
}

// conditionTable has a row for each test, or for each of its passes if they differ.
func conditionTable(passes []*metrics.PTSTest) doc.Table {
	t := block.Table("Conditions", "Test", "Write cache", "Purge", "Preconditioning", "Threads × OIO", "Data")
	listed := map[*spec.PTSTest]bool{}
	for _, p := range passes {
		cells := conditionCells(p)
		differs := func(other *metrics.PTSTest) bool {
			return other.Definition == p.Definition && !slices.Equal(conditionCells(other), cells)
		}
		name := p.Definition.Title
		if s := settingsOf(p); slices.ContainsFunc(passes, differs) {
			name = fmt.Sprintf("%s, %s, %s", name, s.activeRange, s.amount)
		} else if listed[p.Definition] {
			continue
		}
		listed[p.Definition] = true
		t.Add(doc.Row{Cells: append([]doc.Cell{block.Cell(name)}, cells...)})
	}
	return block.Small(t)
}

func conditionCells(t *metrics.PTSTest) []doc.Cell {
	s := settingsOf(t)
	cells := block.Row(s.cache, s.purge, s.fill, s.threads+" × "+s.depth, s.data).Cells
	if t.Record == nil {
		return []doc.Cell{{Text: "imported: the conditions are " + block.NotRecorded, Span: len(cells), Tone: doc.Caution}}
	}
	return cells
}
