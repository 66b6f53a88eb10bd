package rule

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results/disclosure"
)

// Undisclosed is the finding for a disclosure that lacks a key.
func Undisclosed(key string) Finding {
	f := Lacks(key, "Give "+key+" in the disclosure.")
	f.Measured = "not disclosed"
	return f
}

// Given checks that a key of the disclosure has a value. Whether that is true is for the auditor.
func Given(key string, given bool) Finding {
	if !given {
		return Undisclosed(key)
	}
	return Present(key, "disclosed")
}

// Says reports whether the text under a key is a statement, and no placeholder or denial.
func Says(key, text string) bool { return input.Classify(key, text) == input.Statement }

// Denies reports whether the text under a key amounts to "none".
func Denies(key, text string) bool { return input.Classify(key, text) == input.Denial }

func notAnAnswer(key, text, cure string) Finding {
	f := Lacks(key, cure)
	f.Measured = Quoted(text)
	return f
}

// Answered checks a key to which "none" is an answer.
func Answered(key, text string) Finding {
	switch input.Classify(key, text) {
	case input.Blank:
		return Undisclosed(key)
	case input.Placeholder:
		return notAnAnswer(key, text, "That is no answer. Give "+key+" in the disclosure, or write none.")
	}
	if input.Unfinished(text) {
		return Unfinished(key, text)
	}
	return Present(key, "disclosed")
}

// Unfinished is the finding for a text that leaves a part of itself for later.
func Unfinished(subject, text string) Finding {
	return Ask(subject, Quoted(text), "Part of it is a placeholder. Confirm that it gives what is required.")
}

// Stated checks a key that asks for a name, a contact or a description, which "none" does not give.
func Stated(key, text string) Finding {
	switch input.Classify(key, text) {
	case input.Blank:
		return Undisclosed(key)
	case input.Placeholder, input.Denial:
		return notAnAnswer(key, text, "The specification requires this, and that does not give it. Give "+key+" in the disclosure.")
	}
	if input.Doubtful(text) {
		return Ask(key, Quoted(text), "It reads like a denial or a placeholder. Confirm that it gives what is required.")
	}
	return Present(key, "disclosed")
}

// StatedUnless is Stated, for a key that a file may stand in for.
func StatedUnless(hasFile bool, key, text string) Finding {
	if hasFile {
		return Present(key, "disclosed")
	}
	return Stated(key, text)
}

// Scripted is Stated, for a key that scripts may stand in for. An empty file is no script.
func Scripted(scripts []disclosure.File, key, text string) Finding {
	hasText := func(f disclosure.File) bool { return len(bytes.TrimSpace(f.Data)) > 0 }
	f := StatedUnless(slices.ContainsFunc(scripts, hasText), key, text)
	if f.Objects() && len(scripts) > 0 {
		return f.Unproven("The scripts are empty. " + f.Message)
	}
	return f
}

// domain finds the least that a web address has.
var domain = regexp.MustCompile(`[\pL\pN][.。]\pL{2}|://\S`)

// WebAddress checks a key that asks for the address of a site or a page.
func WebAddress(key, text string) Finding {
	f := Stated(key, text)
	if !f.Objects() && !domain.MatchString(text) {
		return notAnAnswer(key, text, "That is not a web address. Give "+key+" in the disclosure.")
	}
	return f
}

// Declared is Stated, for words that a person must then judge.
func Declared(key, text, ask string) Finding {
	if f := Stated(key, text); f.Objects() {
		return f
	}
	return Ask(key, Brief(text), ask)
}

// Admitted checks a key that should say "none". Anything else is for a person, who must see all of it.
func Admitted(key, text, ask string) Finding {
	if f := Answered(key, text); f.Objects() {
		return f
	}
	if input.AdmitsNothing(key, text) {
		return Present(key, "none")
	}
	return Ask(key, Quoted(text), ask)
}

const judgeAdmission = "The sponsor admits this. Judge whether the result stands."

// Exceptions checks the sponsor's exceptions and waivers.
func Exceptions(e *Evidence) []Finding {
	return One(Admitted("submission.exceptions", e.Disclosure.Submission.Exceptions, judgeAdmission))
}

// Anomalies checks the irregularities that the sponsor reports.
func Anomalies(e *Evidence) []Finding {
	return One(Admitted("submission.anomalies", e.Disclosure.Submission.Anomalies, judgeAdmission))
}

// IfVolunteered is for a key that the specification does not ask for. What a sponsor says there must still be seen.
func IfVolunteered(check Check) Check {
	return func(e *Evidence) []Finding {
		findings := check(e)
		for i, f := range findings {
			if f == Undisclosed(f.Subject) {
				findings[i] = Exempt(f.Subject, "None is stated, and the specification does not ask.")
			}
		}
		return findings
	}
}

// Document asks a person to read a file, which no program can judge.
func Document(key string, p disclosure.Picture, ask string) Finding {
	if !p.Given() {
		return Undisclosed(key)
	}
	return Ask(key, p.Name, ask)
}

// Entries checks each entry of a list, which may be empty. The check gets the entry's key, with its dot.
func Entries[T any](key string, list []T, ifEmpty string, check func(key string, entry T) []Finding) (findings []Finding) {
	if len(list) == 0 {
		return One(Exempt(key, ifEmpty))
	}
	for i, entry := range list {
		findings = append(findings, check(fmt.Sprintf("%s[%d].", key, i+1), entry)...)
	}
	return findings
}

// Brief shortens a sponsor's text for a finding.
func Brief(text string) string { return shortened(text, 80) }

// Quoted gives a sponsor's text whole, short of what would fill a page.
func Quoted(text string) string { return "“" + shortened(text, 1500) + "”" }

func shortened(text string, limit int) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return string(runes)
}
