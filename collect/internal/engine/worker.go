package engine

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/internal/human"
)

const (
	// pulseEvery is how often a worker shows that it lives and looks for lost requests.
	pulseEvery      = 50 * time.Millisecond
	modelPulseEvery = 5 * time.Second
	// grace is how long after its end a paced step may still issue what was
	// due within it. A longer backlog is dropped, and shows as a shortfall.
	grace = 10 * time.Millisecond
	// A batch is submitted at either size, so that the storage works on it while the next is prepared.
	batchRequests = 8
	batchBytes    = 128 << 10
	// inlineBatch is for storage that answers within the call, and so has nothing to work on meanwhile.
	inlineBatch = 32
)

// worker issues one share of the load.
type worker struct {
	cfg     *Config
	size    Size
	clock   wallClock
	volumes []Volume
	firstOf []int     // each space's first volume
	ends    [][]int64 // of each space's volumes, within it
	arena   []byte
	queue   queue
	tasks   chan func() // for its own thread
	gone    chan struct{}

	assignment
	slots     []slot
	free      []*slot
	staged    []*slot
	done      []completion
	inFlight  int
	used      int // the slots that have been taken in this job, which are the first
	yielded   time.Duration
	batch     int
	fullUntil time.Duration // when every slot was last in use
	step      int           // the step that is being issued; it may run ahead of line
	lane      *lane         // nil once nothing more will be issued
	refused   []*slot       // to be pushed again at retryAt
	asleep    gap           // the last suspension
	retryAt   time.Duration
	lastRead  time.Duration // of the clock

	line     timeline
	entered  *lane // the last lane, even when it is over
	current  *account
	accounts []*account // not yet reported, ending with current
	flushed  Live
	lost     error

	pulse pulse
	draft [64 << 10]byte
}

// pulse is what a worker publishes for the progress display and the watchdog.
type pulse struct{ elapsed, requests, bytes, response atomic.Int64 }

func (p *pulse) reset() { p.publish(Live{}) }

func (p *pulse) publish(l Live) {
	p.requests.Store(l.Requests)
	p.bytes.Store(l.Bytes)
	p.response.Store(int64(l.Response))
	p.elapsed.Store(int64(l.Elapsed))
}

func newWorker(cfg *Config, size Size, v *Vigil) *worker {
	w := &worker{
		cfg:    cfg,
		size:   size,
		clock:  wallClock{Vigil: v},
		tasks:  make(chan func(), 1),
		gone:   make(chan struct{}),
		slots:  make([]slot, size.Depth),
		free:   make([]*slot, 0, size.Depth),
		staged: make([]*slot, 0, size.Depth),
		done:   make([]completion, 0, size.Depth),
	}
	for _, volumes := range cfg.Spaces {
		w.firstOf = append(w.firstOf, len(w.volumes))
		w.volumes = append(w.volumes, volumes...)
		w.ends = append(w.ends, endsOf(volumes))
	}
	return w
}

func endsOf(volumes []Volume) (ends []int64) {
	var end int64
	for _, v := range volumes {
		end += v.Bytes
		ends = append(ends, end)
	}
	return ends
}

var reserving sync.Mutex

// reserveProcessors gives a worker one of the Go scheduler's processors to itself. The worker can then wait for
// completions in a raw system call, which keeps the processor. After an ordinary call it would have to win one
// back before it could read the clock, and those microseconds would count as response time.
func reserveProcessors(n int) {
	reserving.Lock()
	defer reserving.Unlock()
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + n)
}

// serve keeps its thread to the end, since a ring accepts only the thread that made it.
func (w *worker) serve(b backend, ready chan<- error) {
	defer close(w.gone)
	if w.cfg.Model == nil {
		runtime.LockOSThread()
		prepareThread()
		reserveProcessors(1)
		defer reserveProcessors(-1)
	}
	var err error
	if w.arena, err = allocate(w.size.BufferBytes); err != nil {
		ready <- fmt.Errorf("allocating %s of buffers: %w", human.Bytes(int64(w.size.BufferBytes)), err)
		return
	}
	defer release(w.arena)
	if w.cfg.Model == nil {
		// A shortage of memory shows now, and no request waits for a page.
		for at := 0; at < len(w.arena); at += pageBytes {
			w.arena[at] = 0
		}
	}
	w.queue, err = b.open(w.cfg, w)
	if ready <- err; err != nil {
		return
	}
	defer w.queue.close()
	for task := range w.tasks {
		task()
	}
}

// do carries out a task on the worker's thread, between jobs.
func (w *worker) do(task func() error) error {
	done := make(chan error)
	w.tasks <- func() { done <- task() }
	return <-done
}

func (w *worker) begin(a assignment) {
	w.assignment, w.flushed = a, Live{}
	if m, ok := w.queue.(*modelQueue); ok {
		m.clock = a.start
	}
	w.free = w.free[:0]
	w.used = 0
	w.asleep = gap{}
	w.batch = batchRequests
	size := SlotBytes(a.job.MaxBytes)
	for i := a.job.Depths[a.index] - 1; i >= 0; i-- {
		w.slots[i] = slot{id: int32(i), buffer: w.arena[i*size:][:size]}
		w.free = append(w.free, &w.slots[i])
	}
	w.line = newTimeline(a.job, a.start)
	w.openAccount(new(Histogram))
	w.enter(0, a.start)
}

// enter begins to issue a step.
func (w *worker) enter(step int, start time.Duration) {
	w.leave()
	w.step = step
	if step < len(w.job.Steps) {
		s := &w.job.Steps[step]
		share := request.Share{Index: w.index, Of: len(w.job.Depths)}
		w.lane = &lane{Lane: s.Lane(share), start: start, end: start + s.length() - s.Quiet, paced: s.Paced, checked: s.Checked}
		w.entered = w.lane
	}
}

// leave ends the issuing of the current step.
func (w *worker) leave() {
	if w.lane != nil && w.lane.Leave != nil {
		w.lane.Leave()
	}
	w.lane = nil
}

// yield lets Go's scheduler have its turn while no request is being timed. Otherwise
// it would take that turn every 10 ms, at any moment, and cost tens of microseconds.
func (w *worker) yield(now, wake time.Duration) time.Duration {
	const every, takes = 4 * time.Millisecond, 50 * time.Microsecond
	if now-w.yielded < every || wake-now < takes {
		return now
	}
	runtime.Gosched()
	w.yielded = w.readClock()
	return w.yielded
}

// longestWait is when the worker must look up, if nothing else wakes it.
func (w *worker) longestWait(nextPulse time.Duration) time.Duration {
	if w.cfg.Model != nil && w.inFlight == 0 { // idle virtual time needs no sign of life
		return w.line.end
	}
	return min(w.line.end, nextPulse)
}

func (w *worker) run() {
	timed := len(w.job.Steps[len(w.job.Steps)-1].Parts) > 0
	now := w.queue.now()
	w.lastRead = min(now, w.start)
	nextPulse := now
	every := pulseEvery
	if w.cfg.Model != nil {
		every = modelPulseEvery
	}
	for {
		stopping := w.stop.Load() || w.lost != nil
		if stopping {
			w.leave()
		}
		wake := min(w.retry(now), w.issue(now))
		if w.lane == nil && w.inFlight == 0 && (stopping || !timed || w.line.drain) {
			break
		}
		if w.inFlight == 0 && w.cfg.Model == nil {
			now = w.yield(now, wake)
		}
		submitted := len(w.staged)
		if submitted > 0 {
			now = w.readClock()
			w.stamp(now)
		}
		var err error
		w.done, err = w.queue.exchange(now, min(wake, w.longestWait(nextPulse)), w.done[:0])
		now = w.readClock()
		w.roll(now)
		w.sizeBatch(submitted)
		for _, c := range w.done {
			w.complete(c, now)
		}
		if err != nil {
			w.abandon(now, 0, fmt.Errorf("the engine broke down: %w", err))
		}
		w.settle()
		if now >= nextPulse {
			nextPulse = now + every
			w.pulse.publish(w.total(now))
			w.abandon(now, w.cfg.Timeout, nil)
		}
	}
	if w.job.Retire != nil {
		w.job.Retire(w.index)
	}
	w.finish(now)
}

// issue stages every request that is due and has a slot, and says when to come back.
func (w *worker) issue(now time.Duration) (wake time.Duration) {
	for l := w.lane; l != nil; l = w.lane {
		deadline := l.end
		if l.paced {
			deadline += grace
		}
		if now >= deadline {
			w.enter(w.step+1, l.end)
			continue
		}
		if now < l.start {
			return l.start
		}
		again := w.drawFrom(l, now)
		if again != request.Finished {
			return min(deadline, l.start+min(again, never))
		}
		w.enter(w.step+1, l.end)
	}
	return never
}

func (w *worker) drawFrom(l *lane, now time.Duration) (again time.Duration) {
	for filled := 0; len(w.free) > 0; {
		s := w.free[len(w.free)-1]
		if ok, again := l.Source.Next(now-l.start, &s.Request); !ok {
			return again
		}
		w.free = w.free[:len(w.free)-1]
		w.used = max(w.used, int(s.id)+1)
		s.lane, s.busy, s.moved, s.held = l, true, 0, l.start+s.Due < w.fullUntil
		if s.Write && w.cfg.Model == nil {
			w.fill(s)
			filled += int(s.Bytes)
		}
		w.inFlight++
		w.staged = append(w.staged, s)
		w.transfer(s)
		if len(w.free) > 0 && (len(w.staged) >= w.batch || filled >= batchBytes) {
			return now - l.start
		}
	}
	return request.Blocked
}

// sizeBatch goes by whether all that was just submitted has already come back.
func (w *worker) sizeBatch(submitted int) {
	switch {
	case len(w.done) < w.inFlight:
		w.batch = batchRequests
	case submitted >= batchRequests:
		w.batch = inlineBatch
	}
}

// fill makes a small write's data in memory that only this core uses, and then
// copies it. The device read the slot's buffer last, and storing to it word by
// word would wait for each cache line to come back.
func (w *worker) fill(s *slot) {
	if int(s.Bytes) > len(w.draft) {
		s.lane.Filler.Fill(&s.Request, s.buffer[:s.Bytes])
		return
	}
	s.lane.Filler.Fill(&s.Request, w.draft[:s.Bytes])
	copy(s.buffer, w.draft[:s.Bytes])
}

// transfer stages as much of what is left of the request as lies on one volume.
func (w *worker) transfer(s *slot) {
	ends := w.ends[s.Space]
	at := s.Offset + int64(s.moved)
	i := 0
	if at >= ends[0] {
		i, _ = slices.BinarySearch(ends, at+1)
	}
	s.volume = w.firstOf[s.Space] + i
	s.at = at - (ends[i] - w.volumes[s.volume].Bytes)
	s.piece = s.buffer[s.moved:][:min(int64(int(s.Bytes)-s.moved), ends[i]-at)]
	w.queue.push(s)
}

// stamp starts the clock of the staged requests, which one system call is about to submit.
func (w *worker) stamp(now time.Duration) {
	for _, s := range w.staged {
		s.submitted = now
		s.excused = 0
		if w.job.ByStart {
			w.roll(min(now, s.lane.end-1)) // it was drawn before its step's end
			s.account = w.current
			s.account.pending++
		}
	}
	w.staged = w.staged[:0]
}

func (w *worker) complete(c completion, now time.Duration) {
	s := &w.slots[c.slot]
	if !s.busy { // it came back after it was given up
		return
	}
	if transient(c) && w.putOff(s, now) {
		return
	}
	ok := int(c.result) == len(s.piece)
	if s.moved += len(s.piece); ok && s.moved < int(s.Bytes) {
		w.transfer(s)
		return
	}
	switch {
	case ok:
		w.count(s, now)
	case transient(c):
		const refusal = "the host's system turned it away for %s: %w"
		w.fail(s, fmt.Errorf(refusal, human.Duration(now-s.submitted), syscall.Errno(-c.result)))
	case c.result < 0:
		w.fail(s, syscall.Errno(-c.result))
	default:
		w.fail(s, fmt.Errorf("only %d bytes were transferred", c.result))
	}
	if s.lane.Watcher != nil {
		s.lane.Watcher.Done(&s.Request, now-s.lane.start, s.buffer[:s.Bytes], ok)
	}
	if len(w.free) == 0 {
		w.fullUntil = now
	}
	s.busy = false
	w.inFlight--
	w.free = append(w.free, s)
}

func (w *worker) describe(s *slot, cause error) error {
	verb := "read"
	if s.Write {
		verb = "write"
	}
	return fmt.Errorf("%s: %s of %d bytes at offset %d: %w", w.volumes[s.volume].Name, verb, len(s.piece), s.at, cause)
}

// abandon counts as failed the requests that have been out for at least age.
// Their slots are not freed, because the kernel still owns the buffers.
func (w *worker) abandon(now, age time.Duration, cause error) {
	if w.lost == nil {
		w.lost = cause
	}
	for i := range w.slots[:w.used] {
		if s := &w.slots[i]; s.busy && now-max(s.submitted, s.refusedAt) >= age {
			if cause == nil {
				cause = fmt.Errorf("%w within %s", ErrStuck, human.Duration(age))
			}
			w.fail(s, cause)
			if w.lost == nil {
				w.lost = w.describe(s, cause)
			}
			s.busy = false
			w.inFlight--
		}
	}
}
