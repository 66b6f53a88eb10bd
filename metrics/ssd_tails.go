package metrics

import (
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// fewestForFiveNines is the requests of which one lies beyond the 99.999th percentile.
const fewestForFiveNines = 100_000

// Distribution is a phase that was run for its histogram.
type Distribution struct {
	*Phase
	// These two are nil with too few requests to have one beyond them.
	FourNinesMs *float64 `json:"p9999_ms"`
	FiveNinesMs *float64 `json:"p99999_ms"`
}

func distributionOf(p *Phase) *Distribution {
	if p == nil {
		return nil
	}
	d := &Distribution{Phase: p, FiveNinesMs: fiveNinesOf(p)}
	if p.Measured.Requests >= fewestForFiveNines/10 {
		d.FourNinesMs = p.PercentileMs(99.99)
	}
	return d
}

func fiveNinesOf(p *Phase) *float64 {
	if p.Measured.Requests < fewestForFiveNines {
		return nil
	}
	return p.PercentileMs(99.999)
}

// addFiveNines pools the histograms of each cell over the window. A cell must have that of every round.
func (t *PTSTest) addFiveNines() {
	pooled := map[spec.Cell]*Phase{}
	rounds := map[spec.Cell]int{}
	for _, e := range t.Part.Events {
		h := e.CellHistogram
		if h == nil || e.Phase != t.PhaseOf(results.TestStage) || h.Cell.Round < t.Window[0] || h.Cell.Round > t.Window[1] {
			continue
		}
		point := h.Cell.Point()
		if pooled[point] == nil {
			pooled[point] = &Phase{Part: t.Part, Histogram: &results.Histogram{}}
		}
		pooled[point].pool(h.Read)
		pooled[point].pool(h.Write)
		rounds[point]++
	}
	for i := range t.Cells {
		c := &t.Cells[i]
		if rounds[c.Point] == t.Window[1]-t.Window[0]+1 && c.MaxMs != nil {
			pooled[c.Point].Measured.MaxResponse = time.Duration(*c.MaxMs * 1e6)
			c.FiveNinesMs = fiveNinesOf(pooled[c.Point])
		}
	}
}

// pool adds bins to a phase that only ranks them, and so need not keep them in order.
func (p *Phase) pool(bins []results.Bin) {
	p.Histogram.Read = append(p.Histogram.Read, bins...)
	for _, b := range bins {
		p.Measured.Requests += b.Count
	}
}
