package fdr

import (
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
	"github.com/assay-storage/assay/fdr/internal/section"
)

// This file writes the models as the text of the golden files. testdata/README.md explains the notation.

func digest(parts ...string) string {
	return fmt.Sprintf("#%.4x", sha256.Sum256([]byte(strings.Join(parts, "\n"))))
}

// abridged keeps the ends of a list that is longer than most, and a digest of the rest.
func abridged(items []string, most, head, tail int) []string {
	if len(items) <= most {
		return items
	}
	middle := items[head : len(items)-tail]
	kept := append(items[:head:head], fmt.Sprintf("(%d more %s)", len(middle), digest(middle...)))
	return append(kept, items[len(items)-tail:]...)
}

// number writes seven digits. The nudge keeps floating-point noise from deciding a tie.
func number(f float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(f*(1+1e-11), 'e', 6, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func each[T any](items []T, format func(T) string) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return texts
}

func numbers(values []float64) string {
	return strings.Join(abridged(each(values, number), 17, 5, 2), " ")
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// marks writes the attributes that are set, in braces.
func marks(attributes ...string) string {
	set := strings.Join(strings.Fields(strings.Join(attributes, " ")), " ")
	return when(set != "", " {"+set+"}")
}

func oneLine(text string) string { return strings.ReplaceAll(text, "\n", `\n`) }

// nested writes a line, with others indented under it.
func nested(line string, under ...string) string {
	for _, text := range under {
		if text != "" {
			line += "\n  " + strings.ReplaceAll(text, "\n", "\n  ")
		}
	}
	return line
}

var (
	styleNames = []string{"text", "note", "caption", "warning", "callout", "title", "subtitle", "absent"}
	alignNames = []string{"", "centre", "right"}
	toneNames  = []string{"", "strong", "quiet", "good", "caution", "bad"}
	rowNames   = []string{"", "group ", "total "}
	kindNames  = []string{"line", "line and points", "points", "bars", "level", "stack", "bins"}
)

func dumpBlock(b doc.Block) string {
	switch b := b.(type) {
	case doc.Heading:
		return strings.Repeat("#", b.Level) + " " + b.Text +
			marks(when(b.NewPage, "new-page"), when(b.Silent, "silent"), when(b.ID != b.Text && b.Level < 3, "id="+b.ID))
	case doc.Paragraph:
		return styleNames[b.Style] + ": " + oneLine(b.Text) + marks(alignNames[b.Align], when(b.Link != "", "link="+b.Link))
	case doc.Table:
		return dumpTable(b)
	case doc.Figure:
		return nested(fmt.Sprintf("figure: %s {height=%g}", b.Title, b.Height), dumpArt(b.Art)...)
	case doc.Picture:
		return "picture: " + b.Name + marks(alignNames[b.Align], when(b.Height != 0, fmt.Sprint("height=", b.Height)))
	case doc.Tiles:
		return nested("tiles", each(b, func(t doc.Tile) string { return t.Label + " = " + t.Value + marks(toneNames[t.Tone]) })...)
	case doc.Columns:
		return nested("columns", each(b, func(p doc.Pane) string { return nested("pane "+number(p.Share), each(p.Blocks, dumpBlock)...) })...)
	case doc.OnePage:
		return nested("one page", each(b, dumpBlock)...)
	case doc.PageHeader:
		return nested("page header", each(b, dumpBlock)...)
	case doc.Contents:
		return "contents"
	case doc.Space:
		return fmt.Sprint("space ", float64(b))
	}
	panic(fmt.Sprintf("unknown block %T", b))
}

func dumpTable(t doc.Table) string {
	column := func(c doc.Column) string {
		return oneLine(c.Title) + marks(alignNames[c.Align], when(c.Share != 0, number(c.Share)))
	}
	cell := func(c doc.Cell) string {
		return oneLine(c.Text) + marks(toneNames[c.Tone], when(c.Span != 0, fmt.Sprint("span=", c.Span)))
	}
	rows := each(t.Rows, func(r doc.Row) string {
		return rowNames[r.Kind] + "| " + strings.Join(each(r.Cells, cell), " | ") + " |"
	})
	headings := "[ " + strings.Join(each(t.Columns, column), " | ") + " ]"
	if t.Over != nil {
		headings = "[ " + strings.Join(each(t.Over, cell), " | ") + " ]\n" + headings
	}
	if t.Columns[0].Title == "Status" { // the golden files of validate have the findings in full
		rows = abridged(rows, 4, 3, 0)
	}
	title := strings.TrimSpace("table: "+t.Title) + marks(when(t.Small, "small"))
	return nested(title, append([]string{headings}, abridged(rows, 40, 5, 2)...)...)
}

func dumpAxis(name string, a chart.Axis) string {
	ticks := each(a.Ticks, func(t chart.Tick) string { return t.Label + "@" + number(t.At) })
	text := a.Label + marks(when(a.Log, "log"), when(a.Tight, "tight"), when(a.Whole, "whole"), when(a.Max != 0, "max="+number(a.Max))) +
		when(a.Names != nil, " names: "+strings.Join(a.Names, "; ")) + when(a.Ticks != nil, " ticks: "+strings.Join(ticks, " "))
	return when(text != "", name+" axis: "+text)
}

func dumpSeries(s chart.Series) string {
	return fmt.Sprintf("%s %q", kindNames[s.Kind], s.Name) + marks(when(s.Right, "right")) + " y: " + numbers(s.Y) +
		when(s.X != nil, "  x: "+numbers(s.X)) + when(s.Labels != nil, fmt.Sprintf("  labels: %q", s.Labels))
}

func dumpBand(b chart.Band) string {
	return number(b.From) + " to " + number(b.To) + marks(b.Label, when(b.Shaded, "shaded"))
}

func dumpArt(art vector.Drawer) []string {
	switch a := art.(type) {
	case chart.Chart:
		bands := when(a.Bands != nil, "bands: "+strings.Join(abridged(each(a.Bands, dumpBand), 9, 4, 1), ", "))
		return append([]string{dumpAxis("x", a.X), dumpAxis("y", a.Y), dumpAxis("right", a.Right), bands}, each(a.Series, dumpSeries)...)
	case chart.Solid:
		return append([]string{dumpAxis("across", a.Across), "heights: " + a.Label}, each(a.Rows, dumpSeries)...)
	case chart.Pie:
		return each(a, func(s chart.Slice) string { return "slice: " + s.Label + " = " + number(s.Value) })
	case chart.Diagram:
		return each(a, func(t chart.Tier) string {
			boxes := each(t.Boxes, func(b chart.Box) string { return "box: " + oneLine(b.Title+" | "+b.Text) })
			return nested("tier"+marks(when(t.Inside, "inside")), append(boxes, when(t.Link != "", "link: "+oneLine(t.Link)))...)
		})
	}
	panic(fmt.Sprintf("unknown art %T", art))
}

func dumpCell(c sheet.Cell) string {
	text := oneLine(c.Text)
	if c.Number != nil {
		text = number(*c.Number) + " " + strings.Replace(c.Style.Format, "#,##", "~", 1)
	}
	return text + when(c.Formula != "", " ="+c.Formula) + marks(
		when(c.Style.Bold, "bold"),
		when(c.Style.Wrap != c.Style.Heading, "wrap"),
		when(c.Span != 0, fmt.Sprint("span=", c.Span)),
	)
}

func dumpSheet(s sheet.Sheet) string {
	rows := each(s.Rows, func(cells []sheet.Cell) string {
		if len(cells) > 0 && cells[0].Style.Heading {
			return "[ " + strings.Join(each(cells, dumpCell), " | ") + " ]"
		}
		return "| " + strings.Join(each(cells, dumpCell), " | ") + " |"
	})
	most := 7
	if s.Name == "Summary" || s.Name == "Pricing" || s.Name == "Replication" {
		most = 70
	}
	return nested(fmt.Sprintf("sheet: %s {frozen=%d widths=%v}", s.Name, s.Frozen, s.Widths), abridged(rows, most, 5, 1)...)
}

// chunks has an entry for each block, sheet or archived file.
func (m model) chunks() []string {
	if d := m.document; d != nil {
		about := nested("document: "+d.Title+marks(when(d.Cover, "cover"), when(d.Formal, "formal")),
			"subject: "+d.Subject, when(d.Author != "", "author: "+d.Author), "date: "+d.Date.Format(time.RFC3339),
			"footer: "+d.Footer, when(d.Banner != "", "banner: "+d.Banner))
		return append([]string{about}, each(d.Blocks, dumpBlock)...)
	}
	files := each(m.archive, func(f section.File) string { return fmt.Sprintf("file: %s, %d bytes", f.Name, len(f.Data)) })
	return append(each(m.sheets, dumpSheet), files...)
}

// dump writes a report. A stretch of chunks that an earlier file has, or the base report, is only named.
func dump(report, base models) string {
	seen := map[string]bool{}
	for _, m := range base {
		for _, chunk := range m.chunks() {
			seen[chunk] = true
		}
	}
	var out []string
	for _, m := range report {
		out = append(out, "======== "+m.name)
		chunks := m.chunks()
		for rest := chunks; len(rest) > 0; {
			n := 0
			for n < len(rest) && seen[rest[n]] {
				n++
			}
			if n == 0 || n == 1 && !strings.Contains(rest[0], "\n") {
				out = append(out, rest[0])
			} else {
				first, _, _ := strings.Cut(rest[0], "\n")
				out = append(out, fmt.Sprintf("(%d as before, from %.50q %s)", n, first, digest(rest[:n]...)))
			}
			rest = rest[max(n, 1):]
		}
		for _, chunk := range chunks {
			seen[chunk] = true
		}
	}
	return strings.Join(out, "\n") + "\n"
}
