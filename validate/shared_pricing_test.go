package validate

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/results/disclosure"
)

func supportLine(d *disclosure.Disclosure) *string { return &d.Pricing.Lines[5].Description }
func firstLine(d *disclosure.Disclosure) *string   { return &d.Pricing.Lines[0].Description }

func pricingCases() []ruleCase {
	number := decimal.RequireFromString
	maintenance := func(s *subject) *disclosure.Maintenance { return &s.d.Pricing.Maintenance }
	line := func(category disclosure.Category, description, price string) disclosure.Line {
		return disclosure.Line{Category: category, Description: description, Quantity: number("1"), UnitPrice: number(price)}
	}
	return slices.Concat(
		without("price-list", func(s *subject) { s.d.Pricing.Lines = nil }),
		limit("price-list", "free", Review, "0.01", Fail, "0", func(s *subject, price string) {
			s.d.Pricing.Lines = []disclosure.Line{line(disclosure.Hardware, "Array", price)}
		}),
		sides("maintenance-response", "acknowledgement", "4", "4.01", func(s *subject, h string) { maintenance(s).ResponseHours = new(number(h)) }),
		sides("maintenance-response", "on site", "4", "4.01", func(s *subject, h string) { maintenance(s).OnSiteHours = new(number(h)) }),
		sides("maintenance-cover", "hours", 24, 23, func(s *subject, n int64) { maintenance(s).HoursPerDay = &n }),
		sides("maintenance-cover", "days", 7, 6, func(s *subject, n int64) { maintenance(s).DaysPerWeek = &n }),
		sides("maintenance-cover", "a longer day", 24, 25, func(s *subject, n int64) { maintenance(s).HoursPerDay = &n }),
		sides("maintenance-cover", "a longer week", 7, 8, func(s *subject, n int64) { maintenance(s).DaysPerWeek = &n }),
		sides("maintenance-response", "before the call", "0", "-1", func(s *subject, h string) { maintenance(s).OnSiteHours = new(number(h)) }),
		// The run ends on 3 December 2026.
		sides("quotations", "a submission before the run", date(2027, 2, 1), date(2027, 1, 31), func(s *subject, d disclosure.Date) {
			s.d.Submission.Date = date(2020, 1, 1)
			s.d.Pricing.EffectiveDate = date(2020, 1, 1)
			s.d.Pricing.Quotations[0].ValidUntil = d
		}),
		doubts("quotations", "prices that are newer", -60, -59, func(s *subject, days int) {
			s.d.Pricing.EffectiveDate.Time = s.d.Pricing.Quotations[0].ValidUntil.AddDate(0, 0, days)
		}),
		when("quotations", "one that no list needs", Review, func(s *subject) {
			s.d.Pricing.Quotations = append(s.d.Pricing.Quotations, disclosure.Quotation{Supplier: "Other", ValidUntil: date(2027, 1, 1)})
		}),
		when("price-terms", "Norway", Pass, func(s *subject) { s.d.Pricing.TargetCountry, s.d.Pricing.Currency = "NO", "NOK" }),
		without("price-terms", func(s *subject) { s.d.Pricing.Currency, s.d.Pricing.CurrencyCountry = "EUR", "TBD" }),
		without("line-items", func(s *subject) { s.d.Pricing.Lines[0].PartNumber = "N/A" }),
		without("line-items", func(s *subject) { s.d.Pricing.Lines[0].Description = "-" }),
		without("discount-basis", func(s *subject) { s.d.Pricing.Lines[0].Discount.Basis = "none" }),
		says("discount-basis", "No published basis; terms TBD", Review,
			func(d *disclosure.Disclosure) *string { return &d.Pricing.Lines[0].Discount.Basis }),
		says("line-items", "SSD, model TBD", Review, firstLine),
		says("line-items", "Enclosure, no drives", Pass, firstLine),
		needs("pricing-notice", func(d *disclosure.Disclosure) *string { return &d.Pricing.Notice }),
		sides("maintenance-term", "months", 36, 35, func(s *subject, n int64) { maintenance(s).Months = &n }),
		without("maintenance-term", func(s *subject) { s.d.Pricing.Lines = s.d.Pricing.Lines[:5] }),
		says("maintenance-term", "Support for 12 months", Review, supportLine),
		says("maintenance-term", "Three-year support", Pass, supportLine),
		says("maintenance-term", "Support", Pass, supportLine),
		alone(doubts("maintenance-term", "bought by the year", "3", "2", func(s *subject, years string) {
			s.d.Pricing.Lines[5].Description = "1 yr of support"
			s.d.Pricing.Lines[5].Quantity = number(years)
		})),
		says("maintenance-cover", "Support, business hours", Review, supportLine),
		says("maintenance-cover", "Support, 24x7", Pass, supportLine),
		when("maintenance-term", "none bought", Missing, func(s *subject) { s.d.Pricing.Lines[5].Quantity = decimal.Zero }),
		when("maintenance-term", "included", Pass, func(s *subject) {
			s.d.Pricing.Lines = s.d.Pricing.Lines[:5]
			maintenance(s).IncludedIn = "MA24"
		}),
		sides("availability", "three months", date(2027, 9, 21), date(2027, 9, 22), func(s *subject, d disclosure.Date) {
			s.d.Pricing.AvailabilityDate.Date = d
		}),
		sides("availability", "into February", date(2028, 2, 29), date(2028, 3, 1), func(s *subject, d disclosure.Date) {
			s.d.Submission.Date = date(2027, 11, 30)
			s.d.Pricing.AvailabilityDate.Date = d
		}),
		when("availability", "now", Pass, func(s *subject) { s.d.Pricing.AvailabilityDate = disclosure.Availability{Now: true} }),
		without("availability", func(s *subject) { s.d.Submission.Date = disclosure.Date{} }),
		without("price-terms", func(s *subject) { s.d.Pricing.Currency = "" }),
		without("price-terms", func(s *subject) { s.d.Pricing.EffectiveDate = disclosure.Date{} }),
		when("price-terms", "a foreign currency", Missing, func(s *subject) { s.d.Pricing.Currency = "EUR" }),
		when("price-terms", "a foreign currency and its country", Pass, func(s *subject) {
			s.d.Pricing.Currency = "EUR"
			s.d.Pricing.CurrencyCountry = "FR"
		}),
		when("price-terms", "a country by its name", Review, func(s *subject) { s.d.Pricing.TargetCountry = "United States" }),
		sides("quotations", "60 days", date(2027, 8, 20), date(2027, 8, 19), func(s *subject, d disclosure.Date) {
			s.d.Pricing.Quotations[0].ValidUntil = d
		}),
		without("quotations", func(s *subject) { s.d.Pricing.Quotations = nil }),
		without("quotations", func(s *subject) { s.d.Pricing.Quotations[0].File = disclosure.Picture{} }),
		without("quotations", func(s *subject) { s.d.Pricing.Quotations[0].ValidUntil = disclosure.Date{} }),
		without("quotations", func(s *subject) { s.d.Submission.Date = disclosure.Date{} }),
		when("quotations", "public prices", Review, func(s *subject) {
			s.d.Pricing.Quotations = nil
			s.d.Pricing.ListPriceSuppliers = []string{"example reseller"}
		}),
		when("quotations", "a co-sponsor", NotApplicable, func(s *subject) {
			s.d.Pricing.Quotations = nil
			s.d.CoSponsors = []disclosure.Party{{Name: "Example Reseller"}}
		}),
		when("quotations", "no third party", NotApplicable, func(s *subject) {
			s.d.Pricing.Quotations = nil
			s.d.Pricing.Lines[2].ThirdParty = false
		}),
		without("line-items", func(s *subject) { s.d.Pricing.Lines[0].PartNumber = "" }),
		without("line-items", func(s *subject) { s.d.Pricing.Lines[4].Description = "" }),
		when("line-items", "no source", Missing, func(s *subject) { s.d.Pricing.Lines[1].Source = "" }),
		when("line-items", "no category", Review, func(s *subject) { s.d.Pricing.Lines[1].Category = "" }),
		when("line-items", "support without a number", Review, func(s *subject) { s.d.Pricing.Lines[5].PartNumber = "" }),
		when("discount-basis", "a lump sum without one", Missing, func(s *subject) {
			s.d.Pricing.LumpSums = []disclosure.LumpSum{{Row: 9, Description: "Rebate", Amount: number("0.01")}}
		}),
		when("discount-basis", "a lump sum with one", Pass, func(s *subject) {
			s.d.Pricing.LumpSums = []disclosure.LumpSum{{Row: 9, Description: "Rebate", Amount: number("500"), Basis: "Published schedule"}}
		}),
		when("line-items", "a fee", Pass, func(s *subject) {
			fee := line(disclosure.Fees, "Shipping", "30")
			fee.Source = "Sponsor"
			s.d.Pricing.Lines = append(s.d.Pricing.Lines, fee)
		}),
		sides("miscellaneous", "0.1%", "4.99", "5", func(s *subject, price string) {
			s.d.Pricing.Lines = []disclosure.Line{
				line(disclosure.Hardware, "Array", "9990"),
				line(disclosure.Miscellaneous, "Labels", "5"),
				line(disclosure.Hardware, "Misc. cables", price),
			}
		}),
		alone(limit("miscellaneous", "a part of its own", Review, "RK-2U", Fail, "", func(s *subject, partNumber string) {
			rails := line(disclosure.Miscellaneous, "Rail kit, 2U", "120")
			rails.PartNumber = partNumber
			s.d.Pricing.Lines = append(s.d.Pricing.Lines, rails)
		})),
		when("miscellaneous", "none", NotApplicable, func(s *subject) { s.d.Pricing.Lines = s.d.Pricing.Lines[:4] }),
		without("discount-basis", func(s *subject) { s.d.Pricing.Lines[0].Discount.Basis = "" }),
		without("discount-basis", func(s *subject) { s.d.Pricing.Packages[0].Basis = "" }),
		without("discount-basis", func(s *subject) { s.d.Pricing.OverallDiscount.Percent.Decimal = number("1") }),
		when("discount-basis", "no discounts", NotApplicable, func(s *subject) {
			s.d.Pricing.Lines = s.d.Pricing.Lines[2:3]
			s.d.Pricing.Packages = nil
		}),
	)
}
