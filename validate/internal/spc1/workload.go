package spc1

import (
	"fmt"
	"math"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

// smix returns the mean and the standard deviation of Table 3-1's sizes.
func smix() (mean, deviation float64) {
	var squares float64
	for _, size := range spec.SMIX {
		bytes, share := float64(size.Bytes), float64(size.Percent)/100
		mean += bytes * share
		squares += bytes * bytes * share
	}
	return mean, math.Sqrt(squares - mean*mean)
}

// workloads judges the idle phase too, if it has more requests than the phase before can have left
// in flight. Those are mostly of the slow streams, and so need not have the mix.
func workloads(e *rule.Evidence) []rule.Finding {
	var inFlight int64
	if before := e.Phase(spec.RampU100); before != nil {
		inFlight = max(before.Load, int64(rule.Outstanding(before.Measured))*2)
	}
	return inPrimaryTest(func(p *metrics.Phase) rule.Finding {
		if p.Name == spec.Ramp0 && p.Whole.Requests > inFlight {
			return streamWorkloads(p)
		}
		return unlessIdle(streamWorkloads)(p)
	})(e)
}

// streamWorkloads gives the worst of a phase's streams. Smaller or other requests
// in a transition would let the storage rest, so every sub-phase is judged.
func streamWorkloads(p *metrics.Phase) rule.Finding {
	findings := rule.One(rule.Present(p.Name, "8 streams, as defined"))
	for _, period := range []results.SubPhase{results.Measurement, results.Transition, results.Runout} {
		samples := p.Of(period)
		all := metrics.Sum(samples, nil).Requests
		if stray := metrics.Sum(samples, undefined).Requests; stray > 0 {
			measured := human.Count(stray, "request") + " of other streams"
			findings = append(findings, rule.Breaks(p.Name+" "+string(period), measured, "none",
				"The workload has only its eight streams."))
		}
		for _, s := range spec.SPC1Streams {
			t := metrics.Sum(samples, named(s))
			subject := fmt.Sprintf("%s %s %s", p.Name, period, s.Name)
			if period != results.Measurement && all > 0 { // the measurement interval has a rule of its own
				findings = append(findings, roughShare(t.Requests, all, s).About(subject))
			}
			if period == results.Measurement {
				findings = append(findings, spc.MixedThroughout(p, named(s), s.ReadFraction).About(subject))
				findings = append(findings, sizedThroughout(samples, s).About(subject))
			}
			if t.Requests > 0 {
				findings = append(findings, transferSize(t, s).About(subject), readShare(p, t, s).About(subject))
			}
			if t.Writes > 0 {
				writes := metrics.Tally{Requests: t.Writes, Bytes: t.BytesWritten}
				findings = append(findings, transferSize(writes, s).About(subject+" writes"))
			}
		}
	}
	return rule.Worst(findings...)
}

func named(s spec.Stream) func(string) bool {
	return func(name string) bool { return name == s.Name }
}

func undefined(name string) bool { return !slices.Contains(spec.SPC1StreamNames(), name) }

// roughShares gives the worst stream of a stretch that is too short for 5.2.9.2.
func roughShares(p *metrics.Phase) rule.Finding {
	findings := rule.One(rule.Present(p.Name, "8 streams in their shares"))
	for _, s := range spec.SPC1Streams {
		if all := p.Measured.Requests; all > 0 {
			own := metrics.Sum(p.Of(results.Measurement), named(s)).Requests
			findings = append(findings, roughShare(own, all, s).About(p.Name+" "+s.Name))
		}
	}
	return rule.Worst(findings...)
}

// roughShare allows a stream twice the tolerance of 5.2.9.2, and six deviations of chance.
func roughShare(requests, all int64, s spec.Stream) rule.Finding {
	due := float64(all) * s.Multiplier()
	allowed := 2*due*spec.MixTolerancePercent/100 + 6*math.Sqrt(due) + 3
	return rule.Judge("", math.Abs(float64(requests)-due) <= allowed, rule.Fraction(requests, all).Percent()+" of the requests",
		human.Percent(100*s.Multiplier()), "The mix changed for a while, so the storage could rest.")
}

// transferSize allows a hundredth for a table's rounding, and for a mix of sizes six deviations of chance as well.
func transferSize(t metrics.Tally, s spec.Stream) rule.Finding { return sizeWithin(t, s, 1) }

// sizedThroughout looks at each interval, since a stretch of small requests and one of large have the right mean.
func sizedThroughout(samples []results.Sample, s spec.Stream) rule.Finding {
	for i := range samples {
		t := metrics.Sum(samples[i:i+1], named(s))
		if t.Requests == 0 {
			continue
		}
		if f := sizeWithin(t, s, 10); f.Status == rule.Fail {
			return f.ForReview("One interval has another transfer size. Ask whether the generator changed it.")
		}
	}
	return rule.Present("", "sized throughout")
}

func sizeWithin(t metrics.Tally, s spec.Stream, percent float64) rule.Finding {
	want, chance := float64(spec.SPC1Block), 0.0
	if s.Mixed {
		mean, deviation := smix()
		want, chance = mean, 6*deviation/math.Sqrt(float64(t.Requests))
	}
	got := float64(t.Bytes) / float64(t.Requests)
	limit := fmt.Sprintf("%s within %g%%", human.Float(want, 0), percent)
	return rule.Judge("", math.Abs(got-want) <= want*percent/100+chance, rule.BytesEach(t), limit,
		"The transfer size is wrong.")
}

func readShare(p *metrics.Phase, t metrics.Tally, s spec.Stream) rule.Finding {
	switch {
	case !p.Part.Known().Writes:
		return rule.Lacks("", rule.NoWrites)
	case !rule.HasMix(t, s.ReadFraction):
		return rule.WrongMix("", t, s.ReadFraction)
	}
	return rule.Present("", "as defined")
}
