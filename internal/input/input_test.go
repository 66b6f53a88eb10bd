package input

import (
	"strings"
	"testing"
	"time"
)

// check compares a reading with want, where "!word" asks for an error that has the word in it.
func check(t *testing.T, text, got string, err error, want string) {
	t.Helper()
	if cause, refused := strings.CutPrefix(want, "!"); refused && (err == nil || !strings.Contains(err.Error(), cause)) || !refused && (err != nil || got != want) {
		t.Errorf("%q reads as %s (%v), want %s", text, got, err, want)
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"1234.5": "1234.5", "1,234.5": "1234.5", "1.234,5": "1234.5", "1 234,5": "1234.5", "1\u00a0234": "1234", "1'234.50": "1234.5", "12,5": "12.5",
		"0,125": "0.125", "1,234,567": "1234567", "1.234.567": "1234567", "12,34,567": "1234567", "1.234": "1.234", "1 234,567": "1234.567", "1.5E+03": "1500",
		"(12.50)": "-12.5", "−3": "-3", " +7 ": "7", ".5": "0.5", "1,234": "!ambiguous", "1,23,4": "!not a number", "1 2": "!not a number", "": "!not a number",
		"NaN": "!not a number", "1e999999": "!not a number", "--1": "!not a number", "e5": "!not a number",
	} {
		d, err := PointLikely.Number(text)
		check(t, text, d.String(), err, want)
	}
	for notation, want := range map[Notation][2]string{Point: {"1234", "1.234"}, Comma: {"1.234", "1234"}, Unsettled: {"!ambiguous", "!ambiguous"}} {
		for i, text := range []string{"1,234", "1.234"} {
			d, err := notation.Number(text)
			check(t, text, d.String(), err, want[i])
		}
	}
}

func TestMoney(t *testing.T) {
	for text, want := range map[string]string{"$1,500.00": "1500$", "1.500,00\u00a0€": "1500€", "USD 12": "12USD", "-$5": "-5$", "US$ 3": "3US$", "$ -": "0$", "5 apples": "!not a number"} {
		d, sign, err := PointLikely.Money(text)
		check(t, text, d.String()+sign, err, want)
	}
}

func TestSizesAndDurations(t *testing.T) {
	for text, want := range map[string]int64{"400 GB": 400e9, "400gb": 400e9, "4KiB": 4096, "4k": 4096, "0.5 kib": 512, "40,703.4 GB": 40703.4e9, "3,84 TB": 3.84e12, "512": 512, "2 Terabytes": 2e12, "1 GiB ": 1 << 30} {
		if got, err := parseSize(text, true); got != want {
			t.Errorf("%q reads as %d (%v)", text, got, err)
		}
	}
	for text, want := range map[string]string{"400G": "!full unit", "400": "!full unit", "1,920 GB": "!ambiguous", "4 furlongs": "!unknown unit", "-1 GB": "!out of range", "GB": "!not a size"} {
		_, err := parseSize(text, false)
		check(t, text, "", err, want)
	}
	for text, want := range map[string]string{"90s": "1m30s", "3 min": "3m0s", "1h 30m": "1h30m0s", "1,5 Hours": "1h30m0s", "10": "!with a unit", "9999999 days": "!too long"} {
		d, err := Duration(text)
		check(t, text, d.String(), err, want)
	}
}

func TestDates(t *testing.T) {
	const day = "2026-03-23T00:00:00Z"
	for text, want := range map[string]string{
		"2026-03-23": day, "2026/3/23": day, "23/03/2026": day, "3/23/2026": day, "23.03.2026": day, "March 23, 2026": day, "23rd March 2026": day,
		"23-Mar-2026": day, "Monday, Mar 23 2026": day, "03.04.2026": "2026-04-03T00:00:00Z", "3/23/2026 1:05:09 PM": "2026-03-23T13:05:09Z",
		"2026-03-23T12:00:00.25+02:00": "2026-03-23T10:00:00.25Z", "2026-03-23 12:30 AM": "2026-03-23T00:30:00Z",
		"03/04/2026": "!2026-03-04 or 2026-04-03", "23/03/26": "!four-digit", "2026-02-30": "!not a date", "soon": "!not a date", "2026-03-23 25:00": "!impossible",
	} {
		got, err := UnknownOrder.Time(text, time.UTC)
		check(t, text, got.UTC().Format(time.RFC3339Nano), err, want)
	}
}

type settings struct {
	Name   string   `yaml:"name"`
	Count  *int64   `yaml:"count"`
	Size   Size     `yaml:"total_size"`
	Tags   []string `yaml:"tags"`
	Nested []struct {
		On bool `yaml:"on"`
	} `yaml:"nested"`
}

func TestYAML(t *testing.T) {
	var s settings
	if err := YAML("f", []byte("---\nName: 1.10\ncount: 1 000\nTotal Size: 4 KiB\ntags: &a [NO, 007]\nnested:\n  - on: yes\n  - on:\n"), &s); err != nil ||
		s.Name != "1.10" || *s.Count != 1000 || s.Size != 4096 || strings.Join(s.Tags, " ") != "NO 007" || len(s.Nested) != 1 {
		t.Errorf("%+v, %v", s, err)
	}
	for text, want := range map[string]string{
		"name: a\ncuont: 1": `f: line 2: unknown key "cuont"; did you mean "count"?`, "nested:\n- of: 1": `nested[1]: unknown key "of"; did you mean "on"?`,
		"count: many": "line 1: count: \"many\" is not a number", "count: -1": "negative", "name: a\nname: b": "line 2", "name: a\nNAME: b": "twice",
		"name: [a]": "takes one value", "name: a\n---\nname: b": "second document", "just text": "expected keys",
		"tags: " + strings.Repeat("[", 5000): "nested more than", "nested: &a [*a]": "nested[1]",
	} {
		check(t, text, "", YAML("f", []byte(text), new(settings)), "!"+want)
	}
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"1.234,5", "$(1,500.00)", "400 GiB", "1h 30m", "3/23/2026 1:05 PM +02:00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := Unsettled.Number(text); err == nil {
			for _, n := range []Notation{Point, Comma} {
				if other, err := n.Number(text); err != nil || !other.Equal(d) {
					t.Errorf("%q was taken as unambiguous, but is %s or %s", text, d, other)
				}
			}
		}
		_, _, _ = Point.Money(text)
		_, _ = DayFirst.Time(text, time.UTC)
		size, _ := parseSize(text, true)
		if d, _ := Duration(text); size < 0 || d < 0 {
			t.Errorf("%q is negative", text)
		}
	})
}

func FuzzYAML(f *testing.F) {
	f.Add([]byte("name: |\n  a\ncount: 1\ntags: &a [x]\nnested: [{on: true}]\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := YAML("f", data, new(settings)); err != nil && !strings.HasPrefix(err.Error(), "f: ") {
			t.Errorf("%q does not name the file", err)
		}
	})
}
