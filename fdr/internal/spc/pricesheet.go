package spc

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/pricelist"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
)

// PriceSheet repeats the arithmetic of metrics.PriceSheet in formulas, each with its exact value stored.
func (r Report) PriceSheet(name string, p *disclosure.Pricing, totalName string, ratios ...PriceRatio) sheet.Sheet {
	main := p == &r.Disclosure.Pricing
	subject := r.ProductName()
	if !main {
		subject += ", " + name
	}
	title := subject + ": prices " + inCurrency(p.Currency)
	s := &priceSheet{
		Sheet:   r.NewSheet(name, title, 20, 52, 18, 15, 16, 10, 18, 20, 12, 20, 40, 10),
		pricing: p,
		places:  int(p.Currency.Places()),
	}
	if len(p.Lines) == 0 {
		s.Add(sheet.Text(block.Absent("pricing.items").Text))
		return s.Sheet
	}
	s.addLines()
	s.Add()
	total := s.addTotals(totalName)
	for _, ratio := range ratios {
		s.addRatio(ratio, total)
	}
	if !main { // the disclosure has terms for the main list alone
		return s.Sheet
	}
	s.Add()
	for _, term := range append(priceTerms(p), term{"Notice", block.Disclosed(p.Notice)}) {
		s.Add(sheet.Text(term.name).Bold(), sheet.Text(term.value).Across(6))
	}
	return s.Sheet
}

// priceSheet is one that is being written. Rows count from 1, as its formulas do.
type priceSheet struct {
	sheet.Sheet
	pricing *disclosure.Pricing
	places  int // of the currency
	// first and last are the rows of the price list.
	first, last int
}

func (s *priceSheet) nextRow() int { return len(s.Rows) + 1 }

// decimals is how many decimal places d needs.
func decimals(d decimal.Decimal) int {
	_, fraction, _ := strings.Cut(d.String(), ".")
	return len(fraction)
}

func number(d decimal.Decimal) sheet.Cell { return sheet.Number(d.InexactFloat64(), decimals(d)) }

func (s *priceSheet) amount(d decimal.Decimal) sheet.Cell {
	return sheet.Number(d.InexactFloat64(), max(s.places, decimals(d)))
}

func ownFlag(thirdParty bool) sheet.Cell {
	if thirdParty {
		return sheet.Number(0, 0)
	}
	return sheet.Number(1, 0)
}

func (s *priceSheet) addLines() {
	s.Head(
		"Part Number",        // A
		"Description",        // B
		"Source",             // C
		"Category",           // D
		"Package",            // E
		"Quantity",           // F
		"Reference Price",    // G
		"At Reference Price", // H
		"Discount (%)",       // I
		"Extended Price",     // J
		"Basis of Discount",  // K
		"Sponsor's Own",      // L
	)
	s.first = s.nextRow()
	for _, l := range metrics.PriceSheet(s.pricing).Lines {
		// A formula finds a package's lines by name, so each has the package's own spelling.
		var bundle string
		if l.Package != "" {
			bundle = s.pricing.Packages[s.pricing.Package(l.Package)].Name
		}
		row := s.nextRow()
		s.last = s.Add(
			sheet.Text(l.PartNumber),
			sheet.Text(l.Description),
			sheet.Text(cmp.Or(l.Source, pricelist.Undisclosed)),
			sheet.Text(cmp.Or(string(l.Category), pricelist.Undisclosed)),
			sheet.Text(bundle),
			number(l.Quantity),
			s.amount(l.UnitPrice),
			s.amount(l.List).From("ROUND(F%d*G%[1]d,%d)", row, s.places),
			number(l.Discount.Percent.Decimal),
			s.amount(l.Extended).From("ROUND(H%d*(100-I%[1]d)/100,%d)", row, s.places),
			sheet.Text(l.Discount.Basis),
			ownFlag(l.ThirdParty),
		)
	}
}

// The indices of the columns that the rows under the price list use.
const (
	labelColumn   = 'B' - 'A'
	sourceColumn  = 'C' - 'A'
	packageColumn = 'E' - 'A'
	baseColumn    = 'H' - 'A'
)

// addSum adds a label, and cells from column H on. It returns the row.
func (s *priceSheet) addSum(label string, cells ...sheet.Cell) int {
	row := make([]sheet.Cell, baseColumn)
	row[labelColumn] = sheet.Text(label).Bold()
	return s.Add(append(row, cells...)...)
}

// addResult adds a label, and a cell in column J. It returns the row.
func (s *priceSheet) addResult(label string, result sheet.Cell) int {
	return s.addSum(label, sheet.Cell{}, sheet.Cell{}, result)
}

// addReduction adds a discount on what the formula base comes to. It returns the row.
func (s *priceSheet) addReduction(label, base string, d disclosure.Discount, by metrics.Reduction) int {
	return s.addSum(label,
		s.amount(by.Base).From("%s", base),
		number(d.Percent.Decimal),
		s.amount(by.Amount.Neg()).From("-ROUND(H%d*I%[1]d/100,%d)", s.nextRow(), s.places),
		sheet.Text(d.Basis),
	)
}

// addTotals goes from the subtotal to the total, and returns the row of that.
func (s *priceSheet) addTotals(name string) (total int) {
	prices := metrics.PriceSheet(s.pricing)
	subtotal := s.addSum("Subtotal",
		s.amount(prices.List).From("SUM(H%d:H%d)", s.first, s.last),
		sheet.Cell{},
		s.amount(prices.Subtotal).From("SUM(J%d:J%d)", s.first, s.last),
	)
	// The overall discount is on the sponsor's own lines, less the discounts on its own packages and its lump sums.
	own := fmt.Sprintf("SUMPRODUCT(J%d:J%d,L%[1]d:L%[2]d)", s.first, s.last)
	for i, bundle := range s.pricing.Packages {
		base := fmt.Sprintf("SUMPRODUCT((E%d:E%d=E%d)*J%[1]d:J%[2]d)", s.first, s.last, s.nextRow())
		row := s.addReduction("Package discount", base, bundle.Discount, prices.Packages[i])
		s.Rows[row-1][packageColumn] = sheet.Text(bundle.Name)
		if !prices.Packages[i].ThirdParty {
			own += fmt.Sprintf("+J%d", row)
		}
	}
	for _, lump := range s.pricing.LumpSums {
		row := s.addSum(lumpSumName(lump),
			sheet.Cell{},
			sheet.Cell{},
			s.amount(lump.Amount.Neg()),
			sheet.Text(lump.Basis),
			ownFlag(lump.ThirdParty),
		)
		s.Rows[row-1][sourceColumn] = sheet.Text(cmp.Or(lump.Source, pricelist.Undisclosed))
		if !lump.ThirdParty {
			own += fmt.Sprintf("+J%d", row)
		}
	}
	overall := s.addReduction(overallDiscount, "MAX(0,"+own+")", s.pricing.OverallDiscount, prices.Overall)
	total = s.addResult(name,
		s.amount(prices.Total).From("ROUND(SUM(J%d:J%d),%d)", subtotal, overall, s.places).Bold())
	if percent := prices.DiscountPercent(); percent != nil {
		s.addResult("All discounts, as a share of the reference prices (%)",
			sheet.Number(*percent, 2).From("ROUND(100*(1-J%d/H%d),2)", total, subtotal))
	}
	return total
}

func (s *priceSheet) addRatio(ratio PriceRatio, total int) {
	if ratio.Value == nil {
		return
	}
	divisor := s.addResult(ratio.DivisorName, sheet.Number(ratio.Divisor, ratio.DivisorPlaces))
	s.addResult(ratio.Name,
		s.amount(ratio.Value.Amount).From("ROUNDUP(J%d*%g/J%d,%d)", total, ratio.Per, divisor, s.places).Bold())
}
