package spc2

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// byStreams is the pacing of a load that is set in streams.
var byStreams = section.Pacing{
	Load:      section.CountColumn("Streams", section.IntervalWidth, activeStreams),
	PhaseLoad: section.CountColumn("Streams", section.IntervalWidth, func(p *metrics.Phase) int { return p.Streams }),
	Own: []section.Column[section.Interval]{
		section.NumberColumn("MB/s per stream", section.IntervalWidth, 2, perStream).If(hasStreams),
		section.CountColumn("Unserved reads", section.IntervalWidth, unservedReads).If(countsUnserved),
	},
}

func perStream(i section.Interval) float64 { return i.Total.MBps() / float64(i.Sample.Active) }
func hasStreams(i section.Interval) bool {
	return i.Sample.Active > 0 && i.Sample.Part != results.Drain
}
func activeStreams(i section.Interval) int   { return i.Sample.Active }
func unservedReads(i section.Interval) int64 { return i.Total.Starved }
func countsUnserved(i section.Interval) bool { return i.Known.Starved }

// resultSheets has a sheet for each sequence, and one for each other phase.
func (r report) resultSheets() []sheet.Sheet {
	sheets := []sheet.Sheet{r.SummarySheet(byStreams), r.FindingSheet()}
	rest := r.AllPhases()
	for _, q := range r.SPC2.Sequences {
		runs := runsOf(q)
		if len(runs) == 0 {
			continue
		}
		name := fmt.Sprintf("%s runs %d-%d", q.Test, q.RunNumber(0), q.RunNumber(spec.SequenceRuns-1))
		sheets = append(sheets, r.IntervalSheet(name, byStreams, runs...))
		rest = slices.DeleteFunc(rest, func(p *metrics.Phase) bool { return slices.Contains(runs, p) })
	}
	for _, p := range rest {
		sheets = append(sheets, r.IntervalSheet(p.Name, byStreams, p))
	}
	if e := r.SPC2.Energy; e != nil && len(e.Logs) > 0 {
		sheets = append(sheets, r.powerSheet())
	}
	return append(sheets, r.InventorySheets()...)
}

func (r report) powerSheet() sheet.Sheet {
	s := r.NewSheet("Power", "Average power of all inputs over each measurement interval", 24, 14, 14)
	s.Head("Phase", "MB/s", "Watts")
	for _, p := range r.Phases {
		if watts := r.SPC2.Energy.PhaseWatts(p); watts != nil {
			s.Add(sheet.Text(p.Name), sheet.Number(p.MBps, 2), sheet.Number(*watts, 2))
		}
	}
	return s
}
