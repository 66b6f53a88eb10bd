package input

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"
)

// Size is a number of bytes. In text, kB to PB are decimal and KiB to PiB
// binary; a lone letter (4k) is binary, as in fio.
type Size int64

// UnmarshalText implements encoding.TextUnmarshaler.
func (z *Size) UnmarshalText(text []byte) error {
	n, err := parseSize(string(text), true)
	*z = Size(n)
	return err
}

// Capacity is a Size that must spell out its unit, because a vendor's "400G"
// and a tool's differ by 7%.
type Capacity int64

// UnmarshalText implements encoding.TextUnmarshaler.
func (c *Capacity) UnmarshalText(text []byte) error {
	n, err := parseSize(string(text), false)
	*c = Capacity(n)
	return err
}

func parseSize(s string, shorthand bool) (int64, error) {
	s = Trim(s)
	number := strings.TrimRightFunc(s, unicode.IsLetter)
	unit := strings.ToLower(s[len(number):])
	if word := strings.TrimSuffix(unit, "s"); strings.HasSuffix(word, "byte") {
		switch prefix := strings.TrimSuffix(word, "byte"); prefix {
		case "":
			unit = "b"
		case "kibi", "mebi", "gibi", "tebi", "pebi":
			unit = prefix[:1] + "ib"
		case "kilo", "mega", "giga", "tera", "peta", "k", "m", "g", "t", "p":
			unit = prefix[:1] + "b"
		}
	}
	if Trim(number) == "" {
		return 0, fmt.Errorf("%q is not a size; write it like 400 GB or 4 KiB", s)
	}
	value, err := PointLikely.Number(number)
	if err != nil {
		return 0, err
	}
	base, power := int64(1024), 0
	if unit != "" {
		power = strings.IndexByte("kmgtp", unit[0]) + 1
	}
	switch {
	case unit == "b", power > 0 && (unit[1:] == "ib" || unit[1:] == "i"):
	case power > 0 && unit[1:] == "b":
		base = 1000
	case unit != "" && (power == 0 || len(unit) > 1):
		return 0, fmt.Errorf("%q has an unknown unit; use B, kB, MB, GB, TB, PB, or KiB to PiB", s)
	case !shorthand:
		return 0, fmt.Errorf("%q needs a full unit, such as GB (decimal) or GiB (binary)", s)
	}
	for range power {
		value = value.Mul(decimal.NewFromInt(base))
	}
	if value.IsNegative() || value.GreaterThan(decimal.NewFromInt(1<<60)) {
		return 0, fmt.Errorf("%q is out of range; give a size from 0 to 1,024 PiB", s)
	}
	return value.IntPart(), nil
}

var durationTerm = regexp.MustCompile(`^[\s\x{a0}]*([\d.,]+)[\s\x{a0}]*([a-zµ]+)`)

var durationUnits = map[string]time.Duration{
	"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "ms": time.Millisecond,
	"s": time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
	"m": time.Minute, "min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hrs": time.Hour, "hour": time.Hour, "hours": time.Hour,
	"d": 24 * time.Hour, "day": 24 * time.Hour, "days": 24 * time.Hour,
}

// Duration reads "90s", "3 min" or "1h 30m".
func Duration(s string) (time.Duration, error) {
	rest := strings.ToLower(Trim(s))
	if rest == "0" {
		return 0, nil
	}
	total := decimal.Zero
	for {
		m := durationTerm.FindStringSubmatch(rest)
		if m == nil || durationUnits[m[2]] == 0 {
			return 0, fmt.Errorf("%q is not a duration; write it with a unit, like 90s, 3 min or 8h", s)
		}
		n, err := PointLikely.Number(m[1])
		if err != nil {
			return 0, err
		}
		total = total.Add(n.Mul(decimal.NewFromInt(int64(durationUnits[m[2]]))))
		if rest = rest[len(m[0]):]; rest == "" {
			break
		}
	}
	if total.GreaterThan(decimal.NewFromInt(math.MaxInt64 / 64)) {
		return 0, fmt.Errorf("%q is too long; check the unit", s)
	}
	return time.Duration(total.IntPart()), nil
}
