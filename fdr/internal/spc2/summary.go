package spc2

import (
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
)

// summary is the executive summary as a document of its own.
func (r report) summary() *doc.Document {
	d := r.Document(r.resultName() + " Benchmark Executive Summary")
	d.Formal = true
	d.Add(block.Subtitle(d.Title), block.Title(r.ProductName()), block.Prose(r.Notice()))
	r.addSummary(d)
	d.Add(block.Note(r.Trademarks()))
	return d
}

// addSummary is 10.6.5.
func (r report) addSummary(d *doc.Document) {
	const alternateRequired = true
	m := r.SPC2
	pricing := &r.Disclosure.Pricing
	d.Add(doc.Tiles{
		block.Tile("SPC-2 MBPS™", dataRate(m.MBps)),
		block.Tile("SPC-2 Price-Performance", block.Money(m.PricePerMBps, "")),
		block.Tile("ASU Capacity (GB)", r.asuCapacity()),
		block.Tile("Total Price", block.Money(m.TotalPrice, "")),
	})
	d.Add(block.Section("Test Sponsor and Contact Information"), r.Contacts(alternateRequired))
	d.Add(block.Section("Revision Information and Key Dates"), r.keyDates(), r.Revisions())
	d.Add(block.Section("Tested Storage Product Description"), r.ProductDescription())
	d.Add(block.Section("SPC-2 Reported Data"), r.reportedData(), r.reportedTests())
	if m.Energy != nil {
		d.Add(block.Section("SPC-2/E Reported Data"))
		d.Add(powerProfile("Composite", m.Energy.Composite)...)
	}
	d.Add(
		block.Section("Priced Storage Configuration Pricing"),
		spc.PriceTable(pricing, spc.SystemPrice, r.priceRatio()),
		block.Statement(pricing.Notice, "pricing.notice"),
		block.Section("Discounts and Warranty"),
	)
	d.Add(spc.PriceDetails(pricing)...)
	d.Add(spc.PriceDifferences(pricing)...)
	d.Add(r.ComponentChanges())
	d.Add(block.Section("Priced Storage Configuration Diagram"))
	d.Add(r.PricedDiagram()...)
	d.Add(block.Section("Priced Storage Configuration Components"), r.PricedComponents())
	if c := &r.Disclosure.Configuration; len(c.Summary) > 0 || c.RackUnits != nil {
		d.Add(r.PricedSummary())
	}
}

func dataRate(mbps *float64) string { return block.Shown(mbps, block.Places(2), block.NotMeasured) }

func (r report) asuCapacity() string {
	return block.Shown(r.SPC2.ASUCapacityGB, block.Places(3), block.NotDisclosed)
}

func (r report) keyDates() doc.Table {
	d := r.Disclosure
	revised := "not revised"
	if revisions := d.Submission.Revisions; len(revisions) > 0 {
		revised = spc.Date(revisions[len(revisions)-1].Date)
	}
	return block.Figures("",
		block.Row("SPC-2 specification revision", r.First.Edition),
		block.Row("Workload generator revision", r.GeneratorName()),
		block.Row("Results first used publicly", spc.Date(d.Submission.FirstPublic)),
		block.Row("FDR submitted to the SPC", spc.Date(d.Submission.Date)),
		block.Row("Revised FDR submitted to the SPC", revised),
		block.Row("Availability date", spc.Date(d.Pricing.AvailabilityDate)),
		block.Row("Audit certification completed", spc.Date(d.Auditor.Date)),
	)
}

func (r report) reportedData() doc.Table {
	m := r.SPC2
	d := r.Disclosure
	protection := block.Joined(". ", d.Storage.Protection, d.Storage.ProtectionDescription)
	return block.Facts("",
		block.Row("Tested Storage Product", block.Disclosed(d.Product.Name)),
		block.Row("SPC-2 MBPS™", dataRate(m.MBps)),
		block.Row("SPC-2 Price-Performance", block.Money(m.PricePerMBps, "")),
		block.Row("Total Price", block.Money(m.TotalPrice, "")),
		block.Row("ASU Capacity (GB)", r.asuCapacity()),
		block.Row("Data Protection Level", block.Disclosed(protection)),
		block.Row("Currency", block.Disclosed(string(d.Pricing.Currency))),
		block.Row("Target Country", block.Disclosed(d.Pricing.TargetCountry)),
		block.Row("Submission Identifier", block.Disclosed(d.Submission.Identifier)),
	)
}

// reportedTests has each test's figures, over the reported run of each of its sequences.
func (r report) reportedTests() doc.Table {
	m := r.SPC2
	t := block.Table("Reported data of each test",
		"", ">Data Rate (MB/s)", ">Streams", ">MB/s per Stream", ">Price-Performance")
	addTest := func(test string, mbps *float64, price *metrics.Money) {
		t.Add(block.Spanning(doc.Group, 1, testTitles[test], dataRate(mbps), "", "", block.Money(price, "")))
		for _, q := range r.sequencesOf(test) {
			t.Add(reportedRun(q.Name, q.Reported, ""))
		}
	}
	addTest(spec.LFP, m.LFPMBps, m.LFPPricePerMBps)
	addTest(spec.LDQ, m.LDQMBps, m.LDQPricePerMBps)
	video := reportedRun(testTitles[spec.VOD], r.Phase(spec.VOD), block.Money(m.VODPricePerMBps, ""))
	video.Kind = doc.Total
	t.Add(video)
	return t
}

func reportedRun(name string, p *metrics.Phase, price string) doc.Row {
	if p == nil {
		return block.Row(name, block.NotRun, "", "", "")
	}
	return block.Row(name, human.Float(p.MBps, 2), human.Int(p.Streams), human.Float(p.PerStream(), 2), price)
}
