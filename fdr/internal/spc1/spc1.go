// Package spc1 is the documents of SPC-1 and its replication extension. Clause numbers are those of SPC-1.
package spc1

import (
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/pricelist"
	"github.com/assay-storage/assay/results/disclosure"
)

type report struct{ spc.Report }

// Write adds the run's documents to base.
func Write(base *section.Report) {
	r := report{spc.Report{
		Report:        base,
		Specification: "SPC-1",
		Marks:         []string{"SPC-1", "SPC-1 IOPS", "SPC-1 KIOPS", "SPC-1 Price-Performance", "SPC Benchmark 1"},
	}}
	r.AddWorkbook(section.PricingFile, r.priceSheets())
	r.AddWorkbook(section.ResultsFile, r.PhaseWorkbook())
	summary := r.Document("SPC Benchmark 1™ Executive Summary")
	summary.Add(r.summary())
	r.Finish(r.full(), summary, r.Audit(r.Specification, r.checklist()))
}

// full is the FDR, in the order of 10.3.1.
func (r report) full() *doc.Document {
	d := r.FullReport("SPC-1 Benchmark Full Disclosure Report", "")
	d.Add(doc.Heading{Level: 1, Text: "Executive Summary", NewPage: true, Silent: true}, r.summary())
	r.addPricing(d)
	r.addPublication(d)
	r.addConfiguration(d)
	r.addSpaceOptimization(d)
	r.addExecution(d)
	r.addExtensions(d)
	d.Add(block.Chapter("Appendix A: Supporting Files"), r.SupportingTable())
	d.Add(r.Quotations("Appendix B: Third-Party Quotations")...)
	const diagramsRequired = true
	d.Add(r.SourceAppendix("Appendix C: Source Result", diagramsRequired)...)
	return d
}

func (r report) priceRatios() []spc.PriceRatio {
	m := r.SPC1
	divisor := func(n *int64) float64 {
		if n == nil { // then there is no ratio either
			return 0
		}
		return float64(*n)
	}
	return []spc.PriceRatio{
		{
			Name:        "SPC-1 Price-Performance™, per SPC-1 KIOPS™",
			Value:       m.PricePerKIOPS,
			Per:         1000,
			DivisorName: "SPC-1 IOPS™",
			Divisor:     divisor(m.IOPS),
		},
		{
			Name:        "SPC-1 ASU Price, per GB",
			Value:       m.PricePerGB,
			Per:         1,
			DivisorName: "SPC-1 ASU Capacity (GB)",
			Divisor:     divisor(m.ASUCapacityGB),
		},
	}
}

func (r report) priceSheets() []sheet.Sheet {
	sheets := []sheet.Sheet{r.PriceSheet(pricelist.MainSheet, &r.Disclosure.Pricing, spc.SystemPrice, r.priceRatios()...)}
	replication := &r.Disclosure.Extensions.Replication.Pricing
	if r.SPC1.Replication != nil && len(replication.Lines) > 0 {
		sheets = append(sheets, r.PriceSheet(pricelist.ReplicationSheet, replication, replicationPrice))
	}
	return sheets
}

func (r report) addPricing(d *doc.Document) {
	p := &r.Disclosure.Pricing
	d.Add(
		block.Chapter("Pricing Details"),
		block.Section("Pricing Spreadsheet"),
		spc.PriceTable(p, spc.SystemPrice, r.priceRatios()...),
		block.Statement(p.Notice, "pricing.notice"),
		block.Section("Discount and Warranty Details"),
	)
	d.Add(spc.PriceDetails(p)...)
	d.Add(spc.PriceDifferences(p)...)
	if p.Configuration.Given() {
		d.Add(r.PricedComponents())
		d.Add(r.PricedDiagram()...)
	}
}

func (r report) addPublication(d *doc.Document) {
	const alternateRequired = false
	s := &r.Disclosure.Submission
	d.Add(block.Chapter("Publication Details"))
	d.Add(block.Section("Test Sponsor and Contact Information"), r.Contacts(alternateRequired))
	d.Add(block.Section("Revision Information and Key Dates"), r.Revisions())
	if certified := r.Disclosure.Auditor.Date; !certified.IsZero() {
		d.Add(block.Prose("Audit certification completed: " + certified.String() + "."))
	}
	d.Add(block.Section("Exceptions and Waivers"), block.Statement(s.Exceptions, "submission.exceptions"))
	d.Add(block.IfStated("Anomalies or Irregularities", s.Anomalies)...)
	d.Add(block.Section("Derivative Result Information"), r.Derivation())
}

func (r report) addExtensions(d *doc.Document) {
	d.Add(block.Following("Benchmark Extension Results"))
	before := len(d.Blocks)
	d.Add(r.dataReduction()...)
	for _, x := range r.Disclosure.Extensions.Declared() {
		if x.Claimed() {
			r.addDeclaredExtension(d, x)
		}
	}
	if r.SPC1.Replication != nil {
		r.addReplication(d)
	}
	if len(d.Blocks) == before {
		d.Add(block.Prose("No benchmark extension was run."))
	}
	for _, x := range r.Disclosure.Extensions.Declared() {
		if !x.Claimed() {
			r.addUnclaimedExtension(d, x)
		}
	}
}

// addUnclaimedExtension has whatever the sponsor wrote of an extension whose status claims nothing.
func (r report) addUnclaimedExtension(d *doc.Document, x disclosure.NamedExtension) {
	t := block.Facts("SPC-1 " + x.Name + " Extension: not claimed")
	t.Add(block.IfGiven("Status, as disclosed", x.Status)...)
	t.Add(block.IfGiven("Revision", x.Revision)...)
	t.Add(block.IfGiven("Details", x.Details)...)
	t.Add(block.IfGiven("Results, among the supporting files", x.Results.Name)...)
	if len(t.Rows) > 0 {
		d.Add(t)
	}
}

func (r report) addDeclaredExtension(d *doc.Document, x disclosure.NamedExtension) {
	d.Add(
		block.Section("SPC-1 "+x.Name+" Extension"),
		block.Facts("", block.Row("Revision", block.Disclosed(x.Revision)), block.Row("Status", x.Status)),
		block.Note("The sponsor declares this extension. Assay did not run or check it."),
	)
	if x.Details != "" || !x.Results.Given() {
		d.Add(block.Statement(x.Details, "extensions."+x.Key+".details"))
	}
	if x.Results.Given() {
		d.Add(r.Picture(x.Results, ""))
	}
}
