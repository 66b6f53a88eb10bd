// Package pts is the report of a benchmark that is made of the solid-state
// PTS's passes, after Annex A of the client PTS. A pass is shown as its test's
// definition says, so another such benchmark needs only a Standard of its own.
package pts

import (
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/snia"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// Standard is what sets one such benchmark's report apart.
type Standard struct {
	// Name goes before the edition in the title.
	Name string
	// Facts gathers the items that every report must state.
	Facts func(*results.Run, *disclosure.Disclosure) []metrics.Facts
}

// Client is the client PTS.
var Client = Standard{Name: "SNIA SSS PTS Client", Facts: metrics.PTSFacts}

type report struct {
	snia.Report
	standard Standard
}

// Write adds the run's documents to base.
func (s Standard) Write(base *section.Report) {
	r := report{snia.Report{Report: base, Facts: s.Facts(base.Run, base.Disclosure)}, s}
	outcome := append(summary(r.PTS.Tests), r.partSummary()...)
	if r.Disclosure.Drive.PurgeUnsupported {
		outcome = append(outcome, block.Prose("The tester declares that the device has no way to be purged."))
	}
	d := r.Begin(s.Name, outcome...)
	sheets := []sheet.Sheet{r.summarySheet(), r.FindingSheet()}
	for _, t := range r.PTS.Tests {
		d.Add(r.asOf(t.Part).header(t))
		addPass(d, t)
		sheets = append(sheets, r.passSheet(t))
	}
	r.Finish(d, sheets)
}

const notSteady = "not steady"

func steadyCell(steady bool) doc.Cell {
	if steady {
		return doc.Cell{Text: "yes", Tone: doc.Good}
	}
	return doc.Cell{Text: notSteady, Tone: doc.Bad}
}

// header stands over every page of a pass.
func (r report) header(t *metrics.PTSTest) doc.PageHeader {
	s := settingsOf(t)
	fields := []snia.Field{
		snia.Text("Device", r.Device()),
		snia.Text("Test date", r.Fact("test.date")),
		snia.Text("Report date", r.Fact("test.report_date")),

		snia.Text("Serial number", r.Fact("device.serial")),
		snia.Text("Purge", s.purge),
		snia.Text("Data pattern", s.data),

		snia.Text("Interface", r.Fact("device.interface")),
		snia.Text("Preconditioning", s.fill),
		snia.Text("Threads", s.threads),

		snia.Text("Test system", r.Fact("system.model")),
		snia.Text("Random rounds", s.warmup),
		snia.Text("OIO per thread", s.depth),

		snia.Text("Test software", r.Fact("system.software")),
		snia.Text("Write cache", s.cache),
		snia.Text("ActiveRange", s.activeRange),

		snia.Field{Name: "Steady state", Value: steadyCell(t.Steady)},
		snia.Text("Window", window(t)),
		snia.Text("Amount", s.amount),
	}
	return snia.Header(append(fields, r.partFields(t)...)...)
}
