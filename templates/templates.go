// Package templates holds the starter files that assay init writes. Their
// values are blank, with examples in comments, so that an unfinished file can
// never pass for a disclosure.
package templates

import (
	"bytes"
	"embed"
	"text/template"

	"github.com/assay-storage/assay/internal/input"
)

//go:embed starter
var starter embed.FS

// File is a starter file.
type File struct {
	Name string
	Data []byte
}

// Benchmarks lists those that have starter files.
func Benchmarks() []string { return []string{"spc1", "spc2", "pts", "pm"} }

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
	var files []File
	for _, name := range []string{"plan.yaml", "disclosure.yaml", "prices.csv"} {
		if set.Lookup(name) == nil {
			continue
		}
		var out bytes.Buffer
		if err := set.ExecuteTemplate(&out, name, nil); err != nil {
			return nil, err
		}
		files = append(files, File{name, out.Bytes()})
	}
	return files, nil
}
