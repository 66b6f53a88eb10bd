package engine

import (
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit"
)

func byStart(t *testing.T, service func(time.Duration) time.Duration) (*log, error) {
	step := plainStep(0, 2*time.Second, 2*time.Second, 2*time.Second, 2*time.Second)
	step.Quiet, step.Within = 2*time.Second, []time.Duration{0, 2 * time.Second, 2 * time.Second, 0}
	j, l := job([]int{1}, step), &log{}
	j.ByStart = true
	return l, modelled(t, 1, service).Run(t.Context(), j, l)
}

func TestARequestCountsWhereItStarts(t *testing.T) {
	l, err := byStart(t, always(1400*time.Millisecond)) // they start at 0, 1.4, 2.8, 4.2 and 5.6 s
	testkit.Check(t, err)
	for i, want := range []int64{1, 1, 1, 0, 1, 1, 0, 0} {
		if c := l.intervals[i].Streams; c[0].Requests+c[1].Requests != want {
			t.Errorf("second %d has %+v, want %d requests", i, c, want)
		}
	}
	if len(l.intervals) != 8 || l.total.Failed != 0 {
		t.Errorf("%d intervals, %d failed", len(l.intervals), l.total.Failed)
	}
}

func TestARequestMayEndWithinTheNextPeriodAndNoLater(t *testing.T) {
	for _, start := range []time.Duration{3 * time.Second, 5 * time.Second} { // in the measurement, and in the run-out
		for over, failed := range map[time.Duration]int64{-time.Millisecond: 0, time.Millisecond: 1} {
			slow := true
			l, err := byStart(t, func(now time.Duration) time.Duration {
				if slow && now >= start {
					slow = false
					return start + 3*time.Second + over - now
				}
				return 100 * time.Millisecond
			})
			if testkit.Check(t, err); l.total.Failed != failed {
				t.Errorf("started at %v and %v over: %d failed", start, over, l.total.Failed)
			}
		}
	}
}
