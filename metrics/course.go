package metrics

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/results"
)

// Stretch is one interval of load in a pass.
type Stretch struct {
	Tally
	Phase *Phase
	// End counts from the pass's first request, and Fills is the capacities that it had written by then.
	End   time.Duration
	Fills float64
}

// Start is when the pass's first request was made, within its part.
func (t *PTSTest) Start() time.Duration {
	if len(t.Stages) == 0 {
		return 0
	}
	return t.Stages[0].Start()
}

// Course lists the intervals of the given stages, or of all. It leaves out pauses,
// and a scrap at the end of a stage, whose rates would mean little.
func (t *PTSTest) Course(stages ...*Phase) (course []Stretch) {
	var written int64
	for _, p := range t.Stages {
		first := len(course)
		for i := range p.Samples {
			s := &p.Samples[i]
			tally := Sum(p.Samples[i:i+1], nil)
			written += tally.BytesWritten
			loaded := s.Part == results.Measurement || s.Part == results.Transition
			if loaded && (stages == nil || slices.Contains(stages, p)) {
				course = append(course, Stretch{Tally: tally, Phase: p, End: s.End() - t.Start(), Fills: t.fills(written)})
			}
		}
		if last := len(course) - 1; last > first && course[last].Length < course[last-1].Length/2 {
			course = course[:last]
		}
	}
	return course
}

// fills counts bytes in capacities of the drive.
func (t *PTSTest) fills(bytes int64) float64 {
	if len(t.Part.Volumes) == 0 {
		return 0
	}
	return ratio(float64(bytes), float64(t.Part.Volumes[0].Bytes))
}

// fillsBy is what had been written when a stage ended, or nil if it was not run.
func (t *PTSTest) fillsBy(stage results.Stage) *float64 {
	course := t.Course(t.Stage(stage))
	if len(course) == 0 {
		return nil
	}
	return &course[len(course)-1].Fills
}

// over gives the rates of some stretches together.
func over(stretches []Stretch) (t Tally) {
	for _, s := range stretches {
		t.Length += s.Length
		t.Requests += s.Requests
		t.Bytes += s.Bytes
		t.ResponseNs += s.ResponseNs
		t.MaxResponse = max(t.MaxResponse, s.MaxResponse)
	}
	return t
}

// ending is the last tenth of some stretches, by which a load has settled if it ever does.
func ending(stretches []Stretch) Tally {
	return over(stretches[len(stretches)-(len(stretches)+9)/10:])
}
