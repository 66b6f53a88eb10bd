package ssd

import (
	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

func (report) addRounds(d *doc.Document, t *metrics.SSDTest) {
	d.Add(passes.WholePass(t.Pass)...)
	passes.AddRounds(d, t.Pass)
}

func (r report) addLatency(d *doc.Document, t *metrics.SSDTest) {
	r.addRounds(d, t)
	if t.Histogram == nil {
		return
	}
	name := human.Block(t.Pass.Definition.Tracked.BlockBytes) + " random writes"
	d.Add(
		block.OnNewPage(block.Subsection("Histogram of "+name)),
		percentileTable([]named{{name, t.Histogram}}),
		histogram("Requests by response time", t.Histogram),
		graph.Figure("Response time by percentile", graph.Percentiles(graph.PercentileLine("", t.Histogram.Phase))),
	)
}

// named is a distribution with what it is of.
type named struct {
	name string
	*metrics.Distribution
}

// tails are the figures that are given of each.
var tails = []struct {
	name string
	of   func(named) *float64
}{
	{"50%", func(d named) *float64 { return d.P50Ms }},
	{"99%", func(d named) *float64 { return d.P99Ms }},
	{"99.9%", func(d named) *float64 { return d.P999Ms }},
	{"99.99%", func(d named) *float64 { return d.FourNinesMs }},
	{"99.999%", func(d named) *float64 { return d.FiveNinesMs }},
	{"Maximum", func(d named) *float64 { return d.MaxMs }},
}

func percentileTable(all []named) doc.Table {
	t := block.Table("Percentiles of the response time (ms)", "", ">Requests", ">Mean")
	for _, tail := range tails {
		t.Columns = append(t.Columns, doc.Column{Title: tail.name, Align: doc.Right})
	}
	for _, d := range all {
		texts := []string{d.name, human.Int(d.Measured.Requests), block.Response(d.Measured.ResponseMs())}
		for _, tail := range tails {
			texts = append(texts, block.Shown(tail.of(d), block.Response, block.Dash))
		}
		t.Add(block.Row(texts...))
	}
	return block.Small(t)
}

// histogram has a logarithmic axis, since the tail is what it is for.
func histogram(title string, d *metrics.Distribution) doc.Figure {
	c := graph.Frequency(d.Histogram)
	c.Y.Log = true
	return doc.Figure{Title: title, Height: 165, Art: c}
}
