package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/assay-storage/assay/collect/internal/fio"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// logName has the kind of a log, its job's number and, from a client, its host.
var logName = regexp.MustCompile(`_(iops|bw|lat|clat|slat)(?:\.(\d{1,5}))?\.log(\.[^/\\]+)?$`)

// logsOf returns the named logs that go with an output or, if none was named, those beside it that share its name.
func logsOf(output string, named []string, alone bool) []string {
	stem := strings.TrimSuffix(filepath.Base(output), filepath.Ext(output))
	shares := func(path string) bool {
		return logName.ReplaceAllString(filepath.Base(path), "") == stem && logName.MatchString(path)
	}
	if len(named) > 0 {
		return slices.DeleteFunc(slices.Clone(named), func(path string) bool { return !alone && !shares(path) })
	}
	var found []string
	beside, _ := os.ReadDir(filepath.Dir(output))
	for _, e := range beside {
		if shares(e.Name()) {
			found = append(found, filepath.Join(filepath.Dir(output), e.Name()))
		}
	}
	return found
}

// phasesOfJobs gives the phase of each job, in the order in which fio numbers their logs.
func phasesOfJobs(o *fio.Output, phases []string) (of []string) {
	for i, g := range o.Groups() {
		for _, j := range g {
			clones := 1
			if j.Host != g[0].Host { // each client numbers its own
				continue
			} else if cmp.Or(j.Options.Grouped, o.Global.Grouped) != nil {
				clones, _ = strconv.Atoi(cmp.Or(j.Options.Clones, o.Global.Clones))
			}
			of = append(of, slices.Repeat(phases[i:i+1], min(max(clones, 1), 4096))...)
		}
	}
	return of
}

func (m *Import) fioLogs(o *fio.Output, phases, paths []string) error {
	jobs, have := phasesOfJobs(o, phases), map[string]bool{}
	for _, path := range paths {
		data, err := m.load(path)
		if err != nil {
			return err
		}
		parts := logName.FindStringSubmatch(path)
		kind := parts[1]
		if kind == "clat" || kind == "slat" { // sealed, but the total latency is what is plotted
			continue
		}
		number, _ := strconv.Atoi(parts[2])
		phase, name := phases[0], "job "+cmp.Or(parts[2], "1")+parts[3]
		if len(phases) > 1 && (number < 1 || number > len(jobs)) {
			m.note("%s cannot be matched to a group, and is not plotted.", filepath.Base(path))
			continue
		} else if len(phases) > 1 {
			phase = jobs[number-1]
		}
		series, err := readLog(path, data, kind, strings.HasPrefix(o.Version, "fio-2") && !strings.HasPrefix(o.Version, "fio-2.99"))
		if err != nil {
			return err
		}
		for _, s := range series {
			s.Name = name + ", " + s.Name
			m.events = append(m.events, results.Event{Phase: phase, Series: s})
		}
		have[fmt.Sprint(kind, max(number, 1))] = true
	}
	for _, kind := range []string{"iops", "bw", "lat"} {
		var absent []string
		for n := 1; n <= len(jobs) && len(paths) > 0; n++ {
			if !have[fmt.Sprint(kind, n)] {
				absent = append(absent, strconv.Itoa(n))
			}
		}
		if absent != nil {
			m.note("There is no %s log of job %.200s. The figures come from the JSON, and include every job.", kind, human.List(absent, "or"))
		}
	}
	return nil
}

// logEntry is a line of a log: milliseconds, a value, a direction and, unless it is an average, the bytes of one request.
type logEntry struct{ ms, value, direction, bytes int64 }

// maxLogPoints is the most that is kept of one direction of a log.
const maxLogPoints = 2000

func readLog(path string, data []byte, kind string, micros bool) (series []*results.Series, err error) {
	text, err := input.Text(path, data)
	var entries [3][]logEntry
	number := 0
	for line := range strings.Lines(text) {
		cells := strings.Split(line, ",")
		// A log that was cut short ends within a line.
		if number++; strings.TrimSpace(line) == "" || !strings.HasSuffix(line, "\n") && len(cells) < 4 && number > 1 {
			continue
		}
		var n [4]int64
		for i := range n {
			if n[i] = -1; i < len(cells) {
				if v, err := strconv.ParseInt(strings.TrimSpace(cells[i]), 10, 48); err == nil {
					n[i] = v
				}
			}
		}
		if slices.Min(n[:]) < 0 || n[2] > 2 {
			return nil, fmt.Errorf("%s: line %d: not a line of a fio log; it should have a time, a value, a direction and a size", path, number)
		}
		entries[n[2]] = append(entries[n[2]], logEntry{n[0], n[1], n[2], n[3]})
	}
	for direction, list := range entries {
		if len(list) > 0 {
			series = append(series, logSeries(fio.Directions[direction], list, kind, micros))
		}
	}
	return series, err
}

func logSeries(name string, entries []logEntry, kind string, micros bool) *results.Series {
	slices.SortStableFunc(entries, func(a, b logEntry) int { return cmp.Compare(a.ms, b.ms) })
	s := &results.Series{Name: name, Quantity: map[string]results.Quantity{"iops": results.IOPS, "bw": results.MBps, "lat": results.ResponseMs}[kind]}
	scale := map[string]float64{"iops": 1, "bw": float64(spec.KiB) / spec.MB, "lat": map[bool]float64{true: 1e-3, false: 1e-6}[micros]}[kind]
	var origin int64
	if entries[0].ms > 1e11 { // with log_unix_epoch
		origin = entries[0].ms
	}
	// Without log_avg_msec there is a line for each request, whose rates must be counted. fio 2 always averaged its rates.
	each, last := entries[0].bytes > 0 && !micros && kind != "lat" && (kind == "bw" || entries[0].value == 1), entries[len(entries)-1].ms-origin
	width := last/maxLogPoints + 1
	if each {
		width = max(width, min(1000, last/10))
	}
	sums, counts := map[int64]float64{}, map[int64]float64{}
	for _, e := range entries {
		at, value := (e.ms-origin)/width, float64(e.value)*scale
		if each && kind == "bw" {
			value = float64(e.bytes) / spec.MB
		}
		sums[at], counts[at] = sums[at]+value, counts[at]+1
	}
	for at := int64(0); each && at <= last/width; at++ {
		counts[at] = float64(width) / 1000
	}
	if each && last >= width {
		delete(counts, last/width) // only part of it was run
	}
	for _, at := range slices.Sorted(maps.Keys(counts)) {
		s.At, s.Values = append(s.At, time.Duration(min(at*width+width/2, 1<<37))*time.Millisecond), append(s.Values, sums[at]/counts[at])
	}
	return s
}
