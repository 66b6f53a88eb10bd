package spc2

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

func runsOf(test string) (names []string) {
	for n := range spec.SPC2Runs[test] {
		names = append(names, spec.RunName(test, n+1))
	}
	return names
}

// eachRun applies a check to the 51 runs.
func eachRun(check rule.PhaseCheck) rule.Check {
	return rule.Named(check, slices.Concat(runsOf(spec.LFP), runsOf(spec.LDQ), runsOf(spec.VOD))...)
}

// inSequences applies a check to the 50 runs of LFP and LDQ.
func inSequences(e *rule.Evidence, check func(spec.Sequence, *metrics.Phase) rule.Finding) (findings []rule.Finding) {
	for _, q := range spec.SPC2Sequences {
		for i := range spec.SequenceRuns {
			findings = append(findings, e.InPhase(q.Run(i), func(p *metrics.Phase) rule.Finding { return check(q, p) }))
		}
	}
	return findings
}

// phaseClause is the clause in which a sequence's own test phase repeats a rule.
// The first phase of each test has one paragraph fewer ahead of its rules than the later ones.
func phaseClause(q spec.Sequence, paragraph int) string {
	if q.Number > 2 {
		paragraph++
	}
	return fmt.Sprintf("%s.%d", q.Clause, paragraph)
}

// testClause is a clause of the first phase of a sequence's test, under which the stream counts are defined.
func testClause(q spec.Sequence, paragraph int) string {
	first := slices.IndexFunc(spec.SPC2Sequences, func(other spec.Sequence) bool { return other.Test == q.Test })
	return phaseClause(spec.SPC2Sequences[first], paragraph)
}

// The specification puts no number on an interruption. A pause of one interval is none.
const (
	shortPause = spec.SPC2Interval
	longPause  = time.Minute
)

// pauseBefore counts the earlier phase's drain, in which there is no load either.
func pauseBefore(p, before *metrics.Phase) time.Duration {
	return p.Start() - before.End() + before.Length(results.Drain)
}

// directlyAfter judges the pause between two steps of one test.
func directlyAfter(p, before *metrics.Phase) rule.Finding {
	pause := pauseBefore(p, before)
	f := rule.Judge(p.Name, pause <= shortPause, human.Duration(max(pause, 0))+" after "+before.Name,
		"at most "+human.Duration(shortPause), "The sequence was interrupted.")
	if pause > shortPause && pause <= longPause {
		f = f.ForReview(askAboutPause)
	}
	return f.WithSeverity(pause.Seconds())
}

const askAboutPause = "Ask what was done in the pause."

// follows is directlyAfter, but allows any pause between two tests.
func follows(p, before *metrics.Phase) rule.Finding {
	f := directlyAfter(p, before)
	test, _, _ := strings.Cut(p.Name, "_")
	if f.Status == rule.Fail && !strings.HasPrefix(before.Name, test) {
		return f.ForReview(askAboutPause)
	}
	return f
}

// wholeSequence lets the three tests come in any order (6.4.2).
func wholeSequence(e *rule.Evidence) (findings []rule.Finding) {
	position := func(name string) int {
		return slices.IndexFunc(e.Phases, func(p *metrics.Phase) bool { return p.Name == name })
	}
	tests := [][]string{runsOf(spec.LFP), runsOf(spec.LDQ), runsOf(spec.VOD)}
	slices.SortStableFunc(tests, func(a, b []string) int { return position(a[0]) - position(b[0]) })

	var want []string
	first := len(e.Phases)
	for _, name := range append(slices.Concat(tests...), spec.Persist1) {
		if position(name) < 0 {
			findings = append(findings, rule.NotRun(name))
			continue
		}
		want = append(want, name)
		first = min(first, position(name))
	}
	findings = append(findings, warmUps(e, e.Phases[:first])...)
	findings = append(findings, rule.Cite("6.3.11", spc.OnlySteps(e.Other, spec.Prefill, spec.Persist2)...)...)
	got := e.Phases[first:]
	for i, p := range got {
		if i == len(want)-1 && p.Name == spec.Persist1 && p.Part.Kind == results.KindPersist1 {
			findings = append(findings, spc.RunAgain(p))
			continue
		}
		if i >= len(want) || p.Name != want[i] || p.Part != e.First {
			return append(findings,
				rule.Breaks(p.Name, fmt.Sprintf("step %d", i+1), "each run once, in order", "The runs are out of order."))
		}
		if i > 0 {
			findings = append(findings, follows(p, got[i-1]))
		}
	}
	return findings
}

// warmUps has a finding for each load before the first test that is no part of an idle test.
func warmUps(e *rule.Evidence, before []*metrics.Phase) (findings []rule.Finding) {
	for _, p := range before {
		ofIdleTest := e.SPC2.Energy != nil && slices.Contains(idlePhases(e), p.Name)
		if p.Whole.Requests > 0 && !ofIdleTest {
			f := rule.Breaks(p.Name, human.Count(p.Whole.Requests, "request")+" before the first test", "none",
				"Only the pre-fill and a whole idle test may come first. Other work warms the storage up.")
			findings = append(findings, f.Citing("6.3.11"))
		}
	}
	return findings
}
