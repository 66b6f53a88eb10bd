package pts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func workload(p pass) rule.Finding {
	if p.Record == nil {
		return importedCells(p.Readings)
	}
	findings := rule.One(rule.Present("", "as each cell says"))
	for _, stage := range p.Stages {
		findings = append(findings, stageCounts(p, stage)...)
	}
	return rule.Worst(slices.Concat(findings, oneSetting(p.Warmup.Readings), oneSetting(p.Readings))...)
}

func stageCounts(p pass, stage *metrics.Phase) []rule.Finding {
	known := stage == p.Fill || stage == p.Warmup.Phase || stage == p.Phase
	findings := passes.Drains(stage.Samples)
	for _, s := range stage.Samples {
		switch {
		case known && s.Part == results.Measurement && s.Cell == nil:
			return append(findings, rule.Lacks("", "An interval does not say which cell it is of."))
		case stage == p.Fill && s.Part == results.Measurement: // its intervals are one load
		case known && s.Part == results.Measurement:
			findings = append(findings, passes.Counts(rule.Interval(s), s.Cell, nameOf(s.Cell), s.Cell.Round > 0))
		case !known || s.Part != results.Drain:
			findings = append(findings, rule.Breaks("", "a "+string(s.Part)+" in "+s.Phase, "only the test's steps",
				"The test has no such step, in which the drive could recover."))
		}
	}
	if fill := stage.Of(results.Measurement); stage == p.Fill && len(fill) > 0 {
		c := fill[0].Cell
		findings = append(findings, passes.Minutes(fill, c, nameOf(c), false, passes.StallsIn(stage.Samples))...)
	}
	return findings
}

// oneSetting has a finding only for rounds whose threads or depth change, since the report gives one of each.
func oneSetting(readings []results.Reading) []rule.Finding {
	for _, r := range readings {
		if first := readings[0].Queues(); r.Queues() != first {
			measured := fmt.Sprintf("%s, and %s in %s, %s", first.Words(), r.Queues().Words(), r.Point(), roundOf(&r.Cell))
			return rule.One(rule.Ask("", measured, "The threads or the depth changed between cells. Ask why."))
		}
	}
	return nil
}

func nameOf(c *results.Cell) string { return c.Point().String() + ", " + roundOf(c) }

func roundOf(c *results.Cell) string {
	if c.Round == 0 {
		return "the sequential preconditioning"
	}
	return fmt.Sprint("round ", c.Round)
}

// importedCells can only hold another program's figures to each other.
func importedCells(readings []results.Reading) rule.Finding {
	const notShown = "Imported rounds do not show the mix or the outstanding requests."
	unshown := rule.Lacks("", notShown)
	for _, r := range readings {
		where := fmt.Sprintf(" in %s, %s", r.Point(), roundOf(&r.Cell))
		if r.IOPS != nil && r.MBps != nil {
			// A table may give MiB/s, and round both figures to whole numbers.
			each := float64(r.BlockBytes) / spec.MB
			want := *r.IOPS * each
			if math.Abs(*r.MBps-want) > 0.06*want+each+1 {
				measured := fmt.Sprintf("%s IOPS and %s MB/s", human.Float(*r.IOPS, 0), human.Float(*r.MBps, 2))
				return rule.Breaks("", measured+where, human.Float(want, 2)+" MB/s", "The requests cannot have been of the cell's size.")
			}
		}
		// The two may be rounded differently.
		if r.AvgMs != nil && r.MaxMs != nil && *r.AvgMs > *r.MaxMs*1.01+0.01 {
			return rule.Breaks("", "a mean of "+human.Millis(*r.AvgMs)+where, "at most the maximum of "+human.Millis(*r.MaxMs),
				"The latencies contradict each other.")
		}
		if doubt := doubtAbout(r); doubt.Status == rule.Review {
			unshown.Measured = doubt.Measured + where
			unshown.Message = notShown + " " + doubt.Message
		}
	}
	return unshown
}

// doubtAbout is for review if an imported cell seems to have measured something other than the drive.
func doubtAbout(r results.Reading) rule.Finding {
	for _, way := range cmp.Or(r.Job, &results.CellJob{}).Access {
		if way.Rate != "" {
			return rule.Ask("", way.Rate, "The job was given a rate, so the generator may have set the figures.")
		}
	}
	if r.AvgMs == nil {
		return rule.Present("", "no latency")
	}
	if one := (metrics.Tally{Requests: 1, ResponseNs: *r.AvgMs * 1e6}); rule.Instant(one) {
		return rule.TooQuick("", one)
	}
	if r.IOPS == nil {
		return rule.Present("", "no rate")
	}
	requests := *r.IOPS * spec.PTSCell.Seconds()
	minute := metrics.Tally{Length: spec.PTSCell, Requests: int64(requests), ResponseNs: requests * *r.AvgMs * 1e6}
	return rule.KeptBusy("", minute, 1, 50)
}
