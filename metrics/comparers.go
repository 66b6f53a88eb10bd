package metrics

import (
	"fmt"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

func (e entry) overTime(name, label string, p *Phase, of func(Tally) float64) {
	c := Curve{XLabel: "Time (seconds)", YLabel: label}
	for i := 0; p != nil && i < len(p.Samples) && len(p.Samples) > 2; i++ {
		if s := p.Samples[i]; s.Part == results.Measurement {
			c.add((s.End() - p.Start()).Seconds(), of(Sum(p.Samples[i:i+1], nil)))
		}
	}
	e.curve(name, c)
}

// tails takes a phase that may be nil.
func (e entry) tails(prefix string, p *Phase) {
	if p == nil {
		return
	}
	e.millis(prefix+"p50", p.P50Ms)
	e.millis(prefix+"p99", p.P99Ms)
	e.millis(prefix+"p99.9", p.P999Ms)
	e.millis(prefix+"maximum", p.MaxMs)
	e.curve(prefix+"response time by percentile", p.PercentileCurve())
}

// phases matches the phases of runs that follow no standard by their order.
func (e entry) phases(f *Figures) {
	for i, p := range f.Phases {
		name := fmt.Sprintf("Phase %d: ", i+1)
		e.figure(name+"IOPS", &p.IOPS)
		e.figure(name+"MB/s", &p.MBps)
		e.overTime(name+"throughput", "IOPS", p, Tally.IOPS)
		if p.ResponseMs > 0 {
			e.millis(name+"response time", &p.ResponseMs)
			e.overTime(name+"response time", "Response time (ms)", p, Tally.ResponseMs)
		}
		e.tails(name, p)
	}
}

func (e entry) spc1(f *Figures) {
	m := f.SPC1
	if m.IOPS != nil {
		e.whole("SPC-1 IOPS", new(float64(*m.IOPS)))
	}
	e.millis("Response time", m.ResponseMs)
	e.millis("Overall response time", m.OverallResponseMs)
	if m.ASUCapacityGB != nil {
		e.whole("ASU capacity (GB)", new(float64(*m.ASUCapacityGB)))
	}
	e.price("Total price", m.TotalPrice)
	e.price("Price per KIOPS", m.PricePerKIOPS)
	e.price("Price per GB", m.PricePerGB)
	ramp := Curve{XLabel: "Throughput (IOPS)", YLabel: "Response time (ms)"}
	for _, phase := range spec.RampDown {
		if p := f.Phase(phase.Name); p != nil && p.Measured.Requests > 0 {
			ramp.add(p.IOPS, p.ResponseMs)
		}
	}
	e.curve("Response time against throughput", ramp)
	e.overTime("SUSTAIN throughput", "IOPS", f.Phase(spec.Sustain), Tally.IOPS)
	e.overTime("SUSTAIN response time", "Response time (ms)", f.Phase(spec.Sustain), Tally.ResponseMs)
	e.tails(spec.RampD100+" ", f.Phase(spec.RampD100))
}

func (e entry) spc2(f *Figures) {
	m := f.SPC2
	e.figure("SPC-2 MBPS", m.MBps)
	e.figure("LFP (MB/s)", m.LFPMBps)
	e.figure("LDQ (MB/s)", m.LDQMBps)
	e.figure("VOD (MB/s)", m.VODMBps)
	e.figure("ASU capacity (GB)", m.ASUCapacityGB)
	if m.Energy != nil && m.Energy.Composite != nil {
		e.figure("Nominal power (W)", &m.Energy.Composite.NominalWatts)
	}
	e.price("Total price", m.TotalPrice)
	e.price("Price per MBPS", m.PricePerMBps)
	for _, q := range m.Sequences {
		c := Curve{XLabel: "Streams", YLabel: "Data rate (MB/s)"}
		for _, p := range q.Runs {
			if p != nil {
				c.add(float64(p.Streams), p.MBps)
			}
		}
		e.curve(q.Name, c)
	}
}

func (e entry) pts(f *Figures) {
	for _, t := range f.PTS.Tests {
		unit := t.Definition.Unit
		c := Curve{XLabel: "Round", YLabel: unit}
		for i, v := range t.Tracked {
			c.add(float64(i+1), v)
		}
		e.curve(t.String(), c)
		if t.Rounds > 0 {
			name := t.String()
			if !t.Steady { // its average is another kind of figure
				name += ", NOT STEADY"
			}
			e.figure(name+" ("+unit+")", &t.Average)
		}
	}
}

func (e entry) pm(f *Figures) {
	for _, s := range f.PM.Sweeps {
		c := Curve{XLabel: "Threads", YLabel: "IOPS"}
		for _, p := range s.Points {
			c.add(float64(p.Threads), p.IOPS)
		}
		e.curve(s.Workload, c)
		if s.Max != nil {
			e.whole(s.Workload+": MaxIOPS", &s.Max.IOPS)
		}
	}
	for _, p := range present(append([]*Point{f.PM.Replay}, f.PM.Segments...)) {
		e.whole(p.Workload+": IOPS", &p.IOPS)
		e.figure(p.Workload+": mean response time (µs)", &p.MeanUs)
	}
	if f.PM.Replay != nil {
		e.overTime("Replay throughput", "IOPS", f.PM.Replay.Phase, Tally.IOPS)
	}
}
