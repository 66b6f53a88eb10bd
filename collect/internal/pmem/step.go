package pmem

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

const tickEvery = 250 * time.Millisecond

// step is one thread count at work. A request counts in the interval in which it starts.
type step struct {
	*Runner
	phase            string
	mix              *load.Mixed
	count            int
	length, interval time.Duration

	shared   []byte // what large writes take their data from
	threads  []*thread
	ready    sync.WaitGroup
	begin    chan struct{}
	start    time.Duration // set before begin is closed
	stop     atomic.Bool
	vigil    *engine.Vigil
	accounts []atomic.Pointer[account]
}

// account is one interval's counts, from the threads that have handed theirs in.
type account struct {
	mu        sync.Mutex
	streams   []results.Counts
	responses engine.Histogram
	failure   error
}

func newStep(r *Runner, job load.Job) *step {
	first := &job.Steps[0]
	s := &step{Runner: r, phase: first.Phase, mix: first.Mixed, count: job.Workers, length: first.Length(), interval: job.Interval, begin: make(chan struct{})}
	s.accounts = make([]atomic.Pointer[account], (s.length+s.interval-1)/s.interval)
	for i := range s.count {
		s.threads = append(s.threads, s.newThread(i))
	}
	return s
}

func (s *step) account(k int) *account {
	if s.accounts[k].Load() == nil {
		s.accounts[k].CompareAndSwap(nil, &account{streams: make([]results.Counts, len(s.mix.Streams))})
	}
	return s.accounts[k].Load()
}

// leaveToTheKernel lets every thread be runnable at once, and puts off
// garbage collection, whose pauses would pass for slow requests.
func leaveToTheKernel(threads int, buffers int64) (undo func()) {
	runtime.GC()
	procs, percent, limit := runtime.GOMAXPROCS(0), debug.SetGCPercent(-1), debug.SetMemoryLimit(800<<20+buffers)
	runtime.GOMAXPROCS(max(procs, threads+2))
	return func() {
		runtime.GOMAXPROCS(procs)
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}
}

func (s *step) run(ctx context.Context, sink engine.Sink) (err error) {
	undo := leaveToTheKernel(s.count, BufferBytes(s.mix.Streams, s.count))
	s.ready.Add(s.count)
	for _, t := range s.threads {
		go t.run()
	}
	s.ready.Wait()
	s.vigil = engine.KeepVigil(s.Now)
	defer s.vigil.End()
	ticks := cpuTicks()
	s.start = s.Now()
	close(s.begin)

	var all engine.Histogram
	var live engine.Live
	for k, shown := 0, s.start; k < len(s.accounts); k++ {
		iv := engine.Interval{Start: s.start + time.Duration(k)*s.interval}
		end := min(iv.Start+s.interval, s.start+s.length)
		if s.stop.Load() && iv.Start > s.Now() {
			break
		}
		select {
		case <-time.After(end - s.Now()):
		case <-ctx.Done():
			s.stop.Store(true)
		}
		before := ticks
		if ticks = cpuTicks(); !s.await(int64(k + 1)) {
			return fmt.Errorf("%s: %w within %s", s.path, engine.ErrStuck, human.Duration(s.timeout))
		}
		// Once stopped, the intervals that had begun are still reported.
		if iv.Length = min(end, s.Now()) - iv.Start; s.stop.Load() && s.accounts[k].Load() == nil {
			continue
		}
		a := s.account(k)
		s.accounts[k].Store(nil)
		iv.Length, iv.Streams, iv.Failure = max(iv.Length, 1), a.streams, a.failure
		iv.Suspended = s.vigil.Suspended(iv.Start, iv.Start+iv.Length)
		iv.Threaded = &results.Threaded{Threads: s.count, FiveNines: a.fiveNines(), CPU: since(before, ticks)}
		all.Add(&a.responses)
		if err = cmp.Or(err, sink.Interval(iv)); err != nil {
			s.stop.Store(true)
		}
		for _, c := range a.streams {
			live.Requests, live.Bytes, live.Response = live.Requests+c.Requests, live.Bytes+c.Bytes, live.Response+c.Response
		}
		if live.Elapsed = end - s.start; end-shown >= tickEvery {
			shown = end
			sink.Tick(live)
		}
	}
	s.await(math.MaxInt64)
	undo()
	h := all.Bins()
	if s.mix.Fine {
		h = s.fine()
	}
	return cmp.Or(err, sink.Histogram(0, 0, h), ctx.Err())
}

// await waits until every thread has handed in so many intervals, unless one is lost.
func (s *step) await(intervals int64) bool {
	for i, waited := 0, time.Duration(0); i < len(s.threads); {
		if s.threads[i].passed.Load() >= intervals {
			i++
			continue
		}
		// Counting sleeps, and not the clock, forgives a process that was suspended.
		const nap = 500 * time.Microsecond
		time.Sleep(nap)
		if waited += nap; waited > s.timeout {
			s.stop.Store(true)
			s.stuck = true
			return false
		}
	}
	return true
}

func (a *account) fiveNines() time.Duration {
	var longest time.Duration
	for _, c := range a.streams {
		longest = max(longest, c.MaxResponse)
	}
	return min(longest, new(a.responses.Bins()).Quantile(0.99999))
}

func (s *step) fine() results.Histogram {
	var lists [2][]results.Bin
	for direction := range lists {
		counts := map[int64]int64{}
		for _, t := range s.threads {
			for bin, n := range &t.dense[direction] {
				if n > 0 {
					counts[int64(bin)] += n
				}
			}
			for bin, n := range t.sparse[direction] {
				counts[bin] += n
			}
		}
		for _, bin := range slices.Sorted(maps.Keys(counts)) {
			from := time.Duration(bin) * spec.PMBin
			lists[direction] = append(lists[direction], results.Bin{From: from, To: from + spec.PMBin, Count: counts[bin]})
		}
	}
	return results.Histogram{Read: lists[0], Write: lists[1]}
}

// cpuTicks reads the first line of /proc/stat: user, nice, system, idle, iowait, irq, softirq and steal.
func cpuTicks() (t results.CPUTicks) {
	data, _ := os.ReadFile("/proc/stat")
	line, _, _ := strings.Cut(string(data), "\n")
	for i, field := range strings.Fields(line) {
		n, _ := strconv.ParseInt(field, 10, 64)
		switch i {
		case 1, 2:
			t.User += n
		case 3, 6, 7:
			t.System += n
		}
		if i <= 8 {
			t.All += n
		}
	}
	return t
}

// since allows for the kernel's count of waiting, which can step back.
func since(before, now results.CPUTicks) results.CPUTicks {
	t := results.CPUTicks{System: max(now.System-before.System, 0), User: max(now.User-before.User, 0)}
	t.All = max(now.All-before.All, t.System+t.User)
	return t
}
