package metrics

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// Loop is rounds that were run to reach steady state, and the window that they give.
type Loop struct {
	Steady bool `json:"steady"`
	// Window is the first and last round of the first steady window, or else of the last five rounds.
	Window [2]int `json:"window"`
	Fit
	Rounds int    `json:"rounds"`
	Reason string `json:"reason,omitempty"` // why it is not steady
	// Also has the test's further variables. A window is steady only if they all are.
	Also []Tracking `json:"also_tracked,omitempty"`

	Phase    *Phase            `json:"-"`
	Readings []results.Reading `json:"-"` // in the order in which they were taken
	// Tracked is the dependent variable by round, from the first; NaN where it is absent.
	Tracked []float64 `json:"-"`
}

// Tracking is a further variable over a loop's window.
type Tracking struct {
	Variable string `json:"variable"`
	Unit     string `json:"unit"`
	Fit
	Tracked []float64 `json:"-"`
}

// Fit describes a window of the dependent variable (2.1.21).
type Fit struct {
	Average      float64 `json:"average"`
	RangePercent float64 `json:"range_percent"`
	// SlopePercent is the rise or fall of the fitted line over the window.
	SlopePercent float64 `json:"slope_percent"`
	Correlation  float64 `json:"correlation"`

	Min, Max float64 `json:"-"`
	// First and Last are the ends of the fitted line.
	First, Last float64 `json:"-"`
}

// FitOf fits a line to the values of consecutive rounds.
func FitOf(values []float64) Fit {
	f := Fit{Average: stat.Mean(values, nil), Min: slices.Min(values), Max: slices.Max(values)}
	if f.Max == f.Min {
		f.First, f.Last = f.Average, f.Average
		return f
	}
	x := make([]float64, len(values))
	for i := range x {
		x[i] = float64(i)
	}
	intercept, slope := stat.LinearRegression(x, values, nil, false)
	f.First = intercept
	f.Last = intercept + slope*x[len(x)-1]
	f.RangePercent = 100 * (f.Max - f.Min) / f.Average
	f.SlopePercent = 100 * math.Abs(f.Last-f.First) / f.Average
	if r := stat.Correlation(x, values, nil); !math.IsNaN(r) {
		f.Correlation = r
	}
	return f
}

// onTheLine keeps a rounding error from deciding a result that is exactly at a limit.
const onTheLine = 1e-10

// RangeOK is condition (a) of 2.1.21.
func (f Fit) RangeOK() bool { return f.Average > 0 && f.RangePercent <= spec.PTSRangePercent+onTheLine }

// SlopeOK is condition (b).
func (f Fit) SlopeOK() bool { return f.Average > 0 && f.SlopePercent <= spec.PTSSlopePercent+onTheLine }

// Steady reports whether both hold.
func (f Fit) Steady() bool { return f.RangeOK() && f.SlopeOK() }

// trackedOf lists a variable by round. Of several readings in a round, the last counts.
func trackedOf(v spec.PTSVariable, readings []results.Reading) (tracked []float64) {
	for _, r := range readings {
		if value := r.Value(v.Figure); r.Point() == v.Cell && !math.IsNaN(value) {
			for len(tracked) < r.Round {
				tracked = append(tracked, math.NaN())
			}
			tracked[r.Round-1] = value
		}
	}
	return tracked
}

// fitOver fits the rounds from first to last, counted from 1. It is zero, which is not steady, if one is absent.
func fitOver(tracked []float64, first, last int) Fit {
	if last > len(tracked) || slices.ContainsFunc(tracked[first-1:last], math.IsNaN) {
		return Fit{}
	}
	return FitOf(tracked[first-1 : last])
}

// judge makes the given rounds the loop's window.
func (l *Loop) judge(first, last int) {
	l.Window = [2]int{first, last}
	l.Fit = fitOver(l.Tracked, first, last)
	l.Steady = last-first+1 == spec.PTSWindow && l.Fit.Steady()
	for i := range l.Also {
		other := &l.Also[i]
		other.Fit = fitOver(other.Tracked, first, last)
		l.Steady = l.Steady && other.Steady()
	}
}

// judgeLast makes the last rounds the window, as far back as they are unbroken.
func (l *Loop) judgeLast(whyNot string) {
	first := l.Rounds
	for first > max(1, l.Rounds-spec.PTSWindow+1) && !math.IsNaN(l.Tracked[first-2]) {
		first--
	}
	l.judge(first, l.Rounds)
	switch rounds := l.Rounds - first + 1; {
	case rounds < spec.PTSWindow:
		l.Reason = fmt.Sprintf("steady state needs five rounds in a row, and there are only %d", rounds)
	case !l.Steady:
		l.Reason = whyNot
	}
}

// unjudgedLoop has the rounds, and no window yet.
func unjudgedLoop(test *spec.PTSTest, readings []results.Reading) Loop {
	l := Loop{Readings: readings, Tracked: trackedOf(test.Variables()[0], readings)}
	l.Rounds = len(l.Tracked)
	if l.Rounds == 0 {
		l.Reason = "no round has the tracked variable, " + test.Variable
	}
	for _, v := range test.Also {
		l.Also = append(l.Also, Tracking{Variable: v.Name, Unit: v.Unit, Tracked: trackedOf(v, readings)})
	}
	return l
}

func loopOf(test *spec.PTSTest, readings []results.Reading) Loop {
	l := unjudgedLoop(test, readings)
	for last := spec.PTSWindow; last <= l.Rounds; last++ {
		l.judge(last-spec.PTSWindow+1, last)
		if l.Steady {
			return l
		}
	}
	if l.Rounds > 0 {
		l.judgeLast("no five rounds in a row meet both limits")
	}
	return l
}
