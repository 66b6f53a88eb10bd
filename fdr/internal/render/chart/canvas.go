package chart

import (
	"image"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// recorder is the vg.Canvas on which gonum/plot lays out the axes. It keeps
// the strokes in a drawing. Text goes through the lettering handler, so the
// canvas is never asked to transform, fill or set type.
type recorder struct {
	drawing *vector.Drawing
	height  float64
	fonts   *typeface.Set
	width   float64
}

func (r *recorder) point(p vg.Point) vector.Point {
	return vector.Point{X: float64(p.X), Y: r.height - float64(p.Y)}
}

func (r *recorder) SetLineWidth(w vg.Length) { r.width = float64(w) }

func (r *recorder) Stroke(path vg.Path) {
	points := make([]vector.Point, len(path))
	for i, step := range path {
		points[i] = r.point(step.Pos)
	}
	r.drawing.Line(vector.Muted, r.width, points...)
}

func (*recorder) SetLineDash([]vg.Length, vg.Length)     {}
func (*recorder) SetColor(color.Color)                   {}
func (*recorder) Rotate(float64)                         {}
func (*recorder) Translate(vg.Point)                     {}
func (*recorder) Scale(_, _ float64)                     {}
func (*recorder) Push()                                  {}
func (*recorder) Pop()                                   {}
func (*recorder) Fill(vg.Path)                           {}
func (*recorder) FillString(font.Face, vg.Point, string) {}
func (*recorder) DrawImage(vg.Rectangle, image.Image)    {}

// dress gives an axis its range, its ticks and the report's type.
func (r *recorder) dress(a *plot.Axis, label string, s scale) {
	a.Min, a.Max = 0, 1
	a.Scale = plot.LinearScale{}
	a.Padding = 0
	a.Label.Text = label
	a.Label.Padding = 3
	a.Label.TextStyle.Handler = lettering{r}
	a.Label.TextStyle.Font.Size = labelSize
	a.Tick.Marker = s
	a.Tick.Length = 3
	a.Tick.Label.Handler = lettering{r}
	a.Tick.Label.Font.Size = textSize
}

// lettering is a text.Handler that measures with the report's fonts.
type lettering struct{ *recorder }

const ascent, descent = 0.9, 0.25

func (lettering) Cache() *font.Cache      { return font.DefaultCache }
func (lettering) Lines(s string) []string { return strings.Split(s, "\n") }

func (lettering) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: ascent * f.Size, Descent: descent * f.Size, Height: (ascent + descent) * f.Size}
}

func (l lettering) Box(s string, f font.Font) (width, height, depth vg.Length) {
	return vg.Length(l.fonts.Width(s, float64(f.Size), false)), ascent * f.Size, descent * f.Size
}

func (l lettering) Draw(_ vg.Canvas, s string, style text.Style, at vg.Point) {
	size := style.Font.Size
	// rise is from the anchor to the baseline. Labels that hang under an axis keep clear of its ticks.
	rise := vg.Length(style.YAlign)*(ascent+descent)*size + size*(1-ascent)
	switch {
	case style.YAlign == text.YTop:
		rise -= 1.5
	case style.YAlign == text.YCenter && style.Rotation != 0:
		at.Y -= 5
	}
	sin, cos := math.Sincos(style.Rotation)
	at = at.Add(vg.Point{X: -rise * vg.Length(sin), Y: rise * vg.Length(cos)})
	for _, line := range l.Lines(s) {
		l.drawing.Text(vector.Label{
			At:     l.point(at),
			Text:   line,
			Size:   float64(size),
			Color:  vector.Ink,
			Anchor: vector.Anchor(-style.XAlign),
			Angle:  style.Rotation * 180 / math.Pi,
		})
		at.Y -= (ascent + descent) * size
	}
}
