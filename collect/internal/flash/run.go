package flash

import (
	"context"
	"math"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/results"
)

const (
	// stride is the longest time for which the drive keeps one pace.
	stride = 5 * time.Second
	// changeover is how long the host takes between two jobs.
	changeover = 200 * time.Microsecond
)

// Run implements load.Runner.
func (d *Drive) Run(ctx context.Context, job load.Job, sink engine.Sink) (load.Tally, error) {
	d.rest(changeover)
	r := &run{Drive: d, ctx: ctx, job: &job, sink: sink, start: d.now}
	for i := range job.Steps {
		if err := r.step(i); err != nil {
			return load.Tally{}, err
		}
	}
	return load.Tally{}, nil
}

// run is one job under way.
type run struct {
	*Drive
	ctx   context.Context
	job   *load.Job
	sink  engine.Sink
	start time.Duration
	live  engine.Live
}

func (r *run) step(index int) error {
	step := &r.job.Steps[index]
	r.used = min(1, float64(step.Plain.Area.End())/r.capacity)
	if len(step.Parts) == 0 {
		return r.part(index, 0, load.Part{Length: math.MaxInt64})
	}
	for i, part := range step.Parts {
		if err := r.part(index, i, part); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) part(stepIndex, partIndex int, part load.Part) (err error) {
	step := &r.job.Steps[stepIndex]
	requests := int64(math.MaxInt64)
	if step.Plain.Requests > 0 {
		requests = step.Plain.Requests
	}
	var histogram *engine.Histogram
	if step.Tails {
		histogram = &engine.Histogram{}
	}
	for left := part.Length; left > 0 && requests > 0 && err == nil && r.ctx.Err() == nil; {
		iv := engine.Interval{Step: stepIndex, Part: partIndex, Start: r.now, Streams: make([]results.Counts, 2)}
		if part.Name == results.RampDown {
			r.rest(min(left, r.job.Interval))
		} else {
			iv.Streams = r.interval(step.Plain, min(left, r.job.Interval), requests, histogram)
		}
		iv.Length = r.now - iv.Start
		left -= iv.Length
		requests -= iv.Streams[0].Requests + iv.Streams[1].Requests
		err = r.sink.Interval(iv)
		r.tick(iv)
	}
	if err == nil && histogram != nil {
		err = r.sink.Histogram(stepIndex, partIndex, histogram.Bins())
	}
	if err == nil {
		err = context.Cause(r.ctx)
	}
	return err
}

func (r *run) tick(iv engine.Interval) {
	r.live.Elapsed = r.now - r.start
	for _, c := range iv.Streams {
		r.live.Requests += c.Requests
		r.live.Bytes += c.Bytes
		r.live.Response += c.Response
	}
	r.sink.Tick(r.live)
}

// interval serves a load for a time, or until it has made the most requests. It gives the reads and the writes.
func (r *run) interval(plain *load.Plain, length time.Duration, most int64, h *engine.Histogram) []results.Counts {
	w := demand{
		bytes:       float64(plain.Bytes),
		writes:      1 - float64(plain.ReadPercent)/100,
		outstanding: float64(r.job.Depth),
		sequential:  plain.Cursor != "",
	}
	var requests float64
	var sum pace // weighted by requests
	for length > 0 && requests < float64(most) {
		p := r.paceOf(w)
		needed := min((float64(most)-requests)/p.iops, stride.Seconds())
		took := r.serve(w, p, min(length, time.Duration(needed*float64(time.Second))+1))
		served := p.iops * took.Seconds()
		length -= took
		requests += served
		sum.read += served * p.read
		sum.write += served * p.write
		sum.copies += served * p.copies
	}
	all := min(most, max(1, int64(requests)))
	writes := int64(math.Round(float64(all) * w.writes))
	copies := sum.copies / requests
	streams := []results.Counts{
		spreadOf(sum.read/requests, copies).count(all-writes, r.rand.Float(), h, 0),
		spreadOf(sum.write/requests, copies).count(writes, r.rand.Float(), h, 1),
	}
	streams[0].Bytes = (all - writes) * plain.Bytes
	streams[1].Bytes = writes * plain.Bytes
	streams[1].Writes = writes
	streams[1].BytesWritten = streams[1].Bytes
	return streams
}
