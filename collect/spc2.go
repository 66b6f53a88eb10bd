package collect

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// SPC2Plan is an SPC-2 run from the pre-fill to the first persistence run.
type SPC2Plan struct {
	Options
	Hosts
	// ASU lists the volumes, in address order.
	ASU []string `yaml:"asu"`
	// Streams is the maximum of each sequence that LFPStreams or LDQStreams does not give.
	Streams    int   `yaml:"streams"`
	LFPStreams []int `yaml:"lfp_streams"`
	LDQStreams []int `yaml:"ldq_streams"`
	VODStreams int   `yaml:"vod_streams"`
	// VODDepth caps the video reads in flight, and so their buffers.
	VODDepth int `yaml:"vod_depth"`
	// The ramp-ups that the sponsor may lengthen: of each sequence's first run, of the others, and of VOD.
	FirstRampUp time.Duration `yaml:"first_ramp_up"`
	RampUp      time.Duration `yaml:"ramp_up"`
	VODRampUp   time.Duration `yaml:"vod_ramp_up"`
	// Energy adds the idle test, which has IdleStates phases of IdleState each before the last, of Idle.
	Energy     bool          `yaml:"energy"`
	Idle       time.Duration `yaml:"idle"`
	IdleStates int           `yaml:"idle_states"`
	IdleState  time.Duration `yaml:"idle_state"`
}

const (
	maxStreams       = 4096 // each may need 4 MiB of buffers
	maxVODStreams    = 1_000_000
	maxIdleStates    = 100
	minSPC2Capacity  = 4 * spec.MiB
	spc2PersistBlock = 32 * spec.KiB
)

// maxima lists the most streams of each sequence.
func (p *SPC2Plan) maxima() ([]int, error) {
	var all []int
	for i, own := range [][]int{p.LFPStreams, p.LDQStreams} {
		flag, sequences := []string{"--lfp-streams", "--ldq-streams"}[i], []int{6, 4}[i]
		switch len(own) {
		case 0:
			own, flag = []int{p.Streams}, "--streams"
			fallthrough
		case 1:
			own = slices.Repeat(own, sequences)
		}
		if len(own) != sequences {
			return nil, fmt.Errorf("%s has %d values; give one, or one for each of the %d sequences", flag, len(own), sequences)
		}
		if slices.Min(own) < spec.SPC2LeastStreams || slices.Max(own) > maxStreams {
			return nil, fmt.Errorf("%s: give a maximum of at least %d streams (SPC-2 6.4.3.3.3), and at most %s", flag, spec.SPC2LeastStreams, human.Int(maxStreams))
		}
		all = append(all, own...)
	}
	return all, nil
}

func (p *SPC2Plan) settle() (*results.SPC2Plan, error) {
	if err := p.Options.settle(results.SPC2); err != nil {
		return nil, err
	}
	maxima, err := p.maxima()
	switch {
	case err != nil:
		return nil, err
	case p.VODStreams < 1 || p.VODStreams > maxVODStreams:
		return nil, fmt.Errorf("say how many video streams to serve, with --vod-streams N, from 1 to %s", human.Int(maxVODStreams))
	case !p.Energy && (p.Idle != 0 || p.IdleStates != 0 || p.IdleState != 0):
		return nil, errors.New("the idle phases belong to the energy extension; add --energy")
	case min(p.FirstRampUp, p.RampUp, p.VODRampUp, p.Idle, p.IdleState) < 0 || p.IdleStates < 0 || p.IdleStates > maxIdleStates:
		return nil, fmt.Errorf("a duration cannot be negative, and --idle-states is at most %d", maxIdleStates)
	case p.VODDepth < 0 || p.VODDepth > maxDepth:
		return nil, fmt.Errorf("--vod-depth is %d; give 1 to %d", p.VODDepth, maxDepth)
	}
	p.RampUp, p.VODRampUp = cmp.Or(p.RampUp, spec.SPC2RampUp), cmp.Or(p.VODRampUp, spec.VODRampUp)
	p.FirstRampUp, p.Idle, p.IdleState = cmp.Or(p.FirstRampUp, p.RampUp), cmp.Or(p.Idle, spec.IdleLastLeast), cmp.Or(p.IdleState, spec.IdleStateLeast)
	p.VODDepth = cmp.Or(p.VODDepth, videoDepth(p.VODStreams))
	return &results.SPC2Plan{
		Streams: maxima, VODStreams: p.VODStreams, VODDepth: p.VODDepth, FirstRamp: p.FirstRampUp, Ramp: p.RampUp, VODRamp: p.VODRampUp, Energy: p.Energy,
	}, nil
}

// videoDepth keeps the buffers within 512 MiB.
func videoDepth(streams int) int { return min(spec.VODBuffers*streams, max(256, streams), 2048) }

// SPC2 checks the plan and guards its volumes.
func SPC2(p SPC2Plan) (*Job, error) {
	plan, err := p.settle()
	if err != nil {
		return nil, err
	}
	j := newJob(p.Options, results.SPC2, spec.SPC2Edition)
	j.header.Plan.SPC2 = plan
	if err = inOrder(j.checkOut, func() error { return j.connect(p.Hosts) }, func() error { return j.oneASU(p.ASU) }); err == nil {
		p.steps(j, plan.Streams)
	}
	return j.ready(true, err)
}

// oneASU joins the volumes. With --capacity, it uses the same share of each.
func (j *Job) oneASU(paths []string) error {
	o := &j.options
	wanted := int64(o.Capacity) / volumeUnit * volumeUnit
	switch {
	case o.Capacity > 0 && wanted < minSPC2Capacity:
		return fmt.Errorf("--capacity is %s, and the workload needs %s; raise it", human.Bytes(int64(o.Capacity)), human.Block(minSPC2Capacity))
	case len(paths) == 0 && o.Scratch == "" && !o.Simulate:
		return errors.New("the ASU has no volume; name one with --asu PATH, or use --scratch DIR --capacity SIZE")
	case len(paths) == 0:
		return j.planMade([]int64{wanted})
	}
	if err := j.openNamed([][]string{paths}, o.access()); err != nil {
		return err
	}
	room, share := j.capacity(), 1.0
	if wanted > room {
		return fmt.Errorf("--capacity is %s, but the volumes hold %s; lower it", human.Bytes(wanted), human.Bytes(room))
	} else if wanted > 0 {
		share = float64(wanted) / float64(room)
	}
	for i := range j.volumes {
		v := &j.volumes[i]
		if v.UsedBytes = min(v.Bytes, int64(float64(v.Bytes)*share+0.5)) / volumeUnit * volumeUnit; v.UsedBytes == 0 {
			return fmt.Errorf("%s: its share of the ASU is under %s; use fewer or larger volumes", v.Path, human.Block(volumeUnit))
		}
	}
	if j.capacity() < minSPC2Capacity {
		return fmt.Errorf("the volumes hold %s, and the workload needs %s; use larger ones", human.Bytes(room), human.Block(minSPC2Capacity))
	}
	return nil
}

// segment is the size that the specification gives, unless the ASU cannot hold it.
func (j *Job) segment(wanted int64) int64 {
	if wanted <= j.capacity() {
		return wanted
	}
	size := j.capacity() / 2 / spec.MiB * spec.MiB
	j.note("The ASU is too small for segments of %s, so they are %s and the run cannot be compliant.", human.Block(wanted), human.Block(size))
	j.Notes = unique(j.Notes)
	return size
}

// runParts shortens with the time scale. How late a request may be (6.1.4) is a limit on the storage, and does not.
func (o *Options) runParts(rampUp, measurement, interval time.Duration) []load.Part {
	return []load.Part{
		{Name: results.RampUp, Length: o.intervals(rampUp, interval)},
		{Name: results.Measurement, Length: o.intervals(measurement, interval), Within: spec.SPC2RunOut},
		{Name: results.RunOut, Length: o.intervals(spec.SPC2RunOut, interval), Within: spec.SPC2RampDown},
		{Name: results.RampDown, Length: o.intervals(spec.SPC2RampDown, interval)},
	}
}

func (j *Job) streamLoad(name string, q spec.Sequence, streams int, parts []load.Part) load.Job {
	run := results.TestRun{TransferBytes: q.TransferBytes, SegmentBytes: j.segment(spec.SPC2Segment), ReadPercent: q.ReadPercent, Outstanding: q.Outstanding}
	step := load.Step{Phase: name, Active: streams, Parts: parts, Streams: &load.Streams{TestRun: run}}
	return load.Job{Steps: []load.Step{step}, Depth: max(streams, 1) * q.Outstanding, Group: q.Outstanding, Interval: j.options.scaled(spec.SPC2Interval)}
}

func (j *Job) videoLoad(streams, depth int, parts []load.Part) load.Job {
	run := results.TestRun{
		TransferBytes: spec.VODTransfer, SegmentBytes: j.segment(spec.VODSegment), ReadPercent: 100, Buffers: spec.VODBuffers, ReadsPerSecond: spec.VODReadsPerSecond,
	}
	step := load.Step{Phase: spec.VOD, Active: streams, Parts: parts, Streams: &load.Streams{TestRun: run}}
	return load.Job{Steps: []load.Step{step}, Depth: depth, Workers: streams, Interval: j.options.scaled(spec.VODInterval)}
}

// testRun is run i of a sequence, under any name.
func (p *SPC2Plan) testRun(j *Job, name string, q spec.Sequence, most, i int) load.Job {
	rampUp, measurement := p.RampUp, spec.SPC2Measurement
	if i == 0 && q.RampsLong() {
		rampUp = max(p.FirstRampUp, spec.SPC2LongRampUp)
	} else if i == 0 {
		rampUp = p.FirstRampUp
	}
	if p.Energy {
		measurement = spec.EnergyMeasurement
	}
	return j.streamLoad(name, q, spec.StreamCounts(most)[i], p.runParts(rampUp, measurement, spec.SPC2Interval))
}

// idleTest is the phases of 12.4.2.5.
func (p *SPC2Plan) idleTest(j *Job, maxima []int) []load.Job {
	q, most := spec.SPC2Sequences[spec.IdleSequence], maxima[spec.IdleSequence]
	idle := func(name string, length time.Duration) load.Job {
		return j.streamLoad(name, q, 0, []load.Part{{Name: results.Measurement, Length: p.intervals(length, spec.SPC2Interval)}})
	}
	runs := []load.Job{p.testRun(j, spec.PreIdle, q, most, 0)}
	for n := range p.IdleStates {
		runs = append(runs, idle(spec.IdleState(n), p.IdleState))
	}
	return append(runs, idle(spec.IdleLast, p.Idle), p.testRun(j, spec.PostIdle, q, most, 2))
}

func (p *SPC2Plan) steps(j *Job, maxima []int) {
	if *p.TimeScale < 1 || min(p.RampUp, p.FirstRampUp) < spec.SPC2RampUp || p.VODRampUp < spec.VODRampUp || p.Idle < spec.IdleLastLeast || p.IdleState < spec.IdleStateLeast {
		j.note("The run is shorter than the specification requires, so it cannot be compliant.")
	}
	prefill := j.addPrefill(&load.Prefill{Random: true})
	var runs []load.Job
	if p.Energy {
		runs = p.idleTest(j, maxima)
	}
	for k, q := range spec.SPC2Sequences {
		for i := range spec.SequenceRuns {
			runs = append(runs, p.testRun(j, q.Run(i), q, maxima[k], i))
		}
	}
	runs = append(runs, j.videoLoad(p.VODStreams, p.VODDepth, p.runParts(p.VODRampUp, spec.VODMeasurement, spec.VODInterval)))
	for _, run := range runs {
		j.add(run, 0)
	}
	writers := max(maxima[0], maxima[1])
	persist := j.addPersist(load.Step{Phase: spec.Persist1, Active: writers, Parts: []load.Part{
		{Name: results.RampUp, Length: p.intervals(p.RampUp, spec.SPC2Interval)},
		{Name: results.Measurement, Length: p.intervals(spec.SPC2Persistence, spec.SPC2Interval)},
	}}, spc2PersistBlock, writers, p.scaled(spec.SPC2Interval))

	j.sequence = func(s *session) error {
		var drawn modelledPower
		err := s.prefill(prefill)
		for i := 0; i < len(runs) && err == nil; i++ {
			step := &runs[i].Steps[0]
			if err = s.event(results.Event{Phase: step.Phase, TestRun: &step.Streams.TestRun}); err == nil {
				r := &recorder{load: runs[i]}
				if p.Simulate {
					r.keep = drawn.add
				}
				_, err = s.record(r)
			}
		}
		if err == nil && p.Simulate && p.Energy {
			err = s.event(results.Event{Power: drawn.log()})
		}
		if err != nil {
			return err
		}
		return s.persist(persist)
	}
	if p.Simulate {
		// Disks, and enough of them to be about half busy with the video streams.
		channels := max(slices.Max(maxima), p.VODStreams/8)/p.Workers + 1
		j.simulate(&engine.Model{Channels: channels, Read: 14 * time.Millisecond, Write: 18 * time.Millisecond, BytesPerSecond: 150e6})
		j.then = j.simulatedPersist2
	}
}

// modelledPower is the power log of a modelled device, which draws more as it moves more data.
type modelledPower struct {
	power results.Power
	next  time.Duration
}

func (m *modelledPower) add(sample results.Sample) {
	watts := 240 + float64(sample.Streams[0].Bytes+sample.Streams[1].Bytes)/sample.Length.Seconds()/spec.MB/4
	for m.next = max(m.next, sample.Start-spec.PowerPeriod); m.next < sample.End(); m.next += spec.PowerPeriod {
		m.power.At, m.power.Watts = append(m.power.At, m.next), append(m.power.Watts, watts)
	}
}

func (m *modelledPower) log() *results.Power {
	m.power.Input = "model"
	return &m.power
}
