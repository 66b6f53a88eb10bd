package spec

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
)

// Parameter is one setting of the SSD tests, in words.
type Parameter struct {
	// Tests are those that it bears on, or nil for all.
	Tests             []string
	Name, Flag, Value string
	// Form is what kind of value it has, such as SIZE. A Listed parameter has several.
	Form   string
	Listed bool
	// Cure says what to give instead. It is empty if the value can be run.
	Cure string
}

// BearsOn reports whether the parameter matters to any of the tests.
func (p Parameter) BearsOn(tests ...string) bool {
	return p.Tests == nil || slices.ContainsFunc(tests, func(t string) bool { return slices.Contains(p.Tests, t) })
}

// The bounds of the parameters. Stored runs are held to them, so they may only widen.
const (
	mostQueued  = 1024
	mostRounds  = 1000
	mostBursts  = 10_000
	mostListed  = 16
	longestStep = 30 * 24 * time.Hour
	largestSize = 16 * MiB
	sizeUnit    = 512
)

// Parameters lists them all, in one order.
func (m *SSDMethod) Parameters() []Parameter {
	inRounds := []string{SSDIOPS, SSDThroughput, SSDLatency, SSDIdle, SSDDemand}
	filled := []string{SSDIOPS, SSDThroughput, SSDLatency}
	queued := []string{SSDIOPS, SSDThroughput, SSDLatency, SSDSaturation, SSDIdle}
	cache := Parameter{Name: "Write cache", Flag: "write-cache", Value: m.WriteCache, Form: "on|off|keep"}
	return slices.Concat(
		of(nil,
			cache.unless(slices.Contains([]string{CacheOn, CacheOff, CacheKeep}, m.WriteCache), "on, off or keep"),
			percentage("Active range", "active-range", m.RangePercent, 1)),
		of(queued,
			count("Threads", "threads", m.Threads, mostQueued),
			count("Depth of each thread", "depth", m.Depth, mostQueued)),
		of(inRounds, count("Most rounds", "max-rounds", m.MaxRounds, mostRounds)),
		of(filled, count("Capacities written in a fill", "fillings", m.Fillings, mostRounds)),
		of(append(filled, SSDDemand), period("Length of a cell", "cell-time", m.CellTime)),
		of([]string{SSDIdle, SSDDemand}, minutes("Round of the preconditioning", "round-time", m.SettleRound)),
		of([]string{SSDThroughput}, listed("Throughput: sizes", "throughput-size", m.ThroughputBytes, size)),
		of([]string{SSDLatency}, m.Latency.parameters()...),
		of([]string{SSDSaturation}, m.Saturation.parameters()...),
		of([]string{SSDIdle}, m.Idle.parameters()...),
		of([]string{SSDCross}, m.Cross.parameters()...),
		of([]string{SSDDemand}, m.Demand.parameters()...),
	)
}

// Check returns an error for the first parameter that cannot be run.
func (m *SSDMethod) Check() error {
	for _, p := range m.Parameters() {
		if p.Cure != "" {
			return fmt.Errorf("--%s is %s; give %s", p.Flag, p.Value, p.Cure)
		}
	}
	return nil
}

// Departure is a parameter that differs from another method's.
type Departure struct {
	Parameter
	Usual string
}

// Departures lists what differs from the usual method, and bears on the tests.
func (m *SSDMethod) Departures(usual SSDMethod, tests []string) (all []Departure) {
	theirs := usual.Parameters()
	for i, p := range m.Parameters() {
		if p.Value != theirs[i].Value && p.BearsOn(tests...) {
			all = append(all, Departure{Parameter: p, Usual: theirs[i].Value})
		}
	}
	return all
}

func (m *LatencyMethod) parameters() []Parameter {
	return []Parameter{
		count("Latency: threads", "latency-threads", m.Threads, mostQueued),
		count("Latency: depth", "latency-depth", m.Depth, mostQueued),
		minutes("Latency: histogram", "latency-histogram-time", m.Histogram),
	}
}

func (m *SaturationMethod) parameters() []Parameter {
	return []Parameter{
		size("Saturation: size", "wsat-size", m.BlockBytes),
		count("Saturation: drive fills", "wsat-fills", m.Fills, mostRounds),
		minutes("Saturation: time limit", "wsat-time", m.Limit),
		minutes("Saturation: round", "wsat-round-time", m.Round),
	}
}

func (m *IdleMethod) parameters() []Parameter {
	bursts := count("Idle: bursts", "hir-bursts", m.Bursts, mostBursts)
	return []Parameter{
		size("Idle: size", "hir-size", m.BlockBytes),
		listed("Idle: pauses", "hir-pause", m.Pauses, period),
		bursts.unless(m.Bursts > 1, "2 or more"),
		period("Idle: length of a burst", "hir-burst-time", m.Burst),
		minutes("Idle: load without a pause", "hir-load-time", m.Load),
	}
}

func (m *CrossMethod) parameters() []Parameter {
	return []Parameter{
		count("Another load: threads", "xsr-threads", m.Threads, mostQueued),
		count("Another load: depth", "xsr-depth", m.Depth, mostQueued),
		size("Another load: sequential size", "xsr-sequential-size", m.SequentialBytes),
		size("Another load: random size", "xsr-random-size", m.RandomBytes),
		minutes("Another load: sequential writes", "xsr-sequential-time", m.Sequential),
		minutes("Another load: random writes", "xsr-random-time", m.Random),
	}
}

func (m *DemandMethod) parameters() []Parameter {
	level := func(name, flag string, n int) Parameter { return count(name, flag, n, mostQueued) }
	falling := slices.IsSortedFunc(m.Levels, func(a, b int) int { return cmp.Compare(b, a) })
	limit := Parameter{Name: "Demand: limit on the mean", Flag: "dirth-limit", Value: m.Limit.String(), Form: "TIME"}
	if m.Limit%time.Millisecond == 0 {
		limit.Value = human.Duration(m.Limit)
	}
	return []Parameter{
		size("Demand: size", "dirth-size", m.BlockBytes),
		percentage("Demand: reads", "dirth-reads", m.ReadPercent, 0),
		listed("Demand: threads and depths", "dirth-level", m.Levels, level).unless(falling, "them in falling order"),
		minutes("Demand: writes in a round", "dirth-round-writes", m.RoundWrites),
		limit.unless(m.Limit > 0 && m.Limit <= time.Minute, "a time of up to a minute"),
		minutes("Demand: writes at a point", "dirth-point-writes", m.Writes),
		minutes("Demand: histogram", "dirth-histogram-time", m.Histogram),
	}
}

func of(tests []string, parameters ...Parameter) []Parameter {
	for i := range parameters {
		parameters[i].Tests = tests
	}
	return parameters
}

func (p Parameter) unless(ok bool, cure string) Parameter {
	if !ok && p.Cure == "" {
		p.Cure = cure
	}
	return p
}

func count(name, flag string, n, most int) Parameter {
	p := Parameter{Name: name, Flag: flag, Value: human.Int(n), Form: "N"}
	return p.unless(n >= 1 && n <= most, "1 to "+human.Int(most))
}

func percentage(name, flag string, n, least int) Parameter {
	p := Parameter{Name: name, Flag: flag, Value: human.Int(n) + "%", Form: "PERCENT"}
	return p.unless(n >= least && n <= 100, human.Int(least)+"% to 100%")
}

func size(name, flag string, bytes int64) Parameter {
	p := Parameter{Name: name, Flag: flag, Value: human.Block(bytes), Form: "SIZE"}
	return p.unless(bytes > 0 && bytes <= largestSize && bytes%sizeUnit == 0,
		"a multiple of 512 bytes, such as 8KiB, up to "+human.Block(largestSize))
}

func period(name, flag string, d time.Duration) Parameter {
	p := Parameter{Name: name, Flag: flag, Value: human.Duration(d), Form: "TIME"}
	return p.unless(d > 0 && d <= time.Hour && d%time.Second == 0, "whole seconds, up to an hour")
}

func minutes(name, flag string, d time.Duration) Parameter {
	p := Parameter{Name: name, Flag: flag, Value: human.Duration(d), Form: "TIME"}
	return p.unless(d > 0 && d <= longestStep && d%SSDInterval == 0, "whole minutes, up to 30 days")
}

func listed[T comparable](name, flag string, values []T, one func(name, flag string, value T) Parameter) Parameter {
	all := Parameter{Name: name, Flag: flag, Listed: true}
	var words []string
	for i, value := range values {
		p := one(name, flag, value)
		words = append(words, p.Value)
		all.Form = p.Form + ",..."
		all = all.unless(p.Cure == "", p.Cure).unless(slices.Index(values, value) == i, "each value once")
	}
	all.Value = human.List(words, "and")
	return all.unless(len(values) > 0 && len(values) <= mostListed, "1 to "+human.Int(mostListed)+" values")
}
