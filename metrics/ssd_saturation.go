package metrics

import (
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// leastCliff is the fall, in percent, from which a drive is said to have a cliff.
const leastCliff = 25

// Saturation is how a purged drive slowed under random writes.
type Saturation struct {
	Seconds float64 `json:"seconds"`
	// NewIOPS is that of the first minute.
	NewIOPS float64 `json:"new_iops"`
	// SettledIOPS is the average of a steady window, or else that of the last tenth of the time.
	SettledIOPS float64 `json:"settled_iops"`
	FallPercent float64 `json:"fall_percent"`
	// Cliff is nil if the drive fell by less than a quarter.
	Cliff *Cliff `json:"cliff"`

	Course []Stretch `json:"-"`
}

// Cliff is the start of the minute from which the drive was nearer to its settled rate than to its new one.
type Cliff struct {
	Seconds float64 `json:"seconds"`
	Fills   float64 `json:"drive_fills"`
}

// saturate also gives the pass its loop. The window is the last, since a large drive can be steady before its cliff.
func (t *PTSTest) saturate(method spec.SaturationMethod) *Saturation {
	writes := t.Stage(results.TestStage)
	course := t.Course(writes)
	var readings []results.Reading
	for each, i := int(method.Round/spec.SSDInterval), 1; i*each <= len(course); i++ {
		cell := results.Cell{Round: i, BlockBytes: method.BlockBytes}
		readings = append(readings, readingOf(cell, course[i*each-1].Tally))
	}
	t.Loop = unjudgedLoop(t.Definition, readings)
	t.Phase = writes
	t.Reason = "it ended within its first round"
	if t.Rounds > 0 {
		t.Reason = ""
		t.judgeLast("the last five rounds do not meet both limits")
	}
	if len(course) == 0 {
		return nil
	}
	s := &Saturation{Seconds: writes.Seconds, NewIOPS: course[0].IOPS(), SettledIOPS: ending(course).IOPS(), Course: course}
	if t.Steady {
		s.SettledIOPS = t.Average
	}
	s.FallPercent = 100 * ratio(s.NewIOPS-s.SettledIOPS, s.NewIOPS)
	if s.FallPercent >= leastCliff {
		s.Cliff = cliffOf(course, (s.NewIOPS+s.SettledIOPS)/2)
	}
	return s
}

// cliffOf looks for five minutes below the middle, so that one stall is not taken for the cliff.
func cliffOf(course []Stretch, middle float64) *Cliff {
	const lasting = 5
	below := 0
	for i, s := range course {
		below++
		if s.IOPS() >= middle {
			below = 0
		}
		if below == lasting || below > 0 && i == len(course)-1 {
			before := course[i-below]
			return &Cliff{Seconds: before.End.Seconds(), Fills: before.Fills}
		}
	}
	return nil
}
