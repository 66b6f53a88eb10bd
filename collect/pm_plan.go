package collect

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/capture"
	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/pmem"
	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// PMPlan is one test of the SNIA Persistent Memory PTS.
type PMPlan struct {
	Options
	// Test is individual, composite or replay.
	Test   string
	Target string `yaml:"target"`
	// Mode is blockio_sync, memcopy_nosync, memcopy_ossync, memcopy_clwb or memcopy_nt.
	Mode string `yaml:"mode"`
	// Streams are run one by one in the individual test, and in equal shares in a composite one without a capture.
	Streams []results.IOStream `yaml:"stream"`
	Capture string             `yaml:"capture"`
	// Threads is the sweep. The replay segment runs at the most of them.
	Threads []int `yaml:"threads"`
	// Ceiling limits the mean response time of the MaxIOPS point.
	Ceiling time.Duration `yaml:"ceiling"`
	// Step is how long each step of a capture is replayed.
	Step time.Duration `yaml:"step"`
}

func (p *PMPlan) settle() (err error) {
	if p.Engine != "" && p.Engine != "auto" || p.Workers != 0 {
		return errors.New("these tests have their own threads and access modes; use --threads and --mode, not --workers or --engine")
	}
	if err := p.Options.settle(results.PM); err != nil {
		return err
	}
	if p.Test, err = input.Choice(p.Test, spec.PMIndividual, spec.PMComposite, spec.PMReplay); err != nil {
		return err
	}
	if p.Mode == "" {
		return fmt.Errorf("say how to reach the memory, with --mode %s", human.List(spec.PMModes, "or"))
	} else if p.Mode, err = input.Choice(p.Mode, spec.PMModes...); err != nil {
		return fmt.Errorf("--mode: %w", err)
	}
	if p.Threads == nil {
		p.Threads = spec.PMThreads
	}
	p.Threads, p.Streams = slices.Compact(slices.Sorted(slices.Values(append([]int{1}, p.Threads...)))), unique(p.Streams) // MinIOPS is one thread
	switch p.Step = cmp.Or(p.Step, spec.PMReplayStep); {
	case p.Threads[0] < 1 || slices.Max(p.Threads) > spec.PMMaxThreads:
		return fmt.Errorf("--threads: give counts from 1 to %d", spec.PMMaxThreads)
	case p.Ceiling < 0 || p.Step < time.Millisecond || p.Step > time.Hour || p.Step > spec.PMInterval && p.Step%spec.PMInterval != 0:
		return errors.New("--step must be from 1ms to 1s, or whole seconds up to an hour, and --ceiling cannot be negative")
	case p.Capture != "" && p.Streams != nil:
		return errors.New("give --capture or --stream, not both")
	case p.Capture == "" && (p.Test == spec.PMReplay || p.Test == spec.PMComposite && p.Streams == nil):
		return fmt.Errorf("the %s test needs a workload; make one from a trace with assay capture, and give it with --capture FILE", p.Test)
	case len(p.Streams) > 64:
		return errors.New("give at most 64 streams")
	}
	return nil
}

// PM checks the plan and guards its target.
func PM(p PMPlan) (*Job, error) {
	if err := p.settle(); err != nil {
		return nil, err
	}
	j := newJob(p.Options, results.PM, spec.PMEdition)
	t := &pmTest{job: j, PMPlan: &results.PMPlan{Test: p.Test, Threads: p.Threads, Ceiling: p.Ceiling}}
	j.header.Plan.PM = t.PMPlan
	err := inOrder(j.checkOut, func() error { return j.memoryTarget(p.Target, p.Mode) }, func() error { return t.workload(&p) })
	if err == nil {
		t.plan(p.Step)
	}
	return j.ready(true, err)
}

func (j *Job) memoryTarget(path, mode string) error {
	o := &j.options
	d, isDAX, err := device.OpenDAX(path, o.access())
	switch {
	case !isDAX:
		err = j.oneTarget(path, o.access())
	case err == nil:
		d.ASU, d.UsedBytes = 1, min(d.Bytes, max(cmp.Or(int64(o.Capacity), d.Bytes), d.MapAlign))/d.MapAlign*d.MapAlign
		if j.volumes = []volume{{Volume: d.Volume, device: d}}; o.Simulate || o.Scratch != "" {
			err = errors.New("name a target, or use --scratch, or use --simulate: only one of them")
		}
	}
	if err != nil {
		return err
	}
	j.open = func(setup load.Setup, epoch time.Time) (load.Runner, error) {
		if o.Simulate {
			return &pmem.Model{Mode: mode, Rand: random.Rand(setup.Seed), Began: epoch}, nil
		}
		return pmem.Open(j.volumes[0].device, j.volumes[0].UsedBytes, mode, setup, o.RequestTimeout)
	}
	if o.Simulate {
		return nil
	}
	return pmem.Check(mode, j.volumes[0].Volume)
}

// workload settles the streams, and checks that the target can take them.
func (t *pmTest) workload(p *PMPlan) error {
	v, streams := t.job.volumes[0], p.Streams
	fits := func(s spec.IOStream) bool {
		return s.Bytes%v.SectorBytes == 0 || v.Kind != results.BlockDevice && v.Kind != results.LoopDevice
	}
	if p.Capture != "" {
		if err := t.readCapture(p.Capture); err != nil {
			return err
		}
	} else if streams == nil {
		if streams = slices.DeleteFunc(spec.RecommendedStreams(), func(s spec.IOStream) bool { return !fits(s) }); len(streams) < len(spec.RecommendedStreams()) {
			t.job.note("The 64-byte streams are smaller than a sector, and are not run.")
		}
	}
	for _, s := range streams {
		t.Streams, t.weights = append(t.Streams, results.StreamShare{Stream: s, Percent: 100 / float64(len(streams))}), append(t.weights, 1)
	}
	for _, share := range t.Streams {
		switch s := share.Stream; {
		case !fits(s):
			return fmt.Errorf("%s is not a whole number of the %d-byte sectors of %s; leave that stream out", s, v.SectorBytes, v.Path)
		case s.Bytes > v.UsedBytes || s.Bytes*2*int64(max(slices.Max(t.Threads), spec.PMWarmUpThreads)) > maxBuffers/2:
			return fmt.Errorf("%s is too large for %s or for so many threads; leave that stream out, or give fewer --threads", s, v.Path)
		}
	}
	return nil
}

func (t *pmTest) readCapture(path string) (err error) {
	if t.captureFile, err = input.ReadFile(path, input.MaxTableBytes); err != nil {
		return err
	}
	c, err := capture.Parse(path, t.captureFile)
	if err != nil {
		return err
	}
	t.Capture, t.replay = &c.Capture, c.Replay()
	if t.Test == spec.PMReplay {
		t.Capture.Requests = t.replay
	}
	for _, total := range c.Cumulative() {
		t.Streams, t.weights = append(t.Streams, results.StreamShare{Stream: total.Stream, Percent: total.Percent}), append(t.weights, total.Requests)
	}
	if idle := c.Steps - c.Replayed; idle > 0 && t.Test == spec.PMReplay {
		t.job.note("%d of the capture's %d steps have none of its %s, and are not replayed.", idle, c.Steps, human.Count(len(t.Streams), "stream"))
	}
	return nil
}
