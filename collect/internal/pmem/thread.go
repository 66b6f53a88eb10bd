package pmem

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

const (
	pageBytes = 4096
	// spareBytes lets successive writes take their data from different places in a thread's random bytes.
	spareBytes = 16 * pageBytes
	// denseBins of the fine histogram are an array, and the rest a map.
	denseBins = 1 << 13
)

// thread issues one request after another.
type thread struct {
	*step
	rng         random.Rand
	streams     []pattern
	data, space []byte // to write from, and to read into
	shift       int64  // the unit by which data may be entered

	coarse engine.Histogram // of the current interval
	dense  *[2][denseBins]int64
	sparse [2]map[int64]int64

	// The request under way, for the message if it fails.
	current *pattern
	at      int64
	// passed counts the intervals that it has handed in.
	passed atomic.Int64
}

// pattern is one stream, as one thread has it.
type pattern struct {
	spec.IOStream
	direction    int
	unit, places int64
	track        track // of a sequential stream
	cursor       int64
	below        uint64 // it is drawn if a random number is below this, and no earlier stream was
	results.Counts
}

// advance returns a sequential stream's next address.
func (p *pattern) advance() int64 {
	at := p.cursor
	p.cursor += p.IOStream.Bytes
	if p.cursor+p.IOStream.Bytes > p.track.to {
		p.cursor = p.track.from
	}
	return at
}

func (s *step) newThread(index int) *thread {
	t := &thread{step: s, rng: random.Rand(random.Derive(s.Seed, s.phase, index)), shift: 64}
	t.coarse.Reset()
	if s.memory == nil {
		t.shift = pageBytes // unbuffered I/O needs aligned buffers
	}
	tracks := tracksOf(s.mix.Streams, s.bytes, index, s.count)
	for i, stream := range s.mix.Streams {
		p := pattern{IOStream: stream, unit: min(stream.Bytes&-stream.Bytes, pageBytes)}
		p.places = (s.bytes-stream.Bytes)/p.unit + 1
		p.track = tracks[i]
		p.cursor = p.track.from
		if stream.Write {
			p.direction = 1
		}
		t.streams = append(t.streams, p)
	}
	t.data, t.space = s.buffersOf(index)
	if s.mix.Fine {
		t.dense, t.sparse = new([2][denseBins]int64), [2]map[int64]int64{{}, {}}
	}
	return t
}

func (t *thread) run() {
	runtime.LockOSThread() // never unlocked, so the thread ends with the step
	t.ready.Done()
	<-t.begin
	for k := 0; k < len(t.accounts) && !t.stop.Load(); k++ {
		t.weigh(t.mix.Weights[min(int(time.Duration(k)*t.interval/max(t.mix.Each, 1)), len(t.mix.Weights)-1)])
		err := guarded(func() error { return t.until(t.start + min(time.Duration(k+1)*t.interval, t.length)) })
		if err != nil {
			t.current.Failed++
			err = fmt.Errorf("%s: %s at offset %d: %w", t.path, t.current.IOStream, t.at, err)
			t.stop.Store(true)
		}
		t.handIn(k, err)
	}
	t.passed.Store(math.MaxInt64)
}

func (t *thread) weigh(weights []int64) {
	var total, sum int64
	for _, w := range weights {
		total += w
	}
	for i, w := range weights {
		sum += w
		t.streams[i].below = uint64(float64(sum) / float64(total) * (1 << 53))
	}
}

// until issues requests until one ends after the given time. One reading of
// the clock ends a request and starts the next, so the few nanoseconds of this
// loop are part of each response time, and no time goes uncounted.
func (t *thread) until(end time.Duration) (err error) {
	for start := t.Now(); start < end && !t.stop.Load(); {
		p := &t.streams[0]
		if len(t.streams) > 1 {
			for i, draw := 1, t.rng.Uint64()>>11; draw >= p.below; i++ {
				p = &t.streams[i]
			}
		}
		size := p.IOStream.Bytes
		t.current = p
		if p.Sequential {
			t.at = p.advance()
		} else {
			t.at = t.rng.Below(p.places) * p.unit
		}
		switch data := t.data[p.Requests*t.shift%spareBytes:]; {
		case !p.Write && t.read == nil:
			copy(t.space[:size], t.memory[t.at:])
		case !p.Write:
			err = t.read(t.space[:size], t.at)
		case t.write == nil:
			copy(t.memory[t.at:], data[:size])
		default:
			err = t.write(data[:size], t.at)
		}
		if err != nil {
			return err
		}
		now := t.Now()
		response := now - start
		// Asking also shows that the process runs, where many threads keep the vigil itself from a processor.
		if response >= engine.VigilEvery {
			response -= t.vigil.Suspended(start, now)
		}
		t.record(p, response)
		start = now
	}
	return nil
}

func (t *thread) record(p *pattern, response time.Duration) {
	p.Requests++
	p.Response += response
	p.MaxResponse = max(p.MaxResponse, response)
	if response > spec.MaxResponse {
		p.Over30ms++
	}
	t.coarse.Count(p.direction, response)
	if t.dense == nil {
		return
	}
	if bin := int64(response / spec.PMBin); bin < denseBins {
		t.dense[p.direction][bin]++
	} else {
		t.sparse[p.direction][bin]++
	}
}

// handIn adds the thread's counts to an interval's account.
func (t *thread) handIn(k int, failure error) {
	if failure != nil || slices.ContainsFunc(t.streams, func(p pattern) bool { return p.Requests > 0 }) {
		a := t.account(k)
		a.mu.Lock()
		for i := range t.streams {
			p := &t.streams[i]
			if p.Counts.Bytes = p.Requests * p.IOStream.Bytes; p.Write {
				p.Writes, p.BytesWritten = p.Requests, p.Counts.Bytes
			}
			a.streams[i].Add(p.Counts)
			p.Counts = results.Counts{}
		}
		a.responses.Add(&t.coarse)
		a.failure = cmp.Or(a.failure, failure)
		a.mu.Unlock()
		t.coarse.Reset()
	}
	t.passed.Store(int64(k + 1))
}
