// Package graph turns samples and histograms into the charts that reports share. It knows no benchmark.
package graph

import (
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// Figure is a chart of the usual height.
func Figure(title string, c chart.Chart) doc.Figure {
	return doc.Figure{Title: title, Height: 178, Art: c}
}

// Quantity is something that can be plotted for any tally. A NaN is a gap.
type Quantity struct {
	Name, Axis string
	Of         func(metrics.Tally) float64
}

// The quantities of every benchmark.
var (
	Throughput   = Quantity{"Throughput", "Throughput (IOPS)", metrics.Tally.IOPS}
	DataRate     = Quantity{"Data Rate", "Data rate (MB/s)", metrics.Tally.MBps}
	ResponseTime = Quantity{"Response Time", "Response time (ms)", responseMs}
)

func responseMs(t metrics.Tally) float64 {
	if t.Requests == 0 || t.ResponseNs == 0 {
		return math.NaN()
	}
	return t.ResponseMs()
}

// OrGap is a figure, or a gap if it is absent.
func OrGap(f *float64) float64 {
	if f == nil {
		return math.NaN()
	}
	return *f
}

// Line is a line of a graph: the streams that Include admits, or all if it is nil.
type Line struct {
	Name    string
	Include func(stream string) bool
}

// Total is the tally of all of an interval's streams.
func Total(s results.Sample) metrics.Tally { return metrics.Sum([]results.Sample{s}, nil) }

// Requests counts one stream's requests in an interval.
func Requests(s results.Sample, stream string) int64 {
	return metrics.Sum([]results.Sample{s}, func(name string) bool { return name == stream }).Requests
}

// TimeAxis picks the unit in which a stretch of time reads best.
func TimeAxis(length time.Duration) (chart.Axis, time.Duration) {
	switch {
	case length > 3*time.Hour:
		return chart.Axis{Label: "Time (hours)"}, time.Hour
	case length > 3*time.Minute:
		return chart.Axis{Label: "Time (minutes)"}, time.Minute
	}
	return chart.Axis{Label: "Time (seconds)"}, time.Second
}

// Timeline is intervals, one after another, along an axis of time.
type Timeline []results.Sample

// TimelineOf joins the intervals of those phases that are not nil.
// It leaves out their drains: a few requests in a few microseconds are no rate.
func TimelineOf(phases ...*metrics.Phase) (t Timeline) {
	for _, p := range phases {
		if p != nil {
			t = append(t, p.Samples...)
		}
	}
	return slices.DeleteFunc(t, func(s results.Sample) bool { return s.Part == results.Drain })
}

func (t Timeline) axis() (chart.Axis, time.Duration) { return TimeAxis(t[len(t)-1].End() - t[0].Start) }

// At is the place of a moment on the axis. The timeline must not be empty.
func (t Timeline) At(moment time.Duration) float64 {
	_, unit := t.axis()
	return float64(moment-t[0].Start) / float64(unit)
}

// Series has a value for each interval, at its middle.
func (t Timeline) Series(name string, value func(results.Sample) float64) chart.Series {
	series := chart.Series{Name: name, X: slices.Grow([]float64(nil), len(t)), Y: slices.Grow([]float64(nil), len(t))}
	for _, s := range t {
		series.X = append(series.X, t.At(s.Start+s.Length/2))
		series.Y = append(series.Y, value(s))
	}
	return series
}

// Chart plots a quantity, and shades what is not measured. Without lines, it plots all streams together.
func (t Timeline) Chart(q Quantity, lines ...Line) chart.Chart {
	if len(t) == 0 {
		return chart.Chart{}
	}
	if len(lines) == 0 {
		lines = []Line{{}}
	}
	c := chart.Chart{Y: chart.Axis{Label: q.Axis}}
	c.X, _ = t.axis()
	for i, s := range t {
		if i == 0 || s.Part != t[i-1].Part {
			c.Bands = append(c.Bands, chart.Band{From: t.At(s.Start), Shaded: s.Part != results.Measurement})
		}
		c.Bands[len(c.Bands)-1].To = t.At(s.End())
	}
	for _, line := range lines {
		c.Series = append(c.Series, t.Series(line.Name, func(s results.Sample) float64 {
			return q.Of(metrics.Sum([]results.Sample{s}, line.Include))
		}))
	}
	return c
}
