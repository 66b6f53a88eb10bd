// Package ssd is the report of the SSD tests: a page for a buyer, the method, and then each test's plots.
package ssd

import (
	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/snia"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

type report struct {
	passes.Report
	plan *results.SSDPlan
}

// Write adds the run's documents to base.
func Write(base *section.Report) {
	r := report{passes.NewReport(base, metrics.SSDFacts), base.SSD.Plan}
	d := r.Begin("SSD Test", append(r.summary(), r.Remarks()...)...)
	d.Add(r.overview()...)
	d.Add(r.method()...)
	for _, t := range r.SSD.Tests {
		d.Add(r.header(t), block.Following(title(t)))
		d.Add(r.warnings(t)...)
		d.Add(block.Prose(r.procedure(t)))
		chapters[t.Name](r, d, t)
	}
	r.Finish(d, r.workbook())
}

// chapters has what shows each test.
var chapters = map[string]func(report, *doc.Document, *metrics.SSDTest){
	spec.SSDIOPS:       report.addRounds,
	spec.SSDThroughput: report.addRounds,
	spec.SSDLatency:    report.addLatency,
	spec.SSDSaturation: report.addSaturation,
	spec.SSDIdle:       report.addIdle,
	spec.SSDCross:      report.addCross,
	spec.SSDDemand:     report.addDemand,
}

func title(t *metrics.SSDTest) string {
	if t.ID.BlockBytes > 0 {
		return t.Pass.Definition.Title + " at " + human.Block(t.ID.BlockBytes)
	}
	return t.Pass.Definition.Title
}

func (r report) warnings(t *metrics.SSDTest) []doc.Block {
	blocks := passes.Warnings(t.Pass)
	if !t.Finished {
		blocks = append(blocks, block.Warning("THIS TEST DID NOT FINISH. Its figures are those of the part that was run."))
	}
	if scale := r.First.Plan.TimeScale; scale != 1 {
		warning := "Each step really lasted " + block.Trimmed(scale) + " times as long as is said below."
		blocks = append(blocks, block.Warning(warning))
	}
	return blocks
}

// steadyCell has a dash for a test without rounds.
func steadyCell(t *metrics.SSDTest) doc.Cell {
	if t.Loop == nil {
		return block.Cell(block.Dash)
	}
	return passes.SteadyCell(t.Steady)
}

func window(t *metrics.SSDTest) string {
	if t.Loop == nil {
		return block.Dash
	}
	return passes.Window(t.Loop)
}

// header stands over every page of a test.
func (r report) header(t *metrics.SSDTest) doc.PageHeader {
	own := r.AsOf(t.Pass.Part)
	fields := []snia.Field{
		snia.Text("Device", own.Device()),
		snia.Text("Test date", own.Fact("test.date")),
		snia.Text("Profile", r.profile()),

		snia.Text("Serial number", own.Fact("device.serial")),
		snia.Text("Purge", t.Pass.Record.Purge.Method),
		snia.Text("Write cache", string(t.Pass.Record.WriteCache)),

		{Name: "Steady state", Value: steadyCell(t)},
		snia.Text("Window", window(t)),
		snia.Text("ActiveRange", human.Int(r.plan.RangePercent)+"%"),
	}
	return snia.Header(append(fields, own.PartFields(t.Pass)...)...)
}

// profile says if the tester departed from it.
func (r report) profile() string {
	if n := len(r.plan.Changes()); n > 0 {
		return r.plan.Profile + ", with " + human.Count(n, "change")
	}
	return r.plan.Profile
}
