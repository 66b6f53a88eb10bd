package spc2

import (
	"regexp"
	"slices"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

func alternateContact(e *rule.Evidence) []rule.Finding {
	const key = "sponsor.alternate_contact"
	s := &e.Disclosure.Sponsor
	f := rule.Stated(key, s.AlternateContact)
	repeats := func(text string) bool { return input.Fold(text) == input.Fold(s.AlternateContact) }
	first := slices.ContainsFunc([]string{s.Contact, s.Email, s.Contact + s.Email}, repeats)
	if f.Status == rule.Pass && (first || sameAgain.MatchString(s.AlternateContact)) {
		f = rule.Ask(key, rule.Quoted(s.AlternateContact),
			"It stands in when the first contact is away. Ask for a second one.")
	}
	return rule.One(f)
}

var sameAgain = regexp.MustCompile(`(?i)^\W*(the )?(same|as above|see above|ditto)\b`)

// components adds the rack units, which SPC-2 prints without asking for them.
func components(clause string) rule.Rule {
	r := spc.Components(clause)
	r.Check = rule.All(r.Check, spc.TooDense)
	return r
}

func keyDates(e *rule.Evidence) []rule.Finding {
	d := e.Disclosure
	return []rule.Finding{
		rule.Given("submission.first_public", !d.Submission.FirstPublic.IsZero()),
		rule.Given("auditor.date", !d.Auditor.Date.IsZero()),
	}
}

func capacityAnnotation(e *rule.Evidence) []rule.Finding {
	return rule.One(rule.Declared("storage.hierarchy.annotation", e.Disclosure.Storage.Hierarchy.Annotation,
		"Confirm that it gives the source of each device's capacity, and has the text that the clause prescribes."))
}

// sourceAcceptance asks for the date on which the original was accepted, or is to be (Table 10-18).
func sourceAcceptance(key string, source *disclosure.Derivation) []rule.Finding {
	return rule.One(rule.Given(key+"accepted", !source.Accepted.IsZero()))
}
