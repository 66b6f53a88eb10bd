package fdr

import (
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func TestEveryBenchmarkHasAReport(t *testing.T) {
	t.Parallel()
	testkit.Covers(t, slices.Collect(maps.Keys(reports)), results.Benchmarks())
}

func TestNoReportReachesIntoAnother(t *testing.T) {
	t.Parallel()
	shared := []string{"render", "section", "spc", "snia", "passes"}
	for _, entry := range testkit.Must(os.ReadDir("internal")) {
		for _, name := range testkit.Must(filepath.Glob(filepath.Join("internal", entry.Name(), "*.go"))) {
			for _, imported := range testkit.Must(parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)).Imports {
				_, within, ours := strings.Cut(strings.Trim(imported.Path.Value, `"`), "/fdr/internal/")
				if top, _, _ := strings.Cut(within, "/"); ours && !slices.Contains(shared, top) {
					t.Errorf("%s imports %s", name, within)
				}
			}
		}
	}
}

func TestOnlyAMeasuredAndCompliantRunHasNoBanner(t *testing.T) {
	t.Parallel()
	run, d := load(t, "pm-replay")
	report := modelsOf(t, fixture.AsMeasured(run), d)
	document := report.named(t, section.ReportFile).document
	if document.Banner != "" || len(report.named(t, section.ResultsFile).sheets[0].Rows[1]) != 0 {
		t.Errorf("a page or a sheet has a banner: %q", document.Banner)
	}
	if want := block.Prose("Verdict: compliant with SNIA PM PTS 1.0."); !slices.Contains(blocksOf[doc.Paragraph](document), want) {
		t.Errorf("the report does not say plainly %q", want.Text)
	}
}

func TestAtMostSixteenLogsAreDrawn(t *testing.T) {
	t.Parallel()
	run := fixture.Fio(t)
	p := run.First()
	p.Events = append(p.Events, slices.Repeat(p.Events[1:2], 16)...)
	d := modelsOf(t, run, nil).named(t, section.ReportFile).document
	if n := len(chartTitled(d, "Throughput by Job: the first 16 of 17 lines").Series); n != 16 {
		t.Errorf("of 17 logs, %d are drawn", n)
	}
}

func TestAComparisonMarksAtMostThirtyPoints(t *testing.T) {
	t.Parallel()
	c := Comparison{entrants: make([]metrics.Entrant, 2)}
	series := c.overlaid([]*metrics.Curve{{X: make([]float64, 30)}, {X: make([]float64, 31)}}).Series
	if series[0].Kind != chart.LineAndPoints || series[1].Kind != chart.Line {
		t.Errorf("the kinds are %d and %d", series[0].Kind, series[1].Kind)
	}
}

func TestCrowdedAndCountlessBins(t *testing.T) {
	t.Parallel()
	run := fixture.PMComposite(t)
	p := run.First()
	histogramOf := func(threads string) *results.Histogram {
		return p.Events[slices.IndexFunc(p.Events, func(e results.Event) bool {
			return e.Histogram != nil && strings.HasSuffix(e.Phase, "histogram "+threads)
		})].Histogram
	}
	*histogramOf("T16") = results.Histogram{
		Read:  []results.Bin{{From: 9900, To: 10_000, Count: 7}, {From: 10_000, To: 10_100, Count: 4}},
		Write: []results.Bin{{From: 9900, To: 10_000, Count: 2}, {From: 10_400, To: 10_500, Count: 6}},
	}
	// The sheet has room for 200,000 bins: those four, and these.
	*histogramOf("T1") = results.Histogram{Read: make([]results.Bin, 199_996), Write: make([]results.Bin, 1)}
	report := modelsOf(t, run, nil)

	const title = "P8  MaxIOPS Histogram: 3,940,200 IOPS and 73,836.2 MB/s at T16"
	columns := chartTitled(report.named(t, section.ReportFile).document, title).Series[0]
	for micros, want := range map[float64]float64{9.95: 7 + 2, 10.2: 4 + 6, 5: 0} {
		if k, _ := slices.BinarySearch(columns.X, micros); columns.Y[k-1] != want {
			t.Errorf("the column at %g µs has %g requests, not %g", micros, columns.Y[k-1], want)
		}
	}
	s := report.named(t, section.ResultsFile).sheets[3]
	rows := s.Rows[s.Frozen:]
	if last := rows[len(rows)-1][0].Text; len(rows) != 200_001 || !strings.HasPrefix(last, "The further bins are in run/") {
		t.Errorf("the sheet has %d rows, and ends with %q", len(rows), last)
	}
}

func TestARuleThatNoItemClaimsIsStillShown(t *testing.T) {
	t.Parallel()
	base := testkit.Must(section.NewReport(fixture.Custom(t), nil, &recorder{}))
	audit := spc.Report{Report: base}.Audit("Some", []spc.CheckItem{{Title: "Claims nothing"}})
	last := audit.Blocks[len(audit.Blocks)-2:]
	if last[0] != doc.Block(block.Section("Other rules")) || len(last[1].(doc.Table).Rows) != len(base.Verdict.Outcomes()) {
		t.Errorf("the audit ends with %v", last)
	}
}
