package passes

import (
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
)

// measure is one figure of a cell.
type measure struct {
	name string
	of   func(metrics.PTSCell) *float64
	// places is the decimal places in a table. A cell that is too small for them gets more.
	places int
	// log suits a figure that spans powers of ten.
	log bool
}

// measures has what is shown of a test, by the figure that it tracks. The first is that figure.
var measures = map[spec.PTSFigure][]measure{
	spec.CellIOPS: {
		{name: "Average IOPS", of: func(c metrics.PTSCell) *float64 { return c.IOPS }, places: 1, log: true},
	},
	spec.CellMBps: {
		{name: "Average MB/s", of: func(c metrics.PTSCell) *float64 { return c.MBps }, places: 1},
	},
	spec.CellLatency: {
		{name: "Average latency (ms)", of: func(c metrics.PTSCell) *float64 { return c.AvgMs }, places: 4},
		{name: "Maximum latency (ms)", of: func(c metrics.PTSCell) *float64 { return c.MaxMs }, places: 3},
	},
}

func tracked(t *metrics.PTSTest) measure { return measures[t.Definition.Figure][0] }

var fiveNines = measure{
	name:   "99.999% latency (ms)",
	of:     func(c metrics.PTSCell) *float64 { return c.FiveNinesMs },
	places: 3,
}

// Headline is the tracked figure of one mix, at the tracked block size.
func Headline(t *metrics.PTSTest, readPercent int) string {
	m := tracked(t)
	point := spec.Cell{ReadPercent: readPercent, BlockBytes: t.Definition.Tracked.BlockBytes}
	for _, c := range t.Cells {
		if value := m.of(c); c.Point == point && value != nil {
			return human.Significant(*value, m.places) + " " + t.Definition.Unit
		}
	}
	return block.NotRun
}
