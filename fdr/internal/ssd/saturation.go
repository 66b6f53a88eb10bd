package ssd

import (
	"time"

	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

var maxResponse = graph.Quantity{
	Name: "Maximum",
	Axis: "Maximum response time (ms)",
	Of:   func(t metrics.Tally) float64 { return block.Millis(t.MaxResponse) },
}

func (report) addSaturation(d *doc.Document, t *metrics.SSDTest) {
	s := t.Saturation
	if s == nil {
		d.Add(block.Lacks("any writes of this test"))
		return
	}
	c := passes.CourseOf(t.Pass)
	iops := c.Chart(graph.Throughput)
	iops.Series[0].Name = "Each minute"
	iops.Series = append(iops.Series, chart.Series{Name: "Saturated", Kind: chart.Level, Y: []float64{s.SettledIOPS}})
	latency := c.Chart(graph.ResponseTime)
	latency.Series[0].Name = "Mean"
	latency.Series = append(latency.Series, c.Chart(maxResponse).Series[0])
	latency.Series[1].Name = maxResponse.Name
	latency.Y.Log = true
	d.Add(
		saturationTable(t),
		passes.Stacked(graph.Figure("IOPS against time", iops), c.Temperature()...),
		graph.Figure("Response time against time", latency),
		graph.Figure("IOPS against drive fills", byFills(iops, c)),
		graph.Figure("Response time against drive fills", byFills(latency, c)),
	)
	addVerification(d, t)
}

func addVerification(d *doc.Document, t *metrics.SSDTest) {
	if t.Rounds > 0 {
		d.Add(block.Subsection("Steady State Verification"))
		d.Add(passes.Verification(t.Loop, t.Pass.Definition)...)
	}
}

func saturationTable(t *metrics.SSDTest) doc.Table {
	s := t.Saturation
	settled := "Saturated, over the last tenth of the time"
	if t.Steady {
		settled = "Saturated, over the steady window"
	}
	cliff := "none"
	if s.Cliff != nil {
		cliff = "after " + seconds(s.Cliff.Seconds) + " and " + human.Float(s.Cliff.Fills, 2) + " drive fills"
	}
	return block.Small(block.Figures("",
		block.Row("New, in the first minute", human.Float(s.NewIOPS, 0)+" IOPS"),
		block.Row(settled, human.Float(s.SettledIOPS, 0)+" IOPS"),
		block.Row("Fall from new", human.Percent(s.FallPercent)),
		block.Row("Cliff, where it stays nearer to saturated than to new", cliff),
		block.Row("End", "after "+seconds(s.Seconds)+" and "+human.Float(t.Fills, 2)+" drive fills"),
	))
}

func seconds(s float64) string { return human.Duration(time.Duration(s * float64(time.Second))) }

// byFills is a chart of a course, drawn again against what had been written.
func byFills(byTime chart.Chart, c passes.Course) chart.Chart {
	var fills []float64
	for _, s := range c.Stretches {
		fills = append(fills, s.Fills)
	}
	again := chart.Chart{X: chart.Axis{Label: "Drive fills"}, Y: byTime.Y}
	for _, s := range byTime.Series {
		if s.Kind != chart.Level {
			s.X = fills
		}
		again.Series = append(again.Series, s)
	}
	return again
}
