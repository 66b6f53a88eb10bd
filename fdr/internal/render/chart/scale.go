package chart

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/internal/human"
)

// scale is an axis's range and ticks.
type scale struct {
	min, max float64
	log      bool
	ticks    []Tick
}

func (s scale) valid() bool { return s.max > s.min }

func (s scale) shows(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) && (!s.log || v > 0) }

// fraction is 0 at one end of the axis and 1 at the other.
func (s scale) fraction(v float64) float64 {
	if s.log {
		return math.Log(v/s.min) / math.Log(s.max/s.min)
	}
	return (v - s.min) / (s.max - s.min)
}

// Ticks implements plot.Ticker, on an axis from 0 to 1:
// on a logarithmic one, the library would misjudge the room that its label needs.
func (s scale) Ticks(_, _ float64) []plot.Tick {
	ticks := make([]plot.Tick, len(s.ticks))
	for i, t := range s.ticks {
		ticks[i] = plot.Tick{Value: min(max(s.fraction(t.At), 0), 1), Label: t.Label}
	}
	return ticks
}

func (s scale) labelWidth(fonts *typeface.Set) (widest float64) {
	for _, t := range s.ticks {
		widest = max(widest, fonts.Width(t.Label, textSize, false))
	}
	return widest
}

// fitNames reports whether the ticks' labels can stand level in a width. It breaks them between words to that end.
func (s *scale) fitNames(fonts *typeface.Set, width float64) bool {
	slot := width/float64(len(s.ticks)) - 3
	if s.labelWidth(fonts) <= slot {
		return true
	}
	const mostLines = 3
	broken := slices.Clone(s.ticks)
	for i, t := range broken {
		var lines []string
		for word := range strings.FieldsSeq(t.Label) {
			last := len(lines) - 1
			switch {
			case fonts.Width(word, textSize, false) > slot:
				return false
			case last >= 0 && fonts.Width(lines[last]+" "+word, textSize, false) <= slot:
				lines[last] += " " + word
			default:
				lines = append(lines, word)
			}
		}
		if len(lines) > mostLines {
			return false
		}
		broken[i].Label = strings.Join(lines, "\n")
	}
	s.ticks = broken
	return true
}

// scales returns an invalid scale for an axis with nothing on it.
func (c Chart) scales(width, height float64) (x, y, right scale) {
	var xs []float64
	var ys [2][]float64
	labelled := false
	for _, s := range c.Series {
		side := 0
		if s.Right {
			side = 1
		}
		ys[side] = append(ys[side], s.Y...)
		labelled = labelled || s.Labels != nil
		for i := 0; i < len(s.Y) && s.Kind != Level; i++ {
			xs = append(xs, s.x(i))
		}
		if s.Kind == Bins && len(s.Y) > 0 {
			xs = append(xs, s.x(len(s.Y)))
			if low, _, ok := c.Y.extent(s.Y); ok { // so that the lowest column has a height on a logarithmic axis
				ys[side] = append(ys[side], low*0.9)
			}
		}
	}
	for _, b := range c.Bands {
		xs = append(xs, b.From, b.To)
	}
	headroom := 0.04
	rows := max(3, int(height/42))
	if labelled {
		headroom = 0.12
	}
	y = c.Y.vertical(ys[0], headroom, rows)
	return c.X.horizontal(xs, labelled, max(3, int(width/62))), y, c.Right.vertical(ys[1], headroom, rows)
}

func (a Axis) extent(values []float64) (low, high float64, ok bool) {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !scale{log: a.Log}.shows(v) })
	if len(values) == 0 {
		return 0, 0, false
	}
	return slices.Min(values), slices.Max(values), true
}

func (a Axis) vertical(values []float64, headroom float64, count int) scale {
	low, high, ok := a.extent(values)
	switch {
	case !ok:
		return scale{}
	case a.Max > 0:
		return a.linear(0, a.Max, count+1, false)
	case a.Log:
		return logScale(low, high*(1+4*headroom), count)
	case a.Tight:
		low = max(low-(high-low)*headroom, 0)
	default:
		low = 0
	}
	high = max(high, 0)
	if top := high + (high-low)*headroom; a.Percent && top > 100 && high <= 100 {
		s := a.linear(low, 100, count, true)
		s.max = top
		return s
	}
	return a.linear(low, high+(high-low)*headroom, count, true)
}

func (a Axis) horizontal(values []float64, labelled bool, count int) (s scale) {
	low, high, ok := a.extent(values)
	switch {
	case !ok:
		return scale{}
	case a.Names != nil:
		s = scale{min: -0.6, max: float64(len(a.Names)) - 0.4}
		for i := 0; i < len(a.Names); i += len(a.Names)/45 + 1 {
			s.ticks = append(s.ticks, Tick{float64(i), a.Names[i]})
		}
		return s
	case a.Log && a.Ticks != nil:
		return scale{min: low / 1.25, max: high * 1.25, log: true, ticks: a.Ticks}
	case a.Log:
		return logScale(low, high, count)
	case labelled:
		low, high = min(low, 0), high*1.06
	case a.Whole:
		low, high = low-0.4, high+0.4
	case low > 0 && low < (high-low)/8:
		low = 0
	}
	return a.linear(low, high, count, false)
}

// linear puts ticks at multiples of 1, 2 or 5 times a power of ten, and may widen the range to the next ones.
func (a Axis) linear(low, high float64, count int, widen bool) scale {
	if high-low <= math.Abs(high)*1e-9 {
		pad := max(math.Abs(high)/10, 1e-9)
		if high == 0 {
			low, pad = 1, 1
		}
		low, high = max(low-pad, min(low, 0)), high+pad
	}
	rough := (high - low) / float64(count)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough*0.8 {
			step *= factor
			break
		}
	}
	if a.Whole {
		step = max(step, 1)
	}
	if widen {
		low, high = math.Floor(low/step)*step, math.Ceil(high/step)*step
	}
	s := scale{min: low, max: high}
	places := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for k := math.Ceil(low/step - 1e-9); k*step <= high+step*1e-9; k++ {
		s.ticks = append(s.ticks, Tick{min(max(k*step, low), high), human.Float(k*step, places)})
	}
	return s
}

func logScale(low, high float64, count int) scale {
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	last = max(last, first+1)
	s := scale{min: math.Pow10(first), max: math.Pow10(last), log: true}
	for e := first; e <= last; e += (last-first)/(2*count) + 1 {
		s.ticks = append(s.ticks, Tick{math.Pow10(e), human.Float(math.Pow10(e), max(0, -e))})
		for _, factor := range []float64{2, 5} {
			if at := factor * math.Pow10(e); last-first <= 2 && e < last {
				s.ticks = append(s.ticks, Tick{at, human.Float(at, max(0, -e))})
			}
		}
	}
	return s
}
