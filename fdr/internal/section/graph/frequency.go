package graph

import (
	"math"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/results"
)

// ShareAxis is the label of an axis of shares of the requests.
const ShareAxis = "Share of requests (%)"

// Shares is such an axis.
var Shares = chart.Axis{Label: ShareAxis, Percent: true}

// Frequency groups a histogram into ranges with round ends. A bin goes to the range that holds its middle.
func Frequency(h *results.Histogram) chart.Chart {
	if h == nil {
		return chart.Chart{}
	}
	var total float64
	low, high := math.Inf(1), 0.0
	for _, b := range slices.Concat(h.Read, h.Write) {
		total += float64(b.Count)
		low = min(low, middleMs(b))
		high = max(high, middleMs(b))
	}
	if total == 0 {
		return chart.Chart{}
	}
	c := chart.Chart{
		X: chart.Axis{Label: "Response time (ms), upper end of each range"},
		Y: Shares,
	}
	tops := rangeTops(low, high)
	for _, top := range tops {
		c.X.Names = append(c.X.Names, block.Trimmed(top))
	}
	add := func(name string, bins []results.Bin) {
		if len(bins) == 0 {
			return
		}
		series := chart.Series{Name: name, Kind: chart.Bars, Y: make([]float64, len(tops))}
		for _, b := range bins {
			k, _ := slices.BinarySearch(tops, middleMs(b))
			series.Y[k] += 100 * float64(b.Count) / total
		}
		c.Series = append(c.Series, series)
	}
	add("Reads", h.Read)
	add("Writes", h.Write)
	return c
}

// middleMs is at least a nanosecond, so that it has a logarithm.
func middleMs(b results.Bin) float64 { return max(float64(b.From)/2+float64(b.To)/2, 1) / 1e6 }

// rangeTops lists the upper ends of ranges that cover low to high. A wide spread gets fewer to each power of ten.
func rangeTops(low, high float64) (tops []float64) {
	steps := []float64{1, 1.5, 2, 3, 5, 7}
	if high/low > 2000 {
		steps = []float64{1, 2, 5}
	}
	for exponent := int(math.Floor(math.Log10(low))); ; exponent++ {
		for _, step := range steps {
			top := step * math.Pow10(exponent)
			if top >= low {
				tops = append(tops, top)
			}
			if top >= high {
				return tops
			}
		}
	}
}
