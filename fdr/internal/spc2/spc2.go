// Package spc2 is the documents of SPC-2 and its energy extension. Clause numbers are those of SPC-2.
package spc2

import (
	"cmp"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/spec"
)

type report struct{ spc.Report }

var testTitles = map[string]string{
	spec.LFP: "Large File Processing",
	spec.LDQ: "Large Database Query",
	spec.VOD: "Video on Demand Delivery",
}

// Write adds the run's documents to base.
func Write(base *section.Report) {
	r := report{spc.Report{
		Report:        base,
		Specification: "SPC-2",
		Marks:         []string{"SPC-2", "SPC-2/E", "SPC-2 MBPS", "SPC-2 Price-Performance", "SPC Benchmark 2"},
	}}
	prices := r.PriceSheet("Pricing", &r.Disclosure.Pricing, spc.SystemPrice, r.priceRatio())
	r.AddWorkbook(section.PricingFile, []sheet.Sheet{prices})
	r.AddWorkbook(section.ResultsFile, r.resultSheets())
	r.Finish(r.full(), r.summary(), r.Audit(r.resultName(), r.checklist()))
}

// resultName is changed by the energy extension (12.6).
func (r report) resultName() string {
	if r.SPC2.Energy != nil {
		return "SPC-2/E"
	}
	return "SPC-2"
}

// full is the FDR, in the order of 10.6.
func (r report) full() *doc.Document {
	declared := r.Disclosure
	website := cmp.Or(declared.Sponsor.Website, "Website "+block.NotDisclosed)
	d := r.FullReport(r.resultName()+" Benchmark Full Disclosure Report", website)
	d.Formal = true
	d.Add(block.Chapter("Executive Summary"))
	r.addSummary(d)
	r.addConfiguration(d)
	r.addDataRepository(d)
	r.addExecution(d)
	d.Add(
		block.Following("Priced Storage Configuration Availability Date"),
		block.Statement(declared.Pricing.AvailabilityDate.String(), "pricing.availability_date"),
		block.Following("Original SPC-2 Information"),
		r.Derivation(),
		block.Following("Anomalies or Irregularities"),
		block.Statement(declared.Submission.Anomalies, "submission.anomalies"),
	)
	d.Add(block.IfStated("Exceptions and Waivers", declared.Submission.Exceptions)...)
	if r.SPC2.Energy != nil {
		r.addEnergy(d)
	}
	r.addIntervalAppendix(d)
	d.Add(block.Chapter("Appendix B: Supporting Files"), r.SupportingTable())
	d.Add(r.Quotations("Appendix C: Third-Party Quotations")...)
	const diagramsRequired = false // 10.6.11 and 11.5 ask only for the table and the differences
	d.Add(r.SourceAppendix("Appendix D: Original Result", diagramsRequired)...)
	return d
}

func (r report) priceRatio() spc.PriceRatio {
	return spc.PriceRatio{
		Name:          "SPC-2 Price-Performance, per SPC-2 MBPS™",
		Value:         r.SPC2.PricePerMBps,
		Per:           1,
		DivisorName:   "SPC-2 MBPS™",
		Divisor:       r.SPC2.Exact,
		DivisorPlaces: 2,
	}
}

func (r report) addConfiguration(d *doc.Document) {
	d.Add(block.Chapter("Benchmark Configuration and Tested Storage Configuration"))
	d.Add(block.Section("Configuration Diagram"), r.Diagram())
	d.Add(block.Section("Storage Network Configuration"))
	d.Add(r.Network()...)
	d.Add(block.Section("Host Systems and Tested Storage Configuration"))
	d.Add(r.Components()...)

	d.Add(block.Following("Configuration Information"))
	d.Add(block.Section("Customer Tuning Parameters and Options"), r.Tuning())
	d.Add(block.Section("Tested Storage Configuration Creation and Configuration"))
	d.Add(r.Creation()...)
	d.Add(block.Section(generatorTitle))
	d.Add(r.generator()...)
}
