package engine

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit"
)

func TestARefusedTransferIsTriedAgainFromItsFirstTimestamp(t *testing.T) {
	e := modelled(t, 1, always(time.Millisecond))
	pushes := 0
	e.cfg.Model.Mishap = func(time.Duration) (bool, time.Duration) {
		pushes++
		return pushes == 5 || pushes == 6, 0
	}
	var l log
	testkit.Check(t, e.Run(t.Context(), job([]int{1}, plainStep(0, time.Second)), &l))
	c := l.total
	if c.Retried != 2 || c.Failed != 0 || c.Requests != int64(pushes-2) {
		t.Errorf("%+v of %d transfers", c, pushes)
	}
	if got := c.MaxResponse.Round(time.Microsecond); got != 1200*time.Microsecond {
		t.Errorf("two pauses and a millisecond took %v", got)
	}
}

func TestEndlessRefusalsAreBlamedOnTheHost(t *testing.T) {
	e := modelled(t, 1, always(time.Millisecond))
	e.cfg.Timeout = 2 * time.Second
	e.cfg.Model.Mishap = func(time.Duration) (bool, time.Duration) { return true, 0 }
	var l log
	testkit.Check(t, e.Run(t.Context(), job([]int{1}, plainStep(0, time.Second)), &l))
	testkit.Refused(t, l.intervals[len(l.intervals)-1].Failure, "the host's system turned it away for 2 s")
	if l.total.Failed != 1 || e.Stuck() {
		t.Errorf("%+v", l.total)
	}
}

func TestASuspensionIsRecordedAndNotTimedAsAResponse(t *testing.T) {
	for _, byStart := range []bool{false, true} {
		e := modelled(t, 1, always(time.Millisecond))
		slept := false
		e.cfg.Model.Mishap = func(now time.Duration) (bool, time.Duration) {
			if slept || now < 1500*time.Millisecond {
				return false, 0
			}
			slept = true
			return false, 5 * time.Minute
		}
		step := plainStep(0, 2*time.Second, 301*time.Second)
		step.Within = []time.Duration{time.Second}
		load := job([]int{4}, step)
		load.ByStart = byStart
		var l log
		testkit.Check(t, e.Run(t.Context(), load, &l))
		var lost [2]time.Duration // in each part
		for _, iv := range l.intervals {
			lost[iv.Part] += iv.Suspended
		}
		inTheirParts := lost[0].Round(10*time.Millisecond) == 500*time.Millisecond && lost[0]+lost[1] == 5*time.Minute
		if c := l.total; c.Failed != 0 || c.MaxResponse > 2*time.Millisecond || !inTheirParts {
			t.Errorf("%+v, suspended for %v", c, lost)
		}
	}
}

func TestOnlyTimeThatTheWholeProcessLostIsASuspension(t *testing.T) {
	var now time.Duration
	v := &Vigil{now: func() time.Duration { return now }}
	for range 100 { // one thread is caught in a system call
		now += VigilEvery
		v.look()
	}
	if got := v.Suspended(0, now); got != 0 {
		t.Errorf("a running process was suspended for %v", got)
	}
	now += time.Minute
	if got := v.Suspended(0, now); got != time.Minute {
		t.Errorf("the first worker to wake lost %v", got)
	}
	if got := v.Suspended(now-time.Second, now); got != time.Second {
		t.Errorf("the next lost %v", got)
	}
}

// stingy is a queue whose system has locked memory for a few buffers.
type stingy struct {
	queue
	room       *int
	registered bool
}

func (s *stingy) registerBuffers([]byte) error {
	if *s.room == 0 {
		return errors.New("cannot allocate memory")
	}
	*s.room--
	s.registered = true
	return nil
}

func (s *stingy) unregisterBuffers() error {
	if !s.registered {
		return errors.New("none are registered")
	}
	*s.room++
	s.registered = false
	return nil
}

func TestBuffersTakeOnlyTheLockedMemoryThatTheRingsLeave(t *testing.T) {
	for limit, registered := range map[int]bool{4: false, 7: false, 8: true} {
		room := limit
		ringOfOne := func(*Config, *worker) (queue, error) {
			if room == 0 {
				return nil, errors.New("no room for a ring")
			}
			room--
			return &stingy{queue: &modelQueue{}, room: &room}, nil
		}
		e, err := open(Config{Name: Auto, Sizes: slices.Repeat([]Size{{1, 4096}}, 4)}, []backend{{IOUring, ringOfOne}})
		testkit.Check(t, err)
		for _, w := range e.workers {
			if w.queue.(*stingy).registered != registered || (e.Info().Refused == nil) != registered {
				t.Errorf("with room for %d, it records %q", limit, e.Info().Refused)
			}
		}
		e.Close()
	}
}
