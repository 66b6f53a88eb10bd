// Package section has what the reports of all benchmarks share: the run with
// its figures and verdict, the tables of evidence, and the common sheets. It
// never asks which benchmark it serves; what differs is passed in.
package section

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/picture"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate"
)

// Report is what one run's documents are made from, and those made so far.
type Report struct {
	*metrics.Figures
	Output
	Run *results.Run
	// First is the run's first part.
	First *results.Part
	// Disclosure is never nil.
	Disclosure *disclosure.Disclosure
	Verdict    *validate.Report
	// Caveat is a benchmark's own warning, for every page and sheet that is begun after it is set.
	Caveat string

	pictures map[string]*picture.File
}

// NewReport works out a run's figures and verdict. The disclosure may be nil.
func NewReport(run *results.Run, d *disclosure.Disclosure, press Press) (*Report, error) {
	figures, err := metrics.Compute(run, d)
	if err != nil {
		return nil, err
	}
	verdict, err := validate.Check(run, d)
	if err != nil {
		return nil, err
	}
	return &Report{
		Figures:    figures,
		Output:     Output{Press: press},
		Run:        run,
		First:      run.First(),
		Disclosure: cmp.Or(d, &disclosure.Disclosure{}),
		Verdict:    verdict,
		pictures:   map[string]*picture.File{},
	}, nil
}

// Document starts one, with the warnings that every page must carry.
func (r *Report) Document(title string) *doc.Document {
	return &doc.Document{
		Title:   title,
		Subject: r.ProductName(),
		Author:  r.Disclosure.Sponsor.Name,
		Banner:  r.banner(),
		Date:    Date(r.Run),
		Footer:  title + "  |  Run " + ShortDigest(r.Run),
	}
}

// ShortDigest is enough of a run's digest to tell it from another.
func ShortDigest(run *results.Run) string { return run.Digest().String()[:16] }

// Date is that of a run's documents. It must not be the present, or two builds would differ.
func Date(run *results.Run) time.Time {
	started := run.First().Started
	if started.IsZero() {
		return time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return started.UTC()
}

func (r *Report) banner() string {
	var simulated, verdict string
	if r.Origin == results.Simulated {
		simulated = "SIMULATED: these figures come from a device model"
	}
	if r.Verdict.Verdict != validate.Compliant {
		verdict = r.Verdict.Headline()
		word := string(r.Verdict.Verdict)
		if rest, ok := strings.CutPrefix(verdict, word); ok {
			verdict = strings.ToUpper(word) + rest
		}
	}
	return block.Joined(".  ", simulated, r.Caveat, block.Capital(verdict))
}

// ProductName has the sponsor's name before the product's, once.
func (r *Report) ProductName() string {
	sponsor, product := r.Disclosure.Sponsor.Name, r.Disclosure.Product.Name
	switch {
	case product == "":
		return "Product " + block.NotDisclosed
	case namesMaker(product, sponsor):
		return product
	}
	return sponsor + " " + product
}

// namesMaker reports whether a product's name begins with its maker's, or with a part of that.
func namesMaker(product, maker string) bool {
	own, makers := nameWords(product), nameWords(maker)
	if len(own) == 0 || len(makers) == 0 {
		return strings.HasPrefix(product, maker)
	}
	// Chinese and Japanese have no spaces to end a word.
	if first := []rune(own[0]); len(first) > 1 && unicode.In(first[0], unicode.Han, unicode.Katakana) {
		return strings.Contains(maker, string(first[:2]))
	}
	const shortest = 3 // of a name that can be the start of a longer word, as Acme is of AcmeStore
	if own[0] == makers[0] || len(makers[0]) >= shortest && strings.HasPrefix(own[0], makers[0]) {
		return true
	}
	return slices.Contains(makers, own[0]) && !slices.Contains(tradeWords, own[0])
}

// tradeWords are in the names of many makers and products, and so name no maker.
var tradeWords = []string{"storage", "data", "flash", "cloud", "digital", "network", "system", "enterprise"}

func nameWords(name string) []string {
	between := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(strings.ToLower(name), between)
}

// Provenance says where the figures came from.
func (r *Report) Provenance() string {
	switch r.Origin {
	case results.Simulated:
		return "These figures come from Assay's device model. No storage was measured."
	case results.Imported:
		return "These figures were measured by another program, and imported into Assay " + r.First.Program + "."
	}
	var generators []string
	for _, p := range r.Run.Parts {
		// Some parts only check blocks, or hold a log.
		loads := p == r.First || len(p.Samples) > 0 && p.Kind != results.KindPersist2
		name := fmt.Sprintf("by Assay %s with the %s engine", p.Program, p.Engine.Name)
		if loads && !slices.Contains(generators, name) {
			generators = append(generators, name)
		}
	}
	return "These figures were measured " + human.List(generators, "and") + "."
}

// Picture shows a sponsor's file, or says that it is absent.
func (r *Report) Picture(p disclosure.Picture, key string) doc.Block {
	if !p.Given() {
		return block.Absent(key)
	}
	return r.Logo(p, 0, doc.Center)
}

// Logo shows a sponsor's file at a height. A file is parsed once, so that a PDF holds it once.
func (r *Report) Logo(p disclosure.Picture, height float64, align doc.Align) doc.Block {
	if r.pictures[p.Name] == nil {
		f, err := picture.Parse(p.Name, p.Data)
		if err != nil {
			r.Err = cmp.Or(r.Err, err)
			return doc.Space(0)
		}
		r.pictures[p.Name] = f
	}
	return doc.Picture{File: r.pictures[p.Name], Height: height, Align: align}
}
