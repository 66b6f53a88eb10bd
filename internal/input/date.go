package input

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// DateOrder is what a file has shown about dates such as 03/04/2026.
type DateOrder int

// The orders.
const (
	UnknownOrder DateOrder = iota
	DayFirst
	MonthFirst
)

// Date is a calendar day, at midnight UTC.
type Date struct{ time.Time }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Date) UnmarshalText(text []byte) error {
	t, _, err := UnknownOrder.parse(string(text), time.UTC)
	d.Time = time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
	return err
}

// String writes the date as the SPC's reports do, or nothing for the zero date.
func (d Date) String() string {
	if d.IsZero() {
		return ""
	}
	return d.Format("January 2, 2006")
}

var (
	clockPart   = regexp.MustCompile(`(?i)(?:T|[\s,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?[\s\x{202f}]*([AP]M)?\s*(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$`)
	numericDate = regexp.MustCompile(`^(\d{1,4})([-/.]) ?(\d{1,2})[-/.] ?(\d{1,4})$`)
	ordinal     = regexp.MustCompile(`(\d)(st|nd|rd|th)\b`)
	weekday     = regexp.MustCompile(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? `)
	dateSpacing = strings.NewReplacer(",", " ", ".", " ", "-", " ", "/", " ", "\u00a0", " ", "Sept ", "Sep ")
)

// Time reads a date with an optional time of day. The zone applies where the
// text names none; a nil zone makes that an error.
func (o DateOrder) Time(s string, zone *time.Location) (time.Time, error) {
	t, _, err := o.parse(s, zone)
	return t, err
}

func (o DateOrder) parse(s string, zone *time.Location) (t time.Time, proves DateOrder, err error) {
	date := Trim(s)
	clock := clockPart.FindStringSubmatch(date)
	if clock == nil {
		clock = make([]string, 7)
	}
	day, proves, err := o.day(strings.TrimSuffix(date, clock[0]))
	if err != nil {
		return t, 0, err
	}
	hour, minute, second := atoi(clock[1]), atoi(clock[2]), atoi(clock[3])
	if hour > 23 || minute > 59 || second > 59 || clock[5] != "" && hour > 12 {
		return t, 0, fmt.Errorf("%q has an impossible time of day; write it like 2026-03-04 13:05:00", s)
	}
	if clock[5] != "" {
		hour %= 12
		if strings.EqualFold(clock[5], "PM") {
			hour += 12
		}
	}
	if clock[6] != "" {
		if zone, err = Zone(clock[6]); err != nil {
			return t, 0, err
		}
	}
	if zone == nil {
		return t, proves, fmt.Errorf("%q has no time zone; state one with --time-zone, such as Europe/Paris or +01:00", s)
	}
	nanos := atoi((clock[4] + "000000000")[:9])
	return time.Date(day.Year(), day.Month(), day.Day(), hour, minute, second, nanos, zone), proves, nil
}

func (o DateOrder) day(s string) (time.Time, DateOrder, error) {
	notDate := fmt.Errorf("%q is not a date; write it like 2026-03-04", s)
	m := numericDate.FindStringSubmatch(s)
	if m == nil {
		words := ordinal.ReplaceAllString(weekday.ReplaceAllString(s, ""), "$1")
		words = strings.Join(strings.Fields(dateSpacing.Replace(words)), " ")
		for _, layout := range []string{"January 2 2006", "Jan 2 2006", "2 January 2006", "2 Jan 2006", "2006 Jan 2", "20060102"} {
			if t, err := time.Parse(layout, words); err == nil {
				return t, UnknownOrder, nil
			}
		}
		return time.Time{}, 0, notDate
	}
	a, b, c := atoi(m[1]), atoi(m[3]), atoi(m[4])
	year, month, day, proves := c, b, a, UnknownOrder
	switch {
	case len(m[1]) == 4:
		year, day = a, c
	case len(m[4]) != 4:
		return time.Time{}, 0, fmt.Errorf("%q is ambiguous without a four-digit year; write it like 2026-03-04", s)
	case a > 12:
		proves = DayFirst
	case b > 12:
		month, day, proves = a, b, MonthFirst
	case a == b, m[2] == ".", o == DayFirst: // no country puts the month first with dots
	case o == MonthFirst:
		month, day = a, b
	default:
		return time.Time{}, 0, fmt.Errorf("%q is ambiguous: the day or the month may come first; write %d-%02d-%02d or %d-%02d-%02d", s, c, a, b, c, b, a)
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if t.Day() != day || int(t.Month()) != month {
		return time.Time{}, 0, notDate
	}
	return t, proves, nil
}

var zoneOffset = regexp.MustCompile(`^(?i:UTC|GMT)?([-+])(\d{1,2})(?::?(\d\d))?$`)

// Zone reads a time zone's name, or an offset from UTC.
func Zone(s string) (*time.Location, error) {
	if strings.EqualFold(s, "Z") || strings.EqualFold(s, "UTC") || strings.EqualFold(s, "GMT") {
		return time.UTC, nil
	}
	if m := zoneOffset.FindStringSubmatch(s); m != nil && atoi(m[2]) <= 14 && atoi(m[3]) < 60 {
		return time.FixedZone(s, atoi(m[1]+"1")*(atoi(m[2])*3600+atoi(m[3])*60)), nil
	}
	if zone, err := time.LoadLocation(s); err == nil && s != "" && s != "Local" {
		return zone, nil
	}
	return nil, fmt.Errorf("%q is not a time zone; write it like Europe/Paris, UTC or +01:00", s)
}

// atoi is for digits that a pattern has matched; an absent group is zero.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
