package section

import (
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// Interval is a row of a sheet of intervals.
type Interval struct {
	Phase  *metrics.Phase
	Sample results.Sample
	Total  metrics.Tally
	// Known says which of the optional counts the run has.
	Known results.Known
}

// IntervalWidth is that of a column of intervals.
const IntervalWidth = 16

// Pacing has the columns that depend on how a benchmark sets its load.
type Pacing struct {
	// Load is what was asked for in an interval, and PhaseLoad in a phase.
	Load      Column[Interval]
	PhaseLoad Column[*metrics.Phase]
	// Own come last. They show whether the generator kept up, among other things.
	Own []Column[Interval]
}

const loadHeading = "Load (IOPS)"

// byRate is the pacing of a load that is set in requests a second. A closed loop has no set load.
var byRate = Pacing{
	Load: CountColumn(loadHeading, IntervalWidth, func(i Interval) int64 { return i.Sample.Load }).
		If(func(i Interval) bool { return i.Sample.Load > 0 || i.Total.Requests == 0 }),
	PhaseLoad: CountColumn(loadHeading, IntervalWidth, func(p *metrics.Phase) int64 { return p.Load }).
		If(func(p *metrics.Phase) bool { return p.Load > 0 || p.Whole.Requests == 0 }),
	Own: []Column[Interval]{
		NumberColumn("Wait (ms)", IntervalWidth, 4, func(i Interval) float64 { return i.Total.WaitMs() }).If(knowsWait),
		CountColumn("Held", IntervalWidth, func(i Interval) int64 { return i.Total.Held }).If(knowsWait),
	},
}

func knowsWait(i Interval) bool { return i.Sample.Load > 0 && wording.CountsWaits(i.Phase.Part) }

// OverLimit heads a count of the requests that took longer than SPC-1 allows on average.
var OverLimit = "Over " + human.Duration(spec.MaxResponse)

func intervalColumns(pacing Pacing) []Column[Interval] {
	const width = IntervalWidth
	// A drain's few requests in a few microseconds are no rate.
	hasRate := func(i Interval) bool { return i.Sample.Part != results.Drain }
	columns := []Column[Interval]{
		TextColumn("Phase", 24, func(i Interval) string { return i.Phase.Name }),
		TextColumn("Part", width, func(i Interval) string { return string(i.Sample.Part) }),
		NumberColumn("Start (s)", width, 3, func(i Interval) float64 { return i.Sample.Start.Seconds() }),
		NumberColumn("Seconds", width, 3, func(i Interval) float64 { return i.Sample.Length.Seconds() }),
		pacing.Load,
		CountColumn("Requests", width, func(i Interval) int64 { return i.Total.Requests }),
		CountColumn("Bytes", width, func(i Interval) int64 { return i.Total.Bytes }),
		NumberColumn("IOPS", width, 2, func(i Interval) float64 { return i.Total.IOPS() }).If(hasRate),
		NumberColumn("MB/s", width, 2, func(i Interval) float64 { return i.Total.MBps() }).If(hasRate),
		NumberColumn("Response (ms)", width, 4, func(i Interval) float64 { return graph.ResponseTime.Of(i.Total) }),
		NumberColumn("Maximum (ms)", width, 4, func(i Interval) float64 { return block.Millis(i.Total.MaxResponse) }).
			If(func(i Interval) bool { return i.Known.MaxResponse }),
		CountColumn(OverLimit, width, func(i Interval) int64 { return i.Total.Over30ms }).
			If(func(i Interval) bool { return i.Known.Over30ms }),
		CountColumn("Failed", width, func(i Interval) int64 { return i.Total.Failed }).
			If(func(i Interval) bool { return i.Known.Failed }),
	}
	return append(columns, pacing.Own...)
}

// IntervalSheet has a row for each interval of the phases. If they have several streams, each has a column.
func (r *Report) IntervalSheet(name string, pacing Pacing, phases ...*metrics.Phase) sheet.Sheet {
	columns := intervalColumns(pacing)
	if streams := phases[0].Samples[0].Streams; len(streams) > 1 {
		for _, counts := range streams {
			requests := func(i Interval) int64 { return graph.Requests(i.Sample, counts.Stream) }
			columns = append(columns, CountColumn(counts.Stream+" requests", IntervalWidth, requests))
		}
	}
	var intervals []Interval
	for _, p := range phases {
		for _, sample := range p.Samples {
			intervals = append(intervals, Interval{p, sample, graph.Total(sample), p.Part.Known()})
		}
	}
	s := r.NewSheet(name, "Intervals of "+name)
	Tabulate(&s, columns, intervals)
	return s
}
