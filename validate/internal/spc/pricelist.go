package spc

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// PriceList is a list of priced lines, with the evidence that gives its terms.
type PriceList struct {
	*metrics.Sheet
	// Key is where the disclosure names the list.
	Key      string
	Pricing  *disclosure.Pricing
	Evidence *rule.Evidence
}

// priced applies a check to the main price list.
func priced(check func(PriceList) []rule.Finding) rule.Check {
	const key = "pricing.items"
	return func(e *rule.Evidence) []rule.Finding {
		p := &e.Disclosure.Pricing
		if len(p.Lines) == 0 {
			return rule.One(rule.Undisclosed(key))
		}
		return check(PriceList{Sheet: metrics.PriceSheet(p), Key: key, Pricing: p, Evidence: e})
	}
}

func lineName(l disclosure.Line) string {
	return strings.TrimSpace(fmt.Sprintf("row %d %s", l.Row, rule.Brief(l.PartNumber)))
}

func priceList(list PriceList) []rule.Finding {
	measured := fmt.Sprintf("%s in %s", list.Pricing.Currency.Format(list.Total), human.Count(len(list.Lines), "line"))
	if !list.Total.IsPositive() {
		return rule.One(rule.Breaks(list.Key, measured, "above zero", "The configuration has no price."))
	}
	findings := rule.One(rule.Ask(list.Key, measured,
		"Confirm that the list matches the tested configuration, at prices and discounts that any customer can get."))
	return append(findings, hostsPriced(list)...)
}

var computer = regexp.MustCompile(`(?i)\b(server|host|node|workstation|computer)s?\b`)

// hostsPriced has a finding only for hosts that are part of the storage, and that no line seems to price (SPC-2 9.1.3).
func hostsPriced(list PriceList) []rule.Finding {
	isHost := func(l metrics.PricedLine) bool {
		return l.Category == disclosure.Hardware &&
			computer.MatchString(l.Description) && !adapter.MatchString(l.Description)
	}
	if !isTrue(list.Evidence.Disclosure.Persistence.HostsInTSC) || slices.ContainsFunc(list.Lines, isHost) {
		return nil
	}
	f := rule.Ask("persistence.hosts_in_tsc", "true, and no line for a host",
		"Hosts that are part of the tested storage are priced with it. Confirm which line has them.")
	return rule.One(f.WithSeverity(1))
}

// The words for the parts and the discounts that SPC-2 9.2.1 excludes.
var (
	secondHand = regexp.MustCompile(`(?i)\b(refurb\w*|reconditioned|recertified|remanufactured|` +
		`(pre|previously)[ -]owned|second[ -]?hand)\b|[(,] ?used\)?$`)
	notForAll = regexp.MustCompile(`(?i)\b(negotiat\w*|promo(tion\w*)?|gsa|educational|academic|government|` +
		`loyalty|trade[ -]in|close[ -]?out|limited[ -]time|(existing|returning|selected) customers?|` +
		`(past|prior|previous|future) (purchase|order)s?)\b`)
)

// LineItems checks that each line can be told from the others, and ordered.
func LineItems(list PriceList) (findings []rule.Finding) {
	for _, l := range list.Lines {
		needsNumber := !isMiscellaneous(l.Line) && l.Category != disclosure.Fees
		unnumbered := needsNumber && !rule.Says("part_number", l.PartNumber)
		if !rule.Says("description", l.Description) || unnumbered && l.Category != disclosure.Support {
			findings = append(findings,
				rule.Lacks(lineName(l.Line), "Give the line a part number and a description in the price list."))
		} else if unnumbered {
			findings = append(findings, rule.Ask(lineName(l.Line), rule.Quoted(l.Description)+" without a part number",
				"Only components need one. Confirm that this is a standard offering that a customer can order."))
		} else if text := l.PartNumber + " " + l.Description; input.Unfinished(text) {
			findings = append(findings, rule.Unfinished(lineName(l.Line), text))
		} else if secondHand.MatchString(l.Description) {
			findings = append(findings, rule.Ask(lineName(l.Line), rule.Quoted(l.Description),
				"Only the price of a new part counts (SPC-2 9.2.1.4). Confirm that this is one."))
		} else if l.Category == disclosure.Hardware && l.Extended.IsZero() {
			findings = append(findings, rule.Ask(lineName(l.Line), rule.Quoted(l.Description)+" at no cost",
				"What is tested is priced. Confirm that another line includes it, or that it was not tested."))
		} else if !wholeParts(l.Line) {
			findings = append(findings, rule.Ask(lineName(l.Line), l.Quantity.String()+" × "+rule.Quoted(l.Description),
				"Confirm that a customer can order that quantity, and that it covers what was tested."))
		}
	}
	if slices.ContainsFunc(list.Lines, lacksSource) {
		findings = append(findings,
			rule.Lacks("sources", "Add a column source to the price list, with Sponsor or a third party's name on "+
				"each line."))
	}
	for _, l := range list.Lines {
		if l.Category == "" {
			findings = append(findings, rule.Ask(lineName(l.Line), "no category",
				"The checks of hardware, software and support left it out. "+
					"Check it by hand, or give it a category by a column or a section's heading."))
		}
	}
	if findings == nil {
		return rule.One(rule.Present(list.Key, human.Count(len(list.Lines), "line")))
	}
	return findings
}

// wholeParts is false for a fraction of a piece of hardware, and for software of which none is bought.
func wholeParts(l disclosure.Line) bool {
	if l.Category == disclosure.Software {
		return !l.Quantity.IsZero()
	}
	return l.Category != disclosure.Hardware || l.Quantity.IsInteger() || byLength.MatchString(l.Description)
}

var byLength = regexp.MustCompile(`(?i)\b(by the|per) (met(re|er)|foot)\b`)

func lacksSource(l metrics.PricedLine) bool { return !rule.Says("source", l.Source) }

func isMiscellaneous(l disclosure.Line) bool {
	return l.Category == disclosure.Miscellaneous || calledMiscellaneous(l)
}

func calledMiscellaneous(l disclosure.Line) bool {
	words := strings.Fields(l.Description)
	return len(words) > 0 && slices.Contains([]string{"misc", "miscellaneous"}, input.Fold(words[0]))
}

// isCollection is false for a line that has its own part number, whatever category it stands in.
func isCollection(l disclosure.Line) bool {
	return calledMiscellaneous(l) || isMiscellaneous(l) && !rule.Says("part_number", l.PartNumber)
}

// Miscellaneous limits the lines that stand for a collection of parts.
func Miscellaneous(list PriceList) []rule.Finding {
	all := smallShare(list, isMiscellaneous)
	if all.Status != rule.Fail {
		return rule.One(all)
	}
	if collections := smallShare(list, isCollection); collections.Status == rule.Fail {
		return rule.One(collections)
	}
	return rule.One(all.ForReview("Only collections are limited. Confirm that each numbered line is one part."))
}

// smallShare adds some lines up, so that splitting one does not get round the limit.
func smallShare(list PriceList, counts func(disclosure.Line) bool) rule.Finding {
	var sum decimal.Decimal
	var rows []string
	for _, l := range list.Lines {
		if counts(l.Line) {
			sum = sum.Add(l.Extended)
			rows = append(rows, lineName(l.Line))
		}
	}
	if rows == nil {
		return rule.Exempt(list.Key, "There is no miscellaneous line.")
	}
	share := decimal.NewFromInt(spec.MiscellaneousShare)
	money := list.Pricing.Currency.Format
	subject := rule.Brief(strings.Join(rows, ", "))
	ok := sum.Mul(share).LessThan(list.Total)
	return rule.Judge(subject, ok, money(sum), "less than "+money(list.Total.Div(share)), "List these items one by one.")
}

// DiscountBasis checks that each discount says why any customer gets it.
func DiscountBasis(list PriceList) (findings []rule.Finding) {
	check := func(subject, where string, d disclosure.Discount) {
		if d.Percent.IsPositive() {
			f := rule.Present(subject, d.Percent.String()+"%: "+rule.Brief(cmp.Or(d.Basis, "no basis")))
			if input.Doubtful(d.Basis) {
				f = f.ForReview("It reads like a denial or a placeholder. Confirm that any customer gets this discount.")
			}
			if notForAll.MatchString(d.Basis) {
				f = f.ForReview("Negotiated, promotional and special customers' discounts are excluded " +
					"(SPC-2 9.2.1). Confirm that this is none of them.")
			}
			findings = append(findings, f.UnprovenIf(!rule.Says("discount_basis", d.Basis),
				"State the basis in "+where+"."))
		}
	}
	const inList = "the column discount_basis, or for all lines in pricing.discount_basis"
	for _, l := range list.Lines {
		check(lineName(l.Line), inList, l.Discount)
	}
	for i, k := range list.Pricing.Packages {
		check("package "+rule.Brief(k.Name), fmt.Sprintf("pricing.packages[%d].basis", i+1), k.Discount)
	}
	for i, lump := range list.Pricing.LumpSums {
		// The smallest lump sum needs its basis too, though its percentage rounds to nothing.
		percent := disclosure.Percent{Decimal: decimal.Max(list.LumpSums[i].Percent(), decimal.New(1, -2))}
		check(fmt.Sprintf("row %d %s", lump.Row, rule.Brief(lump.Description)), inList,
			disclosure.Discount{Percent: percent, Basis: lump.Basis})
	}
	check("overall discount", "pricing.overall_discount.basis", list.Pricing.OverallDiscount)
	if findings == nil {
		return rule.One(rule.Exempt(list.Key, "There are no discounts."))
	}
	return findings
}
