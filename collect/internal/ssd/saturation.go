package ssd

import (
	"context"
	"errors"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/results"
)

var errSaturated = errors.New("the drive is saturated")

func (p *pass) planSaturation() {
	j, method := p.rig.Job, p.plan.Saturation
	writes := withTails(p.stretch(results.TestStage, randomWrites(method.BlockBytes, p.plan.Queues), method.Limit))
	bytes := int64(method.Fills) * j.Volumes.First().Bytes
	j.Loads = append(j.Loads, writes)
	j.Schedule.BytesWritten += bytes
	j.Schedule.Expect(session.Step{Name: writes.Steps[0].Phase, MostSeconds: writes.Length().Seconds(), Bytes: bytes})
	p.then(func(s *session.Session) error { return saturate(s, writes, bytes) })
}

// saturate plays a load to its end, or to that of the interval in which it has written enough.
func saturate(s *session.Session, writes load.Job, enough int64) error {
	until, stop := context.WithCancelCause(s.Ctx)
	defer stop(nil)
	var written int64
	keep := func(sample results.Sample) {
		for _, c := range sample.Streams {
			written += c.BytesWritten
		}
		if written >= enough {
			stop(errSaturated)
		}
	}
	_, err := s.Record(writes, session.Options{Keep: keep, Until: until, Unplanned: true})
	if errors.Is(err, errSaturated) {
		return nil
	}
	return err
}
