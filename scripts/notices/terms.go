package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/encoding/charmap"
)

var (
	licenceName = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying)`)
	noticeName  = regexp.MustCompile(`(?i)^(notice|patents)`)
)

// further has what a module's terms ask for beyond the files with the usual names.
var further = map[string]struct{ statement, files string }{
	"github.com/ajstarks/svgo": {statement: "The source of SVGo is at https://github.com/ajstarks/svgo"},
	"github.com/golang/freetype": {
		statement: "This software is based in part on the work of the FreeType Team (https://freetype.org).\n" +
			"It is used under the FreeType License.",
		files: "licenses/ftl.txt",
	},
	"golang.org/x/image": {files: "font/gofont/ttfs/README"},
	"gonum.org/v1/gonum": {files: "THIRD_PARTY_LICENSES/*"},
}

// notices is the work's section of the text.
func (w *work) notices() (string, error) {
	files, err := w.termFiles()
	if err != nil {
		return "", err
	}
	rule := strings.Repeat("=", 78)
	text := fmt.Sprintf("\n%s\n%s %s\n%s\n", rule, w.name, w.version, rule)
	if statement := further[w.name].statement; statement != "" {
		text += "\n" + statement + "\n"
	}
	for _, path := range slices.Concat(files, w.fonts()) {
		terms, err := termsIn(path)
		if err != nil {
			return "", err
		}
		name := filepath.ToSlash(strings.TrimPrefix(path, w.root+string(filepath.Separator)))
		text += fmt.Sprintf("\n--- %s ---\n\n%s\n", name, strings.Trim(terms, "\r\n"))
	}
	return text, nil
}

// termFiles looks in each linked package's folder and in those above it, since a copied package keeps its own licence.
func (w *work) termFiles() (files []string, err error) {
	folders := []string{w.root}
	for _, folder := range w.packages {
		for ; len(folder) > len(w.root) && !slices.Contains(folders, folder); folder = filepath.Dir(folder) {
			folders = append(folders, folder)
		}
	}
	licensed := false
	for _, folder := range folders {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if e.IsDir() || filepath.Ext(e.Name()) == ".go" {
				continue
			}
			licence := licenceName.MatchString(e.Name())
			licensed = licensed || licence && folder == w.root
			if licence || noticeName.MatchString(e.Name()) {
				files = append(files, filepath.Join(folder, e.Name()))
			}
		}
	}
	if !licensed {
		return nil, fmt.Errorf("%s has no licence in %s: find its terms, or do without it", w.name, w.root)
	}
	if pattern := further[w.name].files; pattern != "" {
		more, _ := filepath.Glob(filepath.Join(w.root, pattern))
		if more == nil {
			return nil, fmt.Errorf("%s no longer has %s: find where its terms went", w.name, pattern)
		}
		files = append(files, more...)
	}
	return files, nil
}

func isFont(path string) bool { return slices.Contains([]string{".ttf", ".otf"}, filepath.Ext(path)) }

func (w *work) fonts() []string {
	return slices.DeleteFunc(slices.Clone(w.embedded), func(path string) bool { return !isFont(path) })
}

// termsIn is a text file's content as UTF-8, or what a font says of its copyright and licence.
func termsIn(path string) (string, error) {
	data, err := os.ReadFile(path)
	switch {
	case err != nil:
		return "", err
	case isFont(path):
		return fontTerms(path, data)
	case !utf8.Valid(data):
		return charmap.Windows1252.NewDecoder().String(string(data))
	}
	return string(data), nil
}

func fontTerms(path string, data []byte) (string, error) {
	font, err := sfnt.Parse(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	var lines []string
	for _, id := range []sfnt.NameID{sfnt.NameIDCopyright, sfnt.NameIDLicense} {
		line, err := font.Name(nil, id)
		if err != nil {
			return "", fmt.Errorf("%s does not state its copyright and licence: %w", path, err)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n"), nil
}
