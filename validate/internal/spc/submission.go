package spc

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// TitlePage is the rule for the report's first page.
func TitlePage(clause string) rule.Rule {
	return rule.New("title-page", clause, titlePage, "The sponsor, the product and the submission are named")
}

func titlePage(e *rule.Evidence) []rule.Finding {
	d := e.Disclosure
	return []rule.Finding{
		rule.Stated("sponsor.name", d.Sponsor.Name),
		rule.Stated("product.name", d.Product.Name),
		rule.Stated("submission.identifier", d.Submission.Identifier),
		rule.Given("submission.date", !d.Submission.Date.IsZero()),
	}
}

// Release is the rule for the sponsor's permission to copy the report.
func Release(clause string) rule.Rule {
	return rule.New("release", clause, release, "The sponsor's release is given, with any trademarks")
}

func release(e *rule.Evidence) []rule.Finding {
	sponsor := &e.Disclosure.Sponsor
	trademarks := rule.Answered("sponsor.trademarks", sponsor.Trademarks)
	return append(rule.One(permission(sponsor.Release)), askedOnlyIf(e.SPC1 != nil, trademarks)...)
}

// askedOnlyIf is for keys that only one of the specifications asks for. In the other they may be left out.
func askedOnlyIf(asked bool, findings ...rule.Finding) []rule.Finding {
	return slices.DeleteFunc(findings, func(f rule.Finding) bool { return !asked && f == rule.Undisclosed(f.Subject) })
}

// The words with which a release permits, and those with which a notice forbids.
var (
	permits = regexp.MustCompile(`(?i)\b(permi(t|ssion)|grant|allow|authori[sz]|consent|` +
		`licen[cs]e|releas|may\b|can\b|free)`)
	forbids = regexp.MustCompile(`(?i)\b(no part|(may|must|shall|can) ?not|not be|do not|prohibit|forbid|confidential|` +
		`without (\w+ ){0,4}(permission|consent|approval))`)
)

// permission tells a release from a company's usual notice, which withholds the right to copy.
func permission(release string) rule.Finding {
	const key = "sponsor.release"
	f := rule.Stated(key, release)
	if f.Status == rule.Pass && (!permits.MatchString(release) || forbids.MatchString(release)) {
		return rule.Ask(key, rule.Quoted(release), "Confirm that this lets the public disclose and copy the report.")
	}
	return f
}

// Certification is the rule for the auditor's letter.
func Certification(clause string) rule.Rule {
	return rule.New("audit-certification", clause, certification, "The auditor's certification letter is included")
}

func certification(e *rule.Evidence) []rule.Finding {
	return rule.One(rule.Document("auditor.certification", e.Disclosure.Auditor.Certification,
		"Confirm that the letter is for this run and this edition of the report."))
}

// GoodFaith is the rule for the sponsor's letter.
func GoodFaith(clause string) rule.Rule {
	return rule.New("good-faith", clause, goodFaith, "The Letter of Good Faith is included")
}

func goodFaith(e *rule.Evidence) []rule.Finding {
	return rule.One(rule.Document("sponsor.letter_of_good_faith", e.Disclosure.Sponsor.LetterOfGoodFaith,
		"Confirm that it follows the template, is on letterhead and is signed by a senior executive."))
}

// PriceDifferences is the rule for a priced configuration that is not the tested one.
func PriceDifferences(clause string) rule.Rule {
	return rule.New("price-differences", clause, priceDifferences,
		"The warranty, and any differences between the tested and the priced storage, are described")
}

func priceDifferences(e *rule.Evidence) []rule.Finding {
	const key = "pricing.differences"
	p := &e.Disclosure.Pricing
	differences := rule.Admitted(key, p.Differences, "Confirm that the priced configuration would perform at least as well.")
	if rule.Denies(key, p.Differences) {
		differences = pricedAsTested(e.Disclosure, differences)
	}
	if other := otherDevicesPriced(p, &e.Disclosure.Storage); differences.Status == rule.Pass && other != "" {
		differences = rule.Ask(key, "none, with "+other, "Confirm that the priced devices are the tested ones.")
	}
	if differences.Status == rule.Pass && changesComponents(&e.Disclosure.Submission) {
		differences = rule.Ask(key, "none, and a component that a revision changed",
			"Confirm that the priced configuration is still the tested one.")
	}
	return []rule.Finding{rule.Answered(maintenanceKey+"warranty", p.Maintenance.Warranty), differences}
}

// pricedAsTested holds pricing.configuration to the claim that nothing differs.
// Other figures contradict it, but other words may describe the same parts.
func pricedAsTested(d *disclosure.Disclosure, none rule.Finding) rule.Finding {
	priced := &d.Pricing.Configuration
	tested := &d.Configuration
	const confirm = "Confirm that both describe the same parts."
	if len(priced.Devices) > 0 && !sameDevices(figuresOf(priced.Devices), d.Storage.Devices) {
		return rule.Breaks(none.Subject, "none", "those of pricing.configuration",
			"The disclosure describes a priced configuration of its own, and says that it does not differ.")
	}
	for _, item := range []struct{ key, priced, tested string }{
		{"adapters", priced.Adapters, tested.Adapters},
		{"controllers", priced.Controllers, tested.Controllers},
		{"front_end", priced.FrontEnd, tested.FrontEnd},
		{"back_end", priced.BackEnd, tested.BackEnd},
		{"other_components", priced.Other, tested.Other},
	} {
		neither := rule.Denies(item.key, item.priced) && rule.Denies(item.key, item.tested)
		if item.priced != "" && !neither && input.Fold(item.priced) != input.Fold(item.tested) {
			measured := fmt.Sprintf("none, with %s priced and %s tested",
				rule.Quoted(item.priced), rule.Quoted(item.tested))
			return rule.Ask(none.Subject, measured, confirm)
		}
	}
	if len(priced.Devices) > 0 && !sameDevices(priced.Devices, d.Storage.Devices) {
		return rule.Ask(none.Subject, "none, with the priced devices described otherwise than the tested", confirm)
	}
	return none
}

// figuresOf leaves out the devices' free text.
func figuresOf(devices []disclosure.Device) (figures []disclosure.Device) {
	for _, d := range devices {
		figures = append(figures, disclosure.Device{Count: d.Count, Capacity: d.Capacity, RPM: d.RPM})
	}
	return figures
}

// sameDevices ignores the order and the grouping, and takes what a priced device leaves out to be as tested.
func sameDevices(priced, tested []disclosure.Device) bool {
	left := slices.Clone(tested)
	// Those that say more choose first, since the others can be any that remain.
	priced = slices.Clone(priced)
	slices.SortStableFunc(priced, func(a, b disclosure.Device) int {
		return cmp.Or(
			cmp.Compare(b.Description, a.Description),
			cmp.Compare(b.Cache, a.Cache),
			cmp.Compare(b.RPM, a.RPM),
		)
	})
	for _, p := range priced {
		for i, t := range left {
			if describes(p, t) {
				n := min(p.Count, t.Count)
				p.Count -= n
				left[i].Count -= n
			}
		}
		if p.Count > 0 {
			return false
		}
	}
	return !slices.ContainsFunc(left, func(t disclosure.Device) bool { return t.Count > 0 })
}

func describes(priced, tested disclosure.Device) bool {
	return priced.Capacity == tested.Capacity && cmp.Or(priced.RPM, tested.RPM) == tested.RPM &&
		cmp.Or(priced.Cache, tested.Cache) == tested.Cache &&
		cmp.Or(priced.Description, tested.Description) == tested.Description
}

// Party checks a company's name and contact.
func Party(key string, p disclosure.Party) []rule.Finding {
	return []rule.Finding{
		rule.Stated(key+".name", p.Name),
		rule.WebAddress(key+".website", p.Website),
		rule.Stated(key+".contact", p.Contact),
		email(key+".email", p.Email),
	}
}

func email(key, address string) rule.Finding {
	f := rule.Stated(key, address)
	if !f.Objects() && !strings.Contains(address, "@") {
		f.Measured = rule.Quoted(address)
		return f.Unproven("That is not an e-mail address. Give " + key + " in the disclosure.")
	}
	return f
}

// Contacts checks the sponsor's, any co-sponsors' and the auditor's.
func Contacts(e *rule.Evidence) []rule.Finding {
	d := e.Disclosure
	findings := Party("sponsor", d.Sponsor.Party)
	for i, p := range d.CoSponsors {
		items := Party(fmt.Sprintf("co_sponsors[%d]", i+1), p)
		findings = append(findings, askedOnlyIf(e.SPC2 != nil, items...)...)
	}
	findings = append(findings, Party("auditor", d.Auditor.Party)...)
	return append(findings, independent(d.Auditor.Party, append([]disclosure.Party{d.Sponsor.Party}, d.CoSponsors...))...)
}

// independent has a finding only for an auditor who seems to be one of the sponsors.
func independent(auditor disclosure.Party, sponsors []disclosure.Party) []rule.Finding {
	same := func(a, b string) bool { return rule.Says("", a) && input.Fold(a) == input.Fold(b) }
	for _, s := range sponsors {
		switch {
		case same(auditor.Name, s.Name):
			return rule.One(rule.Breaks("auditor.name", rule.Quoted(auditor.Name), "not a sponsor", "A sponsor cannot audit itself."))
		case rule.Says("", auditor.Name) && input.SameCompany(auditor.Name, s.Name):
			measured := rule.Quoted(auditor.Name) + ", for the sponsor " + rule.Quoted(s.Name)
			return rule.One(rule.Ask("auditor.name", measured, "Confirm that the auditor is independent."))
		case same(auditor.Email, s.Email) || same(auditor.Website, s.Website):
			return rule.One(rule.Ask("auditor", "a sponsor's e-mail address or website", "Confirm that the auditor is independent."))
		}
	}
	return nil
}

// Revisions is the rule for later editions of the report.
func Revisions(clause string) rule.Rule {
	return rule.New("revisions", clause, revisions, "Each revision is dated and described")
}

func revisions(e *rule.Evidence) []rule.Finding {
	const key = "submission.revisions"
	s := &e.Disclosure.Submission
	if len(s.Revisions) == 0 && changesComponents(s) {
		return rule.One(rule.Undisclosed(key))
	}
	check := func(key string, r disclosure.Revision) []rule.Finding { return revision(e, key, r) }
	findings := rule.Entries(key, s.Revisions, "This is the first edition.", check)
	if changesComponents(s) && !revised(s) {
		findings = append(findings, rule.Ask(key, "none after the day of the submission",
			"A component was changed. Ask which edition did that."))
	}
	return findings
}

func revision(e *rule.Evidence, key string, r disclosure.Revision) []rule.Finding {
	return slices.Concat(
		rule.One(rule.Given(key+"date", !r.Date.IsZero())),
		askedOnlyIf(e.SPC1 != nil, rule.Stated(key+"edition", r.Edition)),
		rule.One(rule.Stated(key+"details", r.Details)),
	)
}

// ComponentChanges is the rule for parts that a revision replaces.
func ComponentChanges(clause string) rule.Rule {
	return rule.New("component-changes", clause, componentChanges,
		"Each changed component has its original, its replacement and a description")
}

func componentChanges(e *rule.Evidence) []rule.Finding {
	changes := e.Disclosure.Submission.ComponentChanges
	return rule.Entries("submission.component_changes", changes, "No component has been changed.", componentChange)
}

// isChange is false for the row of n/a with which a first edition may fill the table.
func isChange(c disclosure.Change) bool {
	return !rule.Denies("original", c.Original) || !rule.Denies("revised", c.Revised)
}

func changesComponents(s *disclosure.Submission) bool {
	return slices.ContainsFunc(s.ComponentChanges, isChange)
}

func componentChange(key string, c disclosure.Change) []rule.Finding {
	if !isChange(c) {
		return rule.One(rule.Exempt(key+"original", "No component has been changed."))
	}
	// A component may also be added or taken away.
	return []rule.Finding{
		rule.Answered(key+"original", c.Original),
		rule.Answered(key+"revised", c.Revised),
		rule.Stated(key+"description", c.Description),
	}
}

// Identifier is the rule for the SPC's name for the submission. A revision adds its number to the pattern.
func Identifier(clause, pattern, example string) rule.Rule {
	const key = "submission.identifier"
	form := regexp.MustCompile(`^` + pattern + `(-[1-9]\d*)?$`)
	check := func(e *rule.Evidence) []rule.Finding {
		id := e.Disclosure.Submission.Identifier
		if f := rule.Stated(key, id); f.Objects() {
			return rule.One(f)
		}
		return rule.One(rule.Judge(key, form.MatchString(id), rule.Brief(id), "like "+example+" or "+example+"-1",
			"Use the identifier that the SPC assigned."))
	}
	return rule.New("identifier", clause, check, "The submission identifier has the SPC's form")
}
