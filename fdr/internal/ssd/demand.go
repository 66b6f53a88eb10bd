package ssd

import (
	"math"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/passes"
	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
)

func (r report) addDemand(d *doc.Document, t *metrics.SSDTest) {
	if len(t.Demand.Points) > 0 {
		g := grid{Demand: t.Demand, levels: slices.Sorted(slices.Values(r.plan.Demand.Levels))}
		d.Add(
			chosenTable(t.Demand),
			doc.Figure{Title: "IOPS against demand", Height: 215, Art: g.iopsChart()},
			doc.Figure{Title: "Response time against IOPS", Height: 215, Art: g.responseChart()},
			g.table("IOPS over the window", func(p metrics.DemandPoint) string { return human.Float(p.IOPS, 0) }),
			g.table("Mean response time (ms)", func(p metrics.DemandPoint) string { return block.Response(p.AvgMs) }),
		)
	}
	if why := t.Demand.Unchosen; why != "" {
		d.Add(block.Warning(block.Capital(why) + "."))
	}
	addHistograms(d, t.Demand)
	addVerification(d, t)
	d.Add(passes.WholePass(t.Pass)...)
}

func chosenTable(d *metrics.Demand) doc.Table {
	t := block.Table("The three points, over the window",
		"Point", ">Threads × depth", ">IOPS", ">Mean response time (ms)")
	for _, p := range d.Chosen {
		t.Add(block.Row(p.Name, p.Words(), human.Float(p.IOPS, 0), block.Response(p.AvgMs)))
	}
	return block.Small(t)
}

// measuredPoints are those that have a histogram.
func measuredPoints(d *metrics.Demand) (all []named) {
	for _, p := range d.Chosen {
		if p.Histogram != nil {
			all = append(all, named{p.Name + ", " + p.Words(), p.Histogram})
		}
	}
	return all
}

func addHistograms(d *doc.Document, demand *metrics.Demand) {
	all := measuredPoints(demand)
	if all == nil {
		return
	}
	d.Add(block.Subsection("Histograms"), percentileTable(all))
	var lines []chart.Series
	for _, each := range all {
		d.Add(histogram("Requests by response time at "+each.name, each.Distribution))
		lines = append(lines, graph.PercentileLine(each.name, each.Phase))
	}
	d.Add(graph.Figure("Response time by percentile", graph.Percentiles(lines...)))
}

// grid is the demands by threads and by depth.
type grid struct {
	*metrics.Demand
	levels []int // rising
}

// at has figures of NaN for a demand that the window lacks.
func (g grid) at(threads, depth int) metrics.DemandPoint {
	for _, p := range g.Points {
		if p.Queues == (spec.Queues{Threads: threads, Depth: depth}) {
			return p
		}
	}
	return metrics.DemandPoint{IOPS: math.NaN(), AvgMs: math.NaN()}
}

func (g grid) table(title string, text func(metrics.DemandPoint) string) doc.Table {
	t := block.Table(title, ">Threads")
	for _, depth := range g.levels {
		t.Columns = append(t.Columns, doc.Column{Title: "Depth " + human.Int(depth), Align: doc.Right})
	}
	for _, threads := range g.levels {
		texts := []string{human.Int(threads)}
		for _, depth := range g.levels {
			if p := g.at(threads, depth); math.IsNaN(p.IOPS) {
				texts = append(texts, block.NotRun)
			} else {
				texts = append(texts, text(p))
			}
		}
		t.Add(block.Row(texts...))
	}
	return block.Small(t)
}

// lines has a series for each number of threads.
func (g grid) lines(place func(depthIndex int, p metrics.DemandPoint) (x, y float64)) (all []chart.Series) {
	for _, threads := range g.levels {
		s := chart.Series{Name: human.Count(threads, "thread"), Kind: chart.LineAndPoints}
		for i, depth := range g.levels {
			x, y := place(i, g.at(threads, depth))
			s.X = append(s.X, x)
			s.Y = append(s.Y, y)
		}
		all = append(all, s)
	}
	return all
}

func (g grid) iopsChart() chart.Chart {
	c := chart.Chart{X: chart.Axis{Label: "Depth of each thread"}, Y: chart.Axis{Label: graph.Throughput.Axis}}
	for _, depth := range g.levels {
		c.X.Names = append(c.X.Names, human.Int(depth))
	}
	c.Series = g.lines(func(i int, p metrics.DemandPoint) (x, y float64) { return float64(i), p.IOPS })
	return c
}

func (g grid) responseChart() chart.Chart {
	chosen := chart.Series{Kind: chart.Points}
	for _, p := range g.Chosen {
		chosen.X = append(chosen.X, p.IOPS)
		chosen.Y = append(chosen.Y, p.AvgMs)
		chosen.Labels = append(chosen.Labels, p.Name)
	}
	lines := g.lines(func(_ int, p metrics.DemandPoint) (x, y float64) { return p.IOPS, p.AvgMs })
	for i := range lines {
		lines[i].Kind = chart.Line // markers would crowd out the three points
	}
	return chart.Chart{
		X:      chart.Axis{Label: graph.Throughput.Axis},
		Y:      chart.Axis{Label: graph.ResponseTime.Axis, Log: true},
		Series: append(lines, chosen),
	}
}
