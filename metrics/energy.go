package metrics

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// Energy is the reported data of SPC-2 Clause 12. A profile is nil unless every log covers its intervals.
type Energy struct {
	Composite *Profile `json:"composite"`
	LFP       *Profile `json:"lfp"`
	LDQ       *Profile `json:"ldq"`
	VOD       *Profile `json:"vod"`

	// Logs are those of Part, the last that has any.
	Logs []PowerLog    `json:"-"`
	Part *results.Part `json:"-"`
}

// Profile is the power and the data rate at each level of work, and what follows from them (12.5).
type Profile struct {
	HeavyWatts    float64 `json:"heavy_watts"`
	HeavyMBps     float64 `json:"heavy_mbps"`
	ModerateWatts float64 `json:"moderate_watts"`
	ModerateMBps  float64 `json:"moderate_mbps"`
	IdleWatts     float64 `json:"idle_watts"`
	NominalWatts  float64 `json:"nominal_watts"`
	NominalMBps   float64 `json:"nominal_mbps"`
	MBpsPerWatt   float64 `json:"mbps_per_watt"`
	AnnualKWh     float64 `json:"annual_kwh"`
}

// Day is the average power and data rate over a day of the given kind.
func (p *Profile) Day(hours spec.PowerProfile) (watts, mbps float64) {
	return (hours.Heavy*p.HeavyWatts + hours.Moderate*p.ModerateWatts + hours.Idle*p.IdleWatts) / 24, (hours.Heavy*p.HeavyMBps + hours.Moderate*p.ModerateMBps) / 24
}

// profile completes the figures from those of the three levels, if they are all known.
func profile(heavyWatts, heavyMBps, moderateWatts, moderateMBps, idleWatts *float64) *Profile {
	if slices.Contains([]*float64{heavyWatts, heavyMBps, moderateWatts, moderateMBps, idleWatts}, nil) {
		return nil
	}
	p := &Profile{HeavyWatts: *heavyWatts, HeavyMBps: *heavyMBps, ModerateWatts: *moderateWatts, ModerateMBps: *moderateMBps, IdleWatts: *idleWatts}
	for _, hours := range spec.PowerProfiles {
		watts, mbps := p.Day(hours)
		p.NominalWatts, p.NominalMBps = p.NominalWatts+watts/3, p.NominalMBps+mbps/3
	}
	p.MBpsPerWatt, p.AnnualKWh = ratio(p.NominalMBps, p.NominalWatts), 0.365*24*p.NominalWatts
	return p
}

func composite(tests ...*Profile) *Profile {
	return profile(
		mean(tests, func(p *Profile) *float64 { return &p.HeavyWatts }), mean(tests, func(p *Profile) *float64 { return &p.HeavyMBps }),
		mean(tests, func(p *Profile) *float64 { return &p.ModerateWatts }), mean(tests, func(p *Profile) *float64 { return &p.ModerateMBps }),
		mean(tests, func(p *Profile) *float64 { return &p.IdleWatts }))
}

// energy is nil for a run without the extension.
func energy(c *Common, m *SPC2, run *results.Run) *Energy {
	e := &Energy{}
	for _, part := range run.Parts {
		for _, event := range part.Events {
			if event.Power != nil && e.Part != part {
				e.Part, e.Logs = part, nil
			}
			if event.Power != nil {
				e.Logs = append(e.Logs, newPowerLog(event.Power))
			}
		}
	}
	if plan := run.First().Plan.SPC2; e.Part == nil && (plan == nil || !plan.Energy) && c.Phase(spec.PreIdle) == nil && c.Phase(spec.IdleLast) == nil {
		return nil
	}
	watts := e.PhaseWatts
	of := func(heavy, moderate []*Phase) *Profile {
		return profile(mean(heavy, watts), mean(heavy, dataRate), mean(moderate, watts), mean(moderate, dataRate), mean([]*Phase{c.measuredRun(spec.IdleLast)}, watts))
	}
	middle, vod := func(s *Sequence) *Phase { return s.Runs[2] }, []*Phase{c.measuredRun(spec.VOD)}
	e.LFP, e.LDQ, e.VOD = of(m.runsOf(spec.LFP, reported), m.runsOf(spec.LFP, middle)), of(m.runsOf(spec.LDQ, reported), m.runsOf(spec.LDQ, middle)), of(vod, vod)
	e.Composite = composite(e.LFP, e.LDQ, e.VOD)
	return e
}

// PhaseWatts is Watts over a phase's measurement interval.
func (e *Energy) PhaseWatts(p *Phase) *float64 {
	measured := p.Of(results.Measurement)
	if len(measured) == 0 {
		return nil
	}
	return e.Watts(measured[0].Start, measured[len(measured)-1].End())
}

// Watts is the average power of all inputs together over a stretch of the run, or nil if a log lacks some of it.
func (e *Energy) Watts(from, to time.Duration) *float64 {
	var total float64
	for _, log := range e.Logs {
		watts, ok := log.average(from, to)
		if !ok {
			return nil
		}
		total += watts
	}
	if len(e.Logs) == 0 {
		return nil
	}
	return &total
}

// PowerLog is one AC input's readings. Each stands until the next.
type PowerLog struct {
	*results.Power
	// Period is the median time between readings, or zero if there is only one.
	Period time.Duration
}

func newPowerLog(p *results.Power) PowerLog {
	spacings := []time.Duration{0}
	if len(p.At) > 1 {
		spacings = make([]time.Duration, len(p.At)-1)
	}
	for i := 1; i < len(p.At); i++ {
		spacings[i-1] = p.At[i] - p.At[i-1]
	}
	slices.Sort(spacings)
	return PowerLog{p, spacings[len(spacings)/2]}
}

// Covers reports whether the log begins by from, and its last reading is within a period of to.
func (l PowerLog) Covers(from, to time.Duration) bool {
	return l.At[0] <= from && l.At[len(l.At)-1]+spec.PowerPeriod >= to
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

// index finds the reading that stands at a time, or the first.
func (l PowerLog) index(at time.Duration) int {
	i, _ := slices.BinarySearch(l.At, at+1)
	return max(i-1, 0)
}

func (l PowerLog) average(from, to time.Duration) (watts float64, ok bool) {
	if gap, _ := l.LongestGap(from, to); !l.Covers(from, to) || gap > spec.PowerGap {
		return 0, false
	}
	for i := l.index(from); i < len(l.At) && l.At[i] < to; i++ {
		until := to
		if i+1 < len(l.At) {
			until = min(to, l.At[i+1])
		}
		watts += l.Watts[i] * float64(until-max(from, l.At[i]))
	}
	return watts / float64(to-from), true
}
