package web

import (
	"strings"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/specimen"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/internal/testkit"
)

func TestGoldenSpecimen(t *testing.T) {
	t.Parallel()
	page := string(Write(specimen.Document(), testkit.Must(typeface.New(nil))))
	testkit.Golden(t, "testdata/specimen.html", strings.Replace(page, style, "/* style.css */\n", 1))
}

func TestNoBannerWithoutAWarning(t *testing.T) {
	t.Parallel()
	d := specimen.Document()
	d.Banner = ""
	if strings.Contains(string(Write(d, testkit.Must(typeface.New(nil)))), `class="banner"`) {
		t.Error("the page has an empty banner")
	}
}

func TestGatheredColumnsHaveARowOfTheirOwn(t *testing.T) {
	table := doc.Table{
		Over:    []doc.Cell{{Text: "Time"}, {Text: "A & B", Span: 2}},
		Columns: []doc.Column{{Title: "s"}, {Title: "MB/s"}, {Title: "ms"}},
	}
	page := string(Write(&doc.Document{Blocks: []doc.Block{table}}, testkit.Must(typeface.New(nil))))
	if !strings.Contains(page, `<tr class="over"><th colspan="1">Time</th><th colspan="2">A &amp; B</th></tr>`) {
		t.Errorf("the page lacks the row:\n%s", page)
	}
}
