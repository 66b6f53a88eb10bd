// Package load describes steps of load as plain data, and runs them by joining
// workloads to an engine. A benchmark's sequence is written against Runner,
// and so does not know where or how its requests are issued.
package load

import (
	"cmp"
	"context"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/results"
)

// Runner carries out jobs, one at a time.
type Runner interface {
	// Run gives the sink everything that was measured, even when it returns an error.
	Run(ctx context.Context, job Job, sink engine.Sink) (Tally, error)
	Info() results.Engine
	// Epoch is the wall-clock time at which Now was zero.
	Epoch() time.Time
	Now() time.Duration
	Close()
}

// Scheduler is a runner that gains from knowing which jobs will follow one another with nothing decided in between.
type Scheduler interface {
	// Schedule names the jobs of the next calls of Run, which are all timed.
	Schedule(jobs []Job)
}

// Job is a series of steps of one kind of work, with no pause between them.
type Job struct {
	Steps    []Step
	Depth    int // requests in flight from one host, over all its workers
	Workers  int // the most that take part; zero for all
	Interval time.Duration
	// Group, if set, keeps each worker's depth a multiple of it: the requests of one stream.
	Group int
	// Sizing, if set, replaces Depth on each of several hosts.
	Sizing *DepthRule

	// On one of several hosts, Start is when it begins, and its workers are those from First on, Of so many in all.
	Start     time.Duration
	First, Of int
}

// Depths divides the depth among those of a host's workers that take part.
func (j *Job) Depths(workers int) []int {
	group := max(j.Group, 1)
	depths := engine.Spread(j.Depth/group, min(workers, cmp.Or(j.Workers, workers)))
	for i := range depths {
		depths[i] *= group
	}
	return depths
}

// Step is one phase. Exactly one of its pointers is set.
type Step struct {
	Phase string
	// Parts are its sub-phases. Without any, it lasts until its work is done.
	Parts []Part
	// Load is the offered IOPS, or zero for a closed loop.
	Load int64
	// Active is the number of SPC-2 streams.
	Active int
	// Cell is set if the phase has many steps, and says which this is.
	Cell *results.Cell
	// Tails asks for the histogram of a step that has a cell.
	Tails bool

	Prefill *Prefill
	Sample  *Sample
	SPC1    *SPC1
	Persist *Persist
	Plain   *Plain
	Streams *Streams
	Mixed   *Mixed
}

// Part is a sub-phase.
type Part struct {
	Name   results.SubPhase
	Length time.Duration
	// Within is how long after the part's end its requests may still complete, if there is a limit.
	Within time.Duration
}

// Length is the sum of the step's parts.
func (s *Step) Length() (total time.Duration) {
	for _, p := range s.Parts {
		total += p.Length
	}
	return total
}

// Tally is what a job found in, or left on, the volumes, and what it took of the processors.
type Tally struct {
	Content  results.Content
	Writes   []int64 // of each persistence lane
	Verified results.Verified
	Usage    []Usage
}

// Add merges another worker's tally, which comes after t's own in lane order.
func (t *Tally) Add(o Tally) {
	t.Content.Text += o.Content.Text
	t.Content.Binary += o.Content.Binary
	t.Content.Sparse += o.Content.Sparse
	t.Content.Other += o.Content.Other
	t.Content.Zeroed += o.Content.Zeroed
	t.Writes = append(t.Writes, o.Writes...)
	t.Usage = append(t.Usage, o.Usage...)
	v := &t.Verified
	v.Good += o.Verified.Good
	v.Corrupt += o.Verified.Corrupt
	v.Zeroed += o.Verified.Zeroed
	v.Stale += o.Verified.Stale
	v.Misplaced += o.Verified.Misplaced
	v.Unreadable += o.Verified.Unreadable
	v.Examples = append(v.Examples, o.Verified.Examples...)
	v.Examples = v.Examples[:min(len(v.Examples), 10)]
}

// work is what each kind of step provides.
type work interface{ shape() shape }

// laned is work that an engine can issue.
type laned interface {
	work
	// lane builds one worker's share, and may return a function that reads its tally afterwards.
	lane(l *Local, s *Step, share request.Share) (request.Lane, func() Tally)
}

// shape is what the engine must know of a kind of work.
type shape struct {
	streams  []string
	maxBytes int
	paced    bool // even at a load of zero
	checked  bool
	byStart  bool
	// ownShare says that a host's step has only that host's load, to divide among its own workers.
	ownShare bool
}

func (s *Step) work() work {
	switch {
	case s.Prefill != nil:
		return s.Prefill
	case s.Sample != nil:
		return s.Sample
	case s.SPC1 != nil:
		return s.SPC1
	case s.Persist != nil:
		return s.Persist
	case s.Streams != nil:
		return s.Streams
	case s.Mixed != nil:
		return s.Mixed
	}
	return s.Plain
}

// Length is how long the job lasts, or zero if that is until its work is done.
func (j *Job) Length() (total time.Duration) {
	for i := range j.Steps {
		total += j.Steps[i].Length()
	}
	return total
}

// Streams names the streams under which the job's requests are counted.
func (j *Job) Streams() []string { return j.Steps[0].work().shape().streams }

func (j *Job) maxBytes() (n int) {
	for i := range j.Steps {
		n = max(n, j.Steps[i].work().shape().maxBytes)
	}
	return n
}
