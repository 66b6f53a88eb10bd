package passes

import (
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

var summaryColumns = []section.Column[*metrics.PTSTest]{
	section.TextColumn("Pass", 30, func(t *metrics.PTSTest) string { return ifRecovered(t.String(), t) }),
	section.TextColumn("Tracked variable", 34, func(t *metrics.PTSTest) string { return t.Definition.Variable }),
	section.TextColumn("Steady", 10, func(t *metrics.PTSTest) string { return block.YesNo(t.Steady) }),
	section.CountColumn("First round", 12, func(t *metrics.PTSTest) int { return t.Window[0] }),
	section.CountColumn("Last round", 12, func(t *metrics.PTSTest) int { return t.Window[1] }),
	section.NumberColumn("Average", 16, 4, func(t *metrics.PTSTest) float64 { return t.Average }),
	section.NumberColumn("Range (%)", 12, 2, func(t *metrics.PTSTest) float64 { return t.Fit.RangePercent }),
	section.NumberColumn("Slope (%)", 12, 2, func(t *metrics.PTSTest) float64 { return t.SlopePercent }),
	section.NumberColumn("Correlation", 14, 3, func(t *metrics.PTSTest) float64 { return t.Correlation }),
}

// ifRecovered marks the name of a pass that is from a recovered part.
func ifRecovered(name string, t *metrics.PTSTest) string {
	if wording.Recovered(t) {
		return name + " (" + wording.NotRunAgain + ")"
	}
	return name
}

// SteadySheet has a row for each of the given passes.
func (r Report) SteadySheet(name string, passes []*metrics.PTSTest) sheet.Sheet {
	s := r.NewSheet(name, "Steady state of each pass")
	section.Tabulate(&s, slices.Concat(summaryColumns, r.partColumns()), passes)
	r.AddDigest(&s)
	return s
}

// cellRow is a cell's figures in one round, or over the window.
type cellRow struct {
	stage                    string
	round                    sheet.Cell
	point                    spec.Cell
	iops, mbps, avgMs, maxMs *float64
}

func figureCell(value *float64, places int) sheet.Cell {
	if value == nil {
		return sheet.Text(block.NotRun)
	}
	return sheet.Number(*value, places)
}

var cellColumns = []section.Column[cellRow]{
	section.TextColumn("Stage", 26, func(c cellRow) string { return c.stage }),
	{Heading: "Round", Width: 10, Cell: func(c cellRow) sheet.Cell { return c.round }},
	section.CountColumn("Read (%)", 10, func(c cellRow) int { return c.point.ReadPercent }),
	section.NumberColumn("Block (KiB)", 16, 1, func(c cellRow) float64 { return float64(c.point.BlockBytes) / spec.KiB }),
	{Heading: "IOPS", Width: 16, Cell: func(c cellRow) sheet.Cell { return figureCell(c.iops, 2) }},
	{Heading: "MB/s", Width: 16, Cell: func(c cellRow) sheet.Cell { return figureCell(c.mbps, 2) }},
	{Heading: "Average latency (ms)", Width: 20, Cell: func(c cellRow) sheet.Cell { return figureCell(c.avgMs, 4) }},
	{Heading: "Maximum latency (ms)", Width: 20, Cell: func(c cellRow) sheet.Cell { return figureCell(c.maxMs, 4) }},
}

// CellSheet has the window's figures, and then those of every round.
func (r Report) CellSheet(t *metrics.PTSTest, title string) sheet.Sheet {
	var rows []cellRow
	for _, c := range t.Cells {
		rounds := sheet.Text(Window(&t.Loop))
		rows = append(rows, cellRow{"measurement window", rounds, c.Point, c.IOPS, c.MBps, c.AvgMs, c.MaxMs})
	}
	addRounds := func(stage results.Stage, readings []results.Reading) {
		for _, x := range readings {
			round := sheet.Number(x.Round, 0)
			rows = append(rows, cellRow{string(stage), round, x.Point(), x.IOPS, x.MBps, x.AvgMs, x.MaxMs})
		}
	}
	addRounds(results.RandomStage, t.Warmup.Readings)
	addRounds(results.TestStage, t.Readings)
	if !t.Steady {
		title += ": " + notSteady
	}
	s := r.NewSheet(t.String(), ifRecovered(title, t))
	section.Tabulate(&s, cellColumns, rows)
	return s
}
