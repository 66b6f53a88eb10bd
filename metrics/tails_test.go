package metrics

import (
	"maps"
	"math"
	"math/bits"
	"slices"
	"testing"
	"time"

	"github.com/assay-storage/assay/results"
)

// binned gives each doubling 64 bins, as the engine does.
func binned(times []time.Duration) (bins []results.Bin) {
	counts := map[time.Duration]int64{}
	width := func(d time.Duration) time.Duration { return 1 << max(bits.Len64(uint64(d))-7, 0) }
	for _, d := range times {
		counts[d.Truncate(width(d))]++
	}
	for _, from := range slices.Sorted(maps.Keys(counts)) {
		bins = append(bins, results.Bin{From: from, To: from + width(from), Count: counts[from]})
	}
	return bins
}

func phaseWith(header results.Header, longest time.Duration, h *results.Histogram) *Phase {
	part := &results.Part{Header: header, Samples: []results.Sample{{
		Phase:   "load",
		Part:    results.Measurement,
		Streams: []results.StreamCounts{{Counts: results.Counts{Requests: 1, MaxResponse: longest}}},
	}}}
	part.Events = []results.Event{{Phase: "load", Histogram: h}}
	return phasesOf(part)[0]
}

func TestTailsOfKnownDistributions(t *testing.T) {
	t.Parallel()
	// Each gives the time in milliseconds that a share of the requests does not exceed.
	for name, quantile := range map[string]func(float64) float64{
		"constant":    func(float64) float64 { return 0.25 },
		"uniform":     func(q float64) float64 { return 1 + 9*q },
		"exponential": func(q float64) float64 { return -0.1 * math.Log(1-q) },
		"log-normal":  func(q float64) float64 { return 0.08 * math.Exp(1.5*math.Sqrt2*math.Erfinv(2*q-1)) },
		"Pareto":      func(q float64) float64 { return 0.0005 / math.Pow(1-q, 1/1.2) },
		"stalls":      func(q float64) float64 { return 0.02 + 900*math.Floor(q+0.005) },
	} {
		const n = 100_000
		var times [2][]time.Duration
		for i := range n {
			times[i%2] = append(times[i%2], time.Duration(1e6*quantile((float64(i)+0.5)/n)))
		}
		longest := slices.Max(times[1])
		p := phaseWith(results.Header{}, longest, &results.Histogram{Read: binned(times[0]), Write: binned(times[1])})
		check := func(percent float64, got *float64) {
			if want := quantile(percent / 100); got == nil || math.Abs(*got/want-1) > 0.02 {
				t.Errorf("%s: percentile %g is %v, want %g", name, percent, got, want)
			}
		}
		check(50, p.P50Ms)
		check(99, p.P99Ms)
		check(99.9, p.P999Ms)
		check(90, p.PercentileMs(90))
		if *p.MaxMs != float64(longest)/1e6 || *p.P999Ms > *p.MaxMs {
			t.Errorf("%s: the maximum is %g ms and p99.9 %g; the longest time was %v", name, *p.MaxMs, *p.P999Ms, longest)
		}
		curve := p.PercentileCurve()
		if curve.X[0] != 50 || math.Abs(curve.X[len(curve.X)-1]-99.999) > 1e-9 || !slices.IsSorted(curve.Y) {
			t.Errorf("%s: the curve is %v", name, curve)
		}
		check(curve.X[30], &curve.Y[30])
	}
}

func TestAPercentileTakesTheNearestRank(t *testing.T) {
	t.Parallel()
	for slow, want := range map[int64]float64{1: 1, 2: 5} {
		h := &results.Histogram{
			Read:  []results.Bin{{From: 5e6, To: 5e6 + 1, Count: slow}},
			Write: []results.Bin{{From: 1e6, To: 1e6 + 1, Count: 1000 - slow}},
		}
		if got := *phaseWith(results.Header{}, 5e6, h).P999Ms; got != want {
			t.Errorf("with %d slow requests in 1,000, p99.9 is %g ms, want %g", slow, got, want)
		}
	}
}

func TestTailsNeedTheirEvidence(t *testing.T) {
	t.Parallel()
	one := func(from, to time.Duration) *results.Histogram {
		return &results.Histogram{Read: []results.Bin{{From: from, To: to, Count: 1}}}
	}
	imported := results.Header{Origin: results.Imported}
	for name, c := range map[string]struct {
		phase           *Phase
		percentile, max bool
	}{
		"no histogram":            {phaseWith(results.Header{}, 1e6, nil), false, true},
		"no requests":             {phaseWith(results.Header{}, 0, &results.Histogram{}), false, false},
		"an import's counts":      {phaseWith(imported, 1e6, nil), false, false},
		"an import's histogram":   {phaseWith(imported, 0, one(1000, 1001)), true, false},
		"a bin just fine enough":  {phaseWith(results.Header{}, 1e6, one(1000, 1041)), true, true},
		"a bin that is too wide":  {phaseWith(results.Header{}, 1e6, one(1000, 1042)), false, true},
		"the bin that has no end": {phaseWith(results.Header{}, time.Minute, one(fioLastBin, fioLastBin+1)), false, true},
	} {
		p := c.phase
		if (p.P99Ms != nil) != c.percentile || (p.MaxMs != nil) != c.max || (p.PercentileCurve().X != nil) != c.percentile {
			t.Errorf("%s: got %+v", name, p.Tails)
		}
	}
}
