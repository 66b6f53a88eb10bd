// Package ssd has the checks of the SSD tests. They hold a run to its own
// recorded parameters, and cite no clause, since it claims no specification.
package ssd

import (
	"fmt"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Rules lists the checks.
func Rules() rule.Set {
	return rule.Set{Rules: []rule.Rule{
		rule.Signer(""),
		rule.New("origin", "", rule.All(rule.Origin, rule.Emulation),
			"The counts come from real I/O"),
		rule.New("finished", "", rule.All(begun, passes.Each(passes.WhenFinished(passes.Finished)), passes.PartsFinished),
			"Every test that was planned ran to its end"),
		rule.New("failed-requests", "", passes.FailedRequests,
			"No request failed"),
		rule.New("parameters", "", parameters,
			"The parameters are the profile's own"),
		rule.New("purge", "", passes.Each(passes.Purge),
			"The drive was purged before each test"),
		rule.New("data-pattern", "", passes.Each(passes.DataPattern),
			"The data was random"),
		rule.New("write-cache", "", each(writeCache),
			"The volatile write cache was as the plan asked"),
		rule.New("active-range", "", each(activeRange),
			"Each test had the ActiveRange of the plan"),
		rule.New("steps", "", eachFinished(steps),
			"Each test has its steps in order, with the sizes, mixes and depths of the plan"),
		rule.New("durations", "", eachFinished(durations),
			"Each step lasted, or wrote, as much as the plan says"),
		rule.New("workload", "", each(workload),
			"Each step's counts have its mix, its size and no more than its outstanding requests, and a pause has none"),
		rule.New("no-pause", "", passes.Each(passes.NoPause),
			"The drive never rested for more than a second, but where the test asks"),
		rule.New("steady-state", "", eachFinished(steadyState),
			fmt.Sprintf("Five rounds have a range of at most %d%% and a slope of at most %d%% of their mean",
				spec.PTSRangePercent, spec.PTSSlopePercent)),
		rule.New("worn-in", "", eachFinished(wornIn),
			fmt.Sprintf("A test without a fill wrote the capacity %d times before its figures were taken", spec.SSDLeastFills)),
		rule.New("tails", "", rule.All(eachFinished(tails), rule.HistogramsAgree),
			"The histograms are there, agree with the counts, and have enough requests for five nines"),
		passes.Health("", func(why string) rule.Finding {
			return rule.Ask("", "not read", why+" Ask whether the drive ran hot or logged errors.")
		}),
		passes.OfReportedParts(rule.New("device-level", "", rule.All(wholeDrive, rule.Unbuffered),
			"The requests went to a whole drive, unbuffered")),
		passes.OfReportedParts(passes.OfReportedPasses(rule.Processors(""))),
		passes.OfReportedParts(passes.OfReportedPasses(rule.KernelCounts(""))),
		rule.New("same-configuration", "", passes.SameConfiguration,
			"A resumed run kept its engine, host and drive"),
		rule.New("device-claims", "", passes.DeviceClaims,
			"What the disclosure says of the drive agrees with the run"),
		rule.ReportDates(""),
		rule.Admissions(""),
	}}
}

// test is a pass, with the plan that it is held to.
type test struct {
	*metrics.SSDTest
	plan *results.SSDPlan
}

func each(check func(test) rule.Finding) rule.Check {
	return func(e *rule.Evidence) (findings []rule.Finding) {
		for _, t := range e.SSD.Tests {
			findings = append(findings, check(test{t, e.SSD.Plan}).About(t.ID.String()))
		}
		return findings
	}
}

// eachFinished is for a check that a test cannot meet until it has ended.
func eachFinished(check func(test) rule.Finding) rule.Check {
	return each(func(t test) rule.Finding {
		if !t.Finished {
			return check(t).SoFar()
		}
		return check(t)
	})
}
