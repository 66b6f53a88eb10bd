package chart

import (
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/render/vector"
)

// The measures of a legend, in points.
const sampleWidth, entryGap, legendLine = 22, 12, 11

// legendRow lists series by their places.
type legendRow struct {
	series []int
	width  float64
}

func (c Chart) entryWidth(fonts *typeface.Set, i int) float64 {
	return sampleWidth + 4 + fonts.Width(c.Series[i].Name, textSize, false) + entryGap
}

func (c Chart) legendRows(fonts *typeface.Set, width float64) (rows []legendRow) {
	for i, s := range c.Series {
		if s.Name == "" {
			continue
		}
		entry := c.entryWidth(fonts, i)
		if len(rows) == 0 || rows[len(rows)-1].width+entry > width {
			rows = append(rows, legendRow{})
		}
		last := &rows[len(rows)-1]
		last.series = append(last.series, i)
		last.width += entry
	}
	return rows
}

// evenRows are as narrow as they can be without another, so that no entry is left alone on the last.
func (c Chart) evenRows(fonts *typeface.Set, width float64) []legendRow {
	rows := c.legendRows(fonts, width+entryGap)
	for ; len(rows) > 1 && width > 0; width -= entryGap {
		narrower := c.legendRows(fonts, width)
		if len(narrower) > len(rows) {
			break
		}
		rows = narrower
	}
	return rows
}

// legend draws the key under the graph, clear of the data, and returns its height.
func (c Chart) legend(d *vector.Drawing, fonts *typeface.Set, width, height float64) float64 {
	rows := c.evenRows(fonts, width)
	for r, row := range rows {
		x := (width - row.width + entryGap) / 2
		y := height - float64(len(rows)-r)*legendLine + 6
		for _, i := range row.series {
			c.sample(d, i, x, y)
			d.Plain(c.Series[i].Name, textSize, vector.Start, x+sampleWidth+4, y+2.6)
			x += c.entryWidth(fonts, i)
		}
	}
	return float64(len(rows))*legendLine + 3
}

func (c Chart) sample(d *vector.Drawing, i int, x, y float64) {
	switch c.Series[i].Kind {
	case Stack:
		d.Box(vector.Muted, c.stackFill(i), x+sampleWidth-10, y-3.5, 10, 7)
	case Bars, Bins:
		d.Box(c.color(i), c.barFill(i), x+sampleWidth-10, y-3.5, 10, 7)
	default:
		c.stroke(d, i, []vector.Point{{X: x, Y: y}, {X: x + sampleWidth, Y: y}})
		c.mark(d, i, vector.Point{X: x + sampleWidth/2, Y: y})
	}
}
