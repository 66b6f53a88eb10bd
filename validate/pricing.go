package validate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"
	"golang.org/x/text/language"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
)

// pricingRules are SPC-2 Clause 9.
func pricingRules() []Rule {
	return []Rule{
		{"price-list", "9.1.6", "Everything tested, and all that it needs, is priced", priced(priceList)},
		{"maintenance-response", "9.1.5.1", "Support acknowledges within 4 hours and is on site within 4 more", maintenanceResponse},
		{"maintenance-cover", "9.1.5.3", "Support covers 24 hours a day, 7 days a week", maintenanceCover},
		{"maintenance-term", "9.1.5.3", "The price includes at least 36 months of maintenance", maintenanceTerm},
		{"availability", "9.2.2.5", "The configuration is available within three months of submission", availability},
		{"price-terms", "9.2.3", "The currency, the target country and the date of the prices are stated", priceTerms},
		{"quotations", "9.2.5.3", "Each third party's prices are its public ones, or quoted for at least 60 days", priced(quotations)},
		{"line-items", "9.3.1.3", "Each line has a part number and a description", priced(lineItems)},
		{"miscellaneous", "9.3.1.3", "Miscellaneous items come to less than 0.1% of the price", priced(miscellaneous)},
		{"discount-basis", "9.3.1.5", "Each discount states its basis", priced(discountBasis)},
		{"pricing-notice", "9.3.1.7", "The prescribed notice stands under the prices", pricingNotice},
	}
}

func priced(check func(*evidence, *metrics.Sheet) []Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		if len(e.d.Pricing.Lines) == 0 {
			return one(undisclosed("pricing.items"))
		}
		return check(e, metrics.PriceSheet(&e.d.Pricing))
	}
}

func lineName(l disclosure.Line) string {
	return strings.TrimSpace(fmt.Sprintf("row %d %s", l.Row, brief(l.PartNumber)))
}

func priceList(e *evidence, s *metrics.Sheet) []Finding {
	measured := fmt.Sprintf("%s in %s", e.d.Pricing.Currency.Format(s.Total), human.Count(len(s.Lines), "line"))
	if !s.Total.IsPositive() {
		return one(judge("pricing.items", false, measured, "above zero", "The configuration has no price."))
	}
	return one(review("pricing.items", measured, "Confirm that the list matches the tested configuration, at prices and discounts that any customer can get."))
}

func maintenanceResponse(e *evidence) []Finding {
	hours := func(key string, value *decimal.Decimal) Finding {
		if key = "pricing.maintenance." + key; value == nil {
			return undisclosed(key)
		}
		return judge(key, value.LessThanOrEqual(decimal.NewFromInt(spec.ResponseHours)), value.String()+" h", "at most 4 h", "The support is too slow.")
	}
	m := &e.d.Pricing.Maintenance
	return []Finding{hours("response_hours", m.ResponseHours), hours("on_site_hours", m.OnSiteHours)}
}

func maintenanceOf(key string, value *int64, least int64) Finding {
	if key = "pricing.maintenance." + key; value == nil {
		return undisclosed(key)
	}
	return judge(key, *value >= least, human.Int(*value), "at least "+human.Int(least), "The maintenance falls short.")
}

func maintenanceCover(e *evidence) []Finding {
	m := &e.d.Pricing.Maintenance
	return []Finding{maintenanceOf("hours_per_day", m.HoursPerDay, spec.MaintenanceHours), maintenanceOf("days_per_week", m.DaysPerWeek, spec.MaintenanceDays)}
}

func maintenanceTerm(e *evidence) []Finding {
	p := &e.d.Pricing
	cost := present("maintenance cost", "priced")
	if !slices.ContainsFunc(p.Lines, func(l disclosure.Line) bool { return l.Category == disclosure.Support && l.Quantity.IsPositive() }) {
		cost = disclosed(text("pricing.maintenance.included_in", p.Maintenance.IncludedIn))[0].
			unless(p.Maintenance.IncludedIn == "", "Add a line in the category maintenance, or give pricing.maintenance.included_in in the disclosure.")
	}
	return []Finding{maintenanceOf("months", p.Maintenance.Months, spec.MaintenanceMonths), cost}
}

// monthsAfter stops at the end of a shorter month, where time.AddDate would run on into the next.
func monthsAfter(d disclosure.Date, months int) disclosure.Date {
	later := d.AddDate(0, months, 0)
	if later.Day() != d.Day() {
		later = later.AddDate(0, 0, -later.Day())
	}
	return disclosure.Date{Time: later}
}

func availability(e *evidence) []Finding {
	const key = "pricing.availability_date"
	available, submitted := e.d.Pricing.AvailabilityDate, e.d.Submission.Date
	if available.Now {
		return one(present(key, available.String()))
	} else if available.IsZero() {
		return one(undisclosed(key))
	} else if submitted.IsZero() {
		return one(undisclosed("submission.date"))
	}
	latest := monthsAfter(submitted, spec.AvailabilityMonths)
	return one(judge(key, !available.After(latest.Time), available.String(), "by "+latest.String(), "The configuration is available too late."))
}

func priceTerms(e *evidence) []Finding {
	p := &e.d.Pricing
	findings := disclosed(text("pricing.currency", string(p.Currency)), text("pricing.target_country", p.TargetCountry), text("pricing.effective_date", p.EffectiveDate.String()))
	if p.Currency == "" || p.TargetCountry == "" || p.CurrencyCountry != "" {
		return findings
	}
	// A currency that is not the target country's must name its own country (9.2.4.2.2).
	region, err := language.ParseRegion(p.TargetCountry)
	switch local, known := currency.FromRegion(region); {
	case err != nil || !known:
		return append(findings, review("pricing.currency_country", string(p.Currency)+" in "+brief(p.TargetCountry), "If that is not the local currency, its country must be disclosed."))
	case local.String() != string(p.Currency):
		return append(findings, undisclosed("pricing.currency_country"))
	}
	return findings
}

func quotations(e *evidence, _ *metrics.Sheet) []Finding {
	p := &e.d.Pricing
	var findings []Finding
	for i, q := range p.Quotations {
		findings = append(findings, quotation(fmt.Sprintf("pricing.quotations[%d]", i+1), q, e.d.Submission.Date))
	}
	seen := map[string]bool{}
	for _, l := range p.Lines {
		same := func(name string) bool { return input.Fold(name) == input.Fold(l.Source) }
		switch {
		case !l.ThirdParty || seen[input.Fold(l.Source)]:
		case slices.ContainsFunc(p.Quotations, func(q disclosure.Quotation) bool { return same(q.Supplier) }):
		case slices.ContainsFunc(p.ListPriceSuppliers, same):
			findings = append(findings, review(brief(l.Source), "public prices", "Confirm that these prices and discounts are generally available."))
		default:
			findings = append(findings, missing(brief(l.Source), "Give this supplier's quotation in pricing.quotations, or list it in pricing.list_price_suppliers."))
		}
		seen[input.Fold(l.Source)] = true
	}
	if findings == nil {
		return one(notApplicable("pricing.quotations", "Every item comes from the sponsor."))
	}
	return findings
}

func quotation(key string, q disclosure.Quotation, submitted disclosure.Date) Finding {
	switch {
	case q.ValidUntil.IsZero():
		return undisclosed(key + ".valid_until")
	case submitted.IsZero():
		return undisclosed("submission.date")
	}
	days := int64(q.ValidUntil.Sub(submitted.Time) / (24 * time.Hour))
	f := judge(key, days >= spec.QuotationDays, human.Count(days, "day")+" from submission", "at least 60 days", "The quotation expires too soon.")
	if f.Status == Pass && !q.File.Given() {
		return undisclosed(key + ".file")
	}
	return f.strained(-float64(days))
}

func lineItems(_ *evidence, s *metrics.Sheet) []Finding {
	var findings []Finding
	for _, l := range s.Lines {
		if l.Description == "" || l.PartNumber == "" && !isMiscellaneous(l.Line) && l.Category != disclosure.Fees {
			findings = append(findings, missing(lineName(l.Line), "Give the line a part number and a description in the price list."))
		}
	}
	if findings == nil {
		return one(present("pricing.items", human.Count(len(s.Lines), "line")))
	}
	return findings
}

func isMiscellaneous(l disclosure.Line) bool {
	words := strings.Fields(l.Description + " -")
	return l.Category == disclosure.Miscellaneous || slices.Contains([]string{"misc", "miscellaneous"}, input.Fold(words[0]))
}

// miscellaneous adds the lines up, so that splitting one does not get round the limit.
func miscellaneous(e *evidence, s *metrics.Sheet) []Finding {
	var sum decimal.Decimal
	var rows []string
	for _, l := range s.Lines {
		if isMiscellaneous(l.Line) {
			sum, rows = sum.Add(l.Extended), append(rows, lineName(l.Line))
		}
	}
	if rows == nil {
		return one(notApplicable("pricing.items", "There is no miscellaneous line."))
	}
	c := e.d.Pricing.Currency
	return one(judge(brief(strings.Join(rows, ", ")), sum.Mul(decimal.NewFromInt(spec.MiscellaneousShare)).LessThan(s.Total), c.Format(sum),
		"less than "+c.Format(s.Total.Div(decimal.NewFromInt(spec.MiscellaneousShare))), "List these items one by one."))
}

func discountBasis(e *evidence, s *metrics.Sheet) []Finding {
	p := &e.d.Pricing
	var findings []Finding
	check := func(subject, where string, d disclosure.Discount) {
		if d.Percent.IsPositive() {
			findings = append(findings, present(subject, d.Percent.String()+"%: "+brief(cmp.Or(d.Basis, "no basis"))).unless(d.Basis == "", "State the basis in "+where+"."))
		}
	}
	for _, l := range s.Lines {
		check(lineName(l.Line), "the column discount_basis, or for all lines in pricing.discount_basis", l.Discount)
	}
	for i, k := range p.Packages {
		check("package "+brief(k.Name), fmt.Sprintf("pricing.packages[%d].basis", i+1), k.Discount)
	}
	check("overall discount", "pricing.overall_discount.basis", p.OverallDiscount)
	if findings == nil {
		return one(notApplicable("pricing.items", "There are no discounts."))
	}
	return findings
}

func pricingNotice(e *evidence) []Finding {
	if e.d.Pricing.Notice == "" {
		return one(undisclosed("pricing.notice"))
	}
	return one(review("pricing.notice", brief(e.d.Pricing.Notice), "Confirm that this is the wording that the SPC prescribes."))
}
