package chart

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
	"github.com/assay-storage/assay/internal/testkit"
)

func drawn(art vector.Drawer) *vector.Drawing {
	return art.Draw(testkit.Must(typeface.New(nil)), 400, 300)
}

// strokes lists the open paths in a series' colour.
func strokes(d *vector.Drawing, color vector.Color) []vector.Path {
	return slices.DeleteFunc(slices.Clone(d.Paths), func(p vector.Path) bool { return p.Stroke != color || p.Closed })
}

func TestNoAxisGoesBelowZero(t *testing.T) {
	t.Parallel()
	for _, values := range [][]float64{{40_000, -9000}, {100, 90_000}, {0, 0}, {-5, -3}, {1e-12, 1e-12}} {
		for _, axis := range []Axis{{}, {Tight: true}} {
			d := drawn(Chart{Y: axis, Series: []Series{{Y: values}}})
			for _, l := range d.Labels {
				if strings.HasPrefix(l.Text, "-") {
					t.Errorf("%v on %+v has the tick %s", values, axis, l.Text)
				}
			}
		}
	}
}

func TestALineEndsWhereItMeetsTheAxis(t *testing.T) {
	t.Parallel()
	got := stretches(cutAtFloor([]vector.Point{{X: 0, Y: 0}, {X: 4, Y: 20}, {X: 8, Y: 0}}, 10))
	want := [][]vector.Point{{{X: 0, Y: 0}, {X: 2, Y: 10}}, {{X: 6, Y: 10}, {X: 8, Y: 0}}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestANameKeepsItsLookThroughADocument(t *testing.T) {
	t.Parallel()
	named := func(names ...string) (series []Series) {
		for _, name := range names {
			series = append(series, Series{Name: name})
		}
		return series
	}
	groups := [][]Series{
		named("Reads", "Writes"),
		named("Writes"),
		named("Power"),
		named("", "Power (right)", "Writes", "Twin", "Twin"),
		named("Writes", "Reads"),
	}
	Match([]vector.Drawer{
		Chart{Series: groups[0]},
		Chart{Series: groups[1]},
		Chart{Series: groups[2]},
		Chart{Series: groups[3]},
		Solid{Rows: groups[4]},
	})
	for g, want := range [][]look{{0, 1}, {1}, {2}, {0, 2, 1, 3, 4}, {1, 0}} {
		for i := range want {
			if got := lookOf(groups[g], i); got != want[i] {
				t.Errorf("drawing %d: %q has look %d, want %d", g, groups[g][i].Name, got, want[i])
			}
		}
	}
}

func TestALongLineIsThinnedAndKeepsItsPeaks(t *testing.T) {
	t.Parallel()
	y := make([]float64, 86_400)
	for i := range y {
		y[i] = 50
		if i%3 == 0 || i > 60_000 && i < 70_000 {
			y[i] = gap
		}
	}
	y[10_001], y[20_002] = 100, 0
	lines := strokes(drawn(Chart{Y: Axis{Max: 100}, Series: []Series{{Y: y}}}), palette[0])
	if len(lines) != 2 {
		t.Fatalf("the line has %d stretches, want one on each side of the wide gap", len(lines))
	}
	if n := len(lines[0].Points) + len(lines[1].Points); n > 800 {
		t.Errorf("%d points are drawn in a width of 400", n)
	}
	level := lines[0].Points[0].Y
	top, bottom := level, level
	for _, p := range lines[0].Points {
		top, bottom = min(top, p.Y), max(bottom, p.Y)
	}
	if level-top < 100 || math.Abs(level-top-(bottom-level)) > 0.01 {
		t.Errorf("the line runs at %g, from %g to %g; want a spike to each end of the axis", level, top, bottom)
	}
}

func TestPointsStandOverALine(t *testing.T) {
	t.Parallel()
	d := drawn(Chart{Series: []Series{{Kind: LineAndPoints, Y: []float64{1, 2}}, {Kind: Points, Y: []float64{1}}}})
	if last := d.Paths[len(d.Paths)-1]; last.Fill != palette[1] {
		t.Errorf("the last shape is %+v, want the marker", last)
	}
}
