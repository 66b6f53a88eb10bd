package spec

import (
	"time"

	"github.com/assay-storage/assay/internal/human"
)

// The SSD tests follow public implementations of SNIA's later editions, and not any edition's own text.
const (
	SSDIOPS       = "iops"
	SSDThroughput = "throughput"
	SSDLatency    = "latency"
	SSDSaturation = "wsat"
	SSDIdle       = "hir"
	SSDCross      = "xsr"
	SSDDemand     = "dirth"
)

// The profiles.
const (
	Enterprise = "enterprise"
	Client     = "client"
)

// What a plan may ask of the volatile write cache.
const (
	CacheOn   = "on"
	CacheOff  = "off"
	CacheKeep = "keep"
)

// SSDInterval is how often a long load is sampled.
const SSDInterval = time.Minute

// SSDLeastFills is more than a drive's flash, spare included, so that it cannot still be as new.
const SSDLeastFills = 2

// SSDMethod is every parameter of the SSD tests. Its times are those before the time scale is applied.
type SSDMethod struct {
	WriteCache   string `json:"write_cache"`
	RangePercent int    `json:"range_percent"`
	Queues
	MaxRounds int `json:"max_rounds"`
	// Fillings is how many times a sequential fill writes the capacity.
	Fillings int           `json:"fillings"`
	CellTime time.Duration `json:"cell_ns"`
	// SettleRound is a round of the random writes that bring a drive to steady state. Its last minute is judged.
	SettleRound     time.Duration `json:"settle_round_ns"`
	ThroughputBytes []int64       `json:"throughput_bytes"`

	Latency    LatencyMethod    `json:"latency"`
	Saturation SaturationMethod `json:"wsat"`
	Idle       IdleMethod       `json:"hir"`
	Cross      CrossMethod      `json:"xsr"`
	Demand     DemandMethod     `json:"dirth"`
}

// Queues is how many threads there are, and how many requests each keeps in flight.
type Queues struct {
	Threads int `json:"threads"`
	Depth   int `json:"depth"`
}

// Outstanding is the requests in flight from all the threads.
func (q Queues) Outstanding() int { return q.Threads * q.Depth }

// Words writes the threads and the depth as labs do.
func (q Queues) Words() string { return human.Int(q.Threads) + " × " + human.Int(q.Depth) }

// LatencyMethod is rounds, and then writes for a histogram.
type LatencyMethod struct {
	Queues
	Histogram time.Duration `json:"histogram_ns"`
}

// SaturationMethod is random writes to a purged drive, for so many Fills or until the Limit.
type SaturationMethod struct {
	BlockBytes int64         `json:"block_bytes"`
	Fills      int           `json:"fills"`
	Limit      time.Duration `json:"limit_ns"`
	// Round is the time of which the last minute is judged.
	Round time.Duration `json:"round_ns"`
}

// IdleMethod is, for each of the Pauses, bursts of random writes and then a Load without a pause.
type IdleMethod struct {
	BlockBytes int64           `json:"block_bytes"`
	Pauses     []time.Duration `json:"pauses_ns"`
	Bursts     int             `json:"bursts"`
	Burst      time.Duration   `json:"burst_ns"`
	Load       time.Duration   `json:"load_ns"`
}

// CrossMethod is sequential writes, random writes, and the sequential writes again.
type CrossMethod struct {
	Queues
	SequentialBytes int64         `json:"sequential_bytes"`
	RandomBytes     int64         `json:"random_bytes"`
	Sequential      time.Duration `json:"sequential_ns"`
	Random          time.Duration `json:"random_ns"`
}

// DemandMethod is one size and mix, at every pairing of the Levels as threads and as depth.
type DemandMethod struct {
	BlockBytes  int64 `json:"block_bytes"`
	ReadPercent int   `json:"read_percent"`
	// Levels are in falling order.
	Levels []int `json:"levels"`
	// RoundWrites begin each round.
	RoundWrites time.Duration `json:"round_writes_ns"`
	// Limit is what the mean response time of the point Max must be under.
	Limit time.Duration `json:"limit_ns"`
	// Each of the three points has Writes, and then a Histogram.
	Writes    time.Duration `json:"writes_ns"`
	Histogram time.Duration `json:"histogram_ns"`
}

// Top is the greatest demand, at which steady state is judged.
func (d *DemandMethod) Top() Queues { return Queues{d.Levels[0], d.Levels[0]} }

// Bottom is the least demand.
func (d *DemandMethod) Bottom() Queues {
	least := d.Levels[len(d.Levels)-1]
	return Queues{least, least}
}

// Points lists the demands of a round, in order.
func (d *DemandMethod) Points() (points []Queues) {
	for _, threads := range d.Levels {
		for _, depth := range d.Levels {
			points = append(points, Queues{threads, depth})
		}
	}
	return points
}

// SSDProfiles lists the profiles.
func SSDProfiles() []string { return []string{Enterprise, Client} }

// SSDProfile gives the usual parameters of a profile.
func SSDProfile(name string) SSDMethod {
	m := SSDMethod{
		WriteCache:      CacheOff,
		RangePercent:    100,
		Queues:          Queues{4, 32},
		MaxRounds:       PTSRounds,
		Fillings:        PTSFillings,
		CellTime:        PTSCell,
		SettleRound:     30 * time.Minute,
		ThroughputBytes: []int64{128 * KiB, MiB},
		Latency:         LatencyMethod{Queues: Queues{1, 1}, Histogram: 20 * time.Minute},
		Saturation:      SaturationMethod{BlockBytes: 4 * KiB, Fills: 4, Limit: 24 * time.Hour, Round: 31 * time.Minute},
		Idle: IdleMethod{
			BlockBytes: 4 * KiB,
			Pauses:     []time.Duration{5 * time.Second, 10 * time.Second, 15 * time.Second, 25 * time.Second, 50 * time.Second},
			Bursts:     360,
			Burst:      5 * time.Second,
			Load:       30 * time.Minute,
		},
		Cross: CrossMethod{
			Queues:          Queues{1, 32},
			SequentialBytes: MiB,
			RandomBytes:     8 * KiB,
			Sequential:      8 * time.Hour,
			Random:          6 * time.Hour,
		},
		Demand: DemandMethod{
			BlockBytes:  8 * KiB,
			ReadPercent: 65,
			Levels:      []int{32, 16, 8, 6, 4, 2, 1},
			RoundWrites: 5 * time.Minute,
			Limit:       5 * time.Millisecond,
			Writes:      time.Hour,
			Histogram:   10 * time.Minute,
		},
	}
	if name == Client {
		m.WriteCache = CacheOn
		m.RangePercent = 75
		m.Queues = Queues{2, 16}
	}
	return m
}
