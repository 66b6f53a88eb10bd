package validate

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// These are the cases of what an ordinary sponsor writes, rightly or wrongly.

// alsoSupport adds a line of support to the fixture's.
func (s *subject) alsoSupport(description string, quantity int64) {
	l := s.d.Pricing.Lines[5]
	l.Description = description
	l.Quantity = decimal.NewFromInt(quantity)
	s.d.Pricing.Lines = append(s.d.Pricing.Lines, l)
}

func (s *subject) revisedOn(day disclosure.Date) {
	s.d.Submission.Revisions = []disclosure.Revision{{Date: day}}
}

// naming has the worst finding of each case be about a subject.
func naming(culprit string, cases []ruleCase) []ruleCase {
	for i := range cases {
		cases[i].culprit = culprit
	}
	return cases
}

func ordinaryCases() []ruleCase {
	release := func(d *disclosure.Disclosure) *string { return &d.Sponsor.Release }
	software := func(d *disclosure.Disclosure) *string { return &d.Pricing.Lines[3].Description }
	supplier := func(d *disclosure.Disclosure) *string { return &d.Pricing.Quotations[0].Supplier }
	quantity := func(line int) func(*subject, string) {
		return func(s *subject, n string) { s.d.Pricing.Lines[line].Quantity = decimal.RequireFromString(n) }
	}
	return alone(
		says("release", "Permission is granted to copy this report, with its notice.", Pass, release),
		says("release", "All rights reserved.", Review, release),
		says("release", "Copyright Example. This report may not be copied or disclosed to anyone else.", Review, release),
		doubts("creation", "no script", "Make one pool, and map its volumes.", "See the attached scripts.",
			func(s *subject, text string) {
				s.d.Configuration.Scripts = nil
				s.d.Configuration.Creation = text
			}),
		doubts("maintenance-term", "a year for each drive", 24, 8, func(s *subject, n int64) {
			s.alsoSupport("Support for one SSD, 1 year", n)
		}),
		doubts("maintenance-term", "an extension", "24 months more", "Onboarding", func(s *subject, text string) {
			*supportLine(s.d) = "Support for 12 months"
			s.alsoSupport(text, 1)
		}),
		doubts("maintenance-term", "a part of the term", "1", "0.99", quantity(5)),
		says("maintenance-term", "Support for 3.0 years", Pass, supportLine),
		says("maintenance-term", "Support for 2.5 years", Review, supportLine),
		says("maintenance-term", "Support for 1095 days", Pass, supportLine),
		says("maintenance-term", "Support for 90 days", Review, supportLine),
		says("maintenance-term", "Support on 365 days a year", Pass, supportLine),
		limit("availability", "a replaced component", Review, 1, Fail, 2, func(s *subject, day int) {
			s.revisedOn(date(2028, 3, 1))
			s.d.Submission.ComponentChanges = []disclosure.Change{{Original: "FC32-1", Revised: "FC32-2"}}
			s.d.Pricing.AvailabilityDate.Date = date(2028, 6, day)
		}),
		when("availability", "put off by a revision", Fail, func(s *subject) {
			s.revisedOn(date(2028, 3, 1))
			s.d.Pricing.AvailabilityDate.Date = date(2028, 3, 1)
		}),
		says("maintenance-term", "Array software, 3-year subscription", Pass, software),
		says("maintenance-term", "Array software, 1-year subscription", Review, software),
		doubts("maintenance-term", "only a warranty", "Three years", "One year", func(s *subject, text string) {
			s.d.Pricing.Lines = s.d.Pricing.Lines[:5]
			s.d.Pricing.Maintenance.IncludedIn = "MA24"
			s.d.Pricing.Maintenance.Warranty = text
		}),
		doubts("line-items", "part of an array", "1", "0.25", quantity(0)),
		doubts("line-items", "software that is not bought", "1", "0", quantity(3)),
		when("quotations", "a renewed one", Review, func(s *subject) {
			old := s.d.Pricing.Quotations[0]
			old.ValidUntil = date(2027, 7, 1)
			s.d.Pricing.Quotations = append(s.d.Pricing.Quotations, old)
		}),
		when("quotations", "a third party's line as the sponsor's", Review, func(s *subject) {
			s.d.Pricing.Lines[2].ThirdParty = false
		}),
		when("price-differences", "a changed component", Review, func(s *subject) {
			s.d.Submission.ComponentChanges = []disclosure.Change{{Original: "FC32-1", Revised: "FC32-2"}}
		}),
		naming("hosts_in_tsc", when("price-list", "a host that is not priced", Review, func(s *subject) {
			s.d.Persistence.HostsInTSC = new(true)
		})),
		naming("pricing.items", when("price-list", "a host that is priced", Review, func(s *subject) {
			s.d.Persistence.HostsInTSC = new(true)
			*firstLine(s.d) = "Storage server"
		})),
		when("data-protection", "described as the lower level", Review, func(s *subject) {
			s.d.Storage.ProtectionDescription = "Protected 1, by RAID 6."
		}),
		when("price-terms", "a currency's country by its name", Review, func(s *subject) {
			s.d.Pricing.CurrencyCountry = "Japan"
		}),
		says("quotations", "Example Reseller, Inc.", Pass, supplier),
		says("quotations", "Example Reseller Services", Missing, supplier),
		says("contacts", "Example Storage, Inc.", Review, func(d *disclosure.Disclosure) *string { return &d.Auditor.Name }),
		doubts("dates", "a source that is yet to be accepted", 22, 23, func(s *subject, day int) {
			s.d.Submission.DerivedFrom = disclosure.Derivation{Status: "Accepted", Accepted: date(2027, 6, day)}
		}),
	)
}

// leftOutCases are the keys that only SPC-1 asks for, and those that only SPC-2 does.
func leftOutCases(ofSPC1, ofSPC2 Status) []ruleCase {
	return slices.Concat(
		when("release", "no trademarks", ofSPC1, func(s *subject) { s.d.Sponsor.Trademarks = "" }),
		when("revisions", "no edition", ofSPC1, func(s *subject) {
			s.d.Submission.Revisions = []disclosure.Revision{{Date: date(2027, 8, 1), Details: "New prices"}}
		}),
		when("contacts", "a co-sponsor without one", ofSPC2, func(s *subject) {
			s.d.CoSponsors = []disclosure.Party{{Name: "Example"}}
		}),
	)
}

// beyondItsRow gives an imported row of 1,000 requests and 1 s a longest response.
func beyondItsRow(phase string) func(*subject, time.Duration) {
	return func(s *subject, longest time.Duration) {
		s.imported()
		c := s.counts(phase)
		size := c.Bytes / c.Requests
		*c = results.Counts{Requests: 1000, Bytes: 1000 * size, Response: time.Second, MaxResponse: longest}
	}
}

func spc1OrdinaryCases() []ruleCase {
	described := (*subject).unoptimizedBut
	return alone(
		leftOutCases(Missing, Pass),
		limit("space-optimization", "un-", Review, "Uncompressed volumes", Fail, "Compressed volumes", described),
		limit("space-optimization", "neither", Review, "Neither compression nor dedup", Fail, "Both compression and dedup", described),
		doubts("response-time", "a request that the mean leaves out", 1150*ms, 1150*ms+1, beyondItsRow("RAMPD_100")),
	)
}

func spc2OrdinaryCases() []ruleCase {
	alternate := func(d *disclosure.Disclosure) *string { return &d.Sponsor.AlternateContact }
	return alone(
		leftOutCases(Pass, Missing),
		says("contacts", "Same as above", Review, alternate),
		says("contacts", "benchmarks@storage.example", Review, alternate),
		doubts("components", "devices in a rack unit", 100, 101, func(s *subject, n int64) {
			s.d.Configuration.Summary = nil
			s.d.Configuration.RackUnits = new(int64(1))
			s.d.Storage.Devices[0].Count = n
		}),
		doubts("workload", "a request that the mean leaves out", 1150*ms, 1150*ms+1, beyondItsRow("LFP_21")),
		sides("host-shares", "an idle host in a further attempt", 1, 2, func(s *subject, streams int) {
			s.Part = s.again(s.Part)
			s.Kind = results.KindPersist1
			s.Samples = slices.DeleteFunc(s.Samples, func(x results.Sample) bool { return x.Phase != "PERSIST1" })
			for i := range s.Samples {
				s.Samples[i].Active = streams
			}
			leaveIdle(s.shared())
		}),
	)
}

func energyOrdinaryCases() []ruleCase {
	return alone(
		limit("power-inputs", "a channel that is not in use", Review, 1, Fail, 2, func(s *subject, n int64) {
			unused := *s.log()
			unused.Input = "spare"
			unused.Watts = make([]float64, len(unused.At))
			s.Events = append(s.Events, results.Event{Power: &unused})
			s.d.Energy.ACInputs = &n
		}),
		doubts("power-supplies", "more in the summary", 2, 3, func(s *subject, n int64) {
			s.d.Energy.Failover = "none"
			s.d.Configuration.Summary = []disclosure.Item{{Count: n, Description: "Power supplies"}}
		}),
	)
}

func replicationOrdinaryCases() []ruleCase {
	return alone(
		doubts("replication-cut", "by agreement", "pair disconnect --force", "pair disconnect", func(s *subject, line string) {
			s.command(results.Cut).Line = line
		}),
		naming("mode", when("replication-attestation", "an asynchronous pair", Review, func(s *subject) {
			s.replication().SecondarySetup = "Paired in asynchronous mode."
		})),
		doubts("replication-disclosure", "no script", "Both links were unplugged.", "See the attached script.",
			func(s *subject, text string) { s.replication().Process = text }),
		doubts("replication-baseline", "never found out of sync", 1, 2, func(s *subject, exit int) {
			s.answers(beforeBaseline, baselineOver, exit)
		}),
		doubts("replication-resync", "on the operator's word", false, true, func(s *subject, manual bool) {
			s.links(results.InSync)[resynced].Manual = manual
		}),
		without("replication-event-log", func(s *subject) { s.replication().Timestamps.Data = []byte("\n") }),
	)
}
