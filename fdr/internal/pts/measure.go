package pts

import (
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
