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

// The ranges, in percent, and the amounts that every test must be run over.
var (
	PTSRanges  = []int{100, 75}
	PTSAmounts = []int64{8 * GiB, 16 * GiB}
)

// Cell is one test point of a round.
type Cell struct {
	ReadPercent int
	BlockBytes  int64
}

func (c Cell) String() string { return c.Mix() + " at " + human.Block(c.BlockBytes) }

// Mix writes the cell's shares of reads and writes as the specification does.
func (c Cell) Mix() string { return fmt.Sprintf("%d/%d", c.ReadPercent, 100-c.ReadPercent) }

// PTSTest is one of sections 7 to 9.
type PTSTest struct {
	Name, Title, Clause string
	FillBytes           int64 // the transfer size of the sequential preconditioning
	// Warmup is a round of the random preconditioning, and Cells a round of the test.
	Warmup, Cells []Cell
	Sequential    bool
	Tracked       Cell
	// Variable names what is tracked at that cell.
	Variable, Unit string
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

// The three tests.
var (
	PTSIOPS = PTSTest{
		Name: "iops", Title: "IOPS", Clause: "7", FillBytes: 128 * KiB, Warmup: iopsRound, Cells: iopsRound,
		Tracked: Cell{0, 4 * KiB}, Variable: "4 KiB random write IOPS", Unit: "IOPS",
	}
	PTSThroughput = PTSTest{
		Name: "throughput", Title: "Throughput", Clause: "8", FillBytes: MiB, Cells: cells([]int{100, 0}, MiB), Sequential: true,
		Tracked: Cell{0, MiB}, Variable: "1024 KiB sequential write MB/s", Unit: "MB/s",
	}
	PTSLatency = PTSTest{
		Name: "latency", Title: "Latency", Clause: "9", FillBytes: 128 * KiB,
		Warmup: cells([]int{100, 65, 0}, 8*KiB, 4*KiB, 512), Cells: cells([]int{100, 65, 0}, 512, 4*KiB, 8*KiB),
		Tracked: Cell{0, 4 * KiB}, Variable: "4 KiB random write latency", Unit: "ms",
	}
	PTSTests = []*PTSTest{&PTSIOPS, &PTSThroughput, &PTSLatency}
)

// PTSTestNamed returns a test, or nil.
func PTSTestNamed(name string) *PTSTest {
	for _, t := range PTSTests {
		if t.Name == name {
			return t
		}
	}
	return nil
}
