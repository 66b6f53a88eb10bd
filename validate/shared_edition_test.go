package validate

import (
	"slices"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file has the cases in which one thing is told twice: in two editions, two wordings or two parts.

func retoldCases() []ruleCase {
	return alone(editionCases(), rewordedCases(), equipmentCases())
}

// revised gives the report a row in its table of editions, so many days after the submission.
func (s *subject) revised(days int) {
	on := disclosure.Date{Time: s.d.Submission.Date.AddDate(0, 0, days)}
	s.d.Submission.Revisions = []disclosure.Revision{{Date: on, Edition: "Latest", Details: "Published"}}
}

func (s *subject) derives(status string) *disclosure.Derivation {
	s.d.Submission.DerivedFrom = completeSource()
	s.d.Submission.DerivedFrom.Status = status
	return &s.d.Submission.DerivedFrom
}

func editionCases() []ruleCase {
	return slices.Concat(
		limit("derivative", "a source that is withdrawn", Review, 1, Fail, 0, func(s *subject, days int) {
			s.derives("Withdrawn")
			s.revised(days)
		}),
		limit("derivative", "a reused identifier", NotApplicable, 1, Review, 0, func(s *subject, days int) {
			s.d.Submission.Identifier += "-2"
			s.revised(days)
		}),
		doubts("revisions", "a changed component", 1, 0, func(s *subject, days int) {
			s.d.Submission.ComponentChanges = []disclosure.Change{{Original: "A cable", Revised: "Another"}}
			s.revised(days)
		}),
		doubts("dates", "a source that is accepted already", 59, 58, func(s *subject, days int) {
			source := s.derives("Accepted")
			source.Date = s.d.Submission.Date
			source.Accepted = disclosure.Date{}
			s.revised(days)
		}),
	)
}

func rewordedCases() []ruleCase {
	status := func(s *subject, words string) { s.derives(words) }
	return slices.Concat(
		limit("derivative", "not accepted", Review, "Submitted for Review (not accepted yet)",
			Fail, "Submitted for Review, and rejected", status),
		limit("derivative", "not withdrawn", Review, "Accepted, and not withdrawn",
			Fail, "Accepted, and withdrawn", status),
		doubts("price-differences", "no other components", "n/a", "A switch", func(s *subject, words string) {
			s.d.Pricing.Configuration.Other = words
		}),
		when("price-differences", "links in other words", Review, func(s *subject) {
			s.d.Pricing.Configuration.FrontEnd = "As tested"
		}),
		limit("price-differences", "devices in other words", Review, 8, Fail, 7, func(s *subject, n int64) {
			each := s.d.Storage.Devices[0].Capacity
			s.d.Pricing.Configuration.Devices = []disclosure.Device{{Description: "Drive", Count: n, Capacity: each}}
		}),
		limit("line-items", "a supplier", Pass, "Example Links", Missing, "TBD", func(s *subject, name string) {
			s.d.Pricing.Lines[2].Source = name
		}),
	)
}

func equipmentCases() []ruleCase {
	device := func(s *subject) *disclosure.Device { return &s.d.Storage.Devices[0] }
	cache := func(d *disclosure.Disclosure) *string { return &d.Storage.Devices[0].Cache }
	return slices.Concat(
		says("components", "none", Pass, cache),
		says("components", "TBD", Missing, cache),
		doubts("components", "a device's cache", "SSD with 1 GB of cache", "SSD", func(s *subject, words string) {
			device(s).Cache = ""
			device(s).Description = words
		}),
		doubts("components", "a disk's speed", "10K HDD", "HDD", func(s *subject, words string) {
			s.d.Storage.Devices = append(s.d.Storage.Devices, disclosure.Device{Description: words, Cache: "64 MB"})
		}),
		doubts("components", "RAID in the host", "md-linear", "md-raid1", (*subject).mapped),
		doubts("same-configuration", "the sector size", 512, 4096, func(s *subject, bytes int64) {
			s.Volumes[0].SectorBytes = 512
			s.second().Volumes[0].SectorBytes = bytes
		}),
		doubts("same-configuration", "a part that is dated first", 0, -1, func(s *subject, days int) {
			s.second().Started = s.Started.AddDate(0, 0, days)
		}),
	)
}

// mapped puts software of the host's above the volumes, and discloses it.
func (s *subject) mapped(driver string) {
	s.d.Configuration.HostSoftware = "A volume manager"
	s.builtOn(results.MappingLayer, driver)
}

// unoptimizedBut lists no ASU as optimized, and yet says something of optimization.
func (s *subject) unoptimizedBut(words string) {
	s.unoptimized()
	s.d.Storage.OptimizedASUs = []int{}
	s.d.Storage.Optimization = words
}

func spc1RetoldCases() []ruleCase {
	beside := (*subject).unoptimizedBut
	return alone(
		limit("space-optimization", "no reduction", Review, "Thin provisioning only", Fail, "Deduplication", beside),
		limit("space-optimization", "not in use", Review, "Compression, unused", Fail, "Compression, in use", beside),
		when("components", "a stripe in the host", Pass, func(s *subject) { s.mapped("md-raid0") }),
	)
}

func spc2RetoldCases() []ruleCase {
	return alone(doubts("components", "a stripe in the host", true, false, func(s *subject, inside bool) {
		s.mapped("md-raid0")
		s.d.Persistence.HostsInTSC = &inside
	}))
}
