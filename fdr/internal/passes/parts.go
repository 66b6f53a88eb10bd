package passes

import (
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/snia"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate"
)

// AsOf is the report with the facts of one part. An imported table has no part, and keeps the run's.
func (r Report) AsOf(p *results.Part) Report {
	if p != nil {
		r.Facts = r.factsOf(&results.Run{Parts: []*results.Part{p}}, r.Disclosure)
	}
	return r
}

func (r Report) resumed() bool { return len(r.Run.Parts) > 1 }

// partSummary says under what each part of a resumed run was measured, and warns of what changed between them.
func (r Report) partSummary() (blocks []doc.Block) {
	if !r.resumed() {
		return nil
	}
	for _, f := range r.Verdict.Findings {
		if f.Rule == "same-configuration" && f.Status == validate.Review {
			blocks = append(blocks, block.Warning("THE CONFIGURATION CHANGED in part "+f.Subject+": "+f.Measured+"."))
		}
	}
	t := block.Table("The run was resumed. The tables below describe its first part",
		"Part", "Outcome", "Test date", "Host", "Test software", ">Passes reported")
	for _, p := range r.Run.Parts {
		own := r.AsOf(p)
		t.Add(block.Row(
			p.Folder(),
			string(p.Outcome),
			own.Fact("test.date"),
			wording.HostOf(p),
			own.Fact("system.software"),
			human.Int(r.passesIn(p)),
		))
	}
	return append(blocks, block.Small(t))
}

func (r Report) passesIn(p *results.Part) (n int) {
	for _, t := range r.Passes() {
		if t.Part == p {
			n++
		}
	}
	return n
}

// PartFields end the header of a pass whose run was resumed or recovered.
func (r Report) PartFields(t *metrics.PTSTest) []snia.Field {
	if t.Part == nil || !r.resumed() && !wording.Recovered(t) {
		return nil
	}
	part := block.Cell(t.Part.Folder())
	if wording.Recovered(t) {
		part = doc.Cell{Text: part.Text + ": " + wording.NotRunAgain, Tone: doc.Bad}
	}
	return []snia.Field{
		{Name: "Part", Value: part},
		snia.Text("Host", wording.HostOf(t.Part)),
		snia.Text("System", r.Fact("system.os")),
	}
}

// partColumns end the summary sheet of a run that was resumed.
func (r Report) partColumns() []section.Column[*metrics.PTSTest] {
	if !r.resumed() {
		return nil
	}
	fact := func(key string) func(*metrics.PTSTest) string {
		return func(t *metrics.PTSTest) string { return r.AsOf(t.Part).Fact(key) }
	}
	return []section.Column[*metrics.PTSTest]{
		section.TextColumn("Test date", 20, fact("test.date")),
		section.TextColumn("Host", 20, func(t *metrics.PTSTest) string { return wording.HostOf(t.Part) }),
		section.TextColumn("Test software", 30, fact("system.software")),
	}
}
