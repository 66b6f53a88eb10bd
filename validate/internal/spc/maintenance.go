package spc

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

const maintenanceKey = "pricing.maintenance."

func maintenanceResponse(e *rule.Evidence) []rule.Finding {
	m := &e.Disclosure.Pricing.Maintenance
	findings := []rule.Finding{
		respondsInTime(maintenanceKey+"response_hours", m.ResponseHours),
		respondsInTime(maintenanceKey+"on_site_hours", m.OnSiteHours),
	}
	return append(findings, responsePriced(&e.Disclosure.Pricing)...)
}

// SupportPriced has a finding for each way in which a list's lines of support seem to fall short.
func SupportPriced(p *disclosure.Pricing) []rule.Finding {
	return slices.Concat(responsePriced(p), coverPriced(p), termPriced(p), prepaid(p))
}

func responsePriced(p *disclosure.Pricing) (findings []rule.Finding) {
	for _, l := range linesWithSupport(p) {
		if slowResponse.MatchString(l.Description) {
			findings = append(findings, rule.Ask(lineName(l), rule.Quoted(l.Description),
				"The line seems to promise a slower response. Confirm that the disclosed one is priced."))
		}
	}
	return findings
}

// slowResponse finds a response of 5 hours or more.
var slowResponse = regexp.MustCompile(`(?i)\b([5-9]|[1-9]\d)[ -]?(h|hrs?|hours?) response|\bnext[ -]day\b`)

func respondsInTime(key string, hours *decimal.Decimal) rule.Finding {
	if hours == nil {
		return rule.Undisclosed(key)
	}
	if hours.IsNegative() {
		return rule.Breaks(key, hours.String()+" h", "0 h or more", "No support comes before it is called.")
	}
	limit := decimal.NewFromInt(spec.ResponseHours)
	return rule.Judge(key, hours.LessThanOrEqual(limit), hours.String()+" h", "at most "+limit.String()+" h",
		"The support is too slow.")
}

func covers(key string, value *int64, least int64) rule.Finding {
	if value == nil {
		return rule.Undisclosed(key)
	}
	return rule.Judge(key, *value >= least, human.Int(*value), "at least "+human.Int(least), "The maintenance falls short.")
}

// coversAll is for the hours of a day and the days of a week, of which there can be no more.
func coversAll(key string, value *int64, all int64) rule.Finding {
	if value != nil && *value > all {
		return rule.Breaks(key, human.Int(*value), human.Int(all), "There are not so many.")
	}
	return covers(key, value, all)
}

func maintenanceCover(e *rule.Evidence) []rule.Finding {
	m := &e.Disclosure.Pricing.Maintenance
	findings := []rule.Finding{
		coversAll(maintenanceKey+"hours_per_day", m.HoursPerDay, spec.MaintenanceHours),
		coversAll(maintenanceKey+"days_per_week", m.DaysPerWeek, spec.MaintenanceDays),
	}
	return append(findings, coverPriced(&e.Disclosure.Pricing)...)
}

func coverPriced(p *disclosure.Pricing) (findings []rule.Finding) {
	for _, l := range linesWithSupport(p) {
		if someHours.MatchString(l.Description) {
			findings = append(findings, rule.Ask(lineName(l), rule.Quoted(l.Description),
				"The line seems to cover only some hours. Confirm that support at all hours is priced."))
		}
	}
	return findings
}

var (
	someHours = regexp.MustCompile(`(?i)\b(business|office|working)[ -](hours|days?)|\bnbd\b|weekdays|` +
		`\b(8|9|10|12|13|24) ?[x×/] ?5\b|\b5 ?[x×] ?(8|9|10|12|13)\b`)
	term = regexp.MustCompile(`(?i)\b(\d+(?:\.\d+)?|one|two|three|four|five)[ -]?(months?|mos?|years?|yrs?|y)\b`)
	// days leaves out the days of a week or of a year, on which support can be had.
	days = regexp.MustCompile(`(?i)\b([1-9]\d+)[ -]days?\b( ?(a|per|/) ?y)?`)
)

func supportLines(p *disclosure.Pricing) []disclosure.Line {
	return slices.DeleteFunc(slices.Clone(p.Lines), func(l disclosure.Line) bool {
		return l.Category != disclosure.Support || !l.Quantity.IsPositive()
	})
}

// linesWithSupport is the lines of support, or else those that are said to include it.
func linesWithSupport(p *disclosure.Pricing) []disclosure.Line {
	if lines := supportLines(p); len(lines) > 0 {
		return lines
	}
	said := input.Fold(p.Maintenance.IncludedIn)
	named := func(name string) bool {
		name = input.Fold(name)
		return name != "" && said != "" && (strings.Contains(said, name) || strings.Contains(name, said))
	}
	return slices.DeleteFunc(slices.Clone(p.Lines), func(l disclosure.Line) bool {
		return !l.Quantity.IsPositive() || !named(l.PartNumber) && !named(l.Description)
	})
}

// monthsIn is the longest term that a description names, or zero.
func monthsIn(description string) (longest float64) {
	for _, match := range term.FindAllStringSubmatch(strings.ToLower(description), -1) {
		months, _ := strconv.ParseFloat(match[1], 64)
		months = cmp.Or(months, numberWords[match[1]])
		if match[2][0] == 'y' {
			months *= 12
		}
		longest = max(longest, months)
	}
	for _, match := range days.FindAllStringSubmatch(description, -1) {
		if match[2] == "" {
			longest = max(longest, countIn(match[1])*12/365)
		}
	}
	return longest
}

// termPriced has a finding for each line that names a term, and falls short. Its quantity may count years or
// parts, so only one that makes whole terms of 36 months serves. So does a line that extends it.
func termPriced(p *disclosure.Pricing) (findings []rule.Finding) {
	lines := linesWithSupport(p)
	for _, l := range lines {
		months := monthsIn(l.Description)
		extends := func(other disclosure.Line) bool {
			return months+monthsIn(other.Description) == spec.MaintenanceMonths
		}
		if fallsShort(l) && !slices.ContainsFunc(lines, extends) {
			findings = append(findings, shortTerm(l))
		}
	}
	return append(findings, subscribed(p)...)
}

func fallsShort(l disclosure.Line) bool {
	months := monthsIn(l.Description)
	quantity := l.Quantity.InexactFloat64()
	if quantity > 0 && quantity < 1 {
		return months*quantity < spec.MaintenanceMonths
	}
	return months > 0 && months < spec.MaintenanceMonths && math.Mod(months*quantity, spec.MaintenanceMonths) != 0
}

func shortTerm(l disclosure.Line) rule.Finding {
	measured := l.Quantity.String() + " × " + rule.Quoted(l.Description)
	return rule.Ask(lineName(l), measured, "Confirm that the price includes the rest of the term.")
}

var subscription = regexp.MustCompile(`(?i)subscription|licen[cs]e|\bterm\b`)

// subscribed has a finding for each licence that ends before the three years that are priced (SPC-2 9.1.6).
func subscribed(p *disclosure.Pricing) (findings []rule.Finding) {
	for _, l := range p.Lines {
		if l.Category == disclosure.Software && subscription.MatchString(l.Description) && fallsShort(l) {
			findings = append(findings, shortTerm(l))
		}
	}
	return findings
}

// warrantySuffices has a finding only for a warranty that seems to fall short, where no line adds support to it.
func warrantySuffices(p *disclosure.Pricing) []rule.Finding {
	const key = maintenanceKey + "warranty"
	text := p.Maintenance.Warranty
	months := monthsIn(text)
	short := months > 0 && months < spec.MaintenanceMonths
	slow := someHours.MatchString(text) || slowResponse.MatchString(text)
	if !short && !slow || len(supportLines(p)) > 0 {
		return nil
	}
	return rule.One(rule.Ask(key, rule.Quoted(text)+", and no line of support",
		"That is less than the disclosed maintenance. Confirm that the price includes the rest."))
}

var prepayment = regexp.MustCompile(`(?i)\bpre-?pa(id|y)|in advance|up[ -]?front`)

// prepaid has a finding for each line of yearly support that is cheaper for being paid ahead.
func prepaid(p *disclosure.Pricing) (findings []rule.Finding) {
	for _, l := range supportLines(p) {
		months := monthsIn(l.Description)
		if months > 0 && months <= 12 && l.Discount.Percent.IsPositive() && prepayment.MatchString(l.Discount.Basis) {
			measured := rule.Quoted(l.Description) + ", " + rule.Quoted(l.Discount.Basis)
			findings = append(findings, rule.Ask(lineName(l), measured,
				"Yearly support may have no discount for paying over 12 months ahead (SPC-2 9.2.1.6). "+
					"Confirm the basis."))
		}
	}
	return findings
}

func maintenanceTerm(e *rule.Evidence) []rule.Finding {
	p := &e.Disclosure.Pricing
	findings := []rule.Finding{
		covers(maintenanceKey+"months", p.Maintenance.Months, spec.MaintenanceMonths),
		maintenancePriced(p),
	}
	return slices.Concat(findings, termPriced(p), warrantySuffices(p), prepaid(p))
}

func maintenancePriced(p *disclosure.Pricing) rule.Finding {
	const key = maintenanceKey + "included_in"
	if len(supportLines(p)) > 0 {
		return rule.Present("maintenance cost", "priced")
	}
	f := rule.Stated(key, p.Maintenance.IncludedIn)
	if !f.Objects() && len(linesWithSupport(p)) == 0 {
		return rule.Ask(key, rule.Quoted(p.Maintenance.IncludedIn),
			"No line of the price list has that number or description. Confirm which lines include the maintenance.")
	}
	return f.UnprovenIf(f.Objects(), "Add a line in the category maintenance, or give "+key+" in the disclosure.")
}
