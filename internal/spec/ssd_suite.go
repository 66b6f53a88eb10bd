package spec

import "github.com/assay-storage/assay/internal/human"

// SSDBasicTests are those that a tester gets by asking for all.
func SSDBasicTests() []string { return []string{SSDIOPS, SSDThroughput, SSDLatency, SSDSaturation} }

// SSDSuite has the tests with their usual parameters. SSDMethod.Test gives one as a run had it.
var SSDSuite = ssdSuite()

func ssdSuite() *PTSSuite {
	m := SSDProfile(Enterprise)
	suite := &PTSSuite{}
	for _, name := range append(SSDBasicTests(), SSDIdle, SSDCross, SSDDemand) {
		suite.Tests = append(suite.Tests, m.Test(name, m.ThroughputBytes[0]))
	}
	return suite
}

// Test gives a test's fill, its cells and what it tracks. Only the throughput test has a size for each pass.
// It is nil for an unknown name.
func (m *SSDMethod) Test(name string, passBytes int64) *PTSTest {
	var t *PTSTest
	switch name {
	case SSDIOPS:
		t = ssdIOPS()
	case SSDThroughput:
		t = ssdThroughput(passBytes)
	case SSDLatency:
		t = randomWrites("Latency", 4*KiB)
		t.FillBytes = 128 * KiB
		t.Cells = ClientPTS.Named("latency").Cells
		t.Figure = CellLatency
		t.Variable = "4 KiB random write latency"
		t.Unit = "ms"
	case SSDSaturation:
		t = randomWrites("Write Saturation", m.Saturation.BlockBytes)
	case SSDIdle:
		t = randomWrites("Recovery When Idle", m.Idle.BlockBytes)
	case SSDCross:
		t = &PTSTest{Title: "Recovery from Another Load"}
	case SSDDemand:
		t = randomWrites("Demand and Response", m.Demand.BlockBytes)
		t.Tracked.ReadPercent = m.Demand.ReadPercent
		t.Variable = "IOPS of " + t.Tracked.String() + " at " + m.Demand.Top().Words()
	default:
		return nil
	}
	t.Name = name
	return t
}

// Settling is the random writes that bring a drive to steady state before a test.
func Settling(blockBytes int64) *PTSTest { return randomWrites("Random preconditioning", blockBytes) }

func randomWrites(title string, blockBytes int64) *PTSTest {
	return &PTSTest{
		Title:    title,
		Tracked:  Cell{0, blockBytes},
		Figure:   CellIOPS,
		Variable: human.Block(blockBytes) + " random write IOPS",
		Unit:     "IOPS",
	}
}

func ssdIOPS() *PTSTest {
	t := randomWrites("IOPS", 4*KiB)
	t.FillBytes = 128 * KiB
	t.Cells = iopsRound
	t.Also = []PTSVariable{
		{Cell: Cell{65, 64 * KiB}, Figure: CellIOPS, Name: "64 KiB random IOPS at 65% reads", Unit: "IOPS"},
		{Cell: Cell{100, MiB}, Figure: CellIOPS, Name: "1024 KiB random read IOPS", Unit: "IOPS"},
	}
	return t
}

func ssdThroughput(blockBytes int64) *PTSTest {
	return &PTSTest{
		Title:      "Throughput",
		FillBytes:  blockBytes,
		Cells:      cells([]int{100, 0}, blockBytes),
		Sequential: true,
		Tracked:    Cell{0, blockBytes},
		Figure:     CellMBps,
		Variable:   human.Block(blockBytes) + " sequential write MB/s",
		Unit:       "MB/s",
	}
}
