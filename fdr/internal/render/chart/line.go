package chart

import (
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

func (p *painter) level(d *vector.Drawing, f frame, i int) {
	s := &p.Series[i]
	if side := p.side(s); len(s.Y) > 0 && side.shows(s.Y[0]) {
		y := f.y(side, s.Y[0])
		p.stroke(d, i, []vector.Point{{X: f.left, Y: y}, {X: f.right, Y: y}})
	}
}

// line draws a series with its markers and labels.
func (p *painter) line(d *vector.Drawing, f frame, i int) {
	s := &p.Series[i]
	points := p.places(f, s)
	p.labels(d, s, points)
	if s.dense() {
		points = thin(points)
	}
	for _, stretch := range stretches(cutAtFloor(points, f.bottom)) {
		p.stroke(d, i, stretch)
	}
	shown := slices.DeleteFunc(points, func(at vector.Point) bool { return isGap(at) || below(at, f.bottom) })
	stride := len(shown)/80 + 1
	if s.Kind == Points { // they have no line to stand for those left out
		stride = 1
	}
	for k := 0; k < len(shown); k += stride {
		p.mark(d, i, shown[k])
	}
}

// places has a point or a gap for each value.
func (p *painter) places(f frame, s *Series) []vector.Point {
	side := p.side(s)
	points := make([]vector.Point, len(s.Y))
	for k, v := range s.Y {
		points[k] = gapPoint
		if side.shows(v) && p.x.shows(s.x(k)) {
			points[k] = vector.Point{X: f.x(p.x, s.x(k)), Y: f.y(side, v)}
		}
	}
	return points
}

// labels puts each above its point, or else below it. One that has room in neither place is left out.
func (p *painter) labels(d *vector.Drawing, s *Series, points []vector.Point) {
	var taken []frame
	for k, at := range points[:min(len(points), len(s.Labels))] {
		if isGap(at) || s.Labels[k] == "" {
			continue
		}
		half := p.canvas.fonts.Width(s.Labels[k], textSize, false) / 2
		for _, baseline := range []float64{at.Y - 6, at.Y + 12} {
			box := frame{at.X - half, baseline - 7, at.X + half, baseline}
			if !slices.ContainsFunc(taken, box.touches) {
				taken = append(taken, box)
				d.Plain(s.Labels[k], textSize, vector.Middle, at.X, baseline)
				break
			}
		}
	}
}

func (f frame) touches(o frame) bool {
	return f.left < o.right+2 && o.left < f.right+2 && f.top < o.bottom && o.top < f.bottom
}

// below allows for rounding.
func below(p vector.Point, floor float64) bool { return p.Y > floor+1e-6 }

// cutAtFloor ends a line where it passes under the axis, as a fitted one can.
func cutAtFloor(points []vector.Point, floor float64) (kept []vector.Point) {
	last := gapPoint
	for _, p := range points {
		if !isGap(last) && !isGap(p) && below(last, floor) != below(p, floor) {
			along := (floor - last.Y) / (p.Y - last.Y)
			kept = append(kept, vector.Point{X: last.X + along*(p.X-last.X), Y: floor})
		}
		last = p
		if below(p, floor) {
			p = gapPoint
		}
		kept = append(kept, p)
	}
	return kept
}

// stretches splits a line at its gaps. A lone value becomes a short dash, so that it still shows.
func stretches(points []vector.Point) (all [][]vector.Point) {
	for len(points) > 0 {
		n := slices.IndexFunc(points, isGap)
		if n < 0 {
			n = len(points)
		}
		if at := points[0]; n == 1 {
			all = append(all, []vector.Point{{X: at.X - 1, Y: at.Y}, {X: at.X + 1, Y: at.Y}})
		} else if n > 1 {
			all = append(all, points[:n])
		}
		points = points[min(n+1, len(points)):]
	}
	return all
}
