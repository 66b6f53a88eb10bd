package results

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
)

// KindResume is the kind of a part that carries on an interrupted PTS run.
const KindResume = "resume"

// PTSPlan is a client PTS run. A resumed part repeats it.
type PTSPlan struct {
	Tests          []string `json:"tests" vocabulary:"PTSTest"`
	Ranges         []int    `json:"ranges_percent,omitempty"`
	Amounts        []int64  `json:"amounts_bytes,omitempty"`
	Threads        int      `json:"threads,omitempty"`
	Depth          int      `json:"depth,omitempty"` // of each thread
	LatencyThreads int      `json:"latency_threads,omitempty"`
	LatencyDepth   int      `json:"latency_depth,omitempty"`
	MaxRounds      int      `json:"max_rounds,omitempty"`
	Purge          string   `json:"purge,omitempty" vocabulary:"Purge"`
	PurgeCommand   string   `json:"purge_command,omitempty"`
	CacheOff       bool     `json:"write_cache_off,omitempty"`
}

func (p *PTSPlan) valid() bool {
	if p == nil {
		return true
	}
	return within(100, p.Ranges...) && within(maxBytes, p.Amounts...) && within(maxRound, p.MaxRounds) &&
		within(maxListed, p.Threads, p.Depth, p.LatencyThreads, p.LatencyDepth)
}

// PassID names one test over one ActiveRange and amount. An imported table knows only its test.
type PassID struct {
	Test         string `json:"test" vocabulary:"PTSTest"`
	RangePercent int    `json:"range_percent,omitempty"`
	AmountBytes  int64  `json:"amount_bytes,omitempty"`
	// BlockBytes is set, in place of those two, for an SSD test that has a pass for each size.
	BlockBytes int64 `json:"block_bytes,omitzero" format:"2"`
}

func (p PassID) String() string {
	switch {
	case p.BlockBytes > 0:
		return p.Test + " " + human.Block(p.BlockBytes)
	case p.RangePercent == 0:
		return p.Test
	}
	return fmt.Sprintf("%s %d%% %s", p.Test, p.RangePercent, human.Block(p.AmountBytes))
}

// PhaseOf is the name under which a stage of the pass is sampled.
func (p PassID) PhaseOf(stage Stage) string { return p.String() + " " + string(stage) }

// Stage is a step of a pass.
type Stage string

// The stages, in order.
const (
	SequentialStage Stage = "sequential preconditioning"
	RandomStage     Stage = "random preconditioning"
	TestStage       Stage = "test"
)

// Cell says which test point a sample belongs to, and how it was really run.
type Cell struct {
	Round       int   `json:"round,omitempty"`
	ReadPercent int   `json:"read_percent"`
	BlockBytes  int64 `json:"block_bytes"`
	Sequential  bool  `json:"sequential,omitempty"`
	Threads     int   `json:"threads,omitempty"`
	Depth       int   `json:"depth,omitempty"` // of each thread
}

// Point is the cell's place in a round.
func (c *Cell) Point() spec.Cell {
	return spec.Cell{ReadPercent: c.ReadPercent, BlockBytes: c.BlockBytes}
}

const maxRound = 10_000

func (c *Cell) valid() bool {
	if c == nil {
		return true
	}
	return within(maxRound, c.Round) &&
		within(100, c.ReadPercent) &&
		c.BlockBytes > 0 &&
		c.BlockBytes <= spec.GiB &&
		within(maxListed, c.Threads, c.Depth)
}

// CacheState is the state of a device's volatile write cache.
type CacheState string

// The states.
const (
	CacheEnabled  CacheState = "enabled"
	CacheDisabled CacheState = "disabled"
	CacheUnknown  CacheState = "unknown"
)

// Pass is recorded when a pass's purge is over and its load is about to begin.
type Pass struct {
	PassID
	Purge      Purge      `json:"purge"`
	WriteCache CacheState `json:"write_cache"`
	Data       string     `json:"data_pattern" vocabulary:"DataPattern"`
	// RangeBytes is the ActiveRange, from the start of the device.
	RangeBytes   int64   `json:"range_bytes"`
	SegmentBytes int64   `json:"segment_bytes"`
	Segments     []int64 `json:"segment_starts"`
}

func (p *Pass) valid(suite *spec.PTSSuite) bool {
	return suite != nil && suite.Named(p.Test) != nil && within(100, p.RangePercent) && len(p.Segments) <= maxListed &&
		within(maxBytes, p.AmountBytes, p.BlockBytes, p.RangeBytes, p.SegmentBytes) && within(maxBytes, p.Segments...) &&
		p.Purge.Markers.valid()
}

// Purge is the purge that really ran.
type Purge struct {
	Method   string    `json:"method" vocabulary:"Purge"`
	Commands []Command `json:"commands,omitempty"`
	// Markers is nil if the purge was not verified.
	Markers *Markers `json:"markers,omitzero" format:"2"`
}

// Markers says what became of the blocks that were written over the drive just before a purge.
// Those that are neither left nor unreadable were seen to be gone.
type Markers struct {
	Written    int `json:"written"`
	Left       int `json:"left"`
	Unreadable int `json:"unreadable"`
}

func (m *Markers) valid() bool {
	if m == nil {
		return true
	}
	return within(maxListed, m.Written, m.Left, m.Unreadable) && m.Written > 0 && m.Left+m.Unreadable <= m.Written
}

// Reading is one cell of a round as another program reported it.
type Reading struct {
	Cell
	IOPS  *float64 `json:"iops,omitempty"`
	MBps  *float64 `json:"mbps,omitempty"`
	AvgMs *float64 `json:"avg_latency_ms,omitempty"`
	MaxMs *float64 `json:"max_latency_ms,omitempty"`
	// Job is what fio's output says of how the cell was run.
	Job *CellJob `json:"job,omitempty" format:"2"`
}

// CellJob describes the fio jobs behind an imported cell.
type CellJob struct {
	Length time.Duration `json:"length_ns"`
	// Pattern is the option rw, or empty if the output does not give it.
	Pattern string           `json:"rw,omitempty"`
	Access  []ReportedAccess `json:"access,omitempty"`
	// Order is nil if the output does not give it.
	Order *CellOrder `json:"order,omitempty"`
	// Ended is the latest at which the cell can have ended, or zero if the output has no date.
	Ended time.Time `json:"ended,omitzero"`
}

// CellOrder says how a cell's jobs chose their addresses.
type CellOrder struct {
	// NotRandom is an option that keeps some job from being uniformly random.
	NotRandom string `json:"not_random,omitempty"`
	// NotSequential is an option that keeps some job from being sequential.
	NotSequential string `json:"not_sequential,omitempty"`
}

// Value returns one of the reading's figures, or NaN if it lacks that one.
func (r *Reading) Value(figure spec.PTSFigure) float64 {
	var value *float64
	switch figure {
	case spec.CellIOPS:
		value = r.IOPS
	case spec.CellMBps:
		value = r.MBps
	case spec.CellLatency:
		value = r.AvgMs
	}
	if value == nil {
		return math.NaN()
	}
	return *value
}

func (r *Reading) valid() bool {
	impossible := func(f *float64) bool { return f != nil && !isFigure(*f) }
	return r.Cell.valid() &&
		r.Round > 0 &&
		!slices.ContainsFunc([]*float64{r.IOPS, r.MBps, r.AvgMs, r.MaxMs}, impossible)
}
