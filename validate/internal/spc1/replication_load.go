package spc1

import (
	"cmp"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func replicationPhase(a attempt) []rule.Finding {
	p := a.Phase
	if p == nil {
		return rule.One(rule.NotRun(spec.Replication))
	}
	problem := shapeProblem(p)
	if a.Part.Outcome != results.Complete || slices.Contains(a.Loaded(), nil) {
		problem = "it did not go through every sub-phase"
	}
	findings := []rule.Finding{
		rule.Judge(p.Name, problem == "", cmp.Or(problem, "four sub-phases"), "one unbroken load", "The phase is broken up."),
		unbrokenLoad(a.undisturbed(), 0),
	}
	for _, each := range a.pauses() {
		findings = append(findings, each.finding())
	}
	return findings
}

func dataIntact(a attempt) []rule.Finding {
	c := contentFound(a.Part, spec.VerifyIntact)
	if c == nil {
		return rule.One(rule.NotRun(spec.VerifyIntact))
	}
	findings := rule.One(holdsMix(c).About(spec.VerifyIntact))
	for _, s := range a.Part.Stacks {
		if s.HoleBytes > 0 {
			path := a.Part.Volumes[s.Volume].Path
			findings = append(findings, rule.Breaks(path, human.Bytes(s.HoleBytes)+" in holes", "none",
				"The pre-fill left no holes, so those data were unmapped."))
		}
	}
	return findings
}

func replicationLoad(a attempt) []rule.Finding {
	p := a.Phase
	full := a.evidence.Phase(spec.RampD100)
	if p == nil || full == nil {
		return rule.One(rule.Lacks(spec.Replication, "The run lacks this phase or RAMPD_100."))
	}
	findings := []rule.Finding{loadIs(p, spec.ReplicationPhase.Load(full.Load)), rule.OfferedLoad(a.undisturbed())}
	if p.Measured.Requests == 0 {
		return findings
	}
	findings = append(findings, streamWorkloads(p), rule.LeftTheHost(p))
	// A sub-phase at a lower load, or with an easier mix, could hide in the mean of all four.
	for _, s := range a.Loaded() {
		if within := a.undisturbedIn(s); within != nil {
			findings = append(findings, rule.OfferedLoad(within), roughShares(within))
		}
	}
	return append(findings, streamsOf(p, func(s stream) rule.Finding {
		return streamShare(s).UnprovenIf(p.Measured.Length < spec.SPC1Measurement, "The phase is too short to judge its mix.")
	})...)
}

var unfinished = rule.Lacks("sub-phase", "The run did not get through this sub-phase.")

func lasts(s *metrics.SubPhase, least time.Duration) []rule.Finding {
	if s == nil {
		return rule.One(unfinished)
	}
	return rule.One(rule.AtLeast(s.Name, s.To-s.From, least))
}

func synchronousLasts(a attempt) []rule.Finding  { return lasts(a.Synchronous, spec.Synchronous) }
func singleSystemLasts(a attempt) []rule.Finding { return lasts(a.SingleSystem, spec.SingleSystem) }
func resumptionLasts(a attempt) []rule.Finding   { return lasts(a.Resumption, spec.Resumption) }

func resynchronized(a attempt) []rule.Finding {
	if a.Resync == nil {
		return rule.One(unfinished)
	}
	length := a.Resync.To - a.Resync.From
	f := rule.Present(a.Resync.Name, human.Duration(length))
	if written := a.SingleSystem.Tally.BytesWritten; tooQuick(written, length) {
		f = f.ForReview(human.Bytes(written) + " were written while the link was down, and no link carries that so quickly. " +
			"Ask whether the command reports the link, and not the data.")
	}
	return rule.One(f)
}

func replicationFailures(a attempt) []rule.Finding {
	failed := metrics.Sum(a.Part.Samples, nil).Failed
	if slices.ContainsFunc(a.Part.Events, func(e results.Event) bool { return e.Failure != nil }) {
		failed = max(failed, 1)
	}
	f := rule.Judge(spec.Replication, failed == 0, human.Int(failed)+" failed", "none", "The workload must go on without error.")
	return rule.One(f.UnprovenIf(failed == 0 && a.Phase == nil, "The phase did not run."))
}
