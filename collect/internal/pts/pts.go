// Package pts is the sequence of the client PTS: for each pass, a purge, a
// sequential fill, and rounds of cells until steady state. The tests come from
// the suite that it is given.
package pts

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/assay-storage/assay/collect/internal/job"
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

const (
	// maxInFlight keeps the buffers of the largest requests within bounds.
	maxInFlight = job.MaxBuffers / spec.MiB
	mostRounds  = 1000
)

// Check refuses a plan that cannot be run, whether a tester gave it or a run recorded it.
func Check(suite *spec.PTSSuite, p *results.PTSPlan) error {
	unknownTest := slices.ContainsFunc(p.Tests, func(name string) bool { return suite.Named(name) == nil })
	// The factors are bounded too, since their product may overflow.
	counts := []int{p.Threads, p.Depth, p.LatencyThreads, p.LatencyDepth}
	inFlight := max(p.Threads*p.Depth, p.LatencyThreads*p.LatencyDepth)
	if err := settingsOf(p).Check(); err != nil {
		return err
	}
	switch {
	case unknownTest:
		return errors.New("the run's plan has a test that this program does not know")
	case slices.Min(counts) < 1 || max(slices.Max(counts), inFlight) > maxInFlight:
		return fmt.Errorf("--threads times --depth must be from 1 to %d", maxInFlight)
	case p.MaxRounds < 1 || p.MaxRounds > mostRounds:
		return fmt.Errorf("--max-rounds is %d; give 1 to %d", p.MaxRounds, mostRounds)
	case len(p.Ranges) == 0 || len(p.Amounts) == 0 || slices.Min(p.Ranges) < 1 || slices.Max(p.Ranges) > 100:
		return errors.New("--active-range is a percentage from 1 to 100")
	}
	return nil
}

func settingsOf(p *results.PTSPlan) rig.Settings {
	s := rig.Settings{Purge: p.Purge, PurgeCommand: p.PurgeCommand, MaxRounds: p.MaxRounds}
	if p.CacheOff {
		s.Cache = results.CacheDisabled
	}
	return s
}

// sequence plans the passes.
type sequence struct {
	rig   *rig.Rig
	job   *job.Job
	suite *spec.PTSSuite
	plan  *results.PTSPlan
}

// Plan gives a job, whose drive is open, every pass of a checked plan but the
// finished ones. It also checks that the purge can work.
func Plan(j *job.Job, suite *spec.PTSSuite, plan *results.PTSPlan, finished []results.PassID) error {
	q := &sequence{rig: rig.New(j, settingsOf(plan)), job: j, suite: suite, plan: plan}
	if err := q.rig.Plan(passIDs(plan), finished, q.planPass); err != nil {
		return err
	}
	q.noteDepartures()
	j.Header.Plan.PTS = plan
	j.FioDepartures = []string{
		fmt.Sprintf("fio cannot address %s segments, so each amount is one stretch at the start of the range.",
			human.Int(spec.PTSSegments)),
		"fio starts anew for each step, so the drive rests in between.",
	}
	return q.rig.Ready(context.Background())
}

func passIDs(plan *results.PTSPlan) (ids []results.PassID) {
	for _, name := range plan.Tests {
		for _, percent := range plan.Ranges {
			for _, amount := range plan.Amounts {
				ids = append(ids, results.PassID{Test: name, RangePercent: percent, AmountBytes: amount})
			}
		}
	}
	return ids
}

func (q *sequence) noteDepartures() {
	j, plan := q.job, q.plan
	target := j.Volumes.First()
	if j.Scale.Shortens() {
		j.Note("The cells and the preconditioning are shortened, so the run cannot be compliant.")
	}
	if !slices.Equal(plan.Ranges, q.suite.Ranges) || !slices.Equal(plan.Amounts, q.suite.Amounts) {
		j.Note("The specification asks for %s. This run's ranges or amounts differ.", requiredPasses(q.suite))
	}
	if len(plan.Tests) < len(q.suite.Tests) {
		j.Note("The run has %s only, and says nothing of the other tests.", human.List(plan.Tests, "and"))
	}
	if target.Partial {
		j.Note("The target is not a whole drive, so the run cannot be compliant.")
	}
	if plan.MaxRounds != spec.PTSRounds {
		j.Note("The limit is %s, where the specification has %d.", human.Count(plan.MaxRounds, "round"), spec.PTSRounds)
	}
}

// requiredPasses puts a suite's ranges and amounts in words.
func requiredPasses(suite *spec.PTSSuite) string {
	var ranges, amounts []string
	for _, percent := range suite.Ranges {
		ranges = append(ranges, fmt.Sprintf("%d%%", percent))
	}
	for _, amount := range suite.Amounts {
		amounts = append(amounts, human.Block(amount))
	}
	return fmt.Sprintf("ActiveRange %s, each with %s", human.List(ranges, "and"), human.List(amounts, "and"))
}
