package metrics

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// Tally is the sum of the counts over a stretch of time.
type Tally struct {
	Length               time.Duration
	Requests, Bytes      int64
	Writes, BytesWritten int64
	Failed, Over30ms     int64
	Held, Starved        int64
	Retried              int64
	Suspended            time.Duration
	MaxResponse, MaxWait time.Duration
	ResponseNs, WaitNs   float64 // sums, which over hours outgrow an int64
}

// Sum adds up the streams of the samples that include admits, or all of them if it is nil.
func Sum(samples []results.Sample, include func(stream string) bool) (t Tally) {
	for i := range samples {
		t.Length += samples[i].Length
		t.Suspended += samples[i].Suspended
		for k := range samples[i].Streams {
			c := &samples[i].Streams[k]
			if include != nil && !include(c.Stream) {
				continue
			}
			t.Requests += c.Requests
			t.Bytes += c.Bytes
			t.Writes += c.Writes
			t.BytesWritten += c.BytesWritten
			t.Failed += c.Failed
			t.Over30ms += c.Over30ms
			t.Held += c.Held
			t.Starved += c.Starved
			t.Retried += c.Retried
			t.MaxResponse = max(t.MaxResponse, c.MaxResponse)
			t.MaxWait = max(t.MaxWait, c.MaxWait)
			t.ResponseNs += float64(c.Response)
			t.WaitNs += float64(c.Wait)
		}
	}
	return t
}

func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// IOPS is the completed requests per second.
func (t Tally) IOPS() float64 { return ratio(float64(t.Requests), t.Length.Seconds()) }

// MBps is the data rate in decimal megabytes per second.
func (t Tally) MBps() float64 { return ratio(float64(t.Bytes), t.Length.Seconds()) / spec.MB }

// ResponseMs is the mean response time, weighted by requests, or zero if there were none.
func (t Tally) ResponseMs() float64 { return ratio(t.ResponseNs, float64(t.Requests)) / 1e6 }

// WaitMs is the mean delay from due time to submission.
func (t Tally) WaitMs() float64 { return ratio(t.WaitNs, float64(t.Requests)) / 1e6 }

// Phase is an unbroken series of samples with one name. Its rates are those of the measurement interval.
type Phase struct {
	Name       string  `json:"name"`
	Load       int64   `json:"load,omitempty"`
	Streams    int     `json:"streams,omitempty"` // of SPC-2
	Seconds    float64 `json:"seconds"`
	IOPS       float64 `json:"iops"`
	MBps       float64 `json:"mbps"`
	ResponseMs float64 `json:"response_ms"`
	WaitMs     float64 `json:"wait_ms,omitempty"`
	Held       int64   `json:"held,omitempty"`    // requests that fell due while the limit on depth was reached
	Failed     *int64  `json:"failed"`            // in any part of the phase
	Retried    int64   `json:"retried,omitempty"` // transfers that the host's system turned away at first, likewise
	Kernel     *Kernel `json:"kernel,omitempty"`
	Tails

	Part      *results.Part      `json:"-"`
	Samples   []results.Sample   `json:"-"` // of every sub-phase
	Measured  Tally              `json:"-"`
	Whole     Tally              `json:"-"`
	Histogram *results.Histogram `json:"-"`
	// What another program reported and logged, in its imported output.
	Reported *results.Reported `json:"-"`
	Series   []*results.Series `json:"-"`
}

func phasesOf(part *results.Part) []*Phase {
	events := map[string][]*results.Event{}
	for i, e := range part.Events {
		events[e.Phase] = append(events[e.Phase], &part.Events[i])
	}
	var phases []*Phase
	for rest := part.Samples; len(rest) > 0; {
		n := slices.IndexFunc(rest, func(s results.Sample) bool { return s.Phase != rest[0].Phase })
		if n < 0 {
			n = len(rest)
		}
		p := NewPhase(rest[0].Phase, part, rest[:n])
		for _, e := range events[p.Name] {
			p.note(e)
		}
		p.Tails = p.tails()
		p.Kernel = kernelOf(part, events[p.Name])
		phases, rest = append(phases, p), rest[n:]
	}
	return phases
}

func (p *Phase) note(e *results.Event) {
	switch {
	case e.Histogram != nil:
		p.Histogram = e.Histogram
	case e.Series != nil:
		p.Series = append(p.Series, e.Series)
	// A standard's figures come from counts alone.
	case e.Reported != nil && p.Part.Benchmark.Foreign():
		p.Reported = e.Reported
		p.IOPS = e.Reported.IOPS
		p.MBps = e.Reported.MBps
		p.ResponseMs = e.Reported.ResponseMs
	}
}

// NewPhase sums up one or more samples of a part.
func NewPhase(name string, part *results.Part, samples []results.Sample) *Phase {
	p := &Phase{Name: name, Part: part, Samples: samples, Load: samples[0].Load, Streams: samples[0].Active, Whole: Sum(samples, nil)}
	measured := p.Of(results.Measurement)
	if len(measured) > 0 {
		p.Load, p.Streams = measured[0].Load, measured[0].Active
	}
	p.Measured = Sum(measured, nil)
	m := p.Measured
	p.Seconds = m.Length.Seconds()
	p.IOPS = m.IOPS()
	p.MBps = m.MBps()
	p.ResponseMs = m.ResponseMs()
	p.WaitMs = m.WaitMs()
	p.Held = m.Held
	p.Retried = p.Whole.Retried
	if part.Known().Failed {
		p.Failed = &p.Whole.Failed
	}
	return p
}

func (p *Phase) prepares() bool {
	return p.Reported == nil && slices.Contains([]string{spec.Prefill, spec.Verify1, spec.Verify2, spec.Persist2, spec.VerifyIntact}, p.Name)
}

// Of returns the samples of one sub-phase.
func (p *Phase) Of(sub results.SubPhase) []results.Sample {
	n := 0
	for i := range p.Samples {
		if p.Samples[i].Part == sub {
			n++
		}
	}
	samples := slices.Grow([]results.Sample(nil), n)
	for i := range p.Samples {
		if p.Samples[i].Part == sub {
			samples = append(samples, p.Samples[i])
		}
	}
	return samples
}

// Length is how long one sub-phase lasted.
func (p *Phase) Length(sub results.SubPhase) (total time.Duration) {
	for i := range p.Samples {
		if p.Samples[i].Part == sub {
			total += p.Samples[i].Length
		}
	}
	return total
}

// Start is when the phase began, within its part.
func (p *Phase) Start() time.Duration { return p.Samples[0].Start }

// End is when the phase's last sample ended, within its part.
func (p *Phase) End() time.Duration { return p.Samples[len(p.Samples)-1].End() }
