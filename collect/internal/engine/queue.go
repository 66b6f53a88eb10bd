package engine

import (
	"time"

	"github.com/assay-storage/assay/collect/internal/request"
)

// queue is one way of getting transfers to the storage and back. One worker
// owns it, and calls it from one thread.
type queue interface {
	// push stages the slot's next transfer.
	push(s *slot)
	// exchange submits what is staged, waits for a completion until the given
	// time at most, and appends all that are ready to done. It may return sooner with none.
	exchange(now, until time.Duration, done []completion) ([]completion, error)
	now() time.Duration
	// Suspended is for how much of a stretch that has just ended the whole process did not run.
	Suspended(from, to time.Duration) time.Duration
	close()
}

// completion is the end of one transfer.
type completion struct {
	slot   int32
	result int32 // the bytes transferred, or a negated error number
}

// slot is a request in flight. One that crosses from a volume to the next
// makes two transfers, one after the other, and counts once.
type slot struct {
	request.Request
	lane      *lane
	account   *account // where it is counted, if that is settled by its start
	id        int32
	busy      bool
	held      bool // it was due before it could have a slot
	submitted time.Duration
	excused   time.Duration // the suspensions by which submitted was moved
	refusedAt time.Duration // when the system last turned one of its transfers away
	buffer    []byte

	// The transfer under way.
	volume int   // among all spaces' volumes
	at     int64 // within the volume
	piece  []byte
	moved  int // of the request, before this transfer
}

// lane is a worker's share of a step, with the step's facts beside it.
type lane struct {
	request.Lane
	start, end time.Duration
	paced      bool
	checked    bool
}

// wallClock is the clock of the real engines. Each worker has its own.
type wallClock struct {
	*Vigil
	last time.Duration
}

// now never goes back, although a clock that is being steered may by a little.
func (c *wallClock) now() time.Duration {
	c.last = max(c.last, c.Vigil.now())
	return c.last
}
