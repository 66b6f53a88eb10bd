package engine

import (
	"syscall"
	"time"
)

// This file has what befalls a request through no fault of the storage's.

// retryPause keeps a worker from spinning on a system that is short of something.
const retryPause = 100 * time.Microsecond

// transient reports whether a transfer was not carried out, and may simply be asked for again.
func transient(c completion) bool {
	return c.result == -int32(syscall.EAGAIN) || c.result == -int32(syscall.EINTR)
}

// putOff keeps a refused transfer for another try. Its request keeps its first timestamp.
// It reports false once the request has been refused for as long as any may take.
func (w *worker) putOff(s *slot, now time.Duration) bool {
	age := now - s.submitted
	if age >= w.cfg.Timeout || w.stop.Load() && age >= time.Second {
		return false
	}
	if len(w.refused) == 0 {
		w.retryAt = now + retryPause
	}
	w.refused = append(w.refused, s)
	s.refusedAt = now
	w.current.Streams[s.Stream].Retried++
	return true
}

// retry stages the refused transfers if their pause is over, and says when to come back.
func (w *worker) retry(now time.Duration) (wake time.Duration) {
	if len(w.refused) == 0 {
		return never
	}
	if now < w.retryAt {
		return w.retryAt
	}
	for _, s := range w.refused {
		if s.busy {
			w.queue.push(s)
		}
	}
	w.refused = w.refused[:0]
	return never
}

// readClock is the only way in which a running worker learns the time, so it sees any that it has lost.
func (w *worker) readClock() time.Duration {
	now := w.queue.now()
	if now-w.lastRead >= leastSuspension {
		w.excuse(w.queue.Suspended(w.lastRead, now), now)
	}
	w.lastRead = now
	return now
}

// excuse takes a suspension out of the requests in flight, whose answers may long have been waiting.
// The intervals that it covers record it in their place.
func (w *worker) excuse(lost, now time.Duration) {
	w.asleep = gap{now - lost, now}
	w.current.Suspended += w.asleep.within(w.line.start, w.line.end)
	for i := range w.slots[:w.used] {
		if s := &w.slots[i]; s.busy {
			s.submitted += lost
			s.excused += lost
		}
	}
}
