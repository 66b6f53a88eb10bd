package collect

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/assay-storage/assay/collect/internal/content"
	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// SPC1Plan is an SPC-1 run from the pre-fill to PERSIST1.
type SPC1Plan struct {
	Options
	Hosts
	// The volumes of each ASU, in address order.
	ASU1 []string `yaml:"asu1"`
	ASU2 []string `yaml:"asu2"`
	ASU3 []string `yaml:"asu3"`
	// IOPS is the load of the 100% phases.
	IOPS int64 `yaml:"iops"`
	// The durations that the sponsor may lengthen.
	Transition        time.Duration `yaml:"transition"`
	SustainTransition time.Duration `yaml:"sustain_transition"`
	Sustain           time.Duration `yaml:"sustain"`
	// Depth caps the requests in flight. Those that find it full wait, and the wait is recorded.
	Depth int `yaml:"depth"`
	// FreeSpaceCommand is a shell command that prints the physical free space.
	FreeSpaceCommand string `yaml:"free_space_command"`
}

const (
	// verifyBlocks puts the tolerance of the content check 4.5 standard deviations away.
	verifyBlocks = 12_000
	minSPC1IOPS  = 10 // the 10% phases need a load
)

func spc1Depth(workers int) int { return min(1024*workers, max(8192, 16*workers)) }

func (p *SPC1Plan) settle() error {
	if err := p.Options.settle(results.SPC1); err != nil {
		return err
	}
	p.Transition = cmp.Or(p.Transition, spec.SPC1Transition)
	p.SustainTransition = cmp.Or(p.SustainTransition, p.Transition)
	p.Sustain = cmp.Or(p.Sustain, spec.SPC1Sustain)
	p.Depth = cmp.Or(p.Depth, spc1Depth(p.Workers))
	switch {
	case p.IOPS == 0:
		return errors.New("say what load to offer, with --iops N")
	case p.IOPS < minSPC1IOPS || p.IOPS > maxIOPS:
		return fmt.Errorf("--iops is %d; give %d to %s", p.IOPS, minSPC1IOPS, human.Int(maxIOPS))
	case min(p.Transition, p.SustainTransition, p.Sustain) < 0:
		return errors.New("a duration cannot be negative")
	}
	return checkDepth(p.Depth)
}

func (p *SPC1Plan) phase(phase spec.Phase) load.Step {
	transition, measurement := p.Transition, phase.Measurement()
	if phase.Name == spec.Sustain {
		transition, measurement = p.SustainTransition, p.Sustain
	}
	return load.Step{Phase: phase.Name, Load: phase.Load(p.IOPS), Parts: []load.Part{
		{Name: results.Transition, Length: p.intervals(transition, spec.SPC1Interval)},
		{Name: results.Measurement, Length: p.intervals(measurement, spec.SPC1Interval)},
		{Name: results.Runout, Length: p.intervals(spec.SPC1Runout, spec.SPC1Interval)},
	}}
}

// SPC1 checks the plan and guards its volumes.
func SPC1(p SPC1Plan) (*Job, error) {
	if err := p.settle(); err != nil {
		return nil, err
	}
	j := newJob(p.Options, results.SPC1, spec.SPC1Edition)
	j.header.Plan.FreeSpaceCommand = p.FreeSpaceCommand
	j.header.Plan.SPC1 = &results.SPC1Plan{IOPS: p.IOPS, Transition: p.Transition, SustainTransition: p.SustainTransition, Sustain: p.Sustain, Depth: p.Depth}
	err := inOrder(j.checkOut, func() error { return j.connect(p.Hosts) }, func() error { return p.volumes(j) })
	if err == nil {
		p.steps(j)
	}
	return j.ready(true, err)
}

func (p *SPC1Plan) volumes(j *Job) error {
	asus := [][]string{p.ASU1, p.ASU2, p.ASU3}
	if len(p.ASU1)+len(p.ASU2)+len(p.ASU3) == 0 && (p.Scratch != "" || p.Simulate) {
		sizes, err := splitSPC1(int64(p.Capacity))
		if err != nil {
			return err
		}
		return j.planMade(sizes)
	}
	for i, paths := range asus {
		if len(paths) == 0 {
			return fmt.Errorf("ASU %d has no volume; name one with --asu%d PATH, or use --scratch DIR --capacity SIZE", i+1, i+1)
		}
	}
	if err := j.openNamed(asus, p.access()); err != nil {
		return err
	}
	return j.fitSPC1()
}

func (p *SPC1Plan) steps(j *Job) {
	if *p.TimeScale < 1 || p.Sustain < spec.SPC1Sustain || min(p.Transition, p.SustainTransition) < spec.SPC1Transition {
		j.note("The run is shorter than the specification requires, so it cannot be compliant.")
	}
	sample := func(name string) load.Job { return j.addSample(name, p.Depth) }
	prefill := j.addPrefill(&load.Prefill{})
	verify1 := sample(spec.Verify1)
	phases := load.Job{Depth: p.Depth, Interval: p.scaled(spec.SPC1Interval)}
	for _, phase := range spec.SPC1Phases {
		step := p.phase(phase)
		step.SPC1 = &load.SPC1{}
		phases.Steps = append(phases.Steps, step)
	}
	j.add(phases, 0)
	verify2 := sample(spec.Verify2)
	persist := j.addPersist(p.phase(spec.Persist1Phase), spec.SPC1Block, p.Depth, phases.Interval)

	j.sequence = func(s *session) error {
		return inOrder(
			func() error { return s.freeSpace(results.AfterVolumeCreation) },
			func() error { return s.prefill(prefill) },
			func() error { return s.freeSpace(results.AfterPrefill) },
			func() error { return s.noteSequences(phases) },
			func() error { return s.verifyContent(verify1) },
			func() error { _, err := s.play(phases); return err },
			func() error { return s.verifyContent(verify2) },
			func() error { return s.freeSpace(results.AfterRepeatability) },
			func() error { return s.persist(persist) },
		)
	}
	if p.Simulate {
		j.simulate(arrayModel(p.IOPS, p.Workers))
		j.then = j.simulatedPersist2
	}
}

// arrayModel has enough channels to be about 60% busy at a load.
func arrayModel(iops int64, workers int) *engine.Model {
	return &engine.Model{Channels: int(iops)/1500/workers + 1, Read: 420 * time.Microsecond, Write: 250 * time.Microsecond, BytesPerSecond: 400e6}
}

func (j *Job) addSample(name string, depth int) load.Job {
	step := load.Step{Phase: name, Sample: &load.Sample{Blocks: verifyBlocks}}
	return j.add(load.Job{Steps: []load.Step{step}, Depth: min(32, depth), Interval: spec.SPC1Interval}, verifyBlocks*content.BlockBytes)
}

// simulate gives the job a modelled device, unless a test has.
func (j *Job) simulate(m *engine.Model) {
	if j.model == nil {
		m.Seed, j.model = uint64(j.header.Seed), m
	}
}

func inOrder(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (j *Job) addPrefill(how *load.Prefill) load.Job {
	j.BytesWritten += j.capacity()
	// Deep enough to keep every volume busy, within a bound on the buffers.
	depth := min(max(16, 2*j.options.Workers, 4*len(j.volumes)), 256)
	return j.add(load.Job{Steps: []load.Step{{Phase: spec.Prefill, Prefill: how}}, Depth: depth, Interval: time.Minute}, j.capacity())
}

func (s *session) prefill(l load.Job) error {
	if _, err := s.play(l); err != nil {
		return err
	}
	return s.job.settleFiles()
}

func (s *session) verifyContent(l load.Job) error {
	tally, err := s.play(l)
	if err != nil {
		return err
	}
	phase, c := l.Steps[0].Phase, tally.Content
	if err := s.event(results.Event{Phase: phase, Content: &c}); err != nil {
		return err
	}
	// The tests may not begin on the wrong content (5.2.3.3), and twelve hours would be wasted.
	if phase != spec.Verify2 && (!spec.IsContentMix(c.Text, c.Binary, c.Sparse, verifyBlocks) || c.Zeroed > 0) {
		return fmt.Errorf("%s: the ASUs do not hold what was written (%d text, %d binary, %d sparse and %d other blocks, %d of them zeroed); check the storage",
			phase, c.Text, c.Binary, c.Sparse, c.Other, c.Zeroed)
	}
	return nil
}

func (s *session) noteSequences(phases load.Job) error {
	for _, step := range phases.Steps {
		seed := fmt.Sprintf("%016x", workload.PhaseSeed(uint64(s.job.header.Seed), step.Phase))
		if err := s.out.Event(results.Event{At: s.runner.Now(), Phase: step.Phase, Sequence: &results.Sequence{Seed: seed}}); err != nil {
			return err
		}
	}
	return nil
}
