package sheet

import (
	"math"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
)

const (
	// defaultWidth is that of a column for which a sheet gives none.
	defaultWidth = 9
	// widestText is as far as a column grows for its text. Longer text wraps.
	widestText = 60
	// widestHeading is as far as it grows for its heading.
	widestHeading = 20
	margin        = 2
)

// fitted is the sheet with nothing clipped, and with each heading aligned as what stands under it.
func (s Sheet) fitted() Sheet {
	s.Widths = slices.Clone(s.Widths)
	s.Rows = slices.Clone(s.Rows)
	var numeric []bool // of each column of the table that the row is in
	for r, row := range s.Rows {
		row = slices.Clone(row)
		s.Rows[r] = row
		switch {
		case len(row) == 0:
			numeric = nil
		case row[0].Style.Heading:
			numeric = numericColumns(len(row), s.Rows[r+1:])
		}
		column := 0
		for i := range row {
			c := &row[i]
			inTable := column < len(numeric)
			// Text runs on over empty cells. Within a table, only a remark in the first column may.
			spills := !slices.ContainsFunc(row[i+1:], Cell.filled) && (!inTable || column == 0)
			if c.Number != nil || c.Span <= 1 && c.filled() && (c.Style.Heading || !spills) {
				s.makeRoom(column, c)
				c.Style.right = inTable && c.Number == nil && numeric[column]
				c.Style.indented = inTable && c.Number == nil && column > 0 && numeric[column-1] && !numeric[column]
			}
			if i > 0 && row[i-1].Number != nil && c.Text != "" && !c.Style.right {
				c.Style.indented = true
			}
			column += max(c.Span, 1)
		}
	}
	return s
}

func (c Cell) filled() bool { return c.Text != "" || c.Number != nil }

// numericColumns says which of a table's columns have more numbers than text. One with neither counts as numbers.
func numericColumns(columns int, rows [][]Cell) []bool {
	excess := make([]int, columns)
	for _, row := range rows {
		if len(row) == 0 || row[0].Style.Heading {
			break
		}
		for i, c := range row[:min(len(row), columns)] {
			if c.Number != nil {
				excess[i]++
			} else if c.Text != "" {
				excess[i]--
			}
		}
	}
	numeric := make([]bool, columns)
	for i, n := range excess {
		numeric[i] = n >= 0 && i > 0 || n > 0
	}
	return numeric
}

// makeRoom widens a column for a cell, or wraps the cell.
func (s *Sheet) makeRoom(column int, c *Cell) {
	for len(s.Widths) <= column {
		s.Widths = append(s.Widths, defaultWidth)
	}
	need := c.width()
	switch {
	case c.Style.Heading:
		need = min(need, widestHeading)
	case c.Number == nil && (need > widestText || strings.Contains(c.Text, "\n")):
		need = min(need, widestText)
		c.Style.Wrap = true
	}
	s.Widths[column] = max(s.Widths[column], need)
}

// width is the room that a cell takes on one line, in digits, which is how spreadsheets measure a column.
func (c Cell) width() float64 {
	text := c.Text
	if c.Number != nil {
		_, decimals, _ := strings.Cut(c.Style.Format, ".")
		text = human.Float(*c.Number, len(decimals))
	}
	var width float64
	for _, r := range text {
		switch {
		case r >= '\u2e80': // ideographs and kana
			width += 2
		case r >= 'A' && r <= 'Z':
			width += 1.25
		default:
			width++
		}
	}
	if c.Style.Bold || c.Style.Heading {
		width *= 1.05
	}
	return math.Ceil(width) + margin
}
