package spc1

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

func powerLoss(e *rule.Evidence) []rule.Finding {
	return rule.One(rule.Declared("product.power_loss_protection", e.Disclosure.Product.PowerLossProtection,
		"Confirm that it keeps every acknowledged write through any loss of power."))
}

func summaryItems(e *rule.Evidence) []rule.Finding {
	d := e.Disclosure
	return []rule.Finding{
		rule.Given("submission.spc_logo", d.Submission.SPCLogo.Given()),
		summaryLines(d.Configuration.Summary),
		rackUnits(e),
		resultAddress(&d.Submission),
	}
}

func summaryLines(items []disclosure.Item) rule.Finding {
	const key = "configuration.summary"
	findings := rule.One(rule.Given(key, len(items) > 0))
	for i, item := range items {
		findings = append(findings, rule.Stated(fmt.Sprintf("%s[%d].description", key, i+1), item.Description))
	}
	return rule.Worst(findings...)
}

// rackUnits allows none, for storage that stands in no rack.
func rackUnits(e *rule.Evidence) rule.Finding {
	given := rule.Given("configuration.rack_units", e.Disclosure.Configuration.RackUnits != nil)
	return rule.Worst(append(spc.TooDense(e), given)...)
}

var identifier = regexp.MustCompile(`(?i)\bA\d{5}\b`)

// resultAddress doubts the address of another result.
func resultAddress(s *disclosure.Submission) rule.Finding {
	const key = "submission.url"
	own := identifier.FindString(s.Identifier)
	named := identifier.FindString(s.URL)
	if own != "" && named != "" && !strings.EqualFold(own, named) {
		return rule.Ask(key, rule.Quoted(s.URL)+" for the result "+own, "Confirm that the address is this result's.")
	}
	return rule.WebAddress(key, s.URL)
}

func goldStar(e *rule.Evidence) []rule.Finding {
	const key = "submission.gold_star"
	if !e.Disclosure.Submission.GoldStar {
		return rule.One(rule.Exempt(key, "GoldStar is not claimed."))
	}
	var lacking []string
	if e.SPC1.SpaceEffectivenessRatio == nil {
		lacking = append(lacking, "Data Reduction")
	}
	for _, x := range e.Disclosure.Extensions.Declared() {
		if !x.Claimed() {
			lacking = append(lacking, x.Name)
		}
	}
	if !replicated(e.Whole) {
		lacking = append(lacking, "Synchronous Replication")
	}
	findings := rule.One(rule.Judge(key, len(lacking) == 0, human.Count(5-len(lacking), "extension"), "all 5",
		"The result lacks "+human.List(lacking, "and")+"."))
	for _, x := range e.Disclosure.Extensions.Declared() {
		if x.Claimed() && input.Doubtful(x.Status) {
			findings = append(findings, rule.Ask(key, x.Name+": "+rule.Quoted(x.Status),
				"Confirm that the result has this extension."))
		}
	}
	return findings
}

// slowCounted holds each interval's count above 30 ms against its longest response, less a table's rounding.
func slowCounted(p *metrics.Phase) rule.Finding {
	const rounding = 500 * time.Microsecond
	known := p.Part.Known()
	for _, s := range p.Of(results.Measurement) {
		t := rule.Interval(s)
		none := t.Over30ms == 0 && t.MaxResponse > spec.MaxResponse+rounding
		some := t.Over30ms > 0 && t.MaxResponse < spec.MaxResponse-rounding
		if known.Over30ms && known.MaxResponse && (none || some) {
			measured := fmt.Sprintf("%s above %s, and a longest of %s, %s into the phase",
				human.Count(t.Over30ms, "request"), rule.MaxResponse,
				human.Duration(t.MaxResponse), human.Duration(s.Start-p.Start()))
			return rule.Breaks(p.Name, measured, "two figures that agree", "One of them cannot be true.")
		}
	}
	return hasDistribution(p)
}

func hasDistribution(p *metrics.Phase) rule.Finding {
	if p.Histogram == nil || !p.Part.Known().Over30ms {
		return rule.Lacks(p.Name, "The run does not have the distribution of this phase's response times.")
	}
	var writes, slow int64
	for _, b := range p.Histogram.Write {
		writes += b.Count
	}
	for _, b := range slices.Concat(p.Histogram.Read, p.Histogram.Write) {
		if b.From > spec.MaxResponse {
			slow += b.Count
		}
	}
	const why = "The histogram cannot be of these requests."
	switch m := p.Measured; {
	case slow > m.Over30ms:
		return rule.Breaks(p.Name, human.Count(m.Over30ms, "request")+" above "+rule.MaxResponse,
			"at least "+human.Int(slow)+", by its histogram", why)
	case writes != m.Writes && p.Part.Known().Writes:
		return rule.Breaks(p.Name, human.Count(m.Writes, "write"), human.Int(writes)+", by its histogram", why)
	}
	return rule.Present(p.Name, "recorded")
}

func declaredExtensions(e *rule.Evidence) (findings []rule.Finding) {
	for _, x := range e.Disclosure.Extensions.Declared() {
		if !x.Claimed() {
			continue
		}
		key := "extensions." + x.Key
		findings = append(findings,
			rule.Stated(key+".revision", x.Revision),
			rule.StatedUnless(x.Results.Given(), key+".details", x.Details),
			rule.Ask(key, rule.Brief(x.Status),
				"Assay did not run this extension. Check the sponsor's evidence against its specification."),
		)
	}
	if findings == nil {
		return rule.One(rule.Exempt("extensions", "None is declared."))
	}
	return findings
}

func sourcePictures(key string, source *disclosure.Derivation) []rule.Finding {
	return []rule.Finding{
		rule.Given(key+"diagram", source.Diagram.Given()),
		rule.Given(key+"components", source.Components.Given()),
	}
}
