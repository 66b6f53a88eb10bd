// Package chart draws graphs and diagrams as vectors. Series differ in dash
// and marker as well as in colour, so they survive grey printing. A line of
// any length may be given: it is thinned to what a page can show, and keeps its peaks.
package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// Chart is a graph with one horizontal axis and one or two vertical ones.
type Chart struct {
	X, Y, Right Axis
	Series      []Series
	Bands       []Band
	// Left, if set, is the least room before the plot, in points, so that one chart lines up under another.
	Left float64
}

// Axis describes an axis. A linear vertical one starts at zero unless it is Tight, and never below.
type Axis struct {
	Label string
	Log   bool
	Tight bool
	// Max, if set, is where a vertical axis ends.
	Max float64
	// Percent keeps the ticks of a vertical axis to 100, however much room its values need above them.
	Percent bool
	// Whole keeps ticks to whole numbers.
	Whole bool
	// Names makes the axis one of categories, at 0, 1, 2 and so on.
	Names []string
	// Ticks replaces the automatic ticks.
	Ticks []Tick
}

// Tick is a labelled place on an axis.
type Tick struct {
	At    float64
	Label string
}

// Kind is how a series is drawn.
type Kind int

// The kinds.
const (
	Line Kind = iota
	LineAndPoints
	Points // large markers, over any line
	Bars
	Level // a thin line right across at Y[0]
	Stack // a column at each of evenly spaced places, on top of the stacks before it; Y is the top
	Bins  // a histogram's columns; X has their edges, and so one more than Y
)

// Series is one set of values. A NaN is a gap. Without X, the values stand at 0, 1, 2 and so on.
type Series struct {
	Name  string
	Kind  Kind
	X, Y  []float64
	Right bool
	// Labels are printed above the points or bars.
	Labels []string

	// Match sets these.
	look    look
	matched bool
}

func (s *Series) x(i int) float64 {
	if s.X == nil {
		return float64(i)
	}
	return s.X[i]
}

// Band marks a stretch of the horizontal axis.
type Band struct {
	From, To float64
	Label    string
	Shaded   bool
}

const (
	textSize  = 8 // the least that SPC-2 10.2.2 allows
	labelSize = 8.5
)

// Draw implements vector.Drawer.
func (c Chart) Draw(fonts *typeface.Set, width, height float64) *vector.Drawing {
	d := &vector.Drawing{}
	x, y, right := c.scales(width, height)
	if !x.valid() || !y.valid() && !right.valid() {
		return nothing(width, height)
	}
	if !y.valid() {
		y = scale{min: 0, max: 1}
	}
	slanted := c.X.Names != nil && !x.fitNames(fonts, width-y.labelWidth(fonts)-right.labelWidth(fonts)-35)
	legend := c.legend(d, fonts, width, height)
	canvas := &recorder{drawing: d, height: height, fonts: fonts}
	p := plot.New()
	p.BackgroundColor = nil
	canvas.dress(&p.X, c.X.Label, x)
	canvas.dress(&p.Y, c.Y.Label, y)
	area := draw.NewCanvas(canvas, vg.Length(width), vg.Length(height))
	area.Min.Y = vg.Length(legend)
	area.Max.Y -= 4
	area.Max.X -= 6
	if slices.ContainsFunc(c.Bands, func(b Band) bool { return b.Label != "" }) {
		area.Max.Y -= 2 * textSize
	}
	if right.valid() {
		area.Max.X -= vg.Length(right.labelWidth(fonts) + 14)
	}
	if slanted {
		p.X.Tick.Label.Rotation = math.Pi / 4
		p.X.Tick.Label.XAlign = draw.XRight
		p.X.Tick.Label.YAlign = draw.YCenter
	}
	area.Min.X += max(0, vg.Length(c.Left)-p.DataCanvas(area).Min.X)
	p.Add(&painter{c, canvas, x, y, right})
	p.Draw(area)
	return d
}

func nothing(width, height float64) *vector.Drawing {
	d := &vector.Drawing{}
	d.Box(vector.Rule, vector.None, 0.5, 0.5, width-1, height-1)
	d.Text(vector.Label{
		At:     vector.Point{X: width / 2, Y: height / 2},
		Text:   "The run has no data for this graph.",
		Size:   labelSize,
		Color:  vector.Muted,
		Anchor: vector.Middle,
	})
	return d
}
