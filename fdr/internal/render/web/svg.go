package web

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// A label of more characters than longLabel is held to its measured width, since the reader's font may be wider.
const longLabel = 12

func paint(c vector.Color) string {
	if c == vector.None {
		return "none"
	}
	return fmt.Sprintf("#%06x", int32(c))
}

func (w *writer) svg(d *vector.Drawing, title string, width, height float64) {
	w.printf("<svg viewBox=\"0 0 %.0f %.0f\" role=\"img\" aria-label=\"%s\">\n", width, height, escape(title))
	for _, p := range d.Paths {
		w.WriteString(`<path d="M`)
		for _, point := range p.Points {
			w.printf(" %.1f,%.1f", point.X, point.Y)
		}
		if p.Closed {
			w.WriteString("Z")
		}
		w.printf(`" fill="%s" stroke="%s" stroke-width="%g"`, paint(p.Fill), paint(p.Stroke), p.Width)
		if p.Dash != nil {
			w.printf(` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(p.Dash), "[]"))
		}
		w.WriteString("/>\n")
	}
	for _, l := range d.Labels {
		anchor := [...]string{"start", "middle", "end"}[int(2*l.Anchor)]
		w.printf(`<text x="%.1f" y="%.1f" font-size="%g" fill="%s" text-anchor="%s"`,
			l.At.X, l.At.Y, l.Size, paint(l.Color), anchor)
		if l.Bold {
			w.WriteString(` font-weight="bold"`)
		}
		if utf8.RuneCountInString(l.Text) > longLabel {
			w.printf(` textLength="%.1f" lengthAdjust="spacingAndGlyphs"`, w.fonts.Width(l.Text, l.Size, l.Bold))
		}
		if l.Angle != 0 {
			w.printf(` transform="rotate(%.0f %.1f %.1f)"`, -l.Angle, l.At.X, l.At.Y)
		}
		w.printf(">%s</text>\n", escape(l.Text))
	}
	w.WriteString("</svg>")
}
