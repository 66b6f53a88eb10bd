package metrics

import (
	"cmp"
	"math"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// Demand is what each number of threads and depth drew from a drive, over the window.
type Demand struct {
	Points []DemandPoint `json:"points"`
	// Chosen has those of Max, Mid and Min that exist, and Unchosen says why any does not.
	Chosen   []ChosenPoint `json:"chosen"`
	Unchosen string        `json:"unchosen,omitempty"`
}

// DemandPoint is one of them.
type DemandPoint struct {
	spec.Queues
	IOPS  float64 `json:"iops"`
	AvgMs float64 `json:"avg_latency_ms"`
}

// ChosenPoint is a point that was measured again, at length.
type ChosenPoint struct {
	Name string `json:"name"`
	DemandPoint
	Histogram *Distribution `json:"histogram"`
}

const (
	maxPoint = "Max"
	midPoint = "Mid"
	minPoint = "Min"
)

// DemandPointNames lists the points in the order in which they are measured.
func DemandPointNames() []string { return []string{maxPoint, midPoint, minPoint} }

// DemandOf chooses the points from the readings of the rounds. They have no histograms yet.
func DemandOf(plan *results.SSDPlan, readings []results.Reading) *Demand {
	return demandOver(plan.Demand, readings, demandLoop(plan, readings).Window)
}

// demandLoop is judged at the greatest demand.
func demandLoop(plan *results.SSDPlan, readings []results.Reading) Loop {
	lesser := func(r results.Reading) bool { return r.Queues() != plan.Demand.Top() }
	l := loopOf(plan.Test(spec.SSDDemand, 0), slices.DeleteFunc(slices.Clone(readings), lesser))
	l.Readings = readings
	return l
}

// demand also gives the pass its loop.
func (t *PTSTest) demand(plan *results.SSDPlan) *Demand {
	rounds := t.Stage(results.TestStage)
	t.Loop = demandLoop(plan, readingsOf(rounds))
	t.Phase = rounds
	d := demandOver(plan.Demand, t.Readings, t.Window)
	for i := range d.Chosen {
		d.Chosen[i].Histogram = distributionOf(t.Stage(results.HistogramAt(d.Chosen[i].Name)))
	}
	return d
}

func demandOver(method spec.DemandMethod, readings []results.Reading, window [2]int) *Demand {
	type total struct {
		DemandPoint
		rounds int
	}
	totals := map[spec.Queues]total{}
	for _, r := range readings {
		if r.Round >= window[0] && r.Round <= window[1] && r.AvgMs != nil {
			t := totals[r.Queues()]
			t.IOPS += *r.IOPS
			t.AvgMs += *r.AvgMs
			t.rounds++
			totals[r.Queues()] = t
		}
	}
	d := &Demand{Points: []DemandPoint{}, Chosen: []ChosenPoint{}}
	rounds := window[1] - window[0] + 1
	for _, q := range method.Points() {
		if t := totals[q]; t.rounds == rounds {
			d.Points = append(d.Points, DemandPoint{Queues: q, IOPS: t.IOPS / float64(rounds), AvgMs: t.AvgMs / float64(rounds)})
		}
	}
	d.choose(method)
	return d
}

func (d *Demand) choose(method spec.DemandMethod) {
	at := slices.IndexFunc(d.Points, func(p DemandPoint) bool { return p.Queues == method.Bottom() })
	if at < 0 {
		d.Unchosen = "the rounds lack the least demand, so no point is chosen"
		return
	}
	least := d.Points[at]
	limit := method.Limit.Seconds() * 1000
	quick := slices.DeleteFunc(slices.Clone(d.Points), func(p DemandPoint) bool { return p.AvgMs >= limit })
	if len(quick) == 0 {
		d.Unchosen = "no demand has a mean under " + human.Duration(method.Limit) + ", so there is no Max and no Mid"
		d.Chosen = []ChosenPoint{{Name: minPoint, DemandPoint: least}}
		return
	}
	most := slices.MaxFunc(quick, func(a, b DemandPoint) int { return cmp.Compare(a.IOPS, b.IOPS) })
	d.Chosen = []ChosenPoint{{Name: maxPoint, DemandPoint: most}}
	between := slices.DeleteFunc(quick, func(p DemandPoint) bool { return p.IOPS <= least.IOPS || p.IOPS >= most.IOPS })
	if len(between) == 0 {
		d.Unchosen = "no demand has IOPS between Min's and Max's, so there is no Mid"
	} else {
		distance := func(p DemandPoint) float64 { return math.Abs(p.IOPS - (least.IOPS+most.IOPS)/2) }
		middle := slices.MinFunc(between, func(a, b DemandPoint) int { return cmp.Compare(distance(a), distance(b)) })
		d.Chosen = append(d.Chosen, ChosenPoint{Name: midPoint, DemandPoint: middle})
	}
	d.Chosen = append(d.Chosen, ChosenPoint{Name: minPoint, DemandPoint: least})
}
