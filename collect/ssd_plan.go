package collect

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/ssd"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// SSDPlan is a run of the SSD tests on one drive. A parameter that is not set has its profile's value.
type SSDPlan struct {
	Options
	// Tests lists any of iops, throughput, latency, wsat, hir, xsr and dirth; all is the first four.
	Tests []string
	// Profile is enterprise or client.
	Profile string `yaml:"profile"`
	Target  string `yaml:"target"`
	// Purge and PurgeCommand are as in a PTSPlan.
	Purge        string `yaml:"purge"`
	PurgeCommand string `yaml:"purge_command"`
	// Resume carries on the run in Out by its own plan.
	Resume bool `yaml:"resume"`

	// WriteCache is on, off or keep.
	WriteCache string  `yaml:"write_cache"`
	Range      Percent `yaml:"active_range"`
	// Depth is the requests in flight from each thread.
	Threads   int `yaml:"threads"`
	Depth     int `yaml:"depth"`
	MaxRounds int `yaml:"max_rounds"`
	// Fillings is how many times a sequential fill writes the capacity.
	Fillings int           `yaml:"fillings"`
	CellTime time.Duration `yaml:"cell_time"`
	// RoundTime is a round of the random writes with which hir and dirth begin.
	RoundTime       time.Duration `yaml:"round_time"`
	ThroughputSizes []Size        `yaml:"throughput_size"`

	LatencyThreads   int           `yaml:"latency_threads"`
	LatencyDepth     int           `yaml:"latency_depth"`
	LatencyHistogram time.Duration `yaml:"latency_histogram_time"`

	SaturationSize  Size          `yaml:"wsat_size"`
	SaturationFills int           `yaml:"wsat_fills"`
	SaturationTime  time.Duration `yaml:"wsat_time"`
	SaturationRound time.Duration `yaml:"wsat_round_time"`

	IdleSize   Size            `yaml:"hir_size"`
	IdlePauses []time.Duration `yaml:"hir_pause"`
	IdleBursts int             `yaml:"hir_bursts"`
	IdleBurst  time.Duration   `yaml:"hir_burst_time"`
	IdleLoad   time.Duration   `yaml:"hir_load_time"`

	CrossThreads        int           `yaml:"xsr_threads"`
	CrossDepth          int           `yaml:"xsr_depth"`
	CrossSequentialSize Size          `yaml:"xsr_sequential_size"`
	CrossRandomSize     Size          `yaml:"xsr_random_size"`
	CrossSequential     time.Duration `yaml:"xsr_sequential_time"`
	CrossRandom         time.Duration `yaml:"xsr_random_time"`

	DemandSize        Size          `yaml:"dirth_size"`
	DemandReads       *int          `yaml:"dirth_reads"`
	DemandLevels      []int         `yaml:"dirth_level"`
	DemandRoundWrites time.Duration `yaml:"dirth_round_writes"`
	DemandLimit       time.Duration `yaml:"dirth_limit"`
	DemandPointWrites time.Duration `yaml:"dirth_point_writes"`
	DemandHistogram   time.Duration `yaml:"dirth_histogram_time"`
}

// record checks the plan, and gives it as the run will record it.
func (p *SSDPlan) record() (*results.SSDPlan, error) { return p.recordOver(spec.SSDProfile) }

// recordOver takes the parameters that are not set from the usual method of the profile.
func (p *SSDPlan) recordOver(usual func(profile string) spec.SSDMethod) (*results.SSDPlan, error) {
	tests, err := chosenTests(p.Tests, spec.SSDSuite.Names(), spec.SSDBasicTests())
	if err != nil {
		return nil, err
	}
	if p.Profile == "" {
		return nil, errors.New("say what kind of drive this is, with --profile enterprise or --profile client")
	}
	profile, err := input.Choice(p.Profile, spec.SSDProfiles()...)
	if err != nil {
		return nil, fmt.Errorf("--profile: %w", err)
	}
	purge, err := p.purgeMethod(p.Purge, p.PurgeCommand)
	if err != nil {
		return nil, err
	}
	r := &results.SSDPlan{Tests: tests, Profile: profile, Purge: purge, PurgeCommand: p.PurgeCommand}
	r.SSDMethod = usual(profile)
	r.WriteCache, err = input.Choice(cmp.Or(p.WriteCache, r.WriteCache), spec.CacheOn, spec.CacheOff, spec.CacheKeep)
	if err != nil {
		return nil, fmt.Errorf("--write-cache: %w", err)
	}
	p.change(&r.SSDMethod)
	return r, ssd.Check(r)
}

// override replaces a usual value with one that is given.
func override[Given, Usual ~int | ~int64](usual *Usual, given Given) {
	if given != 0 {
		*usual = Usual(given)
	}
}

func (p *SSDPlan) change(m *spec.SSDMethod) {
	override(&m.RangePercent, p.Range)
	override(&m.Threads, cmp.Or(p.Threads, p.Workers))
	override(&m.Depth, p.Depth)
	override(&m.MaxRounds, p.MaxRounds)
	override(&m.Fillings, p.Fillings)
	override(&m.CellTime, p.CellTime)
	override(&m.SettleRound, p.RoundTime)
	m.ThroughputBytes = givenOr(p.ThroughputSizes, m.ThroughputBytes)

	override(&m.Latency.Threads, p.LatencyThreads)
	override(&m.Latency.Depth, p.LatencyDepth)
	override(&m.Latency.Histogram, p.LatencyHistogram)

	override(&m.Saturation.BlockBytes, p.SaturationSize)
	override(&m.Saturation.Fills, p.SaturationFills)
	override(&m.Saturation.Limit, p.SaturationTime)
	override(&m.Saturation.Round, p.SaturationRound)

	override(&m.Idle.BlockBytes, p.IdleSize)
	m.Idle.Pauses = givenOr(p.IdlePauses, m.Idle.Pauses)
	override(&m.Idle.Bursts, p.IdleBursts)
	override(&m.Idle.Burst, p.IdleBurst)
	override(&m.Idle.Load, p.IdleLoad)

	override(&m.Cross.Threads, p.CrossThreads)
	override(&m.Cross.Depth, p.CrossDepth)
	override(&m.Cross.SequentialBytes, p.CrossSequentialSize)
	override(&m.Cross.RandomBytes, p.CrossRandomSize)
	override(&m.Cross.Sequential, p.CrossSequential)
	override(&m.Cross.Random, p.CrossRandom)

	override(&m.Demand.BlockBytes, p.DemandSize)
	if p.DemandReads != nil {
		m.Demand.ReadPercent = *p.DemandReads
	}
	m.Demand.Levels = slices.Sorted(slices.Values(givenOr(p.DemandLevels, m.Demand.Levels)))
	slices.Reverse(m.Demand.Levels)
	override(&m.Demand.RoundWrites, p.DemandRoundWrites)
	override(&m.Demand.Limit, p.DemandLimit)
	override(&m.Demand.Writes, p.DemandPointWrites)
	override(&m.Demand.Histogram, p.DemandHistogram)
}
