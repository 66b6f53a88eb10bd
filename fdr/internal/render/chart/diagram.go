package chart

import (
	"cmp"

	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// Diagram is a configuration drawn as tiers of boxes, each joined to the next.
type Diagram []Tier

// Tier is a row of boxes, and the label of the link to the tier below.
type Tier struct {
	Boxes []Box
	Link  string
	// Inside places it within the boundary of the tested storage.
	Inside bool
	// Boundary names that boundary otherwise, in the first tier that is inside it.
	Boundary string
}

// Box is one component, or several alike.
type Box struct{ Title, Text string }

// Draw implements vector.Drawer.
func (g Diagram) Draw(fonts *typeface.Set, width, height float64) *vector.Drawing {
	const margin, gap, linkHeight, size, leading = 14, 10, 64, 8, 10
	const bus = 20 // from a tier down to the line that gathers its boxes, which is clear of the boundary
	d := &vector.Drawing{}
	boxHeight := (height - 2*margin - 8 - linkHeight*float64(len(g)-1)) / float64(len(g))
	bounded := false
	for t, tier := range g {
		top := margin + float64(t)*(boxHeight+linkHeight)
		if tier.Inside && !bounded {
			bounded = true
			from := max(1, top-linkHeight+bus/2)
			d.Box(vector.Muted, vector.None, 1, from, width-2, height-from-1)
			d.Paths[len(d.Paths)-1].Dash = dashes[1]
			d.Text(vector.Label{
				At:    vector.Point{X: 7, Y: height - 7},
				Text:  cmp.Or(tier.Boundary, "Tested storage configuration"),
				Size:  size,
				Color: vector.Muted,
			})
		}
		n := float64(len(tier.Boxes))
		boxWidth := min((width-2*margin-gap*(n-1))/n, 300)
		left := (width - n*boxWidth - gap*(n-1)) / 2
		for i, box := range tier.Boxes {
			x := left + float64(i)*(boxWidth+gap)
			d.Box(vector.Accent, vector.Tint, x, top, boxWidth, boxHeight)
			title := fonts.Fit(box.Title, size+1, true, boxWidth-12, 2)
			room := max(1, int((boxHeight-8)/leading)-len(title))
			lines := append(title, fonts.Fit(box.Text, size, false, boxWidth-12, room)...)
			middle := x + boxWidth/2
			for k, line := range lines {
				l := vector.Label{Text: line, Size: size, Color: vector.Ink, Anchor: vector.Middle}
				l.At.X = middle
				l.At.Y = top + (boxHeight-float64(len(lines))*leading)/2 + float64(k)*leading + size
				if k < len(title) {
					l.Size = size + 1
					l.Bold = true
					l.Color = vector.Accent
				}
				d.Text(l)
			}
			join := func(edge, level float64) {
				d.Line(vector.Accent, 1,
					vector.Point{X: middle, Y: edge},
					vector.Point{X: middle, Y: level},
					vector.Point{X: width / 2, Y: level},
				)
			}
			if t > 0 {
				join(top, top-10)
			}
			if t < len(g)-1 {
				join(top+boxHeight, top+boxHeight+bus)
			}
		}
		if t < len(g)-1 {
			from := top + boxHeight
			d.Line(vector.Accent, 1,
				vector.Point{X: width / 2, Y: from + bus},
				vector.Point{X: width / 2, Y: from + linkHeight - 10},
			)
			lines := fonts.Fit(tier.Link, size, false, width/2-margin-8, 3)
			for k, line := range lines {
				y := from + (bus+linkHeight-10-float64(len(lines))*leading)/2 + float64(k)*leading + size
				d.Plain(line, size, vector.Start, width/2+7, y)
			}
		}
	}
	return d
}
