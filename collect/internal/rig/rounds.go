package rig

import (
	"fmt"
	"math"
	"slices"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// Loop is rounds that go on until steady state.
type Loop struct {
	Phase string
	Round func(round int) []load.Job
	// Variables must all be steady. Each is taken from the first load of a round that measures its cell.
	Variables []spec.PTSVariable
}

// AddLoop plans a loop.
func (r *Rig) AddLoop(l Loop) Loop {
	r.Expect(l.Phase, l.Round(1), min(spec.PTSWindow, r.MaxRounds), r.MaxRounds)
	return l
}

// RunLoop makes rounds until the last few are steady, or the plan allows no more.
// It returns a reading of the last interval of each load that was measured.
func (r *Rig) RunLoop(s *session.Session, l Loop) (all []results.Reading, err error) {
	tracked := make([][]float64, len(l.Variables))
	for round := 1; round <= r.MaxRounds; round++ {
		readings, err := runRound(s, l.Round(round), round > spec.PTSWindow)
		if err != nil {
			return nil, err
		}
		all = append(all, readings...)
		allSteady := true
		for i, v := range l.Variables {
			tracked[i] = append(tracked[i], valueOf(v, readings))
			words, steady := progressOf(tracked[i], v.Unit)
			if len(l.Variables) > 1 {
				words = v.Cell.String() + ", " + words
			}
			s.Notice("%s, round %d: %s", l.Phase, round, words)
			allSteady = allSteady && steady
		}
		if allSteady {
			break
		}
	}
	return all, nil
}

// runRound is told whether the round is beyond the fewest, which are all that the time left has counted.
func runRound(s *session.Session, loads []load.Job, further bool) (readings []results.Reading, err error) {
	for i := 0; further && i < len(loads); i++ {
		s.Schedule.Seconds += loads[i].Length().Seconds()
	}
	for _, l := range loads {
		samples, err := s.Measure(l)
		if err != nil {
			return nil, err
		}
		for i, sample := range slices.Backward(samples) {
			if sample.Part == results.Measurement {
				readings = append(readings, metrics.CellReading(samples[i:]))
				break
			}
		}
	}
	return readings, nil
}

// valueOf is NaN, which is never steady, should the cell not have been run.
func valueOf(v spec.PTSVariable, readings []results.Reading) float64 {
	for _, r := range readings {
		if r.Point() == v.Cell {
			return r.Value(v.Figure)
		}
	}
	return math.NaN()
}

// progressOf puts the last round in words, and judges the window that ends with it.
func progressOf(tracked []float64, unit string) (words string, steady bool) {
	words = "no request completed"
	if last := tracked[len(tracked)-1]; !math.IsNaN(last) {
		words = human.Significant(last, 1) + " " + unit
	}
	if len(tracked) < spec.PTSWindow {
		return words, false
	}
	window := tracked[len(tracked)-spec.PTSWindow:]
	if slices.ContainsFunc(window, math.IsNaN) {
		return words + "; a round of the window has no figure: not steady", false
	}
	fit := metrics.FitOf(window)
	words += fmt.Sprintf("; range %.1f%%, slope %.1f%%", fit.RangePercent, fit.SlopePercent)
	if fit.Steady() {
		return words + ": steady", true
	}
	return words + ": not steady", false
}
