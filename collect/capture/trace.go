package capture

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
)

// Limits on a trace, which may be of any length.
const (
	maxLine    = 64 << 10
	maxDevices = 100_000
)

// access is one read or write of a trace.
type access struct {
	at            time.Duration // on the trace's own clock
	device        string
	write         bool
	offset, bytes int64
}

// tracer builds a capture from accesses.
type tracer struct {
	*Capture
	origin      time.Duration
	first, last int64
	// ends has, for each device, where its last read and its last write ended.
	ends map[string]*[2]int64
}

// FromTrace reads a trace once, and keeps only its counts. It recognizes the format, and gzip.
func FromTrace(name string, r io.Reader, step time.Duration) (*Capture, error) {
	if step < time.Microsecond {
		return nil, errors.New("give the length of a time step, such as --step 1s")
	}
	buffered := bufio.NewReader(r)
	if r = buffered; hasPrefix(buffered, "\x1f\x8b") {
		var err error
		if r, err = gzip.NewReader(buffered); err != nil {
			return nil, fmt.Errorf("%s: %w; copy the file again", name, err)
		}
	}
	t := &tracer{Capture: &Capture{counts: map[cell]int64{}}, ends: map[string]*[2]int64{}}
	t.Source, t.Step = filepath.Base(name), step
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(encoding.Nop.NewDecoder())))
	lines.Buffer(nil, maxLine)
	var parse parser
	number := 1
	for ; lines.Scan(); number++ {
		line := strings.TrimSpace(lines.Text())
		if line == "" || line[0] == '#' {
			continue
		}
		if parse == nil {
			if parse, t.Tool, t.Level = recognize(line); parse == nil {
				return nil, fmt.Errorf("%s: line %d: not a trace that Assay knows; give blkparse text, MSR Cambridge CSV, the SPC trace format or a fio iolog", name, number)
			}
		}
		a, err := parse(line)
		if err == nil && a.bytes > 0 {
			err = t.add(a)
		}
		if err != nil && lines.Err() == nil {
			return nil, fmt.Errorf("%s: line %d: %w", name, number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: line %d: %w; check that the file is whole, and is text", name, number, err)
	}
	if len(t.counts) == 0 {
		return nil, fmt.Errorf("%s: the trace has no reads or writes; blkparse text needs its D events", name)
	}
	return t.finish(), nil
}

func hasPrefix(r *bufio.Reader, prefix string) bool {
	start, _ := r.Peek(len(prefix))
	return string(start) == prefix
}

// add counts a request as sequential if it starts where the last of its direction on its device ended.
func (t *tracer) add(a access) error {
	if a.bytes > spec.MaxStreamBytes {
		return fmt.Errorf("a request of %s is impossibly large; check the line", human.Bytes(a.bytes))
	}
	if len(t.counts) == 0 {
		t.origin = a.at
	}
	ends := t.ends[a.device]
	if ends == nil {
		ends = &[2]int64{-1, -1}
		t.ends[strings.Clone(a.device)] = ends
	}
	end := &ends[0]
	if a.write {
		end = &ends[1]
	}
	step := int64((a.at - t.origin) / t.Step)
	if a.at < t.origin && (a.at-t.origin)%t.Step != 0 { // lines may be a little out of order
		step--
	}
	t.counts[cell{step, spec.IOStream{Sequential: a.offset == *end, Bytes: a.bytes, Write: a.write}}]++
	*end, t.first, t.last = a.offset+a.bytes, min(t.first, step), max(t.last, step)
	if len(t.counts) > maxRows || len(t.ends) > maxDevices || t.last-t.first >= math.MaxInt32 {
		return fmt.Errorf("the capture would have more than %s rows or %s devices, or its times are far apart; give a longer --step, or check the line", human.Int(maxRows), human.Int(maxDevices))
	}
	return nil
}

func (t *tracer) finish() *Capture {
	numbered := make(map[cell]int64, len(t.counts))
	for at, n := range t.counts {
		numbered[cell{at.step - t.first + 1, at.stream}] = n
	}
	t.counts, t.Steps, t.Devices = numbered, int(t.last-t.first+1), cmp.Or(len(t.ends), 1)
	t.Replayed = len(t.Replay())
	return t.Capture
}
