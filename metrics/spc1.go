package metrics

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"
	"gonum.org/v1/gonum/stat"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// SPC1 is the reported data of SPC-1 Clause 8.
type SPC1 struct {
	IOPS              *int64   `json:"iops"`
	ResponseMs        *float64 `json:"response_ms"`
	OverallResponseMs *float64 `json:"overall_response_ms"`
	Capacity
	Prices
	PricePerKIOPS           *Money   `json:"price_per_kiops"`
	PricePerGB              *Money   `json:"price_per_gb"`
	SpaceOptimizationRatio  *float64 `json:"space_optimization_ratio"`
	SpaceEffectivenessRatio *float64 `json:"space_effectiveness_ratio"`

	Replication *Replication `json:"replication,omitempty"`
	// FreeSpace is in bytes, at the three moments in order. A run's own readings come before the disclosure's.
	FreeSpace [3]*int64 `json:"-"`
	// Optimized lists the ASUs that use space optimization; nil if that is not disclosed.
	Optimized []int `json:"-"`
}

// Capacity is how much was used, of how much.
type Capacity struct {
	ASUCapacityGB      *int64   `json:"asu_capacity_gb"`
	PhysicalCapacityGB *float64 `json:"physical_capacity_gb"`
	UtilizationPercent *float64 `json:"utilization_percent"`

	// The same in bytes; nil or zero where unknown.
	ASUs          []int64 `json:"-"`
	ASUBytes      int64   `json:"-"`
	PhysicalBytes int64   `json:"-"`
}

func capacity(run *results.Run, d *disclosure.Disclosure, asus int) (c Capacity) {
	for i := range asus {
		if len(run.First().Volumes) > 0 {
			c.ASUs = append(c.ASUs, run.First().ASUBytes(i+1))
		} else if len(d.Storage.ASUCapacity) == asus {
			c.ASUs = append(c.ASUs, int64(d.Storage.ASUCapacity[i]))
		}
	}
	for _, bytes := range c.ASUs {
		c.ASUBytes += bytes
	}
	if c.ASUBytes > 0 {
		c.ASUCapacityGB = new(c.ASUBytes / spec.GB)
	}
	if c.PhysicalBytes = d.Storage.PhysicalBytes(); c.PhysicalBytes > 0 {
		c.PhysicalCapacityGB = new(float64(c.PhysicalBytes) / spec.GB)
	}
	if c.ASUBytes > 0 && c.PhysicalBytes > 0 {
		c.UtilizationPercent = percent(whole(c.ASUBytes), whole(c.PhysicalBytes))
	}
	return c
}

func whole[T ~int64](n T) decimal.Decimal { return decimal.NewFromInt(int64(n)) }

// percent rounds to the nearest 0.01%.
func percent(part, of decimal.Decimal) *float64 {
	return new(part.Shift(2).DivRound(of, 2).InexactFloat64())
}

// truncated divides exactly, and drops what lies beyond the given decimals.
func truncated(a, b decimal.Decimal, places int32) decimal.Decimal {
	q, _ := a.QuoRem(b, places)
	return q
}

func spc1(c *Common, run *results.Run, d *disclosure.Disclosure) *SPC1 {
	m := &SPC1{Capacity: capacity(run, d, len(spec.ASUPercent)), Prices: prices(&d.Pricing), OverallResponseMs: overallResponse(c)}
	if p := c.Phase(spec.RampD100); p != nil && p.Measured.Requests > 0 {
		m.IOPS = new(truncated(whole(p.Measured.Requests).Shift(9), whole(p.Measured.Length), 0).IntPart())
		m.ResponseMs = &p.ResponseMs
		m.PricePerKIOPS = m.per(whole(*m.IOPS).Shift(-3))
	}
	if m.ASUCapacityGB != nil {
		m.PricePerGB = m.per(whole(*m.ASUCapacityGB))
	}
	m.space(run, &d.Storage)
	m.Replication = replication(c, run, &d.Extensions.Replication)
	return m
}

// overallResponse is the area under the ramp-down curve over its width (8.3.3.2).
func overallResponse(c *Common) *float64 {
	var area float64
	var first, last *Phase
	for _, phase := range spec.RampDown {
		p := c.Phase(phase.Name)
		if p == nil || p.Measured.Requests == 0 {
			return nil
		}
		if last == nil {
			first = p
		} else {
			area += 0.5 * (last.ResponseMs + p.ResponseMs) * (last.IOPS - p.IOPS)
		}
		last = p
	}
	if first.IOPS <= last.IOPS {
		return nil
	}
	return new(area / (first.IOPS - last.IOPS))
}

// Moments lists the moments of SPC1.FreeSpace.
func Moments() []results.Moment {
	return []results.Moment{results.AfterVolumeCreation, results.AfterPrefill, results.AfterRepeatability}
}

func (m *SPC1) space(run *results.Run, s *disclosure.Storage) {
	for i, declared := range []*disclosure.Capacity{s.FreeSpace.AfterVolumeCreation, s.FreeSpace.AfterPrefill, s.FreeSpace.AfterRepeatability} {
		m.FreeSpace[i] = (*int64)(declared)
	}
	for _, e := range run.First().Events {
		if e.FreeSpace != nil && e.FreeSpace.Bytes != nil {
			if i := slices.Index(Moments(), e.FreeSpace.Moment); i >= 0 {
				m.FreeSpace[i] = e.FreeSpace.Bytes
			}
		}
	}
	m.Optimized = s.OptimizedASUs
	if m.Optimized == nil && input.Fold(s.Optimization) == "none" {
		m.Optimized = []int{}
	} else if m.Optimized == nil && (s.Optimization != "" || m.FreeSpace != [3]*int64{}) {
		m.Optimized = []int{1, 2, 3}
	}
	before, after := m.FreeSpace[0], m.FreeSpace[2]
	if len(m.Optimized) == 0 || before == nil || after == nil || *before <= *after || m.ASUBytes == 0 {
		return
	}
	consumed := whole(*before - *after)
	m.SpaceOptimizationRatio = new(truncated(whole(m.ASUBytes), consumed, 2).InexactFloat64())
	if m.PhysicalBytes > 0 {
		m.SpaceEffectivenessRatio = new(truncated(whole(*before).Mul(whole(m.ASUBytes)), consumed.Mul(whole(m.PhysicalBytes)), 2).InexactFloat64())
	}
}

// Intensity is one stream's measured intensity multiplier (5.2.9).
type Intensity struct {
	Stream   string
	Defined  float64
	Requests int64
	Measured float64
	// DifferencePercent is Measured's distance from Defined, as a part of Defined.
	DifferencePercent float64
	// Variation is the coefficient of variation, or nil with fewer than two intervals.
	Variation *float64
}

// Mix returns the intensity of each SPC-1 stream in the measurement interval.
// byMinute says whether the variation is over whole minutes, as 5.2.9.3 asks;
// if the samples do not add up to minutes, it is over the samples.
func (p *Phase) Mix() (streams []Intensity, byMinute bool) {
	samples := p.Of(results.Measurement)
	groups, byMinute := minutes(samples)
	totals := make([]float64, len(groups))
	for i, g := range groups {
		totals[i] = float64(Sum(g, nil).Requests)
	}
	for _, s := range spec.SPC1Streams {
		own := func(name string) bool { return name == s.Name }
		in := Intensity{Stream: s.Name, Defined: s.Multiplier(), Requests: Sum(samples, own).Requests}
		in.Measured = ratio(float64(in.Requests), float64(p.Measured.Requests))
		in.DifferencePercent = 100 * (in.Measured - in.Defined) / in.Defined
		shares := make([]float64, len(groups))
		for i, g := range groups {
			shares[i] = ratio(float64(Sum(g, own).Requests), totals[i])
		}
		if mean, deviation := stat.MeanStdDev(shares, nil); len(shares) > 1 && mean > 0 {
			in.Variation = new(deviation / mean)
		}
		streams = append(streams, in)
	}
	return streams, byMinute
}

// minutes groups samples into whole minutes, or failing that returns them one by one.
func minutes(samples []results.Sample) (groups [][]results.Sample, ok bool) {
	var length time.Duration
	from := 0
	for i := range samples {
		if length += samples[i].Length; length == time.Minute {
			groups, from, length = append(groups, samples[from:i+1]), i+1, 0
		}
	}
	if len(groups) > 1 && length < time.Minute { // a last part of a minute is left out
		return groups, true
	}
	return slices.Collect(slices.Chunk(samples, 1)), false
}
