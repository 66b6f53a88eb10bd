package pdf

import (
	"slices"
	"strings"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/specimen"
	"github.com/assay-storage/assay/internal/testkit"
)

func TestALaterPageRepeatsTheCaptionAndTheGroup(t *testing.T) {
	t.Parallel()
	group := func(name string, rows int) []doc.Row {
		divider := doc.Row{Kind: doc.Group, Cells: []doc.Cell{{Text: name}}}
		return append([]doc.Row{divider}, slices.Repeat([]doc.Row{rowOf("x")}, rows)...)
	}
	table := doc.Table{
		Title:   "Caption",
		Columns: []doc.Column{{Title: "Heading"}},
		Rows:    slices.Concat(group("Short", 3), group("Long", 70)),
	}
	file := readable(testkit.Must(Write(&doc.Document{Blocks: []doc.Block{table}}, fonts())))
	for text, want := range map[string]int{"Caption": 2, "continued": 1, "Heading": 2, "Short": 1, "Long": 2} {
		if got := strings.Count(file, text); got != want {
			t.Errorf("%q is on %d pages, want %d", text, got, want)
		}
	}
}

func TestACrowdedTableBreaksNoWord(t *testing.T) {
	t.Parallel()
	table := doc.Table{Columns: []doc.Column{{Title: "s"}}, Over: []doc.Cell{{Text: "Time"}}, Small: true}
	texts := []string{"5"}
	for range 5 {
		table.Over = append(table.Over, doc.Cell{Text: "Run", Span: 3})
		table.Columns = append(table.Columns, slices.Repeat([]doc.Column{{Align: doc.Right}}, 3)...)
		texts = append(texts, "123,456", "888.8", "88.88")
	}
	table.Add(rowOf(texts...))
	file := readable(testkit.Must(Write(&doc.Document{Formal: true, Blocks: []doc.Block{table}}, fonts())))
	if !strings.Contains(file, "(Time)") || strings.Count(file, "(123,456)") != 5 {
		t.Errorf("a word or a number is broken:\n%s", file)
	}
}

func TestGoldenGatheredColumns(t *testing.T) {
	t.Parallel()
	table := doc.Table{
		Over:    []doc.Cell{{Text: "Time"}, {Text: "First", Span: 2}, {Text: "Second"}},
		Columns: []doc.Column{{Title: "s"}, {Title: "MB/s"}, {Title: "ms"}, {Title: "MB/s"}},
		Rows:    []doc.Row{rowOf("5", "10", "20", "30")},
	}
	file := testkit.Must(Write(&doc.Document{Date: specimen.Document().Date, Blocks: []doc.Block{table}}, fonts()))
	goldenWithin(t, "testdata/gathered.txt", readable(file))
}
