package spc2

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// addEnergy is 12.8.
func (r report) addEnergy(d *doc.Document) {
	e := r.SPC2.Energy
	d.Add(
		block.Chapter("Energy Extension"),
		block.Section("Metering and Temperature"),
		r.metering(),
		r.Picture(r.Disclosure.Energy.Diagram, "energy.diagram"),
	)

	d.Add(block.Section("Idle Test"), r.idleTable())

	d.Add(block.Section("Power Profiles"))
	d.Add(powerProfile("Composite", e.Composite)...)
	d.Add(powerProfile(testTitles[spec.LFP], e.LFP)...)
	d.Add(powerProfile(testTitles[spec.LDQ], e.LDQ)...)
	d.Add(powerProfile(testTitles[spec.VOD], e.VOD)...)

	d.Add(block.Section("Power and Data Rate"))
	d.Add(powerGraph("Idle Test", e, r.idlePhases()...))
	for pair := range slices.Chunk(r.SPC2.Sequences, phaseSequences) {
		title := testTitles[pair[0].Test] + ", " + pair[0].Phase + " Test Phase"
		d.Add(powerGraph(title, e, slices.Concat(pair[0].Runs[:], pair[1].Runs[:])...))
	}
	d.Add(powerGraph(testTitles[spec.VOD], e, r.Phase(spec.VOD)))
}

// idlePhases includes the runs just before and after the idle states.
func (r report) idlePhases() (idle []*metrics.Phase) {
	for _, p := range r.Phases {
		if strings.Contains(p.Name, "IDLE") {
			idle = append(idle, p)
		}
	}
	return idle
}

// idleTable lists the phases of 12.4.2.5.
func (r report) idleTable() doc.Block {
	phases := r.idlePhases()
	if phases == nil {
		return block.Lacks("an idle test")
	}
	t := block.Table("", "Phase", "Start", ">Streams", ">Ramp-Up (s)", ">Measurement (s)", ">MB/s", ">Power (W)")
	for _, p := range phases {
		watts := block.Shown(r.SPC2.Energy.PhaseWatts(p), hundredths, block.NotMeasured)
		t.Add(block.Row(append(settings(p.Name, p), hundredths(p.MBps), watts)...))
	}
	return block.Small(t)
}

func (r report) metering() doc.Table {
	declared := &r.Disclosure.Energy
	celsius := func(t decimal.Decimal) string { return t.StringFixed(max(1, -t.Exponent())) + " °C" }
	return block.Facts("",
		block.Row("Power analyser", block.Disclosed(declared.Analyser)),
		block.Row("AC inputs", block.Shown(declared.ACInputs, human.Int, block.NotDisclosed)),
		block.Row("Inputs with a log", human.Int(len(r.SPC2.Energy.Logs))),
		block.Row("Active power supplies", block.Shown(declared.PowerSupplies, human.Int, block.NotDisclosed)),
		block.Row("Failover", block.Disclosed(declared.Failover)),
		block.Row("Initial temperature", block.Shown(declared.InitialCelsius, celsius, block.NotDisclosed)),
		block.Row("Final temperature", block.Shown(declared.FinalCelsius, celsius, block.NotDisclosed)),
	)
}

// powerProfile is one of Tables 12-1 to 12-4.
func powerProfile(name string, p *metrics.Profile) []doc.Block {
	if p == nil {
		return []doc.Block{
			block.Gap(name + " power profile: " + block.NotMeasured + ". The power logs do not cover its intervals."),
		}
	}
	t := block.Table(name+" Power Profile",
		"Usage", ">Heavy (h)", ">Moderate (h)", ">Idle (h)", ">Power (W)", ">Traffic (MB/s)", ">MB/s per W")
	t.Add(
		block.Spanning(doc.Plain, 4, "Heavy workload", hundredths(p.HeavyWatts), hundredths(p.HeavyMBps), ""),
		block.Spanning(doc.Plain, 4, "Moderate workload", hundredths(p.ModerateWatts), hundredths(p.ModerateMBps), ""),
		block.Spanning(doc.Plain, 4, "Idle", hundredths(p.IdleWatts), hundredths(0), ""),
	)
	for _, hours := range spec.PowerProfiles {
		watts, mbps := p.Day(hours)
		t.Add(block.Row(
			hours.Name+" daily usage",
			block.Trimmed(hours.Heavy),
			block.Trimmed(hours.Moderate),
			block.Trimmed(hours.Idle),
			hundredths(watts),
			hundredths(mbps),
			hundredths(mbps/max(watts, 1e-9)),
		))
	}
	t.Add(block.Spanning(doc.Total, 4,
		"Nominal",
		hundredths(p.NominalWatts),
		hundredths(p.NominalMBps),
		hundredths(p.MBpsPerWatt),
	))
	t.Add(block.Spanning(doc.Total, len(t.Columns), "Annual Energy Use: "+hundredths(p.AnnualKWh)+" kWh"))
	return []doc.Block{block.Small(t)}
}

func powerGraph(title string, e *metrics.Energy, phases ...*metrics.Phase) doc.Figure {
	timeline := graph.TimelineOf(phases...)
	c := timeline.Chart(graph.DataRate, graph.Line{Name: "Data rate (left)"})
	if len(timeline) > 0 {
		power := timeline.Series("Power (right)", func(s results.Sample) float64 {
			return graph.OrGap(e.Watts(s.Start, s.End()))
		})
		power.Right = true
		c.Series = append(c.Series, power)
		c.Right.Label = "Power (W)"
		c.Bands = phaseBands(timeline)
	}
	return graph.Figure(title, c)
}

// phaseBands shades what is not measured, and names each measurement interval.
func phaseBands(timeline graph.Timeline) (bands []chart.Band) {
	for i, s := range timeline {
		if i == 0 || s.Part != timeline[i-1].Part || s.Phase != timeline[i-1].Phase {
			band := chart.Band{From: timeline.At(s.Start), Shaded: s.Part != results.Measurement}
			if !band.Shaded {
				band.Label = s.Phase
			}
			bands = append(bands, band)
		}
		bands[len(bands)-1].To = timeline.At(s.End())
	}
	return bands
}
