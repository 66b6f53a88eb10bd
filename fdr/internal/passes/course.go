package passes

import (
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/metrics"
)

// Course is a pass along one axis of time, from its first request.
type Course struct {
	Pass      *metrics.PTSTest
	Stretches []metrics.Stretch
	axis      chart.Axis
	unit      time.Duration
}

// CourseOf has every interval of a pass.
func CourseOf(t *metrics.PTSTest) Course {
	c := Course{Pass: t, Stretches: t.Course()}
	c.axis, c.unit = graph.TimeAxis(c.length())
	return c
}

func (c Course) length() time.Duration {
	if len(c.Stretches) == 0 {
		return 0
	}
	return c.Stretches[len(c.Stretches)-1].End
}

// At is the place on the axis of a time since the first request.
func (c Course) At(since time.Duration) float64 { return float64(since) / float64(c.unit) }

// Band marks a stage.
func (c Course) Band(stage *metrics.Phase, label string, shaded bool) []chart.Band {
	if stage == nil {
		return nil
	}
	start := stage.Start() - c.Pass.Start()
	end := stage.Samples[len(stage.Samples)-1].End() - c.Pass.Start()
	return []chart.Band{{From: c.At(start), To: c.At(end), Label: label, Shaded: shaded}}
}

// Chart plots a quantity. Its axis is that of the whole pass, so that one chart can stand under another.
func (c Course) Chart(q graph.Quantity) chart.Chart {
	var s chart.Series
	for _, each := range c.Stretches {
		s.X = append(s.X, c.At(each.End-each.Length/2))
		s.Y = append(s.Y, q.Of(each.Tally))
	}
	return c.around(chart.Axis{Label: q.Axis}, s)
}

func (c Course) around(y chart.Axis, s chart.Series) chart.Chart {
	const left = 56 // which holds the labels of a million IOPS
	whole := chart.Band{To: c.At(c.length())}
	return chart.Chart{X: c.axis, Y: y, Series: []chart.Series{s}, Bands: []chart.Band{whole}, Left: left}
}

// Temperature is the drive's, to stand under one of the charts. It is nothing if none was read.
func (c Course) Temperature() []doc.Block {
	if c.Pass.Health == nil || len(c.Pass.Health.Temperatures) == 0 {
		return nil
	}
	var s chart.Series
	for _, t := range c.Pass.Health.Temperatures {
		s.X = append(s.X, c.At(min(max(t.At-c.Pass.Start(), 0), c.length())))
		s.Y = append(s.Y, float64(t.Celsius))
	}
	art := c.around(chart.Axis{Label: "°C", Tight: true, Whole: true}, s)
	return []doc.Block{doc.Figure{Title: "The drive's temperature", Height: 75, Art: art}}
}

// Stacked keeps figures on one page, one under the other.
func Stacked(first doc.Figure, under ...doc.Block) doc.Block {
	return together(append([]doc.Block{first}, under...)...)
}

// WholePass has a pass's data rate with the temperature under it, or is nothing if no temperature was read.
func WholePass(t *metrics.PTSTest) []doc.Block {
	c := CourseOf(t)
	temperature := c.Temperature()
	if temperature == nil {
		return nil
	}
	rate := c.Chart(graph.DataRate)
	rate.Bands = append(rate.Bands, c.Band(t.Fill, "Fill", true)...)
	figure := doc.Figure{Title: "Data rate through the whole test", Height: 120, Art: rate}
	return []doc.Block{Stacked(figure, temperature...)}
}
