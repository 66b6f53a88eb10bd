package general

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func figure(title string, c chart.Chart) doc.Figure {
	return doc.Figure{Title: title, Height: 132, Art: c}
}

// plotted has each quantity, with its name in another program's logs.
var plotted = []struct {
	graph.Quantity
	logged results.Quantity
}{
	{graph.Throughput, results.IOPS},
	{graph.DataRate, results.MBps},
	{graph.ResponseTime, results.ResponseMs},
}

// overTime plots a phase's intervals, or if it has only one, whatever logs came with it.
func overTime(p *metrics.Phase) (blocks []doc.Block) {
	for _, q := range plotted {
		if len(p.Samples) > 1 {
			blocks = append(blocks, figure(q.Name, graph.TimelineOf(p).Chart(q.Quantity)))
		} else if c := logs(p, q.logged, q.Axis); len(c.Series) > 0 {
			blocks = append(blocks, logFigure(q.Name, c))
		}
	}
	unmeasured := func(s results.Sample) bool { return s.Part != results.Measurement }
	if len(p.Samples) > 1 && slices.ContainsFunc(graph.TimelineOf(p), unmeasured) {
		blocks = append(blocks, block.Note("The figures leave out what is shaded."))
	}
	if blocks == nil {
		return []doc.Block{block.Note("The source has totals only, and no series over time.")}
	}
	return blocks
}

// mostLogs is as many lines as can be told apart.
const mostLogs = 16

// logFigure grows with its legend, and says if it leaves lines out.
func logFigure(quantity string, c chart.Chart) doc.Figure {
	const legendLine, perLine = 11, 4
	title := quantity + " by Job"
	if len(c.Series) > mostLogs {
		title += fmt.Sprintf(": the first %d of %s lines", mostLogs, human.Int(len(c.Series)))
		c.Series = c.Series[:mostLogs]
	}
	f := figure(title, c)
	f.Height += float64(legendLine * ((len(c.Series) + perLine - 1) / perLine))
	return f
}

func logs(p *metrics.Phase, of results.Quantity, label string) chart.Chart {
	axis, unit := graph.TimeAxis(p.Measured.Length)
	c := chart.Chart{X: axis, Y: chart.Axis{Label: label}}
	for _, s := range p.Series {
		if s.Quantity != of {
			continue
		}
		line := chart.Series{Name: s.Name, Y: s.Values}
		for _, at := range s.At {
			line.X = append(line.X, float64(at)/float64(unit))
		}
		c.Series = append(c.Series, line)
	}
	return c
}

func distribution(p *metrics.Phase) doc.Block {
	switch {
	case p.Histogram != nil:
		return figure("Response Time Frequency", graph.Frequency(p.Histogram))
	case p.Reported != nil && len(p.Reported.Distribution) > 0:
		return figure("Completion Time Frequency", reportedFrequency(p.Reported.Distribution))
	}
	return block.Note("The source has no distribution of response times.")
}

// reportedFrequency leaves out the empty ranges at both ends.
func reportedFrequency(shares []results.Share) chart.Chart {
	for len(shares) > 1 && shares[0].Percent == 0 {
		shares = shares[1:]
	}
	for len(shares) > 1 && shares[len(shares)-1].Percent == 0 {
		shares = shares[:len(shares)-1]
	}
	ranges := chart.Axis{Label: "Time (ms), upper end of each range"}
	bars := chart.Series{Kind: chart.Bars}
	for _, s := range shares {
		top := "more"
		if s.UpTo != 0 {
			top = block.Trimmed(block.Millis(s.UpTo))
		}
		ranges.Names = append(ranges.Names, top)
		bars.Y = append(bars.Y, s.Percent)
	}
	return chart.Chart{X: ranges, Y: graph.Shares, Series: []chart.Series{bars}}
}

// percentiles is nothing without a histogram.
func percentiles(p *metrics.Phase) []doc.Block {
	line := graph.PercentileLine("", p)
	if line.X == nil {
		return nil
	}
	return []doc.Block{figure("Response Time by Percentile", graph.Percentiles(line))}
}
