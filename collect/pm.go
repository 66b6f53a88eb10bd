package collect

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// pmTest is the sequence of a Persistent Memory PTS test.
type pmTest struct {
	*results.PMPlan
	job         *Job
	weights     []int64   // of the plan's streams
	replay      [][]int64 // their weights in each step of the capture
	captureFile []byte
}

// pmStep is a load, and what it is for.
type pmStep struct {
	results.PMStep
	load load.Job
}

const cumulativeWorkload = "Cumulative workload"

func (t *pmTest) step(workload string, stage results.Stage, mix load.Mixed, threads int, length time.Duration) pmStep {
	o := &t.job.options
	step := load.Step{
		Phase: fmt.Sprintf("%s, %s T%d", workload, stage, threads), Mixed: &mix,
		Parts: []load.Part{{Name: results.Measurement, Length: o.intervals(length, spec.PMInterval)}},
	}
	return pmStep{results.PMStep{Workload: workload, Stage: stage}, load.Job{Steps: []load.Step{step}, Workers: threads, Interval: o.scaled(spec.PMInterval)}}
}

// warmUp is the workload with every request a write.
func (t *pmTest) warmUp(workload string, mix load.Mixed) pmStep {
	writes := load.Mixed{Weights: [][]int64{nil}}
	for i, s := range mix.Streams {
		s.Write = true
		if !slices.Contains(writes.Streams, s) {
			writes.Streams, writes.Weights[0] = append(writes.Streams, s), append(writes.Weights[0], 0)
		}
		writes.Weights[0][slices.Index(writes.Streams, s)] += mix.Weights[0][i]
	}
	return t.step(workload, results.WarmUpStage, writes, spec.PMWarmUpThreads, spec.PMWarmUp)
}

func alone(s spec.IOStream) load.Mixed {
	return load.Mixed{Streams: []spec.IOStream{s}, Weights: [][]int64{{1}}}
}

func (t *pmTest) plan(replayStep time.Duration) {
	j, all := t.job, load.Mixed{Weights: [][]int64{t.weights}}
	for _, share := range t.Streams {
		all.Streams = append(all.Streams, share.Stream)
	}
	if *j.options.TimeScale < 1 {
		j.note("The run is shorter than the specification requires, so it cannot be compliant.")
	}
	var parts []func(*session) error
	if !j.options.Simulate {
		prefill := j.addPrefill(&load.Prefill{Random: true})
		parts = append(parts, func(s *session) error { _, err := s.play(prefill); return err })
	}
	switch t.Test {
	case spec.PMIndividual:
		for _, s := range all.Streams {
			parts = append(parts, t.sweep(s.String(), alone(s)))
		}
	case spec.PMComposite:
		parts = append(parts, t.sweep(cumulativeWorkload, all))
	default:
		parts = append(parts, t.segments(all, replayStep))
	}
	j.sequence = func(s *session) (err error) {
		if s.runner.Info().Memory.Namespace == spec.NoNamespace && !j.options.Simulate {
			s.notice("%s is not persistent memory. The run records that, and cannot be compliant.", j.volumes[0].Path)
		}
		if t.captureFile != nil {
			err = s.out.Attach("source/capture.csv", t.captureFile)
		}
		for i := 0; i < len(parts) && err == nil; i++ {
			err = parts[i](s)
		}
		return err
	}
}

// playSteps returns the figures of each step.
func (s *session) playSteps(steps ...pmStep) (points []*metrics.Point, err error) {
	for _, step := range steps {
		var samples []results.Sample
		phase := step.load.Steps[0].Phase
		if err := s.event(results.Event{Phase: phase, Step: &step.PMStep}); err != nil {
			return nil, err
		}
		if _, err := s.record(&recorder{load: step.load, keep: func(sample results.Sample) { samples = append(samples, sample) }}); err != nil {
			return nil, err
		}
		points = append(points, metrics.NewPoint(metrics.NewPhase(phase, &results.Part{}, samples)))
	}
	return points, nil
}

// sweep is 6.2 or 7.2 for one workload.
func (t *pmTest) sweep(workload string, mix load.Mixed) func(*session) error {
	steps := []pmStep{t.warmUp(workload, mix)}
	for _, threads := range t.Threads {
		steps = append(steps, t.step(workload, results.SweepStage, mix, threads, spec.PMPoint))
	}
	for _, step := range steps {
		t.job.add(step.load, 0)
	}
	histograms := Step{Name: workload + ", histograms", Seconds: t.job.options.scaled(spec.PMHistogram).Seconds() * float64(min(3, len(t.Threads)))}
	t.job.Steps, t.job.Seconds = append(t.job.Steps, histograms), t.job.Seconds+histograms.Seconds
	return func(s *session) error {
		points, err := s.playSteps(steps...)
		if err != nil {
			return err
		}
		mix.Fine = true
		var chosen []pmStep
		most, middle, least := metrics.OperatingPoints(points[1:], t.Ceiling)
		for _, p := range unique([]*metrics.Point{most, least, middle}) { // points that coincide share a histogram
			if p != nil {
				chosen = append(chosen, t.step(workload, results.HistogramStage, mix, p.Threads, spec.PMHistogram))
			}
		}
		_, err = s.playSteps(chosen...)
		return err
	}
}

// segments is 8.2.
func (t *pmTest) segments(all load.Mixed, each time.Duration) func(*session) error {
	o, steps := &t.job.options, []pmStep{t.warmUp(cumulativeWorkload, all)}
	for _, s := range all.Streams {
		steps = append(steps, t.step(s.String(), results.SegmentStage, alone(s), spec.PMSegmentThreads, spec.PMSegment))
	}
	all.Weights, all.Each = t.replay, o.intervals(each, spec.PMInterval)
	replay := t.step("Capture", results.ReplayStage, all, slices.Max(t.Threads), 0)
	replay.load.Steps[0].Parts[0].Length, replay.load.Interval = all.Each*time.Duration(len(t.replay)), min(all.Each, replay.load.Interval)
	steps = append(steps, replay)
	for _, step := range steps {
		t.job.add(step.load, 0)
	}
	return func(s *session) error { _, err := s.playSteps(steps...); return err }
}
