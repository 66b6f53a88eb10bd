package pm

import (
	"cmp"
	"math"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// segmentsOf has each stream alone, and then the replay.
func segmentsOf(m *metrics.PM) *steps {
	segments := &steps{axis: chart.Axis{Label: "Segment"}}
	for _, p := range m.Segments {
		segments.add(p.Workload, p)
	}
	if m.Replay != nil {
		segments.add("Replay", m.Replay)
	}
	return segments
}

// addReplay has P1 to P14 of 8.4.2.
func addReplay(d *doc.Document, m *metrics.PM) {
	segments := segmentsOf(m)
	overTime := func(number int, title string, draw func(*steps) chart.Chart) {
		for _, s := range stretches(m, segments) {
			d.Add(plot(number, title+s.title, draw(s.steps)))
		}
	}
	d.Add(segments.table("The segments")...)
	d.Add(plot(1, "Workload Streams Distribution: Cumulative Workload", distribution(m.Plan.Streams, mixes(m)...)))
	d.Add(streamMaps(m)...)
	overTime(4, "IOPS vs Time", func(s *steps) chart.Chart { return s.overTime(iopsOverTime) })
	overTime(5, "Throughput vs Time", func(s *steps) chart.Chart { return s.overTime(throughputOverTime) })
	overTime(6, "Latency vs Time", latencyOverTime)
	d.Add(block.Note("In an interval with fewer than " + enoughRequests + ", five nines is the maximum. " +
		"The sheet Intervals of " + section.ResultsFile + " marks those."))
	overTime(7, "Throughput and Threads vs Time", threadsOverTime)
	d.Add(
		plot(8, "IOPS and Response Times vs Segments", segments.withResponseTimes(iops)),
		plot(9, "Throughput and Response Times vs Segments", segments.withResponseTimes(throughput)),
	)
	addReplayBars(d, m.Replay)
}

// stretch is segments that share an axis of time. Its title ends a plot's.
type stretch struct {
	title string
	steps *steps
}

// stretches gives the replay an axis of its own where it would leave the other segments no room for their names.
func stretches(m *metrics.PM, all *steps) []stretch {
	var alone float64
	for _, p := range m.Segments {
		alone += p.Phase.Seconds
	}
	if m.Replay == nil || alone == 0 || m.Replay.Phase.Seconds <= alone*0.6 {
		return []stretch{{"", all}}
	}
	n := len(m.Segments)
	return []stretch{
		{": Each Stream Alone", &steps{chart.Axis{Names: all.axis.Names[:n]}, all.points[:n]}},
		{": The Replay", &steps{chart.Axis{Names: []string{""}}, all.points[n:]}},
	}
}

// mixes has the capture's, and that of the requests which the replay issued.
func mixes(m *metrics.PM) []mix {
	all := []mix{planned("Captured", m.Plan.Streams)}
	if m.Replay == nil {
		return all
	}
	issued := mix{name: "Issued"}
	for _, share := range m.Plan.Streams {
		issued.percents = append(issued.percents, m.Replay.SharePercent(share.Stream.String()))
	}
	return append(all, issued)
}

// mixTable is nothing without a replay.
func mixTable(m *metrics.PM) []doc.Block {
	if m.Replay == nil {
		return nil
	}
	headings := []string{"Mix"}
	for _, share := range m.Plan.Streams {
		headings = append(headings, ">"+share.Stream.String())
	}
	t := block.Table("Each stream's share of the replay's requests (%)", headings...)
	for _, mix := range mixes(m) {
		texts := []string{mix.name}
		for _, percent := range mix.percents {
			texts = append(texts, human.Float(percent, 1))
		}
		t.Add(block.Row(texts...))
	}
	why := block.Note("Each step follows its own mix at full speed for the same time, so the two rows can differ.")
	return []doc.Block{block.Small(t), why}
}

// addReplayBars has P10 to P14. Each is one figure of the replay, which may be nil.
func addReplayBars(d *doc.Document, replay *metrics.Point) {
	bar := func(number int, title string, m measure, format func(float64) string, unit string) []doc.Block {
		c := chart.Chart{X: chart.Axis{Names: []string{"Replay"}}, Y: chart.Axis{Label: m.axis}}
		if replay != nil {
			value := m.of(replay)
			text := block.NotMeasured
			if !math.IsNaN(value) {
				text = format(value) + unit
			}
			c.X.Names[0] += ": " + text
			c.Series = []chart.Series{{Kind: chart.Bars, Y: []float64{value}}}
		}
		figure := plot(number, title, c)
		figure.Height = 105
		return []doc.Block{figure}
	}
	var star string
	if replay != nil {
		star = starIfFew(replay)
	}
	d.Add(
		thirds(
			bar(10, "Average IOPS", iops, block.Places(0), ""),
			bar(11, "Average Throughput", throughput, block.Places(1), " MB/s"),
			nil,
		),
		thirds(
			bar(12, "Average Response Time", meanTime, tenths, " µs"),
			bar(13, "Maximum Response Time", maxTime, tenths, " µs"),
			bar(14, "Five-Nines Response Time", fiveNines, tenths, " µs"+star),
		),
	)
}

func thirds(left, middle, right []doc.Block) doc.Columns {
	const third = 1.0 / 3
	return doc.Columns{{Share: third, Blocks: left}, {Share: third, Blocks: middle}, {Share: third, Blocks: right}}
}

func latencyOverTime(segments *steps) chart.Chart {
	c := segments.overTime(graph.ResponseTime)
	c.Y = responseAxis
	if timeline := segments.timeline(); len(timeline) > 0 {
		mean := func(s results.Sample) float64 { return 1000 * graph.Total(s).ResponseMs() }
		longest := func(s results.Sample) float64 { return metrics.Micros(graph.Total(s).MaxResponse) }
		c.Series = []chart.Series{
			timeline.Series(meanTime.name, mean),
			timeline.Series(fiveNines.name, intervalFiveNines),
			timeline.Series(maxTime.name, longest),
		}
	}
	return c
}

func threadsOverTime(segments *steps) chart.Chart {
	c := segments.overTime(throughputOverTime)
	c.Right.Label = "Threads"
	if timeline := segments.timeline(); len(timeline) > 0 {
		threads := timeline.Series("Threads (right)", func(s results.Sample) float64 {
			return float64(cmp.Or(s.Threaded, &results.Threaded{}).Threads)
		})
		threads.Right = true
		c.Series[0].Name = "Throughput (left)"
		c.Series = append(c.Series, threads)
	}
	return c
}
