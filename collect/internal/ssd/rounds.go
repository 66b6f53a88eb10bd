package ssd

import (
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/results"
)

func (p *pass) planRounds() { p.fillAndMeasure(rig.Cells{Queues: p.plan.Queues}) }

func (p *pass) planLatency() {
	method := p.plan.Latency
	p.then(func(*session.Session) error {
		p.rig.Undisturbed()
		return nil
	})
	p.fillAndMeasure(rig.Cells{Queues: method.Queues, Tails: true})
	writes := randomWrites(p.test.Tracked.BlockBytes, method.Queues)
	p.thenPlay(withTails(p.stretch(results.HistogramStage, writes, method.Histogram)))
}

func (p *pass) fillAndMeasure(cells rig.Cells) {
	fill := p.rig.AddFill(p.PassID, rig.Fill{
		RangeBytes: p.area.SegmentBytes,
		BlockBytes: p.test.FillBytes,
		Fillings:   p.plan.Fillings,
		Queues:     p.plan.Queues,
	})
	p.then(func(s *session.Session) error { return play(s, fill) })

	cells.Phase = p.PhaseOf(results.TestStage)
	cells.Area = p.area
	cells.Points = p.test.Cells
	cells.Sequential = p.test.Sequential
	cells.Length = p.plan.CellTime
	p.thenLoop(rig.Loop{Phase: cells.Phase, Round: p.rig.Round(cells), Variables: p.test.Variables()})
}
