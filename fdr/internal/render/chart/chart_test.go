package chart

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
	"github.com/assay-storage/assay/internal/testkit"
)

// short writes two decimals. The nudge keeps floating-point noise from deciding a tie.
func short(f float64) string { return strconv.FormatFloat(math.Round(f*100+1e-6)/100+0, 'f', -1, 64) }

// abridged keeps the start of a long list, and a digest of the rest.
func abridged(items []string, most int, separator string) string {
	if len(items) > most {
		rest := sha256.Sum256([]byte(strings.Join(items[most:], " ")))
		items = append(items[:most:most], fmt.Sprintf("(%d more #%.4x)", len(items)-most, rest))
	}
	return strings.Join(items, separator)
}

func colorName(c vector.Color) string {
	if c == vector.None {
		return "none"
	}
	return fmt.Sprintf("%06x", int32(c))
}

func describe(d *vector.Drawing) string {
	var paths, labels []string
	for _, p := range d.Paths {
		var points []string
		for _, at := range p.Points {
			points = append(points, short(at.X)+","+short(at.Y))
		}
		kind := "line"
		if p.Closed {
			kind = "shape"
		}
		paths = append(paths, fmt.Sprintf("%s %s on %s, %g wide %v: %s",
			kind, colorName(p.Stroke), colorName(p.Fill), p.Width, p.Dash, abridged(points, 5, " ")))
	}
	for _, l := range d.Labels {
		labels = append(labels, fmt.Sprintf("%q at %s,%s size %g bold %t %s anchor %s angle %s",
			l.Text, short(l.At.X), short(l.At.Y), l.Size, l.Bold, colorName(l.Color), short(float64(l.Anchor)), short(l.Angle)))
	}
	return abridged(paths, 60, "\n") + "\n" + abridged(labels, 40, "\n") + "\n"
}

var gap = math.NaN()

func wave(n int) (y []float64) {
	for i := range n {
		y = append(y, float64(10+i*7%13))
	}
	return y
}

func manySeries(kind Kind, n int) (series []Series) {
	for i := range n {
		series = append(series, Series{Name: fmt.Sprint("Series ", i), Kind: kind, Y: []float64{float64(i + 1), float64(2*i + 3)}})
	}
	return series
}

func TestGoldenDrawings(t *testing.T) {
	t.Parallel()
	named := Axis{Label: "Across", Names: []string{"a", "b", "c"}}
	long := strings.Repeat("many words ", 40)
	for name, art := range map[string]vector.Drawer{
		"lines": Chart{
			X: Axis{Label: "Time"}, Y: Axis{Label: "Left"}, Right: Axis{Label: "Right"},
			Series: []Series{
				{Name: "Gaps", X: []float64{1, 2, 3, 4, gap, 9}, Y: []float64{5, 7, gap, 6, 2, 3}},
				{Name: "Other side", Right: true, X: []float64{1, 9}, Y: []float64{1200, 300}},
				{Name: "Level", Kind: Level, Y: []float64{4, 1}},
				{Kind: Level},
				{Kind: Level, Y: []float64{gap}},
			},
			Bands: []Band{
				{From: 0.5, To: 1, Label: "At the left edge", Shaded: true},
				{From: 1, To: 2, Label: "Crowded"},
				{From: 2, To: 2.2, Label: "Left out"},
				{From: 3, To: 4},
				{From: 9, To: 10, Label: "At the right edge"},
			},
		},
		"labelled-points": Chart{Y: Axis{Log: true}, Series: []Series{
			{
				Kind:   LineAndPoints,
				X:      []float64{10, 10.2, 20, 22, 22.1, 21.9, 30, 35},
				Y:      []float64{2, 2.1, 5, 5, 30, 5, 0, 40},
				Labels: []string{"first", "below", "clear", "near", "above", "under"},
			},
			{Name: "Alone", Kind: Points, X: []float64{15, 16}, Y: []float64{20, 21}},
		}},
		"markers": Chart{X: Axis{Whole: true}, Y: Axis{Tight: true}, Series: manySeries(LineAndPoints, 9)},
		"dashes":  Chart{Series: slices.Concat(manySeries(Line, 6), manySeries(Level, 4))},
		"bars": Chart{X: named, Series: []Series{
			{Name: "One", Kind: Bars, Y: []float64{3, 0, gap}, Labels: []string{"3", "much too wide a label"}},
			{Name: "Two", Kind: Bars, Y: []float64{1, 2, 4}, Labels: []string{"just fits it"}},
		}},
		"bars-under-a-line": Chart{
			X:      Axis{Names: []string{"a name that is too wide to stand level under its bar", "b"}},
			Series: append(manySeries(Bars, 2), Series{Kind: LineAndPoints, Right: true, Y: []float64{5, 6}}),
		},
		"names-in-two-lines": Chart{
			X:      Axis{Label: "Stream", Names: slices.Repeat([]string{"RND 128K Write", "Replay"}, 4)},
			Series: manySeries(Bars, 1),
		},
		"slanted": Chart{
			X:      Axis{Names: slices.Repeat([]string{"REPEAT_1_100"}, 12)},
			Series: manySeries(Bars, 1),
		},
		"bins": Chart{
			X:      Axis{Log: true},
			Y:      Axis{Log: true},
			Series: []Series{{Name: "Bins", Kind: Bins, X: []float64{1, 2, 5, 20}, Y: []float64{300, 0, 1}}},
		},
		"stacks":     Chart{X: Axis{Whole: true}, Y: Axis{Max: 20}, Series: manySeries(Stack, 9)},
		"wide-stack": Chart{Series: []Series{{Kind: Stack, X: []float64{10, 20, 30}, Y: []float64{1, 3, 2}}}},
		"right-only": Chart{Series: []Series{{Right: true, Y: []float64{1, 2}}}},
		"long": Chart{Series: []Series{
			{Y: wave(mostPoints + 1)},
			{Y: wave(mostPoints)},
			{Kind: LineAndPoints, Y: wave(160)},
			{Kind: Points, Y: wave(81)},
		}},
		"empty": Chart{Series: []Series{{Y: []float64{gap}}}},
		"pie":   Pie{{"Most", 70}, {"Negative", -5}, {"Sliver", 0.5}, {"None", 0}, {"Sliver too", 0.5}, {"Rest", 29}},
		"solid": Solid{
			Across: named,
			Label:  "Up",
			Rows:   []Series{{Name: "far", Y: []float64{4, 5, 10}}, {Name: "near", Y: []float64{1, gap, 3}}},
		},
		"diagram": Diagram{
			{Boxes: []Box{{"One", "first\nsecond"}, {long, long}}, Link: long},
			{Boxes: []Box{{"Middle", "text"}}, Link: "Link", Inside: true},
			{Boxes: []Box{{"A", ""}, {"B", ""}, {"C", ""}}, Inside: true},
		},
		"diagram-inside": Diagram{{Boxes: []Box{{"Alone", long}}, Inside: true}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testkit.Golden(t, "testdata/"+name+".txt", describe(art.Draw(testkit.Must(typeface.New(nil)), 400, 300)))
		})
	}
}

func TestArtWithoutDataSaysSo(t *testing.T) {
	t.Parallel()
	for _, art := range []vector.Drawer{Chart{}, Chart{Series: []Series{{Kind: Level, Y: []float64{1}}}}, Pie{{"None", 0}}, Solid{}} {
		if got := describe(art.Draw(nil, 400, 300)); !strings.Contains(got, "no data") {
			t.Errorf("an empty %T is drawn as\n%s", art, got)
		}
	}
}

func TestGoldenScales(t *testing.T) {
	t.Parallel()
	var out strings.Builder
	show := func(name string, s scale) {
		var ticks []string
		for _, tick := range s.ticks {
			ticks = append(ticks, tick.Label+"@"+short(100*s.fraction(tick.At)))
		}
		fmt.Fprintf(&out, "  %s from %.6g to %.6g: %s\n", name, s.min+0, s.max, abridged(ticks, 12, " "))
	}
	for _, values := range [][]float64{{0}, {5}, {-3, 8}, {1, 8.9}, {1, 9.1}, {0.02, 0.9}, {10}, {97, 103}, {3, 700}, {2, 3e7}, {0, 6.2}, {0, 6.3}} {
		fmt.Fprintln(&out, values)
		for _, a := range []Axis{
			{Label: "plain"},
			{Label: "tight, whole", Tight: true, Whole: true},
			{Label: "log", Log: true},
		} {
			c := Chart{X: a, Y: a, Series: []Series{{X: values, Y: values}}}
			x, y, _ := c.scales(310, 100)
			show(a.Label+" x", x)
			show(a.Label+" y", y)
		}
	}
	fmt.Fprintln(&out, "others")
	show("given ticks", Axis{Log: true, Ticks: []Tick{{2, "two"}}}.horizontal([]float64{1, 8}, false, 3))
	show("a set end", Axis{Max: 100}.vertical([]float64{1}, 0, 3))
	show("narrow", Axis{}.horizontal([]float64{0, 1}, false, 3))
	for _, n := range []int{44, 45} {
		show(fmt.Sprint(n, " names"), Axis{Names: slices.Repeat([]string{"n"}, n)}.horizontal([]float64{0}, false, 3))
	}
	testkit.Golden(t, "testdata/scales.txt", out.String())
}
