package rule

import (
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// mayBeNone has the items of a SNIA report that a test system can be without.
var mayBeNone = []string{
	"system.adapter", "system.primary_storage", "system.peripherals", "system.file_system",
	"persistent_memory.interleaved", "persistent_memory.numa", "namespace", "tool",
}

// Facts is the rule that one section of a SNIA report has all its items.
func Facts(about, clause string, facts func(*results.Run, *disclosure.Disclosure) []metrics.Facts) Rule {
	check := func(e *Evidence) (findings []Finding) {
		sections := facts(e.Run, e.Disclosure)
		at := slices.IndexFunc(sections, func(s metrics.Facts) bool { return s.Clause == clause })
		for _, f := range sections[at].Items {
			if f.Value != "" || !f.Optional {
				findings = append(findings, known(f))
			}
		}
		return findings
	}
	return New(about+"-facts", clause, check, "The report's items about the "+about+" are known")
}

func known(f metrics.Fact) Finding {
	given := Stated(f.Key, f.Value)
	if slices.Contains(mayBeNone, f.Key) {
		given = Answered(f.Key, f.Value)
	}
	if given.Objects() && f.Cure != "" {
		return Lacks(f.Label, f.Cure)
	}
	if given.Objects() && !f.Optional {
		return given
	}
	if input.Classify(f.Key, f.Value) == input.Placeholder {
		return Ask(f.Key, Quoted(f.Value), "The report would print this. Give the item, or leave it out.")
	}
	if input.Unfinished(f.Value) {
		return Unfinished(f.Key, f.Value)
	}
	// Only a disclosure's keys have a dot. The other items are Assay's own words.
	if given.Status == Review && !f.Optional && strings.Contains(f.Key, ".") {
		return given
	}
	return wellFormed(f)
}

// Admissions is the rule for a specification that asks for no exceptions or anomalies.
func Admissions(clause string) Rule {
	return New("exceptions", clause, IfVolunteered(All(Exceptions, Anomalies)), "The tester reports no exception or anomaly")
}
