package chart

import (
	"math"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// Solid is a three-dimensional bar chart in oblique projection.
type Solid struct {
	// Across runs left to right.
	Across Axis
	Label  string // of the heights
	// Rows have a bar at each place across, or NaN for none. The lowest stand in front, so that they hide least.
	Rows []Series
}

// Draw implements vector.Drawer.
func (s Solid) Draw(fonts *typeface.Set, width, height float64) *vector.Drawing {
	d := &vector.Drawing{}
	var values []float64
	for _, row := range s.Rows {
		values = append(values, row.Y...)
	}
	up := Axis{}.vertical(values, 0, 5)
	if !up.valid() {
		return nothing(width, height)
	}
	left, bottom := up.labelWidth(fonts)+22, height-28
	room := width - left - s.nameWidth(fonts) - 10
	depthX, depthY := room*0.27, min(height*0.3, 12*float64(len(s.Rows)+1))
	floor, wall := room-depthX, bottom-depthY-8
	// at projects a point of the unit cube: x across, y up and z back.
	at := func(x, y, z float64) vector.Point {
		return vector.Point{X: left + x*floor + z*depthX, Y: bottom - y*wall - z*depthY}
	}
	text := func(p vector.Point, dx, dy float64, label string, anchor vector.Anchor, angle float64) {
		p.X, p.Y = p.X+dx, p.Y+dy
		d.Text(vector.Label{At: p, Text: label, Size: textSize, Color: vector.Ink, Anchor: anchor, Angle: angle})
	}
	d.Polygon(vector.Rule, vector.Tint, at(0, 0, 0), at(1, 0, 0), at(1, 0, 1), at(0, 0, 1))
	for _, t := range up.ticks {
		y := up.fraction(t.At)
		d.Line(vector.Rule, 0.4, at(0, y, 0), at(0, y, 1), at(1, y, 1))
		text(at(0, y, 0), -4, 2.6, t.Label, vector.End, 0)
	}
	d.Line(vector.Muted, 0.5, at(0, 1, 0), at(0, 0, 0), at(1, 0, 0), at(1, 0, 1))
	across, back := float64(len(s.Across.Names)), float64(len(s.Rows))
	for i, name := range s.Across.Names {
		text(at((float64(i)+0.5)/across, 0, 0), 0, 11, name, vector.Middle, 0)
	}
	for k, row := range slices.Backward(s.frontToBack()) { // far bars first
		text(at(1, 0, (float64(k)+0.5)/back), 9, 4, s.Rows[row].Name, vector.Start, 0)
		color := lookOf(s.Rows, row).color().Shade(0.3)
		near, far := (float64(k)+0.25)/back, (float64(k)+0.75)/back
		for i, v := range s.Rows[row].Y {
			if math.IsNaN(v) {
				continue
			}
			from, to := (float64(i)+0.3)/across, (float64(i)+0.7)/across
			y := up.fraction(v)
			edge := color.Shade(-0.5)
			d.Polygon(edge, color, at(from, 0, near), at(to, 0, near), at(to, y, near), at(from, y, near))
			d.Polygon(edge, color.Shade(-0.25), at(to, 0, near), at(to, 0, far), at(to, y, far), at(to, y, near))
			d.Polygon(edge, color.Shade(0.45), at(from, y, near), at(to, y, near), at(to, y, far), at(from, y, far))
		}
	}
	text(at(0.5, 0, 0), 0, 24, s.Across.Label, vector.Middle, 0)
	text(at(0, 0.5, 0), 10-left, 0, s.Label, vector.Middle, 90)
	return d
}

func (s Solid) nameWidth(fonts *typeface.Set) (widest float64) {
	for _, row := range s.Rows {
		widest = max(widest, fonts.Width(row.Name, textSize, false))
	}
	return widest
}

// frontToBack lists the rows in their order, or in its reverse if the first is taller than the last.
func (s Solid) frontToBack() (rows []int) {
	for i := range s.Rows {
		rows = append(rows, i)
	}
	_, first, _ := Axis{}.extent(s.Rows[0].Y)
	_, last, _ := Axis{}.extent(s.Rows[len(rows)-1].Y)
	if first > last {
		slices.Reverse(rows)
	}
	return rows
}
