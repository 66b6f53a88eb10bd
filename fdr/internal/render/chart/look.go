package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// palette is that of Okabe and Ito, for colour-blind readers, with its darker colours first. Two more follow.
var palette = []vector.Color{
	0x0072b2, 0xd55e00, 0x009e73, 0x222222, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x8c8c8c, 0x5d3a9b, 0x7b4f1d,
}

var dashes = [][]float64{nil, {5, 2}, {1.5, 1.5}, {6, 1.5, 1.5, 1.5}, {9, 2.5}}

// look numbers a colour, with its dash and marker.
type look int

// lookOf is the look that Match gave a series, or else that of its place.
func lookOf(series []Series, i int) look {
	if series[i].matched {
		return series[i].look
	}
	return look(i)
}

// subject is what a series shows, whichever axis it is read against.
func (s *Series) subject() string {
	return strings.TrimSuffix(strings.TrimSuffix(s.Name, " (left)"), " (right)")
}

// Match gives the series of one name the same look in all of a document's drawings,
// and no two series of one drawing the same. It changes the series in place.
func Match(drawings []vector.Drawer) {
	var groups [][]Series
	for _, art := range drawings {
		switch art := art.(type) {
		case Chart:
			groups = append(groups, art.Series)
		case Solid:
			groups = append(groups, art.Rows)
		}
	}
	looks := looksByName(groups)
	for _, group := range groups {
		matchGroup(group, looks)
	}
}

// looksByName gives each name the first look that no name beside it has, in any drawing.
func looksByName(groups [][]Series) map[string]look {
	var names []string
	shownIn := map[string][][]Series{}
	for _, group := range groups {
		for _, s := range group {
			name := s.subject()
			if name != "" && shownIn[name] == nil {
				names = append(names, name)
			}
			shownIn[name] = append(shownIn[name], group)
		}
	}
	looks := map[string]look{}
	for _, name := range names {
		var taken []look
		for _, group := range shownIn[name] {
			taken = append(taken, takenIn(group, looks)...)
		}
		looks[name] = firstFree(taken)
	}
	return looks
}

// takenIn lists the looks that a drawing's names have so far. Its series without a name keep those of their places.
func takenIn(group []Series, looks map[string]look) (taken []look) {
	for i, s := range group {
		if s.Name == "" {
			taken = append(taken, look(i))
		} else if l, ok := looks[s.subject()]; ok {
			taken = append(taken, l)
		}
	}
	return taken
}

func matchGroup(group []Series, looks map[string]look) {
	taken := takenIn(group, looks)
	seen := map[string]bool{}
	for i := range group {
		s := &group[i]
		name := s.subject()
		s.look, s.matched = looks[name]
		if s.matched && seen[name] {
			s.look = firstFree(taken)
			taken = append(taken, s.look)
		}
		seen[name] = true
	}
}

func firstFree(taken []look) (l look) {
	for slices.Contains(taken, l) {
		l++
	}
	return l
}

func (l look) color() vector.Color { return palette[int(l)%len(palette)] }

func (c Chart) color(i int) vector.Color { return lookOf(c.Series, i).color() }

// barFill alternates dark and light, which tells neighbours apart in grey.
func (c Chart) barFill(i int) vector.Color {
	odd := float64(lookOf(c.Series, i) % 2)
	if slices.ContainsFunc(c.Series, func(s Series) bool { return s.Kind != Bars && s.Kind != Bins }) {
		return c.color(i).Shade(0.6 + 0.25*odd) // lines must show over them
	}
	return c.color(i).Shade(0.1 + 0.55*odd)
}

func (c Chart) stackFill(i int) vector.Color {
	n := int(lookOf(c.Series, i))
	return c.color(i).Shade(0.3 + 0.3*float64(n%2) + 0.25*float64(n/len(palette)))
}

func (c Chart) stroke(d *vector.Drawing, i int, points []vector.Point) {
	s := &c.Series[i]
	n := int(lookOf(c.Series, i))
	path := vector.Path{Points: points, Stroke: c.color(i), Fill: vector.None, Width: 1.1}
	switch {
	case s.Kind == Points:
		return
	case s.Kind == Level:
		path.Width = 0.8
		path.Dash = dashes[1+n%(len(dashes)-1)]
	case s.dense(): // dashes would pass for gaps
		path.Width = 0.6
	case s.Kind == Line:
		path.Dash = dashes[n%len(dashes)]
	}
	d.Paths = append(d.Paths, path)
}

// shapes are a circle, a square, a triangle and a diamond.
var shapes = []struct{ sides, turn, radius float64 }{{12, 0, 2.2}, {4, 0.5, 2.8}, {3, 0, 3}, {4, 0, 2.9}}

// mark draws a shape, solid for the first four looks and then hollow.
func (c Chart) mark(d *vector.Drawing, i int, at vector.Point) {
	kind := c.Series[i].Kind
	if kind != Points && kind != LineAndPoints {
		return
	}
	n := int(lookOf(c.Series, i))
	shape := shapes[n%len(shapes)]
	if kind == Points {
		shape.radius *= 1.8
	}
	var points []vector.Point
	for k := 0.0; k < shape.sides; k++ {
		sin, cos := math.Sincos(2 * math.Pi * (k + shape.turn) / shape.sides)
		points = append(points, vector.Point{X: at.X + shape.radius*sin, Y: at.Y - shape.radius*cos})
	}
	fill := c.color(i)
	if n/len(shapes)%2 == 1 {
		fill = vector.White
	}
	d.Polygon(c.color(i), fill, points...)
}
