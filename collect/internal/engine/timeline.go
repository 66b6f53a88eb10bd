package engine

import (
	"math"
	"time"
)

// never is later than any run ends, and leaves room for sums.
const never = time.Duration(math.MaxInt64 / 4)

// timeline walks through a job's intervals. Every worker walks the same one.
type timeline struct {
	job        *Job
	number     int
	step, part int
	drain      bool
	start, end time.Duration
	partEnd    time.Duration
}

func newTimeline(job *Job, start time.Duration) timeline {
	t := timeline{job: job, end: start, partEnd: start, part: -1, number: -1}
	t.advance()
	return t
}

func (t *timeline) endsPart() bool { return t.end == t.partEnd }

func (t *timeline) advance() {
	t.number++
	t.start = t.end
	for t.start == t.partEnd {
		parts := t.job.Steps[t.step].Parts
		switch {
		case len(parts) == 0:
			t.part, t.partEnd = 0, never
		case t.part+1 < len(parts):
			t.part++
			t.partEnd += parts[t.part]
		case t.step+1 < len(t.job.Steps):
			t.step, t.part = t.step+1, -1
		default:
			t.drain, t.end, t.partEnd = true, never, never
			return
		}
	}
	t.end = min(t.start+t.job.Interval, t.partEnd)
}

// length is how long the step lasts.
func (s *Step) length() (total time.Duration) {
	if len(s.Parts) == 0 {
		return never
	}
	for _, part := range s.Parts {
		total += part
	}
	return total
}
