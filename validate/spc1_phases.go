package validate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func notRun(name string) Finding { return missing(name, "The run does not have this phase.") }

// over applies a check to each of the listed phases, and reports those that the run lacks.
func (e *evidence) over(phases []spec.Phase, check func(spec.Phase, *metrics.Phase) []Finding) []Finding {
	var findings []Finding
	for _, phase := range phases {
		if p := e.Phase(phase.Name); p == nil {
			findings = append(findings, notRun(phase.Name))
		} else {
			findings = append(findings, check(phase, p)...)
		}
	}
	return findings
}

func forPhases(phases []spec.Phase, check func(*metrics.Phase) Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		return e.over(phases, func(_ spec.Phase, p *metrics.Phase) []Finding { return one(check(p)) })
	}
}

// primary checks the 17 phases of the primary metrics test.
func primary(check func(*metrics.Phase) Finding) func(*evidence) []Finding {
	return forPhases(spec.SPC1Phases, check)
}

// timed checks PERSIST1 as well, if the run has it.
func timed(check func(*metrics.Phase) Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		findings := primary(check)(e)
		if p := e.Phase(spec.Persist1); p != nil {
			findings = append(findings, check(p))
		}
		return findings
	}
}

const tooShort = "The phase is shorter than the specification's, so chance alone could fail it."

func eachStream(check func(*metrics.Phase, spec.Stream, metrics.Intensity, bool) Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		return e.over(spec.SPC1Phases, func(phase spec.Phase, p *metrics.Phase) []Finding {
			if f, none := withoutRequests(p); none {
				return one(f)
			}
			var findings []Finding
			mix, byMinute := p.Mix()
			for i, in := range mix {
				f := check(p, spec.SPC1Streams[i], in, byMinute).unless(p.Measured.Length < phase.Measurement(), tooShort)
				f.Subject = p.Name + " " + in.Stream
				findings = append(findings, f)
			}
			return findings
		})
	}
}

func streamShare(p *metrics.Phase, s spec.Stream, in metrics.Intensity, _ bool) Finding {
	due := fraction(s.PerMille, 1000).times(number(p.Measured.Requests))
	off := number(in.Requests).distance(due)
	perSecond := off.over(fraction(p.Measured.Length, time.Second))
	ok := off.atMost(due.times(fraction(spec.MixTolerancePercent, 100))) || perSecond.atMost(number(spec.MixToleranceIOPS))
	return judge("", ok, fmt.Sprintf("%.4f, off by %+.2f%% or %s IOPS", in.Measured, in.DifferencePercent, human.Float(perSecond.float(), 2)),
		fmt.Sprintf("%.3f within 5%% or 1 IOPS", in.Defined), "The stream does not have its share of the requests.").
		strained(min(math.Abs(in.DifferencePercent)/spec.MixTolerancePercent, perSecond.float()))
}

func streamVariation(_ *metrics.Phase, _ spec.Stream, in metrics.Intensity, byMinute bool) Finding {
	if in.Variation == nil {
		return missing("", "The stream has no requests, or the phase has only one interval.")
	}
	return judge("", *in.Variation <= spec.MaxVariation, fmt.Sprintf("%.4f", *in.Variation), "at most 0.2", "The stream's share varies too much from minute to minute.").
		unless(!byMinute, "The intervals do not add up to whole minutes.").strained(*in.Variation)
}

// inShape says how a phase departs from transition, measurement and runout, unbroken and in that order.
func inShape(p *metrics.Phase, order ...results.SubPhase) string {
	order = append(order, results.Drain)
	for i, s := range p.Samples {
		at := slices.Index(order, s.Part)
		switch before := p.Samples[max(i-1, 0)]; {
		case at < 0 || at < slices.Index(order, before.Part):
			return fmt.Sprintf("%s after %s", s.Part, before.Part)
		case i > 0 && s.Start != before.End():
			return "a gap of " + human.Duration(s.Start-before.End()) + " within the phase"
		}
	}
	return ""
}

func (e *evidence) follows(p, before *metrics.Phase, name string) string {
	at := slices.Index(e.Phases, p)
	switch {
	case slices.ContainsFunc(e.Phases[at+1:], func(o *metrics.Phase) bool { return o.Name == p.Name }):
		return "run more than once"
	case name == "" && at > 0:
		return "after " + e.Phases[at-1].Name
	case name == "":
		return ""
	case before == nil || at == 0 || e.Phases[at-1] != before || before.Part != p.Part:
		return "not directly after " + name
	case p.Start() != before.End() || before.Length(results.Drain) > 0:
		return "a gap of " + human.Duration(p.Start()-before.End()+before.Length(results.Drain)) + " after " + name
	}
	return ""
}

func phaseTable(e *evidence) []Finding {
	var findings []Finding
	previous := ""
	for _, phase := range spec.SPC1Phases {
		p := e.Phase(phase.Name)
		if p == nil {
			findings = append(findings, judge(phase.Name, false, "not run", "all 17 phases", "The run does not have this phase."))
			previous = phase.Name
			continue
		}
		problem := cmp.Or(e.follows(p, e.Phase(previous), previous), inShape(p, results.Transition, results.Measurement, results.Runout))
		findings = append(findings,
			judge(p.Name, problem == "", cmp.Or(problem, "in order"), "in order, without gaps", "The phases must follow each other in one unbroken load."),
			atLeast(p.Name+" transition", p.Length(results.Transition), spec.SPC1Transition),
			exactly(p.Name+" runout", p.Length(results.Runout), spec.SPC1Runout))
		previous = phase.Name
	}
	return findings
}

// unbrokenLoad looks at every sub-phase, since a rest during a transition would help the measurement after it.
func unbrokenLoad(p *metrics.Phase) Finding {
	const enough, longWait = 50, 5 * time.Second // chance never empties an interval that expects so many requests
	var idle time.Duration
	for i, s := range p.Samples {
		if s.Part != results.Drain && s.Length >= time.Second && float64(s.Load)*s.Length.Seconds() >= enough && metrics.Sum(p.Samples[i:i+1], nil).Requests == 0 {
			idle += s.Length
		}
	}
	if idle == 0 && p.Whole.MaxWait > longWait {
		return review(p.Name, "a request waited "+human.Duration(p.Whole.MaxWait), "The load paused. Ask whether the storage or the host stalled.")
	}
	return judge(p.Name, idle == 0, human.Duration(idle)+" without a request", "none", "The load stopped, so the storage could rest.").strained(idle.Seconds())
}

func equalTransitions(e *evidence) []Finding {
	first := e.Phase(spec.RampD100)
	if first == nil {
		return one(notRun(spec.RampD100))
	}
	want := first.Length(results.Transition)
	return e.over(spec.SPC1Phases[2:], func(_ spec.Phase, p *metrics.Phase) []Finding {
		got := p.Length(results.Transition)
		return one(judge(p.Name, got == want, human.Duration(got), human.Duration(want)+", as in RAMPD_100", "The transitions differ."))
	})
}

func sustainDuration(e *evidence) []Finding {
	return forPhases(spec.SPC1Phases[:1], func(p *metrics.Phase) Finding { return atLeast(p.Name, p.Measured.Length, spec.SPC1Sustain) })(e)
}

func phaseDurations(e *evidence) []Finding {
	return forPhases(spec.SPC1Phases[1:], func(p *metrics.Phase) Finding { return exactly(p.Name, p.Measured.Length, spec.SPC1Measurement) })(e)
}

// againstReported compares a phase's throughput with the reported IOPS.
func (e *evidence) againstReported(name, limit string, ok func(share exact) bool) Finding {
	p := e.Phase(name)
	switch {
	case p == nil || p.Measured.Length == 0:
		return notRun(name)
	case e.SPC1.IOPS == nil || *e.SPC1.IOPS == 0:
		return missing(name, "There is no reported IOPS to compare with, because RAMPD_100 measured none.")
	}
	share := rate(p.Measured).over(number(*e.SPC1.IOPS))
	return judge(name, ok(share), fmt.Sprintf("%s IOPS (%s)", human.Float(p.IOPS, 2), share.percent()),
		fmt.Sprintf("%s %s", limit, human.Int(*e.SPC1.IOPS)), "The reported throughput was not held.").strained(share.distance(number(1)).float())
}

func sustainThroughput(e *evidence) []Finding {
	findings := one(e.againstReported(spec.Sustain, "within 5% of", func(share exact) bool {
		return share.distance(number(1)).atMost(fraction(spec.RepeatPercent, 100))
	}))
	if p, full := e.Phase(spec.Sustain), e.Phase(spec.RampD100); p != nil && full != nil {
		findings = append(findings, loadIs(p, p.Name+" load", full.Load))
	}
	return findings
}

func above95(names ...string) func(*evidence) []Finding {
	return func(e *evidence) (findings []Finding) {
		for _, name := range names {
			findings = append(findings, e.againstReported(name, "above 95% of", fraction(100-spec.RepeatPercent, 100).below))
		}
		return findings
	}
}

// loadIs checks the load of every interval but the transition's, where another generator may ramp.
func loadIs(p *metrics.Phase, subject string, want int64) Finding {
	got := p.Load
	for _, s := range p.Samples {
		if s.Part != results.Transition && s.Load != want {
			got = s.Load
		}
	}
	if want == 0 && p.Measured.Requests > 0 {
		return judge(subject, false, human.Count(p.Measured.Requests, "request"), "no load", "The idle phase was not idle.")
	}
	return judge(subject, got == want, human.Int(got)+" IOPS", human.Int(want)+" IOPS", "The phase ran at the wrong load.")
}

func phaseLoads(e *evidence) []Finding {
	full := e.Phase(spec.RampD100)
	if full == nil || full.Load == 0 {
		return one(missing(spec.RampD100, "The run does not show the full load."))
	}
	return e.over(spec.SPC1Phases, func(phase spec.Phase, p *metrics.Phase) []Finding {
		return one(loadIs(p, p.Name, phase.Load(full.Load)))
	})
}

func alike(first, second string) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		a, b := e.Phase(first), e.Phase(second)
		if a == nil {
			return one(notRun(first))
		} else if b == nil {
			return one(notRun(second))
		}
		length := func(p *metrics.Phase) time.Duration { return p.Whole.Length - p.Length(results.Drain) }
		shape := func(p *metrics.Phase) string {
			return fmt.Sprintf("%s at %s IOPS", human.Duration(length(p)), human.Int(p.Load))
		}
		same := a.Load == b.Load && length(a) == length(b) && a.Measured.Length == b.Measured.Length
		return one(judge(second, same, shape(b), shape(a), "The two phases differ."))
	}
}

func repeatResponse(e *evidence) []Finding {
	base := e.Phase(spec.RampD10)
	if base == nil || base.Measured.Requests == 0 {
		return one(missing(spec.RampD10, "There is no response time to compare with."))
	}
	limit := response(base.Measured).times(fraction(100+spec.RepeatPercent, 100))
	if plus := response(base.Measured).plus(number(spec.RepeatSlack)); limit.below(plus) {
		limit = plus
	}
	return forPhases([]spec.Phase{{Name: spec.Repeat1Low}, {Name: spec.Repeat2Low}}, func(p *metrics.Phase) Finding {
		if f, none := withoutRequests(p); none {
			return f
		}
		return judge(p.Name, response(p.Measured).below(limit), human.Millis(p.ResponseMs), "less than "+human.Millis(limit.float()/1e6),
			"The response time of RAMPD_10 was not repeated.").unless(p.Measured.ResponseNs == 0, "The source gives no response time.").strained(p.ResponseMs)
	})(e)
}

func distinctSequences(e *evidence) []Finding {
	seeds, users := map[string]string{}, map[string]int{}
	for _, event := range e.first.Events {
		if event.Sequence != nil {
			seeds[event.Phase] = event.Sequence.Seed
			users[event.Sequence.Seed]++
		}
	}
	return forPhases(spec.Repeatability, func(p *metrics.Phase) Finding {
		seed, ok := seeds[p.Name]
		if !ok {
			return missing(p.Name, "The run does not show which sequence of requests the phase used.")
		}
		return judge(p.Name, users[seed] == 1, "seed "+seed, "used by no other phase", "Another phase issued the same requests.")
	})(e)
}

func wholeSequence(e *evidence) []Finding {
	var findings []Finding
	var before *metrics.Phase
	for _, name := range []string{spec.Prefill, spec.Verify1, spec.Sustain, spec.Repeat2Top, spec.Verify2, spec.Persist1} {
		p := e.Phase(name)
		switch {
		case p == nil:
			findings = append(findings, notRun(name))
			continue
		case before != nil:
			ok := p.Part == before.Part && p.Start() >= before.End()
			findings = append(findings, judge(name, ok, "starts at "+human.Duration(p.Start()), "after "+before.Name+", in the same invocation", "The steps are out of order."))
		}
		before = p
	}
	return findings
}

func contentMix(e *evidence) []Finding {
	var findings []Finding
	for _, name := range []string{spec.Verify1, spec.Verify2} {
		at := slices.IndexFunc(e.first.Events, func(event results.Event) bool { return event.Content != nil && event.Phase == name })
		if at < 0 {
			findings = append(findings, missing(name, "The run has no sample of the content."))
			continue
		}
		c := e.first.Events[at].Content
		n := c.Text + c.Binary + c.Sparse + c.Other
		if n < spec.ContentMinSamples {
			findings = append(findings, judge(name, false, human.Count(n, "block"), "at least 10,000", "").unless(true, "The sample is too small to judge by."))
			continue
		}
		ok := spec.IsContentMix(c.Text, c.Binary, c.Sparse, n)
		measured := fmt.Sprintf("%s text, %s binary, %s sparse", fraction(c.Text, n).percent(), fraction(c.Binary, n).percent(), fraction(c.Sparse, n).percent())
		findings = append(findings, judge(name, ok, measured, "40%, 20%, 40% within 2 points", "The ASUs do not hold the required content."))
	}
	return findings
}
