package validate

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

const replicationKey = "extensions.replication."

// replicationRules cite the clauses of the extension, not those of SPC-1.
func replicationRules() []Rule {
	rule := func(id, clause, summary string, check func(*evidence, *metrics.Replication) []Finding) Rule {
		return Rule{"replication-" + id, clause, "Replication: " + summary, func(e *evidence) []Finding {
			if e.SPC1.Replication == nil {
				return one(notApplicable("run", "The replication extension was not run."))
			}
			return check(e, e.SPC1.Replication)
		}}
	}
	return []Rule{
		rule("attestation", "4.2", "the sponsor says how the storage commits, logs and stays crash-consistent", attestation),
		rule("changes", "4.6", "any change to the configuration is disclosed", replicationChanges),
		rule("volumes", "4.9", "every volume of the three ASUs is replicated", allReplicated),
		rule("phase", "6.4", "the four sub-phases ran in order, in one unbroken measurement interval", replicationPhase),
		rule("intact", "6.5.3", "the data set of the SPC-1 run is intact", dataIntact),
		rule("baseline", "6.5.4", "the baseline transfer ended in sync before the load began", baselineTransfer),
		rule("in-sync", "6.6.1", "the pair is in sync before the cut and at the end (6.9.4)", staysInSync),
		rule("load", "6.6.2", "the load is 25% of the run's, truncated, with the SPC-1 mix", replicationLoad),
		rule("synchronous", "6.6.3", "the synchronous sub-phase lasts at least 5 minutes", lastsAtLeast(0, spec.Synchronous)),
		rule("link-down", "6.7.1", "the pair is out of sync while the link is cut", linkIsDown),
		rule("cut", "6.7.2", "the cut takes at most 1 second", instantCut),
		rule("single-system", "6.7.3", "the link is down for at least 15 minutes", lastsAtLeast(1, spec.SingleSystem)),
		rule("failed-requests", "6.7.5", "no request fails (also 6.8.3)", replicationFailures),
		rule("resync", "6.8.5", "the pair comes back into sync under load", lastsAtLeast(2, 0)),
		rule("resumption", "6.9.2", "the resumption sub-phase lasts at least 15 minutes", lastsAtLeast(3, spec.Resumption)),
		rule("pricing", "9.3", "its further hardware and licences are priced", replicationPricing),
		rule("disclosure", "10.1", "the secondary system, the network and the procedure are described", replicationDisclosure),
		rule("event-log", "11.1", "an event log, or another record with timestamps, is there for the auditor", eventLog),
	}
}

// replicated reports whether the extension was run, and none of its rules fails or lacks evidence.
func (e *evidence) replicated() bool {
	return e.SPC1 != nil && e.SPC1.Replication != nil && !slices.ContainsFunc(replicationRules(), func(r Rule) bool {
		findings := r.check(e)
		return len(findings) == 0 || slices.ContainsFunc(findings, func(f Finding) bool { return f.Status == Fail || f.Status == Missing })
	})
}

func declaration(key, words, ask string) []Finding {
	if words == "" {
		return one(undisclosed(key))
	}
	return one(review(key, brief(words), ask))
}

func attestation(e *evidence, _ *metrics.Replication) []Finding {
	return declaration(replicationKey+"attestation", e.d.Extensions.Replication.Attestation, "Confirm the four points of 4.2, and that the two systems are distinct and of one model (4.4, 4.7).")
}

func replicationChanges(e *evidence, _ *metrics.Replication) []Finding {
	return declaration(replicationKey+"changes", e.d.Extensions.Replication.Changes, "Confirm that only what replication needs was changed, and that nothing was removed.")
}

func allReplicated(e *evidence, _ *metrics.Replication) []Finding {
	const key = replicationKey + "all_volumes"
	if all := e.d.Extensions.Replication.AllVolumes; all == nil {
		return one(undisclosed(key))
	} else if !*all {
		return one(judge(key, false, "not all", "all", "Every volume must be replicated."))
	}
	return one(review(key, "declared", "Confirm it on the storage."))
}

func replicationPhase(_ *evidence, r *metrics.Replication) []Finding {
	p := r.Phase
	if p == nil {
		return one(notRun(spec.Replication))
	}
	problem := inShape(p, results.Transition, results.Measurement, results.Runout)
	if r.Part.Outcome != results.Complete || slices.Contains(r.Loaded(), nil) {
		problem = "it did not go through every sub-phase"
	}
	return []Finding{judge(p.Name, problem == "", cmp.Or(problem, "four sub-phases"), "one unbroken load", "The phase is broken up."), unbrokenLoad(p)}
}

func dataIntact(_ *evidence, r *metrics.Replication) []Finding {
	for _, event := range r.Part.Events {
		if c := event.Content; c != nil {
			total := c.Text + c.Binary + c.Sparse + c.Other
			return one(judge(event.Phase, spec.IsContentMix(c.Text, c.Binary, c.Sparse, total) && c.Zeroed == 0, fmt.Sprintf("%d text, %d binary, %d sparse, %d zeroed", c.Text, c.Binary, c.Sparse, c.Zeroed),
				"40/20/40, none zeroed", "The ASUs no longer hold the run's data.").unless(total < 10_000, "Too few blocks were read."))
		}
	}
	return one(notRun(spec.VerifyIntact))
}

func baselineTransfer(_ *evidence, r *metrics.Replication) []Finding {
	if r.Baseline == nil || r.Phase == nil {
		return one(missing("baseline", "The run does not show the pair in sync, and then a load."))
	}
	return one(judge("baseline", r.Baseline.To <= r.Phase.Start(), human.Duration(r.Baseline.To-r.Baseline.From), "over before the load", "The load began during the baseline transfer."))
}

// answered judges what the in-sync command said within a sub-phase.
func answered(r *metrics.Replication, s *metrics.SubPhase, want bool, whyNot string) Finding {
	if s == nil {
		return missing("sub-phase", "The run did not get this far.")
	}
	answers := r.Answers(s)
	// An answer that ends one sub-phase says nothing of the next.
	answers = slices.DeleteFunc(answers, func(l *results.Link) bool { return l.Command.Start+l.Command.Length == s.From })
	if len(answers) == 0 && slices.ContainsFunc(r.Links, func(l *results.Link) bool { return l.Manual && l.Action == results.InSync }) {
		return review(s.Name, "watched by the operator", "Confirm the state of the pair from the event log.")
	}
	words := map[bool]string{true: "in sync", false: "out of sync"}
	for _, l := range answers {
		if l.Command.Exit < 0 || l.Command.Exit >= 126 { // it was stopped, or the shell or ssh could not run it
			return missing(s.Name, "The in-sync command gave no answer: "+l.Command.Error+".")
		} else if (l.Command.Exit == 0) != want {
			return judge(s.Name, false, words[!want], words[want], whyNot)
		}
	}
	return present(s.Name, words[want]).unless(len(answers) == 0, "The pair was not asked.")
}

func staysInSync(_ *evidence, r *metrics.Replication) []Finding {
	const whyNot = "The pair did not replicate throughout."
	return []Finding{answered(r, r.Synchronous, true, whyNot), answered(r, r.Resumption, true, whyNot)}
}

func linkIsDown(_ *evidence, r *metrics.Replication) []Finding {
	return one(answered(r, r.SingleSystem, false, "The cut did not work, or the in-sync command always says yes."))
}

func replicationLoad(e *evidence, r *metrics.Replication) []Finding {
	p, full := r.Phase, e.Phase(spec.RampD100)
	if p == nil || full == nil {
		return one(missing(spec.Replication, "The run lacks this phase or RAMPD_100."))
	}
	findings := []Finding{loadIs(p, p.Name, spec.ReplicationPhase.Load(full.Load)), offeredLoad(p)}
	if mix, byMinute := p.Mix(); p.Measured.Requests > 0 {
		for i, in := range mix {
			f := streamShare(p, spec.SPC1Streams[i], in, byMinute).unless(p.Measured.Length < spec.SPC1Measurement, "The phase is too short to judge its mix.")
			f.Subject = p.Name + " " + in.Stream
			findings = append(findings, f)
		}
	}
	return findings
}

func lastsAtLeast(index int, least time.Duration) func(*evidence, *metrics.Replication) []Finding {
	return func(_ *evidence, r *metrics.Replication) []Finding {
		s := r.Loaded()[index]
		switch {
		case s == nil:
			return one(missing("sub-phase", "The run did not get through this sub-phase."))
		case least == 0:
			return one(present(s.Name, human.Duration(s.To-s.From)))
		}
		return one(atLeast(s.Name, s.To-s.From, least))
	}
}

func instantCut(_ *evidence, r *metrics.Replication) []Finding {
	switch {
	case r.Cut == nil:
		return one(missing("cut", "The link was not cut."))
	case r.Cut.Manual:
		return one(review("cut", "by the operator", "Confirm from the event log that every link failed within a second, unannounced."))
	}
	return one(judge("cut", r.Cut.Command.Length <= spec.LongestCut, human.Duration(r.Cut.Command.Length), "at most 1 s", "The command took too long to stand for a sudden failure."))
}

func replicationFailures(_ *evidence, r *metrics.Replication) []Finding {
	failed := metrics.Sum(r.Part.Samples, nil).Failed
	if slices.ContainsFunc(r.Part.Events, func(e results.Event) bool { return e.Failure != nil }) {
		failed = max(failed, 1)
	}
	return one(judge(spec.Replication, failed == 0, human.Int(failed)+" failed", "none", "The workload must go on without error.").unless(failed == 0 && r.Phase == nil, "The phase did not run."))
}

func replicationPricing(e *evidence, r *metrics.Replication) []Finding {
	d := e.d.Extensions.Replication
	if r.TotalPrice == nil && d.IncludedIn == "" {
		return one(undisclosed(replicationKey + "items"))
	} else if r.TotalPrice == nil {
		return declaration(replicationKey+"included_in", d.IncludedIn, "Confirm that replication needs no further hardware or licence.")
	}
	own, whole := *e, *e.d
	whole.Pricing, own.d = d.Pricing, &whole
	sheet := metrics.PriceSheet(&d.Pricing)
	return slices.Concat(one(review(replicationKey+"items", r.TotalPrice.String(), "Confirm that it has all that replication adds, but not the secondary system or its switches.")),
		lineItems(&own, sheet), discountBasis(&own, sheet))
}

func replicationDisclosure(e *evidence, _ *metrics.Replication) []Finding {
	d := &e.d.Extensions.Replication
	return disclosed(text(replicationKey+"secondary_setup", d.SecondarySetup), text(replicationKey+"secondary_configuration", d.SecondaryConfiguration),
		item{replicationKey + "diagram", d.Diagram.Given()}, item{replicationKey + "process", d.Process != "" || len(d.Scripts) > 0})
}

func eventLog(e *evidence, r *metrics.Replication) []Finding {
	const ask = "Compare its times with the sub-phases."
	later := slices.ContainsFunc(e.run.PartsOf(results.KindEventLog), func(p *results.Part) bool { return p.Part > r.Part.Part })
	if later || len(r.Part.Files[results.EventLogFile]) > 0 {
		return one(review("event log", "sealed in the run", ask))
	} else if record := e.d.Extensions.Replication.Timestamps; record.Given() {
		return one(review(replicationKey+"timestamps", record.Name, ask))
	}
	return one(missing("event log", "Add it with assay import event-log, or give "+replicationKey+"timestamps in the disclosure."))
}
