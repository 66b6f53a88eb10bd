package engine

import (
	"sync"
	"syscall"
	"time"

	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/collect/internal/request"
)

// Model is a seeded device on a virtual clock: a number of channels, each of
// which serves its requests in order. Hours of load pass in seconds. It
// models no real product, and each worker has channels of its own.
type Model struct {
	Seed           uint64
	Channels       int
	Read, Write    time.Duration // the mean time to serve a request, its transfer aside
	BytesPerSecond float64       // of one channel
	// Fault, if set, may change a request's service time or fail it.
	Fault func(r *request.Request, now, service time.Duration) (time.Duration, bool)
	// Mishap, if set, may have the modelled host refuse a transfer, or be suspended as it submits one.
	Mishap func(now time.Duration) (refused bool, suspended time.Duration)

	mu         sync.Mutex
	kept       map[address]keptWrite
	background request.Filler
}

// SetBackground gives the content of the addresses that no checked step has written.
func (m *Model) SetBackground(content request.Filler) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.background = content
}

type address struct {
	space  uint8
	offset int64
}

// keptWrite is how to make a write's data again, which takes less room than the data.
type keptWrite struct {
	request request.Request
	filler  request.Filler
}

func (m *Model) open() func(*Config, *worker) (queue, error) {
	opened := 0
	return func(*Config, *worker) (queue, error) {
		opened++
		return &modelQueue{Model: m, rng: random.Rand(random.Derive(m.Seed, "model", opened)), freeAt: make([]time.Duration, m.Channels)}, nil
	}
}

func (m *Model) move(s *slot) {
	m.mu.Lock()
	defer m.mu.Unlock()
	at := address{s.Space, s.Offset}
	switch kept, ok := m.kept[at]; {
	case s.Write && m.kept == nil:
		m.kept = map[address]keptWrite{at: {s.Request, s.lane.Filler}}
	case s.Write:
		m.kept[at] = keptWrite{s.Request, s.lane.Filler}
	case ok && kept.request.Bytes == s.Bytes:
		kept.filler.Fill(&kept.request, s.buffer[:s.Bytes])
	case m.background != nil:
		m.background.Fill(&s.Request, s.buffer[:s.Bytes])
	default:
		clear(s.buffer)
	}
}

type modelQueue struct {
	*Model
	clock  time.Duration
	rng    random.Rand
	freeAt []time.Duration
	heap   []scheduled // soonest first
	// The host is about to be suspended for a time, or has just been.
	toSleep, slept time.Duration
}

type scheduled struct {
	at time.Duration
	completion
}

const modelIOError = -5

func (q *modelQueue) now() time.Duration { return q.clock }

func (q *modelQueue) Suspended(time.Duration, time.Duration) time.Duration { return q.slept }

func (q *modelQueue) close() {}

func (q *modelQueue) push(s *slot) {
	if q.Mishap != nil {
		refused, suspended := q.Mishap(q.clock)
		q.toSleep += suspended
		if refused {
			q.schedule(q.clock+1, completion{s.id, -int32(syscall.EAGAIN)})
			return
		}
	}
	mean := q.Read
	if s.Write {
		mean = q.Write
	}
	// The product of two uniform draws has a long tail, and costs no logarithm.
	spread := 0.4 + 2.4*q.rng.Float()*q.rng.Float()
	service := time.Duration(float64(mean)*spread) + time.Duration(float64(len(s.piece))*float64(time.Second)/q.BytesPerSecond)
	result := int32(len(s.piece))
	if q.Fault != nil {
		var ok bool
		if service, ok = q.Fault(&s.Request, q.clock, service); !ok {
			result = modelIOError
		}
	}
	if s.lane.checked {
		q.move(s)
	}
	channel := &q.freeAt[q.rng.Below(int64(len(q.freeAt)))]
	*channel = max(*channel, q.clock) + max(service, 1)
	q.schedule(*channel, completion{s.id, result})
}

func (q *modelQueue) schedule(at time.Duration, c completion) {
	q.heap = append(q.heap, scheduled{at, c})
	for i := len(q.heap) - 1; i > 0 && q.heap[i].at < q.heap[(i-1)/2].at; i = (i - 1) / 2 {
		q.heap[i], q.heap[(i-1)/2] = q.heap[(i-1)/2], q.heap[i]
	}
}

func (q *modelQueue) exchange(now, until time.Duration, done []completion) ([]completion, error) {
	wait := max(0, until-now)
	if len(q.heap) > 0 {
		wait = min(wait, max(0, q.heap[0].at-q.clock))
	}
	q.slept = q.toSleep
	q.toSleep = 0
	q.clock += wait + q.slept
	for len(q.heap) > 0 && q.heap[0].at <= q.clock {
		done = append(done, q.pop())
	}
	return done, nil
}

// pop is written out because container/heap would allocate for each request.
func (q *modelQueue) pop() completion {
	first, last := q.heap[0], len(q.heap)-1
	q.heap[0], q.heap = q.heap[last], q.heap[:last]
	for i := 0; ; {
		child := 2*i + 1
		if child+1 < last && q.heap[child+1].at < q.heap[child].at {
			child++
		}
		if child >= last || q.heap[i].at <= q.heap[child].at {
			return first.completion
		}
		q.heap[i], q.heap[child], i = q.heap[child], q.heap[i], child
	}
}
