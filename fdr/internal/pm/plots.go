package pm

import (
	"fmt"
	"math"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// measure is something that can be plotted for a step. A NaN is a gap.
type measure struct {
	name, axis string
	of         func(*metrics.Point) float64
}

var (
	iops = measure{"IOPS", "IOPS",
		func(p *metrics.Point) float64 { return p.IOPS }}
	throughput = measure{"Throughput", "Throughput (MB/s)",
		func(p *metrics.Point) float64 { return p.MBps }}
	meanTime = measure{"Average", "Average time (µs)",
		func(p *metrics.Point) float64 { return ifTimed(p, p.MeanUs) }}
	fiveNines = measure{"Five nines", "Five nines (µs)",
		func(p *metrics.Point) float64 { return graph.OrGap(p.FiveNinesUs) }}
	maxTime = measure{"Maximum", "Maximum time (µs)",
		func(p *metrics.Point) float64 { return ifTimed(p, p.MaxUs) }}
	systemCPU = measure{"System CPU", "CPU time (%)",
		func(p *metrics.Point) float64 { return graph.OrGap(p.SystemCPUPercent) }}
	userCPU = measure{"User CPU", "CPU time (%)",
		func(p *metrics.Point) float64 { return graph.OrGap(p.UserCPUPercent) }}
)

// ifTimed is a gap for a step without a request.
func ifTimed(p *metrics.Point, micros float64) float64 {
	if p.Phase.Measured.Requests == 0 {
		return math.NaN()
	}
	return micros
}

// The quantities over time, in the specification's words: its throughput is in MB/s.
var (
	iopsOverTime       = graph.Quantity{Axis: iops.axis, Of: metrics.Tally.IOPS}
	throughputOverTime = graph.Quantity{Axis: throughput.axis, Of: metrics.Tally.MBps}
)

func (m measure) values(points []*metrics.Point) (values []float64) {
	for _, p := range points {
		values = append(values, m.of(p))
	}
	return values
}

// intervalFiveNines is in microseconds, or NaN if the interval has none.
func intervalFiveNines(s results.Sample) float64 {
	if s.Threaded == nil || s.Threaded.FiveNines == 0 {
		return math.NaN()
	}
	return metrics.Micros(s.Threaded.FiveNines)
}

// plot has the number that the specification gives it.
func plot(number int, title string, c chart.Chart) doc.Figure {
	return doc.Figure{Title: fmt.Sprintf("P%d  %s", number, title), Height: 150, Art: c}
}

// tall gives a plot the room that a legend of several rows takes.
func tall(f doc.Figure) doc.Figure {
	f.Height += 30
	return f
}

var responseAxis = chart.Axis{Label: "Response time (µs)", Log: true}

// steps are points, with the axis that names them.
type steps struct {
	axis   chart.Axis
	points []*metrics.Point
}

func (s *steps) add(name string, p *metrics.Point) {
	s.axis.Names = append(s.axis.Names, name)
	s.points = append(s.points, p)
}

// barsAndLines has a bar for each step, and lines against the right axis.
func (s *steps) barsAndLines(bars measure, right chart.Axis, lines ...measure) chart.Chart {
	c := chart.Chart{
		X:      s.axis,
		Y:      chart.Axis{Label: bars.axis},
		Right:  right,
		Series: []chart.Series{{Name: bars.name, Kind: chart.Bars, Y: bars.values(s.points)}},
	}
	for _, line := range lines {
		c.Series = append(c.Series, chart.Series{
			Name:  line.name + " (right)",
			Kind:  chart.LineAndPoints,
			Y:     line.values(s.points),
			Right: true,
		})
	}
	return c
}

func (s *steps) withResponseTimes(bars measure) chart.Chart {
	return s.barsAndLines(bars, responseAxis, meanTime, fiveNines, maxTime)
}

func (s *steps) timeline() graph.Timeline {
	var phases []*metrics.Phase
	for _, p := range s.points {
		phases = append(phases, p.Phase)
	}
	return graph.TimelineOf(phases...)
}

// overTime plots the steps one after another, each under its name.
func (s *steps) overTime(q graph.Quantity) chart.Chart {
	timeline := s.timeline()
	if len(timeline) == 0 {
		return chart.Chart{}
	}
	c := timeline.Chart(q)
	c.Bands = nil
	for i, p := range s.points {
		c.Bands = append(c.Bands, chart.Band{
			From:   timeline.At(p.Phase.Start()),
			To:     timeline.At(p.Phase.End()),
			Label:  s.axis.Names[i],
			Shaded: i%2 == 1,
		})
	}
	return c
}

// mix is the share of each of a list of streams, in percent.
type mix struct {
	name     string
	percents []float64
}

func planned(name string, shares []results.StreamShare) mix {
	m := mix{name: name}
	for _, share := range shares {
		m.percents = append(m.percents, share.Percent)
	}
	return m
}

func distribution(streams []results.StreamShare, mixes ...mix) chart.Chart {
	c := chart.Chart{X: chart.Axis{Label: "Stream"}, Y: graph.Shares}
	for _, share := range streams {
		c.X.Names = append(c.X.Names, share.Stream.String())
	}
	for _, m := range mixes {
		bars := chart.Series{Name: m.name, Kind: chart.Bars, Y: m.percents}
		for _, percent := range m.percents {
			bars.Labels = append(bars.Labels, human.Float(percent, 1))
		}
		c.Series = append(c.Series, bars)
	}
	return c
}
