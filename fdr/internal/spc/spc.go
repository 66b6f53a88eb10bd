// Package spc has the sections that the reports of SPC-1 and SPC-2 share: the
// front matter, the configuration, pricing and the audit report.
// What differs between the two is passed in.
package spc

import (
	"cmp"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
)

// Report is that of an SPC benchmark.
type Report struct {
	*section.Report
	// Specification is its short name, such as SPC-1.
	Specification string
	// Marks are the SPC's trademarks that the report uses.
	Marks []string
}

// Finish writes the documents. The workbooks must be written before them, since the FDR lists their sizes.
func (r Report) Finish(full, summary, audit *doc.Document) {
	r.AddPDF(section.FDRFile, full)
	r.AddPDF(section.SummaryFile, summary)
	r.AddPDF(section.AuditFile, audit)
	r.AddPage(full)
}

// Notice says where the figures came from, and that only the SPC can make them official.
func (r Report) Notice() string {
	return r.Provenance() + " Assay is not the SPC's toolkit, and does not make them an audited SPC result."
}

// Trademarks acknowledges the SPC's.
func (r Report) Trademarks() string {
	return "The Storage Performance Council holds these trademarks: " + strings.Join(r.Marks, ", ") + " and its logo."
}

// SponsorName is never empty.
func (r Report) SponsorName() string {
	return cmp.Or(r.Disclosure.Sponsor.Name, "Sponsor "+block.NotDisclosed)
}

// GeneratorName names the program that made the load.
func (r Report) GeneratorName() string {
	if r.First.Source != nil {
		return "another program"
	}
	return "Assay " + r.First.Program
}

// FullReport starts the FDR with all that comes before its executive summary.
// The website goes under the sponsor's name.
func (r Report) FullReport(title, website string) *doc.Document {
	d := r.Document(title)
	d.Cover = true
	d.Add(r.titlePage(title, website))
	d.Add(r.releasePage()...)
	d.Add(block.ContentsPage()...)
	d.Add(r.letters()...)
	return d
}

func (r Report) titlePage(title, website string) doc.OnePage {
	d := r.Disclosure
	page := doc.OnePage{doc.Space(60)}
	if d.Sponsor.Logo.Given() {
		page = append(page, r.Logo(d.Sponsor.Logo, 56, doc.Center))
	}
	page = append(page,
		doc.Space(36),
		block.Centred(title, doc.Title),
		doc.Space(40),
		block.Centred(r.SponsorName(), doc.Subtitle),
		block.Centred(website, doc.Body),
		block.Centred(cmp.Or(d.Product.Name, "Product "+block.NotDisclosed), doc.Subtitle),
		doc.Space(40),
		block.Centred(r.Specification+" Benchmark Specification version "+r.First.Edition, doc.Body),
		block.Centred("Submission Identifier: "+block.Disclosed(d.Submission.Identifier), doc.Body),
		block.Centred("Submitted for Review: "+Date(d.Submission.Date), doc.Body),
	)
	if accepted := d.Submission.Accepted; !accepted.IsZero() {
		page = append(page, block.Centred("Accepted: "+accepted.String(), doc.Body))
	}
	return append(page,
		doc.Space(90),
		block.Centred(r.Notice(), doc.Body),
		block.Centred("Assay's verdict: "+r.Verdict.Headline()+".", doc.Body),
	)
}

func (r Report) releasePage() []doc.Block {
	sponsor := &r.Disclosure.Sponsor
	page := []doc.Block{
		block.Chapter("Release and Trademarks"),
		block.Subsection("Release"),
		block.Statement(sponsor.Release, "sponsor.release"),
		block.Subsection("Trademarks"),
		block.Prose(r.Trademarks()),
	}
	if sponsor.Trademarks != "" || r.SPC1 != nil { // SPC-2 does not ask for them
		page = append(page, block.Statement(sponsor.Trademarks, "sponsor.trademarks"))
	}
	return append(page,
		block.Subsection("Specification and glossary"),
		block.Prose("This report follows version "+r.First.Edition+" of the "+r.Specification+" specification. "+
			"Its terms are those of the SPC Glossary. The Storage Performance Council publishes both."),
		block.Subsection("Source of the figures"),
		block.Prose("Every measured figure is computed from one sealed run, which is among the supporting files. "+
			"The command assay verify prints the same digest for it."),
		r.Seal(),
	)
}

// letters share a page if the first is absent.
func (r Report) letters() []doc.Block {
	certification := r.Disclosure.Auditor.Certification
	faith := block.Following("Letter of Good Faith")
	faith.NewPage = certification.Given()
	return []doc.Block{
		block.Chapter("Audit Certification"),
		r.Picture(certification, "auditor.certification"),
		faith,
		r.Picture(r.Disclosure.Sponsor.LetterOfGoodFaith, "sponsor.letter_of_good_faith"),
	}
}
