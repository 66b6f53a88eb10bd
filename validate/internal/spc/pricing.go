package spc

import (
	"fmt"
	"slices"

	"golang.org/x/text/currency"
	"golang.org/x/text/language"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// PricingRules are SPC-2 Clause 9.
func PricingRules() []rule.Rule {
	return []rule.Rule{
		rule.New("price-list", "9.1.6", priced(priceList),
			"Everything tested, and all that it needs, is priced"),
		rule.New("maintenance-response", "9.1.5.1", maintenanceResponse,
			fmt.Sprintf("Support acknowledges within %d hours and is on site within %[1]d more", spec.ResponseHours)),
		rule.New("maintenance-cover", "9.1.5.3", maintenanceCover,
			fmt.Sprintf("Support covers %d hours a day, %d days a week", spec.MaintenanceHours, spec.MaintenanceDays)),
		rule.New("maintenance-term", "9.1.5.3", maintenanceTerm,
			fmt.Sprintf("The price includes at least %d months of maintenance", spec.MaintenanceMonths)),
		rule.New("availability", "9.2.2.5", availability,
			"The configuration is available within three months of submission"),
		rule.New("price-terms", "9.2.3", priceTerms,
			"The currency, the target country and the date of the prices are stated"),
		rule.New("quotations", "9.2.5.3", priced(mainQuotations),
			fmt.Sprintf("Each third party's prices are its public ones, or quoted for at least %d days", spec.QuotationDays)),
		rule.New("line-items", "9.3.1.3", priced(LineItems),
			"Each line has a part number and a description, and is not of a used or a free part"),
		rule.New("miscellaneous", "9.3.1.3", priced(Miscellaneous),
			"Miscellaneous items come to less than 0.1% of the price"),
		rule.New("discount-basis", "9.3.1.5", priced(DiscountBasis),
			"Each discount states its basis, and names none that is excluded"),
		rule.New("pricing-notice", "9.3.1.7", pricingNotice,
			"The prescribed notice stands under the prices"),
	}
}

// monthsAfter stops at the end of a shorter month, where time.AddDate would run on into the next.
func monthsAfter(d disclosure.Date, months int) disclosure.Date {
	later := d.AddDate(0, months, 0)
	if later.Day() != d.Day() {
		later = later.AddDate(0, 0, -later.Day())
	}
	return disclosure.Date{Time: later}
}

func availability(e *rule.Evidence) []rule.Finding {
	const key = "pricing.availability_date"
	available := e.Disclosure.Pricing.AvailabilityDate
	submitted := e.Disclosure.Submission.Date
	switch {
	case available.Now:
		return rule.One(rule.Present(key, available.String()))
	case available.IsZero():
		return rule.One(rule.Undisclosed(key))
	case submitted.IsZero():
		return rule.One(rule.Undisclosed("submission.date"))
	}
	latest := monthsAfter(submitted, spec.AvailabilityMonths)
	f := rule.Judge(key, !available.After(latest.Time), available.String(), "by "+latest.String(),
		"The configuration is available too late.")
	s := &e.Disclosure.Submission
	_, edition := LatestEdition(s)
	inTimeForEdition := !available.After(monthsAfter(edition, spec.AvailabilityMonths).Time)
	if f.Status == rule.Fail && changesComponents(s) && inTimeForEdition {
		f = f.ForReview("An obsolete component may be replaced by a newer one (SPC-2 10.5). " +
			"Confirm that the first configuration was available in time.")
	}
	return rule.One(f)
}

func priceTerms(e *rule.Evidence) []rule.Finding {
	const key = "pricing.currency_country"
	p := &e.Disclosure.Pricing
	findings := []rule.Finding{
		rule.Given("pricing.currency", p.Currency != ""),
		country(p.TargetCountry),
		rule.Given("pricing.effective_date", !p.EffectiveDate.IsZero()),
	}
	if p.Currency == "" || country(p.TargetCountry).Objects() {
		return findings
	}
	// A currency that is not the target country's must name its own country (9.2.4.2.2).
	hasSource := !country(p.CurrencyCountry).Objects()
	place := p.TargetCountry
	if hasSource {
		place = p.CurrencyCountry
	}
	tender := currenciesOf(place)
	measured := string(p.Currency) + " in " + rule.Brief(place)
	switch {
	case slices.Contains(tender, p.Currency):
		return findings
	case hasSource && tender == nil:
		return append(findings, rule.Ask(key, measured, "Confirm that this is that country's currency."))
	case hasSource:
		return append(findings, rule.Ask(key, measured, "That country has another currency. Confirm both."))
	case tender == nil:
		return append(findings,
			rule.Ask(key, measured, "If that is not the local currency, its country must be disclosed."))
	}
	return append(findings, rule.Undisclosed(key))
}

// newerTender has the currencies that countries took up after the library's table was made.
var newerTender = map[string]disclosure.Currency{
	"BG": "EUR", "HR": "EUR", "CW": "XCG", "SX": "XCG", "MR": "MRU", "SL": "SLE", "VE": "VES", "ZW": "ZWG",
}

// currenciesOf lists the legal tender of a country that is given by its code. It is nil for any other text.
func currenciesOf(code string) (tender []disclosure.Currency) {
	region, err := language.ParseRegion(code)
	if err != nil {
		return nil
	}
	for each := currency.Query(currency.Region(region)); each.Next(); {
		tender = append(tender, disclosure.Currency(each.Unit().String()))
	}
	if newer, ok := newerTender[region.String()]; ok {
		tender = append(tender, newer)
	}
	return tender
}

// country takes NO and NA, in capitals, for the codes of Norway and Namibia.
func country(name string) rule.Finding {
	const key = "pricing.target_country"
	if name == "NO" || name == "NA" {
		return rule.Given(key, true)
	}
	return rule.Stated(key, name)
}

func pricingNotice(e *rule.Evidence) []rule.Finding {
	return rule.One(rule.Declared("pricing.notice", e.Disclosure.Pricing.Notice,
		"Confirm that this is the wording that the SPC prescribes."))
}
