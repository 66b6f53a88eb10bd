package ingest

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// flatRow is a line of a Vdbench flatfile.
type flatRow struct {
	at            time.Duration // from the first midnight
	run, interval string
	// Rates are a second, times in milliseconds. One that Vdbench does not give is NaN.
	rate, mib, response, longest, readPercent float64
}

// vdbench reads flatfiles, with one phase for each run.
func (m *Import) vdbench(paths []string) error {
	m.header.Benchmark, m.header.Source.Has.MaxResponse = results.Vdbench, true
	for _, path := range paths {
		data, err := m.load(path)
		if err != nil {
			return err
		}
		rows, err := m.flatRows(path, data)
		if err != nil {
			return err
		}
		origin, before := m.end(), len(m.samples)
		for first := rows[0].at; len(rows) > 0; {
			n := 1 // a run ends where the name changes, or the intervals begin again
			for n < len(rows) && rows[n].run == rows[0].run && rows[n].interval != "1" {
				n++
			}
			m.vdbenchRun(rows[:n], origin+rows[0].at-first)
			rows = rows[n:]
		}
		if len(m.samples) == before {
			return fmt.Errorf("%s: the flatfile has no intervals; check that the run began", path)
		}
	}
	return nil
}

func (m *Import) flatRows(path string, data []byte) (rows []flatRow, err error) {
	text, err := input.Text(path, data)
	if err != nil {
		return nil, err
	}
	var header []string
	number := 0
	for line := range strings.Lines(text) {
		cells := strings.Fields(line)
		switch number++; {
		case len(cells) == 0 || strings.ContainsAny(cells[0][:1], "*<"):
		case strings.EqualFold(cells[0], "tod"):
			header = strings.Fields(strings.ToLower(line))
			if absent := slices.DeleteFunc([]string{"run", "interval", "rate", "mb/sec", "resp"}, func(c string) bool { return slices.Contains(header, c) }); len(absent) > 0 {
				return nil, fmt.Errorf("%s: line %d: there is no column %s; give Vdbench's own flatfile.html", path, number, absent[0])
			}
		case header == nil:
		case len(cells) < len(header) && !strings.HasSuffix(line, "\n"):
			m.note("The flatfile ends within line %d, which is left out.", number)
		default:
			row, err := flatRowOf(header, cells)
			if err != nil {
				return nil, fmt.Errorf("%s: line %d: %w; copy the file again", path, number, err)
			}
			for len(rows) > 0 && row.at < rows[len(rows)-1].at-12*time.Hour { // over midnight
				row.at += 24 * time.Hour
			}
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s: no rows under a header that begins with tod; give the flatfile.html from Vdbench's output folder", path)
	}
	return rows, nil
}

func flatRowOf(header, cells []string) (row flatRow, err error) {
	if len(cells) != len(header) {
		return row, fmt.Errorf("%d values under %d headings", len(cells), len(header))
	}
	clock, bad := time.Parse("15:04:05", cells[0])
	if bad != nil {
		return row, fmt.Errorf("%q is not a time of day", cells[0])
	}
	number := func(names ...string) float64 {
		at := slices.IndexFunc(header, func(h string) bool { return slices.Contains(names, h) })
		if at < 0 || cells[at] == "n/a" || cells[at] == "NaN" {
			return math.NaN()
		}
		// Java writes the decimal mark of its locale, and no thousands separator.
		v, bad := strconv.ParseFloat(strings.Replace(cells[at], ",", ".", 1), 64)
		if bad != nil || !(v >= 0 && v < 1e10) {
			err = fmt.Errorf("%s: %q is not a number within range", header[at], cells[at])
		}
		return v
	}
	row = flatRow{
		clock.Sub(clock.Truncate(24 * time.Hour)), cells[slices.Index(header, "run")], cells[slices.Index(header, "interval")],
		number("rate"), number("mb/sec"), number("resp"), number("resp_max"), number("read%", "read_pct"),
	}
	if err == nil && row.isInterval() && math.IsNaN(row.rate) {
		err = errors.New("the interval has no rate")
	}
	return row, err
}

func (r flatRow) isInterval() bool { return strings.Trim(r.interval, "0123456789") == "" }

func orZero(f float64) float64 {
	if math.IsNaN(f) {
		return 0
	}
	return f
}

var averageRow = regexp.MustCompile(`^avg_(\d+)-\d+$`)

func (m *Import) vdbenchRun(rows []flatRow, start time.Duration) {
	intervals := slices.DeleteFunc(slices.Clone(rows), func(r flatRow) bool { return !r.isInterval() })
	if len(intervals) == 0 {
		return
	}
	// Intervals are whole seconds, and each is stamped a little after its end.
	length := time.Second
	if n := len(intervals) - 1; n > 0 {
		length = max(length, ((intervals[n].at - intervals[0].at) / time.Duration(n)).Round(time.Second))
	}
	phase, measuredFrom := m.phaseName(rows[0].run), min(2, len(intervals)) // Vdbench leaves out the first interval
	if at := slices.IndexFunc(rows, func(r flatRow) bool { return averageRow.MatchString(r.interval) }); at >= 0 {
		avg := rows[at]
		measuredFrom, _ = strconv.Atoi(averageRow.FindStringSubmatch(avg.interval)[1])
		m.events = append(m.events, results.Event{Phase: phase, Reported: &results.Reported{IOPS: orZero(avg.rate), MBps: orZero(avg.mib) * spec.MiB / spec.MB, ResponseMs: orZero(avg.response)}})
	} else {
		m.header.Outcome, m.header.Error = results.Interrupted, phase+" was cut short"
		m.note("%s has no row of averages, so it was cut short. Its figures are those of its intervals after the first.", phase)
	}
	start = max(start, m.end())
	for i, r := range intervals {
		s := results.Sample{Phase: phase, Part: results.Measurement, Start: start + time.Duration(i)*length, Length: length}
		if n, _ := strconv.Atoi(r.interval); n < measuredFrom {
			s.Part = results.Transition
		}
		var c results.Counts
		if c.Requests = int64(math.Round(r.rate * length.Seconds())); c.Requests > 0 {
			writes := orZero(1 - min(r.readPercent, 100)/100)
			c.Bytes = int64(math.Round(orZero(r.mib) * spec.MiB * length.Seconds()))
			c.Writes, c.BytesWritten = int64(math.Round(writes*float64(c.Requests))), int64(writes*float64(c.Bytes))
			c.Response, c.MaxResponse = time.Duration(min(orZero(r.response)*1e6*float64(c.Requests), 1<<62)), time.Duration(orZero(r.longest)*1e6)
			m.header.Source.Has.MaxResponse = m.header.Source.Has.MaxResponse && r.longest >= r.response
		}
		s.Streams = []results.StreamCounts{{Stream: "all", Counts: c}}
		m.samples = append(m.samples, s)
	}
}
