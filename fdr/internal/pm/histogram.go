package pm

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// histogramPlots has P8, and the same for the other operating points, all over one range of times.
func histogramPlots(s *metrics.Sweep) (plots []doc.Block) {
	var all []results.Bin
	for _, p := range s.Histograms {
		all = append(all, binsOf(p)...)
	}
	edges := columnEdges(all)
	for _, p := range slices.Backward(operatingPoints(s)) {
		if step := s.HistogramAt(p.Point); step != nil || p.name == "Max" {
			plots = append(plots, plot(8, p.name+"IOPS Histogram"+rates(step), histogram(step, edges)))
		}
	}
	return plots
}

func rates(p *metrics.Point) string {
	if p == nil {
		return ""
	}
	return fmt.Sprintf(": %s IOPS and %s MB/s at %s", human.Float(p.IOPS, 0), human.Float(p.MBps, 1), threadsLabel(p))
}

func binsOf(p *metrics.Point) []results.Bin {
	if p == nil || p.Phase.Histogram == nil {
		return nil
	}
	return slices.Concat(p.Phase.Histogram.Read, p.Phase.Histogram.Write)
}

// columnEdges cover the bins with columns that are about equally wide on a logarithmic axis. No edge splits a bin.
func columnEdges(bins []results.Bin) []time.Duration {
	const growth = 1.2
	if len(bins) == 0 {
		return nil
	}
	least, most := bins[0].From, bins[0].To
	for _, b := range bins {
		least, most = min(least, b.From), max(most, b.To)
	}
	edges := []time.Duration{max(least.Truncate(spec.PMBin), spec.PMBin/2)} // zero has no logarithm
	for last := edges[0]; last < most || len(edges) == 1; edges = append(edges, last) {
		if last > math.MaxInt64/2 {
			return append(edges, math.MaxInt64)
		}
		last = time.Duration(float64(last)*growth).Truncate(spec.PMBin) + spec.PMBin
	}
	return edges
}

// histogram has the requests in each column, and the share that had ended by its upper edge.
func histogram(p *metrics.Point, edges []time.Duration) chart.Chart {
	bins := binsOf(p)
	if len(bins) == 0 {
		return chart.Chart{}
	}
	columns := chart.Series{Name: "Requests", Kind: chart.Bins, Y: make([]float64, len(edges)-1)}
	for _, edge := range edges {
		columns.X = append(columns.X, metrics.Micros(edge))
	}
	for _, b := range bins {
		k, _ := slices.BinarySearch(edges[1:], b.To)
		columns.Y[k] += float64(b.Count)
	}
	ended := chart.Series{Name: "Share ended (right)", Right: true, X: columns.X, Y: []float64{0}}
	var sum float64
	for _, count := range columns.Y {
		sum += count
		ended.Y = append(ended.Y, 100*sum/float64(p.Phase.Measured.Requests))
	}
	return chart.Chart{
		X:      responseAxis,
		Y:      chart.Axis{Label: "Requests", Log: true},
		Right:  chart.Axis{Label: "Share ended (%)", Max: 100},
		Series: []chart.Series{columns, ended},
	}
}
