package testkit

import (
	"encoding/csv"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// TextForms returns text as Windows and its editors save it.
func TextForms(text string) map[string][]byte {
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	return map[string][]byte{
		"plain": []byte(text), "CRLF": []byte(crlf), "CR": []byte(strings.ReplaceAll(text, "\n", "\r")), "byte-order mark": []byte("\ufeff" + crlf),
		"no final newline": []byte(strings.TrimSuffix(text, "\n")),
		"UTF-16LE":         Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(crlf))),
		"UTF-16BE":         Must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(crlf))),
		"Windows-1252":     Must(charmap.Windows1252.NewEncoder().Bytes([]byte(crlf))),
	}
}

var plainNumber = regexp.MustCompile(`^(\d+)(\.\d+)?$`)

// TableForms returns a clean CSV table as people and spreadsheets save it.
// Its numbers should include one that settles the decimal mark, such as 0.5.
func TableForms(clean string) map[string][]byte {
	rows := Must(csv.NewReader(strings.NewReader(clean)).ReadAll())
	write := func(separator rune, heading, cell func(string) string) []byte {
		var out strings.Builder
		w := csv.NewWriter(&out)
		w.Comma = separator
		for i, row := range rows {
			changed := make([]string, len(row))
			for k := range row {
				changed[len(row)-1-k] = map[bool]func(string) string{true: heading, false: cell}[i == 0](row[k])
			}
			_ = w.Write(changed)
		}
		w.Flush()
		return []byte(out.String())
	}
	same := func(s string) string { return s }
	numbers := func(thousands, point string) func(string) string {
		return func(s string) string {
			m := plainNumber.FindStringSubmatch(s)
			if m == nil {
				return s
			}
			for i := len(m[1]) - 3; i > 0; i -= 3 {
				m[1] = m[1][:i] + thousands + m[1][i:]
			}
			return m[1] + strings.Replace(m[2], ".", point, 1)
		}
	}
	forms := TextForms(clean)
	forms["columns reversed"] = write(',', same, same)
	forms["tabs"] = write('\t', same, same)
	forms["semicolons and decimal commas"] = write(';', same, numbers("", ","))
	forms["German"] = write(';', same, numbers(".", ","))
	forms["French"] = write(';', same, numbers("\u202f", ","))
	forms["thousands separators"] = write(',', same, numbers(",", "."))
	forms["headings in words"] = write(',', func(s string) string { return " " + strings.ToUpper(strings.ReplaceAll(s, "_", " ")) }, same)
	forms["a title above"] = []byte("sep=,\nExported, for review\n\n" + clean)
	forms["blank rows"] = []byte(strings.ReplaceAll(clean, "\n", "\n\n,,,\n"))
	forms["an empty last column"] = []byte(strings.ReplaceAll(clean, "\n", ",\n"))
	forms["xlsx"] = Workbook(append([][]string{{"A title"}, {}}, rows...), nil)
	return forms
}

// Workbook returns rows as an .xlsx file with real numbers. formats gives some cells, such as "C2", a built-in number format.
func Workbook(rows [][]string, formats map[string]int) []byte {
	f := excelize.NewFile()
	defer f.Close()
	for r, row := range rows {
		for c, text := range row {
			cell := Must(excelize.CoordinatesToCellName(c+1, r+1))
			if plainNumber.MatchString(text) {
				_ = f.SetCellFloat("Sheet1", cell, Must(strconv.ParseFloat(text, 64)), -1, 64)
			} else if formula, ok := strings.CutPrefix(text, "="); ok {
				_ = f.SetCellFormula("Sheet1", cell, formula)
			} else if text != "" {
				_ = f.SetCellStr("Sheet1", cell, text)
			}
			if format, ok := formats[cell]; ok {
				_ = f.SetCellStyle("Sheet1", cell, cell, Must(f.NewStyle(&excelize.Style{NumFmt: format})))
			}
		}
	}
	return Must(f.WriteToBuffer()).Bytes()
}
