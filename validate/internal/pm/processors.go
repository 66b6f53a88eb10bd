package pm

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

const (
	// leastTimePercent is how much of their processors' time the threads must get.
	leastTimePercent = 80
	// fullHostPercent is the use of all processors at which a thread has to wait for one.
	fullHostPercent = 90
)

// sleepingModes make system calls, in which a thread may wait for the storage.
var sleepingModes = []string{spec.BlockIO, spec.OSSync}

func processors(clause string) rule.Rule {
	r := rule.BusyProcessors(clause)
	r.Check = rule.All(r.Check, crowdedOut)
	return r
}

// crowdedOut has a finding only for the step whose threads got least, if other work took their processors.
func crowdedOut(e *rule.Evidence) (findings []rule.Finding) {
	used := map[string]*results.Processor{}
	for _, event := range e.First.Events {
		if event.Processor != nil {
			used[event.Phase] = event.Processor
		}
	}
	least := float64(leastTimePercent)
	for _, step := range e.PM.Steps() {
		p := used[step.Phase.Name]
		if p == nil || slices.Contains(sleepingModes, e.PM.Mode) && !hostWasFull(step) {
			continue
		}
		usable := min(p.Workers, p.CPUs)
		got := rule.Fraction(p.Used, p.Length).Float()
		if percent := 100 * got / float64(usable); percent < least {
			least = percent
			measured := fmt.Sprintf("%s of %s, for %s",
				human.Float(got, 2), human.Count(usable, "processor"), human.Count(p.Workers, "thread"))
			f := rule.Meets(step.Phase.Name, measured, fmt.Sprintf("at least %d%%", leastTimePercent))
			findings = rule.One(f.ForReview("The threads waited for a processor, so the figures are the host's. " +
				"Ask what else ran."))
		}
	}
	return findings
}

func hostWasFull(step *metrics.Point) bool {
	return step.SystemCPUPercent != nil && *step.SystemCPUPercent+*step.UserCPUPercent >= fullHostPercent
}
