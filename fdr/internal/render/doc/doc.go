// Package doc is the neutral model of a report. Reports build one; the PDF and
// HTML writers put it out. All text in it is plain, and never markup.
package doc

import (
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/picture"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// Document is one report.
type Document struct {
	Title, Subject, Author string
	Date                   time.Time
	// Footer is at the foot of every page, beside its number.
	Footer string
	// Banner, if there is one, is a warning at the top of every page.
	Banner string
	// Cover keeps the running header off the first page.
	Cover bool
	// Formal sets it as SPC-2 10.2.2 asks: margins of an inch,
	// running text in a serif of 10 points or more, and nothing under 8.
	Formal bool
	Blocks []Block
}

// Add appends blocks.
func (d *Document) Add(blocks ...Block) { d.Blocks = append(d.Blocks, blocks...) }

// Block is a part of a document that takes the full width given to it.
type Block interface{ block() }

// Heading begins a section. Levels 1 and 2 are in the contents and the bookmarks.
type Heading struct {
	Level int
	Text  string
	// ID lets links reach it.
	ID string
	// NewPage starts it on a page of its own, though below level 1 not if that leaves the page before nearly empty.
	// Silent lists it without printing it.
	NewPage, Silent bool
}

// Style is the look of a paragraph.
type Style int

// The styles.
const (
	Body Style = iota
	Note
	Caption
	Warning
	Callout
	Title
	Subtitle
	Absent // stands in for something that was not disclosed
)

// Align is the horizontal position of text.
type Align int

// The alignments.
const (
	Left Align = iota
	Center
	Right
)

// Paragraph is running text. Line breaks in it are kept.
type Paragraph struct {
	Text  string
	Style Style
	Align Align
	// Link is the ID of a heading.
	Link string
}

// Table breaks across pages between its rows, and repeats its headings.
type Table struct {
	Title   string
	Columns []Column
	// Over, if there is one, is a row above the headings, whose cells gather the columns.
	Over  []Cell
	Rows  []Row
	Small bool
}

// Divides reports whether a row only names the rows under it.
func (t *Table) Divides(r Row) bool { return r.Kind == Group && len(r.Cells) == 1 }

// Align is that of a cell which begins in the column. The name of a group stands at the left.
func (t *Table) Align(r Row, column int) Align {
	if t.Divides(r) {
		return Left
	}
	return t.Columns[column].Align
}

// Add appends rows.
func (t *Table) Add(rows ...Row) { t.Rows = append(t.Rows, rows...) }

// Column heads a column. A table whose columns have no titles has no heading row.
type Column struct {
	Title string
	Align Align
	// Share fixes its width as a fraction of the table's. Zero leaves it to the content.
	Share float64
}

// Row is a row of a table.
type Row struct {
	Cells []Cell
	Kind  RowKind
}

// RowKind sets a row apart.
type RowKind int

// The kinds of row.
const (
	Plain RowKind = iota
	Group         // heads the rows after it
	Total
)

// Cell is a cell of a table.
type Cell struct {
	Text string
	Tone Tone
	Span int // columns, if more than one
}

// Tone is the emphasis of a cell.
type Tone int

// The tones.
const (
	Normal Tone = iota
	Strong
	Quiet
	Good
	Caution
	Bad
)

// Look is the tone's colour and weight.
func (t Tone) Look() (color vector.Color, bold bool) {
	colors := [...]vector.Color{vector.Ink, vector.Ink, vector.Muted, vector.Green, vector.Amber, vector.Red}
	return colors[t], t == Strong || t == Good || t == Bad
}

// Headed reports whether the table has a heading row.
func (t *Table) Headed() bool {
	for _, c := range t.Columns {
		if c.Title != "" {
			return true
		}
	}
	return false
}

// Figure is a chart or a diagram, drawn as vectors.
type Figure struct {
	Title  string
	Height float64
	Art    vector.Drawer
}

// Picture is a file of the sponsor's. Each page of it is as large as fits.
type Picture struct {
	*picture.File
	// Height, if set, limits it to its first page at that many points: a logo.
	Height float64
	Align  Align
}

// Tiles is a row of headline figures.
type Tiles []Tile

// Tile is a figure and its name.
type Tile struct {
	Label, Value string
	Tone         Tone
}

// Columns sets blocks side by side. It does not break across pages.
type Columns []Pane

// Pane is one of Columns.
type Pane struct {
	Share  float64
	Blocks []Block
}

// OnePage puts its blocks on a page of their own, shrunk if they need to be.
type OnePage []Block

// PageHeader starts a new page, and repeats its blocks at the top of each until the next PageHeader.
type PageHeader []Block

// Contents lists the headings with their pages.
type Contents struct {
	// Halved sets a short list in two columns, on one page.
	Halved bool
}

// Space is a vertical gap, in points.
type Space float64

func (Heading) block()    {}
func (Paragraph) block()  {}
func (Table) block()      {}
func (Figure) block()     {}
func (Picture) block()    {}
func (Tiles) block()      {}
func (Columns) block()    {}
func (OnePage) block()    {}
func (PageHeader) block() {}
func (Contents) block()   {}
func (Space) block()      {}

// Listed returns the headings that the contents show, in order.
func (d *Document) Listed() []Heading {
	var headings []Heading
	for _, b := range d.Blocks {
		if h, ok := b.(Heading); ok && h.Level <= 2 {
			headings = append(headings, h)
		}
	}
	return headings
}
