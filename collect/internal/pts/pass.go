package pts

import (
	"fmt"
	"strings"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/random"
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// pass is one test over one range and amount.
type pass struct {
	results.PassID
	test       *spec.PTSTest
	rangeBytes int64
	fill       load.Job
	loops      []rig.Loop
}

// queuesOf gives those of a test's fill, of its random preconditioning, and of the test itself.
func (q *sequence) queuesOf(test *spec.PTSTest) (fill, warmUp, measured spec.Queues) {
	usual := spec.Queues{Threads: q.plan.Threads, Depth: q.plan.Depth}
	if test.OneRequest {
		return usual, spec.Queues{Threads: 1, Depth: 1}, spec.Queues{Threads: q.plan.LatencyThreads, Depth: q.plan.LatencyDepth}
	}
	return usual, usual, usual
}

func (q *sequence) planPass(id results.PassID) (rig.Pass, error) {
	p := &pass{PassID: id, test: q.suite.Named(id.Test), rangeBytes: q.rig.RangeBytes(id.RangePercent)}
	fill, warmUp, measured := q.queuesOf(p.test)
	segments, err := q.placeSegments(p, measured.Threads)
	if err != nil {
		return rig.Pass{}, err
	}
	p.fill = q.rig.AddFill(id, rig.Fill{
		RangeBytes: p.rangeBytes,
		BlockBytes: p.test.FillBytes,
		Fillings:   spec.PTSFillings,
		Queues:     fill,
	})
	q.addLoop(p, results.RandomStage, rig.Cells{Area: workload.Whole(p.rangeBytes), Points: p.test.Warmup, Queues: warmUp})
	q.addLoop(p, results.TestStage, rig.Cells{Area: segments, Points: p.test.Cells, Queues: measured})
	return rig.Pass{
		Record: results.Pass{
			PassID:       id,
			Data:         spec.PTSRandomPattern,
			RangeBytes:   p.rangeBytes,
			SegmentBytes: segments.SegmentBytes,
			Segments:     segments.Starts,
		},
		Run: func(s *session.Session) error { return q.run(s, p) },
	}, nil
}

// addLoop plans a loop, if it has any cells.
func (q *sequence) addLoop(p *pass, stage results.Stage, cells rig.Cells) {
	if len(cells.Points) == 0 {
		return
	}
	cells.Phase = p.PhaseOf(stage)
	cells.Sequential = p.test.Sequential
	cells.Length = spec.PTSCell
	loop := rig.Loop{Phase: cells.Phase, Round: q.rig.Round(cells), Variables: p.test.Variables()}
	p.loops = append(p.loops, q.rig.AddLoop(loop))
}

func (q *sequence) run(s *session.Session, p *pass) error {
	if p.test.Figure == spec.CellLatency {
		q.rig.Undisturbed()
	}
	if _, err := s.Play(p.fill); err != nil {
		return err
	}
	for _, l := range p.loops {
		if _, err := q.rig.RunLoop(s, l); err != nil {
			return err
		}
	}
	return nil
}

func largestBlock(test *spec.PTSTest) (bytes int64) {
	for _, c := range test.Cells {
		bytes = max(bytes, c.BlockBytes)
	}
	return bytes
}

// placeSegments lays the pass's amount out within its range, for a test with so many threads.
func (q *sequence) placeSegments(p *pass, threads int) (workload.Area, error) {
	// A segment holds a whole number of the test's largest requests.
	unit := largestBlock(p.test)
	count := int(min(spec.PTSSegments, p.AmountBytes/unit))
	if count < max(threads, q.plan.Threads) || p.rangeBytes < int64(q.plan.Threads)*spec.MiB {
		return workload.Area{}, fmt.Errorf(
			"an amount of %s within %s is too small for the %s test; give each thread at least 1 MiB",
			human.Block(p.AmountBytes), human.Bytes(p.rangeBytes), p.Test)
	}
	size := p.AmountBytes / int64(count) / unit * unit
	if workload.SegmentRoom(count, size) > p.rangeBytes {
		return workload.Area{}, q.tooSmall(p)
	}
	if count != spec.PTSSegments || int64(count)*size != p.AmountBytes {
		q.job.Note("For the %s test, the amount of %s becomes %s of %s.",
			p.Test, human.Block(p.AmountBytes), human.Count(count, "segment"), human.Block(size))
	}
	if q.job.Engine == results.FioEngine {
		return workload.Whole(int64(count) * size), nil
	}
	return workload.Scatter(random.Derive(q.job.Seed(), p.String(), 0), p.rangeBytes, count, size), nil
}

// tooSmall refuses a pass whose amount does not fit, and names a round one that does.
func (q *sequence) tooSmall(p *pass) error {
	fits := max(p.rangeBytes-spec.PTSSegments*workload.SegmentUnit, p.rangeBytes/2) / spec.MiB * spec.MiB
	if fits > spec.GiB {
		fits = fits / spec.GiB * spec.GiB
	}
	v := q.job.Volumes.First()
	return fmt.Errorf(
		"%s holds %s, so its ActiveRange of %d%% is too small for an amount of %s; %s fits, so give --amount %s or less",
		v.Path, human.Bytes(v.Bytes), p.RangePercent, human.Block(p.AmountBytes),
		human.Block(fits), strings.ReplaceAll(human.Block(fits), " ", ""))
}
