package graph

import (
	"math"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/metrics"
)

// PercentileLine is a phase's percentile curve, for Percentiles. It has no points without a histogram.
func PercentileLine(name string, p *metrics.Phase) chart.Series {
	curve := p.PercentileCurve()
	return chart.Series{Name: name, X: curve.X, Y: curve.Y}
}

// Percentiles plots lines of milliseconds against percentiles, on an axis that gives each further nine the same room.
func Percentiles(lines ...chart.Series) chart.Chart {
	c := chart.Chart{
		X: chart.Axis{Label: "Percentile", Log: true, Ticks: []chart.Tick{{At: oneIn(50), Label: "50"}}},
		Y: chart.Axis{Label: ResponseTime.Axis, Log: true},
	}
	var furthest float64
	for _, line := range lines {
		line.X = slices.Clone(line.X)
		for i, percent := range line.X {
			line.X[i] = oneIn(percent)
			furthest = max(furthest, line.X[i])
		}
		c.Series = append(c.Series, line)
	}
	const mostNines = 10 // whose labels still clear each other
	for nines := 1; nines <= mostNines && math.Pow10(nines) < furthest*1.01; nines++ {
		at := math.Pow10(nines)
		c.X.Ticks = append(c.X.Ticks, chart.Tick{At: at, Label: block.Trimmed(100 - 100/at)})
	}
	return c
}

// oneIn is the number of requests among which one lies beyond a percentile.
func oneIn(percent float64) float64 { return 100 / (100 - percent) }
