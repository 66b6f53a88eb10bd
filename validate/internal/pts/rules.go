// Package pts has the rules of the SNIA SSS PTS Client. Those under section 7
// hold for 8 and 9 too, and each finding gives its own test's section.
package pts

import (
	"fmt"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Rules lists the rules in the order of their sections.
func Rules() rule.Set {
	return rule.Set{Standard: standard, Variant: variant, Rules: []rule.Rule{
		rule.New("segments", "2.1.3", measured(segments),
			"The amount lies in "+human.Int(spec.PTSSegments)+" equal segments, scattered over the range, that never touch"),
		rule.New("steady-state", "2.1.21", passes.Each(passes.WhenFinished(steadyState)),
			fmt.Sprintf("Five rounds have a range of at most %d%% and a slope of at most %d%% of their mean",
				spec.PTSRangePercent, spec.PTSSlopePercent)),
		rule.New("purge", "3.2", measured(passes.Purge),
			"The drive was purged before each pass"),
		rule.New("data-pattern", "3.6", measured(passes.DataPattern),
			"The data was random"),
		rule.New("write-cache", "3.8", measured(writeCache),
			"The volatile write cache was disabled"),
		rule.New("no-pause", "4", measured(passes.NoPause),
			"No step paused for more than a second before the next"),
		rule.New("finished", "4", rule.All(measured(passes.WhenFinished(passes.Finished)), passes.PartsFinished),
			"Every pass ran to its end without interruption"),
		rule.New("same-configuration", "4", passes.SameConfiguration,
			"A resumed run kept its engine, host and drive"),
		rule.ReportDates("5.1"),
		rule.Admissions("5.1"),
		rule.Facts("test", "5.1", metrics.PTSFacts),
		rule.Facts("hardware", "5.2", metrics.PTSFacts),
		rule.Facts("software", "5.3", metrics.PTSFacts),
		rule.Facts("device", "5.4", metrics.PTSFacts),
		rule.New("device-claims", "5.4", passes.DeviceClaims,
			"What the disclosure says of the drive agrees with the run"),
		rule.New("origin", "6", rule.All(rule.Origin, rule.Emulation),
			"The counts come from real I/O"),
		passes.OfReportedParts(rule.New("device-level", "6", deviceLevel,
			"The requests went to the device itself, unbuffered")),
		passes.OfReportedParts(rule.New("engine", "6", rule.Departures,
			"The engine could do all that the tests ask")),
		passes.OfReportedParts(passes.OfReportedPasses(rule.Processors("6"))),
		passes.OfReportedParts(passes.OfReportedPasses(rule.KernelCounts("6"))),
		rule.New("failed-requests", "6", passes.FailedRequests,
			"No request failed"),
		passes.Health("6", func(why string) rule.Finding { return rule.Exempt("", why+" The specification asks for none.") }),
		rule.Signer("6"),
		rule.New("passes", "7", requiredPasses,
			"Each test ran over ActiveRange 100% and 75%, with 8 GiB and 16 GiB"),
		rule.New("sequential-preconditioning", "7", preconditioning(sequentialFill),
			"Twice the user capacity was written sequentially first"),
		rule.New("random-preconditioning", "7", preconditioning(randomWarmup),
			fmt.Sprintf("The random preconditioning ran to steady state, or for %d rounds", spec.PTSRounds)),
		rule.New("cells", "7", passes.Each(inSection(passes.WhenFinished(wholeRounds))),
			"Each round has every cell, in the specification's order"),
		rule.New("workload", "7", passes.Each(inSection(workload)),
			"Each cell's counts have its mix, its size and no more than its outstanding requests"),
		rule.New("cell-length", "7", passes.Each(inSection(cellLength)),
			"Each cell lasts one minute"),
	}}
}

const standard = "SNIA SSS PTS Client " + spec.PTSEdition

// variant claims nothing for the tests that the tester left out.
func variant(e *rule.Evidence) string {
	plan := e.First.Plan.PTS
	if plan == nil || len(plan.Tests) == 0 || len(plan.Tests) >= len(spec.ClientPTS.Tests) {
		return standard
	}
	return standard + " (" + human.List(plan.Tests, "and") + " only)"
}
