package fdr

import (
	"archive/zip"
	"bytes"
	"html"
	"io"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xuri/excelize/v2"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
)

func realPress() filePress { return filePress{testkit.Must(typeface.New(nil))} }

var element = regexp.MustCompile(`<(?:h\d|p|a|figcaption|caption|th|td|span|b)\b[^>]*>([^<]+)`)

func TestEveryTextReachesThePage(t *testing.T) {
	t.Parallel()
	for _, e := range fixture.Examples() {
		d := reportOf(t, e.Name).named(t, section.PageFile).document
		page := string(realPress().Page(d))
		if got, want := strings.Count(page, "<svg "), len(blocksOf[doc.Figure](d)); got != want || strings.Contains(page, "no data") {
			t.Errorf("%s: the page has %d figures of %d, or an empty one", e.Name, got, want)
		}
		rest := element.FindAllStringSubmatch(page, -1)
		for _, text := range textsOf(d) {
			for text != "" && len(rest) > 0 && html.UnescapeString(rest[0][1]) != text {
				rest = rest[1:]
			}
			if text == "" {
				continue
			}
			if len(rest) == 0 {
				t.Fatalf("%s: the page lacks %q, or has it out of order", e.Name, text)
			}
			rest = rest[1:]
		}
	}
}

func TestEveryCellReachesTheWorkbook(t *testing.T) {
	t.Parallel()
	for example, name := range map[string]string{"spc1-replication": section.PricingFile, "pm-replay": section.ResultsFile, "vdbench": section.ResultsFile} {
		sheets := reportOf(t, example).named(t, name).sheets
		book := testkit.Must(excelize.OpenReader(bytes.NewReader(testkit.Must(realPress().Workbook(sheets)))))
		for _, s := range sheets {
			for row, cells := range s.Rows {
				for column, want := range cells {
					at := testkit.Must(excelize.CoordinatesToCellName(column+1, row+1))
					if got := cellOf(book, s.Name, at); dumpCell(got) != dumpCell(want) && want.Span == 0 || got.Text != want.Text {
						t.Fatalf("%s, %s!%s is %s, want %s", example, s.Name, at, dumpCell(got), dumpCell(want))
					}
				}
			}
		}
	}
}

func cellOf(book *excelize.File, sheetName, at string) sheet.Cell {
	c := sheet.Cell{
		Text:    testkit.Must(book.GetCellValue(sheetName, at, excelize.Options{RawCellValue: true})),
		Formula: testkit.Must(book.GetCellFormula(sheetName, at)),
	}
	style := testkit.Must(book.GetStyle(testkit.Must(book.GetCellStyle(sheetName, at))))
	c.Style.Bold = style.Font != nil && style.Font.Bold && len(style.Fill.Color) == 0 // a heading has a fill
	if style.CustomNumFmt != nil {
		c.Style.Format = *style.CustomNumFmt
		c.Number = new(testkit.Must(strconv.ParseFloat(c.Text, 64)))
		c.Text = ""
	}
	return c
}

func TestArchive(t *testing.T) {
	t.Parallel()
	files := []section.File{{Name: "b/first", Data: bytes.Repeat([]byte("x"), 1000)}, {Name: "a", Data: []byte("second")}}
	archive := func(read func(io.Reader) io.Reader) []byte {
		var entries []section.Entry
		for _, f := range files {
			entries = append(entries, section.Entry{Name: f.Name, Content: read(bytes.NewReader(f.Data))})
		}
		return testkit.Must(realPress().Archive(entries))
	}
	data := archive(iotest.HalfReader)
	if !bytes.Equal(data, archive(iotest.OneByteReader)) {
		t.Error("the zip depends on how its files are read")
	}
	entries := testkit.Must(zip.NewReader(bytes.NewReader(data), int64(len(data)))).File
	if len(entries) != len(files) || len(data) > 1000 {
		t.Fatalf("the zip has %d files in %d bytes", len(entries), len(data))
	}
	for i, f := range entries {
		if f.Name != files[i].Name || !bytes.Equal(testkit.Must(io.ReadAll(testkit.Must(f.Open()))), files[i].Data) {
			t.Errorf("file %d is %s, or has other content", i, f.Name)
		}
		if f.Mode() != 0o644 || f.Modified.UTC().String() != "1980-01-01 00:00:00 +0000 UTC" {
			t.Errorf("%s has the mode %v and the date %v", f.Name, f.Mode(), f.Modified)
		}
	}
}

func TestALongFileIsArchivedWholeOrNotAtAll(t *testing.T) {
	t.Parallel()
	long := bytes.Repeat([]byte("sample\n"), 400_000)
	data := testkit.Must(realPress().Archive([]section.Entry{{Name: "long", Content: bytes.NewReader(long)}}))
	entry := testkit.Must(zip.NewReader(bytes.NewReader(data), int64(len(data)))).File[0]
	if got := testkit.Must(io.ReadAll(testkit.Must(entry.Open()))); !bytes.Equal(got, long) {
		t.Errorf("the zip has %d bytes of %d, or others", len(got), len(long))
	}
	failing := io.MultiReader(bytes.NewReader(long), iotest.ErrReader(io.ErrUnexpectedEOF))
	_, err := realPress().Archive([]section.Entry{{Name: "long", Content: failing}})
	testkit.Refused(t, err, "unexpected EOF")
}

func TestTwoBuildsAreTheSame(t *testing.T) {
	t.Parallel()
	run, d := load(t, "spc1")
	cutAfter(70)(t, run, d)
	first := testkit.Must(Build(run, d, Options{}))
	starts := map[string]string{"pdf": "%PDF-", "html": "<!DOCTYPE html>", "xlsx": "PK", "zip": "PK"}
	for i, again := range testkit.Must(Build(run, d, Options{})) {
		_, kind, _ := strings.Cut(again.Name, ".")
		if !bytes.Equal(again.Data, first[i].Data) || !bytes.HasPrefix(again.Data, []byte(starts[kind])) {
			t.Errorf("two builds of %s differ, or are not of its kind", again.Name)
		}
	}
	if len(first) != 7 {
		t.Errorf("there are %d documents", len(first))
	}
}

func TestBuildingRefuses(t *testing.T) {
	t.Parallel()
	run, d := fixture.Custom(t), &disclosure.Disclosure{}
	d.Product.Name = "Array Հայ"
	_, err := Build(run, d, Options{})
	testkit.Refused(t, err, "Array Հայ", "U+0540", "U+0561", "U+0575", "--font")
	_, err = Build(run, d, Options{Font: []byte("not a font")})
	testkit.Refused(t, err, "TrueType")

	d = &disclosure.Disclosure{}
	d.Sponsor.Logo.File = disclosure.File{Name: "logo.png", Data: []byte("not a picture")}
	_, err = Build(fixture.PMReplay(t), d, Options{})
	testkit.Refused(t, err, "logo.png: cannot be shown")
}

func TestBuildComparison(t *testing.T) {
	t.Parallel()
	entrants := []metrics.Entrant{{Name: "ours", Run: fixture.Custom(t)}, {Name: "theirs", Run: fixture.Fio(t)}}
	files := testkit.Must(BuildComparison(entrants, Options{}))
	if len(files) != 2 || !bytes.HasPrefix(files[0].Data, []byte("%PDF-")) || !bytes.Contains(files[1].Data, []byte("8,001.50")) {
		t.Error("the comparison is not a PDF and a page with the figures")
	}
	_, err := BuildComparison(entrants, Options{Font: []byte("not a font")})
	testkit.Refused(t, err, "TrueType")
	_, err = BuildComparison(entrants[:1], Options{})
	testkit.Refused(t, err, "two runs")
}
