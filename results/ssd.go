package results

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
)

// SSDPlan is a run of the SSD tests. A resumed part repeats it.
type SSDPlan struct {
	Tests        []string `json:"tests" vocabulary:"PTSTest"`
	Profile      string   `json:"profile"`
	Purge        string   `json:"purge" vocabulary:"Purge"`
	PurgeCommand string   `json:"purge_command,omitempty"`
	spec.SSDMethod
}

func (p *SSDPlan) valid() bool {
	if p == nil {
		return true
	}
	unknown := func(test string) bool { return spec.SSDSuite.Named(test) == nil }
	return slices.Contains(spec.SSDProfiles(), p.Profile) &&
		len(p.Tests) > 0 &&
		len(p.Tests) <= len(spec.SSDSuite.Tests) &&
		!slices.ContainsFunc(p.Tests, unknown) &&
		p.Check() == nil
}

// Passes lists what the plan runs, each after a purge of its own.
func (p *SSDPlan) Passes() (ids []PassID) {
	for _, test := range p.Tests {
		if test != spec.SSDThroughput {
			ids = append(ids, PassID{Test: test})
			continue
		}
		for _, bytes := range p.ThroughputBytes {
			ids = append(ids, PassID{Test: test, BlockBytes: bytes})
		}
	}
	return ids
}

// Cache is the state that the plan puts the write cache in, or empty if it keeps it as it is.
func (p *SSDPlan) Cache() CacheState {
	switch p.WriteCache {
	case spec.CacheOn:
		return CacheEnabled
	case spec.CacheOff:
		return CacheDisabled
	}
	return ""
}

// Changes lists the parameters that the tester changed from the profile's.
func (p *SSDPlan) Changes() []spec.Departure {
	return p.Departures(spec.SSDProfile(p.Profile), p.Tests)
}

// The stages that only the SSD tests have.
const (
	FirstWritesStage  Stage = "sequential writes"
	OtherWritesStage  Stage = "random writes"
	SecondWritesStage Stage = "sequential writes again"
)

// BurstStage is the bursts that have a given pause between them.
func BurstStage(pause time.Duration) Stage {
	return Stage("bursts " + human.Duration(pause) + " apart")
}

// LoadStage is the load without a pause that follows those bursts.
func LoadStage(pause time.Duration) Stage { return "load after " + BurstStage(pause) }

// WritesAt is the writes that precede the histogram at a point of demand, such as Max.
func WritesAt(point string) Stage { return Stage(point + " writes") }

// HistogramAt is that histogram.
func HistogramAt(point string) Stage { return Stage(point + " histogram") }

// CellHistogram counts the response times of one cell of a round.
type CellHistogram struct {
	Cell Cell `json:"cell"`
	Histogram
}

// Queues is how the cell's requests were issued.
func (c *Cell) Queues() spec.Queues { return spec.Queues{Threads: c.Threads, Depth: c.Depth} }
