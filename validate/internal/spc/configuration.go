package spc

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Product is the rule for the product's description.
func Product(clause string) rule.Rule {
	return rule.New("product", clause, product, "The product is described")
}

func product(e *rule.Evidence) []rule.Finding {
	return rule.One(rule.Stated("product.description", e.Disclosure.Product.Description))
}

// Components is the rule for the lists of hosts and of the storage's parts.
func Components(clause string) rule.Rule {
	return rule.New("components", clause, rule.All(hostsListed, hostsAgree, componentsListed, componentsAgree, devicesDescribed),
		"The hosts and the components of the storage are listed")
}

func hostsListed(e *rule.Evidence) []rule.Finding {
	const key = "configuration.hosts"
	c := &e.Disclosure.Configuration
	switch {
	case len(e.First.Hosts) == 0 && len(c.Hosts) == 0:
		return rule.One(rule.Undisclosed(key))
	case len(e.First.Hosts) == 0:
		return rule.Entries(key, c.Hosts, "", declaredHost)
	case len(c.Hosts) > 0 && declaredHosts(c.Hosts) != machines(e.First.Hosts):
		measured := fmt.Sprintf("%s disclosed, and %d in the run", human.Count(declaredHosts(c.Hosts), "host"), machines(e.First.Hosts))
		return rule.One(rule.Ask(key, measured, "The report lists the run's hosts. Ask what the others were for."))
	case slices.ContainsFunc(e.First.Hosts, func(h results.Host) bool { return h.Model == "" }):
		return rule.One(rule.Stated("configuration.host_model", c.HostModel))
	}
	return rule.One(rule.Present("hosts", "recorded by the collector"))
}

func declaredHosts(kinds []disclosure.Host) (n int) {
	for _, h := range kinds {
		n += int(max(h.Count, 1))
	}
	return n
}

// machines counts hosts, of which one may run several workers.
func machines(workers []results.Host) int {
	seen := map[[2]string]bool{}
	for _, h := range workers {
		seen[[2]string{h.Name, h.BootID}] = true
	}
	return len(seen)
}

func declaredHost(key string, h disclosure.Host) []rule.Finding {
	return []rule.Finding{
		rule.Stated(key+"model", h.Model),
		rule.Stated(key+"cpu", h.CPU),
		rule.Stated(key+"memory", h.Memory),
		rule.Stated(key+"os", h.OS),
	}
}

func componentsListed(e *rule.Evidence) []rule.Finding {
	c := &e.Disclosure.Configuration
	return []rule.Finding{
		rule.Answered("configuration.host_software", c.HostSoftware),
		rule.Answered("configuration.adapters", c.Adapters),
		rule.Answered("configuration.controllers", c.Controllers),
		rule.Answered("configuration.front_end", c.FrontEnd),
		rule.Answered("configuration.back_end", c.BackEnd),
		rule.Answered("configuration.other_components", c.Other),
	}
}

// The words with which a device's description may give its cache, or its speed.
var (
	cacheWords = regexp.MustCompile(`(?i)cache|buffer|dram`)
	speedWords = regexp.MustCompile(`(?i)rpm\b|\d ?k\b`)
)

// devicesDescribed has a finding for each cache and rotation speed that the table of components seems to lack.
func devicesDescribed(e *rule.Evidence) (findings []rule.Finding) {
	const ask = "The table of components gives it for each kind of device. Ask for it."
	for i, d := range e.Disclosure.Storage.Devices {
		key := fmt.Sprintf("storage.devices[%d].", i+1)
		if f := rule.Answered(key+"cache", d.Cache); d.Cache != "" && f.Status != rule.Pass {
			findings = append(findings, f)
		}
		if d.Cache == "" && !cacheWords.MatchString(d.Description) {
			findings = append(findings, rule.Ask(key+"cache", "not disclosed", ask))
		}
		if d.RPM <= 0 && spinning.MatchString(d.Description) && !speedWords.MatchString(d.Description) {
			findings = append(findings, rule.Ask(key+"rpm", "not disclosed", ask))
		}
	}
	return findings
}

// Diagram is the rule for the picture of the configuration.
func Diagram(clause string) rule.Rule {
	return rule.New("diagram", clause, diagram, "There is a diagram of the configuration")
}

func diagram(e *rule.Evidence) []rule.Finding {
	const key = "configuration.diagram"
	const ask = "Confirm that it matches the equipment, and shows every host, controller, device and link."
	c := &e.Disclosure.Configuration
	drawable := c.Controllers != "" && c.FrontEnd != "" && len(e.Disclosure.Storage.Devices) > 0
	if drawable && !c.Diagram.Given() {
		return rule.One(rule.Ask(key, "drawn from the inventory", ask))
	}
	return rule.One(rule.Document(key, c.Diagram, ask))
}

// Network is the rule for the storage network.
func Network(clause string) rule.Rule {
	return rule.New("network", clause, network, "The storage network is described or drawn")
}

func network(e *rule.Evidence) []rule.Finding {
	const key = "configuration.network"
	c := &e.Disclosure.Configuration
	if c.NetworkPlan.Given() {
		return rule.One(rule.Present(key, "disclosed"))
	}
	return rule.One(rule.Answered(key, c.Network))
}

// Tuning is the rule for parameters that were changed from their defaults.
func Tuning(clause string) rule.Rule {
	return rule.New("tuning", clause, tuning, "Every changed parameter is listed, or there are none")
}

func tuning(e *rule.Evidence) []rule.Finding {
	const key = "configuration.tuning"
	list := e.Disclosure.Configuration.Tuning
	if list == nil {
		return rule.One(rule.Undisclosed(key))
	}
	return rule.Entries(key, list, "No parameter was changed.", tunedParameter)
}

func tunedParameter(key string, t disclosure.Tuning) []rule.Finding {
	return []rule.Finding{
		rule.Stated(key+"component", t.Component),
		rule.Stated(key+"parameter", t.Parameter),
		tunedValue(key+"value", t.Value),
	}
}

// literal finds the values that would be placeholders in prose, and are settings: a default, an empty one, a wildcard.
var literal = regexp.MustCompile(`(?i)\b(default|empty|blank)\b|^[^\pL\pN]*[*/"'][^\pL\pN]*$`)

func tunedValue(key, value string) rule.Finding {
	if literal.MatchString(value) && !input.Unfinished(value) {
		return rule.Present(key, "disclosed")
	}
	return rule.Answered(key, value)
}

// Creation is the rule that a reader can set the storage up again.
func Creation(clause string) rule.Rule {
	return rule.New("creation", clause, creation, "Scripts or a description say how the storage was set up")
}

func creation(e *rule.Evidence) []rule.Finding {
	c := &e.Disclosure.Configuration
	return rule.One(Procedure(c.Scripts, "configuration.creation", c.Creation))
}

// pointer finds a text that sends the reader elsewhere, with little else to say.
var pointer = regexp.MustCompile(`(?i)^.{0,60}\b(see|refer to|attached|appendix|supporting files)\b.{0,60}$`)

// Procedure checks scripts, or the description that stands in for them.
func Procedure(scripts []disclosure.File, key, text string) rule.Finding {
	f := rule.Scripted(scripts, key, text)
	if f.Status == rule.Pass && len(scripts) == 0 && pointer.MatchString(strings.TrimSpace(text)) {
		return rule.Ask(key, rule.Quoted(text)+", and no script",
			"It points to something that the report may not hold. Confirm that a reader can repeat the steps.")
	}
	return f
}

// VolumeMapping checks that the run shows which volumes made up each ASU.
func VolumeMapping(e *rule.Evidence) []rule.Finding {
	if len(e.First.Volumes) == 0 {
		return rule.One(rule.Lacks("volumes", NoVolumes))
	}
	findings := rule.One(rule.Present("volumes", human.Count(len(e.First.Volumes), "volume")+" recorded"))
	for i, declared := range e.Disclosure.Storage.ASUCapacity {
		findings = append(findings, rule.Agrees(fmt.Sprintf("storage.asu_capacity[%d]", i+1), declared, e.First.ASUBytes(i+1)))
	}
	return append(findings, countedTwice(e.First.Volumes)...)
}

// countedTwice has a finding for each volume with the identifier of an earlier one, as another path to it has.
func countedTwice(volumes []results.Volume) (findings []rule.Finding) {
	paths := map[string]string{}
	for _, v := range volumes {
		if other, seen := paths[v.ID]; seen && v.ID != "" {
			findings = append(findings, rule.Ask("volumes", other+" and "+v.Path+" are both "+v.ID,
				"One volume may be counted twice in the capacity. Confirm that they are distinct."))
		}
		paths[v.ID] = v.Path
	}
	return findings
}

// ProtectionDescription is the rule that says how the data are protected.
func ProtectionDescription(clause string) rule.Rule {
	return rule.New("protection-description", clause, protectionDescription, "The data protection is described")
}

func protectionDescription(e *rule.Evidence) []rule.Finding {
	const key = "storage.protection_description"
	text := e.Disclosure.Storage.ProtectionDescription
	f := rule.Stated(key, text)
	if f.Status == rule.Pass && unprotected.MatchString(text) {
		f = rule.Ask(key, rule.Quoted(text), "It names a layout that protects nothing. Confirm what does.")
	}
	return rule.One(f)
}

var unprotected = regexp.MustCompile(`(?i)\b(raid[ -]?0|jbod|unprotected|not protected|(no|without) (data )?(protection|redundancy|parity|raid))\b`)
