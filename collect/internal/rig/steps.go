package rig

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// shortestFill is the least that a shortened run's sequential preconditioning is cut to.
const shortestFill = 2 * spec.GiB

// RangeBytes is a percentage of the drive, in whole blocks.
func (r *Rig) RangeBytes(percent int) int64 {
	units := r.Job.Volumes.First().UsedBytes / workload.SegmentUnit
	return units * int64(percent) / 100 * workload.SegmentUnit
}

// Fill is sequential writes over a range, of so many times the drive's capacity.
type Fill struct {
	RangeBytes, BlockBytes int64
	Fillings               int
	spec.Queues
}

// AddFill plans the sequential preconditioning of a pass.
func (r *Rig) AddFill(id results.PassID, f Fill) load.Job {
	full := int64(f.Fillings) * r.Job.Volumes.First().Bytes
	shortened := max(int64(float64(full)*float64(r.Job.Scale)), shortestFill)
	requests := (min(full, shortened) + f.BlockBytes - 1) / f.BlockBytes
	cell := results.Cell{BlockBytes: f.BlockBytes, Sequential: true, Threads: f.Threads, Depth: f.Depth}
	fill := Load(id.PhaseOf(results.SequentialStage), workload.Whole(f.RangeBytes), cell, time.Minute)
	fill.Steps[0].Plain.Requests = requests
	r.Job.Schedule.BytesWritten += requests * f.BlockBytes
	return r.Job.Add(fill, requests*f.BlockBytes)
}

// Load is one cell as a job of its own, so that none of its requests is counted in the next.
func Load(phase string, area workload.Area, c results.Cell, interval time.Duration, parts ...load.Part) load.Job {
	plain := &load.Plain{
		Area:        area,
		Bytes:       c.BlockBytes,
		Align:       min(c.BlockBytes, workload.SegmentUnit),
		ReadPercent: c.ReadPercent,
	}
	if c.Sequential {
		plain.Cursor = phase
		plain.CursorUnit = c.BlockBytes
	}
	return load.Job{
		Steps:    []load.Step{{Phase: phase, Parts: parts, Cell: &c, Plain: plain}},
		Depth:    c.Threads * c.Depth,
		Workers:  c.Threads,
		Interval: interval,
	}
}

// Cells is a round of cells of one length.
type Cells struct {
	Phase      string
	Area       workload.Area
	Points     []spec.Cell
	Sequential bool
	Length     time.Duration
	// Tails keeps each cell's histogram.
	Tails bool
	spec.Queues
}

// Round gives the loads of a round of cells. It leaves out those that are smaller than a sector.
func (r *Rig) Round(c Cells) func(round int) []load.Job {
	sector := r.Job.Volumes.First().SectorBytes
	points := slices.DeleteFunc(slices.Clone(c.Points), func(p spec.Cell) bool { return p.BlockBytes < sector })
	length := r.Job.Scale.Of(c.Length)
	return func(round int) (loads []load.Job) {
		for _, point := range points {
			cell := results.Cell{
				Round:       round,
				ReadPercent: point.ReadPercent,
				BlockBytes:  point.BlockBytes,
				Sequential:  c.Sequential,
				Threads:     c.Threads,
				Depth:       c.Depth,
			}
			l := Load(c.Phase, c.Area, cell, length, load.Part{Name: results.Measurement, Length: length})
			l.Steps[0].Tails = c.Tails
			loads = append(loads, l)
		}
		return loads
	}
}

// Expect lists a timed step, whose loads are played from the fewest to the most times.
func (r *Rig) Expect(phase string, loads []load.Job, fewest, most int) {
	var seconds, writing float64
	for _, l := range loads {
		step := l.Steps[0]
		for _, part := range step.Parts {
			seconds += part.Length.Seconds()
			if part.Name != results.RampDown {
				writing += part.Length.Seconds() * float64(100-step.Cell.ReadPercent) / 100
			}
		}
	}
	step := session.Step{Name: phase, Seconds: seconds * float64(fewest)}
	if most > 1 {
		step.MostSeconds = seconds * float64(most)
	}
	schedule := &r.Job.Schedule
	schedule.Expect(step)
	schedule.Writing.Seconds += writing * float64(fewest)
	schedule.Writing.MostSeconds += writing * float64(most)
	r.Job.Loads = append(r.Job.Loads, slices.CompactFunc(slices.Clone(loads), alike)...)
}

func alike(a, b load.Job) bool { return *a.Steps[0].Cell == *b.Steps[0].Cell }
