package spc

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// peerReview is the least time from a result's submission to its acceptance.
const peerReview = 60 * rule.Day

// Dates is the rule that the disclosure's dates follow the run, and each other.
func Dates(clause string) rule.Rule {
	return rule.New("dates", clause, dates, "The audit and the submission follow the run, and each later date follows those")
}

func dates(e *rule.Evidence) []rule.Finding {
	d := e.Disclosure
	s := &d.Submission
	ran := firstEnded(e)
	submitted := rule.Dated{Date: s.Date, What: "the submission"}
	findings := slices.Concat(
		rule.NotBefore("submission.date", s.Date, ran),
		rule.NotBefore("auditor.date", d.Auditor.Date, e.Ended()),
		rule.NotBefore("submission.first_public", s.FirstPublic, ran),
		rule.NotBefore("submission.first_public", s.FirstPublic, submitted),
		rule.NotBefore("submission.accepted", s.Accepted, reviewed(s.Date)),
		rule.NotBefore("submission.derived_from.date", s.DerivedFrom.Date, ran),
		rule.NotBefore("submission.derived_from.accepted", s.DerivedFrom.Accepted, reviewed(s.DerivedFrom.Date)),
		rule.NotBefore("submission.date", s.Date, rule.Dated{Date: s.DerivedFrom.Date, What: "its source's submission"}),
		withinAYear("submission.date", s.Date, ran),
		withinAYear("pricing.effective_date", d.Pricing.EffectiveDate, submitted),
	)
	findings = slices.Concat(findings, withinAYear("submission.first_public", s.FirstPublic, submitted),
		withinAYear("submission.accepted", s.Accepted, submitted), editionDates(d), sourceAccepted(s))
	if last := e.Ended(); last.After(ran.Time) {
		key, edition := LatestEdition(s)
		findings = append(findings, rule.NotBefore(key, edition, last)...)
	}
	for i, r := range s.Revisions {
		findings = append(findings, rule.NotBefore(fmt.Sprintf("submission.revisions[%d].date", i+1), r.Date, submitted)...)
	}
	return rule.OrUndated(findings)
}

// firstEnded leaves out the attempts at the persistence test that follow one which passed.
// An auditor may ask for those for a later edition, or for a derivative result (SPC-1 11.13.3).
func firstEnded(e *rule.Evidence) rule.Dated {
	attempts := metrics.PersistenceAttempts(e.Run)
	passed := slices.IndexFunc(attempts, func(p metrics.Persistence) bool {
		return p.Written != nil && p.Verified != nil && p.Verified.Bad() == 0 && p.Verified.Good == p.Written.Blocks
	})
	if passed < 0 || passed == len(attempts)-1 {
		return e.Ended()
	}
	repeated := func(p *results.Part) bool {
		ofTest := p.Kind == results.KindPersist1 || p.Kind == results.KindPersist2
		return ofTest && p.Part >= attempts[passed+1].Write.Part
	}
	first := *e
	first.Run = &results.Run{Parts: slices.DeleteFunc(slices.Clone(e.Run.Parts), repeated)}
	return first.Ended()
}

// LatestEdition is the key and the date of the submission, or of its last revision.
func LatestEdition(s *disclosure.Submission) (key string, date disclosure.Date) {
	key, date = "submission.date", s.Date
	for i, r := range s.Revisions {
		if r.Date.After(date.Time) {
			key, date = fmt.Sprintf("submission.revisions[%d].date", i+1), r.Date
		}
	}
	return key, date
}

// revised reports whether there is a later edition. The table of editions may also have a row for the first.
func revised(s *disclosure.Submission) bool {
	_, edition := LatestEdition(s)
	return edition.After(s.Date.Time)
}

// sourceAccepted has a finding only for a source that is called accepted before its peer review ended, or can have.
func sourceAccepted(s *disclosure.Submission) (findings []rule.Finding) {
	if input.Fold(s.DerivedFrom.Status) != input.Fold("Accepted") {
		return nil
	}
	key, edition := LatestEdition(s)
	accepted := reviewed(s.DerivedFrom.Date)
	if s.DerivedFrom.Accepted.After(accepted.Time) {
		accepted = rule.Dated{Date: s.DerivedFrom.Accepted, What: "its source's acceptance"}
	}
	for _, f := range rule.NotBefore(key, edition, accepted) {
		if f.Objects() {
			findings = append(findings, f.ForReview("The source cannot have been accepted by then. Confirm its status."))
		}
	}
	return findings
}

// editionDates checks that the audit and the prices are those of this edition.
func editionDates(d *disclosure.Disclosure) []rule.Finding {
	s := &d.Submission
	key, edition := LatestEdition(s)
	findings := rule.NotBefore(key, edition, rule.Dated{Date: d.Auditor.Date, What: "the audit"})
	for _, f := range rule.NotBefore(key, edition, rule.Dated{Date: d.Pricing.EffectiveDate, What: "its prices"}) {
		if f.Objects() {
			findings = append(findings, f.ForReview("The prices were not yet in force. Confirm that a customer can get them."))
		}
	}
	if changesComponents(s) && !d.Auditor.Date.IsZero() && !d.Auditor.Date.After(s.Date.Time) {
		findings = append(findings, rule.Ask("auditor.date", d.Auditor.Date.String()+", before any revision",
			"A changed component needs an amended letter from the auditor."))
	}
	return findings
}

// reviewed is the first day on which a result can have been accepted.
func reviewed(submitted disclosure.Date) rule.Dated {
	if submitted.IsZero() {
		return rule.Dated{}
	}
	return rule.Dated{Date: disclosure.Date{Time: submitted.Add(peerReview)}, What: "the end of the peer review"}
}

// withinAYear has a finding only for a date that is improbably far from another. A late submission would stretch the limit on availability.
func withinAYear(key string, date disclosure.Date, other rule.Dated) []rule.Finding {
	if date.IsZero() || other.IsZero() || date.Sub(other.Time).Abs() <= 365*rule.Day {
		return nil
	}
	measured := fmt.Sprintf("%s, with %s on %s", date, other.What, other.Date)
	return rule.One(rule.Ask(key, measured, "They are more than a year apart. Confirm the year."))
}
