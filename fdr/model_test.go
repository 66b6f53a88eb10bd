package fdr

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// model is what a file would have been written from.
type model struct {
	name     string
	document *doc.Document
	sheets   []sheet.Sheet
	archive  []section.File
}

// models are those of one report, in order.
type models []model

// recorder is a press that keeps the models. A file's content is the index of its model, so no size depends on compression.
type recorder struct{ kept models }

func (r *recorder) keep(m model) []byte {
	r.kept = append(r.kept, m)
	return fmt.Append(nil, len(r.kept)-1)
}

func (r *recorder) PDF(d *doc.Document) ([]byte, error)      { return r.keep(model{document: d}), nil }
func (r *recorder) Page(d *doc.Document) []byte              { return r.keep(model{document: d}) }
func (r *recorder) Workbook(s []sheet.Sheet) ([]byte, error) { return r.keep(model{sheets: s}), nil }
func (r *recorder) Glyphs() []byte                           { return nil }
func (r *recorder) Archive(entries []section.Entry) ([]byte, error) {
	var files []section.File
	for _, e := range entries {
		files = append(files, section.File{Name: e.Name, Data: testkit.Must(io.ReadAll(e.Content))})
	}
	return r.keep(model{archive: files}), nil
}

func (r *recorder) modelsOf(files []File) (named models) {
	for _, f := range files {
		m := r.kept[testkit.Must(strconv.Atoi(string(f.Data)))]
		m.name = f.Name
		named = append(named, m)
	}
	return named
}

func modelsOf(t *testing.T, run *results.Run, d *disclosure.Disclosure) models {
	t.Helper()
	r := &recorder{}
	files, err := build(run, d, r)
	testkit.Check(t, err)
	return r.modelsOf(files)
}

func (all models) named(t *testing.T, name string) model {
	t.Helper()
	at := slices.IndexFunc(all, func(m model) bool { return m.name == name })
	if at < 0 {
		t.Fatalf("the report lacks %s", name)
	}
	return all[at]
}

// flatten lists the blocks that hold no others.
func flatten(blocks []doc.Block) (leaves []doc.Block) {
	for _, b := range blocks {
		switch b := b.(type) {
		case doc.OnePage:
			leaves = append(leaves, flatten(b)...)
		case doc.PageHeader:
			leaves = append(leaves, flatten(b)...)
		case doc.Columns:
			for _, pane := range b {
				leaves = append(leaves, flatten(pane.Blocks)...)
			}
		default:
			leaves = append(leaves, b)
		}
	}
	return leaves
}

// blocksOf lists a document's blocks of one type.
func blocksOf[T doc.Block](d *doc.Document) (found []T) {
	for _, b := range flatten(d.Blocks) {
		if b, ok := b.(T); ok {
			found = append(found, b)
		}
	}
	return found
}

// textsOf lists a document's words, apart from those within figures.
func textsOf(d *doc.Document) (texts []string) {
	for _, b := range flatten(d.Blocks) {
		switch b := b.(type) {
		case doc.Heading:
			if !b.Silent {
				texts = append(texts, b.Text)
			}
		case doc.Paragraph:
			texts = append(texts, b.Text)
		case doc.Figure:
			texts = append(texts, b.Title)
		case doc.Tiles:
			for _, tile := range b {
				texts = append(texts, tile.Label, tile.Value)
			}
		case doc.Table:
			texts = append(texts, b.Title)
			texts = append(texts, cellTexts(doc.Row{Cells: b.Over})...)
			for _, c := range b.Columns {
				texts = append(texts, c.Title)
			}
			for _, r := range b.Rows {
				texts = append(texts, cellTexts(r)...)
			}
		}
	}
	return texts
}

func cellTexts(r doc.Row) (texts []string) {
	for _, c := range r.Cells {
		texts = append(texts, c.Text)
	}
	return texts
}

// chartTitled returns the first chart that has the title.
func chartTitled(d *doc.Document, title string) chart.Chart {
	for _, f := range blocksOf[doc.Figure](d) {
		if c, ok := f.Art.(chart.Chart); ok && f.Title == title {
			return c
		}
	}
	return chart.Chart{}
}
