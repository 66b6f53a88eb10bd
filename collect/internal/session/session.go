// Package session is a job while it runs: what a benchmark's sequence works
// with. It plays loads on a runner, writes down what comes back, tells an
// observer, and seals the part. It knows nothing of volumes or benchmarks.
package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/results"
)

// Session is one part of a run, being written.
type Session struct {
	Ctx    context.Context
	Runner load.Runner
	Out    *results.Writer
	// Observer may be nil.
	Observer Observer
	// Witness may be nil.
	Witness Witness
	// Schedule is what the time left is reckoned from. A sequence that finds it has more to do adds to it.
	Schedule Schedule
	// LeftAs is how an early end left the storage, if that needs saying.
	LeftAs string

	// observing keeps the observer's calls apart: replication has a goroutine beside the load.
	observing sync.Mutex
	end       time.Duration
	played    time.Duration // the planned time of the loads that are over
}

// Witness is shown each record once it is saved.
type Witness interface {
	Sample(results.Sample)
	Event(results.Event)
}

// End is when the last sample ended.
func (s *Session) End() time.Duration { return s.end }

// Notice tells the tester something. It is not recorded.
func (s *Session) Notice(format string, args ...any) {
	if s.Observer == nil {
		return
	}
	s.observing.Lock()
	defer s.observing.Unlock()
	s.Observer.Notice(fmt.Sprintf(format, args...))
}

// Event records something that has just happened.
func (s *Session) Event(e results.Event) error {
	e.At = s.Runner.Now()
	return s.save(e)
}

// EventAt records something whose time is already set.
func (s *Session) EventAt(e results.Event) error { return s.save(e) }

func (s *Session) save(e results.Event) error {
	err := s.Out.Event(e)
	if err == nil && s.Witness != nil {
		s.Witness.Event(e)
	}
	return err
}

// Play runs a load and records it. A failed request makes any of these
// benchmarks invalid, so it ends the run with the interval that it falls in.
func (s *Session) Play(l load.Job) (load.Tally, error) {
	return s.Record(l, Options{})
}

// Announce says that these timed loads are played next, whatever they find. Several hosts
// can then go from one to the next while they are out of the collector's reach.
func (s *Session) Announce(loads []load.Job) {
	if scheduler, ok := s.Runner.(load.Scheduler); ok {
		scheduler.Schedule(loads)
	}
}

// Measure is Play for a sequence that decides its next step by the samples.
func (s *Session) Measure(l load.Job) (samples []results.Sample, err error) {
	keep := func(sample results.Sample) { samples = append(samples, sample) }
	_, err = s.Record(l, Options{Keep: keep})
	return samples, err
}

// Options are the ways in which Record can differ from Play.
type Options struct {
	// Tolerant lets the load go on after a failed request.
	Tolerant bool
	// Keep, if set, is given each sample too.
	Keep func(results.Sample)
	// Until, if set, stops the load when it is cancelled, and PartOf then says which sub-phase a sample is in.
	Until  context.Context
	PartOf func(results.Sample) results.SubPhase
	// Unplanned says that the load's length is only a limit, which the schedule's time leaves out.
	Unplanned bool
}

// Record is Play with options.
func (s *Session) Record(l load.Job, o Options) (load.Tally, error) {
	r := &recorder{Session: s, Options: o, load: l, streams: l.Streams()}
	tally, err := s.Runner.Run(cmp.Or(o.Until, s.Ctx), l, r)
	r.tellOfSuspension()
	if !o.Unplanned {
		s.played += l.Length()
	}
	if saveErr := s.recordUsage(tally.Usage, o); err == nil {
		err = saveErr
	}
	if errors.Is(err, engine.ErrStuck) && !r.failureNoted {
		stuck := results.Event{Phase: cmp.Or(r.phase, l.Steps[0].Phase), Failure: &results.Failure{Message: err.Error()}}
		err = errors.Join(err, s.Event(stuck))
	}
	if err != nil && !errors.Is(err, context.Canceled) && r.phase != "" {
		err = fmt.Errorf("%s: %w", r.phase, err)
	}
	return tally, err
}

func (s *Session) recordUsage(usage []load.Usage, o Options) error {
	for _, used := range usage {
		err := s.Event(results.Event{Phase: used.Phase, Processor: &used.Processor})
		// A load that is steered has other sub-phases than those by which the counters were read.
		if err == nil && used.Kernel != nil && o.PartOf == nil {
			used.Kernel.Host = used.Host
			err = s.Event(results.Event{Phase: used.Phase, Kernel: used.Kernel})
		}
		if err != nil {
			return fmt.Errorf("saving the results: %w", err)
		}
	}
	return nil
}

// InOrder takes the steps one after another, until one fails.
func InOrder(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
