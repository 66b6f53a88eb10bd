package metrics

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/assay-storage/assay/results"
)

// Drift describes how a quantity moved during a measurement interval. Both
// figures are percentages of its mean, and negative for a fall.
type Drift struct {
	// Percent is the rise of the least-squares line from start to end.
	Percent float64
	// StepPercent is the largest difference between the means before and after
	// a moment, with at least a fifth of the intervals on each side.
	StepPercent float64
}

// Largest is the greater of the two, without its sign.
func (d Drift) Largest() float64 { return max(math.Abs(d.Percent), math.Abs(d.StepPercent)) }

const minDriftSamples = 4

// Drift measures a quantity, such as Tally.IOPS, over the measurement
// interval. It needs four intervals and a mean above zero.
func (p *Phase) Drift(quantity func(Tally) float64) (Drift, bool) {
	samples := p.Of(results.Measurement)
	n := len(samples)
	if n < minDriftSamples {
		return Drift{}, false
	}
	x, y := make([]float64, n), make([]float64, n)
	var total float64
	for i := range samples {
		x[i], y[i] = (samples[i].Start + samples[i].Length/2).Seconds(), quantity(Sum(samples[i:i+1], nil))
		total += y[i]
	}
	if total == 0 {
		return Drift{}, false
	}
	mean := total / float64(n)
	_, slope := stat.LinearRegression(x, y, nil, false)
	d := Drift{Percent: 100 * slope * (samples[n-1].End() - samples[0].Start).Seconds() / mean}
	side, before := max(2, n/5), 0.0
	for i := 1; i <= n-side; i++ {
		before += y[i-1]
		step := 100 * ((total-before)/float64(n-i) - before/float64(i)) / mean
		if i >= side && math.Abs(step) > math.Abs(d.StepPercent) {
			d.StepPercent = step
		}
	}
	return d, true
}
