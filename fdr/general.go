package fdr

import (
	"github.com/assay-storage/assay/fdr/internal/doc"
	"github.com/assay-storage/assay/fdr/internal/sheet"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

// general is the report of a run that follows no specification.
func (r *report) general() {
	d := r.document("Storage Performance Report")
	if r.d.Product.Name == "" {
		d.Subject = "A " + string(r.Benchmark) + " run"
	}
	d.Add(doc.Paragraph{Text: d.Title, Style: doc.Title}, doc.Paragraph{Text: d.Subject, Style: doc.Subtitle},
		prose(r.provenance()+" This report claims compliance with no standard."), following("Summary"), r.phaseTable("Figures", r.Phases),
		r.verdictLine(), findings("General checks", r.verdict.WorstFirst()))
	for _, p := range r.Phases {
		d.Add(r.generalPhase(p)...)
	}
	var plan []doc.Row
	if c := r.first.Plan.Custom; c != nil {
		loop := "closed"
		if c.IOPS > 0 {
			loop = "open, at " + human.Int(c.IOPS) + " IOPS"
		}
		plan = []doc.Row{
			row("Pattern", c.Pattern+", "+human.Int(c.ReadPercent)+"% reads"), row("Transfer size", human.Block(c.BlockBytes)),
			row("Requests in flight", human.Int(c.Depth)), row("Loop", loop),
		}
	}
	d.Add(chapter("Configuration"), r.generator("Load", plan...))
	if len(r.hosts()) > 0 {
		d.Add(r.hostTables()...)
	}
	if len(r.first.Volumes) > 0 {
		d.Add(r.volumes())
	}
	d.Add(r.seal())
	r.addPDF(reportFile, d)
	r.addWorkbook(resultsFile, append([]sheet.Sheet{r.summarySheet(), r.findingSheet()}, r.phaseSheets()...))
	r.addPage(d)
}

func (r *report) generalPhase(p *metrics.Phase) []doc.Block {
	blocks := []doc.Block{chapter("Phase " + p.Name)}
	for _, q := range []quantity{throughput, dataRate, responseTime} {
		g := graph(q.name, overTime(p.Samples, q, everything))
		g.Height = 132
		blocks = append(blocks, g)
	}
	g := graph("Response Time Frequency", frequency(p.Histogram))
	g.Height = 132
	return append(blocks, g)
}

func millis(t metrics.Tally) string {
	if t.Requests == 0 || t.ResponseNs == 0 {
		return "–"
	}
	return human.Significant(t.ResponseMs(), 3)
}

// phaseTable gives each phase's averages over its measurement interval.
func (r *report) phaseTable(title string, phases []*metrics.Phase) doc.Table {
	t := table(title, "Phase", ">Measured for", ">Load (IOPS)", ">IOPS", ">MB/s", ">Response (ms)", ">Failed")
	for _, p := range phases {
		load := human.Int(p.Load)
		if p.Load == 0 && p.Measured.Requests > 0 {
			load = "–"
		}
		t.Rows = append(t.Rows, row(p.Name, human.Duration(p.Measured.Length), load, human.Float(p.IOPS, 2), human.Float(p.MBps, 2),
			millis(p.Measured), shown(p.Failed, human.Int, notMeasured)))
	}
	return t
}
