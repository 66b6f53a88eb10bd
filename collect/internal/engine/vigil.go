package engine

import (
	"sync"
	"time"
)

const (
	// VigilEvery is how often a vigil looks by itself.
	VigilEvery = 100 * time.Millisecond
	// leastSuspension is far longer than a busy system keeps a thread waiting for a processor.
	leastSuspension = 500 * time.Millisecond
)

// Vigil tells a worker that has lost time whether the whole process lost it. A device that holds
// up a system call stops one thread. Ctrl-Z, a frozen container or a paused machine stops them all.
type Vigil struct {
	now func() time.Duration
	end chan struct{}

	mu    sync.Mutex
	awake time.Duration // when the process was last seen to run
	gaps  []gap
}

type gap struct{ from, to time.Duration }

func (g gap) within(from, to time.Duration) time.Duration {
	return max(0, min(to, g.to)-max(from, g.from))
}

// KeepVigil starts one, which goes on until End.
func KeepVigil(now func() time.Duration) *Vigil {
	v := &Vigil{now: now, end: make(chan struct{}), awake: now()}
	go func() {
		ticker := time.NewTicker(VigilEvery)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				v.look()
			case <-v.end:
				return
			}
		}
	}()
	return v
}

// End stops the vigil.
func (v *Vigil) End() { close(v.end) }

// look notes that the process is running, and returns the times when it was not.
func (v *Vigil) look() []gap {
	v.mu.Lock()
	defer v.mu.Unlock()
	now := v.now()
	if now-v.awake >= leastSuspension {
		v.gaps = append(v.gaps, gap{v.awake, now})
	}
	v.awake = now
	return v.gaps
}

// Suspended is for how much of a stretch that has just ended the process did not run.
func (v *Vigil) Suspended(from, to time.Duration) (total time.Duration) {
	for _, g := range v.look() {
		total += g.within(from, to)
	}
	return total
}
