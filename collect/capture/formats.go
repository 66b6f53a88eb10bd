package capture

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// parser reads a line. One that is well formed but is no read or write gives an access of no bytes.
type parser func(line string) (access, error)

var blkparseEvent = regexp.MustCompile(`^\d+,\d+\s+\d`)

// recognize chooses by a trace's first line.
func recognize(line string) (p parser, tool, level string) {
	cells := strings.Split(line, ",")
	switch {
	case line == "fio version 2 iolog" || line == "fio version 3 iolog":
		return (&iolog{stamped: strings.Contains(line, "3")}).parse, "fio iolog", "file"
	case blkparseEvent.MatchString(line) || strings.HasPrefix(line, "Input file "):
		return blkparse, "blkparse", "block"
	case len(cells) == 7 && len(strings.TrimSpace(cells[3])) > 1:
		return msr, "MSR Cambridge trace", "block"
	case len(cells) >= 5:
		return spc, "SPC trace", "block"
	}
	return nil, "", ""
}

// fields reads the numbers of a line, and remembers the first problem.
type fields struct {
	form string
	err  error
}

func (f *fields) fail(what, text string) {
	if f.err == nil {
		f.err = fmt.Errorf("%q is not %s; a line has %s", text[:min(len(text), 80)], what, f.form)
	}
}

// whole reads a count of units.
func (f *fields) whole(text string, unit int64) int64 {
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil || n < 0 || n > math.MaxInt64/4/unit {
		f.fail("a whole number within range", text)
	}
	return n * unit
}

func (f *fields) seconds(text string) time.Duration {
	s, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(s >= 0 && s < 4e9) {
		f.fail("a time in seconds", text)
	}
	return time.Duration(math.Round(s * 1e9))
}

func (f *fields) isWrite(text, read, write string) bool {
	text = strings.TrimSpace(text)
	if !strings.EqualFold(text, read) && !strings.EqualFold(text, write) {
		f.fail(read+" or "+write, text)
	}
	return strings.EqualFold(text, write)
}

// fileTimeEpoch is 1970 in Windows file time, which counts 100 ns from 1601.
const fileTimeEpoch = 116444736000000000

func msr(line string) (access, error) {
	f, c := fields{form: "timestamp, host, disk, Read or Write, offset, size, response time"}, strings.Split(line, ",")
	if len(c) != 7 {
		f.fail("seven cells", line)
		return access{}, f.err
	} else if strings.EqualFold(c[0], "timestamp") {
		return access{}, nil
	}
	ticks := f.whole(c[0], 1)
	if ticks >= fileTimeEpoch {
		ticks -= fileTimeEpoch
	}
	if ticks > math.MaxInt64/200 {
		f.fail("a Windows file time", c[0])
	}
	a := access{time.Duration(ticks * 100), c[1] + "," + c[2], f.isWrite(c[3], "Read", "Write"), f.whole(c[4], 1), f.whole(c[5], 1)}
	return a, f.err
}

func spc(line string) (access, error) {
	f, c := fields{form: "ASU, block, bytes, R or W, seconds"}, strings.Split(line, ",")
	if len(c) < 5 {
		f.fail("five cells", line)
		return access{}, f.err
	}
	f.whole(c[0], 1)
	a := access{f.seconds(c[4]), strings.TrimSpace(c[0]), f.isWrite(c[3], "R", "W"), f.whole(c[1], 512), f.whole(c[2], 1)}
	return a, f.err
}

var blkparseSummary = regexp.MustCompile(`^(Input file |CPU\d+ \(|Total \(|(PC )?Reads? |Read Dispatches|IO unplugs|Throughput \(|Events \(|Skips:|Trace started|\S+ \(\d+(, \.\.\.)?\)$)`)

// blkparse counts the requests that were issued to the device: the D events.
func blkparse(line string) (access, error) {
	f, c := fields{form: "device, CPU, sequence, seconds, process, action, kind, sector + count"}, strings.Fields(line)
	switch {
	case blkparseSummary.MatchString(line):
		return access{}, nil
	case len(c) < 7 || !blkparseEvent.MatchString(line):
		f.fail("an event", line)
		return access{}, f.err
	}
	at := f.seconds(c[3])
	// Discards, flushes without data and commands that pass through have no place in a stream.
	if c[5] != "D" || strings.Contains(c[6], "D") || !strings.ContainsAny(c[6], "RW") || slices.ContainsFunc(c[7:min(len(c), 9)], func(s string) bool { return s[0] == '[' || s[0] == '(' }) {
		return access{}, f.err
	}
	if len(c) < 10 || c[8] != "+" {
		f.fail("a request", line)
		return access{}, f.err
	}
	a := access{at, c[0], strings.Contains(c[6], "W"), f.whole(c[7], 512), f.whole(c[9], 512)}
	return a, f.err
}

// iolog reads fio's logs. Version 3 stamps each line in microseconds; in version 2, time passes only in waits.
type iolog struct {
	stamped bool
	now     time.Duration
}

func (l *iolog) parse(line string) (access, error) {
	f, c := fields{form: "a file, an action and, for I/O, an offset and a length"}, strings.Fields(line)
	if strings.HasPrefix(line, "fio version") {
		return access{}, nil
	}
	if l.stamped {
		l.now, c = time.Duration(f.whole(c[0], 1000)), c[1:]
	}
	n := len(c)
	switch {
	case n >= 2 && slices.Contains([]string{"add", "open", "close"}, c[n-1]):
	case n < 4:
		f.fail("an action", line)
	case c[n-3] == "wait":
		l.now = min(l.now+time.Duration(f.whole(c[n-2], 1000)), math.MaxInt64/2)
	case !slices.Contains([]string{"sync", "datasync", "sync_file_range", "trim"}, c[n-3]):
		a := access{l.now, strings.Join(c[:n-3], " "), f.isWrite(c[n-3], "read", "write"), f.whole(c[n-2], 1), f.whole(c[n-1], 1)}
		return a, f.err
	}
	return access{}, f.err
}
