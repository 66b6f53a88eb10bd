package spc2

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

func rampsUp(p *metrics.Phase) rule.Finding {
	return rule.AtLeast(p.Name, p.Length(results.RampUp), spec.SPC2RampUp)
}

// underLoad checks that a period was more than a trickle. Slow storage
// completes few requests, so the time that they kept it busy counts too.
func underLoad(p *metrics.Phase, period results.SubPhase) rule.Finding {
	if p.Measured.Requests == 0 || p.Length(period) == 0 {
		return rule.Exempt(p.Name, "There is no load to compare.")
	}
	return rule.KeepsUp(p, period, func(t metrics.Tally) float64 {
		share := t.IOPS() / p.IOPS
		if busy := rule.Outstanding(p.Measured); busy > 0 {
			share = max(share, rule.Outstanding(t)/busy)
		}
		return share
	})
}

func rampsUpUnderLoad(p *metrics.Phase) rule.Finding {
	return rule.Worst(rampsUp(p), underLoad(p, results.RampUp))
}

func longRampUp(p *metrics.Phase) rule.Finding {
	f := rule.AtLeast(p.Name, p.Length(results.RampUp), spec.SPC2LongRampUp)
	if f.Status == rule.Fail && rampsUp(p).Status == rule.Pass {
		return f.ForReview("The clause asks for 3 minutes in one place and 10 in another. Decide which holds.")
	}
	return f
}

func equalRampUps(e *rule.Evidence) (findings []rule.Finding) {
	for phase := range slices.Chunk(e.SPC2.Sequences, 2) {
		a, b := phase[0], phase[1]
		name := a.Test + " " + a.Phase
		first := rampAlike(name+", first runs", a.Runs[0], b.Runs[0])
		if first.Status == rule.Fail && onlyFirstRampsLong(a, b) {
			first = first.ForReview(
				"The clause has run 16 ramp like run 11 in one place, and like run 12 in another. Decide which holds.")
		}
		others := rampAlike(name+", other runs", slices.Concat(a.Runs[1:], b.Runs[1:])...)
		findings = append(findings, rule.Cite(phaseClause(a.Sequence, 7), first, others)...)
	}
	return findings
}

func rampAlike(subject string, runs ...*metrics.Phase) rule.Finding {
	if slices.Contains(runs, nil) {
		return rule.Lacks(subject, "A run is absent.")
	}
	var lengths []time.Duration
	for _, p := range runs {
		lengths = append(lengths, p.Length(results.RampUp))
	}
	least := slices.Min(lengths)
	most := slices.Max(lengths)
	return rule.Judge(subject, least == most, human.Duration(least)+" to "+human.Duration(most), "all equal",
		"The ramp-ups differ.")
}

// onlyFirstRampsLong is the other reading of 6.4.4.4.8: run 11 alone ramps long, and run 16 like the rest.
func onlyFirstRampsLong(a, b metrics.Sequence) bool {
	return a.RampsLong() && a.Runs[1] != nil &&
		a.Runs[0].Length(results.RampUp) >= spec.SPC2LongRampUp &&
		b.Runs[0].Length(results.RampUp) == a.Runs[1].Length(results.RampUp)
}

func measurements(e *rule.Evidence) []rule.Finding {
	return inSequences(e, func(q spec.Sequence, p *metrics.Phase) rule.Finding {
		if e.SPC2.Energy != nil {
			return rule.Exactly(p.Name, p.Measured.Length, spec.EnergyMeasurement).Citing("12.4.4.1")
		}
		return rule.Exactly(p.Name, p.Measured.Length, spec.SPC2Measurement).Citing(phaseClause(q, 8))
	})
}

func videoRampUp(p *metrics.Phase) rule.Finding {
	return rule.AtLeast(p.Name, p.Length(results.RampUp), spec.VODRampUp)
}

func videoMeasurement(p *metrics.Phase) rule.Finding {
	return rule.Exactly(p.Name, p.Measured.Length, spec.VODMeasurement)
}

func persist1(e *rule.Evidence) []rule.Finding {
	p := e.Phase(spec.Persist1)
	if p == nil {
		return rule.One(rule.NotRun(spec.Persist1))
	}
	findings := []rule.Finding{
		rule.AtLeast(p.Name+" ramp-up", p.Length(results.RampUp), spec.SPC2RampUp),
		rule.Exactly(p.Name+" measurement", p.Measured.Length, spec.SPC2Persistence),
		spc.OnlyWrites(p),
		spc.WritesWholeBlocks(p),
		rule.KeptBusy(p.Name+" streams", p.Measured, p.Streams, 25), // its rate is not reported, so less will do
		underLoad(p, results.RampUp),
	}
	problem := rule.ShapeProblem(p, results.RampUp, results.Measurement, results.RunOut, results.RampDown)
	if problem != "" {
		findings = append(findings, rule.Breaks(p.Name, problem, "unbroken periods", "The run is broken up."))
	}
	return append(findings, lulls(p)...)
}

func sampling(p *metrics.Phase) rule.Finding {
	want := spec.SPC2Interval
	if p.Name == spec.VOD {
		want = spec.VODInterval
	}
	var longest time.Duration
	for _, s := range p.Of(results.Measurement) {
		longest = max(longest, s.Length)
	}
	return rule.Meets(p.Name, "every "+human.Duration(longest), "every "+human.Duration(want)).
		UnprovenIf(longest == 0 || longest > want, "The intervals are too long for the report's tables.").
		UnprovenIf(p.Name == spec.VOD && !p.Part.Known().MaxResponse, "The source does not give the longest response time.")
}
