package metrics

import (
	"slices"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// SSD is the outcome of a run of the SSD tests.
type SSD struct {
	Plan      *results.SSDPlan `json:"parameters"`
	Headlines []Headline       `json:"headlines"`
	Tests     []*SSDTest       `json:"tests"`
}

// SSDTest is one pass. It has those of the further figures that its test gives.
type SSDTest struct {
	Name     string         `json:"name"`
	ID       results.PassID `json:"pass"`
	Finished bool           `json:"finished"`
	// Loop is the rounds by which steady state is judged. It is nil for xsr, which has none.
	*Loop
	// Settling is the random preconditioning of dirth, which has rounds of its own too.
	Settling     *Loop   `json:"preconditioning,omitempty"`
	BytesWritten int64   `json:"bytes_written"`
	Fills        float64 `json:"drive_fills"`
	// WornFills is what a test without a fill had written by the end of its first random writes.
	WornFills *float64 `json:"-"`

	Cells      []PTSCell      `json:"cells,omitempty"`
	Histogram  *Distribution  `json:"histogram,omitempty"`
	Saturation *Saturation    `json:"saturation,omitempty"`
	Idle       []IdleRecovery `json:"pauses,omitempty"`
	Cross      *CrossRecovery `json:"recovery,omitempty"`
	Demand     *Demand        `json:"demand,omitempty"`
	Health     *Health        `json:"health,omitempty"`

	// Pass is the same in the client PTS's terms.
	Pass *PTSTest `json:"-"`
}

// Test returns the last pass of a test, or nil.
func (m *SSD) Test(name string) *SSDTest {
	for _, t := range slices.Backward(m.Tests) {
		if t.Name == name {
			return t
		}
	}
	return nil
}

// Cell returns one of a test's cells, or nil.
func (t *SSDTest) Cell(point spec.Cell) *PTSCell {
	for i := range t.Cells {
		if t.Cells[i].Point == point {
			return &t.Cells[i]
		}
	}
	return nil
}

func ssd(f *Figures, run *results.Run, _ *disclosure.Disclosure) {
	m := &SSD{Plan: run.First().Plan.SSD, Tests: []*SSDTest{}}
	if m.Plan == nil { // without which no pass can be read
		f.SSD = &SSD{Plan: &results.SSDPlan{}, Headlines: []Headline{}, Tests: m.Tests}
		return
	}
	for _, part := range run.Parts {
		for _, e := range part.Events {
			if e.Pass != nil {
				m.add(m.testOf(passOf(&f.Common, part, e.Pass, m.Plan.Test(e.Pass.Test, e.Pass.BlockBytes))))
			}
		}
	}
	m.Headlines = m.headlines()
	f.SSD = m
}

// add keeps the first attempt at a pass that finished, and otherwise the latest.
func (m *SSD) add(t *SSDTest) {
	switch at := slices.IndexFunc(m.Tests, func(o *SSDTest) bool { return o.ID == t.ID }); {
	case at < 0:
		m.Tests = append(m.Tests, t)
	case !m.Tests[at].Finished:
		m.Tests[at] = t
	}
}

func (m *SSD) testOf(p *PTSTest) *SSDTest {
	p.Name = p.Test
	t := &SSDTest{Name: p.Test, ID: p.PassID, Finished: p.Finished, Loop: &p.Loop, Health: p.Health, Pass: p}
	for _, stage := range p.Stages {
		t.BytesWritten += stage.Whole.BytesWritten
	}
	t.Fills = p.fills(t.BytesWritten)
	switch t.Name {
	case spec.SSDSaturation:
		t.Saturation = p.saturate(m.Plan.Saturation)
		t.WornFills = p.fillsBy(results.TestStage)
	case spec.SSDIdle:
		p.Loop = p.loopIn(results.RandomStage, p.Definition)
		t.Idle = p.idleRecoveries(m.Plan.Idle)
		t.WornFills = p.fillsBy(results.RandomStage)
	case spec.SSDCross:
		t.Loop = nil
		t.Cross = p.crossRecovery()
		t.WornFills = p.fillsBy(results.OtherWritesStage)
	case spec.SSDDemand:
		p.Warmup = p.loopIn(results.RandomStage, spec.Settling(m.Plan.Demand.BlockBytes))
		t.Settling = &p.Warmup
		t.Demand = p.demand(m.Plan)
		t.WornFills = p.fillsBy(results.RandomStage)
	default:
		p.Loop = p.loopIn(results.TestStage, p.Definition)
		p.Cells = p.cells()
		p.addFiveNines()
		t.Cells = p.Cells
		t.Histogram = distributionOf(p.Stage(results.HistogramStage))
	}
	return t
}
