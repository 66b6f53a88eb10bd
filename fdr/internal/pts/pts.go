// Package pts is the report of the client PTS, after its Annex A.
package pts

import (
	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/snia"
	"github.com/assay-storage/assay/metrics"
)

// Write adds the run's documents to base.
func Write(base *section.Report) {
	r := passes.NewReport(base, metrics.PTSFacts)
	d := r.Begin("SNIA SSS PTS Client", append(summary(r.PTS.Tests), r.Remarks()...)...)
	sheets := []sheet.Sheet{r.SteadySheet("Summary", r.PTS.Tests), r.FindingSheet()}
	for _, t := range r.PTS.Tests {
		d.Add(header(r.AsOf(t.Part), t))
		addPass(d, t)
		sheets = append(sheets, r.CellSheet(t, passTitle(t)))
	}
	var closing []doc.Block
	if health := passes.HealthTable(r.PTS.Tests); health != nil {
		closing = append([]doc.Block{block.Following("Drive Health")}, health...)
	}
	r.Finish(d, append(sheets, r.TemperatureSheet()...), closing...)
}

// header stands over every page of a pass.
func header(r passes.Report, t *metrics.PTSTest) doc.PageHeader {
	s := passes.SettingsOf(t)
	fields := []snia.Field{
		snia.Text("Device", r.Device()),
		snia.Text("Test date", r.Fact("test.date")),
		snia.Text("Report date", r.Fact("test.report_date")),

		snia.Text("Serial number", r.Fact("device.serial")),
		snia.Text("Purge", s.Purge),
		snia.Text("Data pattern", s.Data),

		snia.Text("Interface", r.Fact("device.interface")),
		snia.Text("Preconditioning", s.Fill),
		snia.Text("Threads", s.Threads),

		snia.Text("Test system", r.Fact("system.model")),
		snia.Text("Random rounds", s.Warmup),
		snia.Text("OIO per thread", s.Depth),

		snia.Text("Test software", r.Fact("system.software")),
		snia.Text("Write cache", s.Cache),
		snia.Text("ActiveRange", s.ActiveRange),

		snia.Field{Name: "Steady state", Value: passes.SteadyCell(t.Steady)},
		snia.Text("Window", passes.Window(&t.Loop)),
		snia.Text("Amount", s.Amount),
	}
	return snia.Header(append(fields, r.PartFields(t)...)...)
}
