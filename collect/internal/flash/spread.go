package flash

import (
	"math"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// Most requests take about the mean. A few wait for an erase, and more do while garbage is being collected.
const (
	usualWidth   = 0.22
	stalledWidth = 0.45
	stallSeconds = 0.7e-3
	stallsAtRest = 3e-5
	stallsACopy  = 1e-4
)

// spread is how response times, in seconds, lie around their mean.
type spread struct {
	mean           float64
	stalls         float64 // their share
	usual, stalled distuv.LogNormal
}

func spreadOf(mean, copies float64) spread {
	withMean := func(mean, width float64) distuv.LogNormal {
		return distuv.LogNormal{Mu: math.Log(mean) - width*width/2, Sigma: width}
	}
	s := spread{mean: mean, stalls: stallsAtRest + stallsACopy*copies}
	s.stalled = withMean(mean+stallSeconds, stalledWidth)
	s.usual = withMean(mean-s.stalls*stallSeconds/(1-s.stalls), usualWidth)
	return s
}

// below is the share of the requests that take less than a time.
func (s spread) below(t time.Duration) float64 {
	return (1-s.stalls)*s.usual.CDF(t.Seconds()) + s.stalls*s.stalled.CDF(t.Seconds())
}

// longest is the slowest of so many requests. Chance is from 0 to 1.
func (s spread) longest(requests, chance float64) time.Duration {
	beyond := (0.05 + 0.9*chance) / requests
	longest := max(s.mean, s.usual.Quantile(1-beyond))
	if beyond < s.stalls {
		longest = max(longest, s.stalled.Quantile(1-beyond/s.stalls))
	}
	return seconds(min(longest, s.mean*requests))
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// count gives the times of so many requests, and adds them to one direction of the histogram, if there is one.
func (s spread) count(requests int64, chance float64, h *engine.Histogram, direction int) results.Counts {
	if requests == 0 {
		return results.Counts{}
	}
	n := float64(requests)
	c := results.Counts{Requests: requests, Response: seconds(n * s.mean), MaxResponse: s.longest(n, chance)}
	if c.MaxResponse > spec.MaxResponse {
		over := max(1, int64(n*(1-s.below(spec.MaxResponse))))
		c.Over30ms = min(over, int64(c.Response/spec.MaxResponse))
	}
	if h == nil {
		return c
	}
	var counted int64
	for at := engine.BinStart(seconds(s.mean / 8)); at < engine.BinStart(c.MaxResponse); at = engine.BinEnd(at) {
		soFar := min(requests-1, int64(math.Round(n*s.below(engine.BinEnd(at)))))
		h.CountMany(direction, at, soFar-counted)
		counted = soFar
	}
	h.CountMany(direction, c.MaxResponse, requests-counted)
	return c
}
