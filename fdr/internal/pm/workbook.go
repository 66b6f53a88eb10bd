package pm

import (
	"math"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

var stepColumns = []section.Column[*metrics.Point]{
	section.TextColumn("Step", 40, func(p *metrics.Point) string { return p.Phase.Name }),
	section.CountColumn("Threads", 10, func(p *metrics.Point) int { return p.Threads }),
	section.NumberColumn("IOPS", 16, 0, iops.of),
	section.NumberColumn("MB/s", 14, 2, throughput.of),
	section.NumberColumn("Mean (µs)", 14, 3, meanTime.of),
	section.NumberColumn("Five nines (µs)", 16, 3, fiveNines.of),
	section.NumberColumn("Maximum (µs)", 16, 3, maxTime.of),
	section.CountColumn("Requests", 16, func(p *metrics.Point) int64 { return p.Phase.Measured.Requests }),
	section.NumberColumn("System CPU (%)", 16, 1, systemCPU.of),
	section.NumberColumn("User CPU (%)", 14, 1, userCPU.of),
}

func (r report) stepSheet() sheet.Sheet {
	s := r.NewSheet("Summary", "Figures of each step")
	tails := section.TailColumns(6, func(p *metrics.Point) *metrics.Phase { return p.Phase })
	section.Tabulate(&s, slices.Concat(stepColumns, tails), r.PM.Steps())
	r.AddDigest(&s)
	return s
}

// intervalColumns take points that each have one sample, or a few in a row.
var intervalColumns = []section.Column[*metrics.Point]{
	section.TextColumn("Step", 40, func(p *metrics.Point) string { return p.Phase.Samples[0].Phase }),
	section.NumberColumn("Start (s)", 12, 3, func(p *metrics.Point) float64 { return p.Phase.Start().Seconds() }),
	section.CountColumn("Intervals", 12, func(p *metrics.Point) int { return len(p.Phase.Samples) }),
	section.NumberColumn("IOPS", 16, 0, iops.of),
	section.NumberColumn("MB/s", 14, 2, throughput.of),
	section.NumberColumn("Mean (µs)", 14, 3, meanTime.of),
	section.NumberColumn("Five nines (µs)", 16, 3, worstFiveNines),
	section.NumberColumn("Maximum (µs)", 16, 3, maxTime.of),
	section.NumberColumn("System CPU (%)", 16, 1, systemCPU.of),
	section.TextColumn("Under "+enoughRequests, 26, func(p *metrics.Point) string {
		few := func(s results.Sample) bool { return graph.Total(s).Requests < spec.FiveNinesNeeds }
		return block.YesNo(slices.ContainsFunc(p.Phase.Samples, few))
	}),
}

// worstFiveNines is the highest of the intervals' own, or NaN if none has one.
func worstFiveNines(p *metrics.Point) float64 {
	worst := math.NaN()
	for _, s := range p.Phase.Samples {
		if own := intervalFiveNines(s); own > worst || math.IsNaN(worst) {
			worst = own
		}
	}
	return worst
}

// mostIntervals bounds the rows of one step.
const mostIntervals = 10_000

func (r report) intervalSheet() sheet.Sheet {
	title := "Every interval"
	var rows []*metrics.Point
	for _, step := range r.PM.Steps() {
		size := groupSize(len(step.Phase.Samples), mostIntervals)
		if size > 1 {
			title = "Every interval. A row of several has the highest five nines among them, and " +
				section.RunFile(r.First, results.SamplesFile) + " has each"
		}
		for group := range slices.Chunk(step.Phase.Samples, size) {
			rows = append(rows, metrics.NewPoint(metrics.NewPhase("", r.First, group)))
		}
	}
	s := r.NewSheet("Intervals", title)
	section.Tabulate(&s, intervalColumns, rows)
	return s
}

// mostBins keeps the sheet within what a spreadsheet opens. The run has every bin.
const mostBins = 200_000

// binList is one direction of a step's histogram.
type binList struct {
	step, direction string
	bins            []results.Bin
}

func binLists(m *metrics.PM) (lists []binList) {
	for _, sweep := range m.Sweeps {
		for _, p := range sweep.Histograms {
			if h := p.Phase.Histogram; h != nil {
				lists = append(lists, binList{p.Phase.Name, "reads", h.Read}, binList{p.Phase.Name, "writes", h.Write})
			}
		}
	}
	return lists
}

func (r report) histogramSheet() sheet.Sheet {
	s := r.NewSheet("Histograms", "The "+binWidth+" bins that are not empty", 40, 10, 16, 16)
	s.Head("Step", "Requests", "From (ns)", "Count")
	rows := 0
	for _, list := range binLists(r.PM) {
		rows += len(list.bins)
		if rows > mostBins {
			s.Add(sheet.Text("The further bins are in " + section.RunFile(r.First, results.EventsFile)))
			break
		}
		for _, b := range list.bins {
			s.Add(sheet.Text(list.step), sheet.Text(list.direction), sheet.Number(b.From, 0), sheet.Number(b.Count, 0))
		}
	}
	return s
}
