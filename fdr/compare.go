package fdr

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate"
)

// Comparison is runs set side by side, each with its verdict.
type Comparison struct {
	*metrics.Comparison
	// Verdicts are in the order of the runs.
	Verdicts []*validate.Report

	entrants []metrics.Entrant
}

// Compare works out what a comparison shows, for a caller that wants the figures as well as the report.
func Compare(entrants []metrics.Entrant) (*Comparison, error) {
	figures, err := metrics.Compare(entrants)
	if err != nil {
		return nil, err
	}
	c := &Comparison{Comparison: figures, entrants: entrants}
	for _, e := range entrants {
		verdict, err := validate.Check(e.Run, e.Disclosure)
		if err != nil {
			return nil, err
		}
		c.Verdicts = append(c.Verdicts, verdict)
	}
	return c, nil
}

// BuildComparison makes the report that sets runs side by side, with their curves overlaid.
func BuildComparison(entrants []metrics.Entrant, o Options) ([]File, error) {
	c, err := Compare(entrants)
	if err != nil {
		return nil, err
	}
	return c.Build(o)
}

// Build makes the report of a comparison that Compare returned.
func (c *Comparison) Build(o Options) ([]File, error) {
	return typeset(o, c.build)
}

func (c *Comparison) build(press section.Press) ([]File, error) {
	const title = section.ComparisonTitle
	d := &doc.Document{
		Title:   title,
		Subject: human.Count(len(c.entrants), "run"),
		Footer:  title,
		Banner:  c.banner(),
		Date:    section.Date(c.entrants[0].Run),
	}
	sameness := "The performance data are not identical."
	if c.IdenticalPerformance {
		sameness = "The performance data are identical."
	}
	d.Add(
		block.Title(title),
		block.Prose("These figures come from the sealed runs below. "+
			"Assay does not make any of them an audited result."),
		c.runTable(),
	)
	if c.Unlike != nil {
		d.Add(block.Warning("The runs were not made alike. " + strings.Join(c.Unlike, " ")))
	}
	d.Add(c.figureTable(), block.Prose(sameness))
	if c.PricesRefused != "" {
		d.Add(block.Warning("Prices are not compared: " + c.PricesRefused + "."))
	}
	for _, curves := range c.Curves {
		d.Add(graph.Figure(curves.Name, c.overlaid(curves.Values)))
		d.Add(c.absentFrom(curves.Values)...)
	}
	out := &section.Output{Press: press}
	out.AddPDF(section.ReportFile, d)
	out.AddPage(d)
	return finished(out)
}

func (c *Comparison) banner() string {
	var warnings []string
	for i, e := range c.entrants {
		if e.Run.Origin() == results.Simulated {
			warnings = append(warnings, "Some figures are SIMULATED")
		}
		switch v := c.Verdicts[i]; {
		case v.Verdict == validate.Compliant:
		case v.Standard != "":
			warnings = append(warnings, "Some runs are "+strings.ToUpper(string(v.Verdict)))
		case v.Verdict == validate.Incomplete:
			warnings = append(warnings, "Some runs LACK EVIDENCE for a general check")
		default:
			warnings = append(warnings, "Some runs FAIL a general check")
		}
	}
	slices.Sort(warnings)
	return strings.Join(slices.Compact(warnings), ".  ")
}

func (c *Comparison) runTable() doc.Table {
	t := block.Small(block.Table("The runs", "Run", "Origin", "Verdict", "Digest"))
	for i, e := range c.entrants {
		t.Add(block.Row(
			e.Name,
			string(e.Run.Origin()),
			block.Capital(c.Verdicts[i].Headline()),
			section.ShortDigest(e.Run),
		))
	}
	return t
}

func (c *Comparison) figureTable() doc.Table {
	t := block.Table("Figures", "")
	for _, e := range c.entrants {
		t.Columns = append(t.Columns, doc.Column{Title: e.Name, Align: doc.Right})
	}
	for _, f := range c.Figures {
		t.Add(block.Row(wording.ComparedRow(f, block.Dash)...))
	}
	for _, price := range c.Prices {
		t.Add(block.Row(price.Row(metrics.Money.String, block.Dash)...))
	}
	return t
}

// absentFrom names the runs that a graph does not show.
func (c *Comparison) absentFrom(curves []*metrics.Curve) []doc.Block {
	var names []string
	for i, curve := range curves {
		if curve == nil {
			names = append(names, c.entrants[i].Name)
		}
	}
	if names == nil {
		return nil
	}
	return []doc.Block{block.Note("There is no such curve for " + human.List(names, "or") + ".")}
}

// mostMarked is the most points of a curve that each get a marker.
const mostMarked = 30

// overlaid keeps a series for each run, so that a run has one colour in every graph.
func (c *Comparison) overlaid(curves []*metrics.Curve) (all chart.Chart) {
	percentiles := false
	for i, curve := range curves {
		var s chart.Series
		if curve != nil {
			s = chart.Series{Name: c.entrants[i].Name, X: curve.X, Y: curve.Y}
			all.X = chart.Axis{Label: curve.XLabel, Log: curve.LogX}
			all.Y = chart.Axis{Label: curve.YLabel, Log: curve.LogY}
			percentiles = curve.Percentiles
		}
		if len(s.X) <= mostMarked {
			s.Kind = chart.LineAndPoints
		}
		all.Series = append(all.Series, s)
	}
	if percentiles {
		return graph.Percentiles(all.Series...)
	}
	return all
}
