package meter

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/input"
)

// clock reads a row's time. A column that the log lacks is -1.
type clock struct {
	date, time, millis int
	zone               *time.Location
	dates              dates
	// day is the date of a log that gives only times of day, as of the row before, which was at last.
	day, last time.Time
}

var (
	millisHeading = []string{"millisecond", "milliseconds", "millis", "msec"}
	utcHeading    = regexp.MustCompile(`(?i)(^|[^a-z])(utc|gmt)($|[^-+a-z])`)
)

// clock finds the time by the cells, and takes a column that is headed as a time before one that is not.
func (t *table) clock(o Options) (*clock, error) {
	first := t.rows[0]
	find := func(fits func(string) bool) int {
		at := -1
		for i, heading := range t.headings {
			headed := isTimeHeading(heading)
			// A counter of energy can be as large as a Unix time.
			counter := !headed && !strings.HasPrefix(heading, "column ") && isEpoch(first.cell(i))
			if fits(first.cell(i)) && !counter && (at < 0 || headed && !isTimeHeading(t.headings[at])) {
				at = i
			}
		}
		return at
	}
	c := &clock{date: -1, time: find(isEpoch), millis: t.column(millisHeading...), zone: o.Zone}
	if c.time >= 0 {
		return c, nil
	}
	c.time = find(isTimeOfDay)
	if c.time >= 0 {
		c.date = find(isDay)
	}
	if whole := find(isMoment); c.date < 0 && whole >= 0 {
		c.time = whole
	}
	if c.time < 0 {
		return nil, fmt.Errorf("row %d: no cell is a time; give one like 2026-03-04 09:00:00, or a Unix time",
			first.number)
	}
	if c.millis < 0 && t.column("ms") == c.time+1 { // anywhere else, it may be how long the poll took
		c.millis = c.time + 1
	}
	if utcHeading.MatchString(t.headings[c.time]) {
		c.zone = time.UTC
	}
	if c.date < 0 && isClock(first.cell(c.time)) {
		return c, c.settleDay(t, o)
	}
	c.settleDates(t, o)
	return c, nil
}

// settleDates takes the reading of the dates that puts the most rows within the run, or else within a day of it.
func (c *clock) settleDates(t *table, o Options) {
	var best dates
	bestFit := -1
	for _, d := range readingsOfDates(t.order, o) {
		c.dates = d
		fit := 0
		for _, r := range t.sample() {
			at, err := c.read(r)
			if err == nil {
				fit++
			}
			for _, slack := range []time.Duration{0, 24 * time.Hour} {
				if err == nil && !at.Before(o.From.Add(-slack)) && !at.After(o.To.Add(slack)) {
					fit += len(t.rows)
				}
			}
		}
		if fit > bestFit {
			best, bestFit = d, fit
		}
	}
	c.dates = best
}

// settleDay begins a log without dates at the last moment, up to the run's start, that has its first time of day.
// One that begins within the run's first hour is taken to have been late.
func (c *clock) settleDay(t *table, o Options) error {
	latest := o.From.Add(time.Hour).In(cmp.Or(c.zone, time.UTC))
	c.day = latest
	first, err := c.read(t.rows[0])
	if err != nil {
		return fmt.Errorf("row %d: %w", t.rows[0].number, err)
	}
	if first.After(latest) {
		c.day = c.day.AddDate(0, 0, -1)
	}
	c.last = time.Time{}
	t.note("It has no dates, and was taken to begin on %s, to fit the run.", c.day.Format(time.DateOnly))
	return nil
}

func (c *clock) read(r row) (time.Time, error) {
	text := r.cell(c.time)
	if text == "" {
		return time.Time{}, errors.New("its time is empty; check the row")
	}
	at, err := c.moment(r, text)
	if err != nil || c.millis < 0 || c.millis == c.time || at.Nanosecond() != 0 {
		return at, err
	}
	ms, err := strconv.ParseFloat(r.cell(c.millis), 64)
	if err != nil || !(ms >= 0 && ms < 1000) {
		return at, fmt.Errorf("%.40q is not the milliseconds of a time; give 0 to 999", r.cell(c.millis))
	}
	return at.Add(time.Duration(ms * float64(time.Millisecond))), nil
}

func (c *clock) moment(r row, text string) (time.Time, error) {
	switch {
	case isEpoch(text):
		return epochTime(text), nil
	case c.date >= 0:
		// A spreadsheet keeps a date as its midnight, and a time as a moment of some first day.
		day := strings.TrimSuffix(r.cell(c.date), " 00:00:00")
		return c.dates.parse(day+" "+sheetDay.ReplaceAllString(text, ""), c.zone)
	case c.day.IsZero():
		return c.dates.parse(text, c.zone)
	}
	at, err := c.dates.parse(c.day.Format(time.DateOnly)+" "+text, c.zone)
	if err == nil && c.last.Sub(at) > 12*time.Hour { // over midnight
		c.day = c.day.AddDate(0, 0, 1)
		at = at.AddDate(0, 0, 1)
	}
	c.last = at
	return at, err
}

// nearestTo settles a local time that comes twice, when summer time ends, by the row before it.
func nearestTo(previous, at time.Time) time.Time {
	const longestChange = 2 * time.Hour
	if previous.IsZero() {
		return at
	}
	_, offset := at.Zone()
	for _, side := range []time.Duration{-longestChange, longestChange} {
		_, other := at.Add(side).Zone()
		twin := at.Add(time.Duration(offset-other) * time.Second)
		_, actual := twin.Zone()
		if actual == other && twin.Sub(previous).Abs() < at.Sub(previous).Abs() {
			return twin
		}
	}
	return at
}

var (
	sheetDay  = regexp.MustCompile(`^(1899|1900|1904)-\d\d-\d\d `)
	clockText = regexp.MustCompile(`(?i)^\d\d?:\d\d(:\d\d([.,:]\d+)?)?\s*([AP]M)?\s*(Z|UTC|GMT|[-+]\d\d:?\d\d)?$`)
	hasClock  = regexp.MustCompile(`\d[T ,]+\d\d?:\d\d`)
	// epochText is a Unix time from 2001 to 2065, in seconds or in a thousandth of the unit before.
	epochText = regexp.MustCompile(`^([12]\d{9})(?:(\d{3}|\d{6}|\d{9})(?:\.\d+)?|[.,](\d+))?$`)
)

func isClock(text string) bool     { return clockText.MatchString(text) }
func isTimeOfDay(text string) bool { return isClock(sheetDay.ReplaceAllString(text, "")) }
func isEpoch(text string) bool     { return epochText.MatchString(text) }

func epochTime(text string) time.Time {
	match := epochText.FindStringSubmatch(text)
	seconds, _ := strconv.ParseInt(match[1], 10, 64)
	nanos, _ := strconv.ParseInt((match[2] + match[3] + "000000000")[:9], 10, 64)
	return time.Unix(seconds, nanos).UTC()
}

// isMoment reports whether a cell is a date with a time of day, on any reading.
func isMoment(text string) bool {
	stamped := hasClock.MatchString(text) || fileNameStamp.MatchString(text)
	return isEpoch(text) || len(text) < 60 && stamped && parses(text)
}

func isDay(text string) bool {
	return len(text) < 40 && !isEpoch(text) && parses(strings.TrimSuffix(text, " 00:00:00")+" 12:00")
}

func parses(text string) bool {
	text = zoneAbbreviation.ReplaceAllString(text, "$1")
	leapYear := Options{From: time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)}
	return slices.ContainsFunc(readingsOfDates(input.UnknownOrder, leapYear), func(d dates) bool {
		_, err := d.parse(text, time.UTC)
		return err == nil
	})
}
