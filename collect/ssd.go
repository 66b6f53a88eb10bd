package collect

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/collect/internal/ssd"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

var ssdTests = benchmark{name: results.SSD}

// SSD checks the plan, guards the drive, and checks that the purge can work.
func SSD(p SSDPlan) (*Job, error) {
	if p.Resume {
		return p.resume()
	}
	plan, err := p.record()
	if err != nil {
		return nil, err
	}
	p.Workers = ssd.Workers(plan)
	if err := p.settle(ssdTests); err != nil {
		return nil, err
	}
	j := p.newJob(ssdTests)
	return p.onDrive(j, p.Target, func(finished []results.PassID) error { return ssd.Plan(j, plan, finished) })
}

func (p SSDPlan) resume() (*Job, error) {
	run, err := openForAppending(p.Out)
	if err != nil {
		return nil, err
	}
	plan := run.First().Plan.SSD
	if run.Benchmark() != results.SSD || plan == nil {
		return nil, fmt.Errorf("%s: a run of %s, so collect ssd cannot resume it", p.Out, run.Benchmark())
	}
	if err := rig.Resumable(p.Out, run, plan.PurgeCommand, p.PurgeCommand); err != nil {
		return nil, err
	}
	if err := p.agrees(plan); err != nil {
		return nil, err
	}
	p.Workers = ssd.Workers(plan)
	j, err := p.resuming(ssdTests, run)
	if err != nil {
		return nil, err
	}
	return p.onDrive(j, p.Target, func(finished []results.PassID) error { return ssd.Plan(j, plan, finished) })
}

// agrees refuses settings that a resumed run would have to ignore.
func (p SSDPlan) agrees(stored *results.SSDPlan) error {
	if p.Tests == nil || slices.Equal(p.Tests, []string{allTests}) {
		p.Tests = stored.Tests
	}
	p.Profile = cmp.Or(p.Profile, stored.Profile)
	p.Purge = cmp.Or(p.Purge, stored.Purge)
	asked, err := p.recordOver(func(string) spec.SSDMethod { return stored.SSDMethod })
	if err != nil {
		return err
	}
	switch changes := asked.Departures(stored.SSDMethod, stored.Tests); {
	case !slices.Equal(asked.Tests, stored.Tests):
		return p.differsFromRun("the choice of tests")
	case asked.Profile != stored.Profile:
		return p.differsFromRun("--profile")
	case asked.Purge != stored.Purge:
		return p.differsFromRun("--purge")
	case changes != nil:
		return p.differsFromRun("--" + changes[0].Flag)
	}
	return nil
}
