package spc1

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

const replicationKey = "extensions.replication."

// attempt is the last run of the replication extension.
type attempt struct {
	*metrics.Replication
	evidence *rule.Evidence
	declared *disclosure.Replication
}

func hasReplication(e *rule.Evidence) bool { return e.SPC1.Replication != nil }

func replicationRule(id, clause string, check func(attempt) []rule.Finding, summary string) rule.Rule {
	ifRun := func(e *rule.Evidence) []rule.Finding {
		if !hasReplication(e) {
			return rule.One(rule.Exempt("run", "The replication extension was not run."))
		}
		return check(attempt{e.SPC1.Replication, e, &e.Disclosure.Extensions.Replication})
	}
	return rule.New("replication-"+id, clause, ifRun, "Replication: "+summary)
}

// replicationRules cite the clauses of the extension, not those of SPC-1.
func replicationRules() []rule.Rule {
	return []rule.Rule{
		replicationRule("attestation", "4.2", attestation,
			"the sponsor says how the storage commits, logs and stays crash-consistent"),
		replicationRule("changes", "4.6", replicationChanges,
			"any change to the configuration is disclosed"),
		replicationRule("volumes", "4.9", allReplicated,
			"every volume of the three ASUs is replicated"),
		replicationRule("conduct", "6.1", replicationConduct,
			"its part meets SPC-1's rules on seals, origin, dates, configuration, caches and hosts"),
		replicationRule("attempts", "6.1", earlierAttempts,
			"it was attempted once"),
		replicationRule("phase", "6.4", replicationPhase,
			"the four sub-phases ran in order, in one unbroken measurement interval, with no other load"),
		replicationRule("intact", "6.5.3", dataIntact,
			"the data set of the SPC-1 run is intact"),
		replicationRule("baseline", "6.5.4", baselineTransfer,
			"a baseline transfer took place, and ended in sync before the load began"),
		replicationRule("in-sync", "6.6.1", staysInSync,
			"the pair is in sync before the cut and at the end (6.9.4)"),
		replicationRule("load", "6.6.2", replicationLoad,
			fmt.Sprintf("the load is %d%% of the run's, truncated, with the SPC-1 mix", spec.ReplicationPhase.Percent)),
		replicationRule("synchronous", "6.6.3", synchronousLasts,
			fmt.Sprintf("the synchronous sub-phase lasts at least %g minutes", spec.Synchronous.Minutes())),
		replicationRule("link-down", "6.7.1", linkIsDown,
			"the pair is out of sync all the while the link is cut"),
		replicationRule("cut", "6.7.2", instantCut,
			fmt.Sprintf("the cut command takes at most %g second", spec.LongestCut.Seconds())),
		replicationRule("single-system", "6.7.3", singleSystemLasts,
			fmt.Sprintf("the link is down for at least %g minutes", spec.SingleSystem.Minutes())),
		replicationRule("failed-requests", "6.7.5", replicationFailures,
			"no request fails (also 6.8.3)"),
		replicationRule("resync", "6.8.5", resynchronized,
			"the pair comes back into sync under load"),
		replicationRule("resumption", "6.9.2", resumptionLasts,
			fmt.Sprintf("the resumption sub-phase lasts at least %g minutes", spec.Resumption.Minutes())),
		replicationRule("pricing", "9.3", replicationPricing,
			"its further hardware and licences are priced, by the rules for the main list"),
		replicationRule("disclosure", "10.1", replicationDisclosure,
			"the secondary system, the network and the procedure are described"),
		replicationRule("event-log", "11.1", eventLog,
			"an event log, or another record with timestamps, is there for the auditor"),
	}
}

// replicated reports whether the extension was run, and none of its rules fails or lacks evidence.
func replicated(e *rule.Evidence) bool {
	for _, r := range replicationRules() {
		if slices.ContainsFunc(r.Apply(e), rule.Finding.Objects) {
			return false
		}
	}
	return hasReplication(e)
}

// replicationConduct holds the attempt's part to the rules that the base result's parts meet.
func replicationConduct(a attempt) []rule.Finding {
	p := a.Part
	findings := []rule.Finding{rule.Trusted(p), spc.ConfiguredAs(a.evidence.First, p), rule.PartUnbuffered(p)}
	for _, log := range a.evidence.Run.PartsOf(results.KindEventLog) {
		findings = append(findings, rule.Trusted(log))
	}
	if base := a.evidence.First.Origin; p.Origin != base {
		findings = append(findings, rule.Breaks(p.Folder(), string(p.Origin), string(base), "The part's origin is not the run's."))
	}
	key, edition := spc.LatestEdition(&a.evidence.Disclosure.Submission)
	ended := a.evidence.Ended()
	return slices.Concat(findings, spc.InAGuest(p), rule.NotBefore(key, edition, ended),
		rule.NotBefore("auditor.date", a.evidence.Disclosure.Auditor.Date, ended), rule.PartProcessors(p),
		spc.WorkersOf(p, spc.KeptSchedule), spc.WorkersOf(p, spc.SawVolumes), spc.WorkersOf(p, hostShare))
}

func earlierAttempts(a attempt) (findings []rule.Finding) {
	for _, p := range a.evidence.Run.PartsOf(results.KindReplication) {
		if p != a.Part {
			ask := strings.TrimSpace(rule.Sentence(p.Error) + " Only " + a.Part.Folder() + " is judged. Ask why it was run again.")
			findings = append(findings, rule.Ask(p.Folder(), string(p.Outcome), ask))
		}
	}
	return append(findings, rule.Present(a.Part.Folder(), "the last attempt"))
}

func attestation(a attempt) []rule.Finding {
	findings := rule.One(rule.Declared(replicationKey+"attestation", a.declared.Attestation,
		"Confirm the four points of 4.2, and that the two systems are distinct and of one model (4.4, 4.7)."))
	return append(findings, anotherMode(a)...)
}

var asynchronous = regexp.MustCompile(`(?i)\b(a|semi-?)sync(hronous(ly)?)?\b`)

// anotherMode has a finding only for an account of the pair, or a command, that calls it asynchronous.
func anotherMode(a attempt) []rule.Finding {
	d := a.declared
	accounts := []string{d.Attestation, d.Changes, d.SecondarySetup, d.SecondaryConfiguration, d.Process}
	for _, l := range a.Links {
		accounts = append(accounts, l.Command.Line)
	}
	at := slices.IndexFunc(accounts, asynchronous.MatchString)
	if at < 0 {
		return nil
	}
	f := rule.Ask("mode", rule.Quoted(accounts[at]),
		"Confirm that each write reached both systems before it was acknowledged.")
	return rule.One(f.WithSeverity(1))
}

func replicationChanges(a attempt) []rule.Finding {
	f := rule.Admitted(replicationKey+"changes", a.declared.Changes,
		"Confirm that only what replication needs was changed, and that nothing was removed.")
	if change := spc.ChangeOfLayers(a.evidence.First, a.Part); f.Status == rule.Pass && change != "" {
		return rule.One(rule.Ask(f.Subject, "none, and "+change, "Confirm that the list of changes is complete."))
	}
	lines := a.declared.Pricing.Lines
	added := slices.IndexFunc(lines, func(l disclosure.Line) bool { return l.Category == disclosure.Hardware })
	if f.Status == rule.Pass && added >= 0 {
		measured := "none, and " + rule.Quoted(lines[added].Description) + " in the extension's price list"
		return rule.One(rule.Ask(f.Subject, measured, "Added hardware is a change. Confirm that the list is complete."))
	}
	return rule.One(f)
}

func allReplicated(a attempt) []rule.Finding {
	const key = replicationKey + "all_volumes"
	switch all := a.declared.AllVolumes; {
	case all == nil:
		return rule.One(rule.Undisclosed(key))
	case !*all:
		return rule.One(rule.Breaks(key, "not all", "all", "Every volume must be replicated."))
	}
	mirrored := slices.DeleteFunc(slices.Clone(a.Part.Stacks), func(s results.Stack) bool {
		return !slices.Contains(spc.DriversOf(s), "drbd")
	})
	if n, all := len(mirrored), len(a.Part.Stacks); n > 0 && n < all {
		return rule.One(rule.Ask(key, fmt.Sprintf("declared, and DRBD under %d of %d volumes", n, all), "Confirm what replicates the others."))
	}
	return rule.One(rule.Ask(key, "declared", "Confirm it on the storage."))
}

func replicationPricing(a attempt) []rule.Finding {
	const key = replicationKey + "items"
	if a.TotalPrice == nil && a.declared.IncludedIn == "" {
		return rule.One(rule.Undisclosed(key))
	}
	if a.TotalPrice == nil {
		return rule.One(nothingAdded(a.declared.IncludedIn))
	}
	list := spc.PriceList{
		Sheet:    metrics.PriceSheet(&a.declared.Pricing),
		Key:      key,
		Pricing:  &a.declared.Pricing,
		Evidence: a.evidence,
	}
	complete := rule.Ask(key, a.TotalPrice.String(),
		"Confirm that it has all that replication adds, but not the secondary system or its switches.")
	return slices.Concat(rule.One(complete), spc.Quotations(list), spc.LineItems(list), addedMiscellaneous(list),
		spc.DiscountBasis(list), spc.SupportPriced(list.Pricing))
}

// nothingAdded takes "none" for an answer, since replication may need no line of either list.
func nothingAdded(includedIn string) rule.Finding {
	const key = replicationKey + "included_in"
	if f := rule.Answered(key, includedIn); f.Objects() {
		return f
	}
	return rule.Ask(key, rule.Brief(includedIn), "Confirm that replication needs no further hardware or licence.")
}

// addedMiscellaneous leaves it to a person whether the limit is a share of the extension's list, or of both.
func addedMiscellaneous(list spc.PriceList) []rule.Finding {
	own := spc.Miscellaneous(list)
	both := *list.Sheet
	both.Total = both.Total.Add(metrics.PriceSheet(&list.Evidence.Disclosure.Pricing).Total)
	list.Sheet = &both
	if own[0].Status == rule.Fail && spc.Miscellaneous(list)[0].Status != rule.Fail {
		return rule.One(own[0].ForReview("It is under 0.1% only of both lists together. Decide whether that serves."))
	}
	return own
}

func replicationDisclosure(a attempt) []rule.Finding {
	d := a.declared
	return []rule.Finding{
		rule.Stated(replicationKey+"secondary_setup", d.SecondarySetup),
		rule.Stated(replicationKey+"secondary_configuration", d.SecondaryConfiguration),
		rule.Given(replicationKey+"diagram", d.Diagram.Given()),
		spc.Procedure(d.Scripts, replicationKey+"process", d.Process),
	}
}

func eventLog(a attempt) []rule.Finding {
	const key, ask = replicationKey + "timestamps", "Compare its times with the sub-phases."
	addedLater := slices.ContainsFunc(a.evidence.Run.PartsOf(results.KindEventLog), func(p *results.Part) bool {
		return p.Part > a.Part.Part && holdsALog(p)
	})
	switch {
	case addedLater || a.Part.File(results.EventLogFile).Size > 0:
		return rule.One(rule.Ask("event log", "sealed in the run", ask))
	case len(bytes.TrimSpace(a.declared.Timestamps.Data)) > 0:
		return rule.One(rule.Ask(key, a.declared.Timestamps.Name, ask))
	}
	return rule.One(rule.Lacks("event log",
		"Add one that is not empty with assay import event-log, or give "+key+" in the disclosure."))
}

func holdsALog(p *results.Part) bool {
	filled := func(name string) bool { return p.File(name).Size > 0 }
	return p.Source != nil && slices.ContainsFunc(p.Source.Files, filled)
}
