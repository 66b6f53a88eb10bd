// Package capture turns I/O traces into the captures of the Persistent Memory
// PTS: time steps, and how many requests of each stream fell in each. It also
// reads and writes them as a table that a person can edit.
package capture

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// formatVersion is the capture file's own.
const formatVersion = 1

// Limits on a capture.
const (
	maxRows     = 900_000
	maxRequests = 1 << 40 // in one row
)

// Capture is a workload over time.
type Capture struct {
	results.Capture
	counts map[cell]int64
}

// cell is a stream within a step. Steps count from 1.
type cell struct {
	step   int64
	stream spec.IOStream
}

// Total is the requests of one stream over a whole capture.
type Total struct {
	Stream   results.IOStream `json:"stream"`
	Requests int64            `json:"requests"`
	// Percent is its share of the cumulative workload, and zero if it is not among those streams.
	Percent float64 `json:"percent"`
}

// Totals lists every stream, the most frequent first. The first nine are the cumulative workload.
func (c *Capture) Totals() []Total {
	sums := map[spec.IOStream]int64{}
	for at, n := range c.counts {
		sums[at.stream] += n
	}
	var totals []Total
	for stream, n := range sums {
		totals = append(totals, Total{Stream: stream, Requests: n})
	}
	slices.SortFunc(totals, func(a, b Total) int { return cmp.Or(cmp.Compare(b.Requests, a.Requests), a.Stream.Compare(b.Stream)) })
	chosen, sum := totals[:min(len(totals), spec.PMStreams)], 0.0
	for _, t := range chosen {
		sum += float64(t.Requests)
	}
	for i := range chosen {
		chosen[i].Percent = 100 * float64(chosen[i].Requests) / sum
	}
	return totals
}

// Cumulative is the most frequent streams, normalised to 100%.
func (c *Capture) Cumulative() []Total {
	totals := c.Totals()
	return totals[:min(len(totals), spec.PMStreams)]
}

// Replay gives the requests of each cumulative stream in each step that has any.
func (c *Capture) Replay() (steps [][]int64) {
	streams, rows := c.Cumulative(), map[int64][]int64{}
	for at, n := range c.counts {
		if i := slices.IndexFunc(streams, func(t Total) bool { return t.Stream == at.stream }); i >= 0 {
			if rows[at.step] == nil {
				rows[at.step] = make([]int64, len(streams))
			}
			rows[at.step][i] = n
		}
	}
	for _, step := range slices.Sorted(maps.Keys(rows)) {
		steps = append(steps, rows[step])
	}
	return steps
}

// Table returns the capture's file.
func (c *Capture) Table() []byte {
	var out bytes.Buffer
	// Nothing in a note may start another cell or row.
	plain := strings.NewReplacer(",", "_", ";", "_", `"`, "_", "|", "_", "\t", "_")
	fmt.Fprintf(&out, "# capture: %d\n# source: %s\n# tool: %s\n# level: %s\n# devices: %d\nstep,seconds,stream,requests\n",
		formatVersion, plain.Replace(human.Line(c.Source)), c.Tool, c.Level, c.Devices)
	for _, at := range slices.SortedFunc(maps.Keys(c.counts), func(a, b cell) int { return cmp.Or(cmp.Compare(a.step, b.step), a.stream.Compare(b.stream)) }) {
		fmt.Fprintf(&out, "%d,%s,%s,%d\n", at.step, decimal.New(int64(c.Step), -9), at.stream, c.counts[at])
	}
	return out.Bytes()
}

var (
	columns = []input.Column{{Name: "step"}, {Name: "seconds"}, {Name: "stream", Text: true}, {Name: "requests"}}
	remark  = regexp.MustCompile(`(?m)^"?# *(capture|source|tool|level|devices): *([^,;"\t\n]*)`)
)

// Parse reads a capture's file.
func Parse(name string, data []byte) (*Capture, error) {
	c := &Capture{counts: map[cell]int64{}}
	text, _ := input.Text(name, data) // a workbook has rows, but no remarks that can be read
	for _, m := range remark.FindAllStringSubmatch(text, 10) {
		value := strings.TrimSpace(m[2])
		number, _ := strconv.Atoi(value)
		if field := map[string]*string{"source": &c.Source, "tool": &c.Tool, "level": &c.Level}[m[1]]; field != nil {
			*field = value
		} else if m[1] == "devices" {
			c.Devices = max(number, 0)
		} else if number > formatVersion {
			return nil, fmt.Errorf("%s: the capture has format version %d; install a newer Assay", name, number)
		}
	}
	t, err := input.ReadTable(name, data, columns)
	if err != nil {
		return nil, fmt.Errorf("%w (to make a capture from a trace, use assay capture)", err)
	}
	for i := range t.Rows {
		if err := c.addRow(&t.Rows[i]); err != nil {
			return nil, err
		}
	}
	if len(c.counts) == 0 {
		return nil, fmt.Errorf("%s: the capture has no requests; add some", name)
	}
	c.Replayed = len(c.Replay())
	return c, nil
}

func (c *Capture) addRow(row *input.Row) error {
	at, n, seconds := cell{step: row.Count("step")}, row.Count("requests"), row.Decimal("seconds")
	_ = row.Fail("stream", at.stream.UnmarshalText([]byte(row.Text("stream"))))
	length := time.Duration(decimal.Min(seconds, decimal.New(1, 9)).Shift(9).IntPart())
	switch _, twice := c.counts[at]; {
	case at.step < 1 || at.step > 1<<31-1 || n > maxRequests:
		_ = row.Fail("", errors.New("its step or its requests are out of range; number the steps from 1"))
	case length == 0 || length != cmp.Or(c.Step, length):
		_ = row.Fail("seconds", errors.New("give every step the same length, above zero"))
	case twice:
		_ = row.Fail("", errors.New("this step already has this stream; add the two rows up"))
	case n > 0:
		c.counts[at], c.Step, c.Steps = n, length, max(c.Steps, int(at.step))
	}
	return row.Err()
}
