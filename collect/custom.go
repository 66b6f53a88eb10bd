package collect

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// CustomPlan is one plain step of load on one volume.
type CustomPlan struct {
	Options
	Target string `yaml:"target"`
	// Pattern is read, write, rw, randread, randwrite or randrw.
	Pattern string `yaml:"pattern"`
	// ReadPercent applies to rw and randrw.
	ReadPercent *int `yaml:"read_percent"`
	Block       Size `yaml:"block"`
	// Depth is the requests in flight, over all workers.
	Depth int `yaml:"depth"`
	// IOPS makes the loop open. Without it, each completion releases the next request.
	IOPS     int64         `yaml:"iops"`
	Duration time.Duration `yaml:"duration"`
}

const (
	maxBlock   = 64 * spec.MiB
	maxBuffers = 1 << 30
)

func (p *CustomPlan) settle() (err error) {
	if err := p.Options.settle(results.Custom); err != nil {
		return err
	}
	if p.Pattern, err = input.Choice(cmp.Or(p.Pattern, "randread"), "randread", "randwrite", "randrw", "read", "write", "rw"); err != nil {
		return fmt.Errorf("--pattern: %w", err)
	}
	switch mixed := strings.HasSuffix(p.Pattern, "rw"); {
	case mixed:
		p.ReadPercent = cmp.Or(p.ReadPercent, new(50))
	case p.ReadPercent != nil:
		return fmt.Errorf("--read-percent has no meaning for %s; use the pattern rw or randrw", p.Pattern)
	case strings.HasSuffix(p.Pattern, "read"):
		p.ReadPercent = new(100)
	default:
		p.ReadPercent = new(0)
	}
	p.Block, p.Depth, p.Duration = cmp.Or(p.Block, 4*spec.KiB), cmp.Or(p.Depth, 32), cmp.Or(p.Duration, 10*time.Second)
	switch {
	case *p.ReadPercent < 0 || *p.ReadPercent > 100:
		return fmt.Errorf("--read-percent is %d; give 0 to 100", *p.ReadPercent)
	case p.Block < 0 || p.Block%512 != 0 || p.Block > maxBlock:
		return fmt.Errorf("--block is %d bytes; give a multiple of 512 up to %s, such as 4KiB", p.Block, human.Block(maxBlock))
	case int64(p.Block)*int64(min(p.Depth, maxDepth)) > maxBuffers:
		return fmt.Errorf("--depth times --block is more than %s of buffers; lower one of them", human.Block(maxBuffers))
	case p.IOPS < 0 || p.IOPS > maxIOPS || p.Duration < 0:
		return errors.New("--iops or --duration is out of range")
	}
	return checkDepth(p.Depth)
}

// Custom checks the plan and guards its volume.
func Custom(p CustomPlan) (*Job, error) {
	if err := p.settle(); err != nil {
		return nil, err
	}
	j := newJob(p.Options, results.Custom, "")
	j.header.Plan.Custom = &results.CustomPlan{
		Pattern: p.Pattern, ReadPercent: *p.ReadPercent, BlockBytes: int64(p.Block), Depth: p.Depth, IOPS: p.IOPS, Duration: p.Duration,
	}
	access := p.access()
	if *p.ReadPercent == 100 {
		access = device.Read
	}
	err := errors.Join(j.checkOut(), j.oneTarget(p.Target, access))
	if err == nil {
		err = p.steps(j)
	}
	return j.ready(access != device.Read, err)
}

// oneTarget gives the job its only volume, of which it uses --capacity if that is given.
func (j *Job) oneTarget(path string, access device.Access) error {
	o := &j.options
	wanted := int64(o.Capacity) / device.Align * device.Align
	switch {
	case path == "" && o.Scratch == "" && !o.Simulate:
		return errors.New("name the volume with --target PATH, or use --scratch DIR --capacity SIZE")
	case o.Capacity > 0 && wanted == 0:
		return fmt.Errorf("--capacity is %d bytes; give it a unit, such as 1GiB", o.Capacity)
	case path == "":
		return j.planMade([]int64{wanted})
	}
	if err := j.openNamed([][]string{{path}}, access); err != nil {
		return err
	}
	v := &j.volumes[0]
	if wanted > v.Bytes {
		return fmt.Errorf("--capacity is %s, but %s holds %s; lower it", human.Bytes(wanted), path, human.Bytes(v.Bytes))
	}
	v.UsedBytes = cmp.Or(wanted, v.Bytes/device.Align*device.Align)
	return nil
}

func (p *CustomPlan) steps(j *Job) error {
	v, block := j.volumes[0], int64(p.Block)
	if block%v.SectorBytes != 0 {
		return fmt.Errorf("--block is %d bytes, but %s has %d-byte sectors; give a multiple of that", block, v.Path, v.SectorBytes)
	}
	if need := block * int64(min(p.Depth, p.Workers)); v.UsedBytes < need {
		return fmt.Errorf("%s holds %s, less than a block for each worker; lower --block", v.Path, human.Bytes(v.UsedBytes))
	}
	plain := &load.Plain{Area: workload.Whole(v.UsedBytes), Bytes: block, Align: block, ReadPercent: *p.ReadPercent}
	if !strings.HasPrefix(p.Pattern, "rand") {
		plain.Cursor, plain.CursorUnit = p.Pattern, block
	}
	// A file system answers reads of never-written blocks without asking the storage.
	var prefill load.Job
	if v.scratch {
		prefill = j.addPrefill(&load.Prefill{Random: true})
	}
	length := p.scaled(p.Duration)
	step := load.Step{Phase: p.Pattern, Load: p.IOPS, Plain: plain, Parts: []load.Part{{Name: results.Measurement, Length: length}}}
	measured := j.add(load.Job{Steps: []load.Step{step}, Depth: p.Depth, Interval: max(min(time.Second, length/10), time.Millisecond)}, 0)
	j.sequence = func(s *session) error {
		if v.scratch {
			if err := s.prefill(prefill); err != nil {
				return err
			}
		}
		_, err := s.play(measured)
		return err
	}
	if p.Simulate {
		j.simulate(&engine.Model{Channels: 4, Read: 420 * time.Microsecond, Write: 250 * time.Microsecond, BytesPerSecond: 400e6})
	}
	return nil
}
