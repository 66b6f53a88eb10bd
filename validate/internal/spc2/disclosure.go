package spc2

import (
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func alternateContact(e *rule.Evidence) []rule.Finding {
	return rule.One(rule.Stated("sponsor.alternate_contact", e.Disclosure.Sponsor.AlternateContact))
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
