package metrics

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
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
	if len(samples) == 0 {
		return Drift{}, false
	}
	x, y := make([]float64, len(samples)), make([]float64, len(samples))
	for i := range samples {
		x[i], y[i] = (samples[i].Start + samples[i].Length/2).Seconds(), quantity(Sum(samples[i:i+1], nil))
	}
	return drift(x, y, samples[len(samples)-1].End()-samples[0].Start)
}

// LoggedDrift is the largest drift among a phase's logs of one quantity.
func (p *Phase) LoggedDrift(quantity results.Quantity) (worst Drift, ok bool) {
	for _, s := range p.Series {
		if s.Quantity != quantity || len(s.At) == 0 {
			continue
		}
		x := make([]float64, len(s.At))
		for i, at := range s.At {
			x[i] = at.Seconds()
		}
		if d, known := drift(x, s.Values, s.At[len(s.At)-1]-s.At[0]); known && d.Largest() >= worst.Largest() {
			worst, ok = d, true
		}
	}
	return worst, ok
}

func drift(x, y []float64, length time.Duration) (Drift, bool) {
	n, total := len(y), floats.Sum(y)
	if n < minDriftSamples || total == 0 || length == 0 {
		return Drift{}, false
	}
	mean := total / float64(n)
	_, slope := stat.LinearRegression(x, y, nil, false)
	d := Drift{Percent: 100 * slope * length.Seconds() / mean}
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
