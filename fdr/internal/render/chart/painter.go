package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// painter is the plot.Plotter that fills the area between the axes.
type painter struct {
	Chart
	canvas      *recorder
	x, y, right scale
}

// frame is that area.
type frame struct{ left, top, right, bottom float64 }

func (f frame) x(s scale, v float64) float64 { return f.left + s.fraction(v)*(f.right-f.left) }
func (f frame) y(s scale, v float64) float64 { return f.bottom - s.fraction(v)*(f.bottom-f.top) }

func (p *painter) Plot(c draw.Canvas, _ *plot.Plot) {
	low, high := p.canvas.point(c.Min), p.canvas.point(c.Max)
	f := frame{low.X, high.Y, high.X, low.Y}
	d := p.canvas.drawing
	axes := slices.Clone(d.Paths)
	d.Paths = nil // the bands and the grid go under what is there
	p.bands(d, f)
	for _, t := range p.y.ticks {
		y := f.y(p.y, t.At)
		d.Line(vector.Grid, 0.5, vector.Point{X: f.left, Y: y}, vector.Point{X: f.right, Y: y})
	}
	d.Paths = append(d.Paths, axes...)
	if p.right.valid() {
		p.rightAxis(d, f)
	}
	var bars []int
	for i, s := range p.Series {
		if s.Kind == Bars {
			bars = append(bars, i)
		}
	}
	for place, i := range bars {
		p.bars(d, f, i, place, len(bars))
	}
	for i, s := range slices.Backward(p.Series) { // the first series goes on top
		switch s.Kind {
		case Stack:
			p.stack(d, f, i)
		case Bins:
			p.bins(d, f, i)
		case Level:
			p.level(d, f, i)
		}
	}
	for i, s := range slices.Backward(p.Series) {
		if s.Kind == Line || s.Kind == LineAndPoints {
			p.line(d, f, i)
		}
	}
	for i, s := range p.Series {
		if s.Kind == Points {
			p.line(d, f, i)
		}
	}
}

func (p *painter) side(s *Series) scale {
	if s.Right {
		return p.right
	}
	return p.y
}

// bands puts each label on the lower of two rows where it clears its neighbour, and otherwise on the upper.
func (p *painter) bands(d *vector.Drawing, f frame) {
	var ends [2]float64
	for _, b := range p.Bands {
		from, to := f.x(p.x, b.From), f.x(p.x, b.To)
		if b.Shaded {
			d.Box(vector.None, vector.Tint, from, f.top, to-from, f.bottom-f.top)
		}
		for _, x := range []float64{from, to} {
			d.Line(vector.Rule, 0.4, vector.Point{X: x, Y: f.top}, vector.Point{X: x, Y: f.bottom})
		}
		half := p.canvas.fonts.Width(b.Label, textSize, false) / 2
		middle := min(max((from+to)/2, f.left+half), f.right-half)
		row := slices.IndexFunc(ends[:], func(end float64) bool { return middle-half > end })
		if row >= 0 && b.Label != "" {
			ends[row] = middle + half + 3
			d.Text(vector.Label{
				At:     vector.Point{X: middle, Y: f.top - 3 - float64(row)*9},
				Text:   b.Label,
				Size:   textSize,
				Color:  vector.Muted,
				Anchor: vector.Middle,
			})
		}
	}
}

func (p *painter) rightAxis(d *vector.Drawing, f frame) {
	d.Line(vector.Muted, 0.5, vector.Point{X: f.right, Y: f.top}, vector.Point{X: f.right, Y: f.bottom})
	for _, t := range p.right.ticks {
		y := f.y(p.right, t.At)
		d.Line(vector.Muted, 0.5, vector.Point{X: f.right, Y: y}, vector.Point{X: f.right + 3, Y: y})
		d.Plain(t.Label, textSize, vector.Start, f.right+5, y+2.6)
	}
	at := vector.Point{X: f.right + p.right.labelWidth(p.canvas.fonts) + 16, Y: (f.top + f.bottom) / 2}
	d.Text(vector.Label{
		At:     at,
		Text:   p.Right.Label,
		Size:   labelSize,
		Color:  vector.Ink,
		Anchor: vector.Middle,
		Angle:  90,
	})
}

func (p *painter) bars(d *vector.Drawing, f frame, i, place, of int) {
	s := &p.Series[i]
	width := min((f.x(p.x, 1)-f.x(p.x, 0))*0.74/float64(of), 46)
	for k, v := range s.Y {
		if !p.side(s).shows(v) {
			continue
		}
		x, y := f.x(p.x, s.x(k))+width*(float64(place)-float64(of)/2), f.y(p.side(s), v)
		if y < f.bottom {
			d.Box(p.color(i), p.barFill(i), x, y, width, f.bottom-y)
		}
		if k < len(s.Labels) && p.canvas.fonts.Width(s.Labels[k], textSize, false) < width*1.3 {
			d.Plain(s.Labels[k], textSize, vector.Middle, x+width/2, y-3)
		}
	}
}

func (p *painter) bins(d *vector.Drawing, f frame, i int) {
	s := &p.Series[i]
	for k, v := range s.Y {
		if v > 0 {
			from, to, y := f.x(p.x, s.x(k)), f.x(p.x, s.x(k+1)), f.y(p.side(s), v)
			d.Box(p.color(i), p.barFill(i), from, y, to-from, f.bottom-y)
		}
	}
}

// stack fills between the series and the one before it.
func (p *painter) stack(d *vector.Drawing, f frame, i int) {
	s := &p.Series[i]
	half := 0.5
	if len(s.Y) > 1 {
		half = (s.x(1) - s.x(0)) / 2
	}
	var top, bottom []vector.Point
	for k, v := range s.Y {
		floor := f.bottom
		if i > 0 && p.Series[i-1].Kind == Stack {
			floor = f.y(p.y, p.Series[i-1].Y[k])
		}
		for _, edge := range []float64{-half, half} {
			x := min(max(f.x(p.x, s.x(k)+edge), f.left), f.right)
			top = append(top, vector.Point{X: x, Y: f.y(p.y, v)})
			bottom = append(bottom, vector.Point{X: x, Y: floor})
		}
	}
	slices.Reverse(bottom)
	d.Polygon(vector.None, p.stackFill(i), append(top, bottom...)...)
}
