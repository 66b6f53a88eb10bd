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
	"github.com/assay-storage/assay/validate/internal/spc"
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
	return slices.Concat(findings, a.otherWork(), a.furtherActions())
}

// otherWork has a finding for each load in the attempt's part but its own (6.3, 6.5.2).
func (a attempt) otherWork() []rule.Finding {
	elsewhere := func(p *metrics.Phase) bool { return p.Part != a.Part }
	findings := spc.OnlySteps(slices.DeleteFunc(slices.Clone(a.evidence.Other), elsewhere), spec.VerifyIntact)
	for _, p := range a.evidence.Phases {
		if !elsewhere(p) && p != a.Phase && p.Whole.Requests > 0 {
			findings = append(findings, spc.OtherWork(p))
		}
	}
	return rule.Cite("6.3", findings...)
}

// furtherActions has a finding for each thing that was done to the link but the baseline, the cut and the restore.
func (a attempt) furtherActions() (findings []rule.Finding) {
	done := map[results.Action]bool{}
	for _, l := range a.Links {
		if l.Action != results.InSync && done[l.Action] {
			measured := "again, " + human.Duration(l.Command.Start) + " into the part"
			findings = append(findings, rule.Ask(string(l.Action), measured,
				"Confirm from the event log that the sub-phases ran once, and in order."))
		}
		done[l.Action] = true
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
	if a.watched() {
		f = f.ForReview("Its end is the operator's word. Confirm it from the event log.")
	}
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
