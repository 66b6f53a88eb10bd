// Package engine issues requests and times them. It knows nothing of
// benchmarks: a job is a series of steps, each with a source of requests per
// worker, and what comes back is raw counts per interval.
package engine

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

// The engines. Auto tries the first three in order.
const (
	IOUring  = "io_uring"
	AIO      = "aio"
	Threads  = "threads"
	Modelled = "model"
	Auto     = "auto"
)

// Volume is an open volume, of which the first Bytes are used. A modelled one has no File.
type Volume struct {
	File  *os.File
	Name  string
	Bytes int64
}

// Config sizes an engine for the largest job that it will run.
type Config struct {
	Name string
	// Sizes has one entry for each worker. Package load works them out for at most so many Workers.
	Sizes   []Size
	Workers int
	// Poll has the workers spin where they would sleep.
	Poll bool
	// Spaces lists the volumes that are concatenated into each address space.
	Spaces [][]Volume
	// Timeout is how long a request may take before it is given up for lost.
	Timeout time.Duration
	Model   *Model // for the modelled engine
	// Epoch is when the engine's clock reads zero; if it is not set, now.
	Epoch time.Time
	// Clock, if set, replaces the time since Epoch.
	Clock func() time.Duration
}

// Size is the most that one worker has in flight.
type Size struct{ Depth, BufferBytes int }

// Job is a series of steps with no pause between them: requests that one step
// leaves in flight complete, and are counted, during the next.
type Job struct {
	Steps    []Step
	Depths   []int // requests in flight, for each worker that takes part
	MaxBytes int   // the largest transfer
	Streams  int
	Interval time.Duration
	// ByStart counts a request in the interval in which it starts, and not that in which it ends.
	ByStart bool
	// Start is when it begins, on the engine's clock; zero for at once.
	Start time.Duration
	// Retire, if set, is called by each worker once it will begin no further step.
	Retire func(worker int)
}

// Step is a stretch of load from one source per worker.
type Step struct {
	// Parts are the lengths of the step's sub-phases. A job's last step may
	// have none, and then lasts until its sources finish.
	Parts []time.Duration
	// Within, in a job that counts by start, says how long after each part's
	// end its requests may complete without failing. Zero is no limit.
	Within []time.Duration
	// Quiet is the time at the end of a job's last step in which nothing is issued.
	Quiet time.Duration
	// Paced says that the sources name each request's time (an open loop),
	// and finish by themselves at the end of the step.
	Paced bool
	// Checked says that the step's data matters: its reads are examined, or
	// its writes will be. A modelled device keeps no other data.
	Checked bool
	// Lane is called on the worker's own thread as the step begins.
	Lane func(request.Share) request.Lane
}

// Interval is the counts of all workers over one stretch of time.
type Interval struct {
	Step, Part    int
	Drain         bool          // it follows the last step
	Start, Length time.Duration // on the engine's clock
	Streams       []results.Counts
	Failure       error             `json:"-"` // the first, if any request failed
	Threaded      *results.Threaded // from the runner of package pmem
	Suspended     time.Duration     // for how long the process did not run
}

// Add merges another worker's or host's part of the same interval.
func (iv *Interval) Add(o Interval) {
	iv.Length = max(iv.Length, o.Length)
	iv.Suspended = max(iv.Suspended, o.Suspended)
	for i, c := range o.Streams {
		iv.Streams[i].Add(c)
	}
	if iv.Failure == nil {
		iv.Failure = o.Failure
	}
}

// Live is a running total since the job began.
type Live struct {
	Elapsed         time.Duration
	Requests, Bytes int64
	Response        time.Duration
}

// Sink receives a job's results, on the goroutine that called Run. An error stops the job.
type Sink interface {
	Interval(Interval) error
	// Histogram follows the last interval of each part.
	Histogram(step, part int, h results.Histogram) error
	// Tick comes a few times a second.
	Tick(Live)
}

// Engine is a set of workers, each on its own thread.
type Engine struct {
	cfg     Config
	info    results.Engine
	vigil   *Vigil // nil for a model
	workers []*worker
	// stuck is set once a request is lost. The kernel may still write to its
	// buffer, so from then on nothing is reused or released.
	stuck bool
}

type backend struct {
	name string
	open func(cfg *Config, w *worker) (queue, error)
}

// Open starts the workers. With the name Auto it takes the first engine that
// this system allows, and Info says why it passed over the others.
func Open(cfg Config) (*Engine, error) { return open(cfg, systemBackends) }

func open(cfg Config, backends []backend) (*Engine, error) {
	if cfg.Model != nil {
		backends = []backend{{Modelled, cfg.Model.open()}}
	} else if cfg.Name != Auto {
		backends = slices.DeleteFunc(slices.Clone(backends), func(b backend) bool { return b.name != cfg.Name })
	}
	cfg.Epoch = cmp.Or(cfg.Epoch, time.Now())
	if cfg.Clock == nil {
		cfg.Clock = func() time.Duration { return time.Since(cfg.Epoch) }
	}
	var refusals []string
	for _, b := range backends {
		e := &Engine{cfg: cfg}
		e.info = results.Engine{
			Name:       b.name,
			Workers:    len(cfg.Sizes),
			Unbuffered: cfg.Model == nil,
			Polls:      cfg.Poll && cfg.Model == nil,
			Fallbacks:  refusals,
		}
		err := e.start(b)
		if err == nil {
			return e, nil
		}
		e.Close()
		refusals = append(refusals, fmt.Sprintf("%s: %v", b.name, err))
	}
	if len(refusals) == 0 {
		return nil, fmt.Errorf("there is no %s engine on %s; collect needs Linux", cfg.Name, runtime.GOOS)
	}
	return nil, fmt.Errorf("no engine could start (%s); try --engine auto, or a smaller --depth", human.List(refusals, "and"))
}

// start gets everything that a job will need, so that no limit is first met under load.
func (e *Engine) start(b backend) error {
	if e.cfg.Model == nil {
		if err := stockThreads(threadsFor(b.name, &e.cfg)); err != nil {
			return err
		}
		e.vigil = KeepVigil(e.cfg.Clock)
	}
	for _, size := range e.cfg.Sizes {
		w := newWorker(&e.cfg, size, e.vigil)
		ready := make(chan error)
		go w.serve(b, ready)
		if err := <-ready; err != nil {
			return err
		}
		e.workers = append(e.workers, w)
	}
	e.register()
	return nil
}

// register comes last, because buffers count against the limit on locked memory, which the rings cannot do without.
// All the workers have theirs registered, or none has.
func (e *Engine) register() {
	for i, w := range e.workers {
		r, can := w.queue.(registrar)
		if !can {
			return
		}
		err := w.do(func() error { return r.registerBuffers(w.arena) })
		if err == nil {
			continue
		}
		for _, earlier := range e.workers[:i] {
			_ = earlier.do(earlier.queue.(registrar).unregisterBuffers)
		}
		var bytes int64
		for _, size := range e.cfg.Sizes {
			bytes += int64(size.BufferBytes)
		}
		refusal := fmt.Sprintf("to lock %s of buffers in memory (%v; see ulimit -l)", human.Bytes(bytes), err)
		e.info.Refused = append(e.info.Refused, refusal)
		return
	}
}

// registrar is a queue that saves time on each request if the system keeps its buffers in place.
type registrar interface {
	registerBuffers(arena []byte) error
	unregisterBuffers() error
}

// Info says what is really running.
func (e *Engine) Info() results.Engine { return e.info }

// Epoch is the wall-clock time at which the engine's clock read zero.
func (e *Engine) Epoch() time.Time { return e.cfg.Epoch }

// Now reads the engine's clock, which never steps. Call it between jobs.
func (e *Engine) Now() (now time.Duration) {
	if e.cfg.Model == nil {
		return e.cfg.Clock()
	}
	for _, w := range e.workers {
		now = max(now, w.queue.now())
	}
	return now + 1 // a virtual clock moves between jobs too
}

// Close stops the workers. It does not close the volumes.
func (e *Engine) Close() {
	if e.vigil != nil {
		e.vigil.End()
		e.vigil = nil
	}
	if e.stuck {
		return
	}
	for _, w := range e.workers {
		close(w.tasks)
		<-w.gone
	}
	e.workers = nil
}

// ErrLate marks the failure of a request that ended after its part allows.
var ErrLate = errors.New("ended too late to count")

// ErrStuck marks the error of a job that lost a request.
var ErrStuck = errors.New("a request never returned")

func (e *Engine) admit(job *Job) error {
	switch {
	case e.stuck:
		return ErrStuck
	case len(job.Depths) == 0 || len(job.Depths) > len(e.workers) || job.Interval <= 0:
		return fmt.Errorf("a job for %d workers at intervals of %v does not fit this engine", len(job.Depths), job.Interval)
	}
	for i, depth := range job.Depths {
		if size := e.cfg.Sizes[i]; depth > size.Depth || depth*SlotBytes(job.MaxBytes) > size.BufferBytes {
			return fmt.Errorf("a depth of %d at %d bytes does not fit this engine", depth, job.MaxBytes)
		}
	}
	return nil
}

// pageBytes aligns every buffer, which satisfies any device and SPC-1 3.6.5.
const pageBytes = 4096

// SlotBytes is the buffer that one request in flight takes.
func SlotBytes(transfer int) int { return (transfer + pageBytes - 1) / pageBytes * pageBytes }

// Spread divides a number of requests in flight among at most the given number of workers.
func Spread(depth, workers int) []int {
	depths := make([]int, min(depth, workers))
	for i := range depths {
		depths[i] = int(request.Share{Index: i, Of: len(depths)}.Count(int64(depth)))
	}
	return depths
}

// Stuck reports whether a request was lost, after which the engine runs nothing more.
func (e *Engine) Stuck() bool { return e.stuck }
