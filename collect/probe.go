package collect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// ProbePlan searches for the most load that the storage sustains. It seals nothing.
type ProbePlan struct {
	Options
	RunVolumes
	Hosts
	// Trial is how long each load is measured.
	Trial time.Duration `yaml:"trial"`
	// Prefill fills named volumes first, which may take hours. Scratch files are always filled.
	Prefill bool `yaml:"prefill"`
}

// Probe is a search whose volumes have passed the guard, and are held until Close.
type Probe struct {
	Preview
	job    *Job
	plan   ProbePlan
	runner load.Runner
	notice func(format string, args ...any)
	found  Probed
}

// Probed is what a search found. Each figure is 95% of the most that held, since a trial is short.
type Probed struct {
	IOPS       int64   `json:"iops,omitempty"`
	Streams    int     `json:"streams,omitempty"`
	VODStreams int     `json:"vod_streams,omitempty"`
	Trials     []Trial `json:"trials"`
}

// Trial is one load that was tried. Problem is empty if it held.
type Trial struct {
	Unit       string  `json:"unit"`
	Load       int64   `json:"load"`
	IOPS       float64 `json:"iops"`
	MBps       float64 `json:"mbps"`
	ResponseMs float64 `json:"response_ms"`
	Problem    string  `json:"problem,omitempty"`
}

const maxProbedStreams = 512

// NewProbe checks the plan and guards its volumes. The plan's Benchmark is spc1 or spc2.
func NewProbe(p ProbePlan) (*Probe, error) {
	benchmark := results.Benchmark(p.Benchmark)
	if benchmark != results.SPC1 && benchmark != results.SPC2 || p.Trial < 0 {
		return nil, errors.New("say what to probe for: spc1 or spc2, with a --trial above zero")
	}
	if err := p.settle(benchmark); err != nil {
		return nil, err
	}
	j := newJob(p.Options, benchmark, "")
	s := &Probe{job: j, plan: p}
	s.plan.Trial = p.scaled(cmp.Or(p.Trial, 15*time.Second))
	volumes := func() error { return j.oneASU(p.ASU) }
	if benchmark == results.SPC1 {
		volumes = func() error {
			return (&SPC1Plan{Options: p.Options, ASU1: p.ASU1, ASU2: p.ASU2, ASU3: p.ASU3}).volumes(j)
		}
	}
	err := inOrder(func() error { return j.connect(p.Hosts) }, volumes)
	if _, err = j.ready(true, err); err != nil {
		return nil, err
	}
	if p.Prefill || p.Scratch != "" {
		j.addPrefill(&load.Prefill{Random: benchmark == results.SPC2})
	} else if !p.Simulate {
		j.note("The volumes are not filled first. Thin or new storage answers faster than it will in a run; add --prefill unless a run has filled them.")
	}
	// The engine is sized for the largest trials.
	if j.loads = append(j.loads, s.spc1(1)); benchmark == results.SPC2 {
		j.loads = append(j.loads[:len(j.loads)-1], s.files(maxProbedStreams), s.video(maxVODStreams))
	}
	if p.Simulate {
		j.simulate(arrayModel(10_000, p.Workers))
	}
	j.Steps = append(j.Steps, Step{Name: "trials", Seconds: 12 * s.plan.Trial.Seconds(), MostSeconds: 50 * s.plan.Trial.Seconds()})
	s.Preview = j.Preview
	s.Seconds, s.MostSeconds = j.Steps[len(j.Steps)-1].Seconds, j.Steps[len(j.Steps)-1].MostSeconds
	return s, nil
}

// Close releases the volumes.
func (s *Probe) Close() { s.job.Close() }

func (s *Probe) parts(warm results.SubPhase) []load.Part {
	return []load.Part{{Name: warm, Length: s.plan.Trial / 3}, {Name: results.Measurement, Length: s.plan.Trial, Within: spec.SPC2RampDown}}
}

func (s *Probe) spc1(iops int64) load.Job {
	step := load.Step{Phase: fmt.Sprint("trial ", len(s.found.Trials)), Load: iops, SPC1: &load.SPC1{}, Parts: s.parts(results.Transition)}
	return load.Job{Steps: []load.Step{step}, Depth: spc1Depth(s.plan.Workers), Interval: s.plan.Trial}
}

// files copies large files, which is the sequence that the idle test takes for the typical one.
func (s *Probe) files(streams int64) load.Job {
	return s.job.streamLoad(fmt.Sprint("trial ", len(s.found.Trials)), spec.SPC2Sequences[spec.IdleSequence], int(streams), s.parts(results.RampUp))
}

func (s *Probe) video(streams int64) load.Job {
	parts := s.parts(results.RampUp)
	parts[0].Length = max(s.plan.Trial*2/3, 2*time.Second) // the buffers must fill
	parts[1].Length = max(parts[1].Length, 2*time.Second)
	return s.job.videoLoad(int(streams), videoDepth(int(streams)), parts)
}

// Run carries out the search. Notices go to the observer, which may be nil.
func (s *Probe) Run(ctx context.Context, observer Observer) (found *Probed, err error) {
	s.notice = (&session{observer: observer}).notice
	if err = s.job.makeScratch(); err == nil {
		s.runner, err = s.job.openRunner(s.plan.Engine, time.Now())
	}
	if err != nil {
		s.job.removeCreated()
		return nil, err
	}
	defer s.runner.Close()
	if first := s.job.loads[0]; first.Steps[0].Prefill != nil {
		s.notice("Filling the volumes.")
		if _, err := s.measure(ctx, first); err != nil {
			return nil, err
		} else if err := s.job.settleFiles(); err != nil {
			return nil, err
		}
	}
	if s.job.header.Benchmark == results.SPC1 {
		s.found.IOPS, err = s.highest(ctx, "IOPS", minSPC1IOPS, 2000, maxIOPS, s.spc1, sustainsSPC1)
	} else if err = s.knee(ctx); err == nil {
		var streams int64
		streams, err = s.highest(ctx, "video streams", 1, max(1, int64(s.found.Trials[len(s.found.Trials)-1].MBps)), maxVODStreams, s.video, sustainsVideo)
		s.found.VODStreams = int(streams)
	}
	return &s.found, err
}

// trialSink keeps a trial's samples.
type trialSink struct {
	step    *load.Step
	samples []results.Sample
}

func (t *trialSink) Interval(iv engine.Interval) error {
	sample := results.Sample{Part: subPhase(t.step, iv.Part), Start: iv.Start, Length: iv.Length, Load: t.step.Load, Active: t.step.Active}
	if iv.Drain {
		sample.Part = results.Drain
	}
	for _, c := range iv.Streams {
		sample.Streams = append(sample.Streams, results.StreamCounts{Counts: c})
	}
	t.samples = append(t.samples, sample)
	if iv.Failure != nil && !errors.Is(iv.Failure, engine.ErrLate) {
		return fmt.Errorf("a request failed: %w", iv.Failure)
	}
	return nil
}

func (*trialSink) Histogram(int, int, results.Histogram) error { return nil }
func (*trialSink) Tick(engine.Live)                            {}

func (s *Probe) measure(ctx context.Context, l load.Job) (*metrics.Phase, error) {
	sink := &trialSink{step: &l.Steps[0]}
	if _, err := s.runner.Run(ctx, l, sink); err != nil {
		return nil, &CutShortError{Cause: err, Unrecorded: true}
	}
	return metrics.NewPhase("", &results.Part{}, sink.samples), nil
}

func (s *Probe) try(ctx context.Context, unit string, n int64, l load.Job, problem func(*metrics.Phase) string) (Trial, error) {
	p, err := s.measure(ctx, l)
	if err != nil {
		return Trial{}, err
	}
	t := Trial{unit, n, p.IOPS, p.MBps, p.ResponseMs, problem(p)}
	s.found.Trials = append(s.found.Trials, t)
	s.notice("%s %s: %s IOPS, %s MB/s, %s: %s", human.Int(n), unit, human.Float(t.IOPS, 0), human.Float(t.MBps, 1), human.Millis(t.ResponseMs), cmp.Or(t.Problem, "holds"))
	return t, nil
}

func sustainsSPC1(p *metrics.Phase) string {
	offered, m := float64(p.Load)*p.Seconds, p.Measured
	switch {
	case p.ResponseMs > spec.MaxResponse.Seconds()*1000:
		return "slower than 30 ms"
	case 100*m.Held > m.Requests || p.WaitMs > spec.MaxResponse.Seconds()*1000:
		return "requests queue in the generator"
	case m.Requests == 0 || offered-float64(m.Requests) > max(offered/100, 4*math.Sqrt(offered)):
		return "the load is not delivered"
	}
	return ""
}

func sustainsVideo(p *metrics.Phase) string {
	switch {
	case p.Whole.Starved+p.Whole.Failed > 0:
		return "a stream ran out of data"
	case float64(p.Measured.Requests+1) < 0.99*float64(p.Streams)*spec.VODReadsPerSecond*p.Seconds:
		return "the buffers are draining"
	}
	return ""
}

// highest doubles or halves a load until it has one that holds and one that does not, and then closes in to 3%.
func (s *Probe) highest(ctx context.Context, unit string, least, n, most int64, trial func(int64) load.Job, problem func(*metrics.Phase) string) (int64, error) {
	var held, failed int64
	for n = min(n, most); ; {
		t, err := s.try(ctx, unit, n, trial(n), problem)
		switch {
		case err != nil:
			return 0, err
		case t.Problem == "":
			held = n
		case n <= least:
			return 0, &CutShortError{Cause: fmt.Errorf("the storage does not sustain even %d %s: %s", n, unit, t.Problem), Unrecorded: true}
		default:
			failed = n
		}
		switch {
		case held == most || held > 0 && failed > 0 && failed-held <= max(1, held*3/100):
			return max(least, held*95/100), nil
		case failed == 0:
			n = min(2*n, most)
		default:
			n = max((held+failed)/2, least)
		}
	}
}

// knee doubles the streams of large files until they gain under 5%, or a request is late. SPC-2 has no other limit on them.
func (s *Probe) knee(ctx context.Context) error {
	var best float64
	for n := int64(spec.SPC2LeastStreams); n <= maxProbedStreams; n *= 2 {
		t, err := s.try(ctx, "streams", n, s.files(n), func(p *metrics.Phase) string {
			if p.Whole.Failed > 0 {
				return "a request ended too late"
			}
			return map[bool]string{true: "no faster"}[p.MBps < 1.05*best]
		})
		if s.found.Streams = max(s.found.Streams, spec.SPC2LeastStreams); err != nil || t.Problem != "" {
			return err
		}
		best, s.found.Streams = t.MBps, int(n)
	}
	return nil
}
