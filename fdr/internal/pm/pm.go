// Package pm is the report of the Persistent Memory PTS, with the header of its Annex A over every plot.
package pm

import (
	"math"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/snia"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

type report struct{ snia.Report }

var testTitles = map[string]string{
	spec.PMIndividual: "Individual Streams Test",
	spec.PMComposite:  "Composite Streams Test",
	spec.PMReplay:     "Replay-Individual Streams Test",
}

// enoughRequests is the fewest from which five nines can be told from the maximum.
var enoughRequests = human.Int(spec.FiveNinesNeeds) + " requests"

// binWidth is that of a histogram's bins.
var binWidth = human.Int(spec.PMBin.Nanoseconds()) + " ns"

// Write adds the run's documents to base.
func Write(base *section.Report) {
	r := report{snia.Report{Report: base, Facts: metrics.PMFacts(base.Run, base.Disclosure)}}
	m := r.PM
	if !m.PersistentMemory && r.Origin != results.Simulated { // a simulation has its own warning
		r.Caveat = "The target was NOT PERSISTENT MEMORY"
	}
	d := r.Begin("SNIA PM PTS", outcome(m)...)
	for _, s := range m.Sweeps {
		d.Add(r.header(s.Workload), block.Following(s.Workload))
		addSweep(d, m, s)
	}
	if m.Test == spec.PMReplay {
		d.Add(r.header("Capture"), block.Following(testTitles[m.Test]))
		addReplay(d, m)
	}
	r.Finish(d, []sheet.Sheet{r.stepSheet(), r.FindingSheet(), r.intervalSheet(), r.histogramSheet()})
}

// outcome has each sweep's best point, or a replay's segments and its mix.
func outcome(m *metrics.PM) []doc.Block {
	title := testTitles[m.Test]
	shown := segmentsOf(m)
	if len(m.Sweeps) > 0 {
		title += ": the MaxIOPS points"
		shown = &steps{axis: chart.Axis{Label: "Workload"}}
		for _, s := range m.Sweeps {
			shown.add(s.Workload, s.Max)
		}
	}
	blocks := shown.table(title)
	if m.TimerNs > 0 {
		blocks = append(blocks, block.Note("One reading of the clock costs "+block.Trimmed(m.TimerNs)+" ns here. "+
			"Each response time includes one, and nothing has been subtracted."))
	}
	return append(blocks, mixTable(m)...)
}

func (r report) header(workload string) doc.PageHeader {
	return snia.Header(
		snia.Text("Test", r.PM.Test),
		snia.Text("Workload", workload),
		snia.Text("Device", r.Device()),

		snia.Text("Test date", r.Fact("test.date")),
		snia.Text("Report date", r.Fact("test.report_date")),
		snia.Text("Operator", r.Fact("test.operator")),

		snia.Text("Motherboard", r.Fact("system.motherboard")),
		snia.Text("CPU", r.Fact("system.cpu")),
		snia.Text("DRAM", r.Fact("system.memory")),

		snia.Text("System", r.Fact("system.os")),
		snia.Text("BIOS", r.Fact("persistent_memory.bios")),
		snia.Text("Firmware", r.Fact("device.firmware")),

		snia.Text("NUMA", r.Fact("persistent_memory.numa")),
		snia.Text("Page size", r.Fact("page size")),
		snia.Text("Amount", r.Fact("amount")),

		snia.Text("Modules", r.Fact("persistent_memory.modules")),
		snia.Text("Module size", r.Fact("persistent_memory.module_capacity")),
		snia.Text("Interleaved", r.Fact("persistent_memory.interleaved")),

		snia.Text("Namespace", r.Fact("namespace")),
		snia.Text("File system", r.Fact("system.file_system")),
		snia.Text("Access mode", r.Fact("mode")),
	)
}

func tenths(f float64) string { return human.Significant(f, 1) }

// micros is a dash for a gap.
func micros(f float64) string {
	if math.IsNaN(f) {
		return block.Dash
	}
	return tenths(f)
}

// minimum is where a histogram begins, which is at zero for any time within its first bin.
func minimum(f float64) string {
	if f == 0 {
		return "< " + block.Trimmed(metrics.Micros(spec.PMBin))
	}
	return tenths(f)
}

// starIfFew marks a five-nines time that comes from too few requests.
func starIfFew(p *metrics.Point) string {
	if p.FewRequests {
		return "*"
	}
	return ""
}

// table has a row for each point that is not nil, and explains any star.
func (s *steps) table(title string) []doc.Block {
	t := block.Small(block.Table(title,
		s.axis.Label, ">Threads", ">IOPS", ">MB/s",
		">Minimum (µs)", ">Mean (µs)", ">Five nines (µs)", ">Maximum (µs)", ">System CPU (%)"))
	few := false
	for i, p := range s.points {
		if p == nil {
			continue
		}
		few = few || p.FewRequests
		fiveNines := block.Dash
		if p.FiveNinesUs != nil {
			fiveNines = tenths(*p.FiveNinesUs) + starIfFew(p)
		}
		t.Add(block.Row(
			s.axis.Names[i],
			human.Int(p.Threads),
			human.Float(p.IOPS, 0),
			human.Float(p.MBps, 1),
			block.Shown(p.MinUs, minimum, block.Dash),
			micros(meanTime.of(p)),
			fiveNines,
			micros(maxTime.of(p)),
			block.Shown(p.SystemCPUPercent, block.Places(1), block.Dash),
		))
	}
	switch {
	case len(t.Rows) == 0:
		return []doc.Block{block.Lacks("these figures")}
	case few:
		return []doc.Block{t, block.Note("* From fewer than " + enoughRequests + ", so it is the maximum.")}
	}
	return []doc.Block{t}
}
