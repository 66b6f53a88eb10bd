package fdr

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/typeface"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file reads finished documents with outside programs, which is slow.

func slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("runs outside programs")
	}
}

// witness is a real press that remembers the model of each PDF, by the file's content.
type witness struct {
	filePress
	models map[string]*doc.Document
}

func (w witness) PDF(d *doc.Document) ([]byte, error) {
	data, err := w.filePress.PDF(d)
	w.models[string(data)] = d
	return data, err
}

// built writes a run's documents, checks what must hold for any report, and returns their folder.
func built(t *testing.T, run *results.Run, d *disclosure.Disclosure) string {
	t.Helper()
	slow(t)
	w := witness{realPress(), map[string]*doc.Document{}}
	files, err := build(run, d, w)
	testkit.Check(t, err)
	dir := filepath.Join(t.TempDir(), "report")
	testkit.Check(t, Save(dir, files))
	for _, f := range files {
		if path := filepath.Join(dir, f.Name); strings.HasSuffix(path, ".pdf") {
			testkit.Run(t, "qpdf", "--check", path)
			wellSet(t, path, w.models[string(f.Data)])
			hasEveryText(t, path, w.models[string(f.Data)])
		}
	}
	return dir
}

// hasEveryText checks that the PDF has the model's text, in order, however its lines were broken.
// A page may end within a long text, so only the ends of that are looked for.
func hasEveryText(t *testing.T, path string, d *doc.Document) {
	const long = 120
	letters := func(text string) string { return strings.Join(strings.Fields(typeface.Clean(text)), "") }
	rest := letters(testkit.Run(t, "pdftotext", "-raw", path, "-"))
	for _, text := range textsOf(d) {
		start, end := letters(text), ""
		if len(start) > long {
			start, end = start[:long/2], start[len(start)-long/4:]
		}
		var found bool
		if _, rest, found = strings.Cut(rest, start); !found || !strings.Contains(rest, end) {
			t.Fatalf("%s lacks %q, or has it out of order", filepath.Base(path), text)
		}
	}
}

var wordBox = regexp.MustCompile(`xMin="([-\d.]+)" yMin="[-\d.]+" xMax="([-\d.]+)" yMax="([-\d.]+)">([^<]*)`)

// wellSet checks that no word leaves the page's frame, and that a simulated run says so on every page.
func wellSet(t *testing.T, path string, d *doc.Document) {
	left, right, bottom := 40.0, 572.0, 765.0
	if d.Formal { // SPC-2 10.2.2
		left, right, bottom = 71, 541, 757
	}
	for n, page := range pagesOf(t, path) {
		if strings.Contains(d.Banner, "SIMULATED") && !strings.Contains(page, "SIMULATED") {
			t.Errorf("%s: page %d does not say that it is simulated", filepath.Base(path), n+1)
		}
	}
	for _, m := range wordBox.FindAllStringSubmatch(testkit.Run(t, "pdftotext", "-bbox", path, "-"), -1) {
		at := func(i int) float64 { return testkit.Must(strconv.ParseFloat(m[i], 64)) }
		if at(1) < left || at(2) > right || at(3) > bottom {
			t.Errorf("%s: %q is outside the margins", filepath.Base(path), m[0])
		}
	}
}

// laidOut holds the text of each PDF that has been read, by its path.
var laidOut sync.Map

func pagesOf(t *testing.T, path string) []string {
	text, ok := laidOut.Load(path)
	if !ok {
		text = testkit.Run(t, "pdftotext", "-layout", path, "-")
		laidOut.Store(path, text)
	}
	pages := strings.Split(text.(string), "\f")
	return pages[:len(pages)-1]
}

func squeeze(s string) string { return strings.Join(strings.Fields(s), " ") }

func says(t *testing.T, path string, wanted ...string) {
	t.Helper()
	text := squeeze(strings.Join(pagesOf(t, path), " "))
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%s does not say %q", filepath.Base(path), want)
		}
	}
}

var contentsLine = regexp.MustCompile(`(?m)^\s*(\S.*?\S)\s{3,}(\d+)$`)

// contents checks each heading against the page that the contents give for it, and returns the headings.
func contents(t *testing.T, path string) []string {
	pages := pagesOf(t, path)
	var headings []string
	for _, page := range pages {
		if first, _, _ := strings.Cut(page, "\n"); !strings.HasSuffix(first, "Table of Contents") {
			continue
		}
		for _, m := range contentsLine.FindAllStringSubmatch(page, -1) {
			_, body, _ := strings.Cut(pages[testkit.Must(strconv.Atoi(m[2]))-1], "\n") // below the running header
			if headings = append(headings, m[1]); !strings.Contains(squeeze(body), squeeze(m[1])) {
				t.Errorf("%q is not on page %s", m[1], m[2])
			}
		}
	}
	return headings
}

func inOrder(t *testing.T, headings []string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		at := slices.IndexFunc(headings, func(h string) bool { return strings.Contains(h, want) })
		if at < 0 {
			t.Fatalf("%q is absent or out of order", want)
		}
		headings = headings[at+1:]
	}
}

func TestSPC1Documents(t *testing.T) {
	t.Parallel()
	run := fixture.SPC1(t)
	dir := built(t, run, fixture.Disclosure(t, fixture.SPC1Disclosure))
	full := filepath.Join(dir, section.FDRFile)
	inOrder(t, contents(t, full), "Release", "Contents", "Audit Certification", "Good Faith", "Executive Summary", "Pricing Details", "Contact", "Revision",
		"Exceptions", "Derivative", "Product Description", "Components", "Diagrams", "Creation Process", "Techniques", "Space Utilization", "Optimization Reporting",
		"Execution Overview", "Pre-Fill", "SUSTAIN", "RAMPD_100", "Ramp Test", "Repeatability", "Persistence", "Extension", "Supporting Files", "Quotations")
	says(t, full, run.Digest().String(), run.First().Seal.Fingerprint(), "It certifies nothing", "REPEAT_2_100 Response Time Graph", "drawn from the inventory", "11,732.40")
	if text := strings.Join(pagesOf(t, full), ""); strings.Contains(text, "not disclosed") || !strings.Contains(squeeze(pagesOf(t, full)[0]), "an audited SPC result") {
		t.Error("a complete disclosure has a gap, or the first page lacks its notice")
	}
	if fonts := testkit.Run(t, "pdffonts", full); regexp.MustCompile(`(?m)\sno\s+(yes|no)\s+(yes|no)\s+\d+\s+\d+$`).MatchString(fonts) {
		t.Errorf("a font is not embedded:\n%s", fonts)
	}
	if n := len(pagesOf(t, filepath.Join(dir, section.SummaryFile))); n != 1 {
		t.Errorf("the executive summary has %d pages", n)
	}
	if audit := strings.Join(pagesOf(t, filepath.Join(dir, section.AuditFile)), ""); strings.Contains(audit, "Other rules") || !strings.Contains(audit, "11.7.10") {
		t.Error("a rule belongs to no item of the checklist")
	}
	opensQuietly(t, filepath.Join(dir, section.PageFile), "SUSTAIN Throughput Graph")

	unpacked := t.TempDir()
	testkit.Run(t, "unzip", "-q", filepath.Join(dir, section.SupportingFile), "-d", unpacked)
	_, signers := testkit.Key(1)
	again := testkit.Must(Build(testkit.Must(results.Open(unpacked+"/run", signers)), testkit.Must(disclosure.Load(unpacked+"/disclosure/disclosure.yaml", disclosure.Options{})), Options{}))
	for _, c := range testkit.Must(Check(dir, again)) {
		if c.Match != Identical {
			t.Errorf("%s cannot be rebuilt from the supporting files", c.Name)
		}
	}
}

func opensQuietly(t *testing.T, page, has string) {
	if outside := regexp.MustCompile(`<script|<link[^>]*href="[^d]|(src|href)="[^#d]|url\(|@import`).Find(testkit.Must(os.ReadFile(page))); outside != nil {
		t.Errorf("the page has %s", outside)
	}
	testkit.Need(t, "chromium")
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--enable-logging=stderr", "--user-data-dir=" + t.TempDir(), "--dump-dom", "file://" + page}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	// The page's policy forbids every request, so any attempt would be on the console.
	if out := testkit.Run(t, "sh", append([]string{"-c", `chromium "$@" 2>&1`, "sh"}, args...)...); strings.Contains(out, ":CONSOLE") || !strings.Contains(out, has) {
		t.Errorf("the browser reported an error, or did not show %q", has)
	}
}

// awkward has long names in several scripts, 300 price lines, and text that looks like markup and formulas.
func awkward(t *testing.T, currency string) *disclosure.Disclosure {
	dir := t.TempDir()
	testkit.Check(t, os.CopyFS(dir, os.DirFS(testkit.Project("docs/sample"))))
	list := "part_number,description,source,category,quantity,unit_price,discount_percent,package\n"
	for i := range 300 {
		list += fmt.Sprintf("P-%d,\"=1+%[1]d <b>%s</b>\",%s,%s,%d,%d.%03d5,%d.5,%s\n", i, strings.Repeat("Ωμέγα диск ", i%9), []string{"Sponsor", "Example Reseller"}[i%7/6],
			disclosure.Categories()[i%5], i%13+1, i*37, i, i%60, []string{"", "Starter"}[i%7/5%2*(1-i%7/6)])
	}
	testkit.Write(t, dir, "prices.csv", list)
	long := strings.Repeat("Société Ελληνική Российская ", 6) + strings.Repeat("W", 120) + " <script>"
	text := strings.NewReplacer("Example Storage\n", long+"\n", "name: Model Array 24", "name: "+long, "currency: USD", "currency: "+currency+"\n  overall_discount: {percent: 3.3, basis: Volume}",
		"  exceptions: none", "  gold_star: true\n  revisions: [{date: 2027-01-05, edition: Second Edition, details: New prices}]\n  derived_from: {identifier: A00001, diagram: logo.png}\n  exceptions: "+strings.Repeat(long, 20),
		"controllers: 2", "controllers: "+strings.Repeat(long, 30)).Replace(string(testkit.Must(os.ReadFile(filepath.Join(dir, "disclosure.yaml")))))
	return testkit.Must(disclosure.Load(testkit.Write(t, dir, "disclosure.yaml", text), disclosure.Options{}))
}

// keep copies a report to ASSAY_KEEP_REPORTS, if that is set, for a person to look at.
func keep(t *testing.T, dir string) {
	if to := os.Getenv("ASSAY_KEEP_REPORTS"); to != "" {
		testkit.Check(t, os.CopyFS(filepath.Join(to, t.Name()), os.DirFS(dir)))
	}
}

func TestAwkwardDisclosure(t *testing.T) {
	t.Parallel()
	dir := built(t, fixture.SPC1(t), awkward(t, "EUR"))
	keep(t, dir)
	contents(t, filepath.Join(dir, section.FDRFile))
	says(t, filepath.Join(dir, section.FDRFile), "Société Ελληνική Российская", "=1+299", "Second Edition", "Source Result")
	says(t, filepath.Join(dir, section.SummaryFile), "GoldStar Result")
	for _, page := range pagesOf(t, filepath.Join(dir, section.FDRFile)) {
		if strings.Contains(page, "=1+") && !strings.Contains(page, "Description") {
			t.Error("a page of prices lacks its headings")
		}
	}
	if len(pagesOf(t, filepath.Join(dir, section.SummaryFile))) != 1 || bytes.Contains(testkit.Must(os.ReadFile(filepath.Join(dir, section.PageFile))), []byte("<b>Ω")) {
		t.Error("the summary overflows, or a description became markup")
	}
}

func TestPTSReport(t *testing.T) {
	t.Parallel()
	run := fixture.PTS(t)
	dir := built(t, run, fixture.Disclosure(t, fixture.PTSDisclosure))
	keep(t, dir)
	path := filepath.Join(dir, section.ReportFile)
	inOrder(t, contents(t, path), "IOPS Test, ActiveRange 100%, Amount 8 GiB", "IOPS Test, ActiveRange 75%, Amount 16 GiB", "Throughput Test", "Latency Test", "Checks")
	says(t, path, "Example test lab", "Average MB/s of reads, by round", "Correlation coefficient", "Maximum latency (ms), in three dimensions")
	for n, page := range pagesOf(t, path) {
		if strings.Contains(page, "Steady State Verification") && !strings.Contains(page, "OIO per thread") {
			t.Errorf("page %d lacks its header", n+1)
		}
		if strings.Contains(page, "in three dimensions") && !strings.Contains(page, "by block size and mix") {
			t.Errorf("page %d has a chart alone", n+1)
		}
	}
}

func TestAnExtraFont(t *testing.T) {
	t.Parallel()
	slow(t)
	font, err := os.ReadFile("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
	if err != nil {
		testkit.Lacking(t, "the DejaVu fonts")
	}
	d := &disclosure.Disclosure{}
	d.Product.Name = "Array Հայ"
	dir := filepath.Join(t.TempDir(), "report")
	testkit.Check(t, Save(dir, testkit.Must(Build(fixture.Custom(t), d, Options{Font: font}))))
	says(t, filepath.Join(dir, section.ReportFile), "Array Հայ")
}

func TestPMReportsHaveEveryPlotUnderTheHeader(t *testing.T) {
	t.Parallel()
	for example, plots := range map[string]int{"pm-composite": 11, "pm-replay": 14} {
		run, d := load(t, example)
		pages := pagesOf(t, filepath.Join(built(t, run, d), section.ReportFile))
		for n := 1; n <= plots; n++ {
			at := slices.IndexFunc(pages, func(page string) bool { return strings.Contains(page, fmt.Sprintf("P%d ", n)) })
			if at < 0 || !strings.Contains(pages[at], "Access mode") || strings.Contains(pages[at], "no data") {
				t.Errorf("%s: P%d is absent, empty or without its header", example, n)
			}
		}
	}
}

func TestSPC2Documents(t *testing.T) {
	t.Parallel()
	dir := built(t, fixture.SPC2Energy(t), fixture.Disclosure(t, fixture.SPC2Disclosure))
	keep(t, dir)
	path := filepath.Join(dir, section.FDRFile)
	inOrder(t, contents(t, path), "Audit Certification", "Letter of Good Faith", "Executive Summary", "SPC-2 Reported Data", "Configuration Diagram", "Data Repository",
		"Large File Processing Test", "Large Database Query Test", "Video on Demand Delivery Test", "Data Persistence Test", "Anomalies", "Energy Extension", "Appendix A")
	says(t, path, "SPC-2/E Benchmark Full Disclosure Report", "22.4 °C", "Annual Energy Use")
	says(t, filepath.Join(dir, section.SummaryFile), "LDQ, 64 KiB, 1 I/O", "Composite Power Profile")
	if !strings.Contains(testkit.Run(t, "pdffonts", path), "serif") {
		t.Error("the text is not in a serif")
	}
}
