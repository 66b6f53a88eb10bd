// Package human writes numbers, sizes and durations for people to read.
// Package input does the reverse.
package human

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Group puts thousands separators into a plain decimal number.
func Group(number string) string {
	whole, fraction, found := strings.Cut(number, ".")
	digits := strings.TrimPrefix(whole, "-")
	var b strings.Builder
	b.WriteString(whole[:len(whole)-len(digits)])
	for i, d := range digits {
		if i > 0 && (len(digits)-i)%3 == 0 {
			b.WriteByte(',')
		}
		b.WriteRune(d)
	}
	if found {
		b.WriteString("." + fraction)
	}
	return b.String()
}

// Int writes n with thousands separators.
func Int[T ~int | ~int64](n T) string { return Group(strconv.FormatInt(int64(n), 10)) }

// Count writes n and a noun, in the plural unless n is one.
func Count[T ~int | ~int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Int(n) + " " + noun
}

// Float writes f rounded to the given decimal places.
func Float(f float64, places int) string {
	s := strconv.FormatFloat(f, 'f', places, 64)
	if strings.Trim(s, "-0.") == "" {
		s = strings.TrimPrefix(s, "-")
	}
	return Group(s)
}

// Percent writes a percentage to two decimal places.
func Percent(p float64) string { return Float(p, 2) + "%" }

// Significant writes f with at least the given decimal places, and more
// where three significant digits need them.
func Significant(f float64, places int) string { return Float(f, Places(f, places)) }

// Places is the decimal places that Significant gives f.
func Places(f float64, least int) int {
	if f == 0 {
		return least
	}
	return min(max(least, 2-int(math.Floor(math.Log10(math.Abs(f))))), 9)
}

// Millis writes a time in milliseconds with the precision that SPC-1 8.3.2.2 asks for.
func Millis(ms float64) string { return Significant(ms, 3) + " ms" }

// Bytes writes a capacity in decimal units.
func Bytes(n int64) string {
	value, unit := float64(n), "B"
	for _, u := range []string{"kB", "MB", "GB", "TB", "PB"} {
		if math.Abs(value) < 1000 {
			break
		}
		value, unit = value/1000, u
	}
	if unit == "B" {
		return Int(n) + " B"
	}
	return Float(value, 2) + " " + unit
}

// Block writes a transfer size in binary units.
func Block(n int64) string {
	switch {
	case n >= 1<<30 && n%(1<<30) == 0:
		return fmt.Sprintf("%d GiB", n>>30)
	case n > 1<<20 && n%(1<<20) == 0:
		return fmt.Sprintf("%d MiB", n>>20)
	case n >= 512 && n%512 == 0:
		return strconv.FormatFloat(float64(n)/1024, 'f', -1, 64) + " KiB"
	}
	return fmt.Sprintf("%d B", n)
}

// Duration writes d to the millisecond, without the parts that are zero.
func Duration(d time.Duration) string {
	if d < 0 {
		return "-" + Duration(-max(d, -math.MaxInt64))
	}
	if d > 0 && d < time.Second {
		return strconv.FormatFloat(float64(d.Microseconds())/1000, 'f', -1, 64) + " ms"
	}
	var parts []string
	if h := int64(d / time.Hour); h > 0 {
		parts = append(parts, Int(h)+" h")
	}
	if m := int64(d % time.Hour / time.Minute); m > 0 {
		parts = append(parts, Int(m)+" min")
	}
	if ms := (d % time.Minute).Milliseconds(); ms > 0 || len(parts) == 0 {
		parts = append(parts, strconv.FormatFloat(float64(ms)/1000, 'f', -1, 64)+" s")
	}
	return strings.Join(parts, " ")
}

// Printable replaces the characters that a terminal would obey, or that
// reorder text, with their escapes. Line breaks stay.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Line is Printable for text that must stay on one line.
func Line(s string) string { return strings.ReplaceAll(Printable(s), "\n", `\n`) }

// List joins words as a sentence would, with "and" or "or" before the last.
func List(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}
