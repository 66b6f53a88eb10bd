package ssd

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/results"
)

func (p *pass) planIdle() {
	method := p.plan.Idle
	writes := randomWrites(method.BlockBytes, p.plan.Queues)
	p.thenSettle(results.RandomStage, writes)
	for _, pause := range method.Pauses {
		p.thenPlay(p.bursts(writes, pause)...)
		p.thenPlay(p.stretch(results.LoadStage(pause), writes, method.Load))
	}
}

// bursts has a pause after each but the last. A pause is a sample too, so the run shows that it was idle.
func (p *pass) bursts(writes results.Cell, pause time.Duration) []load.Job {
	scale, method := p.rig.Job.Scale, p.plan.Idle
	phase := p.PhaseOf(results.BurstStage(pause))
	burst := load.Part{Name: results.Measurement, Length: scale.Of(method.Burst)}
	rest := load.Part{Name: results.RampDown, Length: scale.Of(pause)}
	interval := max(burst.Length, rest.Length)
	loads := slices.Repeat([]load.Job{rig.Load(phase, p.area, writes, interval, burst, rest)}, method.Bursts-1)
	return append(loads, rig.Load(phase, p.area, writes, interval, burst))
}

func (p *pass) planCross() {
	method := p.plan.Cross
	sequential := randomWrites(method.SequentialBytes, method.Queues)
	sequential.Sequential = true
	p.thenPlay(p.stretch(results.FirstWritesStage, sequential, method.Sequential))
	p.thenPlay(p.stretch(results.OtherWritesStage, randomWrites(method.RandomBytes, method.Queues), method.Random))
	p.thenPlay(p.stretch(results.SecondWritesStage, sequential, method.Sequential))
}
