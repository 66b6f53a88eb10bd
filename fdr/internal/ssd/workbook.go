package ssd

import (
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/metrics"
)

func (r report) workbook() []sheet.Sheet {
	var inRounds []*metrics.PTSTest
	var details []sheet.Sheet
	for _, t := range r.SSD.Tests {
		if t.Loop != nil {
			inRounds = append(inRounds, t.Pass)
		}
		if t.Cells != nil {
			details = append(details, r.CellSheet(t.Pass, title(t)))
		} else {
			details = append(details, r.courseSheet(t))
		}
		if t.Demand != nil {
			details = append(details, r.demandSheet(t.Demand))
		}
	}
	sheets := []sheet.Sheet{r.summarySheet(), r.SteadySheet("Steady state", inRounds), r.FindingSheet()}
	sheets = append(sheets, details...)
	sheets = append(sheets, r.percentileSheet()...)
	return append(sheets, r.TemperatureSheet()...)
}

var headlineColumns = []section.Column[metrics.Headline]{
	section.TextColumn("Test", 24, func(h metrics.Headline) string { return h.Test.ID.String() }),
	section.TextColumn("Figure", 44, func(h metrics.Headline) string { return h.Name }),
	section.NumberColumn("Value", 16, 4, func(h metrics.Headline) float64 { return h.Value }),
	section.TextColumn("Unit", 12, func(h metrics.Headline) string { return h.Unit }),
	section.TextColumn("Remark", 16, func(h metrics.Headline) string { return strings.ToUpper(h.Doubt) }),
}

func (r report) summarySheet() sheet.Sheet {
	s := r.NewSheet("Summary", "Headline figures")
	section.Tabulate(&s, headlineColumns, r.SSD.Headlines)
	s.Add()
	s.Add(sheet.Text("Conditions"), sheet.Text(r.conditions()))
	s.Add(sheet.Text("Method"), sheet.Text(noClaim))
	r.AddDigest(&s)
	return s
}

var courseColumns = []section.Column[metrics.Stretch]{
	section.TextColumn("Stage", 34, func(s metrics.Stretch) string { return s.Phase.Name }),
	section.NumberColumn("End (s)", 14, 1, func(s metrics.Stretch) float64 { return s.End.Seconds() }),
	section.NumberColumn("Drive fills", 12, 4, func(s metrics.Stretch) float64 { return s.Fills }),
	section.NumberColumn("IOPS", 16, 2, func(s metrics.Stretch) float64 { return s.IOPS() }),
	section.NumberColumn("MB/s", 14, 2, func(s metrics.Stretch) float64 { return s.MBps() }),
	section.NumberColumn("Average latency (ms)", 20, 4, func(s metrics.Stretch) float64 {
		return graph.ResponseTime.Of(s.Tally)
	}),
	section.NumberColumn("Maximum latency (ms)", 20, 4, func(s metrics.Stretch) float64 {
		return block.Millis(s.MaxResponse)
	}),
}

func (r report) courseSheet(t *metrics.SSDTest) sheet.Sheet {
	s := r.NewSheet(t.Name, title(t)+": each interval of load")
	section.Tabulate(&s, courseColumns, t.Pass.Course())
	return s
}

var demandColumns = []section.Column[metrics.DemandPoint]{
	section.CountColumn("Threads", 10, func(p metrics.DemandPoint) int { return p.Threads }),
	section.CountColumn("Depth", 10, func(p metrics.DemandPoint) int { return p.Depth }),
	section.NumberColumn("IOPS", 16, 2, func(p metrics.DemandPoint) float64 { return p.IOPS }),
	section.NumberColumn("Average latency (ms)", 20, 4, func(p metrics.DemandPoint) float64 { return p.AvgMs }),
}

func (r report) demandSheet(d *metrics.Demand) sheet.Sheet {
	s := r.NewSheet("Demand", "Each demand, over the window")
	section.Tabulate(&s, demandColumns, d.Points)
	return s
}

// percentileSheet is nothing if no test has a histogram.
func (r report) percentileSheet() []sheet.Sheet {
	var all []named
	for _, t := range r.SSD.Tests {
		if t.Histogram != nil {
			all = append(all, named{t.Histogram.Name, t.Histogram})
		}
		if t.Demand != nil {
			all = append(all, measuredPoints(t.Demand)...)
		}
	}
	if all == nil {
		return nil
	}
	columns := []section.Column[named]{
		section.TextColumn("Histogram", 24, func(d named) string { return d.name }),
		section.CountColumn("Requests", 16, func(d named) int64 { return d.Measured.Requests }),
		section.NumberColumn("Mean (ms)", 14, 4, func(d named) float64 { return graph.ResponseTime.Of(d.Measured) }),
	}
	for _, tail := range tails {
		columns = append(columns, section.NumberColumn(tail.name+" (ms)", 14, 4, func(d named) float64 {
			return graph.OrGap(tail.of(d))
		}))
	}
	s := r.NewSheet("Percentiles", "Percentiles of the response time")
	section.Tabulate(&s, columns, all)
	return []sheet.Sheet{s}
}
