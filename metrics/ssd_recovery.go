package metrics

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// IdleRecovery is what one length of pause did for a drive.
type IdleRecovery struct {
	PauseSeconds float64 `json:"pause_seconds"`
	// BurstIOPS is that of the bursts that followed a pause, which are all but the first.
	BurstIOPS *float64 `json:"burst_iops"`
	// GainPercent compares it with the window of the preconditioning.
	GainPercent *float64 `json:"gain_percent"`
	// LoadIOPS is that of the last tenth of the load without a pause.
	LoadIOPS *float64 `json:"load_iops"`

	Pause        time.Duration `json:"-"`
	Bursts, Load *Phase        `json:"-"`
}

func (t *PTSTest) idleRecoveries(method spec.IdleMethod) (all []IdleRecovery) {
	for _, pause := range method.Pauses {
		r := IdleRecovery{
			PauseSeconds: pause.Seconds(),
			Pause:        pause,
			Bursts:       t.Stage(results.BurstStage(pause)),
			Load:         t.Stage(results.LoadStage(pause)),
		}
		if bursts := t.Course(r.Bursts); len(bursts) > 1 {
			r.BurstIOPS = new(over(bursts[1:]).IOPS())
		}
		if r.BurstIOPS != nil && t.Average > 0 {
			r.GainPercent = new(100 * (*r.BurstIOPS - t.Average) / t.Average)
		}
		if load := t.Course(r.Load); len(load) > 0 {
			r.LoadIOPS = new(ending(load).IOPS())
		}
		all = append(all, r)
	}
	return all
}

// RecoveredPercent is the share of its first sequential rate at which a drive has recovered.
const RecoveredPercent = 90

// CrossRecovery is how sequential writes fared after random ones.
type CrossRecovery struct {
	// Segments are those of the three that were begun.
	Segments []CrossSegment `json:"segments"`
	// Seconds is how long the third took to reach RecoveredPercent of the first's rate. It is nil if it never did.
	Seconds *float64 `json:"seconds"`
}

// CrossSegment is one of the loads.
type CrossSegment struct {
	Name results.Stage `json:"name"`
	// SettledMBps is that of the last tenth of the time, and LowestMBps that of the worst minute.
	SettledMBps float64 `json:"settled_mbps"`
	LowestMBps  float64 `json:"lowest_mbps"`
	MaxMs       float64 `json:"max_latency_ms"`

	Course []Stretch `json:"-"`
}

func (t *PTSTest) crossRecovery() *CrossRecovery {
	r := &CrossRecovery{Segments: []CrossSegment{}}
	for _, stage := range []results.Stage{results.FirstWritesStage, results.OtherWritesStage, results.SecondWritesStage} {
		course := t.Course(t.Stage(stage))
		if len(course) == 0 {
			return r
		}
		s := CrossSegment{Name: stage, SettledMBps: ending(course).MBps(), LowestMBps: course[0].MBps(), Course: course}
		s.MaxMs = t.Stage(stage).Whole.MaxResponse.Seconds() * 1000
		for _, minute := range course {
			s.LowestMBps = min(s.LowestMBps, minute.MBps())
		}
		r.Segments = append(r.Segments, s)
	}
	r.Seconds = recoveryOf(r.Segments[2].Course, r.Segments[0].SettledMBps*RecoveredPercent/100)
	return r
}

// recoveryOf is the time before the first five minutes in a row at the rate, so that a cache's burst is not taken for it.
func recoveryOf(course []Stretch, mbps float64) *float64 {
	const lasting = 5
	slow := func(s Stretch) bool { return s.MBps() < mbps }
	width := min(lasting, len(course))
	for i := 0; i+width <= len(course); i++ {
		if !slices.ContainsFunc(course[i:i+width], slow) {
			return new(over(course[:i]).Length.Seconds())
		}
	}
	return nil
}
