package spc2

import (
	"math"

	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

// measure is something that SPC-2 reports of a run, or of one of its intervals.
type measure struct {
	graph.Quantity
	unit string
	// brief heads a narrow column.
	brief string
	// perStream divides the quantity by the number of streams.
	perStream bool
}

// measures are the three of 10.1.
var measures = []measure{
	{Quantity: graph.DataRate, unit: "MB/s", brief: "MB/s"},
	{Quantity: dataRatePerStream, unit: "MB/s", brief: "each", perStream: true},
	{Quantity: graph.ResponseTime, unit: "ms", brief: "ms"},
}

var dataRatePerStream = graph.Quantity{
	Name: "Data Rate per Stream",
	Axis: "Data rate per stream (MB/s)",
	Of:   graph.DataRate.Of,
}

var longestResponse = graph.Quantity{
	Name: "Maximum Response Time",
	Axis: "Maximum response time (ms)",
	Of: func(t metrics.Tally) float64 {
		if t.MaxResponse == 0 {
			return math.NaN()
		}
		return block.Millis(t.MaxResponse)
	},
}

func (m measure) value(t metrics.Tally, streams int) float64 {
	if m.perStream {
		return m.Of(t) / float64(max(streams, 1))
	}
	return m.Of(t)
}

// allMeasures writes each of the three.
func allMeasures(t metrics.Tally, streams int) (texts []string) {
	for _, m := range measures {
		texts = append(texts, hundredths(m.value(t, streams)))
	}
	return texts
}

func hundredths(f float64) string {
	if math.IsNaN(f) {
		return block.Dash
	}
	return human.Float(f, 2)
}
