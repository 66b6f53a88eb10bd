package pdf

import (
	"slices"
	"strings"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
)

func survey(blocks ...[]doc.Block) []PageUse {
	return Survey(&doc.Document{Blocks: slices.Concat(blocks...)}, fonts())
}

func paragraphs(n int) []doc.Block {
	return slices.Repeat([]doc.Block{doc.Paragraph{Text: "p"}}, n)
}

func TestAChapterOfAnyLengthEndsWell(t *testing.T) {
	t.Parallel()
	for name, ofLength := range map[string]func(n int) []doc.Block{
		"paragraphs": paragraphs,
		"lines":      func(n int) []doc.Block { return []doc.Block{doc.Paragraph{Text: strings.Repeat("x\n", n)}} },
		"rows": func(n int) []doc.Block {
			return []doc.Block{doc.Table{Columns: []doc.Column{{Title: "h"}}, Rows: slices.Repeat([]doc.Row{rowOf("x")}, n)}}
		},
	} {
		for n := 30; n < 120; n++ {
			pages := survey(ofLength(n))
			for i, p := range pages {
				if p.Fill < LeastFill || p.Fill > 1.001 {
					t.Errorf("%d %s: page %d of %d is %.2f full", n, name, i+1, len(pages), p.Fill)
				}
			}
		}
	}
}

func TestACrowdedPageTakesALittleMore(t *testing.T) {
	t.Parallel()
	figures := func(height float64) []doc.Block { return slices.Repeat([]doc.Block{doc.Figure{Height: height}}, 3) }
	// A page has 686 points. Three figures may lose 15% each.
	if pages := survey(figures(265)); len(pages) != 1 || pages[0].Fill > 1.001 {
		t.Errorf("figures that can be made to fit take %v", pages)
	}
	if pages := survey(figures(270)); len(pages) != 2 {
		t.Errorf("figures that cannot take %v", pages)
	}
}

func TestOnlyAChapterLeavesAPageNearlyEmpty(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ before, level, pages int }{{2, 2, 1}, {14, 2, 2}, {2, 1, 2}} {
		heading := []doc.Block{doc.Heading{Level: c.level, Text: "h", NewPage: true}}
		pages := survey(paragraphs(c.before), heading, paragraphs(14))
		if len(pages) != c.pages || pages[len(pages)-1].OpensChapter != (c.level == 1) {
			t.Errorf("%d paragraphs and a heading of level %d take %v", c.before, c.level, pages)
		}
	}
}
func TestAPageIsHeadedByTheChapterAtItsTop(t *testing.T) {
	t.Parallel()
	chapter := func(text string) []doc.Block { return []doc.Block{doc.Heading{Level: 1, Text: text}} }
	var got []string
	for _, p := range survey(chapter("first"), paragraphs(45), chapter("second"), paragraphs(40)) {
		got = append(got, p.Chapter)
	}
	if want := []string{"first", "first", "second"}; !slices.Equal(got, want) {
		t.Errorf("the pages are headed %v, want %v", got, want)
	}
}
