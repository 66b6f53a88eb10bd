package ssd

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

func (report) addIdle(d *doc.Document, t *metrics.SSDTest) {
	whole := block.Places(0)
	table := block.Table("What each pause gave",
		"Pause", ">IOPS in the bursts", ">Gain over steady state", ">IOPS once the pauses stop")
	c := passes.CourseOf(t.Pass)
	iops := c.Chart(graph.Throughput)
	for _, r := range t.Idle {
		table.Add(block.Row(
			human.Duration(r.Pause),
			block.Shown(r.BurstIOPS, whole, block.NotRun),
			block.Shown(r.GainPercent, human.Percent, block.Dash),
			block.Shown(r.LoadIOPS, whole, block.NotRun),
		))
		iops.Bands = append(iops.Bands, c.Band(r.Bursts, human.Duration(r.Pause), true)...)
	}
	figure := doc.Figure{Title: "IOPS against time. The bursts are shaded, under their pause", Height: 230, Art: iops}
	d.Add(block.Small(table), passes.Stacked(figure, c.Temperature()...))
	addVerification(d, t)
}

func (report) addCross(d *doc.Document, t *metrics.SSDTest) {
	segments := t.Cross.Segments
	table := block.Table("The three loads", "Load", ">Settled (MB/s)", ">Lowest minute (MB/s)", ">Maximum latency (ms)")
	c := passes.CourseOf(t.Pass)
	rate, latency := c.Chart(graph.DataRate), c.Chart(maxResponse)
	for i, s := range segments {
		name := block.Capital(string(s.Name))
		table.Add(block.Row(name, human.Float(s.SettledMBps, 1), human.Float(s.LowestMBps, 1), block.Response(s.MaxMs)))
		band := c.Band(t.Pass.Stage(s.Name), name, i == 1)
		rate.Bands = append(rate.Bands, band...)
		latency.Bands = append(latency.Bands, band...)
	}
	d.Add(block.Small(table))
	if len(segments) == 3 {
		d.Add(block.Prose(recoveryWords(t.Cross)))
	}
	d.Add(
		passes.Stacked(graph.Figure("Data rate against time", rate), c.Temperature()...),
		graph.Figure("Maximum latency against time", latency),
	)
	for i := 1; i < len(segments); i++ {
		before, after := segments[i-1], segments[i]
		d.Add(block.Subsection("The Change to "+changeTitles[i]), block.Halves(
			[]doc.Block{graph.Figure("Data rate", closeUp(before, after, graph.DataRate))},
			[]doc.Block{graph.Figure("Maximum latency", closeUp(before, after, maxResponse))},
		))
	}
}

// changeTitles are by the segment that begins.
var changeTitles = [...]string{1: "Random Writes", 2: "Sequential Writes"}

func recoveryWords(r *metrics.CrossRecovery) string {
	level := fmt.Sprintf("%d%% of the first sequential rate", metrics.RecoveredPercent)
	switch {
	case r.Seconds == nil:
		return "The drive did not come back to " + level + "."
	case *r.Seconds == 0:
		return "The drive was back at " + level + " at once."
	}
	return "The drive was back at " + level + " after " + seconds(*r.Seconds) + "."
}

// closeUp has the intervals around a change of load.
func closeUp(before, after metrics.CrossSegment, q graph.Quantity) chart.Chart {
	const lead, trail = 20, 100 // intervals
	change := before.Course[len(before.Course)-1].End
	shown := slices.Concat(before.Course[max(0, len(before.Course)-lead):], after.Course[:min(trail, len(after.Course))])
	axis, unit := graph.TimeAxis(shown[len(shown)-1].End - shown[0].End)
	axis.Label += ", from the change"
	var s chart.Series
	for _, each := range shown {
		s.X = append(s.X, float64(each.End-each.Length/2-change)/float64(unit))
		s.Y = append(s.Y, q.Of(each.Tally))
	}
	return chart.Chart{
		X:      axis,
		Y:      chart.Axis{Label: q.Axis},
		Series: []chart.Series{s},
		Bands:  []chart.Band{{From: s.X[0], Shaded: true}},
	}
}
