package ssd

import (
	"time"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// pass is one test, being planned.
type pass struct {
	results.PassID
	rig   *rig.Rig
	plan  *results.SSDPlan
	test  *spec.PTSTest
	area  workload.Area
	steps []func(*session.Session) error
}

func (p *pass) run(s *session.Session) error {
	for _, step := range p.steps {
		if err := step(s); err != nil {
			return err
		}
	}
	return nil
}

func (p *pass) then(step func(*session.Session) error) { p.steps = append(p.steps, step) }

// thenPlay adds the timed loads of one stage.
func (p *pass) thenPlay(loads ...load.Job) {
	p.rig.Expect(loads[0].Steps[0].Phase, loads, 1, 1)
	p.then(func(s *session.Session) error { return play(s, loads...) })
}

func play(s *session.Session, loads ...load.Job) error {
	for _, l := range loads {
		if _, err := s.Play(l); err != nil {
			return err
		}
	}
	return nil
}

func (p *pass) thenLoop(l rig.Loop) {
	p.rig.AddLoop(l)
	p.then(func(s *session.Session) error {
		_, err := p.rig.RunLoop(s, l)
		return err
	})
}

func randomWrites(blockBytes int64, q spec.Queues) results.Cell {
	return results.Cell{BlockBytes: blockBytes, Threads: q.Threads, Depth: q.Depth}
}

// stretch is a load that is sampled each minute.
func (p *pass) stretch(stage results.Stage, c results.Cell, length time.Duration) load.Job {
	scale := p.rig.Job.Scale
	part := load.Part{Name: results.Measurement, Length: scale.Intervals(length, spec.SSDInterval)}
	return rig.Load(p.PhaseOf(stage), p.area, c, scale.Of(spec.SSDInterval), part)
}

func withTails(l load.Job) load.Job {
	l.Steps[0].Tails = true
	return l
}

// thenSettle adds random writes to steady state.
func (p *pass) thenSettle(stage results.Stage, writes results.Cell) {
	p.thenLoop(rig.Loop{
		Phase:     p.PhaseOf(stage),
		Variables: spec.Settling(writes.BlockBytes).Variables(),
		Round: func(round int) []load.Job {
			writes.Round = round
			return []load.Job{p.stretch(stage, writes, p.plan.SettleRound)}
		},
	})
}
