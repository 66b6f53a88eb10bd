package pm

import (
	"fmt"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func threadsLabel(p *metrics.Point) string { return fmt.Sprint("T", p.Threads) }

// addSweep has P1 to P11 of 6.4.2 and 7.4.2.
func addSweep(d *doc.Document, m *metrics.PM, s *metrics.Sweep) {
	byThreads := steps{axis: chart.Axis{Label: "Threads, each with one request outstanding"}}
	for _, p := range s.Points {
		byThreads.add(human.Int(p.Threads), p)
	}
	histograms := steps{axis: chart.Axis{Label: "Operating point"}}
	for _, p := range operatingPoints(s) {
		if h := s.HistogramAt(p.Point); h != nil {
			histograms.add(p.name+", "+threadsLabel(p.Point), h)
		}
	}
	streams := streamsOf(m, s)
	loop := beforeHistograms(s)
	variation := chart.Chart{
		X:      byThreads.axis,
		Y:      chart.Axis{Label: throughput.axis},
		Series: []chart.Series{{Kind: chart.LineAndPoints, Y: throughput.values(s.Points)}},
	}

	d.Add(markedPoints(s).table("The thread sweep")...)
	if why := wording.NoMidPoint(s); why != "" {
		d.Add(block.Prose(why))
	}
	d.Add(
		plot(1, "Workload Streams Distribution", distribution(streams, planned("", streams))),
		plot(2, "All IOPS vs Time", loop.overTime(iopsOverTime)),
		plot(3, "All Throughput vs Time", loop.overTime(throughputOverTime)),
		plot(4, "Demand Variation: Throughput vs Threads", variation),
		plot(5, "Demand Intensity", demand(s, iops, threadsLabel)),
		plot(6, "Demand Intensity Outside Curve: IOPS", outsideCurve(s, iops)),
		plot(7, "Demand Intensity Outside Curve: Throughput", outsideCurve(s, throughput)),
	)
	d.Add(histograms.table("The histogram steps")...)
	d.Add(histogramPlots(s)...)
	d.Add(
		plot(9, "Confidence Level Plot Compare", histograms.withResponseTimes(throughput)),
		plot(10, "Throughput and Average Response Time vs Threads",
			byThreads.barsAndLines(throughput, chart.Axis{Label: meanTime.axis}, meanTime)),
		plot(11, "Throughput and CPU Usage vs Threads",
			byThreads.barsAndLines(throughput, chart.Axis{Label: systemCPU.axis, Percent: true}, systemCPU, userCPU)),
	)
}

// streamsOf is a sweep's mix. In the individual test, that is one stream alone.
func streamsOf(m *metrics.PM, s *metrics.Sweep) []results.StreamShare {
	if m.Test != spec.PMIndividual {
		return m.Plan.Streams
	}
	for _, share := range m.Plan.Streams {
		if share.Stream.String() == s.Workload {
			return []results.StreamShare{{Stream: share.Stream, Percent: 100}}
		}
	}
	return nil
}

// beforeHistograms is the warm-up and the sweep itself.
func beforeHistograms(s *metrics.Sweep) (loop steps) {
	all := s.Steps()
	for _, p := range all[:len(all)-len(s.Histograms)] {
		name := threadsLabel(p)
		if p == s.WarmUp {
			name = "Warm-up, " + name
		}
		loop.add(name, p)
	}
	return loop
}

// operatingPoint is one of a sweep's three. Its point is nil if none qualifies.
type operatingPoint struct {
	name string
	*metrics.Point
}

func operatingPoints(s *metrics.Sweep) []operatingPoint {
	return []operatingPoint{{"Min", s.Min}, {"Mid", s.Mid}, {"Max", s.Max}}
}

// markedPoints names those of the sweep's points that are operating points.
func markedPoints(s *metrics.Sweep) *steps {
	marked := &steps{axis: chart.Axis{Label: "Operating point"}}
	for _, p := range s.Points {
		var names []string
		for _, operating := range operatingPoints(s) {
			if operating.Point == p {
				names = append(names, operating.name)
			}
		}
		marked.add(strings.Join(names, ", "), p)
	}
	return marked
}

// demand is the response time against a rate.
func demand(s *metrics.Sweep, rate measure, label func(*metrics.Point) string) chart.Chart {
	curve := chart.Series{Kind: chart.LineAndPoints, X: rate.values(s.Points), Y: meanTime.values(s.Points)}
	for _, p := range s.Points {
		curve.Labels = append(curve.Labels, label(p))
	}
	return chart.Chart{
		X:      chart.Axis{Label: rate.axis},
		Y:      chart.Axis{Label: meanTime.axis, Log: true},
		Series: []chart.Series{curve},
	}
}

// outsideCurve is demand with the operating points marked, instead of each point's threads.
func outsideCurve(s *metrics.Sweep, rate measure) chart.Chart {
	c := demand(s, rate, func(*metrics.Point) string { return "" })
	for _, p := range operatingPoints(s) {
		if p.Point == nil {
			continue
		}
		at := rate.of(p.Point)
		c.Series = append(c.Series, chart.Series{
			Name: fmt.Sprintf("%s: %s at %s", p.name, human.Float(at, 0), threadsLabel(p.Point)),
			Kind: chart.Points,
			X:    []float64{at},
			Y:    []float64{p.MeanUs},
		})
	}
	return c
}
