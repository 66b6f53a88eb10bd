// Package snia has what the reports of SNIA's specifications share: the summary
// page, the header over each page of results, and the closing checks.
package snia

import (
	"cmp"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/metrics"
)

// Report is that of a SNIA benchmark.
type Report struct {
	*section.Report
	// Facts are the items that the specification has every report state.
	Facts []metrics.Facts
}

// Fact is one of the facts, by its key, or the words for its absence.
func (r Report) Fact(key string) string { return block.Disclosed(metrics.FactNamed(r.Facts, key)) }

// Device names what was tested.
func (r Report) Device() string {
	maker := metrics.FactNamed(r.Facts, "device.manufacturer")
	model := metrics.FactNamed(r.Facts, "device.model")
	return cmp.Or(block.Joined(" ", maker, model), r.Disclosure.Product.Name, "Device "+block.NotDisclosed)
}

// Begin starts the report with its summary page, which shows the outcome.
func (r Report) Begin(specification string, outcome ...doc.Block) *doc.Document {
	d := r.Document(block.Joined(" ", specification, r.First.Edition, "Report"))
	d.Subject = r.Device()
	page := doc.OnePage{block.Subtitle(d.Title + ": Summary"), block.Title(d.Subject)}
	if logo := r.Disclosure.Sponsor.Logo; logo.Given() {
		page = doc.OnePage{doc.Columns{
			{Share: 0.8, Blocks: page},
			{Share: 0.2, Blocks: []doc.Block{r.Logo(logo, 38, doc.Right)}},
		}}
	}
	page = append(page, block.Prose(r.Provenance()), r.VerdictLine())
	if r.Admits() {
		page = append(page, block.Warning("The tester has more to say of this run: see "+section.AdmissionsTitle+"."))
	}
	page = append(page, outcome...)
	page = append(page, r.factColumns())
	d.Add(doc.Heading{Level: 1, Text: "Summary", Silent: true}, page)
	return d
}

// factColumns sets the tables of facts in two columns, in their order, divided where those are most even.
func (r Report) factColumns() doc.Columns {
	const titleRows = 2 // the room that a table's title takes
	var tables []doc.Block
	var heights []int
	total := 0
	for _, facts := range r.Facts {
		t := factTable(facts)
		tables = append(tables, t)
		heights = append(heights, titleRows+len(t.Rows))
		total += titleRows + len(t.Rows)
	}
	split, left := 0, 0
	for split < len(tables) && 2*left+heights[split] <= total {
		left += heights[split]
		split++
	}
	return block.Halves(tables[:split], tables[split:])
}

func factTable(facts metrics.Facts) doc.Table {
	t := block.WithShares(block.Facts(facts.Title), 0.38, 0.62)
	for _, f := range facts.Items {
		if f.Value != "" || !f.Optional {
			t.Add(block.Row(f.Label, block.Beside(block.Disclosed(f.Value), f.Disclosed)))
		}
	}
	return block.Small(t)
}

// Finish adds any closing chapters, the checks, the source of the figures and the contents,
// and writes the report and its workbook.
func (r Report) Finish(d *doc.Document, sheets []sheet.Sheet, closing ...doc.Block) {
	d.Add(doc.PageHeader{})
	d.Add(closing...)
	d.Add(r.Admissions(block.Following)...)
	d.Add(
		block.Following("Checks"),
		r.VerdictLine(),
		r.VerdictTiles(),
		section.Findings("", r.Verdict.WorstFirst()),
		block.Following("Source of the Figures"),
	)
	d.Add(r.Generators()...)
	d.Add(r.Surroundings()...)
	d.Add(r.Seal())
	addContents(d)
	r.AddPDF(section.ReportFile, d)
	r.AddWorkbook(section.ResultsFile, sheets)
	r.AddPage(d)
}

// addContents puts them after the summary page, unless they would be a page of a few lines.
func addContents(d *doc.Document) {
	const fewestHeadings = 7
	if len(d.Listed()) < fewestHeadings {
		return
	}
	summary := slices.IndexFunc(d.Blocks, func(b doc.Block) bool {
		_, ok := b.(doc.OnePage)
		return ok
	})
	d.Blocks = slices.Insert(d.Blocks, summary+1, block.ContentsPage()...)
}
