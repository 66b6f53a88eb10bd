package spc

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// mainQuotations also asks about those that no list needs, since the list may hide a third party's items.
// One that only an extension's list needs is left to that extension.
func mainQuotations(list PriceList) []rule.Finding {
	d := list.Evidence.Disclosure
	suppliers := thirdParties(d, list.Pricing)
	needed := slices.Concat(suppliers, thirdParties(d, &d.Extensions.Replication.Pricing))
	findings := quotedBy(list.Evidence, suppliers)
	for i, q := range d.Pricing.Quotations {
		if !among(needed, q.Supplier) {
			findings = append(findings, rule.Ask(quotationKey(i), "from "+rule.Quoted(q.Supplier),
				"No line needs it. Confirm that the price list marks every item of a third party."))
		}
	}
	return findings
}

func quotationKey(i int) string { return fmt.Sprintf("pricing.quotations[%d]", i+1) }

// renewed reports whether a supplier has a quotation that outlasts this one.
func renewed(q disclosure.Quotation, all []disclosure.Quotation) bool {
	return slices.ContainsFunc(all, func(other disclosure.Quotation) bool {
		return input.SameCompany(other.Supplier, q.Supplier) && other.ValidUntil.After(q.ValidUntil.Time)
	})
}

// Quotations checks that each third party in an extension's list has a quotation, or uses its public prices.
// An extension may come with a later edition, so only a supplier's last quotation counts.
func Quotations(list PriceList) []rule.Finding {
	d := *list.Evidence.Disclosure
	e := *list.Evidence
	e.Disclosure = &d
	d.Pricing.Quotations = slices.Clone(d.Pricing.Quotations)
	for i, q := range d.Pricing.Quotations {
		if renewed(q, d.Pricing.Quotations) {
			d.Pricing.Quotations[i].Supplier = "" // the others keep their places, by which findings name them
		}
	}
	// Its prices are those of the edition.
	_, d.Pricing.EffectiveDate = LatestEdition(&d.Submission)
	return quotedBy(&e, thirdParties(&d, list.Pricing))
}

func among(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return input.SameCompany(other, name) })
}

// thirdParties lists a price list's suppliers who are not among the sponsors.
func thirdParties(d *disclosure.Disclosure, p *disclosure.Pricing) (suppliers []string) {
	var coSponsors []string
	for _, party := range d.CoSponsors {
		coSponsors = append(coSponsors, party.Name)
	}
	for _, l := range p.Lines {
		if l.ThirdParty && !among(coSponsors, l.Source) && !among(suppliers, l.Source) {
			suppliers = append(suppliers, l.Source)
		}
	}
	return suppliers
}

func quotedBy(e *rule.Evidence, suppliers []string) (findings []rule.Finding) {
	if len(suppliers) == 0 {
		return rule.One(rule.Exempt("pricing.quotations", "Every item comes from the sponsor."))
	}
	for _, supplier := range suppliers {
		findings = append(findings, termsOf(e, supplier)...)
	}
	return findings
}

func termsOf(e *rule.Evidence, supplier string) (findings []rule.Finding) {
	terms := &e.Disclosure.Pricing
	for i, q := range terms.Quotations {
		if input.SameCompany(q.Supplier, supplier) {
			key := quotationKey(i)
			f := quotation(e, key, q)
			if f.Status == rule.Fail && among(terms.ListPriceSuppliers, supplier) {
				f = f.ForReview("The quotation expires too soon, but public prices need none. Confirm that these are.")
			}
			if f.Status == rule.Fail && renewed(q, terms.Quotations) {
				f = f.ForReview("It expires too soon. Confirm that the supplier's later quotation has all its items.")
			}
			findings = append(findings, f)
			if !q.File.Given() && f.Subject != key+".file" {
				findings = append(findings, rule.Undisclosed(key+".file"))
			}
		}
	}
	switch {
	case findings != nil:
		return findings
	case among(terms.ListPriceSuppliers, supplier):
		return rule.One(rule.Ask(rule.Brief(supplier), "public prices",
			"Confirm that these prices and discounts are generally available."))
	}
	return rule.One(rule.Lacks(rule.Brief(supplier),
		"Give this supplier's quotation in pricing.quotations, or list it in pricing.list_price_suppliers."))
}

func quotation(e *rule.Evidence, key string, q disclosure.Quotation) rule.Finding {
	from := rule.Dated{Date: e.Disclosure.Submission.Date, What: "submission"}
	switch {
	case q.ValidUntil.IsZero():
		return rule.Undisclosed(key + ".valid_until")
	case from.IsZero():
		return rule.Undisclosed("submission.date")
	}
	// Nothing was submitted before it was measured, whatever the disclosure says.
	if ran := firstEnded(e); ran.After(from.Add(rule.Day)) {
		from = ran
	}
	days := int64(q.ValidUntil.Sub(from.Time) / rule.Day)
	f := rule.Judge(key, days >= spec.QuotationDays, human.Count(days, "day")+" from "+from.What,
		"at least "+human.Count(spec.QuotationDays, "day"), "The quotation expires too soon.")
	if f.Status == rule.Pass && !q.File.Given() {
		return rule.Undisclosed(key + ".file")
	}
	priced := e.Disclosure.Pricing.EffectiveDate
	if f.Status == rule.Pass && priced.AddDate(0, 0, spec.QuotationDays).After(q.ValidUntil.Time) {
		measured := "valid until " + q.ValidUntil.String() + ", for prices of " + priced.String()
		ask := fmt.Sprintf("New prices need a quotation that holds for %d days too.", spec.QuotationDays)
		return rule.Ask(key, measured, ask).WithSeverity(1)
	}
	return f.WithSeverity(-float64(days))
}
