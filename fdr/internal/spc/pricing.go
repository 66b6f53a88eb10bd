package spc

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
)

// PriceRatio is the total price for so many of something.
type PriceRatio struct {
	Name string
	// Value is nil if the ratio cannot be worked out, which leaves it out.
	Value *metrics.Money
	// Per is how many of the divisor it prices.
	Per float64

	DivisorName   string
	Divisor       float64
	DivisorPlaces int
}

func percentOff(d disclosure.Discount) string {
	if d.Percent.IsZero() {
		return block.Dash
	}
	// One that was worked out from a discounted price may have many decimals.
	const most = 4
	return d.Percent.Round(most).String() + "%"
}

func inCurrency(c disclosure.Currency) string {
	return "in " + cmp.Or(string(c), "a currency that is "+block.NotDisclosed)
}

// beforeAmount is the number of the price table's columns before its last.
const beforeAmount = 6

const overallDiscount = "Overall discount on the sponsor's items"

func lumpSumName(lump disclosure.LumpSum) string { return cmp.Or(lump.Description, "Discount") }

// lumpSumRate gives a lump sum the percentage that 9.3.1.5 asks of every discount.
func lumpSumRate(lump disclosure.LumpSum, by metrics.Reduction) disclosure.Discount {
	return disclosure.Discount{Percent: disclosure.Percent{Decimal: by.Percent()}, Basis: lump.Basis}
}

// SystemPrice names the total of the main price list.
const SystemPrice = "Total System Price"

// PriceTable lists the lines by category, then the discounts that span lines, the total under its name and the ratios.
func PriceTable(p *disclosure.Pricing, total string, ratios ...PriceRatio) doc.Block {
	if len(p.Lines) == 0 {
		return block.Absent("pricing.items")
	}
	prices := metrics.PriceSheet(p)
	amount := p.Currency.Digits
	t := block.Table("Prices "+inCurrency(p.Currency),
		"Part Number", "Description", "Source", ">Qty", ">Reference Price", ">Discount", ">Extended Price")
	for _, category := range append(disclosure.Categories(), "") {
		t.Add(categoryRows(category, prices.Lines, p.Currency)...)
	}
	reduce := func(name string, d disclosure.Discount, by metrics.Reduction) {
		if by.Amount.IsPositive() {
			label := fmt.Sprintf("%s: %s of %s", name, percentOff(d), amount(by.Base))
			t.Add(block.Spanning(doc.Plain, beforeAmount, label, amount(by.Amount.Neg())))
		}
	}
	for i, bundle := range p.Packages {
		reduce("Discount on the package "+bundle.Name, bundle.Discount, prices.Packages[i])
	}
	for i, lump := range p.LumpSums {
		reduce(lumpSumName(lump), lumpSumRate(lump, prices.LumpSums[i]), prices.LumpSums[i])
	}
	reduce(overallDiscount, p.OverallDiscount, prices.Overall)
	t.Add(block.Spanning(doc.Total, beforeAmount, total, amount(prices.Total)))
	for _, ratio := range ratios {
		if ratio.Value != nil {
			t.Add(block.Spanning(doc.Total, beforeAmount, ratio.Name, amount(ratio.Value.Amount)))
		}
	}
	return block.Small(t)
}

// categoryRows has a category's lines under its name, with a subtotal if there are several.
func categoryRows(category disclosure.Category, lines []metrics.PricedLine, currency disclosure.Currency) []doc.Row {
	var sum decimal.Decimal
	var rows []doc.Row
	for _, l := range lines {
		if l.Category != category {
			continue
		}
		description := l.Description
		if l.Package != "" {
			description += " (in the package " + l.Package + ")"
		}
		sum = sum.Add(l.Extended)
		rows = append(rows, block.Row(
			l.PartNumber,
			description,
			block.Disclosed(l.Source),
			human.Group(l.Quantity.String()),
			currency.Digits(l.UnitPrice),
			percentOff(l.Discount),
			currency.Digits(l.Extended),
		))
	}
	if len(rows) == 0 {
		return nil
	}
	name := block.Capital(cmp.Or(string(category), "items without a category"))
	if len(rows) > 1 {
		subtotal := block.Spanning(doc.Plain, beforeAmount, name+" subtotal", currency.Digits(sum))
		rows = append(rows, block.Toned(doc.Strong, subtotal))
	}
	return slices.Insert(rows, 0, block.Spanning(doc.Group, beforeAmount+1, name))
}

// PriceDetails has the discounts and the terms.
func PriceDetails(p *disclosure.Pricing) []doc.Block {
	terms := block.Facts("Terms, maintenance and warranty")
	for _, term := range priceTerms(p) {
		terms.Add(block.Row(term.name, term.value))
	}
	terms.Add(block.IfGiven("Basis of discounts, unless stated", p.DiscountBasis)...)
	if len(p.Lines) == 0 {
		return []doc.Block{terms}
	}
	return []doc.Block{DiscountTable(p), terms}
}

// PriceDifferences says how the priced storage differs from the tested.
func PriceDifferences(p *disclosure.Pricing) []doc.Block {
	return []doc.Block{
		block.Section("Differences Between the Tested and the Priced Storage Configuration"),
		block.Statement(p.Differences, "pricing.differences"),
	}
}

// discount is one percentage and basis, with what it applies to and what it comes to.
type discount struct {
	disclosure.Discount
	appliesTo []string
	amount    decimal.Decimal
}

// lineDiscounts gathers the lines that share a percentage and a basis.
func lineDiscounts(lines []metrics.PricedLine) (discounts []discount) {
	for _, l := range lines {
		at := slices.IndexFunc(discounts, func(d discount) bool {
			return d.Percent.Equal(l.Discount.Percent.Decimal) && d.Basis == l.Discount.Basis
		})
		if at < 0 {
			at = len(discounts)
			discounts = append(discounts, discount{Discount: l.Discount})
		}
		d := &discounts[at]
		d.appliesTo = append(d.appliesTo, cmp.Or(l.PartNumber, l.Description))
		d.amount = d.amount.Add(l.List.Sub(l.Extended))
	}
	return discounts
}

// mostParts bounds the part numbers that are listed for one discount.
const mostParts = 6

func partList(parts []string) string {
	if len(parts) > mostParts {
		const kept = mostParts - 1
		parts = append(parts[:kept:kept], human.Count(len(parts)-kept, "more line"))
	}
	return human.List(parts, "and")
}

// DiscountTable gives the percentage, amount and basis of every discount.
func DiscountTable(p *disclosure.Pricing) doc.Block {
	prices := metrics.PriceSheet(p)
	amount := p.Currency.Digits
	discounts := lineDiscounts(prices.Lines)
	for i, bundle := range p.Packages {
		appliesTo := []string{"The package " + bundle.Name}
		discounts = append(discounts, discount{bundle.Discount, appliesTo, prices.Packages[i].Amount})
	}
	for i, lump := range p.LumpSums {
		by := prices.LumpSums[i]
		name := lumpSumName(lump) + ", as a lump sum"
		discounts = append(discounts, discount{lumpSumRate(lump, by), []string{name}, by.Amount})
	}
	appliesTo := []string{"All of the sponsor's items"}
	discounts = append(discounts, discount{p.OverallDiscount, appliesTo, prices.Overall.Amount})

	t := block.Table("Discounts "+inCurrency(p.Currency), "Applies to", ">Percent", ">Amount", "Basis")
	for _, d := range discounts {
		if d.Percent.IsPositive() || d.amount.IsPositive() {
			t.Add(block.Row(partList(d.appliesTo), percentOff(d.Discount), amount(d.amount), block.Disclosed(d.Basis)))
		}
	}
	if len(t.Rows) == 0 {
		return block.Prose("The prices have no discount.")
	}
	t.Add(block.Spanning(doc.Total, 2,
		"All discounts",
		amount(prices.List.Sub(prices.Total)),
		"of "+amount(prices.List)+" at reference prices",
	))
	return block.Small(t)
}

// term is a condition of the prices.
type term struct{ name, value string }

func priceTerms(p *disclosure.Pricing) []term {
	m := &p.Maintenance
	daily := func(n int64) string { return fmt.Sprintf("%d hours a day", n) }
	weekly := func(n int64) string { return fmt.Sprintf("%d days a week", n) }
	cover := block.Joined(", ", block.Shown(m.HoursPerDay, daily, ""), block.Shown(m.DaysPerWeek, weekly, ""))
	priced := block.NotDisclosed
	if m.IncludedIn != "" {
		priced = "within " + m.IncludedIn
	} else if slices.ContainsFunc(p.Lines, func(l disclosure.Line) bool { return l.Category == disclosure.Support }) {
		priced = "in its own lines, for all components"
	}
	months := func(n int64) string { return human.Count(n, "month") }
	hours := func(d decimal.Decimal) string { return d.String() + " hours" }
	return []term{
		{"Currency", block.Disclosed(block.Joined(", of ", string(p.Currency), p.CurrencyCountry))},
		{"Target country", block.Disclosed(p.TargetCountry)},
		{"Prices in effect from", Date(p.EffectiveDate)},
		{"Availability date", Date(p.AvailabilityDate)},
		{"Maintenance term", block.Shown(m.Months, months, block.NotDisclosed)},
		{"Maintenance cover", block.Disclosed(cover)},
		{"Acknowledgement within", block.Shown(m.ResponseHours, hours, block.NotDisclosed)},
		{"On site within a further", block.Shown(m.OnSiteHours, hours, block.NotDisclosed)},
		{"Maintenance is priced", priced},
		{"Warranty", block.Disclosed(m.Warranty)},
	}
}
