package metrics

import (
	"cmp"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/spec"
)

func (e entry) ssd(f *Figures) {
	for _, h := range f.SSD.Headlines {
		name := h.Name
		if h.Doubt != "" { // it is another kind of figure
			name += ", " + strings.ToUpper(h.Doubt)
		}
		e.figure(name+" ("+h.Unit+")", &h.Value)
	}
	for _, t := range f.SSD.Tests {
		e.ssdCurves(t)
	}
}

func (e entry) ssdCurves(t *SSDTest) {
	switch {
	case t.Name == spec.SSDIOPS:
		e.curve("Random reads by size", bySize(t, 100))
		e.curve("Random writes by size", bySize(t, 0))
	case t.Histogram != nil:
		e.curve("Latency of 4 KiB writes", t.Histogram.PercentileCurve())
	case t.Saturation != nil:
		c := Curve{XLabel: "Drive fills", YLabel: "IOPS"}
		for _, s := range t.Saturation.Course {
			c.add(s.Fills, s.IOPS())
		}
		e.curve("Write saturation", c)
	case t.Idle != nil:
		e.curve("Recovery when idle", byPause(t.Idle))
	case t.Cross != nil:
		c := Curve{XLabel: "Time (hours)", YLabel: "Data rate (MB/s)"}
		for _, s := range t.Pass.Course() {
			c.add(s.End.Hours(), s.MBps())
		}
		e.curve("Recovery from another load", c)
	case t.Demand != nil:
		e.curve("Demand and response", byDemand(t.Demand.Points))
	}
}

func bySize(t *SSDTest, readPercent int) Curve {
	c := Curve{XLabel: "Block size (KiB)", YLabel: "Data rate (MB/s)", LogX: true}
	for _, cell := range slices.Backward(t.Cells) {
		if cell.ReadPercent == readPercent && cell.MBps != nil {
			c.add(cell.BlockKiB, *cell.MBps)
		}
	}
	return c
}

func byPause(recoveries []IdleRecovery) Curve {
	c := Curve{XLabel: "Pause (seconds)", YLabel: "IOPS in a burst"}
	shorter := func(a, b IdleRecovery) int { return cmp.Compare(a.Pause, b.Pause) }
	for _, r := range slices.SortedFunc(slices.Values(recoveries), shorter) {
		if r.BurstIOPS != nil {
			c.add(r.PauseSeconds, *r.BurstIOPS)
		}
	}
	return c
}

func byDemand(points []DemandPoint) Curve {
	c := Curve{XLabel: "Throughput (IOPS)", YLabel: "Response time (ms)", LogY: true}
	fewer := func(a, b DemandPoint) int { return cmp.Compare(a.Outstanding(), b.Outstanding()) }
	for _, p := range slices.SortedStableFunc(slices.Values(points), fewer) {
		c.add(p.IOPS, p.AvgMs)
	}
	return c
}

// unlikeMethods lists the parameters in which runs of the SSD tests differ from the first.
func unlikeMethods(entrants []Entrant) (unlike []string) {
	first := entrants[0].Run.First().Plan.SSD
	for _, e := range entrants[1:] {
		plan := e.Run.First().Plan.SSD
		if first == nil || plan == nil {
			continue
		}
		for _, d := range plan.Departures(first.SSDMethod, plan.Tests) {
			unlike = append(unlike, d.Name+" is "+d.Usual+" in "+entrants[0].Name+", and "+d.Value+" in "+e.Name+".")
		}
	}
	return unlike
}
