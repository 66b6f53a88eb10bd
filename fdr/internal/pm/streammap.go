package pm

import (
	"cmp"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// mostColumns is as many as a stream map can show apart.
const mostColumns = 300

// streamMap has a column for each interval of the replay, or for each run of them if there are too many.
type streamMap struct {
	streams []results.StreamShare
	columns [][]results.Sample
	// places are the middles of the columns, in intervals from 1.
	places []float64
}

// groupSize is the fewest items to a group that leave no more than so many groups.
func groupSize(items, mostGroups int) int { return max((items+mostGroups-1)/mostGroups, 1) }

// streamMaps has P2 and P3.
func streamMaps(m *metrics.PM) []doc.Block {
	var counts, shares chart.Chart
	size := 1
	if m.Replay != nil && len(m.Plan.Streams) > 0 {
		samples := m.Replay.Phase.Samples
		size = groupSize(len(samples), mostColumns)
		all := streamMap{streams: m.Plan.Streams, columns: slices.Collect(slices.Chunk(samples, size))}
		for i := range all.columns {
			all.places = append(all.places, float64(i*size)+float64(size+1)/2)
		}
		counts, shares = all.busiest().counts(), all.shares()
	}
	blocks := []doc.Block{
		tall(plot(2, "IO Stream Map by Quantity of IOs and IOPS", counts)),
		tall(plot(3, "Probability of IO Streams by Quantity of IOs", shares)),
	}
	if size > 1 {
		blocks = append(blocks, block.Note("Each column stands for "+human.Count(size, "interval")+
			": in P2 for the busiest of them, and in P3 for all together."))
	}
	return blocks
}

// busiest keeps only the interval of each column that has the most requests.
func (m streamMap) busiest() streamMap {
	byRequests := func(a, b results.Sample) int { return cmp.Compare(graph.Total(a).Requests, graph.Total(b).Requests) }
	m.columns = slices.Clone(m.columns)
	for i, column := range m.columns {
		m.columns[i] = []results.Sample{slices.MaxFunc(column, byRequests)}
	}
	return m
}

// stacked piles up the streams in each column. Weight is the height of one request, given the column's total.
func (m streamMap) stacked(y chart.Axis, weight func(metrics.Tally) float64) chart.Chart {
	c := chart.Chart{X: chart.Axis{Label: "Interval of the replay", Whole: true}, Y: y}
	tops := make([]float64, len(m.columns))
	for _, share := range m.streams {
		name := share.Stream.String()
		for i, column := range m.columns {
			own := metrics.Sum(column, func(stream string) bool { return stream == name })
			tops[i] += float64(own.Requests) * weight(metrics.Sum(column, nil))
		}
		c.Series = append(c.Series, chart.Series{Name: name, Kind: chart.Stack, X: m.places, Y: slices.Clone(tops)})
	}
	return c
}

func (m streamMap) counts() chart.Chart {
	c := m.stacked(chart.Axis{Label: "Requests"}, func(metrics.Tally) float64 { return 1 })
	rate := chart.Series{Name: "IOPS (right)", Right: true, X: m.places}
	for _, column := range m.columns {
		rate.Y = append(rate.Y, metrics.Sum(column, nil).IOPS())
	}
	c.Series = slices.Insert(c.Series, 0, rate)
	c.Right.Label = "IOPS"
	return c
}

func (m streamMap) shares() chart.Chart {
	percent := func(all metrics.Tally) float64 { return 100 / float64(max(all.Requests, 1)) }
	return m.stacked(chart.Axis{Label: graph.ShareAxis, Max: 100}, percent)
}
