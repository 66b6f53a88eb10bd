package validate

import (
	"math/big"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
)

func one(f Finding) []Finding { return []Finding{f} }

// judge compares a measurement with its limit. The message explains a failure, and is dropped on a pass.
func judge(subject string, ok bool, measured, limit, whyNot string) Finding {
	if ok {
		return Finding{Subject: subject, Status: Pass, Measured: measured, Limit: limit}
	}
	return Finding{Subject: subject, Status: Fail, Measured: measured, Limit: limit, Message: whyNot}
}

// present is the finding of a rule that asks only that something be there.
func present(subject, measured string) Finding {
	return Finding{Subject: subject, Status: Pass, Measured: measured}
}

func missing(subject, message string) Finding {
	return Finding{Subject: subject, Status: Missing, Message: message}
}

func review(subject, measured, message string) Finding {
	return Finding{Subject: subject, Status: Review, Measured: measured, Message: message}
}

func notApplicable(subject, message string) Finding {
	return Finding{Subject: subject, Status: NotApplicable, Message: message}
}

// undisclosed is the finding for a disclosure that lacks a key.
func undisclosed(key string) Finding {
	return Finding{Subject: key, Status: Missing, Measured: "not disclosed", Message: "Give " + key + " in the disclosure."}
}

func (f Finding) strained(strain float64) Finding {
	f.strain = strain
	return f
}

// unless turns a finding into one that shows its figures and judges nothing, if the evidence is not good enough.
func (f Finding) unless(insufficient bool, why string) Finding {
	if insufficient {
		f.Status, f.Message = Missing, why
	}
	return f
}

// item is a key of the disclosure, and whether it has a value.
type item struct {
	key   string
	given bool
}

func text(key, value string) item { return item{key, value != ""} }

// disclosed checks that each item is there. Whether it is true is for the auditor.
func disclosed(items ...item) []Finding {
	var findings []Finding
	for _, it := range items {
		if it.given {
			findings = append(findings, present(it.key, "disclosed"))
		} else {
			findings = append(findings, undisclosed(it.key))
		}
	}
	return findings
}

// brief shortens a sponsor's text for a finding.
func brief(s string) string {
	const limit = 80
	if runes := []rune(strings.Join(strings.Fields(s), " ")); len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return strings.Join(strings.Fields(s), " ")
}

func atLeast(subject string, got, least time.Duration) Finding {
	return judge(subject, got >= least, human.Duration(got), "at least "+human.Duration(least), "The run was shortened.").
		strained(-float64(got) / float64(least))
}

func exactly(subject string, got, want time.Duration) Finding {
	if got < want {
		f := atLeast(subject, got, want)
		f.Limit = human.Duration(want)
		return f
	}
	return judge(subject, got == want, human.Duration(got), human.Duration(want), "It lasted too long.")
}

// exact is a rational number. Limits are compared in these, so that a result
// on the line is not decided by a rounding error.
type exact struct{ r *big.Rat }

func fraction[A, B ~int | ~int64](a A, b B) exact { return exact{big.NewRat(int64(a), int64(b))} }

func number[T ~int | ~int64](n T) exact { return fraction(n, 1) }

func (a exact) times(b exact) exact { return exact{new(big.Rat).Mul(a.r, b.r)} }
func (a exact) over(b exact) exact  { return exact{new(big.Rat).Quo(a.r, b.r)} }
func (a exact) plus(b exact) exact  { return exact{new(big.Rat).Add(a.r, b.r)} }
func (a exact) below(b exact) bool  { return a.r.Cmp(b.r) < 0 }
func (a exact) atMost(b exact) bool { return a.r.Cmp(b.r) <= 0 }

func (a exact) distance(b exact) exact {
	d := new(big.Rat).Sub(a.r, b.r)
	return exact{d.Abs(d)}
}

func (a exact) float() float64 {
	f, _ := a.r.Float64()
	return f
}

// percent writes a fraction as a percentage.
func (a exact) percent() string { return human.Percent(100 * a.float()) }

// rate needs a tally with a length.
func rate(t metrics.Tally) exact { return fraction(t.Requests, t.Length).times(number(time.Second)) }

// response needs a tally with requests. It is in nanoseconds.
func response(t metrics.Tally) exact {
	return exact{new(big.Rat).SetFloat64(t.ResponseNs)}.over(number(t.Requests))
}
