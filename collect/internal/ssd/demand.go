package ssd

import (
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func (p *pass) planDemand() {
	method := p.plan.Demand
	p.thenSettle(results.RandomStage, randomWrites(method.BlockBytes, method.Top()))
	loop := p.rig.AddLoop(rig.Loop{
		Phase:     p.PhaseOf(results.TestStage),
		Round:     p.demandRound,
		Variables: p.test.Variables(),
	})
	// Which demands the points have is not known yet, so the greatest stands for each.
	for _, point := range metrics.DemandPointNames() {
		for _, l := range p.loadsAt(point, method.Top()) {
			p.rig.Expect(l.Steps[0].Phase, []load.Job{l}, 1, 1)
		}
	}
	p.then(func(s *session.Session) error {
		readings, err := p.rig.RunLoop(s, loop)
		if err != nil {
			return err
		}
		return p.measurePoints(s, metrics.DemandOf(p.plan, readings))
	})
}

func (p *pass) demandRound(round int) []load.Job {
	method := p.plan.Demand
	writes := randomWrites(method.BlockBytes, method.Top())
	writes.Round = round
	first := p.stretch(results.TestStage, writes, method.RoundWrites)
	first.Steps[0].Parts[0].Name = results.Transition
	loads := []load.Job{first}
	for _, q := range method.Points() {
		cell := rig.Cells{
			Phase:  p.PhaseOf(results.TestStage),
			Area:   p.area,
			Points: []spec.Cell{p.test.Tracked},
			Length: p.plan.CellTime,
			Queues: q,
		}
		loads = append(loads, p.rig.Round(cell)(round)...)
	}
	return loads
}

// loadsAt is the writes and then the histogram of one point.
func (p *pass) loadsAt(point string, q spec.Queues) []load.Job {
	method := p.plan.Demand
	writes := randomWrites(method.BlockBytes, q)
	mix := writes
	mix.ReadPercent = method.ReadPercent
	return []load.Job{
		p.stretch(results.WritesAt(point), writes, method.Writes),
		withTails(p.stretch(results.HistogramAt(point), mix, method.Histogram)),
	}
}

func (p *pass) measurePoints(s *session.Session, d *metrics.Demand) error {
	p.rig.Undisturbed()
	if d.Unchosen != "" {
		s.Notice("%s: %s.", p.PassID, d.Unchosen)
	}
	for _, point := range d.Chosen {
		s.Notice("%s: %s is %s, at %s IOPS.", p.PassID, point.Name, point.Words(), human.Float(point.IOPS, 0))
		if err := play(s, p.loadsAt(point.Name, point.Queues)...); err != nil {
			return err
		}
	}
	return nil
}
