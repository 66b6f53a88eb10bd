package pts

import (
	"fmt"

	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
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
	d.Add(passes.Warnings(t)...)
	if t.Record != nil {
		d.Add(preparation(t))
	}
	d.Add(passes.WholePass(t)...)
	passes.AddRounds(d, t)
}

// preparation says more fully than the header what came before the rounds.
func preparation(t *metrics.PTSTest) doc.Table {
	s := passes.SettingsOf(t)
	load := func(c *results.Cell) string {
		return fmt.Sprintf("; ActiveRange %s, %s with %d OIO each, %s data",
			s.ActiveRange, human.Count(c.Threads, "thread"), c.Depth, s.Data)
	}
	if cell := passes.FillCell(t); cell != nil {
		s.Fill += ", " + human.Bytes(t.Fill.Whole.BytesWritten) + load(cell)
	}
	if len(t.Warmup.Readings) > 0 {
		s.Warmup += load(&t.Warmup.Readings[0].Cell)
	}
	return block.Small(block.Facts("Preparation",
		block.Row("Purge", passes.PurgeOf(t.Record)),
		block.Row("Sequential preconditioning", s.Fill),
		block.Row("Random preconditioning", s.Warmup),
		block.Row("Segments", human.Count(len(t.Record.Segments), "segment")+" of "+human.Block(t.Record.SegmentBytes)),
	))
}
