package collect

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// addPersist plans the first persistence phase. Its key comes from the run's
// identifier and not the seed, or an earlier run's blocks could pass for this one's.
func (j *Job) addPersist(step load.Step, blockBytes int64, depth int, interval time.Duration) load.Job {
	step.Persist = &load.Persist{Key: j.salt("persistence"), BlockBytes: blockBytes}
	return j.add(load.Job{Steps: []load.Step{step}, Depth: depth, Interval: interval}, 0)
}

func (s *session) persist(l load.Job) error {
	tally, err := s.play(l)
	if err != nil {
		return err
	}
	p := l.Steps[0].Persist
	pattern := workload.Persistence{Key: p.Key, Spaces: s.job.sizes(), BlockBytes: p.BlockBytes, Lanes: len(tally.Writes)}
	return s.event(results.Event{Phase: spec.Persist1, Written: &results.Written{
		Key: fmt.Sprintf("%016x", p.Key), BlockBytes: p.BlockBytes, Writes: tally.Writes, Blocks: pattern.Blocks(tally.Writes),
	}})
}

// RunVolumes names the volumes of an existing run again. Those left out are searched for.
type RunVolumes struct {
	ASU  []string `yaml:"asu"` // for a benchmark with one ASU
	ASU1 []string `yaml:"asu1"`
	ASU2 []string `yaml:"asu2"`
	ASU3 []string `yaml:"asu3"`
}

// Persist2Plan is the second persistence phase of the run in Out.
type Persist2Plan struct {
	Options
	RunVolumes
	Hosts
}

// Persist2 opens the run, finds its volumes and guards them. It only ever reads them.
func Persist2(p Persist2Plan) (*Job, error) {
	run, err := openForAppending(p.Out)
	if err != nil {
		return nil, err
	}
	j, err := planPersist2(p.Options, run)
	if err != nil {
		return nil, err
	}
	if err = j.connect(p.Hosts); err == nil {
		err = j.findVolumes(p.RunVolumes, device.Read)
	}
	return j.ready(false, err)
}

func openForAppending(dir string) (*results.Run, error) {
	run, err := results.OpenFolder(dir)
	if err == nil && run.Origin() != results.Measured {
		return nil, fmt.Errorf("%s: the run is %s, so it has no volumes; name a measured run", dir, run.Origin())
	}
	return run, err
}

// following starts a job that adds a part to a run.
func following(o Options, run *results.Run, kind string) (*Job, error) {
	first := run.First()
	o.Seed, o.Scratch, o.Capacity = &first.Seed, "", 0
	o.TimeScale = cmp.Or(o.TimeScale, &first.Plan.TimeScale)
	o.Simulate = false
	if err := o.settle(first.Benchmark); err != nil {
		return nil, err
	}
	j := newJob(o, first.Benchmark, first.Edition)
	j.earlier, j.header.Kind, j.header.Origin = run, kind, first.Origin
	for _, v := range first.Volumes {
		j.volumes = append(j.volumes, volume{Volume: v})
	}
	if len(j.volumes) == 0 {
		return nil, fmt.Errorf("%s: the run lists no volumes", o.Out)
	}
	for i, v := range j.volumes {
		if step := v.ASU - j.volumes[max(i-1, 0)].ASU; j.volumes[0].ASU != 1 || step < 0 || step > 1 || v.UsedBytes == 0 || v.UsedBytes%device.Align != 0 {
			return nil, fmt.Errorf("%s: the run's volumes are not as this program lays them out", o.Out)
		}
	}
	return j, nil
}

// patternOf recovers the pattern that the run's first persistence phase wrote.
func patternOf(volumes []results.Volume, w *results.Written) (workload.Persistence, error) {
	key, err := strconv.ParseUint(w.Key, 16, 64)
	if err != nil || len(w.Writes) == 0 || w.BlockBytes < 4096 || volumeUnit%w.BlockBytes != 0 {
		return workload.Persistence{}, errors.New("the run's record of PERSIST1 is not one that this program wrote")
	}
	sizes := make([]int64, volumes[len(volumes)-1].ASU)
	for _, v := range volumes {
		sizes[v.ASU-1] += v.UsedBytes
	}
	return workload.Persistence{Key: key, Spaces: sizes, BlockBytes: w.BlockBytes, Lanes: len(w.Writes)}, nil
}

func planPersist2(o Options, run *results.Run) (j *Job, err error) {
	first := run.First()
	written := first.Written()
	if written == nil {
		return nil, fmt.Errorf("%s: the run did not complete PERSIST1, so there is nothing to check; collect it again", o.Out)
	}
	for _, part := range run.Parts[1:] {
		if part.Kind != results.KindPersist2 && len(part.Samples) > 0 || part.Verified() != nil && part.Outcome != results.Interrupted {
			return nil, fmt.Errorf("%s: already has %s, after which PERSIST2 cannot be run; see the result with assay validate", o.Out, part.Folder())
		}
	}
	if j, err = following(o, run, results.KindPersist2); err != nil {
		return nil, err
	}
	pattern, err := patternOf(first.Volumes, written)
	if err != nil {
		return nil, err
	}
	// It runs at the load of the first phase (SPC-1 Table 7-1, SPC-2 7.3.2).
	step := load.Step{Phase: spec.Persist2, Persist: &load.Persist{Key: pattern.Key, BlockBytes: pattern.BlockBytes, Check: written.Writes}}
	for _, sample := range first.Samples {
		if sample.Phase == spec.Persist1 {
			step.Load, step.Active = sample.Load, sample.Active
		}
	}
	check := j.add(load.Job{Steps: []load.Step{step}, Depth: cmp.Or(min(step.Active, maxDepth), min(256*j.options.Workers, 4096)), Interval: time.Minute}, written.Blocks*written.BlockBytes)
	j.sequence = func(s *session) error {
		tally, err := s.record(&recorder{load: check, tolerant: true})
		found := tally.Verified
		if !s.out.Damaged() {
			err = errors.Join(err, s.event(results.Event{Phase: spec.Persist2, Verified: &found}))
		}
		if found.Bad() > 0 {
			e := found.Examples[0]
			return fmt.Errorf("PERSIST2 failed: %s of %s blocks are wrong; the first, at offset %d of %s, %s",
				human.Int(found.Bad()), human.Int(found.Good+found.Bad()), e.Offset, e.Volume, e.Problem)
		}
		if err == nil {
			s.notice("PERSIST2 found all %s right and in place.", human.Count(found.Good, "block"))
		}
		return err
	}
	return j, nil
}

func (j *Job) simulatedPersist2(run *results.Run) (*Job, error) {
	o := j.options
	o.model = j.model
	return planPersist2(o, run)
}
