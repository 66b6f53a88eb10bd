package validate

import (
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file has the cases of the rules that several benchmarks share.

func sealCases(completed string) []ruleCase {
	return slices.Concat(
		without("signer", func(s *subject) { s.last().TrustedAs = "" }),
		when(completed, "interrupted", Fail, func(s *subject) { s.Outcome = results.Interrupted }),
		when(completed, "recovered", Fail, func(s *subject) { s.last().Outcome = results.Recovered }),
		sides("failed-requests", "one", 0, 1, func(s *subject, n int64) { s.Samples[len(s.Samples)-1].Streams[0].Failed = n }),
		when("failed-requests", "lost in the kernel", Fail, func(s *subject) {
			s.Events = append(s.Events, results.Event{Failure: &results.Failure{Message: "never returned"}})
		}),
		without("failed-requests", func(s *subject) { s.Source = &results.Source{} }),
	)
}

func conductCases() []ruleCase {
	return slices.Concat(sealCases("completed"),
		sides("unbuffered", "flag", true, false, func(s *subject, on bool) { s.Engine.Unbuffered = on }),
		when("unbuffered", "on files", Review, func(s *subject) { s.Volumes[0].Kind = results.RegularFile }),
		when("unbuffered", "a cached loop device", Fail, func(s *subject) { s.Volumes[0].HostCached = true }),
		sides("same-configuration", "size", 0, 512, func(s *subject, by int64) { s.run.Parts[1].Volumes[0].Bytes += by }),
		when("same-configuration", "another device", Review, func(s *subject) { s.run.Parts[1].Volumes[0].ID = "other" }),
	)
}

func (s *subject) restarted(did bool) {
	s.Hosts[0].BootID, s.run.Parts[1].Hosts[0].BootID = "false", strconv.FormatBool(did)
}

func persistenceCases() []ruleCase {
	return slices.Concat(
		without("power-cycle", func(s *subject) { s.d.Persistence.PowerCycled = nil }),
		when("power-cycle", "a restart alone", Missing, func(s *subject) { s.restarted(true); s.d.Persistence.PowerCycled = nil }),
		when("power-cycle", "denied", Fail, func(s *subject) { s.d.Persistence.PowerCycled = new(false) }),
		when("power-cycle", "hosts inside, restarted", Review, func(s *subject) { s.restarted(true); s.d.Persistence.HostsInTSC = new(true) }),
		when("power-cycle", "hosts inside, not restarted", Fail, func(s *subject) { s.restarted(false); s.d.Persistence.HostsInTSC = new(true) }),
		when("power-cycle", "files, not restarted", Fail, func(s *subject) { s.restarted(false); s.Volumes[0].Kind = results.RegularFile }),
		sides("persist2", "one bad block", 0, 1, func(s *subject, n int64) { s.run.Parts[1].Verified().Stale = n }),
		when("persist2", "one unchecked", Missing, func(s *subject) { s.run.Parts[1].Verified().Good-- }),
		when("persist2", "not run", Missing, func(s *subject) { s.run.Parts = s.run.Parts[:1] }),
		when("persist2", "a failure and then a success", Fail, func(s *subject) {
			failed := *s.run.Parts[1]
			failed.Events = []results.Event{{Verified: &results.Verified{Zeroed: 1}}}
			s.run.Parts = slices.Insert(s.run.Parts, 1, &failed)
		}),
	)
}

func date(year int, month time.Month, day int) disclosure.Date {
	return disclosure.Date{Time: time.Date(year, month, day, 0, 0, 0, 0, time.UTC)}
}

func pricingCases() []ruleCase {
	number := decimal.RequireFromString
	return slices.Concat(
		without("price-list", func(s *subject) { s.d.Pricing.Lines = nil }),
		sides("maintenance-response", "acknowledgement", "4", "4.01", func(s *subject, h string) { s.d.Pricing.Maintenance.ResponseHours = new(number(h)) }),
		sides("maintenance-response", "on site", "4", "4.01", func(s *subject, h string) { s.d.Pricing.Maintenance.OnSiteHours = new(number(h)) }),
		sides("maintenance-cover", "hours", 24, 23, func(s *subject, n int64) { s.d.Pricing.Maintenance.HoursPerDay = &n }),
		sides("maintenance-cover", "days", 7, 6, func(s *subject, n int64) { s.d.Pricing.Maintenance.DaysPerWeek = &n }),
		sides("maintenance-term", "months", 36, 35, func(s *subject, n int64) { s.d.Pricing.Maintenance.Months = &n }),
		without("maintenance-term", func(s *subject) { s.d.Pricing.Lines = s.d.Pricing.Lines[:5] }),
		sides("availability", "three months", date(2027, 3, 21), date(2027, 3, 22), func(s *subject, d disclosure.Date) { s.d.Pricing.AvailabilityDate.Date = d }),
		sides("availability", "into February", date(2027, 2, 28), date(2027, 3, 1), func(s *subject, d disclosure.Date) {
			s.d.Submission.Date, s.d.Pricing.AvailabilityDate.Date = date(2026, 11, 30), d
		}),
		without("price-terms", func(s *subject) { s.d.Pricing.Currency = "" }),
		when("price-terms", "a foreign currency", Missing, func(s *subject) { s.d.Pricing.Currency = "EUR" }),
		sides("quotations", "60 days", date(2027, 2, 19), date(2027, 2, 18), func(s *subject, d disclosure.Date) { s.d.Pricing.Quotations[0].ValidUntil = d }),
		without("quotations", func(s *subject) { s.d.Pricing.Quotations = nil }),
		without("line-items", func(s *subject) { s.d.Pricing.Lines[0].PartNumber = "" }),
		sides("miscellaneous", "0.1%", "9.99", "10", func(s *subject, price string) {
			s.d.Pricing.Lines = []disclosure.Line{
				{Category: disclosure.Hardware, Quantity: number("1"), UnitPrice: number("9990")},
				{Category: disclosure.Hardware, Description: "Misc. cables", Quantity: number("1"), UnitPrice: number(price)},
			}
		}),
		without("discount-basis", func(s *subject) { s.d.Pricing.Lines[0].Discount.Basis = "" }),
		without("discount-basis", func(s *subject) { s.d.Pricing.OverallDiscount.Percent.Decimal = number("1") }),
		without("pricing-notice", func(s *subject) { s.d.Pricing.Notice = "" }),
	)
}

func sharedDisclosureCases() []ruleCase {
	return slices.Concat(
		without("title-page", func(s *subject) { s.d.Product.Name = "" }),
		without("release", func(s *subject) { s.d.Sponsor.Release = "" }),
		without("audit-certification", func(s *subject) { s.d.Auditor.Certification = disclosure.Picture{} }),
		without("good-faith", func(s *subject) { s.d.Sponsor.LetterOfGoodFaith = disclosure.Picture{} }),
		without("price-differences", func(s *subject) { s.d.Pricing.Differences = "" }),
		without("contacts", func(s *subject) { s.d.Auditor.Email = "" }),
		without("revisions", func(s *subject) { s.d.Submission.Revisions = []disclosure.Revision{{Edition: "Second"}} }),
		without("derivative", func(s *subject) { s.d.Submission.DerivedFrom.Identifier = "A00001" }),
		when("derivative", "withdrawn source", Fail, func(s *subject) { s.d.Submission.DerivedFrom.Status = "Withdrawn" }),
		without("product", func(s *subject) { s.d.Product.Description = "" }),
		without("components", func(s *subject) { s.Hosts[0].Model = "" }),
		without("component-changes", func(s *subject) { s.d.Submission.ComponentChanges = []disclosure.Change{{Original: "x"}} }),
		without("diagram", func(s *subject) { s.d.Configuration.Controllers = "" }),
		without("network", func(s *subject) { s.d.Configuration.Network = "" }),
		without("tuning", func(s *subject) { s.d.Configuration.Tuning = nil }),
		without("creation", func(s *subject) { s.d.Configuration.Scripts = nil }),
		without("volume-mapping", func(s *subject) { s.Volumes = nil }),
		without("protection-description", func(s *subject) { s.d.Storage.ProtectionDescription = "" }),
	)
}

// shared makes the first part that of two hosts, with half of each stream's requests each.
func (s *subject) shared() *results.Fleet {
	fleet := &results.Fleet{Proof: results.ByMarks, Shares: make([]results.HostShare, 2)}
	for i := range fleet.Shares {
		h := &fleet.Shares[i]
		h.ScheduleError, h.Paths = time.Millisecond, make([]string, len(s.Volumes))
		for _, sample := range s.Samples {
			for _, c := range sample.Streams {
				h.Add(c.Stream, (c.Requests+int64(i))/2)
			}
		}
	}
	s.Hosts, s.Events = append(s.Hosts, s.Hosts[0]), append(s.Events, results.Event{Fleet: fleet})
	return fleet
}

func hostCases() []ruleCase {
	return slices.Concat(
		sides("host-clocks", "a second", 0, 1, func(s *subject, by time.Duration) { s.shared().Shares[1].ScheduleError = time.Second + by }),
		when("host-clocks", "a wrong wall clock", Review, func(s *subject) { s.shared().Shares[1].ClockDifference = -time.Second - 1 }),
		without("host-clocks", func(s *subject) { s.Hosts = append(s.Hosts, s.Hosts[0]) }),
		sides("host-volumes", "one fewer", 0, 1, func(s *subject, n int) { h := &s.shared().Shares[1]; h.Paths = h.Paths[n:] }),
		without("host-volumes", func(s *subject) { s.shared().Proof = results.ByBlocks }),
		sides("host-shares", "the sum", 0, 1, func(s *subject, n int64) { s.shared().Shares[1].Add("all", n) }),
	)
}
