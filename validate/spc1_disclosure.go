package validate

import (
	"cmp"
	"fmt"
	"regexp"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
)

// spc1PricingClauses has the pricing rules that SPC-1 states itself. The rest come under its 9.5.
var spc1PricingClauses = map[string]string{"price-list": "9.2", "maintenance-term": "9.3", "availability": "4.1"}

// spc1DisclosureRules are Clauses 9 to 11. Clause 9 defers to the SPC Pricing
// Guide, for which SPC-2 Clause 9 stands in; each summary gives that clause.
func spc1DisclosureRules() []Rule {
	rules := pricingRules()
	for i, r := range rules {
		rules[i].Summary += " (SPC-2 " + r.Clause + ")"
		rules[i].Clause = cmp.Or(spc1PricingClauses[r.ID], "9.5")
	}
	return append(rules, []Rule{
		{"title-page", "10.4.1", "The sponsor, the product and the submission are named", titlePage},
		{"release", "10.4.2", "The sponsor's release and trademarks are given", release},
		{"audit-certification", "10.4.4", "The auditor's certification letter is included", certification},
		{"good-faith", "10.4.5", "The Letter of Good Faith is included", goodFaith},
		{"executive-summary", "10.5.2", "The executive summary has the SPC's logo, the components, the rack units and the address", summaryItems},
		{"gold-star", "10.5.3", "A GoldStar result has all five extensions", goldStar},
		{"price-differences", "10.6", "The warranty, and any differences between the tested and the priced storage, are described", differences},
		{"contacts", "10.7.1", "The sponsor's and the auditor's contacts are given", contacts},
		{"revisions", "10.7.2", "Each revision has its date, edition and details", revisions},
		{"exceptions", "10.7.3", "Exceptions and waivers are stated, if only as none", exceptions},
		{"derivative", "10.7.4", "A derivative result describes its source", derivative},
		{"product", "10.8.1", "The product is described", productDescription},
		{"components", "10.8.2", "The hosts and the components of the storage are listed", components},
		{"component-changes", "10.8.2.1", "Each changed component has its original, its replacement and a description", componentChanges},
		{"diagram", "10.8.3.1", "There is a diagram of the configuration", diagram},
		{"network", "10.8.3.2", "The storage network is described or drawn", network},
		{"tuning", "10.8.4.2", "Every changed parameter is listed, or there are none", tuning},
		{"creation", "10.8.4.3", "Scripts or a description say how the storage was set up", creation},
		{"volume-mapping", "10.8.4.6", "The mapping of the ASUs to volumes is known", volumeMapping},
		{"protection-description", "10.8.4.8", "The data protection is described", protectionDescription},
		{"distribution", "10.9.4", "The run has the response time distributions and the count above 30 ms", distributions},
		{"extensions", "10.10", "Each declared extension has its revision and results", declaredExtensions},
		{"identifier", "11.10.3", "The submission identifier has the SPC's form", identifier(`A\d{4,5}`, "A00000")},
	}...)
}

func titlePage(e *evidence) []Finding {
	d := e.d
	return disclosed(text("sponsor.name", d.Sponsor.Name), text("product.name", d.Product.Name),
		text("submission.identifier", d.Submission.Identifier), text("submission.date", d.Submission.Date.String()))
}

func release(e *evidence) []Finding {
	return disclosed(text("sponsor.release", e.d.Sponsor.Release), text("sponsor.trademarks", e.d.Sponsor.Trademarks))
}

// document asks a person to read a file, which no program can judge.
func document(key string, p disclosure.Picture, ask string) []Finding {
	if !p.Given() {
		return one(undisclosed(key))
	}
	return one(review(key, p.Name, ask))
}

func certification(e *evidence) []Finding {
	return document("auditor.certification", e.d.Auditor.Certification, "Confirm that the letter is for this run and this edition of the report.")
}

func goodFaith(e *evidence) []Finding {
	return document("sponsor.letter_of_good_faith", e.d.Sponsor.LetterOfGoodFaith, "Confirm that it follows the template, is on letterhead and is signed by a senior executive.")
}

func summaryItems(e *evidence) []Finding {
	d := e.d
	return disclosed(item{"submission.spc_logo", d.Submission.SPCLogo.Given()}, item{"configuration.summary", len(d.Configuration.Summary) > 0},
		item{"configuration.rack_units", d.Configuration.RackUnits != nil}, text("submission.url", d.Submission.URL))
}

func goldStar(e *evidence) []Finding {
	const key = "submission.gold_star"
	if !e.d.Submission.GoldStar {
		return one(notApplicable(key, "GoldStar is not claimed."))
	}
	var lacking []string
	if e.SPC1.SpaceEffectivenessRatio == nil {
		lacking = append(lacking, "Data Reduction")
	}
	for _, x := range e.d.Extensions.Declared() {
		if !x.Claimed() {
			lacking = append(lacking, x.Name)
		}
	}
	if !e.replicated() {
		lacking = append(lacking, "Synchronous Replication")
	}
	return one(judge(key, len(lacking) == 0, human.Count(5-len(lacking), "extension"), "all 5", "The result lacks "+human.List(lacking, "and")+"."))
}

func differences(e *evidence) []Finding {
	p := &e.d.Pricing
	findings := disclosed(text("pricing.maintenance.warranty", p.Maintenance.Warranty), text("pricing.differences", p.Differences))
	if p.Differences != "" && input.Fold(p.Differences) != "none" {
		findings[1] = review("pricing.differences", brief(p.Differences), "Confirm that the priced configuration would perform at least as well.")
	}
	return findings
}

func party(key string, p disclosure.Party) []item {
	return []item{text(key+".name", p.Name), text(key+".website", p.Website), text(key+".contact", p.Contact), text(key+".email", p.Email)}
}

func contacts(e *evidence) []Finding {
	return disclosed(append(party("sponsor", e.d.Sponsor.Party), party("auditor", e.d.Auditor.Party)...)...)
}

// entries checks the items of each entry of a list, which may be empty.
func entries[T any](key string, list []T, none string, items func(T) []item) []Finding {
	if len(list) == 0 {
		return one(notApplicable(key, none))
	}
	var all []item
	for i, entry := range list {
		for _, it := range items(entry) {
			all = append(all, item{fmt.Sprintf("%s[%d].%s", key, i+1, it.key), it.given})
		}
	}
	return disclosed(all...)
}

func revisions(e *evidence) []Finding {
	s := &e.d.Submission
	if len(s.Revisions) == 0 && len(s.ComponentChanges) > 0 {
		return one(undisclosed("submission.revisions"))
	}
	return entries("submission.revisions", s.Revisions, "This is the first edition.", func(r disclosure.Revision) []item {
		return []item{text("date", r.Date.String()), text("edition", r.Edition), text("details", r.Details)}
	})
}

func componentChanges(e *evidence) []Finding {
	return entries("submission.component_changes", e.d.Submission.ComponentChanges, "No component has been changed.", func(c disclosure.Change) []item {
		return []item{text("original", c.Original), text("revised", c.Revised), text("description", c.Description)}
	})
}

func exceptions(e *evidence) []Finding {
	return disclosed(text("submission.exceptions", e.d.Submission.Exceptions))
}

func derivative(e *evidence) []Finding {
	const key = "submission.derived_from"
	s := &e.d.Submission.DerivedFrom
	if !s.Given() {
		return one(notApplicable(key, "This is an original result."))
	}
	items := []item{
		text(key+".identifier", s.Identifier), text(key+".date", s.Date.String()), text(key+".status", s.Status),
		{key + ".diagram", s.Diagram.Given()}, {key + ".components", s.Components.Given()},
	}
	findings := disclosed(append(append(items, party(key+".sponsor", s.Sponsor)...), party(key+".auditor", s.Auditor)...)...)
	if s.Status != "" {
		_, err := input.Choice(s.Status, "Submitted for Review", "Accepted")
		findings[2] = judge(key+".status", err == nil, brief(s.Status), "Submitted for Review or Accepted", "The source result must be in one of the two states.")
	}
	return append(findings, review(key, s.Identifier, "Confirm that the performance data are identical to the source result's, and that the components differ only in branding."))
}

func productDescription(e *evidence) []Finding {
	return disclosed(text("product.description", e.d.Product.Description))
}

func hostItems(e *evidence) []Finding {
	c := &e.d.Configuration
	if len(e.first.Hosts) == 0 && len(c.Hosts) == 0 {
		return one(undisclosed("configuration.hosts"))
	} else if len(e.first.Hosts) == 0 {
		return entries("configuration.hosts", c.Hosts, "", func(h disclosure.Host) []item {
			return []item{text("model", h.Model), text("cpu", h.CPU), text("memory", h.Memory), text("os", h.OS)}
		})
	}
	for _, h := range e.first.Hosts {
		if h.Model == "" {
			return disclosed(text("configuration.host_model", c.HostModel))
		}
	}
	return one(present("hosts", "recorded by the collector"))
}

func components(e *evidence) []Finding {
	c := &e.d.Configuration
	return append(hostItems(e), disclosed(
		text("configuration.host_software", c.HostSoftware), text("configuration.adapters", c.Adapters), text("configuration.controllers", c.Controllers),
		text("configuration.front_end", c.FrontEnd), text("configuration.back_end", c.BackEnd), text("configuration.other_components", c.Other))...)
}

func diagram(e *evidence) []Finding {
	const key, ask = "configuration.diagram", "Confirm that it matches the equipment, and shows every host, controller, device and link."
	c := &e.d.Configuration
	if !c.Diagram.Given() && c.Controllers != "" && c.FrontEnd != "" && len(e.d.Storage.Devices) > 0 {
		return one(review(key, "drawn from the inventory", ask))
	}
	return document(key, c.Diagram, ask)
}

func network(e *evidence) []Finding {
	c := &e.d.Configuration
	return disclosed(item{"configuration.network", c.Network != "" || c.NetworkPlan.Given()})
}

func tuning(e *evidence) []Finding {
	if e.d.Configuration.Tuning == nil {
		return one(undisclosed("configuration.tuning"))
	}
	return entries("configuration.tuning", e.d.Configuration.Tuning, "No parameter was changed.", func(t disclosure.Tuning) []item {
		return []item{text("component", t.Component), text("parameter", t.Parameter), text("value", t.Value)}
	})
}

func creation(e *evidence) []Finding {
	c := &e.d.Configuration
	return disclosed(item{"configuration.creation", c.Creation != "" || len(c.Scripts) > 0})
}

func volumeMapping(e *evidence) []Finding {
	if len(e.first.Volumes) == 0 {
		return one(missing("volumes", noVolumes))
	}
	return one(present("volumes", human.Count(len(e.first.Volumes), "volume")+" recorded"))
}

func protectionDescription(e *evidence) []Finding {
	return disclosed(text("storage.protection_description", e.d.Storage.ProtectionDescription))
}

func distributions(e *evidence) []Finding {
	return forPhases(spec.SPC1Phases[:2], func(p *metrics.Phase) Finding {
		if p.Histogram == nil || !p.Part.Known().Over30ms {
			return missing(p.Name, "The run does not have the distribution of this phase's response times.")
		}
		return present(p.Name, "recorded")
	})(e)
}

func declaredExtensions(e *evidence) []Finding {
	var findings []Finding
	for _, x := range e.d.Extensions.Declared() {
		if key := "extensions." + x.Key; x.Claimed() {
			findings = append(findings, disclosed(text(key+".revision", x.Revision), item{key + ".details", x.Details != "" || x.Results.Given()})...)
			findings = append(findings, review(key, brief(x.Status), "Assay did not run this extension. Check the sponsor's evidence against its specification."))
		}
	}
	if findings == nil {
		return one(notApplicable("extensions", "None is declared."))
	}
	return findings
}

func identifier(pattern, example string) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		const key = "submission.identifier"
		id := e.d.Submission.Identifier
		if id == "" {
			return one(undisclosed(key))
		}
		ok := regexp.MustCompile(`^` + pattern + `(-[1-9]\d*)?$`).MatchString(id)
		return one(judge(key, ok, brief(id), "like "+example+" or "+example+"-1", "Use the identifier that the SPC assigned."))
	}
}
