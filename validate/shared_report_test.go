package validate

import (
	"slices"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// statement picks the words of one key.
type statement func(*disclosure.Disclosure) *string

// says is the cases of a rule when each of some keys has the same words.
func says(rule, words string, want Status, keys ...statement) (cases []ruleCase) {
	for _, key := range keys {
		cases = append(cases, ruleCase{rule: rule, name: "“" + words + "”", want: want, alone: true, change: func(s *subject) { *key(s.d) = words }})
	}
	return cases
}

// needs is the cases of a rule that asks for a name or a description under each of some keys.
func needs(rule string, keys ...statement) []ruleCase {
	return slices.Concat(asks(rule, keys...), says(rule, "none", Missing, keys...), says(rule, "n/a", Missing, keys[0]))
}

// asks is the cases of a rule that wants any answer under each of some keys.
func asks(rule string, keys ...statement) []ruleCase {
	return slices.Concat(says(rule, "", Missing, keys...), says(rule, "TBD", Missing, keys...), says(rule, "-", Missing, keys[0]))
}

// takesNone is the cases of a rule to which "none" is an answer.
func takesNone(rule string, keys ...statement) []ruleCase {
	return slices.Concat(asks(rule, keys...), says(rule, "none", Pass, keys...))
}

const admission = "All went as planned for the first six hours of the run, and nothing was tuned. The array was then rebooted."

// admits is the cases of a key that should say "none".
func admits(rule string, key statement) []ruleCase {
	return slices.Concat(says(rule, "None.", Pass, key), says(rule, "There were none", Pass, key),
		says(rule, admission, Review, key),
		says(rule, "No waiver was needed. Anomalies were observed in the run.", Review, key),
		says(rule, "No waivers; an exception was made.", Review, key),
		says(rule, "The array was disabled in the run", Review, key),
		says(rule, "The system was not present in the run", Review, key),
		says(rule, "TBD", Missing, key))
}

func exceptions(d *disclosure.Disclosure) *string { return &d.Submission.Exceptions }
func anomalies(d *disclosure.Disclosure) *string  { return &d.Submission.Anomalies }

func adapters(d *disclosure.Disclosure) *string    { return &d.Configuration.Adapters }
func controllers(d *disclosure.Disclosure) *string { return &d.Configuration.Controllers }

// disks makes the storage so many that spin.
func (s *subject) disks(n int64) {
	s.d.Configuration.Summary = nil
	s.d.Storage.Devices = []disclosure.Device{{Count: n, RPM: 7200, Cache: "64 MB"}}
}

// inTwoLots prices 4 of the tested devices, and then so many more.
func inTwoLots(s *subject, more int64) {
	each := s.d.Storage.Devices[0].Capacity
	s.d.Pricing.Configuration.Devices = []disclosure.Device{{Count: 4, Capacity: each}, {Count: more, Capacity: each}}
}

// dateCases have the run on 3 December 2026, and the submission on 21 June 2027.
func dateCases() []ruleCase {
	type day = disclosure.Date
	beforeRun := func(name string, set func(*disclosure.Disclosure, day)) []ruleCase {
		return sides("dates", name+" before the run", date(2026, 12, 2), date(2026, 12, 1), func(s *subject, d day) { set(s.d, d) })
	}
	return slices.Concat(
		beforeRun("a submission", func(d *disclosure.Disclosure, on day) {
			d.Submission.Date = on
			d.Pricing.EffectiveDate = on
			d.Auditor.Date = day{}
		}),
		beforeRun("an audit", func(d *disclosure.Disclosure, on day) { d.Auditor.Date = on }),
		beforeRun("public use", func(d *disclosure.Disclosure, on day) { d.Submission = disclosure.Submission{FirstPublic: on} }),
		beforeRun("a source", func(d *disclosure.Disclosure, on day) { d.Submission.DerivedFrom.Date = on }),
		when("dates", "the second part after the submission", Fail, func(s *subject) { s.second().Started = date(2027, 7, 1).Time }),
		sides("dates", "an audit after the submission", date(2027, 6, 22), date(2027, 6, 23), func(s *subject, d day) { s.d.Auditor.Date = d }),
		sides("dates", "a source after it", date(2027, 6, 22), date(2027, 6, 23), func(s *subject, d day) { s.d.Submission.DerivedFrom.Date = d }),
		sides("dates", "acceptance", date(2027, 8, 19), date(2027, 8, 18), func(s *subject, d day) { s.d.Submission.Accepted = d }),
		sides("dates", "the source's acceptance", date(2027, 3, 1), date(2027, 2, 28), func(s *subject, d day) {
			s.d.Submission.DerivedFrom.Date = date(2027, 1, 1)
			s.d.Submission.DerivedFrom.Accepted = d
		}),
		sides("dates", "a revision", date(2027, 6, 20), date(2027, 6, 19), func(s *subject, d day) {
			s.d.Submission.Revisions = []disclosure.Revision{{Date: d}}
		}),
		sides("dates", "a new audit", date(2027, 9, 2), date(2027, 9, 3), func(s *subject, d day) {
			s.d.Submission.Revisions = []disclosure.Revision{{Date: date(2027, 9, 1)}}
			s.d.Auditor.Date = d
		}),
		doubts("dates", "a changed component", date(2027, 6, 22), date(2027, 6, 21), func(s *subject, d day) {
			s.d.Submission.Revisions = []disclosure.Revision{{Date: date(2027, 9, 1)}}
			s.d.Submission.ComponentChanges = []disclosure.Change{{Original: "Model A", Revised: "Model B"}}
			s.d.Auditor.Date = d
		}),
		doubts("dates", "future prices", date(2027, 6, 22), date(2027, 6, 23), func(s *subject, d day) { s.d.Pricing.EffectiveDate = d }),
		when("dates", "acceptance in another age", Review, func(s *subject) { s.d.Submission.Accepted = date(2099, 1, 1) }),
		when("dates", "public use in another age", Review, func(s *subject) { s.d.Submission.FirstPublic = date(2099, 1, 1) }),
		doubts("dates", "a late submission", date(2027, 12, 3), date(2027, 12, 4), func(s *subject, d day) {
			s.d.Submission.Date = d
			s.d.Submission.FirstPublic = d
		}),
		doubts("dates", "old prices", date(2026, 6, 21), date(2026, 6, 20), func(s *subject, d day) { s.d.Pricing.EffectiveDate = d }),
		when("dates", "none", NotApplicable, func(s *subject) { s.d = &disclosure.Disclosure{} }),
	)
}

func completeSource() disclosure.Derivation {
	party := disclosure.Party{Name: "Example", Website: "https://source.example", Contact: "Desk", Email: "desk@source.example"}
	return disclosure.Derivation{
		Identifier: "A00001",
		Date:       date(2027, 1, 10),
		Status:     "Submitted for Review",
		Accepted:   date(2027, 3, 11),
		Sponsor:    party,
		Auditor:    party,
		Diagram:    picture(),
		Components: picture(),
	}
}

func reportCases() []ruleCase {
	type d = disclosure.Disclosure
	derived := func(name string, want Status, change func(*disclosure.Derivation)) []ruleCase {
		return when("derivative", name, want, func(s *subject) {
			s.d.Submission.DerivedFrom = completeSource()
			change(&s.d.Submission.DerivedFrom)
		})
	}
	revised := func(name string, want Status, r disclosure.Revision) []ruleCase {
		return when("revisions", name, want, func(s *subject) { s.d.Submission.Revisions = []disclosure.Revision{r} })
	}
	changed := func(rule, name string, want Status, c disclosure.Change) []ruleCase {
		return when(rule, name, want, func(s *subject) { s.d.Submission.ComponentChanges = []disclosure.Change{c} })
	}
	listed := func(name string, want Status, h disclosure.Host) []ruleCase {
		return when("components", name, want, func(s *subject) {
			s.imported()
			s.d.Configuration.Hosts = []disclosure.Host{h}
		})
	}
	change := disclosure.Change{Original: "Model A", Revised: "Model B", Description: "A new name"}
	return slices.Concat(
		needs("title-page",
			func(d *d) *string { return &d.Sponsor.Name },
			func(d *d) *string { return &d.Product.Name },
			func(d *d) *string { return &d.Submission.Identifier }),
		needs("release", func(d *d) *string { return &d.Sponsor.Release }),
		says("release", "No one may copy this report.", Review, func(d *d) *string { return &d.Sponsor.Release }),
		says("release", "none", Pass, func(d *d) *string { return &d.Sponsor.Trademarks }),
		says("release", "TBD", Missing, func(d *d) *string { return &d.Sponsor.Trademarks }),
		dateCases(),
		says("release", "Permission to copy is not granted.", Review, func(d *d) *string { return &d.Sponsor.Release }),
		says("release", "TODO: ask the lawyers", Missing, func(d *d) *string { return &d.Sponsor.Release }),
		says("contacts", "Example Storage", Fail, func(d *d) *string { return &d.Auditor.Name }),
		says("contacts", "benchmarks@storage.example", Review, func(d *d) *string { return &d.Auditor.Email }),
		says("contacts", "https://storage.example", Review, func(d *d) *string { return &d.Auditor.Website }),
		says("tuning", "[mq-deadline]", Pass, func(d *d) *string { return &d.Configuration.Tuning[0].Value }),
		changed("component-changes", "a row of n/a", NotApplicable, disclosure.Change{Original: "n/a", Revised: "n/a"}),
		changed("revisions", "a row of n/a", NotApplicable, disclosure.Change{Original: "n/a", Revised: "n/a"}),
		changed("component-changes", "an addition", Pass, disclosure.Change{Original: "none", Revised: "A cable", Description: "Added"}),
		when("price-differences", "the tested devices, listed again", Pass, func(s *subject) {
			s.d.Pricing.Configuration.Devices = s.d.Storage.Devices
			s.d.Pricing.Configuration.BackEnd = s.d.Configuration.BackEnd
		}),
		when("price-differences", "the tested devices, in another order and in less detail", Pass, func(s *subject) {
			s.d.Pricing.Lines = s.d.Pricing.Lines[:1]
			s.d.Storage.Devices = []disclosure.Device{{Count: 4, Capacity: gb, Cache: "1 GB"}, {Count: 2, Capacity: 2 * gb}}
			s.d.Pricing.Configuration.Devices = []disclosure.Device{{Count: 2, Capacity: 2 * gb}, {Count: 4, Capacity: gb}}
		}),
		alone(
			sides("price-differences", "the tested devices, in two lots", 4, 3, inTwoLots),
			when("price-differences", "one device more", Fail, func(s *subject) { inTwoLots(s, 5) }),
		),
		when("components", "no network, over iSCSI", Review, func(s *subject) {
			s.d.Configuration.HostSoftware, s.d.Configuration.Network = "LVM", "none"
			s.builtOn(results.AttachedLayer, "iscsi")
		}),
		when("components", "no adapters, over Fibre Channel", Review, func(s *subject) {
			s.d.Configuration.HostSoftware, s.d.Configuration.Adapters = "LVM", "none"
			s.builtOn(results.AttachedLayer, "fc")
		}),
		doubts("components", "RAID in a host that is apart", true, false, func(s *subject, inside bool) {
			s.d.Configuration.HostSoftware = "LVM"
			s.d.Persistence.HostsInTSC = &inside
			s.builtOn(results.MappingLayer, "dm-raid")
		}),
		sides("dates", "public use before the submission", date(2027, 6, 20), date(2027, 6, 19), func(s *subject, d disclosure.Date) {
			s.d.Submission.FirstPublic = d
		}),
		when("price-differences", "other devices", Fail, func(s *subject) { s.d.Pricing.Configuration.Devices = []disclosure.Device{{Count: 4}} }),
		when("components", "an array, over one internal drive", Review, func(s *subject) {
			s.d.Configuration.HostSoftware = "LVM"
			s.d.Persistence.HostsInTSC = new(true)
			s.builtOn(results.InternalLayer, "nvme")
		}),
		doubts("components", "hosts apart from their own drive", true, false, func(s *subject, inside bool) {
			s.d.Configuration.HostSoftware = "LVM"
			s.d.Configuration.Summary = []disclosure.Item{{Count: 1, Description: "Server"}}
			s.d.Storage.Devices = []disclosure.Device{{Count: 1, Cache: "1 GB"}}
			s.d.Persistence.HostsInTSC = &inside
			s.builtOn(results.InternalLayer, "nvme")
		}),
		when("components", "no links, over a fabric", Review, func(s *subject) {
			s.builtOn(results.AttachedLayer, "fc")
			s.d.Configuration.HostSoftware, s.d.Configuration.FrontEnd = "LVM", "none"
		}),
		doubts("components", "no software, over a logical volume", "LVM", "none", func(s *subject, software string) {
			s.builtOn(results.AttachedLayer, "fc")
			s.d.Configuration.HostSoftware = software
		}),
		doubts("components", "more devices in the summary", "Disk enclosures", "SSDs", func(s *subject, item string) {
			s.d.Configuration.Summary = append(s.d.Configuration.Summary, disclosure.Item{Count: 2, Description: item})
		}),
		admits("exceptions", exceptions),
		admits("anomalies", anomalies),
		when("price-differences", "denied beside a priced configuration", Review, func(s *subject) { s.d.Pricing.Configuration.Adapters = "Cheaper ones" }),
		says("contacts", "the front desk", Missing, func(d *d) *string { return &d.Sponsor.Email }),
		doubts("components", "hosts that are not the run's", 1, 2, func(s *subject, n int64) {
			s.Hosts = append(s.Hosts, s.Hosts[0])
			s.d.Configuration.Hosts = []disclosure.Host{{Count: n}}
		}),
		doubts("components", "another host model", "simulated host", "Server 9", func(s *subject, model string) {
			s.d.Configuration.HostModel = model
		}),
		doubts("components", "another processor", "2 × Simulated CPU", "4 × Other CPU", func(s *subject, cpu string) {
			s.d.Configuration.Hosts = []disclosure.Host{{CPU: cpu}}
		}),
		// The host has 96 GiB.
		doubts("components", "other memory", "105 GiB", "106 GiB", func(s *subject, memory string) {
			s.d.Configuration.Hosts = []disclosure.Host{{Memory: memory}}
		}),
		doubts("components", "another system", "Simulated system 12", "Other system", func(s *subject, system string) {
			s.d.Configuration.Hosts = []disclosure.Host{{OS: system}}
		}),
		sides("volume-mapping", "another capacity", 0, 1, func(s *subject, by int64) {
			s.d.Storage.ASUCapacity = []disclosure.Capacity{*size(s.Volumes[0].Bytes*101/100 + by)}
		}),
		says("protection-description", "All disks form one RAID 0 set.", Review, func(d *d) *string { return &d.Storage.ProtectionDescription }),
		when("creation", "denied", Missing, func(s *subject) { s.d.Configuration.Scripts, s.d.Configuration.Creation = nil, "none" }),
		without("audit-certification", func(s *subject) { s.d.Auditor.Certification = disclosure.Picture{} }),
		without("good-faith", func(s *subject) { s.d.Sponsor.LetterOfGoodFaith = disclosure.Picture{} }),
		takesNone("price-differences",
			func(d *d) *string { return &d.Pricing.Differences },
			func(d *d) *string { return &d.Pricing.Maintenance.Warranty }),
		when("price-differences", "some", Review, func(s *subject) { s.d.Pricing.Differences = "Longer cables" }),
		needs("contacts",
			func(d *d) *string { return &d.Sponsor.Website },
			func(d *d) *string { return &d.Sponsor.Contact },
			func(d *d) *string { return &d.Auditor.Name },
			func(d *d) *string { return &d.Auditor.Email }),
		revised("whole", Pass, disclosure.Revision{Date: date(2027, 1, 5), Edition: "Second", Details: "New prices"}),
		revised("no date", Missing, disclosure.Revision{Edition: "Second", Details: "New prices"}),
		revised("no details", Missing, disclosure.Revision{Date: date(2027, 1, 5), Edition: "Second"}),
		changed("revisions", "a change without a revision", Missing, change),
		changed("component-changes", "whole", Pass, change),
		changed("component-changes", "no replacement", Missing, disclosure.Change{Original: "Model A"}),
		derived("whole", Review, func(*disclosure.Derivation) {}),
		says("derivative", "A00000-2", Review, func(d *d) *string { return &d.Submission.Identifier }),
		alone(when("derivative", "a revision's identifier", NotApplicable, func(s *subject) {
			s.d.Submission.Identifier = "A00000-2"
			s.revised(30)
		})),
		derived("no date", Missing, func(source *disclosure.Derivation) { source.Date = disclosure.Date{} }),
		derived("no status", Missing, func(source *disclosure.Derivation) { source.Status = "" }),
		derived("no auditor", Missing, func(source *disclosure.Derivation) { source.Auditor.Name = "" }),
		derived("withdrawn", Fail, func(source *disclosure.Derivation) { source.Status = "Withdrawn" }),
		needs("product", func(d *d) *string { return &d.Product.Description }),
		takesNone("components",
			func(d *d) *string { return &d.Configuration.HostSoftware },
			func(d *d) *string { return &d.Configuration.FrontEnd },
			func(d *d) *string { return &d.Configuration.BackEnd },
			func(d *d) *string { return &d.Configuration.Other }),
		without("components", func(s *subject) { s.Hosts[0].Model = "" }),
		says("components", "Controller model TBD", Review, controllers),
		asks("components", adapters, controllers),
		says("components", "none", Review, adapters, controllers),
		alone(when("components", "no controllers or adapters, in the summary either", Pass, func(s *subject) {
			s.d.Configuration.Adapters = "none"
			s.d.Configuration.Controllers = "none"
			s.d.Configuration.Summary = []disclosure.Item{{Count: 1, Description: "Server"}}
		})),
		without("components", (*subject).imported),
		listed("an imported run's host", Pass, disclosure.Host{Model: "Server", CPU: "2 sockets", Memory: "64 GiB", OS: "Linux"}),
		listed("a host without its system", Missing, disclosure.Host{Model: "Server", CPU: "2 sockets", Memory: "64 GiB"}),
		without("diagram", func(s *subject) { s.d.Configuration.Controllers = "" }),
		without("diagram", func(s *subject) { s.d.Configuration.FrontEnd = "" }),
		without("diagram", func(s *subject) { s.d.Storage.Devices = nil }),
		when("diagram", "the sponsor's", Review, func(s *subject) { s.d.Configuration.Diagram = picture() }),
		takesNone("network", func(d *d) *string { return &d.Configuration.Network }),
		when("network", "drawn", Pass, func(s *subject) { s.d.Configuration.Network, s.d.Configuration.NetworkPlan = "", picture() }),
		without("tuning", func(s *subject) { s.d.Configuration.Tuning = nil }),
		alone(
			limit("tuning", "a default", Pass, "default", Missing, "TBD (default)", tuned),
			limit("tuning", "an empty value", Pass, "empty", Missing, "unknown", tuned),
			limit("tuning", "a wildcard", Pass, "*", Missing, "?", tuned),
		),
		without("tuning", func(s *subject) { s.d.Configuration.Tuning[1].Value = "" }),
		when("tuning", "none", NotApplicable, func(s *subject) { s.d.Configuration.Tuning = []disclosure.Tuning{} }),
		without("creation", func(s *subject) { s.d.Configuration.Scripts = nil }),
		when("creation", "described", Pass, func(s *subject) { s.d.Configuration.Scripts, s.d.Configuration.Creation = nil, "One pool" }),
		without("volume-mapping", func(s *subject) { s.Volumes = nil }),
		needs("protection-description", func(d *d) *string { return &d.Storage.ProtectionDescription }),
	)
}

func tuned(s *subject, value string) { s.d.Configuration.Tuning[0].Value = value }
