package spc

import (
	"regexp"
	"slices"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

var reused = regexp.MustCompile(`-[1-9]\d*$`)

// SourceItems checks what only one of the specifications asks about a source result. The key has its dot.
type SourceItems func(key string, source *disclosure.Derivation) []rule.Finding

// Derivative checks what a result says of the one on which it is based.
func Derivative(own SourceItems) rule.Check {
	return func(e *rule.Evidence) []rule.Finding { return derivative(e, own) }
}

func derivative(e *rule.Evidence, own SourceItems) []rule.Finding {
	const key = "submission.derived_from"
	source := &e.Disclosure.Submission.DerivedFrom
	s := &e.Disclosure.Submission
	if !source.Given() && !revised(s) && reused.MatchString(s.Identifier) {
		return rule.One(rule.Ask(key, "not disclosed, beside the identifier "+rule.Brief(s.Identifier),
			"The number after the dash marks a republished result. Ask for its original, or its revisions."))
	}
	if !source.Given() {
		return rule.One(rule.Exempt(key, "This is an original result."))
	}
	return slices.Concat(
		[]rule.Finding{
			sourceIdentifier(key+".identifier", source.Identifier, s.Identifier),
			rule.Given(key+".date", !source.Date.IsZero()),
			sourceStatus(key+".status", source.Status, revised(s)),
		},
		own(key+".", source),
		Party(key+".sponsor", source.Sponsor),
		Party(key+".auditor", source.Auditor),
		rule.One(rule.Ask(key, source.Identifier,
			"Confirm that the performance data are identical to the source result's, "+
				"and that the components differ only in branding.")),
	)
}

func sourceIdentifier(key, source, own string) rule.Finding {
	f := rule.Stated(key, source)
	if !f.Objects() && input.Fold(source) == input.Fold(own) {
		return rule.Breaks(key, rule.Brief(source), "another result's", "A result cannot be its own source.")
	}
	original := func(id string) string { return input.Fold(reused.ReplaceAllString(id, "")) }
	if f.Status == rule.Pass && reused.MatchString(own) && original(own) != original(source) {
		return rule.Ask(key, rule.Brief(source)+", for the result "+rule.Brief(own),
			"The part before the dash names another original. Confirm both identifiers.")
	}
	return f
}

// The words for the two states that a source may be in, and for those that end a result.
var (
	standing = regexp.MustCompile(`(?i)\b(submitted for review|accepted)\b`)
	fallen   = regexp.MustCompile(`(?i)\b(withdrawn|rejected|revoked|removed|non-?compliant|` +
		`not (accepted|submitted))\b`)
	// harmless are the denials that a standing result can make.
	harmless  = regexp.MustCompile(`(?i)\b(not|never)( been)? withdrawn|\bfor review\W+(\w+ )?not accepted`)
	withdrawn = regexp.MustCompile(`(?i)\bwithdrawn\b`)
)

func sourceStatus(key, status string, laterEdition bool) rule.Finding {
	const states = "Submitted for Review or Accepted"
	if f := rule.Stated(key, status); f.Objects() {
		return f
	}
	f := rule.Meets(key, rule.Brief(status), states)
	_, err := input.Choice(status, "Submitted for Review", "Accepted")
	switch {
	case err == nil:
		return f
	case laterEdition && withdrawn.MatchString(status):
		return f.ForReview("A result may outlast its source (SPC-2 11.5.4). " +
			"Confirm that the source was accepted, and withdrawn afterwards with no compliance issue.")
	case fallen.MatchString(harmless.ReplaceAllString(status, "")):
		return rule.Breaks(key, f.Measured, states, "The source result must be in one of the two states.")
	case standing.MatchString(status):
		return f.ForReview("Confirm that this means one of the two states.")
	}
	return f.Unproven("That names neither state. Give one of them in " + key + ".")
}
