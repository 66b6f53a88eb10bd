package pdf

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

const blockGap = 9

var paragraphLooks = map[doc.Style]look{
	doc.Body:     {10, false, vector.Ink},
	doc.Note:     {8, false, vector.Muted},
	doc.Caption:  {9, true, vector.Accent},
	doc.Warning:  {10, true, vector.Red},
	doc.Callout:  {11, true, vector.Amber},
	doc.Title:    {22, true, vector.Accent},
	doc.Subtitle: {15, true, vector.Ink},
	doc.Absent:   {10, false, vector.Amber},
}

var headingLooks = [...]look{1: {17, true, vector.Accent}, 2: {12.5, true, vector.Accent}, 3: {10.5, true, vector.Ink}}

func (w *writer) layout(blocks []doc.Block, width float64) []strip {
	var strips []strip
	for i, b := range blocks {
		own := w.block(b, width)
		if introduces(blocks, i) && len(own) <= 3 {
			for k := range own {
				own[k].hold = tied
			}
		}
		if len(strips) > 0 && (annotates(blocks, i) || concludes(blocks, i) && len(own) <= 2) {
			strips[len(strips)-1].hold = tied
		}
		strips = append(strips, own...)
	}
	return strips
}

// introduces reports whether block i is a paragraph that leads from a heading to a table or a figure.
func introduces(blocks []doc.Block, i int) bool {
	if i == 0 || i == len(blocks)-1 {
		return false
	}
	_, heading := blocks[i-1].(doc.Heading)
	_, paragraph := blocks[i].(doc.Paragraph)
	_, table := blocks[i+1].(doc.Table)
	_, figure := blocks[i+1].(doc.Figure)
	return heading && paragraph && (table || figure)
}

// annotates reports whether block i is one of the notes under a table or a figure.
func annotates(blocks []doc.Block, i int) bool {
	if note, ok := blocks[i].(doc.Paragraph); !ok || note.Style != doc.Note || i == 0 {
		return false
	}
	_, table := blocks[i-1].(doc.Table)
	_, figure := blocks[i-1].(doc.Figure)
	return table || figure || annotates(blocks, i-1)
}

// concludes reports whether block i is a paragraph that ends its section, after a table.
func concludes(blocks []doc.Block, i int) bool {
	if i == 0 || i == len(blocks)-1 {
		return false
	}
	_, table := blocks[i-1].(doc.Table)
	_, paragraph := blocks[i].(doc.Paragraph)
	_, heading := blocks[i+1].(doc.Heading)
	return table && paragraph && heading
}

func (w *writer) block(b doc.Block, width float64) []strip {
	switch b := b.(type) {
	case doc.Heading:
		return []strip{w.heading(b, width)}
	case doc.Paragraph:
		return w.paragraph(b, width)
	case doc.Table:
		return w.table(&b, width)
	case doc.Figure:
		return append(w.caption(b.Title, width), w.art(b, width))
	case doc.Picture:
		return w.picture(b, width)
	case doc.Tiles:
		return []strip{w.tiles(b, width)}
	case doc.Columns:
		return []strip{w.columns(b, width)}
	case doc.OnePage:
		return []strip{w.onePage(b, width)}
	case doc.PageHeader:
		return []strip{{start: atTop, header: new(w.layout(b, width))}}
	case doc.Contents:
		if b.Halved {
			return []strip{w.halvedContents(width)}
		}
		return w.contents(width)
	case doc.Space:
		return []strip{{height: float64(b)}}
	}
	panic(fmt.Sprintf("unknown block %T", b))
}

// The shares of their heights that figures and pictures can lose on a crowded page.
const figureGive, pictureGive = 0.15, 0.25

func (w *writer) art(f doc.Figure, width float64) strip {
	return yielding(f.Height, figureGive, func(height float64) strip {
		return strip{height: height, before: 3, draw: func(x, y float64) {
			w.drawing(f.Art.Draw(w.fonts, width, height), x, y)
		}}
	})
}

func (w *writer) heading(h doc.Heading, width float64) strip {
	l := headingLooks[h.Level]
	lines := w.wrap(h.Text, l, width)
	s := strip{height: l.height(len(lines)), before: l.size * 1.3, hold: tied}
	if h.NewPage {
		s.start = atTopIfFair
	}
	if h.Level == 1 {
		s.height += 5
		if h.NewPage {
			s.start = atTop
		}
	}
	if h.Silent {
		s.height, s.before = 0, 0
		lines = nil
	}
	if h.Level <= 2 {
		s.place = w.places[w.next]
		w.next++
	}
	s.draw = func(x, y float64) {
		if s.place != nil {
			w.SetLink(s.place.link, y, -1)
			w.useFace(typeface.Regular, l.size) // bookmarks are Unicode only while such a font is current
			w.Bookmark(typeface.Clean(h.Text), h.Level-1, y)
		}
		w.lines(lines, l, doc.Left, x, y, width)
		if h.Level == 1 && !h.Silent {
			w.rule(x, y+s.height-1, width, vector.Accent, 1)
		}
	}
	return s
}

func (w *writer) caption(title string, width float64) []strip {
	if title == "" {
		return nil
	}
	s := stack(w.paragraph(doc.Paragraph{Text: title, Style: doc.Caption}, width))
	s.before = blockGap + 3
	s.hold = tied
	return []strip{s}
}

// paragraph gives a strip to each line, and keeps the first two and the last two together.
func (w *writer) paragraph(p doc.Paragraph, width float64) []strip {
	l := paragraphLooks[p.Style]
	fonts := w.fonts
	if w.doc.Formal && p.Style != doc.Caption && l.size <= 10 {
		l.size = max(l.size+1, 10)
		l.bold = false
		fonts = w.serif
	}
	target := w.byID[p.Link]
	if p.Link != "" {
		l.color = vector.Accent
	}
	lines := fonts.Wrap(p.Text, l.size, l.bold, width)
	strips := make([]strip, len(lines))
	for i, line := range lines {
		s := strip{height: l.height(1)}
		if i < len(lines)-1 && (i == 0 || i == len(lines)-2) {
			s.hold = tied
		}
		if p.Style == doc.Callout {
			s.height += 6
		}
		s.draw = func(x, y float64) {
			if p.Style == doc.Callout {
				w.box(x, y, width, s.height, vector.None, vector.Cream)
				y += 3
			}
			w.linesIn(fonts, []string{line}, l, p.Align, x, y, width)
			if p.Link != "" && target != nil {
				w.Link(x, y, width, s.height, target.link)
			}
		}
		strips[i] = s
	}
	strips[0].before = min(l.size*0.65, blockGap)
	return strips
}

// contentsGive is the share of its height that a line of the contents can lose.
const contentsGive = 0.1

func (w *writer) contents(width float64) []strip {
	var strips []strip
	chapters := slices.ContainsFunc(w.places, func(p *place) bool { return p.Level == 1 })
	for _, p := range w.places {
		l := look{10, p.Level == 1, vector.Ink}
		var indent float64
		if chapters {
			indent = float64(p.Level-1) * 14
		}
		lines := w.wrap(p.Text, l, width-indent-40)
		s := strip{height: l.height(len(lines)), before: 5 - 4.5*float64(p.Level-1)}
		s.draw = func(x, y float64) {
			last := y + s.height - l.height(1)
			w.lines(lines, l, doc.Left, x+indent, y, width)
			w.lines([]string{strconv.Itoa(p.page)}, l, doc.Right, x, last, width)
			from := indent + w.fonts.Width(lines[len(lines)-1], l.size, l.bold) + 5
			leader := vector.Path{
				Points: []vector.Point{{X: from}, {X: width - 22}},
				Stroke: vector.Rule,
				Fill:   vector.None,
				Width:  0.7,
				Dash:   []float64{0.7, 2},
			}
			w.path(leader, x, last+l.size)
			w.Link(x, y, width, s.height, p.link)
		}
		// A line of the contents is the same wherever the next begins.
		strips = append(strips, yielding(s.height, contentsGive, func(height float64) strip {
			closer := s
			closer.height = height
			return closer
		}))
	}
	return strips
}

func (w *writer) halvedContents(width float64) strip {
	const gap = 24
	each := (width - gap) / 2
	lines := w.contents(each)
	half := (len(lines) + 1) / 2
	left, right := stack(lines[:half]), stack(lines[half:])
	return strip{height: max(left.height, right.height), before: 4, draw: func(x, y float64) {
		left.draw(x, y)
		right.draw(x+each+gap, y)
	}}
}

func (w *writer) tiles(tiles doc.Tiles, width float64) strip {
	const gap, pad = 6, 5
	each := (width - gap*float64(len(tiles)-1)) / float64(len(tiles))
	name, full := look{8, false, vector.Muted}, look{size: 15}
	rows := 1
	for _, t := range tiles {
		rows = max(rows, len(w.wrap(t.Label, name, each-2*pad)))
	}
	height := name.height(rows) + full.height(1) + 2*pad
	return strip{height: height, before: gap, draw: func(x, y float64) {
		for i, t := range tiles {
			left := x + float64(i)*(each+gap)
			w.box(left, y, each, height, vector.None, vector.Tint)
			w.lines(w.wrap(t.Label, name, each-2*pad), name, doc.Center, left, y+pad, each)
			text := typeface.Clean(t.Value)
			value := look{min(full.size, (each-2*pad)/w.fonts.Width(text+" ", 1, true)), true, vector.Accent}
			if t.Tone != doc.Normal {
				value.color, value.bold = t.Tone.Look()
				value.size = min(value.size, 12)
			}
			w.lines([]string{text}, value, doc.Center, left, y+pad+name.height(rows)+(full.size-value.size)*0.8, each)
		}
	}}
}

func (w *writer) columns(panes doc.Columns, width float64) strip {
	const gap = 14
	room := width - gap*float64(len(panes)-1)
	whole := strip{before: blockGap}
	stacks := make([]strip, len(panes))
	for i, p := range panes {
		stacks[i] = stack(w.layout(p.Blocks, room*p.Share))
		whole.height = max(whole.height, stacks[i].height)
	}
	whole.draw = func(x, y float64) {
		for i, s := range stacks {
			s.draw(x, y)
			x += room*panes[i].Share + gap
		}
	}
	return whole
}

// onePage lays the blocks out ever wider until, scaled back to the page's width, they fit its height.
func (w *writer) onePage(blocks []doc.Block, width float64) strip {
	room := w.bottom - w.top
	scale := 1.0
	content := stack(w.layout(blocks, width))
	for content.height*scale > room {
		scale *= 0.97
		content = stack(w.layout(blocks, width/scale))
	}
	return strip{height: room, draw: func(x, y float64) {
		w.TransformBegin()
		w.TransformScale(100*scale, 100*scale, x, y)
		content.draw(x, y)
		w.TransformEnd()
	}}
}

func (w *writer) picture(p doc.Picture, width float64) []strip {
	file := slices.Index(w.pictures, p.File)
	if file < 0 {
		file = len(w.pictures)
		w.pictures = append(w.pictures, p.File)
	}
	var strips []strip
	for n, page := range p.Pages {
		sized := func(room float64) strip {
			scale := min(width/page.Width, room/page.Height)
			pw, ph := page.Width*scale, page.Height*scale
			return strip{height: ph, before: blockGap, draw: func(x, y float64) {
				x += (width - pw) * float64(p.Align) / 2
				m := page.Matrix
				w.RawWriteStr(fmt.Sprintf("q 0 J 0 j 1 w 0 G 0 g %.3f 0 0 %.3f %.3f %.3f cm %g %g %g %g %g %g cm /%s Do Q",
					pw, ph, x, pageHeight-y-ph, m[0], m[1], m[2], m[3], m[4], m[5], pictureName(file, n)))
				if p.Height == 0 {
					w.box(x, y, pw, ph, vector.Rule, vector.None)
				}
			}}
		}
		if p.Height > 0 {
			return []strip{sized(p.Height)}
		}
		strips = append(strips, yielding(sized(w.bottom-w.top).height, pictureGive, sized))
	}
	return strips
}
