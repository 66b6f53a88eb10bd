package collect

import (
	"fmt"

	"github.com/assay-storage/assay/collect/internal/pts"
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// ptsBenchmark is a benchmark that is made of passes, as package pts runs them.
type ptsBenchmark struct {
	benchmark
	suite *spec.PTSSuite
}

var clientPTS = ptsBenchmark{
	benchmark: benchmark{name: results.PTS, edition: spec.PTSEdition, byFio: true},
	suite:     spec.ClientPTS,
}

// PTS checks the plan, guards the drive, and checks that the purge can work.
func PTS(p PTSPlan) (*Job, error) { return clientPTS.prepare(p) }

func (b ptsBenchmark) prepare(p PTSPlan) (*Job, error) {
	if p.Resume {
		return b.resume(p)
	}
	plan, err := p.record(b.suite)
	if err != nil {
		return nil, err
	}
	p.Workers = max(plan.Threads, plan.LatencyThreads)
	if err := p.settle(b.benchmark); err != nil {
		return nil, err
	}
	j := p.newJob(b.benchmark)
	p.noteAmounts(j, b.suite)
	return p.onDrive(j, p.Target, func(finished []results.PassID) error { return pts.Plan(j, b.suite, plan, finished) })
}

func (b ptsBenchmark) resume(p PTSPlan) (*Job, error) {
	run, err := openForAppending(p.Out)
	if err != nil {
		return nil, err
	}
	plan := run.First().Plan.PTS
	if run.Benchmark() != b.name || plan == nil {
		return nil, fmt.Errorf("%s: not a PTS run, so it cannot be resumed", p.Out)
	}
	if err := rig.Resumable(p.Out, run, plan.PurgeCommand, p.PurgeCommand); err != nil {
		return nil, err
	}
	if err := pts.Check(b.suite, plan); err != nil {
		return nil, err
	}
	if err := p.agrees(b.suite, plan); err != nil {
		return nil, err
	}
	p.Workers = max(plan.Threads, plan.LatencyThreads)
	j, err := p.resuming(b.benchmark, run)
	if err != nil {
		return nil, err
	}
	return p.onDrive(j, p.Target, func(finished []results.PassID) error { return pts.Plan(j, b.suite, plan, finished) })
}
