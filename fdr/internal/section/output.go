package section

import (
	"fmt"
	"io"
	"path"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
	"github.com/assay-storage/assay/results"
)

// The names of the documents.
const (
	FDRFile        = "fdr.pdf"
	SummaryFile    = "executive-summary.pdf"
	AuditFile      = "audit.pdf"
	ReportFile     = "report.pdf"
	PageFile       = "report.html"
	PricingFile    = "pricing.xlsx"
	ResultsFile    = "results.xlsx"
	SupportingFile = "supporting-files.zip"
)

// FileNames lists every name that a document can have.
var FileNames = []string{
	FDRFile, SummaryFile, AuditFile, ReportFile, PageFile, PricingFile, ResultsFile, SupportingFile,
}

// LedgerFile lists the documents that Assay wrote in a folder. It is no document, and no evidence.
const LedgerFile = ".assay-report"

// ComparisonTitle heads a report that is of several runs.
const ComparisonTitle = "Comparison of Runs"

// The places within the supporting files.
const (
	RunFolder        = "run"
	DisclosureFolder = "disclosure"
	// GlyphsFile is among the sponsor's files, since anywhere else the first release would call the run altered.
	GlyphsFile = DisclosureFolder + "/borrowed/glyphs.txt"
)

// RunFile is where one of a part's files stands among the supporting files.
func RunFile(p *results.Part, name string) string { return path.Join(RunFolder, p.Folder(), name) }

// File is a finished document.
type File struct {
	Name string
	Data []byte
}

// Entry is a file within an archive. Its content can be read once.
type Entry struct {
	Name    string
	Size    int
	Content io.Reader
}

// Press turns the neutral models into the bytes of files.
type Press interface {
	PDF(*doc.Document) ([]byte, error)
	Page(*doc.Document) []byte
	Workbook([]sheet.Sheet) ([]byte, error)
	Archive([]Entry) ([]byte, error)
	// Glyphs is the content of GlyphsFile, or nil if the built-in fonts are enough.
	Glyphs() []byte
}

// Output collects finished files, and the first error.
type Output struct {
	Press Press
	Files []File
	Err   error
}

func (o *Output) add(name string, data []byte, err error) {
	if err != nil && o.Err == nil {
		o.Err = fmt.Errorf("%s: %w", name, err)
	}
	o.Files = append(o.Files, File{name, data})
}

// AddPDF writes a document as a PDF.
func (o *Output) AddPDF(name string, d *doc.Document) {
	chart.Match(drawings(d.Blocks))
	data, err := o.Press.PDF(d)
	o.add(name, data, err)
}

// AddPage writes a document as the report's web page.
func (o *Output) AddPage(d *doc.Document) {
	chart.Match(drawings(d.Blocks))
	o.add(PageFile, o.Press.Page(d), nil)
}

// drawings lists the art of every figure.
func drawings(blocks []doc.Block) (all []vector.Drawer) {
	for _, b := range blocks {
		switch b := b.(type) {
		case doc.Figure:
			all = append(all, b.Art)
		case doc.OnePage:
			all = append(all, drawings(b)...)
		case doc.Columns:
			for _, pane := range b {
				all = append(all, drawings(pane.Blocks)...)
			}
		}
	}
	return all
}

// AddWorkbook writes sheets as a workbook.
func (o *Output) AddWorkbook(name string, sheets []sheet.Sheet) {
	data, err := o.Press.Workbook(sheets)
	o.add(name, data, err)
}

// AddArchive writes files as a zip.
func (o *Output) AddArchive(name string, files []Entry) {
	data, err := o.Press.Archive(files)
	o.add(name, data, err)
}
