package pdf

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/picture"
	"github.com/assay-storage/assay/fdr/internal/render/specimen"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/internal/testkit"
)

var (
	object   = regexp.MustCompile(`(?s)(\d+) 0 obj\n(.*?)\nendobj\n`)
	deflated = regexp.MustCompile(`(?s)^<</Filter /FlateDecode /Length \d+>>\nstream\n(.*)\nendstream$`)
	wanted   = regexp.MustCompile(`^<</Type /Page\b|/Title |/Type /Catalog|/Subtype /Image|Picture0`)
	fontID   = regexp.MustCompile(`/F([0-9a-f]{4})[0-9a-f]+`)
	decimal  = regexp.MustCompile(`-?\d+\.\d+`)
)

// readable has a PDF's pages, links, bookmarks, pictures and properties, without its fonts or its compression.
func readable(file []byte) string {
	var out strings.Builder
	afterPage := false
	for _, m := range object.FindAllSubmatch(file, -1) {
		text := strings.ReplaceAll(string(m[2]), "\n", " ")
		if stream := deflated.FindSubmatch(m[2]); stream != nil && afterPage {
			content := testkit.Must(io.ReadAll(testkit.Must(zlib.NewReader(bytes.NewReader(stream[1])))))
			// A line ends with each text or path that is painted.
			text = strings.ReplaceAll(string(content), "\n", " ")
			text = regexp.MustCompile(`(Tj ET| [SfBQ]) `).ReplaceAllString(text, "$1\n  ")
		} else if !wanted.MatchString(text) {
			continue
		}
		afterPage = strings.HasPrefix(text, "<</Type /Page ")
		text = strings.NewReplacer("\x00", "", "\xfe\xff", "").Replace(text)
		fmt.Fprintf(&out, "%s: %s\n", m[1], strings.TrimSpace(fontID.ReplaceAllString(text, "/F$1")))
	}
	return strings.ToValidUTF8(out.String(), "?")
}

// goldenWithin is testkit.Golden for text whose numbers may be rounded the other way on another processor.
func goldenWithin(t *testing.T, path, got string) {
	t.Helper()
	want, _ := os.ReadFile(path) // Golden reports its absence
	near := func(a, b string) bool {
		return math.Abs(testkit.Must(strconv.ParseFloat(a, 64))-testkit.Must(strconv.ParseFloat(b, 64))) < 0.0101
	}
	sameWords := decimal.ReplaceAllString(got, "0") == decimal.ReplaceAllString(string(want), "0")
	if !sameWords || !slices.EqualFunc(decimal.FindAllString(got, -1), decimal.FindAllString(string(want), -1), near) {
		testkit.Golden(t, path, got)
	}
}

func fonts() *typeface.Set { return testkit.Must(typeface.New(nil)) }

func TestGoldenSpecimen(t *testing.T) {
	t.Parallel()
	goldenWithin(t, "testdata/specimen.txt", readable(testkit.Must(Write(specimen.Document(), fonts()))))
}

func TestGoldenFormalSpecimen(t *testing.T) {
	t.Parallel()
	d := specimen.Document()
	d.Formal = true
	d.Cover = false
	d.Banner = ""
	d.Subject = strings.Repeat("A long subject ", 9)
	d.Footer = strings.Repeat("A long footer ", 12)
	d.Title = strings.Repeat("A long title ", 9)
	d.Blocks = slices.DeleteFunc(d.Blocks, func(b doc.Block) bool {
		_, paragraph := b.(doc.Paragraph)
		_, columns := b.(doc.Columns)
		return !paragraph && !columns
	})
	goldenWithin(t, "testdata/formal.txt", readable(testkit.Must(Write(d, fonts()))))
}

func TestTheIndexFindsEveryPicture(t *testing.T) {
	t.Parallel()
	file := string(testkit.Must(Write(specimen.Document(), fonts())))
	var start int
	testkit.Must(fmt.Sscan(file[strings.LastIndex(file, "startxref\n")+10:], &start))
	index, trailer, _ := strings.Cut(file[start:], "trailer")
	lines := strings.Split(strings.TrimSpace(index), "\n")
	number := 0
	for _, line := range lines[3:] {
		fields := strings.Fields(line)
		first := testkit.Must(strconv.Atoi(fields[0]))
		if len(fields) == 2 {
			number = first
			continue
		}
		if !strings.HasPrefix(file[first:], fmt.Sprintf("%d 0 obj\n", number)) {
			t.Errorf("object %d is not at %d", number, first)
		}
		number++
	}
	// The resources, and two objects for each of three pictures, follow five other lines.
	if len(lines) != 12 || !strings.Contains(trailer, fmt.Sprintf("/Size %d\n/Root", number)) || !strings.HasPrefix(file, "%PDF-1.7") {
		t.Errorf("the update has the wrong size or version:\n%s%s", index, trailer)
	}
	var previous int
	testkit.Must(fmt.Sscan(trailer[strings.Index(trailer, "/Prev")+5:], &previous))
	if previous == start || !strings.HasPrefix(file[previous:], "xref\n") {
		t.Errorf("the earlier index is not at %d", previous)
	}
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	_, err := Write(&doc.Document{Blocks: []doc.Block{doc.Paragraph{Text: "Հ"}}}, fonts())
	testkit.Refused(t, err, "U+0540")
	for _, file := range []string{"\n2 0 obj\n", "trailer\n<<\n/Size 3\n>>\nstartxref\n9\n%%EOF\n"} {
		_, err = embed([]byte(file), []*picture.File{{}})
		testkit.Refused(t, err, "unexpected form")
	}
}

func rowOf(texts ...string) (r doc.Row) {
	for _, text := range texts {
		r.Cells = append(r.Cells, doc.Cell{Text: text})
	}
	return r
}

// TestGoldenPageBreaks pushes blocks down a page, and lists the strips on each page whenever their numbers change.
func TestGoldenPageBreaks(t *testing.T) {
	t.Parallel()
	lines := func(n int) string { return strings.Repeat("x\n", n-1) + "x" }
	table := func(rows int) doc.Table {
		return doc.Table{Title: "t", Columns: []doc.Column{{Title: "h"}}, Rows: slices.Repeat([]doc.Row{rowOf("x")}, rows)}
	}
	grouped, tall := table(18), table(3)
	grouped.Rows[4].Kind = doc.Group
	grouped.Rows[9].Kind = doc.Total
	tall.Rows = []doc.Row{rowOf(lines(8)), rowOf(lines(9)), rowOf(lines(49))}
	heading := doc.Heading{Level: 3, Text: "h"}
	figure := doc.Figure{Title: "f", Height: 50}
	note := doc.Paragraph{Text: "n", Style: doc.Note}
	var out strings.Builder
	w := newWriter(&doc.Document{}, fonts())
	for _, c := range []struct {
		name   string
		blocks []doc.Block
	}{
		{"a paragraph of six lines", []doc.Block{doc.Paragraph{Text: lines(6)}}},
		{"a heading and two paragraphs", []doc.Block{heading, doc.Paragraph{Text: "p"}, doc.Paragraph{Text: "p"}}},
		{"a short introduction to a figure", []doc.Block{heading, doc.Paragraph{Text: lines(3)}, figure}},
		{"a long introduction to a figure", []doc.Block{heading, doc.Paragraph{Text: lines(4)}, figure}},
		{"an introduction to a table", []doc.Block{heading, doc.Paragraph{Text: "p"}, table(2)}},
		{"a paragraph and a table", []doc.Block{doc.Paragraph{Text: "p"}, table(2)}},
		{"a table and its section's last words", []doc.Block{table(2), doc.Paragraph{Text: "p"}, heading}},
		{"a table and two notes", []doc.Block{table(2), note, note}},
		{"a table of 16 rows", []doc.Block{table(16)}},
		{"a table of 17 rows", []doc.Block{table(17)}},
		{"a table with a group and a total", []doc.Block{grouped}},
		{"tall rows", []doc.Block{tall}},
		{"a chain that is taller than a page", []doc.Block{heading, doc.Figure{Title: "f", Height: 680}}},
		{"a picture", []doc.Block{heading, doc.Picture{File: &picture.File{Pages: []picture.Page{{Width: 2, Height: 1}, {Width: 1, Height: 2}}}}}},
		{"empty pages", []doc.Block{doc.PageHeader{heading}, doc.PageHeader{heading}, figure, doc.PageHeader{}, doc.PageHeader{}}},
	} {
		fmt.Fprintln(&out, c.name)
		last := ""
		for space := 1; space < 690; space++ {
			var counts []int
			blocks := slices.Concat([]doc.Block{doc.Space(space)}, c.blocks, []doc.Block{doc.Space(300)})
			for _, p := range w.paginate(w.layout(blocks, w.width())) {
				counts = append(counts, len(p.strips))
			}
			if now := fmt.Sprint(counts); now != last {
				fmt.Fprintf(&out, "  from %d points down: %s\n", space, now)
				last = now
			}
		}
	}
	testkit.Golden(t, "testdata/breaks.txt", out.String())
}

func TestGoldenColumnWidths(t *testing.T) {
	t.Parallel()
	words, word := strings.Repeat("some words ", 30), strings.Repeat("W", 40)
	right := doc.Column{Title: "A heading of words", Align: doc.Right}
	var out strings.Builder
	for _, table := range []doc.Table{
		{Title: "all fit", Columns: []doc.Column{{}, {}, {}}, Rows: []doc.Row{rowOf("a", "longer\nb", "")}},
		{Title: "text wraps", Columns: []doc.Column{{}, {}, {Share: 0.1}}, Rows: []doc.Row{rowOf(words, "a few words", "c")}},
		{Title: "numbers keep their units", Columns: []doc.Column{{}, right, right}, Rows: []doc.Row{rowOf(words, "1,234 MB per s", words)}},
		{Title: "words break", Columns: make([]doc.Column, 6), Rows: []doc.Row{rowOf(word, word, word, word, word, "a")}},
		{Title: "spans do not count", Columns: make([]doc.Column, 3), Rows: []doc.Row{
			{Cells: []doc.Cell{{Text: words, Span: 2}, {Text: "bold", Span: 1}}, Kind: doc.Total},
		}},
	} {
		l := &tableLayout{writer: newWriter(&doc.Document{}, fonts()), table: &table, size: 8, width: 300}
		l.fit()
		fmt.Fprintf(&out, "%s: %.2f\n", table.Title, l.widths)
	}
	goldenWithin(t, "testdata/widths.txt", out.String())
}
