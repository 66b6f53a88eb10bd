// Package ssd is the sequence of the SSD tests: rounds of cells as in the client
// PTS, write saturation, two tests of recovery, and demand and response.
package ssd

import (
	"context"
	"fmt"

	"github.com/assay-storage/assay/collect/internal/job"
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// smallestRange keeps a test from writing the same few blocks over and over.
const smallestRange = 16 * spec.MiB

// Check refuses a plan that cannot be run, whether a tester gave it or a run recorded it.
func Check(p *results.SSDPlan) error {
	if err := p.Check(); err != nil {
		return err
	}
	for _, n := range needsOf(p) {
		if bytes := int64(n.Outstanding()) * n.blockBytes; bytes > job.MaxBuffers || n.Outstanding() > job.MaxDepth {
			return fmt.Errorf("the %s test would have %s requests of %s in flight, and the most is %s requests or %s; "+
				"lower its threads or its depth", n.test, n.Words(), human.Block(n.blockBytes),
				human.Int(job.MaxDepth), human.Block(job.MaxBuffers))
		}
	}
	return settingsOf(p).Check()
}

// Workers is the most threads that any test of the plan has.
func Workers(p *results.SSDPlan) (most int) {
	for _, n := range needsOf(p) {
		most = max(most, n.Threads)
	}
	return most
}

// need is a load that the drive and the engine must be able to take.
type need struct {
	test       string
	blockBytes int64
	spec.Queues
}

func needsOf(p *results.SSDPlan) (needs []need) {
	for _, id := range p.Passes() {
		add := func(blockBytes int64, q spec.Queues) { needs = append(needs, need{id.Test, blockBytes, q}) }
		test := p.Test(id.Test, id.BlockBytes)
		switch id.Test {
		case spec.SSDIOPS:
			add(test.Cells[0].BlockBytes, p.Queues)
		case spec.SSDLatency:
			add(test.FillBytes, p.Queues)
			add(test.Cells[len(test.Cells)-1].BlockBytes, p.Latency.Queues)
		case spec.SSDCross:
			add(p.Cross.SequentialBytes, p.Cross.Queues)
			add(p.Cross.RandomBytes, p.Cross.Queues)
		case spec.SSDDemand:
			add(test.Tracked.BlockBytes, p.Demand.Top())
		default:
			add(test.Tracked.BlockBytes, p.Queues)
		}
	}
	return needs
}

func settingsOf(p *results.SSDPlan) rig.Settings {
	return rig.Settings{
		Purge:        p.Purge,
		PurgeCommand: p.PurgeCommand,
		Cache:        p.Cache(),
		CacheMayStay: true,
		MaxRounds:    p.MaxRounds,
	}
}

// Plan gives a job, whose drive is open, every pass of a checked plan but the
// finished ones. It also checks that the drive is large enough and that the purge can work.
func Plan(j *job.Job, plan *results.SSDPlan, finished []results.PassID) error {
	r := rig.New(j, settingsOf(plan))
	rangeBytes := r.RangeBytes(plan.RangePercent)
	if err := checkRoom(j.Volumes.First().Volume, rangeBytes, plan); err != nil {
		return err
	}
	err := r.Plan(plan.Passes(), finished, func(id results.PassID) (rig.Pass, error) {
		p := &pass{PassID: id, rig: r, plan: plan, test: plan.Test(id.Test, id.BlockBytes), area: workload.Whole(rangeBytes)}
		planners[id.Test](p)
		record := results.Pass{
			PassID:       id,
			Data:         spec.PTSRandomPattern,
			RangeBytes:   rangeBytes,
			SegmentBytes: rangeBytes,
			Segments:     p.area.Starts,
		}
		return rig.Pass{Record: record, Run: p.run}, nil
	})
	if err != nil {
		return err
	}
	j.Header.Plan.SSD = plan
	if j.Scale.Shortens() {
		j.Note("Every step is shortened, so the figures are not those of the tests.")
	}
	for _, c := range plan.Changes() {
		j.Note("--%s is %s, where the %s profile has %s. The run records that.", c.Flag, c.Value, plan.Profile, c.Usual)
	}
	return r.Ready(context.Background())
}

func checkRoom(v results.Volume, rangeBytes int64, plan *results.SSDPlan) error {
	least := int64(smallestRange)
	for _, n := range needsOf(plan) {
		if n.blockBytes%v.SectorBytes != 0 {
			return fmt.Errorf("%s has sectors of %s, so the %s test cannot make requests of %s; give it a multiple",
				v.Path, human.Block(v.SectorBytes), n.test, human.Block(n.blockBytes))
		}
		least = max(least, int64(n.Threads)*n.blockBytes)
	}
	if rangeBytes < least {
		return fmt.Errorf("%s holds %s, so its ActiveRange of %d%% is too small for these tests, which need %s; "+
			"name a larger target", v.Path, human.Bytes(v.Bytes), plan.RangePercent, human.Block(least))
	}
	return nil
}

// planners has a function for each test, which adds its steps to a pass.
var planners = map[string]func(*pass){
	spec.SSDIOPS:       (*pass).planRounds,
	spec.SSDThroughput: (*pass).planRounds,
	spec.SSDLatency:    (*pass).planLatency,
	spec.SSDSaturation: (*pass).planSaturation,
	spec.SSDIdle:       (*pass).planIdle,
	spec.SSDCross:      (*pass).planCross,
	spec.SSDDemand:     (*pass).planDemand,
}
