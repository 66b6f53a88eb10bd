package results

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/spec"
)

// Bounds far above real use. Within them, no sum over a run overflows.
const (
	maxCount   = 1 << 50
	maxBytes   = 1 << 61
	maxElapsed = 10 * 365 * 24 * time.Hour
	maxLoad    = 1 << 40
	maxListed  = 1 << 16 // hosts, volumes and workers
	maxStreams = 256     // in one sample
)

func within[T ~int | ~int64](limit T, values ...T) bool {
	return !slices.ContainsFunc(values, func(v T) bool { return v < 0 || v > limit })
}

func (h *Header) check() error {
	switch {
	case h.Format < 1 || h.Part < 1 || h.RunID == "" || h.Benchmark == "":
		return errors.New("lacks its format, part number, run_id or benchmark")
	case !slices.Contains([]Origin{Measured, Imported, Simulated}, h.Origin):
		return fmt.Errorf("unknown origin %q", h.Origin)
	case !slices.Contains([]Outcome{Running, Complete, Interrupted, Failed, Recovered}, h.Outcome):
		return fmt.Errorf("unknown outcome %q", h.Outcome)
	case !within(maxListed, len(h.Hosts), len(h.Volumes), h.Engine.Workers):
		return fmt.Errorf("lists more than %d hosts, volumes or workers", maxListed)
	case !h.Plan.valid() || h.Benchmark == SSD && h.Plan.SSD == nil:
		return errors.New("its plan has counts that are out of range or contradict each other")
	case !h.Engine.Memory.valid() || slices.ContainsFunc(h.Hosts, Host.impossible):
		return errors.New("a host's processors or memory are out of range")
	case slices.ContainsFunc(h.Stacks, func(s Stack) bool { return !s.valid(h) }):
		return errors.New("a stack has no layers, an unknown one, or no host or volume in the lists")
	}
	var total int64
	for _, v := range h.Volumes {
		if !within(maxBytes-total, v.Bytes) ||
			!within(v.Bytes, v.UsedBytes) ||
			!within(spec.MiB, v.SectorBytes) ||
			!within(3, v.ASU) {
			return fmt.Errorf("volume %q has an impossible size or ASU", v.Path)
		}
		total += v.Bytes
	}
	return nil
}

func (h Host) impossible() bool {
	return !within(1<<30, h.NUMANodes, h.CPUMHz, h.Sockets, h.LogicalCPUs) || !within(maxBytes, h.MemoryBytes)
}

func (p *Plan) valid() bool {
	s, c := cmp.Or(p.SPC1, &SPC1Plan{}), cmp.Or(p.Custom, &CustomPlan{})
	return p.TimeScale >= 0 &&
		min(p.RequestTimeout, s.Transition, s.SustainTransition, s.Sustain, c.Duration) >= 0 &&
		within(maxLoad, s.IOPS, c.IOPS, c.BlockBytes) &&
		within(maxListed, s.Depth, c.Depth) &&
		within(100, c.ReadPercent) &&
		p.SPC2.valid() &&
		p.PTS.valid() &&
		p.SSD.valid() &&
		p.PM.valid()
}

// checker refuses the records of a part that are impossible, alone or together.
type checker struct {
	known           Known
	hosts, volumes  int
	suite           *spec.PTSSuite
	foreign         bool // the part is another program's output, and may have that program's own figures
	end             time.Duration
	requests, bytes int64
	measured        map[string]int64 // requests in each phase's measurement interval
	inCells         map[cellKey]int64
	seen            map[[2]string]bool
}

type cellKey struct {
	phase string
	cell  Cell
}

func newChecker(h *Header) *checker {
	return &checker{
		known:    h.Known(),
		hosts:    len(h.Hosts),
		volumes:  len(h.Volumes),
		suite:    cmp.Or(h.Benchmark.Suite(), spec.ClientPTS), // format 1 lets any part hold such a pass
		foreign:  h.Origin == Imported && h.Benchmark.Foreign(),
		measured: map[string]int64{},
		inCells:  map[cellKey]int64{},
		seen:     map[[2]string]bool{},
	}
}

var subPhases = []SubPhase{Transition, Measurement, Runout, Drain, RampUp, RunOut, RampDown}

// sample counts only a sample that it accepts, so events can still be checked after a refusal.
func (c *checker) sample(s *Sample) error {
	switch {
	case s.Phase == "" || !slices.Contains(subPhases, s.Part):
		return fmt.Errorf("unknown phase %q, part %q", s.Phase, s.Part)
	case !within(maxElapsed, s.Start, s.Length, s.Suspended) ||
		s.Length == 0 ||
		!within(maxLoad, s.Load) ||
		!within(1<<30, s.Active):
		return errors.New("its start, length or load is out of range")
	case !s.Cell.valid() || !s.Threaded.valid():
		return errors.New("its cell or its threads are out of range")
	case s.Start < c.end:
		return errors.New("it starts before the previous interval ended")
	case len(s.Streams) > maxStreams:
		return fmt.Errorf("it has more than %d streams", maxStreams)
	}
	requests, bytes, succeeded := c.requests, c.bytes, int64(0)
	for i, stream := range s.Streams {
		if slices.ContainsFunc(s.Streams[:i], func(o StreamCounts) bool { return o.Stream == stream.Stream }) {
			return fmt.Errorf("stream %q is given twice", stream.Stream)
		}
		if err := stream.Check(c.known); err != nil {
			return fmt.Errorf("stream %q: %w", stream.Stream, err)
		}
		requests += stream.Requests + stream.Failed + stream.Starved + stream.Retried
		bytes += stream.Bytes
		succeeded += stream.Requests
		if requests > maxCount || bytes > maxBytes {
			return errors.New("the counts so far overflow")
		}
	}
	c.end, c.requests, c.bytes = s.End(), requests, bytes
	if s.Part == Measurement {
		c.measured[s.Phase] += succeeded
		if s.Cell != nil {
			c.inCells[cellKey{s.Phase, *s.Cell}] += succeeded
		}
	}
	return nil
}

// Check returns an error if the counts are negative, absurdly large or contradict each other.
func (c Counts) Check(known Known) error {
	switch {
	case !within(maxCount, c.Requests, c.Failed, c.Writes, c.Over30ms, c.Held, c.Starved, c.Retried) ||
		!within(maxBytes, c.Bytes, c.BytesWritten) ||
		min(c.Response, c.MaxResponse, c.Wait, c.MaxWait) < 0:
		return errors.New("a count is negative or too large")
	case c.Writes > c.Requests || c.Held > c.Requests || c.Over30ms > c.Requests || c.BytesWritten > c.Bytes:
		return errors.New("a part of the requests or bytes exceeds the whole")
	case c.Requests == 0 && (c.Bytes > 0 || c.Response > 0):
		return errors.New("it has bytes or response time, but no requests")
	case c.Requests == 0:
		return nil
	}
	// The slack allows for imported tables, whose means and maxima are rounded.
	mean := float64(c.Response) / float64(c.Requests)
	slack := mean/100 + float64(10*time.Microsecond)
	limit := float64(spec.MaxResponse)
	switch {
	case known.MaxResponse && mean > float64(c.MaxResponse)+slack:
		return errors.New("the mean response time exceeds the maximum")
	case known.Over30ms && mean+slack < limit*float64(c.Over30ms)/float64(c.Requests):
		return errors.New("the mean response time is too low for the count above 30 ms")
	case known.Over30ms && c.Over30ms == 0 && mean > limit+slack:
		return errors.New("the mean response time is above 30 ms, but no request is")
	}
	return nil
}

func (c *checker) event(e *Event) error {
	if !within(maxElapsed, e.At) {
		return errors.New("its time is out of range")
	}
	var kinds []string
	valid := true
	note := func(kind string, ok bool) {
		kinds = append(kinds, kind)
		valid = valid && ok
	}
	if e.Sequence != nil {
		note("sequence", c.first("sequence", e.Phase))
	}
	if v := e.Histogram; v != nil {
		note("histogram", v.valid(c.measured[e.Phase]) && c.first("histogram", e.Phase))
	}
	if v := e.CellHistogram; v != nil {
		key := cellKey{e.Phase, v.Cell}
		note("cell_histogram", v.valid(c.inCells[key]) && c.first("cell_histogram", fmt.Sprint(key)))
	}
	if v := e.Content; v != nil {
		note("content", v.valid(c.measured[e.Phase]) && c.first("content", e.Phase))
	}
	if v := e.FreeSpace; v != nil {
		note("free_space", v.valid() && c.first("free_space", string(v.Moment)))
	}
	if v := e.Written; v != nil {
		note("written", v.valid() && c.first("written", ""))
	}
	if v := e.Verified; v != nil {
		note("verified", v.valid(c.measured[e.Phase]) && c.first("verified", ""))
	}
	if v := e.Probe; v != nil {
		note("probe", within(maxLoad, v.Requests, v.Bytes, v.Writes, v.BytesWritten) && c.first("probe", ""))
	}
	if v := e.Pass; v != nil {
		note("pass", v.valid(c.suite) && c.first("pass", v.String()))
	}
	if v := e.Finished; v != nil {
		note("pass_finished", c.seen[[2]string{"pass", v.String()}])
	}
	if v := e.Reading; v != nil {
		note("reading", v.valid() && c.first("reading", fmt.Sprint(v.Round, v.Point())))
	}
	if v := e.TestRun; v != nil {
		note("test_run", v.valid() && c.first("test_run", e.Phase))
	}
	if v := e.Power; v != nil {
		note("power", v.valid() && c.first("power", v.Input))
	}
	if v := e.Step; v != nil {
		note("step", v.valid() && c.first("step", e.Phase))
	}
	if v := e.Fleet; v != nil {
		note("fleet", v.valid() && c.first("fleet", ""))
	}
	if v := e.Link; v != nil {
		note("link", v.valid())
	}
	if v := e.Reported; v != nil {
		note("reported", c.foreign && v.valid() && c.first("reported", e.Phase))
	}
	if v := e.Series; v != nil {
		note("series", v.valid())
	}
	if v := e.Processor; v != nil {
		note("processor", v.valid(c.hosts))
	}
	if v := e.Kernel; v != nil {
		note("kernel", v.valid(c.hosts, c.volumes))
	}
	if v := e.Health; v != nil {
		once := v.Moment == DuringPass || c.first("health", fmt.Sprint(v.Pass, v.Moment))
		note("health", v.valid() && c.seen[[2]string{"pass", v.Pass.String()}] && once)
	}
	if e.Failure != nil {
		note("failure", true)
	}
	if len(kinds) != 1 {
		return fmt.Errorf("an event is of one kind, and this has %d", len(kinds))
	}
	if !valid {
		return fmt.Errorf("the %s event is a repeat, or has counts that are out of range or contradict the samples",
			kinds[0])
	}
	return nil
}

// first reports whether this is the part's first event of a kind about a subject.
func (c *checker) first(kind, subject string) bool {
	key := [2]string{kind, subject}
	was := c.seen[key]
	c.seen[key] = true
	return !was
}

// These events are held against the requests of their phase's measurement interval.

func (h *Histogram) valid(requests int64) bool {
	reads, okRead := binTotal(h.Read)
	writes, okWrite := binTotal(h.Write)
	return okRead && okWrite && reads+writes == requests
}

func (c *Content) valid(requests int64) bool {
	blocks := c.Text + c.Binary + c.Sparse + c.Other
	return within(maxCount, c.Text, c.Binary, c.Sparse, c.Other, c.Zeroed) && blocks <= requests && c.Zeroed <= blocks
}

func (v *Verified) valid(requests int64) bool {
	return within(maxCount, v.Good, v.Corrupt, v.Zeroed, v.Stale, v.Misplaced, v.Unreadable) && v.Good <= requests
}

func binTotal(bins []Bin) (total int64, ok bool) {
	var end time.Duration
	for _, b := range bins {
		if b.From < end || b.To <= b.From || !within(maxCount-total, b.Count) {
			return 0, false
		}
		end, total = b.To, total+b.Count
	}
	return total, true
}

func (f *FreeSpace) valid() bool { return f.Bytes == nil || within(maxBytes, *f.Bytes) }

func (w *Written) valid() bool {
	return len(w.Writes) <= maxListed &&
		within(maxLoad, w.Writes...) &&
		within(maxCount, w.Blocks) &&
		within(spec.MiB, w.BlockBytes)
}

// CheckRecords returns the error that a reader would give for a part with these contents.
func CheckRecords(h *Header, samples []Sample, events []Event) error {
	c := newChecker(h)
	for i := range samples {
		if err := c.sample(&samples[i]); err != nil {
			return fmt.Errorf("interval %d, of %s: %w", i+1, samples[i].Phase, err)
		}
	}
	for i := range events {
		if err := c.event(&events[i]); err != nil {
			return err
		}
	}
	return h.check()
}
