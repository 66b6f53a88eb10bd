package ssd

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// step is what is unchanged during a leg.
type step struct {
	phase string
	part  results.SubPhase
	cell  results.Cell
}

func (s step) String() string {
	if s.part == results.RampDown {
		return "a pause in " + s.phase
	}
	pattern := "random"
	if s.cell.Sequential {
		pattern = "sequential"
	}
	words := fmt.Sprintf("%s %s at %s in %s", pattern, s.cell.Point(), s.cell.Queues().Words(), s.phase)
	if s.cell.Round > 0 {
		words += fmt.Sprint(", round ", s.cell.Round)
	}
	return words
}

// leg is an unbroken series of intervals of one step.
type leg struct {
	step
	samples []results.Sample
}

func (l leg) tally() metrics.Tally { return metrics.Sum(l.samples, nil) }

// legs are those that the test really had. The requests that end after a step are not among them.
func (t test) legs() (legs []leg) {
	for _, stage := range t.Pass.Stages {
		for i, s := range stage.Samples {
			now := step{phase: s.Phase, part: s.Part}
			if s.Cell != nil {
				now.cell = *s.Cell
			}
			switch last := len(legs) - 1; {
			case s.Part == results.Drain:
			case i > 0 && last >= 0 && legs[last].step == now && stage.Samples[i-1].Part != results.Drain:
				legs[last].samples = stage.Samples[i-len(legs[last].samples) : i+1]
			default:
				legs = append(legs, leg{now, stage.Samples[i : i+1]})
			}
		}
	}
	return legs
}

// due is a leg as the plan has it.
type due struct {
	step
	// length is zero for a leg that goes by its bytes.
	length time.Duration
	// interval is that of its samples.
	interval time.Duration
}

// outline is the legs that a test should have, given how many rounds it took and which points it chose.
type outline struct {
	test
	legs []due
}

func (t test) outline() []due {
	o := &outline{test: t}
	m := t.plan
	switch t.Name {
	case spec.SSDSaturation:
		o.stretch(results.TestStage, writes(m.Saturation.BlockBytes, m.Queues), 0)
	case spec.SSDIdle:
		o.idle(m.Idle)
	case spec.SSDCross:
		o.cross(m.Cross)
	case spec.SSDDemand:
		o.demand(m.Demand)
	case spec.SSDLatency:
		o.fillAndRounds(m.Latency.Queues)
		o.stretch(results.HistogramStage, writes(t.Pass.Definition.Tracked.BlockBytes, m.Latency.Queues), m.Latency.Histogram)
	default:
		o.fillAndRounds(m.Queues)
	}
	return o.legs
}

func writes(blockBytes int64, q spec.Queues) results.Cell {
	return results.Cell{BlockBytes: blockBytes, Threads: q.Threads, Depth: q.Depth}
}

func (o *outline) add(stage results.Stage, part results.SubPhase, c results.Cell, length, interval time.Duration) {
	o.legs = append(o.legs, due{step{o.ID.PhaseOf(stage), part, c}, length, interval})
}

func (o *outline) stretch(stage results.Stage, c results.Cell, length time.Duration) {
	o.add(stage, results.Measurement, c, length, spec.SSDInterval)
}

func (o *outline) cell(round int, point spec.Cell, q spec.Queues) {
	c := writes(point.BlockBytes, q)
	c.Round = round
	c.ReadPercent = point.ReadPercent
	c.Sequential = o.Pass.Definition.Sequential
	o.add(results.TestStage, results.Measurement, c, o.plan.CellTime, o.plan.CellTime)
}

func (o *outline) fillAndRounds(q spec.Queues) {
	fill := writes(o.Pass.Definition.FillBytes, o.plan.Queues)
	fill.Sequential = true
	o.add(results.SequentialStage, results.Measurement, fill, 0, 0)
	tooSmall := func(c spec.Cell) bool {
		return slices.ContainsFunc(o.Pass.Part.Volumes, func(v results.Volume) bool { return c.BlockBytes < v.SectorBytes })
	}
	points := slices.DeleteFunc(slices.Clone(o.Pass.Definition.Cells), tooSmall)
	for round := range max(o.Rounds, 1) {
		for _, point := range points {
			o.cell(round+1, point, q)
		}
	}
}

func (o *outline) settle(c results.Cell, rounds int) {
	for round := range max(rounds, 1) {
		c.Round = round + 1
		o.stretch(results.RandomStage, c, o.plan.SettleRound)
	}
}

func (o *outline) idle(m spec.IdleMethod) {
	c := writes(m.BlockBytes, o.plan.Queues)
	o.settle(c, o.Rounds)
	for _, pause := range m.Pauses {
		for burst := range m.Bursts {
			if burst > 0 {
				o.add(results.BurstStage(pause), results.RampDown, c, pause, pause)
			}
			o.add(results.BurstStage(pause), results.Measurement, c, m.Burst, m.Burst)
		}
		o.stretch(results.LoadStage(pause), c, m.Load)
	}
}

func (o *outline) cross(m spec.CrossMethod) {
	sequential := writes(m.SequentialBytes, m.Queues)
	sequential.Sequential = true
	o.stretch(results.FirstWritesStage, sequential, m.Sequential)
	o.stretch(results.OtherWritesStage, writes(m.RandomBytes, m.Queues), m.Random)
	o.stretch(results.SecondWritesStage, sequential, m.Sequential)
}

func (o *outline) demand(m spec.DemandMethod) {
	c := writes(m.BlockBytes, m.Top())
	o.settle(c, o.Settling.Rounds)
	for round := range max(o.Rounds, 1) {
		c.Round = round + 1
		o.add(results.TestStage, results.Transition, c, m.RoundWrites, spec.SSDInterval)
		for _, q := range m.Points() {
			o.cell(round+1, o.Pass.Definition.Tracked, q)
		}
	}
	for _, point := range o.Demand.Chosen {
		c = writes(m.BlockBytes, point.Queues)
		o.stretch(results.WritesAt(point.Name), c, m.Writes)
		c.ReadPercent = m.ReadPercent
		o.stretch(results.HistogramAt(point.Name), c, m.Histogram)
	}
}
