package session

import (
	"fmt"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/internal/spec"
)

// Schedule is the steps that a job expects to take. collect.Preview describes its fields.
type Schedule struct {
	Steps        []Step
	Seconds      float64
	MostSeconds  float64
	BytesWritten int64
	// Writing is set by a sequence whose wear on one drive is worth foretelling.
	Writing *Writing
}

// Writing is the fields of collect.Writing, which describes them.
type Writing struct {
	Fills                float64
	Seconds, MostSeconds float64
}

// Step is the fields of collect.Step, which describes them.
type Step struct {
	Name        string
	IOPS        int64
	Streams     int
	Seconds     float64
	MostSeconds float64
	Bytes       int64
}

// Expect lists a step, and adds its times to the totals.
func (s *Schedule) Expect(step Step) {
	s.Steps = append(s.Steps, step)
	s.Seconds += step.Seconds
	s.MostSeconds += step.MostSeconds
}

// Progress is the fields of collect.Progress, which describes them.
type Progress struct {
	Phase      string
	Detail     string
	IOPS, MBps float64
	ResponseMs float64
	Done       float64
	Left       time.Duration
}

// Observer follows a session. Its methods are called one at a time.
type Observer interface {
	Progress(Progress)
	Notice(message string)
}

func (r *recorder) Tick(now engine.Live) {
	before := r.lastTick
	if r.Observer == nil || now.Elapsed <= before.Elapsed {
		return
	}
	r.lastTick = now

	seconds := (now.Elapsed - before.Elapsed).Seconds()
	requests := float64(now.Requests - before.Requests)
	p := Progress{IOPS: requests / seconds, MBps: float64(now.Bytes-before.Bytes) / seconds / spec.MB}
	if requests > 0 {
		p.ResponseMs = (now.Response - before.Response).Seconds() * 1000 / requests
	}
	p.Phase, p.Detail = r.placeAt(now.Elapsed)
	p.Left = r.timeLeft(p.Phase, now)
	spent := max(r.end, r.played+now.Elapsed)
	p.Done = float64(spent) / float64(spent+p.Left)

	r.observing.Lock()
	defer r.observing.Unlock()
	r.Observer.Progress(p)
}

// placeAt says where the load is, so long after it began.
func (r *recorder) placeAt(elapsed time.Duration) (phase, detail string) {
	var start time.Duration
	for i := range r.load.Steps {
		step := &r.load.Steps[i]
		if start > elapsed {
			break
		}
		phase = step.Phase
		if step.Cell != nil && step.Cell.Round > 0 {
			detail = fmt.Sprintf("round %d, %s", step.Cell.Round, step.Cell.Point())
		}
		for _, part := range step.Parts {
			if start <= elapsed && step.Cell == nil {
				detail = string(part.Name)
			}
			start += part.Length
		}
	}
	return phase, detail
}

func (r *recorder) timeLeft(phase string, now engine.Live) time.Duration {
	planned := time.Duration(r.Schedule.Seconds*float64(time.Second)) - r.played
	if r.Unplanned {
		return max(0, planned) + min(r.timeForBytes(phase, now), max(0, r.load.Length()-now.Elapsed))
	}
	return max(0, planned-min(r.load.Length(), now.Elapsed)) + r.timeForBytes(phase, now)
}

// timeForBytes takes a step that goes by bytes to keep the pace that it has had.
func (r *recorder) timeForBytes(phase string, now engine.Live) (left time.Duration) {
	for _, step := range r.Schedule.Steps {
		if step.Name == phase && step.Bytes > now.Bytes && now.Bytes > 0 {
			left += time.Duration(float64(now.Elapsed) * float64(step.Bytes-now.Bytes) / float64(now.Bytes))
		}
	}
	return left
}
