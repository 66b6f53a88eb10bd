package metrics

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// PowerLog is one AC input's readings. Each stands until the next.
type PowerLog struct {
	*results.Power
	// Period is the mean time between readings, or zero if there is only one.
	// Gaps are left out of it, unless most of the waits are gaps.
	Period time.Duration
}

func newPowerLog(p *results.Power) PowerLog { return PowerLog{p, periodOf(p.At)} }

func periodOf(readings []time.Duration) time.Duration {
	waits := len(readings) - 1
	var regular int
	var sum time.Duration
	for i := range waits {
		if wait := readings[i+1] - readings[i]; wait <= spec.PowerGap {
			regular++
			sum += wait
		}
	}
	if 2*regular <= waits {
		regular, sum = max(waits, 1), readings[waits]-readings[0]
	}
	return sum / time.Duration(regular)
}

// PeriodIn is the Period of the readings in a stretch.
func (l PowerLog) PeriodIn(from, to time.Duration) time.Duration {
	return periodOf(l.At[l.index(from) : l.index(max(from, to))+1])
}

// Uncovered is the longer of a stretch's two ends: before the log's first reading, and after its last.
func (l PowerLog) Uncovered(from, to time.Duration) time.Duration {
	return max(l.At[0]-from, to-l.At[len(l.At)-1], 0)
}

// Covers reports whether the log lacks at most one reading at each end of a stretch.
func (l PowerLog) Covers(from, to time.Duration) bool {
	return l.Uncovered(from, to) <= spec.OneLostReading
}

// LongestGap is the longest time between two readings that overlaps the stretch, and when it began.
func (l PowerLog) LongestGap(from, to time.Duration) (gap, at time.Duration) {
	for i := l.index(from); i+1 < len(l.At) && l.At[i] < to; i++ {
		if l.At[i+1]-l.At[i] > gap {
			gap, at = l.At[i+1]-l.At[i], l.At[i]
		}
	}
	return gap, at
}

// Losses describes the readings that a stretch of a log lacks.
type Losses struct {
	// Gaps counts the waits that were too long, of which the Longest began At that time.
	Gaps        int
	Longest, At time.Duration
	// Due is how many readings the stretch should have.
	Due int
}

// Losses finds the gaps in a stretch. Of one that reaches beyond it, only the part within counts.
func (l PowerLog) Losses(from, to time.Duration) Losses {
	losses := Losses{Due: int((to - from) / spec.PowerPeriod)}
	for i := l.index(from); i+1 < len(l.At) && l.At[i] < to; i++ {
		began := max(l.At[i], from)
		wait := min(l.At[i+1], to) - began
		if wait > spec.PowerGap {
			losses.Gaps++
		}
		if wait > losses.Longest {
			losses.Longest, losses.At = wait, began
		}
	}
	return losses
}

// Tolerable reports whether readings were lost only singly, and either one in all or under 0.1% of them.
func (l Losses) Tolerable() bool {
	return l.Longest <= spec.OneLostReading && (l.Gaps <= 1 || 1000*l.Gaps < l.Due)
}

// Sums gives the power of the logs together at the start of a stretch, and at every reading of any of them within it.
func Sums(logs []PowerLog, from, to time.Duration) []float64 {
	moments := []time.Duration{from}
	for _, l := range logs {
		for i := l.index(from); i < len(l.At) && l.At[i] < to; i++ {
			moments = append(moments, max(l.At[i], from))
		}
	}
	slices.Sort(moments)
	moments = slices.Compact(moments)
	sums := make([]float64, len(moments))
	for i, at := range moments {
		for _, l := range logs {
			sums[i] += l.Watts[l.index(at)]
		}
	}
	return sums
}

// index finds the reading that stands at a time, or the first.
func (l PowerLog) index(at time.Duration) int {
	i, _ := slices.BinarySearch(l.At, at+1)
	return max(i-1, 0)
}

func (l PowerLog) average(from, to time.Duration) (watts float64, ok bool) {
	if !l.Covers(from, to) || !l.Losses(from, to).Tolerable() {
		return 0, false
	}
	since := from
	for i := l.index(from); since < to; i++ {
		until := to
		if i+1 < len(l.At) {
			until = min(to, l.At[i+1])
		}
		watts += l.Watts[i] * float64(until-since)
		since = until
	}
	return watts / float64(to-from), true
}
