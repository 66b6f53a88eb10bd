package passes

import (
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Minutes holds an unbroken load to its cell: as a whole, and in each full minute, which its hours would hide.
// A shorter interval at its end is not judged alone, since most of its requests began before it.
func Minutes(samples []results.Sample, c *results.Cell, where string, timed bool, stalls []Stall) []rule.Finding {
	findings := rule.One(Counts(metrics.Sum(samples, nil), c, where, timed))
	if len(samples) == 1 {
		return findings
	}
	for i, s := range samples {
		overlaps := func(during Stall) bool { return during.from < s.End() && s.Start < during.to }
		if s.Length >= spec.SSDInterval && !slices.ContainsFunc(stalls, overlaps) {
			minute := fmt.Sprint("minute ", i+1, " of ", where)
			findings = append(findings, Counts(rule.Interval(s), c, minute, timed))
		}
	}
	return findings
}

// Stall is a time in which a request may have been held so long that the counts of a minute say little.
type Stall struct{ from, to time.Duration }

// StallsIn finds the stalls of some samples.
func StallsIn(samples []results.Sample) (stalls []Stall) {
	for _, s := range samples {
		if held := rule.Interval(s).MaxResponse + s.Suspended; held >= spec.SSDInterval/2 {
			stalls = append(stalls, Stall{s.Start - held, s.End()})
		}
	}
	return stalls
}
