package spec

import (
	"fmt"
	"time"

	"github.com/assay-storage/assay/internal/human"
)

// PTSEdition is the version of the SNIA SSS PTS Client that these tables come from.
const PTSEdition = "1.0"

// The limits of the client PTS.
const (
	PTSCell          = time.Minute
	PTSWindow        = 5 // rounds
	PTSRounds        = 25
	PTSRangePercent  = 20
	PTSSlopePercent  = 10
	PTSSegments      = 2048
	PTSFillings      = 2           // the sequential preconditioning writes the user capacity so many times
	PTSLongestPause  = time.Second // our reading of "no delay" between steps
	PTSRandomPattern = "random"
)

// Cell is one test point of a round.
type Cell struct {
	ReadPercent int
	BlockBytes  int64
}

func (c Cell) String() string { return c.Mix() + " at " + human.Block(c.BlockBytes) }

// Mix writes the cell's shares of reads and writes as the specification does.
func (c Cell) Mix() string { return fmt.Sprintf("%d/%d", c.ReadPercent, 100-c.ReadPercent) }

// PTSFigure is one of the things measured in a cell.
type PTSFigure int

// The figures that a test can track.
const (
	CellIOPS PTSFigure = iota + 1
	CellMBps
	CellLatency // the mean
)

// PTSTest is a test made of rounds of cells, such as one of sections 7 to 9.
type PTSTest struct {
	Name, Title, Clause string
	FillBytes           int64 // the transfer size of the sequential preconditioning
	// Warmup is a round of the random preconditioning, and Cells a round of the test.
	Warmup, Cells []Cell
	Sequential    bool
	// OneRequest says that the preconditioning keeps one request in flight, and by default the test too.
	OneRequest bool
	// Steady state is judged by the Figure of the Tracked cell. Variable says that in words.
	Tracked        Cell
	Figure         PTSFigure
	Variable, Unit string
	// Also has further variables, which must be steady over the same rounds.
	Also []PTSVariable
}

// PTSVariable is a figure of one cell, by which steady state is judged.
type PTSVariable struct {
	Cell       Cell
	Figure     PTSFigure
	Name, Unit string
}

// Variables lists all that the test tracks, with its own first.
func (t *PTSTest) Variables() []PTSVariable {
	own := PTSVariable{Cell: t.Tracked, Figure: t.Figure, Name: t.Variable, Unit: t.Unit}
	return append([]PTSVariable{own}, t.Also...)
}

// PTSSuite is the tests of one benchmark. A run is read by its own benchmark's
// suite, so a test that is added to another never changes what the run means.
type PTSSuite struct {
	Tests []*PTSTest
	// Every test is run over each of the Ranges, in percent, with each of the Amounts.
	Ranges  []int
	Amounts []int64
}

// Named returns a test, or nil.
func (s *PTSSuite) Named(name string) *PTSTest {
	for _, t := range s.Tests {
		if t.Name == name {
			return t
		}
	}
	return nil
}

// Names lists the tests in order.
func (s *PTSSuite) Names() []string {
	names := make([]string, len(s.Tests))
	for i, t := range s.Tests {
		names[i] = t.Name
	}
	return names
}

func cells(mixes []int, blocks ...int64) (round []Cell) {
	for _, mix := range mixes {
		for _, block := range blocks {
			round = append(round, Cell{mix, block})
		}
	}
	return round
}

var iopsRound = cells([]int{100, 95, 65, 50, 35, 5, 0}, MiB, 128*KiB, 64*KiB, 32*KiB, 16*KiB, 8*KiB, 4*KiB, 512)

// ClientPTS is sections 7 to 9 of the client PTS.
var ClientPTS = &PTSSuite{
	Ranges:  []int{100, 75},
	Amounts: []int64{8 * GiB, 16 * GiB},
	Tests: []*PTSTest{
		{
			Name:      "iops",
			Title:     "IOPS",
			Clause:    "7",
			FillBytes: 128 * KiB,
			Warmup:    iopsRound,
			Cells:     iopsRound,
			Tracked:   Cell{0, 4 * KiB},
			Figure:    CellIOPS,
			Variable:  "4 KiB random write IOPS",
			Unit:      "IOPS",
		},
		{
			Name:       "throughput",
			Title:      "Throughput",
			Clause:     "8",
			FillBytes:  MiB,
			Cells:      cells([]int{100, 0}, MiB),
			Sequential: true,
			Tracked:    Cell{0, MiB},
			Figure:     CellMBps,
			Variable:   "1024 KiB sequential write MB/s",
			Unit:       "MB/s",
		},
		{
			Name:       "latency",
			Title:      "Latency",
			Clause:     "9",
			FillBytes:  128 * KiB,
			Warmup:     cells([]int{100, 65, 0}, 8*KiB, 4*KiB, 512),
			Cells:      cells([]int{100, 65, 0}, 512, 4*KiB, 8*KiB),
			OneRequest: true,
			Tracked:    Cell{0, 4 * KiB},
			Figure:     CellLatency,
			Variable:   "4 KiB random write latency",
			Unit:       "ms",
		},
	},
}
