package validate

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

func isReplication(rule string) bool { return strings.HasPrefix(rule, "replication-") }

var replicationSuite = suite{fixture.Replicated, fixture.SPC1Disclosure, func(rule string) bool { return !isReplication(rule) || rule == "replication-attempts" }}

// links lists the extension's actions of one kind.
func (s *subject) links(action results.Action) (links []*results.Link) {
	for _, e := range s.last().Events {
		if e.Link != nil && e.Link.Action == action {
			links = append(links, e.Link)
		}
	}
	return links
}

func (s *subject) command(action results.Action) *results.Command { return &s.links(action)[0].Command }

// The fixture's answers of the in-sync command, by their place. It is asked every 20 s in three of the sub-phases.
const (
	beforeBaseline = 0
	baselineOver   = 2
	beforeCut      = 20
	whileCut       = 21
	resynced       = 69
	atTheEnd       = 120
)

// answers has the polls from one place up to another end with the given status.
func (s *subject) answers(from, to, exit int) {
	for _, l := range s.links(results.InSync)[from:to] {
		l.Command.Exit = exit
	}
}

// unasked takes some polls out of the run.
func (s *subject) unasked(from, to int) {
	gone := s.links(results.InSync)[from:to]
	s.last().Events = slices.DeleteFunc(s.last().Events, func(e results.Event) bool { return slices.Contains(gone, e.Link) })
}

// stalls empties so many intervals from the moment of an action, and has the next one catch up.
func (s *subject) stalls(from time.Duration, intervals int) {
	samples := s.last().Samples
	at := slices.IndexFunc(samples, func(x results.Sample) bool { return x.Start == from })
	next := samples[at+intervals].Streams
	for i := at; i < at+intervals; i++ {
		for k, c := range samples[i].Streams {
			c.Held = c.Requests
			c.Wait = time.Duration(c.Requests) * time.Second
			c.MaxResponse = time.Duration(intervals) * 10 * time.Second
			next[k].Add(c.Counts)
		}
		samples[i].Streams = nil
	}
}

func (s *subject) answer(n int) *results.Command { return &s.links(results.InSync)[n].Command }

// extension makes the subject's methods change the extension's part.
func (s *subject) extension() *subject {
	s.Part = s.last()
	return s
}

func (s *subject) replication() *disclosure.Replication { return &s.d.Extensions.Replication }

// failedFirst has an attempt in which a request failed come before the fixture's.
func (s *subject) failedFirst() {
	failed := s.last()
	s.again(failed)
	failed.Outcome, failed.Error = results.Failed, "a write timed out"
	failed.Samples[80].Streams[0].Failed = 1
}

func TestReplication(t *testing.T) {
	type d = disclosure.Disclosure
	const phase = "REPLICATION"
	allExtensions := func(s *subject) {
		s.d.Submission.GoldStar = true
		claimed := disclosure.Extension{Status: "Capable"}
		s.d.Extensions.Encryption, s.d.Extensions.NDU, s.d.Extensions.Snapshot = claimed, claimed, claimed
	}
	replicationSuite.try(t,
		replicationHiddenCases(),
		replicationOrdinaryCases(),
		replicationConflictCases(),
		replicationCrossCases(),
		needs("replication-attestation", func(d *d) *string { return &d.Extensions.Replication.Attestation }),
		takesNone("replication-changes", func(d *d) *string { return &d.Extensions.Replication.Changes }),
		doubts("replication-changes", "hardware that was added", disclosure.Software, disclosure.Hardware,
			func(s *subject, category disclosure.Category) {
				s.replication().Changes = "none"
				s.replication().Pricing.Lines[0].Category = category
			}),
		when("replication-volumes", "DRBD under one", Review, func(s *subject) { s.last().Stacks = stacksOf("drbd", "fc", "fc") }),
		doubts("replication-changes", "a layer that was added", "fc", "drbd", func(s *subject, driver string) {
			s.replication().Changes = "none"
			s.Stacks = stacksOf("fc")
			s.last().Stacks = stacksOf(driver)
		}),
		when("replication-phase", "a slow request in every interval", Review, func(s *subject) {
			for _, x := range s.last().Samples {
				x.Streams[0].MaxResponse = 1100 * ms
			}
		}),
		when("replication-volumes", "not all", Fail, func(s *subject) { s.replication().AllVolumes = new(false) }),
		without("replication-volumes", func(s *subject) { s.replication().AllVolumes = nil }),
		sides("replication-phase", "a gap", 0, 1, func(s *subject, by time.Duration) { s.last().Samples[40].Length -= by }),
		when("replication-phase", "cut short", Fail, func(s *subject) { s.last().Outcome = results.Interrupted }),
		when("replication-phase", "a rest", Fail, func(s *subject) { s.last().Samples[30].Streams = nil }),
		without("replication-phase", func(s *subject) { s.extension().drop(phase) }),
		when("replication-intact", "one zeroed block", Fail, func(s *subject) { s.extension().content("VERIFY_INTACT").Zeroed = 1 }),
		sides("replication-intact", "the mix", 0, 1, func(s *subject, n int64) {
			*s.extension().content("VERIFY_INTACT") = results.Content{Text: 3800 - n, Binary: 2000, Sparse: 4200 + n}
		}),
		without("replication-intact", func(s *subject) {
			*s.extension().content("VERIFY_INTACT") = results.Content{Text: 4000, Binary: 1999, Sparse: 4000}
		}),
		sides("replication-baseline", "into the load", 0, 1, func(s *subject, by time.Duration) { s.answer(baselineOver).Length = by }),
		without("replication-baseline", func(s *subject) { s.command(results.Baseline).Exit = 1 }),
		sides("replication-in-sync", "before the cut", 0, 1, func(s *subject, exit int) { s.answer(beforeCut).Exit = exit }),
		sides("replication-in-sync", "at the end", 0, 1, func(s *subject, exit int) { s.answer(atTheEnd).Exit = exit }),
		without("replication-in-sync", func(s *subject) { s.unasked(resynced+1, atTheEnd+1) }),
		when("replication-in-sync", "watched by the operator", Review, func(s *subject) {
			s.unasked(resynced+1, atTheEnd+1)
			s.links(results.InSync)[resynced].Manual = true
		}),
		when("replication-in-sync", "one poll unanswered", Review, func(s *subject) { s.answer(beforeCut).Exit = 255 }),
		sides("replication-link-down", "in the middle", 1, 0, func(s *subject, exit int) { s.answer(whileCut + 20).Exit = exit }),
		limit("replication-link-down", "noticed late", Review, 6, Fail, 7, func(s *subject, n int) { s.answers(whileCut, whileCut+n, 0) }),
		when("replication-link-down", "noticed late, and up again", Fail, func(s *subject) {
			s.answer(whileCut).Exit = 0
			s.answer(whileCut + 20).Exit = 0
		}),
		when("replication-link-down", "a status that speaks of the broken link", Pass, func(s *subject) {
			for _, l := range s.links(results.InSync)[whileCut:resynced] {
				l.Command.Output = "sudo: unable to resolve host one\npeer unreachable (Connection timed out)"
			}
		}),
		when("replication-link-down", "always yes", Fail, func(s *subject) { s.answers(whileCut, resynced, 0) }),
		limit("replication-link-down", "unanswered", Review, 4, Missing, 5, func(s *subject, n int) { s.answers(whileCut, whileCut+n, 2) }),
		when("replication-link-down", "a script that crashes", Missing, func(s *subject) {
			for _, l := range s.links(results.InSync)[whileCut:resynced] {
				l.Command.Output = "Traceback (most recent call last):"
			}
		}),
		doubts("replication-link-down", "not asked for a minute", 2, 3, func(s *subject, n int) { s.unasked(whileCut+5, whileCut+5+n) }),
		doubts("replication-in-sync", "a command that waits for the pair", 2, 3, func(s *subject, n int) {
			slow := s.answer(resynced + 5)
			last := s.answer(resynced + 5 + n)
			slow.Length = last.Start + last.Length - slow.Start
			s.unasked(resynced+6, resynced+6+n)
		}),
		when("replication-link-down", "asked only at the end", Review, func(s *subject) { s.unasked(whileCut, resynced-1) }),
		when("replication-link-down", "asked only at first", Review, func(s *subject) { s.unasked(whileCut+1, resynced) }),
		when("replication-baseline", "in sync already", Review, func(s *subject) { s.answer(beforeBaseline).Exit = 0 }),
		// The ASUs hold 2,003.4 GB.
		doubts("replication-baseline", "too quick", 20_034*ms, 20_033*ms, func(s *subject, d time.Duration) {
			s.command(results.Baseline).Start = s.answer(baselineOver).Start - d
		}),
		when("replication-phase", "a pause at the cut", Review, func(s *subject) { s.stalls(s.command(results.Cut).Start, 6) }),
		when("replication-load", "a pause at the cut", Pass, func(s *subject) { s.stalls(s.command(results.Cut).Start, 6) }),
		when("replication-phase", "a pause at the restore", Review, func(s *subject) { s.stalls(s.command(results.Restore).Start, 3) }),
		limit("replication-phase", "a pause after the cut", Review, 2*time.Minute, Fail, 130*time.Second, func(s *subject, d time.Duration) {
			s.stalls(s.command(results.Cut).Start+d, 3)
		}),
		limit("replication-phase", "a pause for half of the cut", Review, 47, Fail, 48, func(s *subject, n int) {
			s.stalls(s.command(results.Cut).Start, n)
		}),
		when("replication-phase", "a pause at the end of the resync", Review, func(s *subject) { s.stalls(s.answer(resynced).Start-20*time.Second, 1) }),
		doubts("replication-resync", "too quick", time.Second, time.Second-1, func(s *subject, d time.Duration) {
			s.command(results.Restore).Start = s.answer(resynced).Start - d
		}),
		when("replication-conduct", "after the audit", Fail, func(s *subject) {
			s.d.Auditor.Date = date(2027, 1, 10)
			s.last().Started = date(2027, 5, 1).Time
		}),
		when("replication-link-down", "a script that cannot reach the array", Missing, func(s *subject) {
			for _, l := range s.links(results.InSync)[whileCut:resynced] {
				l.Command.Output = "ssh: connect to host array port 22: No route to host"
			}
		}),
		when("replication-conduct", "after the submission", Fail, func(s *subject) { s.last().Started = date(2028, 1, 1).Time }),
		when("replication-load", "a light resync", Fail, func(s *subject) {
			from := s.command(results.Restore).Start + 30*time.Second
			s.extension().each(phase, func(_ int, x *results.Sample) {
				for k := 0; k < len(x.Streams) && x.Start >= from && x.Start < from+time.Minute; k++ {
					c := &x.Streams[k]
					c.Requests, c.Writes, c.Bytes = c.Requests/2, c.Writes/2, c.Bytes/2
				}
			})
		}),
		when("replication-load", "smaller transfers", Fail, func(s *subject) {
			s.extension().eachStream(phase, func(c *results.StreamCounts) { c.Bytes = 512 * c.Requests })
		}),
		without("replication-conduct", func(s *subject) { s.last().TrustedAs = "" }),
		when("replication-conduct", "simulated", Fail, func(s *subject) { s.last().Origin = results.Simulated }),
		when("replication-conduct", "buffered", Fail, func(s *subject) { s.last().Engine.Unbuffered = false }),
		when("replication-conduct", "smaller volumes", Fail, func(s *subject) { s.last().Volumes[0].UsedBytes-- }),
		when("replication-conduct", "a host adrift", Fail, func(s *subject) {
			s.extension().shared().Shares[1].ScheduleError = time.Minute
		}),
		when("replication-attempts", "a failure, and then a success", Review, (*subject).failedFirst),
		when("replication-pricing", "a third party without a quotation", Missing, func(s *subject) {
			line := &s.replication().Pricing.Lines[0]
			line.Source, line.ThirdParty = "Example Links", true
		}),
		when("replication-pricing", "its own quotation expires", Fail, func(s *subject) {
			line := &s.replication().Pricing.Lines[0]
			line.Source, line.ThirdParty = "Example Links", true
			s.d.Pricing.Quotations = append(s.d.Pricing.Quotations, disclosure.Quotation{Supplier: "Example Links", ValidUntil: date(2027, 7, 1)})
		}),
		limit("replication-pricing", "added in a later edition", Review, date(2027, 11, 1), Review, date(2027, 11, 2), func(s *subject, on disclosure.Date) {
			first := s.d.Pricing.Quotations[0]
			line := &s.replication().Pricing.Lines[0]
			line.Source, line.ThirdParty = first.Supplier, true
			first.ValidUntil = date(2027, 12, 31)
			s.d.Pricing.Quotations = append(s.d.Pricing.Quotations, first)
			s.last().Started = date(2027, 9, 1).Time
			s.d.Submission.Revisions = []disclosure.Revision{{Date: on, Edition: "Second", Details: "Adds the extension"}}
		}),
		when("replication-pricing", "miscellaneous", Fail, func(s *subject) {
			s.replication().Pricing.Lines[0].Description = "Miscellaneous parts"
		}),
		sides("replication-load", "25%", 3000, 2999, func(s *subject, load int64) { s.last().Samples[40].Load = load }),
		inTurn("replication-load", "each stream", Fail, spc1Streams, func(s *subject, stream string) {
			s.extension().eachStream(phase, func(c *results.StreamCounts) {
				if c.Stream == stream {
					c.Requests = c.Requests * 92 / 100
				}
			})
		}),
		when("replication-load", "held back", Fail, func(s *subject) { s.extension().counts(phase).Held = 1e6 }),
		sides("replication-synchronous", "5 minutes", 0, 1, func(s *subject, by time.Duration) { s.command(results.Cut).Start -= time.Minute + by }),
		doubts("replication-cut", "a second", 0, 1, func(s *subject, by time.Duration) { s.command(results.Cut).Length = time.Second + by }),
		when("replication-cut", "a cable", Review, func(s *subject) {
			s.links(results.Cut)[0].Manual = true
			s.command(results.Cut).Length = time.Minute
		}),
		without("replication-cut", func(s *subject) { s.command(results.Cut).Exit = 1 }),
		sides("replication-single-system", "15 minutes", 0, 1, func(s *subject, by time.Duration) {
			s.command(results.Cut).Length = 20 * time.Second
			s.command(results.Restore).Start -= 40*time.Second + by
		}),
		sides("replication-failed-requests", "one", 0, 1, func(s *subject, n int64) { s.last().Samples[80].Streams[0].Failed = n }),
		when("replication-failed-requests", "hung", Fail, func(s *subject) { s.extension().hang(phase) }),
		without("replication-failed-requests", func(s *subject) { s.extension().drop(phase) }),
		without("replication-resync", func(s *subject) { s.answers(resynced, atTheEnd+1, 1) }),
		sides("replication-resumption", "15 minutes", 0, 1, func(s *subject, by time.Duration) { s.answer(resynced).Length = 2*time.Minute + by }),
		without("replication-pricing", func(s *subject) { s.replication().Pricing.Lines = nil }),
		when("replication-pricing", "included", Review, func(s *subject) {
			s.replication().Pricing.Lines = nil
			s.replication().IncludedIn = "MA-OS"
		}),
		limit("replication-pricing", "nothing to price", Review, "none", Missing, "TBD", func(s *subject, text string) {
			s.replication().Pricing.Lines = nil
			s.replication().IncludedIn = text
		}),
		without("replication-pricing", func(s *subject) { s.replication().Pricing.Lines[0].PartNumber = "" }),
		without("replication-pricing", func(s *subject) { s.replication().Pricing.Lines[0].Discount.Basis = "" }),
		needs("replication-disclosure",
			func(d *d) *string { return &d.Extensions.Replication.SecondarySetup },
			func(d *d) *string { return &d.Extensions.Replication.SecondaryConfiguration },
			func(d *d) *string { return &d.Extensions.Replication.Process }),
		without("replication-event-log", func(s *subject) { s.replication().Timestamps = disclosure.File{} }),
		when("replication-event-log", "sealed with the part", Review, func(s *subject) {
			s.last().Files = map[string][]byte{results.EventLogFile: []byte("link down")}
		}),
		limit("replication-event-log", "added later", Review, "link down", Missing, "", func(s *subject, log string) {
			s.replication().Timestamps = disclosure.File{}
			s.run.Parts = append(s.run.Parts, &results.Part{
				TrustedAs: "tester",
				Header:    results.Header{Part: 4, Kind: results.KindEventLog, Origin: results.Imported, Outcome: results.Complete},
				Seal:      s.Seal,
				Files:     map[string][]byte{"array.log": []byte(log)},
			})
			s.last().Source = &results.Source{Files: []string{"array.log"}}
		}),
		when("gold-star", "all five", Pass, allExtensions),
		when("gold-star", "no data reduction", Fail, func(s *subject) {
			allExtensions(s)
			s.unoptimized()
		}),
		when("gold-star", "replication lacks evidence", Fail, func(s *subject) {
			allExtensions(s)
			s.replication().Changes = ""
		}),
	)
}

func TestReplicationIsEnabledOnlyByAFaultlessExtension(t *testing.T) {
	s := replicationSuite.fresh(t)
	if !s.report(t).Replicated {
		t.Error("a faultless extension is not enabled")
	}
	s.replication().Changes = ""
	if s.report(t).Replicated {
		t.Error("an extension that lacks evidence is enabled")
	}
	s = replicationSuite.fresh(t)
	s.counts("SUSTAIN").Failed = 1
	if s.report(t).Replicated {
		t.Error("the extension of a run that is not compliant is enabled")
	}
	if spc1Suite.fresh(t).report(t).Replicated {
		t.Error("an extension that was not run is enabled")
	}
}

func TestAFailedAttemptDoesNotCondemnTheResult(t *testing.T) {
	s := replicationSuite.fresh(t)
	s.failedFirst()
	if r := s.report(t); r.Verdict != Compliant || !r.Replicated {
		t.Errorf("after a second attempt, it is %s", r.Headline())
	}
	s.run.Parts = s.run.Parts[:3]
	if got, want := s.report(t).Headline(), "compliant with SPC-1 3.10, but the replication extension is not enabled"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// stacksOf gives each volume one layer.
func stacksOf(drivers ...string) (stacks []results.Stack) {
	for i, driver := range drivers {
		stacks = append(stacks, results.Stack{Volume: i, Layers: []results.Layer{{Name: "below", Kind: results.AttachedLayer, Driver: driver}}})
	}
	return stacks
}
