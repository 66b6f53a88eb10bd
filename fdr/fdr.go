// Package fdr turns a sealed run and a disclosure into documents. Each report
// is an outline of sections over one document model, which the packages under
// internal write as PDF and HTML. It computes no figure and judges nothing:
// it prints what packages metrics and validate give it. The same inputs always
// give the same bytes.
package fdr

import (
	"github.com/assay-storage/assay/fdr/internal/general"
	"github.com/assay-storage/assay/fdr/internal/pm"
	"github.com/assay-storage/assay/fdr/internal/pts"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/spc1"
	"github.com/assay-storage/assay/fdr/internal/spc2"
	"github.com/assay-storage/assay/fdr/internal/ssd"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// reports has what writes each benchmark's documents.
var reports = map[results.Benchmark]func(*section.Report){
	results.SPC1:    spc1.Write,
	results.SPC2:    spc2.Write,
	results.PTS:     pts.Write,
	results.SSD:     ssd.Write,
	results.PM:      pm.Write,
	results.Custom:  general.Write,
	results.Fio:     general.Write,
	results.Vdbench: general.Write,
}

// Options say where to find the characters that the built-in font lacks. Each comes from the first
// of these fields that has it. The zero value looks nowhere, and so does not depend on the machine.
type Options struct {
	// Glyphs is disclosure/borrowed/glyphs.txt from earlier supporting files. Rebuild finds it by itself.
	Glyphs []byte
	// Font is a TrueType or OpenType font, or a collection of them.
	Font []byte
	// Fonts are more such files. Their names are for errors.
	Fonts []File
	// FontFolders are searched for the fonts that best fit the text's language. See SystemFontFolders.
	FontFolders []string

	// Borrowed, if it is not nil, is told the name of each font that the finished documents use.
	Borrowed func(font string)
}

// File is one finished document, or a font.
type File struct {
	Name string
	Data []byte
}

// Build makes every document for a run, whatever its verdict. The disclosure may be nil.
func Build(run *results.Run, d *disclosure.Disclosure, o Options) ([]File, error) {
	return typeset(o, func(press section.Press) ([]File, error) { return build(run, d, press) })
}

func build(run *results.Run, d *disclosure.Disclosure, press section.Press) ([]File, error) {
	r, err := section.NewReport(run, d, press)
	if err != nil {
		return nil, err
	}
	reports[run.Benchmark()](r)
	r.AddSupportingFiles()
	return finished(&r.Output)
}

func finished(out *section.Output) ([]File, error) {
	if out.Err != nil {
		return nil, out.Err
	}
	files := make([]File, len(out.Files))
	for i, f := range out.Files {
		files[i] = File(f)
	}
	return files, nil
}
