package session

import (
	"fmt"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

// recorder is the engine.Sink that writes down one load's results.
type recorder struct {
	*Session
	Options
	load    load.Job
	streams []string

	phase        string        // of the last sample
	failureNoted bool          // a failure has its event
	suspended    time.Duration // and not yet told of
	lastTick     engine.Live
}

func subPhase(step *load.Step, part int) results.SubPhase {
	if len(step.Parts) == 0 {
		return results.Measurement
	}
	return step.Parts[part].Name
}

// SampleOf gives an interval of a load as a run records it. The streams are the load's.
func SampleOf(l *load.Job, streams []string, iv engine.Interval) results.Sample {
	step := &l.Steps[iv.Step]
	sample := results.Sample{
		Phase:     step.Phase,
		Part:      subPhase(step, iv.Part),
		Start:     iv.Start,
		Length:    iv.Length,
		Load:      step.Load,
		Active:    step.Active,
		Cell:      step.Cell,
		Threaded:  iv.Threaded,
		Suspended: iv.Suspended,
	}
	if iv.Drain {
		sample.Part = results.Drain
	}
	for i, counts := range iv.Streams {
		sample.Streams = append(sample.Streams, results.StreamCounts{Stream: streams[i], Counts: counts})
	}
	return sample
}

func (r *recorder) Interval(iv engine.Interval) error {
	sample := SampleOf(&r.load, r.streams, iv)
	if r.PartOf != nil && !iv.Drain {
		sample.Part = r.PartOf(sample)
	}
	r.suspended += iv.Suspended
	if iv.Suspended == 0 {
		r.tellOfSuspension()
	}
	r.phase = sample.Phase
	r.end = sample.End()
	if r.Keep != nil {
		r.Keep(sample)
	}
	err := r.Out.Sample(sample)
	if err == nil && r.Witness != nil {
		r.Witness.Sample(sample)
	}
	if iv.Failure != nil && !r.failureNoted && err == nil {
		r.failureNoted = true
		failure := &results.Failure{Message: iv.Failure.Error()}
		err = r.save(results.Event{At: r.end, Phase: sample.Phase, Failure: failure})
	}
	switch {
	case err != nil:
		return fmt.Errorf("saving the results: %w", err)
	case iv.Failure != nil && !r.Tolerant:
		return fmt.Errorf("a request failed: %w", iv.Failure)
	}
	return nil
}

// tellOfSuspension is called once one is over, since it may cover many intervals.
func (r *recorder) tellOfSuspension() {
	if r.suspended > 0 {
		r.Notice("%s: Assay was suspended for %s, and the run records that.", r.phase, human.Duration(r.suspended))
	}
	r.suspended = 0
}

// Histogram keeps that of a phase's one whole measurement interval, and that of a cell which asks for it.
func (r *recorder) Histogram(step, part int, h results.Histogram) error {
	s := &r.load.Steps[step]
	whole := subPhase(s, part) == results.Measurement && (s.Cell == nil || s.Tails) && r.PartOf == nil
	empty := len(h.Read)+len(h.Write) == 0
	if !whole || empty || r.Out.Damaged() {
		return nil
	}
	if s.Cell != nil && s.Cell.Round > 0 {
		ofCell := &results.CellHistogram{Cell: *s.Cell, Histogram: h}
		return r.save(results.Event{At: r.end, Phase: s.Phase, CellHistogram: ofCell})
	}
	return r.save(results.Event{At: r.end, Phase: s.Phase, Histogram: &h})
}
