package metrics

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/results"
)

// Tails are the percentiles and the maximum of a measurement interval's response times.
// A percentile is nil without a histogram, or if its bin is too wide to give it within 2%.
type Tails struct {
	P50Ms  *float64 `json:"p50_ms"`
	P99Ms  *float64 `json:"p99_ms"`
	P999Ms *float64 `json:"p999_ms"`
	MaxMs  *float64 `json:"max_ms"`
}

// tailError is the most by which a percentile may differ from the true one, as a share of that.
const tailError = 0.02

// fioLastBin also counts every longer time.
const fioLastBin = 17_112_760_320 * time.Nanosecond

// ranking is a phase's response times in order.
type ranking struct {
	bins []results.Bin
	// upTo has the count of each bin and of those before it.
	upTo []int64
	// longest is zero if it is unknown.
	longest time.Duration
}

func (p *Phase) ranking() (r ranking) {
	if p.Part.Known().MaxResponse {
		r.longest = p.Measured.MaxResponse
	}
	if p.Histogram == nil {
		return r
	}
	r.bins = slices.Concat(p.Histogram.Read, p.Histogram.Write)
	slices.SortFunc(r.bins, func(a, b results.Bin) int { return cmp.Compare(a.To, b.To) })
	var count int64
	for _, b := range r.bins {
		count += b.Count
		r.upTo = append(r.upTo, count)
	}
	return r
}

func (r ranking) requests() int64 {
	if len(r.upTo) == 0 {
		return 0
	}
	return r.upTo[len(r.upTo)-1]
}

// percentileMs is the middle of the bin that holds the request of the nearest rank.
func (r ranking) percentileMs(percent float64) *float64 {
	n := r.requests()
	if n == 0 {
		return nil
	}
	// The nudge keeps rounding from moving a rank that is a whole number.
	slower := int64(float64(n) * (100 - percent) / 100 * (1 + 1e-9))
	at, _ := slices.BinarySearch(r.upTo, min(max(n-slower, 1), n))
	least, most := r.bins[at].From, r.bins[at].To-1
	if r.longest > 0 {
		least, most = min(least, r.longest), min(most, r.longest)
	}
	half := float64(most-least) / 2
	if half > tailError*float64(least) || r.bins[at].From == fioLastBin && least == most {
		return nil
	}
	return new((float64(least) + half) / 1e6)
}

func (p *Phase) tails() Tails {
	r := p.ranking()
	t := Tails{P50Ms: r.percentileMs(50), P99Ms: r.percentileMs(99), P999Ms: r.percentileMs(99.9)}
	if r.longest > 0 {
		t.MaxMs = new(float64(r.longest) / 1e6)
	}
	return t
}

// PercentileMs is the response time that so many percent of the measured requests did not exceed.
// It is nil where those of Tails would be.
func (p *Phase) PercentileMs(percent float64) *float64 { return p.ranking().percentileMs(percent) }

// PercentileCurve runs from the median to the last percentile that leaves a request beyond it.
// It has no points without a histogram.
func (p *Phase) PercentileCurve() Curve {
	const stepsPerNine = 20
	c := Curve{XLabel: "Percentile", YLabel: "Response time (ms)", Percentiles: true}
	r := p.ranking()
	add := func(oneIn float64) {
		percent := 100 - 100/oneIn
		if ms := r.percentileMs(percent); ms != nil {
			c.add(percent, *ms)
		}
	}
	add(2)
	for step := 1.0; ; step++ {
		oneIn := math.Pow(10, step/stepsPerNine)
		if oneIn > float64(r.requests()) {
			return c
		}
		if oneIn > 2 {
			add(oneIn)
		}
	}
}
