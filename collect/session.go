package collect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
)

// session is a job while it runs: what a benchmark's sequence works with.
type session struct {
	ctx      context.Context
	job      *Job
	runner   load.Runner
	out      *results.Writer
	observer Observer
	// observing keeps the observer's calls apart: replication has a goroutine beside the load.
	observing sync.Mutex

	leftAs string        // how an early end left the storage, if that needs saying
	end    time.Duration // of the last sample
	played time.Duration // the planned time of the loads that are over
}

func (s *session) notice(format string, args ...any) {
	if s.observer != nil {
		s.observing.Lock()
		defer s.observing.Unlock()
		s.observer.Notice(fmt.Sprintf(format, args...))
	}
}

func (s *session) event(e results.Event) error {
	e.At = s.runner.Now()
	return s.out.Event(e)
}

// play runs a load and records it. A failed request makes any of these
// benchmarks invalid, so it ends the run with the interval that it falls in.
func (s *session) play(l load.Job) (load.Tally, error) {
	return s.record(&recorder{load: l})
}

func (s *session) record(r *recorder) (load.Tally, error) {
	r.session, r.streams = s, r.load.Streams()
	tally, err := s.runner.Run(cmp.Or(r.until, s.ctx), r.load, r)
	for i := range r.load.Steps {
		s.played += r.load.Steps[i].Length()
	}
	if errors.Is(err, engine.ErrStuck) && !r.noted {
		err = errors.Join(err, s.event(results.Event{Phase: r.phase, Failure: &results.Failure{Message: err.Error()}}))
	}
	if err != nil && !errors.Is(err, context.Canceled) && r.phase != "" {
		err = fmt.Errorf("%s: %w", r.phase, err)
	}
	return tally, err
}

// seal ends the part according to how its sequence ended.
func (s *session) seal(cause error, key *sign.Key) error {
	outcome := results.Complete
	if errors.Is(cause, context.Canceled) {
		outcome, cause = results.Interrupted, ErrInterrupted
		if s.leftAs != "" {
			cause = fmt.Errorf("%w; %s", cause, s.leftAs)
		}
	} else if cause != nil {
		outcome = results.Failed
	}
	if cause != nil {
		s.out.Header.Error = cause.Error()
	}
	var probed results.Probe
	for _, v := range s.job.volumes {
		if v.device != nil {
			probed.Requests += v.device.Probed.Requests
			probed.Bytes += v.device.Probed.Bytes
		}
	}
	for i := 0; s.job.fleet != nil && i < len(s.job.fleet.Members); i++ {
		for _, v := range s.job.fleet.Members[i].Volumes {
			probed.Requests, probed.Bytes = probed.Requests+v.Probed.Requests, probed.Bytes+v.Probed.Bytes
		}
	}
	var err error
	if probed.Requests > 0 {
		err = s.out.Event(results.Event{Probe: &probed})
	}
	if s.job.fleet != nil && err == nil {
		err = s.out.Event(results.Event{At: s.end, Fleet: s.job.shares()})
	}
	if err == nil || cause != nil {
		err = s.out.Seal(outcome, key)
	}
	switch {
	case err != nil:
		return &CutShortError{Outcome: results.Failed, Cause: errors.Join(cause, fmt.Errorf("sealing %s: %w", s.job.options.Out, err))}
	case cause != nil:
		return &CutShortError{Outcome: outcome, Sealed: true, Cause: cause}
	}
	return nil
}

// recorder writes down one load's results.
type recorder struct {
	*session
	load load.Job
	// tolerant lets the load go on after a failed request.
	tolerant bool
	// keep, if set, is given each sample too.
	keep func(results.Sample)
	// until, if set, stops the load when it is cancelled, and partOf then says which sub-phase a sample is in.
	until  context.Context
	partOf func(results.Sample) results.SubPhase

	streams []string
	phase   string
	noted   bool // a failure has its event
	starved bool // the tester has been told
	last    engine.Live
}

func subPhase(step *load.Step, part int) results.SubPhase {
	if len(step.Parts) == 0 {
		return results.Measurement
	}
	return step.Parts[part].Name
}

func (r *recorder) Interval(iv engine.Interval) error {
	step := &r.load.Steps[iv.Step]
	sample := results.Sample{Phase: step.Phase, Part: subPhase(step, iv.Part), Start: iv.Start, Length: iv.Length, Load: step.Load, Active: step.Active, Cell: step.Cell, Threaded: iv.Threaded}
	if iv.Drain {
		sample.Part = results.Drain
	} else if r.partOf != nil {
		sample.Part = r.partOf(sample)
	}
	for i, c := range iv.Streams {
		sample.Streams = append(sample.Streams, results.StreamCounts{Stream: r.streams[i], Counts: c})
	}
	if iv.Streams[0].Starved > 0 && !r.starved {
		r.starved = true
		r.notice("%s: a video stream ran out of data, so the run cannot be compliant. Lower --vod-streams.", step.Phase)
	}
	r.phase, r.end = step.Phase, sample.End()
	if r.keep != nil {
		r.keep(sample)
	}
	err := r.out.Sample(sample)
	if iv.Failure != nil && !r.noted && err == nil {
		r.noted = true
		err = r.out.Event(results.Event{At: r.end, Phase: step.Phase, Failure: &results.Failure{Message: iv.Failure.Error()}})
	}
	switch {
	case err != nil:
		return fmt.Errorf("saving the results: %w", err)
	case iv.Failure != nil && !r.tolerant:
		return fmt.Errorf("a request failed: %w", iv.Failure)
	}
	return nil
}

func (r *recorder) Histogram(step, part int, h results.Histogram) error {
	s := &r.load.Steps[step]
	if subPhase(s, part) != results.Measurement || s.Cell != nil || r.partOf != nil || len(h.Read)+len(h.Write) == 0 || r.out.Damaged() {
		return nil
	}
	return r.out.Event(results.Event{At: r.end, Phase: s.Phase, Histogram: &h})
}

func (r *recorder) Tick(now engine.Live) {
	before := r.last
	if r.observer == nil || now.Elapsed <= before.Elapsed {
		return
	}
	r.last = now
	seconds, requests := (now.Elapsed - before.Elapsed).Seconds(), float64(now.Requests-before.Requests)
	p := Progress{IOPS: requests / seconds, MBps: float64(now.Bytes-before.Bytes) / seconds / spec.MB}
	if requests > 0 {
		p.ResponseMs = (now.Response - before.Response).Seconds() * 1000 / requests
	}
	var over time.Duration // of this load's planned time
	for i := range r.load.Steps {
		step := &r.load.Steps[i]
		if over <= now.Elapsed {
			if p.Phase = step.Phase; step.Cell != nil && step.Cell.Round > 0 {
				p.Detail = fmt.Sprintf("round %d, %s", step.Cell.Round, step.Cell.Point())
			}
		}
		for _, part := range step.Parts {
			if over <= now.Elapsed && step.Cell == nil {
				p.Detail = string(part.Name)
			}
			over += part.Length
		}
	}
	planned := time.Duration(r.job.Seconds * float64(time.Second))
	p.Left = max(0, planned-r.played-min(over, now.Elapsed))
	for _, step := range r.job.Steps {
		if step.Name == p.Phase && step.Bytes > now.Bytes && now.Bytes > 0 {
			p.Left += time.Duration(float64(now.Elapsed) * float64(step.Bytes-now.Bytes) / float64(now.Bytes))
		}
	}
	spent := max(r.end, r.played+now.Elapsed)
	p.Done = float64(spent) / float64(spent+p.Left)
	r.observing.Lock()
	defer r.observing.Unlock()
	r.observer.Progress(p)
}
