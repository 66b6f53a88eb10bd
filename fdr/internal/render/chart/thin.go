package chart

import (
	"math"

	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// mostPoints is about two for each point of a page's width. More cannot be told apart.
const mostPoints = 1000

func (s *Series) dense() bool { return len(s.Y) > mostPoints }

// strip is the width, in points, within which a dense line is thinned.
const strip = 1.0

// gapPoint breaks a line.
var gapPoint = vector.Point{X: math.NaN(), Y: math.NaN()}

func isGap(p vector.Point) bool { return math.IsNaN(p.Y) }

// thin keeps the highest and lowest point in each strip, and the gaps that are wider than a strip.
// A long run then draws as fast as a short one, and loses no spike.
func thin(points []vector.Point) (kept []vector.Point) {
	points = withoutNarrowGaps(points)
	for from := 0; from < len(points); {
		low, high, to := from, from, from+1
		// A gap is in no strip, since NaN compares with nothing.
		for ; to < len(points) && points[to].X >= points[from].X && points[to].X < points[from].X+strip; to++ {
			if points[to].Y < points[low].Y {
				low = to
			} else if points[to].Y > points[high].Y {
				high = to
			}
		}
		kept = append(kept, points[min(low, high)])
		if low != high {
			kept = append(kept, points[max(low, high)])
		}
		from = to
	}
	return kept
}

func withoutNarrowGaps(points []vector.Point) []vector.Point {
	kept := make([]vector.Point, 0, len(points))
	broken := false
	for _, p := range points {
		if isGap(p) {
			broken = len(kept) > 0
			continue
		}
		if broken && math.Abs(p.X-kept[len(kept)-1].X) > strip {
			kept = append(kept, gapPoint)
		}
		kept = append(kept, p)
		broken = false
	}
	return kept
}
