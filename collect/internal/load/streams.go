package load

import (
	"time"

	"github.com/assay-storage/assay/collect/internal/request"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/results"
)

// Streams is an SPC-2 run, with as many streams as its step has active. With none, it is an idle phase.
type Streams struct{ results.TestRun }

func (t *Streams) shape() shape {
	return shape{streams: workload.PlainStreams, maxBytes: int(t.TransferBytes), byStart: true, ownShare: true}
}

func (t *Streams) lane(l *Local, s *Step, share request.Share) (request.Lane, func() Tally) {
	count, seed := int(share.Count(int64(s.Active))), l.seed(s, "segments", share)
	switch {
	case count == 0:
		return request.Lane{Source: workload.Limit(nil, 0)}, nil
	case t.Buffers > 0:
		v := workload.NewVideo(t.TestRun, count, l.spaces[0], seed, s.Parts[0].Length, s.Length()-s.quiet())
		return request.Lane{Source: v, Watcher: v, Starved: v.Starved}, nil
	}
	w := workload.NewStreams(t.TestRun, count, l.spaces[0], seed)
	return request.Lane{Source: w, Watcher: w, Filler: &workload.RandomData{Key: l.key(s, share)}}, nil
}

// quiet is how long the step lasts after its last request.
func (s *Step) quiet() time.Duration {
	if n := len(s.Parts); n > 0 && s.Parts[n-1].Name == results.RampDown {
		return s.Parts[n-1].Length
	}
	return 0
}
