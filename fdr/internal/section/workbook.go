package section

import (
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section/graph"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/validate"
)

// Column is a column of a sheet that has a row for each T.
type Column[T any] struct {
	Heading string
	// Width is in characters.
	Width float64
	Cell  func(T) sheet.Cell
}

// Tabulate gives a sheet its columns, and a row for each item.
func Tabulate[T any](s *sheet.Sheet, columns []Column[T], items []T) {
	var headings []string
	for _, c := range columns {
		headings = append(headings, c.Heading)
		s.Widths = append(s.Widths, c.Width)
	}
	s.Head(headings...)
	for _, item := range items {
		cells := make([]sheet.Cell, len(columns))
		for i, c := range columns {
			cells[i] = c.Cell(item)
		}
		s.Add(cells...)
	}
}

// TextColumn is a column of text.
func TextColumn[T any](heading string, width float64, text func(T) string) Column[T] {
	return Column[T]{heading, width, func(item T) sheet.Cell { return sheet.Text(text(item)) }}
}

// NumberColumn is a column of numbers, shown to so many decimal places. A NaN leaves its cell empty.
func NumberColumn[T any](heading string, width float64, places int, value func(T) float64) Column[T] {
	return Column[T]{heading, width, func(item T) sheet.Cell { return sheet.Number(value(item), places) }}
}

// CountColumn is a column of whole numbers.
func CountColumn[T any, N ~int | ~int64](heading string, width float64, count func(T) N) Column[T] {
	return Column[T]{heading, width, func(item T) sheet.Cell { return sheet.Number(count(item), 0) }}
}

// If leaves a column's cell empty where the run does not have the figure.
func (c Column[T]) If(known func(T) bool) Column[T] {
	return Column[T]{c.Heading, c.Width, func(item T) sheet.Cell {
		if !known(item) {
			return sheet.Cell{}
		}
		return c.Cell(item)
	}}
}

// NewSheet starts a sheet with its title and the warning that a page would carry.
func (r *Report) NewSheet(name, title string, widths ...float64) sheet.Sheet {
	s := sheet.Sheet{Name: name, Widths: widths}
	s.Add(sheet.Text(title).Bold())
	if banner := r.banner(); banner != "" {
		s.Add(sheet.Text(banner).Bold())
	}
	s.Add()
	return s
}

// AddDigest ends a sheet with the run's digest.
func (r *Report) AddDigest(s *sheet.Sheet) {
	s.Add()
	s.Add(sheet.Text("Run digest"), sheet.Text(r.Run.Digest().String()))
}

// AllPhases has the phases of load, and then the steps that fill or check the volumes.
func (r *Report) AllPhases() []*metrics.Phase { return slices.Concat(r.Phases, r.Other) }

var summaryColumns = []Column[*metrics.Phase]{
	TextColumn("Phase", 24, func(p *metrics.Phase) string { return p.Name }),
	NumberColumn("Seconds", 14, 3, func(p *metrics.Phase) float64 { return p.Seconds }),
}

var rateColumns = []Column[*metrics.Phase]{
	NumberColumn("IOPS", 16, 2, func(p *metrics.Phase) float64 { return p.IOPS }),
	NumberColumn("MB/s", 14, 2, func(p *metrics.Phase) float64 { return p.MBps }),
	NumberColumn("Response (ms)", 16, 4, func(p *metrics.Phase) float64 { return graph.ResponseTime.Of(p.Measured) }),
}

var failedColumn = CountColumn("Failed", 12, func(p *metrics.Phase) int64 { return p.Whole.Failed }).
	If(func(p *metrics.Phase) bool { return p.Failed != nil })

var waitColumns = []Column[*metrics.Phase]{
	NumberColumn("Wait (ms)", 14, 4, func(p *metrics.Phase) float64 { return p.WaitMs }).If(wording.KnowsWait),
	CountColumn("Held", 12, func(p *metrics.Phase) int64 { return p.Held }).If(wording.KnowsWait),
}

// SummarySheet has a row for each phase.
func (r *Report) SummarySheet(pacing Pacing) sheet.Sheet {
	s := r.NewSheet("Summary", "Figures of each measurement interval")
	columns := slices.Concat(
		summaryColumns,
		[]Column[*metrics.Phase]{pacing.PhaseLoad},
		rateColumns,
		TailColumns(4, func(p *metrics.Phase) *metrics.Phase { return p }),
	)
	if slices.ContainsFunc(r.Phases, wording.KnowsWait) {
		columns = slices.Concat(columns, waitColumns)
	}
	Tabulate(&s, append(slices.Clip(columns), failedColumn), r.AllPhases())
	r.AddDigest(&s)
	s.Add(sheet.Text("Origin"), sheet.Text(r.Provenance()))
	return s
}

var findingColumns = []Column[validate.Finding]{
	TextColumn("Status", 9, func(f validate.Finding) string { return string(f.Status) }),
	TextColumn("Clause", 10, func(f validate.Finding) string { return f.Clause }),
	TextColumn("Rule", 24, func(f validate.Finding) string { return f.Rule }),
	TextColumn("Subject", 30, func(f validate.Finding) string { return f.Subject }),
	TextColumn("Measured", 48, func(f validate.Finding) string { return f.Measured }),
	TextColumn("Limit", 30, func(f validate.Finding) string { return f.Limit }),
	TextColumn("Message", 90, func(f validate.Finding) string { return f.Message }),
}

// FindingSheet has every case of every rule.
func (r *Report) FindingSheet() sheet.Sheet {
	title := "Verdict: " + r.Verdict.Headline()
	if _, extension := wording.CountRules(r.Verdict); extension != nil {
		title += ". The rules whose names begin with “" + wording.ReplicationRules + "” do not change it."
	}
	s := r.NewSheet("Findings", title)
	Tabulate(&s, findingColumns, r.Verdict.Findings)
	return s
}

// PhaseWorkbook is the results of a run whose phases each have a sheet.
func (r *Report) PhaseWorkbook() []sheet.Sheet {
	sheets := []sheet.Sheet{r.SummarySheet(byRate), r.FindingSheet()}
	for _, p := range r.AllPhases() {
		sheets = append(sheets, r.IntervalSheet(p.Name, byRate, p))
	}
	return append(sheets, r.InventorySheets()...)
}
