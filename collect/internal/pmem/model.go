package pmem

import (
	"context"
	"math"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// Model is a made-up memory on a virtual clock. It issues no requests: its
// counts follow from a latency, a bandwidth and the threads that it can serve at once.
type Model struct {
	Mode  string
	Rand  random.Rand
	Began time.Time
	now   time.Duration
}

const modelCores = 24

// modelSpread gives response times as multiples of the usual, and the share of requests that take each.
var modelSpread = []struct{ times, share float64 }{{0.8, 0.3}, {1, 0.5}, {1.3, 0.19}, {4, 0.0099}, {30, 0.000095}, {200, 0.000005}}

// Info implements load.Runner.
func (m *Model) Info() results.Engine {
	return results.Engine{Name: m.Mode, Memory: &results.Memory{Namespace: spec.NoNamespace, FileSystem: "Simulated file system", PageBytes: pageBytes}}
}

// Epoch implements load.Runner.
func (m *Model) Epoch() time.Time { return m.Began }

// Now implements load.Runner.
func (m *Model) Now() time.Duration { return m.now }

// Close implements load.Runner.
func (*Model) Close() {}

// Run implements load.Runner.
func (m *Model) Run(ctx context.Context, job load.Job, sink engine.Sink) (load.Tally, error) {
	mix, length := job.Steps[0].Mixed, job.Steps[0].Length()
	var all engine.Histogram
	for done := time.Duration(0); done < length; done += job.Interval {
		iv := engine.Interval{Start: m.now, Length: min(job.Interval, length-done), Streams: make([]results.Counts, len(mix.Streams))}
		a := &account{streams: iv.Streams}
		m.serve(a, mix, mix.Weights[min(int(done/max(mix.Each, 1)), len(mix.Weights)-1)], job.Workers, iv.Length)
		busy := int64(100 * min(job.Workers, modelCores))
		iv.Threaded = &results.Threaded{Threads: job.Workers, FiveNines: a.fiveNines(), CPU: results.CPUTicks{System: busy / 10, User: busy - busy/10, All: 100 * modelCores}}
		all.Add(&a.responses)
		if m.now += iv.Length; ctx.Err() != nil {
			return load.Tally{}, ctx.Err()
		}
		if err := sink.Interval(iv); err != nil {
			return load.Tally{}, err
		}
	}
	h := all.Bins()
	if mix.Fine {
		h.Read, h.Write = refine(h.Read), refine(h.Write)
	}
	return load.Tally{}, sink.Histogram(0, 0, h)
}

func (m *Model) serve(a *account, mix *load.Mixed, weights []int64, threads int, length time.Duration) {
	queueing := math.Hypot(1, float64(threads)/modelCores) * (1 + float64(threads)/2000) * (0.99 + 0.02*m.Rand.Float())
	usual := func(s spec.IOStream) float64 { return (300 + float64(s.Bytes)/3) * queueing }
	var cycle float64 // the time of as many requests as the weights add up to
	for i, s := range mix.Streams {
		cycle += float64(weights[i]) * usual(s)
	}
	for i, s := range mix.Streams {
		c, direction := &a.streams[i], 0
		if s.Write {
			direction = 1
		}
		for _, spread := range modelSpread {
			n := int64(float64(threads) * float64(length) / cycle * float64(weights[i]) * spread.share)
			// On the edge of a bin of either kind, a response time is the same in both.
			response := max(engine.BinStart(time.Duration(min(usual(s)*spread.times, 1e7))), 1)
			if n > 0 {
				c.Requests, c.Response, c.MaxResponse = c.Requests+n, c.Response+response*time.Duration(n), response
				a.responses.CountMany(direction, response, n)
			}
		}
		if c.Bytes = c.Requests * s.Bytes; s.Write {
			c.Writes, c.BytesWritten = c.Requests, c.Bytes
		}
	}
}

// refine moves counts that lie at the start of their bins into the specification's bins.
func refine(bins []results.Bin) (fine []results.Bin) {
	for _, b := range bins {
		if from := b.From.Truncate(spec.PMBin); len(fine) == 0 || fine[len(fine)-1].From != from {
			fine = append(fine, results.Bin{From: from, To: from + spec.PMBin})
		}
		fine[len(fine)-1].Count += b.Count
	}
	return fine
}
