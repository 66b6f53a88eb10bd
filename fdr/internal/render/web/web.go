// Package web writes a document as one HTML page that needs nothing else: its
// charts are inline SVG, its pictures and borrowed font are inline data,
// and it has no script.
package web

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"maps"
	"path"
	"strings"
	"unicode"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/outline"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/internal/human"
)

//go:embed style.css
var style string

// textWidth is the width, in points, at which figures are drawn before the browser scales them.
const textWidth = 620

type writer struct {
	bytes.Buffer
	doc      *doc.Document
	fonts    *typeface.Set
	headings int
	ids      map[string]int
}

func escape(text string) string { return html.EscapeString(typeface.Clean(text)) }

func (w *writer) printf(format string, args ...any) { fmt.Fprintf(w, format, args...) }

// Write returns the document's page.
func Write(d *doc.Document, fonts *typeface.Set) []byte {
	w := &writer{doc: d, fonts: fonts, ids: map[string]int{}}
	for i, h := range d.Listed() {
		w.ids[h.ID] = i + 1
	}
	fontPolicy, fontStyle := embedded(fonts.Borrowed)
	w.printf(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'%s">
<link rel="icon" href="data:,">
<title>%s: %s</title>
<style>
%s%s</style>
</head>
<body>
`, fontPolicy, escape(d.Title), escape(d.Subject), style, fontStyle)
	if d.Banner != "" {
		w.printf("<p class=\"banner\">%s</p>\n", escape(d.Banner))
	}
	w.WriteString("<main>\n")
	w.blocks(d.Blocks, textWidth)
	w.printf("</main>\n<footer>%s</footer>\n</body>\n</html>\n", escape(d.Footer))
	return w.Bytes()
}

// embedded gives the page the borrowed shapes, for a reader who has no font with them.
// Scripts that need joining are left to the browser's own fonts, which do it properly.
func embedded(borrowed outline.Glyphs) (policy, css string) {
	glyphs := maps.Clone(borrowed)
	maps.DeleteFunc(glyphs, func(r rune, _ outline.Glyph) bool {
		return !outline.StandsAlone(r) && !unicode.Is(unicode.Co, r)
	})
	if len(glyphs) == 0 {
		return "", ""
	}
	const rules = `@font-face { font-family: %[1]s; src: url(data:font/ttf;base64,%[2]s); }
body { font-family: "Liberation Sans", Arial, Helvetica, %[1]s, sans-serif; }
`
	return "; font-src data:", fmt.Sprintf(rules, outline.Family, base64.StdEncoding.EncodeToString(glyphs.TrueType()))
}

var (
	styles = [...]string{"body", "note", "caption", "warning", "callout", "title", "subtitle", "absent"}
	aligns = [...]string{"left", "center", "right"}
	tones  = [...]string{"", " strong", " quiet", " good", " caution", " bad"}
)

func (w *writer) blocks(blocks []doc.Block, width float64) {
	for _, b := range blocks {
		w.block(b, width)
	}
}

func (w *writer) block(b doc.Block, width float64) {
	switch b := b.(type) {
	case doc.Heading:
		id := ""
		if b.Level <= 2 {
			w.headings++
			id = fmt.Sprintf(` id="section-%d"`, w.headings)
		}
		w.printf("<h%d%s>%s</h%[1]d>\n", b.Level, id, escape(b.Text))
	case doc.Paragraph:
		text := escape(b.Text)
		if b.Link != "" {
			text = fmt.Sprintf(`<a href="#section-%d">%s</a>`, w.ids[b.Link], text)
		}
		w.printf("<p class=\"%s %s\">%s</p>\n", styles[b.Style], aligns[b.Align], text)
	case doc.Table:
		w.table(&b)
	case doc.Figure:
		w.printf("<figure><figcaption>%s</figcaption>\n", escape(b.Title))
		w.svg(b.Art.Draw(w.fonts, width, b.Height), b.Title, width, b.Height)
		w.WriteString("</figure>\n")
	case doc.Picture:
		w.picture(b)
	case doc.Tiles:
		w.WriteString(`<div class="tiles">`)
		for _, t := range b {
			w.printf(`<div><span>%s</span><b class="value%s">%s</b></div>`,
				escape(t.Label), tones[t.Tone], escape(t.Value))
		}
		w.WriteString("</div>\n")
	case doc.Columns:
		w.WriteString(`<div class="columns">`)
		for _, p := range b {
			w.printf(`<div style="flex-grow:%.2f">`, p.Share)
			w.blocks(p.Blocks, width*p.Share)
			w.WriteString("</div>")
		}
		w.WriteString("</div>\n")
	case doc.OnePage:
		w.blocks(b, width)
	case doc.PageHeader:
		w.WriteString("<header>\n")
		w.blocks(b, width)
		w.WriteString("</header>\n")
	case doc.Contents:
		w.WriteString("<nav>\n")
		for i, h := range w.doc.Listed() {
			w.printf("<a class=\"level%d\" href=\"#section-%d\">%s</a>\n", h.Level, i+1, escape(h.Text))
		}
		w.WriteString("</nav>\n")
	case doc.Space:
	}
}

func (w *writer) table(t *doc.Table) {
	w.WriteString(`<div class="table"><table>`)
	if t.Title != "" {
		w.printf("<caption>%s</caption>", escape(t.Title))
	}
	for _, c := range t.Columns {
		if c.Share > 0 {
			w.printf(`<col style="width:%.0f%%">`, 100*c.Share)
		} else {
			w.WriteString("<col>")
		}
	}
	if t.Headed() {
		w.WriteString("<thead>")
		w.over(t.Over)
		w.WriteString("<tr>")
		for _, c := range t.Columns {
			w.printf(`<th class="%s">%s</th>`, aligns[c.Align], escape(c.Title))
		}
		w.WriteString("</tr></thead>")
	}
	for _, r := range t.Rows {
		w.WriteString([...]string{"\n<tr>", "\n<tr class=\"group\">", "\n<tr class=\"total\">"}[r.Kind])
		column := 0
		for _, c := range r.Cells {
			w.printf(`<td class="%s%s"`, aligns[t.Align(r, column)], tones[c.Tone])
			if c.Span > 1 {
				w.printf(` colspan="%d"`, c.Span)
			}
			w.printf(">%s</td>", escape(c.Text))
			column += max(c.Span, 1)
		}
		w.WriteString("</tr>")
	}
	w.WriteString("\n</table></div>\n")
}

func (w *writer) over(cells []doc.Cell) {
	if cells == nil {
		return
	}
	w.WriteString(`<tr class="over">`)
	for _, c := range cells {
		w.printf(`<th colspan="%d">%s</th>`, max(c.Span, 1), escape(c.Text))
	}
	w.WriteString("</tr>")
}

// picture offers a PDF as a download, since a page cannot show one without a plug-in.
func (w *writer) picture(p doc.Picture) {
	data := "data:" + p.MediaType + ";base64," + base64.StdEncoding.EncodeToString(p.Data)
	name := escape(path.Base(p.Name))
	w.printf(`<p class="%s">`, aligns[p.Align])
	switch {
	case p.MediaType == "application/pdf":
		saveAs := escape(strings.TrimSuffix(path.Base(p.Name), path.Ext(p.Name))) + ".pdf"
		w.printf(`<a download="%s" href="%s">%[1]s</a> (PDF, %[3]s)`, saveAs, data, human.Count(len(p.Pages), "page"))
	case p.Height > 0:
		w.printf(`<img alt="%s" style="max-height:%.0fpt" src="%s">`, name, p.Height, data)
	default:
		w.printf(`<img alt="%s" src="%s">`, name, data)
	}
	w.WriteString("</p>\n")
}
