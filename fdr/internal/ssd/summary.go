package ssd

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

const noClaim = "The method is that of public implementations of SNIA's later SSD test editions. " +
	"No compliance with any edition is claimed."

// summary is what a buyer looks for: each headline figure, under the conditions that all were measured in.
func (r report) summary() []doc.Block {
	if len(r.SSD.Tests) == 0 {
		return []doc.Block{block.Lacks("a test")}
	}
	var blocks []doc.Block
	for _, row := range tileRows(r.SSD.Headlines) {
		blocks = append(blocks, row)
	}
	if r.First.Plan.TimeScale < 1 {
		blocks = append(blocks, block.Warning("THE RUN WAS SHORTENED, so these are not the figures of the tests."))
	}
	return append(blocks, block.Note(r.conditions()+" "+noClaim))
}

// tileRows keeps the figures of one test in a row, and lets two tests that have few share one.
func tileRows(headlines []metrics.Headline) (rows []doc.Tiles) {
	const across = 4
	for len(headlines) > 0 {
		n := 1
		for n < min(across, len(headlines)) && headlines[n].Test.Name == headlines[0].Test.Name {
			n++
		}
		if len(rows) == 0 || len(rows[len(rows)-1])+n > across {
			rows = append(rows, nil)
		}
		for _, h := range headlines[:n] {
			rows[len(rows)-1] = append(rows[len(rows)-1], tile(h))
		}
		headlines = headlines[n:]
	}
	return rows
}

func tile(h metrics.Headline) doc.Tile {
	t := block.Tile(h.Name, withUnit(h))
	if h.Doubt != "" {
		t.Label += " (" + strings.ToUpper(h.Doubt) + ")"
		t.Tone = doc.Bad
	}
	return t
}

func withUnit(h metrics.Headline) string {
	if h.Unit == "%" {
		return wording.Headline(h) + h.Unit
	}
	return wording.Headline(h) + " " + h.Unit
}

// conditions has the cache as the tests found it, whatever the plan asked.
func (r report) conditions() string {
	var states []string
	for _, t := range r.SSD.Tests {
		states = append(states, string(t.Pass.Record.WriteCache))
	}
	slices.Sort(states)
	return "Profile: " + r.profile() + ". Write cache: " + human.List(slices.Compact(states), "and") +
		". ActiveRange: " + human.Int(r.plan.RangePercent) + "%."
}

// overview says what each test did to the drive.
func (r report) overview() []doc.Block {
	t := block.Table("Conditions and wear",
		"Test", "Purge", "Write cache", ">Written", ">Drive fills", ">Window (rounds)", ">Steady")
	var written int64
	var fills float64
	for _, test := range r.SSD.Tests {
		row := block.Row(
			title(test),
			passes.PurgeOf(test.Pass.Record),
			string(test.Pass.Record.WriteCache),
			human.Bytes(test.BytesWritten),
			human.Float(test.Fills, 1),
			window(test),
		)
		row.Cells = append(row.Cells, steadyCell(test))
		t.Add(row)
		written += test.BytesWritten
		fills += test.Fills
	}
	t.Add(block.Spanning(doc.Total, 3, "In all", human.Bytes(written), human.Float(fills, 1), "", ""))
	return append([]doc.Block{block.Chapter("The Tests"), block.Small(t)}, passes.HealthTable(r.Passes())...)
}
