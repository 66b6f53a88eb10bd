// Package templates holds the starter files that assay init writes. Their
// values are blank, with examples in comments, so that an unfinished file can
// never pass for a disclosure.
package templates

import (
	"bytes"
	"embed"
	"slices"
	"strings"
	"sync"
	"text/template"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results"
)

//go:embed starter
var starter embed.FS

// File is a starter file.
type File struct {
	Name string
	Data []byte
}

const (
	planFile       = "plan.yaml"
	disclosureFile = "disclosure.yaml"
	pricesFile     = "prices.csv"
)

// starterSet lists the files in a benchmark's folder, in the order in which they are filled in.
type starterSet struct {
	benchmark results.Benchmark
	files     []string
}

var starters = []starterSet{
	{results.SPC1, []string{planFile, disclosureFile, pricesFile}},
	{results.SPC2, []string{planFile, disclosureFile, pricesFile}},
	{results.PTS, []string{planFile, disclosureFile}},
	{results.PM, []string{planFile, disclosureFile}},
	{results.SSD, []string{planFile, disclosureFile}},
	{results.Custom, nil},
	{results.Fio, nil},
	{results.Vdbench, nil},
}

// Benchmarks lists those that have starter files.
func Benchmarks() []string {
	var names []string
	for _, s := range starters {
		if s.files != nil {
			names = append(names, string(s.benchmark))
		}
	}
	return names
}

var starterText = sync.OnceValue(func() string {
	var all strings.Builder
	for _, benchmark := range Benchmarks() {
		files, _ := Starter(benchmark) // they are embedded, and a test reads each
		for _, f := range files {
			all.Write(f.Data)
		}
	}
	return all.String()
})

// HasComment reports whether a starter file has a line that ends in a # sign and this text.
func HasComment(text string) bool { return strings.Contains(starterText(), "#"+text+"\n") }

// Starter returns a benchmark's plan and disclosure and, if it has prices, its price list.
func Starter(benchmark string) ([]File, error) {
	benchmark, err := input.Choice(benchmark, Benchmarks()...)
	if err != nil {
		return nil, err
	}
	set, err := template.ParseFS(starter, "starter/shared/*", "starter/"+benchmark+"/*")
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(starters, func(s starterSet) bool { return string(s.benchmark) == benchmark })
	var files []File
	for _, name := range starters[at].files {
		var out bytes.Buffer
		if err := set.ExecuteTemplate(&out, name, nil); err != nil {
			return nil, err
		}
		files = append(files, File{name, out.Bytes()})
	}
	return files, nil
}
