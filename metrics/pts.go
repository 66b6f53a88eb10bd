package metrics

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// PTS is the outcome of a client PTS run.
type PTS struct {
	Tests []*PTSTest `json:"tests"`
}

// PTSTest is one test over one range and amount.
type PTSTest struct {
	results.PassID `json:"pass"`
	Name           string `json:"name"` // of the test
	// Finished is false for every pass of a recovered part, whose records lay unsealed for a time. Resuming repeats them.
	Finished bool `json:"finished"`
	Loop
	Cells []PTSCell `json:"cells"`
	// Health is nil if the run has no record of it.
	Health *Health `json:"health,omitempty"`

	Definition *spec.PTSTest `json:"-"`
	// The rest is nil for an imported table.
	Part   *results.Part `json:"-"`
	Record *results.Pass `json:"-"`
	Fill   *Phase        `json:"-"`
	Warmup Loop          `json:"-"`
	// Stages are all its phases, in order.
	Stages []*Phase `json:"-"`
}

// PTSCell is a cell's result over the window. A figure is nil unless every round of the window has it.
type PTSCell struct {
	ReadPercent int      `json:"read_pct"`
	BlockKiB    float64  `json:"block_size_kib"`
	Run         bool     `json:"run"`
	IOPS        *float64 `json:"iops"`
	MBps        *float64 `json:"mbps"`
	AvgMs       *float64 `json:"avg_latency_ms"`
	MaxMs       *float64 `json:"max_latency_ms"` // the largest single latency
	// FiveNinesMs is the 99.999th percentile of the window's requests, if the cell's histograms were kept.
	FiveNinesMs *float64 `json:"p99999_ms,omitempty"`

	Point spec.Cell `json:"-"`
}

func readingOf(cell results.Cell, t Tally) results.Reading {
	r := results.Reading{Cell: cell, IOPS: new(t.IOPS()), MBps: new(t.MBps())}
	if t.Requests > 0 {
		r.AvgMs, r.MaxMs = new(t.ResponseMs()), new(t.MaxResponse.Seconds()*1000)
	}
	return r
}

// Variable returns the figure of a reading that the named test of the client PTS tracks and plots, or NaN.
func Variable(test string, r *results.Reading) float64 {
	definition := spec.ClientPTS.Named(test)
	if definition == nil {
		return math.NaN()
	}
	return r.Value(definition.Figure)
}

// TrackedValue is Variable for a cell that was just measured.
func TrackedValue(test string, cell []results.Sample) float64 {
	return Variable(test, new(CellReading(cell)))
}

func pts(f *Figures, run *results.Run, _ *disclosure.Disclosure) {
	c := &f.Common
	suite := run.Benchmark().Suite()
	m := &PTS{Tests: []*PTSTest{}}
	for _, part := range run.Parts {
		var imported []results.Reading
		for _, e := range part.Events {
			if e.Reading != nil {
				imported = append(imported, *e.Reading)
			} else if e.Pass != nil {
				m.add(measuredPass(c, part, e.Pass, suite.Named(e.Pass.Test)))
			}
		}
		if plan := part.Plan.PTS; len(imported) > 0 && plan != nil && len(plan.Tests) == 1 && suite.Named(plan.Tests[0]) != nil {
			t := &PTSTest{PassID: results.PassID{Test: plan.Tests[0]}, Definition: suite.Named(plan.Tests[0]), Finished: true}
			t.Loop = loopOf(t.Definition, imported)
			m.add(t)
		}
	}
	f.PTS = m
}

// add keeps the first attempt at a pass that finished, and otherwise the latest.
func (m *PTS) add(t *PTSTest) {
	t.Name, t.Cells = t.Test, t.cells()
	switch at := slices.IndexFunc(m.Tests, func(o *PTSTest) bool { return o.PassID == t.PassID }); {
	case at < 0:
		m.Tests = append(m.Tests, t)
	case !m.Tests[at].Finished:
		m.Tests[at] = t
	}
}

// passOf gathers what a part has of a pass, but for its loops.
func passOf(c *Common, part *results.Part, record *results.Pass, test *spec.PTSTest) *PTSTest {
	finished := slices.ContainsFunc(part.Events, func(e results.Event) bool {
		return e.Finished != nil && *e.Finished == record.PassID
	})
	t := &PTSTest{
		PassID:     record.PassID,
		Definition: test,
		Part:       part,
		Record:     record,
		Finished:   finished && part.Outcome != results.Recovered,
	}
	var written int64
	for _, p := range c.Phases {
		if p.Part == part && strings.HasPrefix(p.Name, record.PhaseOf("")) {
			t.Stages = append(t.Stages, p)
			written += p.Whole.BytesWritten
		}
	}
	t.Fill = t.Stage(results.SequentialStage)
	t.Health = healthOf(part, record.PassID, written)
	return t
}

// Stage returns one of the pass's phases, or nil.
func (t *PTSTest) Stage(s results.Stage) *Phase {
	for _, p := range t.Stages {
		if p.Name == t.PhaseOf(s) {
			return p
		}
	}
	return nil
}

func measuredPass(c *Common, part *results.Part, record *results.Pass, test *spec.PTSTest) *PTSTest {
	t := passOf(c, part, record, test)
	t.Warmup = t.loopIn(results.RandomStage, test)
	t.Loop = t.loopIn(results.TestStage, test)
	return t
}

func (t *PTSTest) loopIn(stage results.Stage, test *spec.PTSTest) Loop {
	l := loopOf(test, readingsOf(t.Stage(stage)))
	l.Phase = t.Stage(stage)
	return l
}

// readingsOf has one for each measured interval of a round. The phase may be nil.
func readingsOf(p *Phase) (readings []results.Reading) {
	for i := 0; p != nil && i < len(p.Samples); i++ {
		if s := &p.Samples[i]; s.Part == results.Measurement && s.Cell != nil && s.Cell.Round > 0 {
			readings = append(readings, CellReading(p.Samples[i:]))
		}
	}
	return readings
}

// CellReading is that of the first sample. The requests that were in flight at
// its end count in its latencies, or a stall across the end would be lost.
func CellReading(samples []results.Sample) results.Reading {
	r := readingOf(*samples[0].Cell, Sum(samples[:1], nil))
	if len(samples) > 1 && samples[1].Part == results.Drain {
		whole := readingOf(r.Cell, Sum(samples[:2], nil))
		r.AvgMs, r.MaxMs = whole.AvgMs, whole.MaxMs
	}
	return r
}

// cells lists the test's own cells in order, and then any others that were measured.
func (t *PTSTest) cells() []PTSCell {
	points := slices.Clone(t.Definition.Cells)
	window := map[spec.Cell][]results.Reading{}
	for _, r := range t.Readings {
		if r.Round >= t.Window[0] && r.Round <= t.Window[1] {
			if window[r.Point()] == nil && !slices.Contains(points, r.Point()) {
				points = append(points, r.Point())
			}
			window[r.Point()] = append(window[r.Point()], r)
		}
	}
	cells := make([]PTSCell, len(points))
	for i, point := range points {
		over := func(pick func(results.Reading) *float64, combine func([]float64) float64) *float64 {
			var values []float64
			for _, r := range window[point] {
				if v := pick(r); v != nil {
					values = append(values, *v)
				}
			}
			if len(values) != t.Window[1]-t.Window[0]+1 {
				return nil
			}
			return new(combine(values))
		}
		mean := func(values []float64) float64 { return stat.Mean(values, nil) }
		c := PTSCell{
			ReadPercent: point.ReadPercent,
			BlockKiB:    float64(point.BlockBytes) / spec.KiB,
			Point:       point,
			IOPS:        over(func(r results.Reading) *float64 { return r.IOPS }, mean),
			MBps:        over(func(r results.Reading) *float64 { return r.MBps }, mean),
			AvgMs:       over(func(r results.Reading) *float64 { return r.AvgMs }, mean),
			MaxMs:       over(func(r results.Reading) *float64 { return r.MaxMs }, slices.Max),
		}
		c.Run = cmp.Or(c.IOPS, c.MBps, c.AvgMs, c.MaxMs) != nil
		cells[i] = c
	}
	return cells
}
