package pdf

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

const (
	// A cell has the narrow padding at its sides if the usual one would break words.
	usualPad, narrowPad = 4, 1.5
	// A row with more lines than this may be split between pages.
	maxRowLines = 24
	// A table with no more rows than this is kept on one page, unless that leaves much of the one before blank.
	shortTable = 16
	// A row of this many points may stand alone.
	tallRow = 100
	// underCaption is in points.
	underCaption = 3
)

type tableLayout struct {
	*writer
	table      *doc.Table
	size       float64
	padX, padY float64
	widths     []float64
	width      float64
}

func (w *writer) table(t *doc.Table, width float64) []strip {
	l := &tableLayout{writer: w, table: t, size: 8.5, padY: 2.4, width: width}
	if t.Small {
		l.size = 7.5
		l.padY = 1.6
		if w.doc.Formal {
			l.size = 8
		}
	}
	l.fit()
	var heading []strip
	if t.Over != nil {
		heading = l.row(doc.Row{Cells: t.Over}, overRow)
	}
	if t.Headed() {
		heading = append(heading, l.row(l.headingRow(), headingRow)...)
	}
	for i := range heading {
		heading[i].hold = tied
	}
	strips := w.caption(t.Title, width)
	first := len(strips)
	strips = append(strips, heading...)
	heading = append(w.continued(t.Title, width), heading...)
	repeat := heading
	for i, r := range t.Rows {
		own := l.row(r, bodyRow)
		if r.Kind != doc.Plain {
			repeat = heading
		}
		for _, s := range own {
			if s.height < tallRow {
				s.hold = holdAfter(t.Rows, i)
			}
			s.repeat = repeat
			strips = append(strips, s)
		}
		if t.Divides(r) && len(own) == 1 {
			repeat = slices.Concat(heading, own)
		}
	}
	if len(strips) > first {
		strips[first].before = underCaption
		strips[0].before = blockGap + 3*float64(first)
	}
	return strips
}

// continued is the caption of a table's later pages.
func (w *writer) continued(title string, width float64) []strip {
	if title == "" {
		return nil
	}
	s := stack(w.caption(title+" (continued)", width))
	s.height += underCaption
	return []strip{s}
}

// dividers draws a line down a row before each gathering of columns.
func (l *tableLayout) dividers(x, y, height float64) {
	column := 0
	for i, c := range l.table.Over {
		if i > 0 {
			line := []vector.Point{{}, {Y: height}}
			l.path(vector.Path{Points: line, Stroke: vector.Rule, Fill: vector.None, Width: 0.4}, x, y)
		}
		for range max(c.Span, 1) {
			x += l.widths[column]
			column++
		}
	}
}

// holdAfter sees that no row of a table or a group stands alone at either end of a page,
// and that no total is parted from its rows.
func holdAfter(rows []doc.Row, i int) cost {
	switch {
	case i == len(rows)-1:
		return 0
	case i == 0 || i == len(rows)-2 || rows[i].Kind == doc.Group || rows[i+1].Kind == doc.Total:
		return tied
	case len(rows) <= shortTable:
		return withinShortTable
	case rows[i+1].Kind == doc.Group:
		return 0
	case rows[i-1].Kind == doc.Group || rows[i+2].Kind == doc.Group:
		return withinShortTable
	}
	return withinTable
}

func (l *tableLayout) headingRow() (r doc.Row) {
	for _, c := range l.table.Columns {
		r.Cells = append(r.Cells, doc.Cell{Text: c.Title, Tone: doc.Strong})
	}
	return r
}

func (l *tableLayout) look(r doc.Row, c doc.Cell) look {
	color, bold := c.Tone.Look()
	return look{l.size, bold || r.Kind != doc.Plain, color}
}

// fit chooses the padding and the widths.
func (l *tableLayout) fit() {
	l.padX = usualPad
	if crowded := l.measure(); crowded {
		l.padX = narrowPad
		l.measure()
	}
}

// measure gives each column its longest word, and shares out the rest by how much more it would like.
// It reports whether the longest words are too wide.
func (l *tableLayout) measure() (crowded bool) {
	columns := l.table.Columns
	l.widths = nil
	least, most := make([]float64, len(columns)), make([]float64, len(columns))
	headings := []doc.Row{{Kind: doc.Group, Cells: l.table.Over}, l.headingRow()}
	for n, r := range append(headings, l.table.Rows...) {
		i := 0
		for _, c := range r.Cells {
			if c.Span <= 1 {
				bold := l.look(r, c).bold
				text := typeface.Clean(c.Text)
				full := 0.0
				for line := range strings.SplitSeq(text, "\n") {
					full = max(full, l.fonts.Width(line, l.size, bold))
				}
				most[i] = max(most[i], full+2*l.padX)
				if columns[i].Align == doc.Right && n >= len(headings) { // a number stays with its unit
					least[i] = max(least[i], min(full, l.width/4)+2*l.padX)
				}
				for word := range strings.FieldsSeq(text) {
					least[i] = max(least[i], min(l.fonts.Width(word, l.size, bold), l.width/5)+2*l.padX)
				}
			}
			i += max(c.Span, 1)
		}
	}
	room := l.width
	var sumLeast, sumMost float64
	for i, c := range columns {
		if c.Share > 0 {
			room -= c.Share * l.width
		} else {
			most[i] = max(min(most[i], l.width), least[i], 2*l.padX)
			sumLeast += least[i]
			sumMost += most[i]
		}
	}
	for i, c := range columns {
		width := c.Share * l.width
		switch {
		case c.Share > 0:
		case sumMost <= room:
			width = most[i] * room / sumMost
		case sumLeast >= room:
			width = least[i] * room / sumLeast
		default:
			width = least[i] + (most[i]-least[i])*(room-sumLeast)/(sumMost-sumLeast)
		}
		l.widths = append(l.widths, width)
	}
	return sumLeast > max(room, 0)
}

type setCell struct {
	lines       []string
	look        look
	align       doc.Align
	left, width float64
}

// role is where a row stands in its table.
type role int

const (
	bodyRow role = iota
	headingRow
	overRow
)

func (l *tableLayout) row(r doc.Row, role role) []strip {
	heading := role != bodyRow
	var cells []setCell
	column, left, tallest := 0, 0.0, 1
	for _, c := range r.Cells {
		set := setCell{
			look:  l.look(r, c),
			align: l.table.Align(r, column),
			left:  left + l.padX,
			width: -2 * l.padX,
		}
		for range max(c.Span, 1) {
			set.width += l.widths[column]
			left += l.widths[column]
			column++
		}
		if heading {
			set.look.color = vector.White
			set.look.bold = true
		}
		if role == overRow {
			set.align = doc.Center
		}
		set.lines = l.wrap(c.Text, set.look, set.width)
		cells = append(cells, set)
		tallest = max(tallest, len(set.lines))
	}
	var strips []strip
	for from := 0; from < tallest; from += maxRowLines {
		to := min(from+maxRowLines, tallest)
		height := look{size: l.size}.height(to-from) + 2*l.padY
		strips = append(strips, strip{height: height, draw: func(x, y float64) {
			if heading {
				l.box(x, y, l.width, height, vector.None, vector.Accent)
			} else if r.Kind != doc.Plain {
				l.box(x, y, l.width, height, vector.None, vector.Tint)
			}
			for _, c := range cells {
				lines := c.lines[min(from, len(c.lines)):min(to, len(c.lines))]
				l.lines(lines, c.look, c.align, x+c.left, y+l.padY, c.width)
			}
			if r.Kind != doc.Group {
				l.dividers(x, y, height)
			}
			if to == tallest && !heading {
				l.rule(x, y+height, l.width, vector.Rule, 0.4)
			}
		}})
	}
	return strips
}
