// Package sheet writes spreadsheets. A cell is text, a number, or a formula
// with its stored value, as its constructor says: text is never interpreted,
// whatever it starts with.
package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/assay-storage/assay/fdr/internal/render/typeface"
)

// Sheet is one worksheet.
type Sheet struct {
	Name string
	// Widths are the least of each column, in characters. Write widens a column for what it holds.
	Widths []float64
	// Frozen is the number of rows that stay in view.
	Frozen int
	Rows   [][]Cell
}

// Add appends a row and returns its number, from 1.
func (s *Sheet) Add(cells ...Cell) int {
	s.Rows = append(s.Rows, cells)
	return len(s.Rows)
}

// Head appends a row of headings, and keeps it in view.
func (s *Sheet) Head(titles ...string) {
	cells := make([]Cell, len(titles))
	for i, t := range titles {
		cells[i] = Cell{Text: t, Style: Style{Heading: true, Wrap: true}}
	}
	s.Frozen = s.Add(cells...)
}

// Cell is one cell. The zero value is an empty one.
type Cell struct {
	Text    string
	Number  *float64
	Formula string
	Span    int // columns, if more than one
	Style   Style
}

// Style is the look of a cell.
type Style struct {
	Format              string // of a number
	Bold, Heading, Wrap bool

	right, indented bool // of text, as its table needs
}

// Text is a cell of text.
func Text(text string) Cell { return Cell{Text: text} }

// Number is a cell with a number, shown to the given decimal places. A NaN is an empty cell.
func Number[T ~int | ~int64 | ~float64](n T, places int) Cell {
	if f := float64(n); math.IsNaN(f) || math.IsInf(f, 0) {
		return Cell{}
	}
	format := strings.TrimSuffix("#,##0."+strings.Repeat("0", places), ".")
	return Cell{Number: new(float64(n)), Style: Style{Format: format}}
}

// From makes a number the stored value of a formula.
func (c Cell) From(formula string, args ...any) Cell {
	c.Formula = fmt.Sprintf(formula, args...)
	return c
}

// Bold sets the cell in bold.
func (c Cell) Bold() Cell {
	c.Style.Bold = true
	return c
}

// Across wraps the cell's text over a number of columns.
func (c Cell) Across(columns int) Cell {
	c.Span = columns
	c.Style.Wrap = true
	return c
}

// Write returns the workbook.
func Write(sheets []Sheet) ([]byte, error) {
	f := excelize.NewFile()
	defer f.Close()
	if err := f.SetDocProps(&excelize.DocProperties{Creator: "Assay"}); err != nil {
		return nil, err
	}
	b := &book{f, map[Style]int{}}
	used := map[string]bool{}
	for i := range sheets {
		name := sheetName(sheets[i].Name, used)
		var err error
		if i == 0 {
			err = f.SetSheetName("Sheet1", name)
		} else {
			_, err = f.NewSheet(name)
		}
		if err == nil {
			err = b.write(name, new(sheets[i].fitted()))
		}
		if err != nil {
			return nil, fmt.Errorf("writing the sheet %q: %w", name, err)
		}
	}
	out, err := f.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return sorted(out.Bytes())
}

// sorted puts the workbook's parts in a fixed order. The library writes streamed sheets in the order of a map.
func sorted(workbook []byte) ([]byte, error) {
	r, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		return nil, err
	}
	slices.SortFunc(r.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range r.File {
		if err := w.Copy(f); err != nil {
			return nil, err
		}
	}
	err = w.Close()
	return out.Bytes(), err
}

// sheetName makes a name that spreadsheets accept and that no other sheet has.
func sheetName(wanted string, used map[string]bool) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(":\\/?*[]'\n", r) || r > 0xffff {
			return '_'
		}
		return r
	}, typeface.Clean(wanted)))
	name := string(runes[:min(len(runes), 31)])
	for n := 2; name == "" || used[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s (%d)", string(runes[:min(len(runes), 23)]), n)
	}
	used[strings.ToLower(name)] = true
	return name
}

type book struct {
	*excelize.File
	styles map[Style]int
}

func (b *book) styleID(s Style) (id int, err error) {
	if id, ok := b.styles[s]; ok {
		return id, nil
	}
	x := &excelize.Style{
		Font:      &excelize.Font{Family: "Calibri", Size: 11, Bold: s.Bold || s.Heading},
		Alignment: &excelize.Alignment{WrapText: s.Wrap, Vertical: "top"},
	}
	if s.right {
		x.Alignment.Horizontal = "right"
	}
	if s.indented {
		x.Alignment.Horizontal = "left"
		x.Alignment.Indent = 1
	}
	if s.Format != "" {
		x.CustomNumFmt = &s.Format
	}
	if s.Heading {
		x.Font.Color = "FFFFFF"
		x.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"14416E"}}
	}
	b.styles[s], err = b.NewStyle(x)
	return b.styles[s], err
}

func (b *book) write(name string, s *Sheet) error {
	if err := b.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}); err != nil {
		return err
	}
	layout := &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}
	if err := b.SetPageLayout(name, layout); err != nil {
		return err
	}
	w, err := b.NewStreamWriter(name)
	for i := len(s.Widths); i > 0 && err == nil; i-- {
		err = w.SetColWidth(i, i, s.Widths[i-1])
	}
	if s.Frozen > 0 && err == nil {
		err = w.SetPanes(&excelize.Panes{
			Freeze:      true,
			YSplit:      s.Frozen,
			TopLeftCell: fmt.Sprintf("A%d", s.Frozen+1),
			ActivePane:  "bottomLeft",
		})
	}
	for i := 0; i < len(s.Rows) && err == nil; i++ {
		err = b.writeRow(w, s, i+1)
	}
	if err != nil {
		return err
	}
	return w.Flush()
}

func (b *book) writeRow(w *excelize.StreamWriter, s *Sheet, row int) error {
	var values []any
	var options excelize.RowOpts
	for _, c := range s.Rows[row-1] {
		id, err := b.styleID(c.Style)
		if err != nil {
			return err
		}
		cell := excelize.Cell{StyleID: id, Formula: c.Formula}
		if c.Number != nil {
			cell.Value = *c.Number
		} else if c.Text != "" {
			cell.Value = typeface.Clean(c.Text)
		}
		values = append(values, cell)
		if c.Span > 1 {
			// Spreadsheets do not size a row to fit a merged cell.
			var width float64
			for _, each := range s.Widths[len(values)-1:][:c.Span] {
				width += each
			}
			lines := math.Ceil(float64(len(c.Text))/width) + float64(strings.Count(c.Text, "\n"))
			options.Height = min(400, max(options.Height, 15*lines))
			from, _ := excelize.CoordinatesToCellName(len(values), row)
			values = append(values, make([]any, c.Span-1)...)
			to, _ := excelize.CoordinatesToCellName(len(values), row)
			if err := w.MergeCell(from, to); err != nil {
				return err
			}
		}
	}
	return w.SetRow(fmt.Sprintf("A%d", row), values, options)
}
