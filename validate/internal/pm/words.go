package pm

import (
	"regexp"
	"strconv"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/validate/internal/rule"
)

var (
	persistent = regexp.MustCompile(`(?i)persisten|non-?volatile|nvdimm|pmem|pmm|dcpm|optane|x-?point|` +
		`\b(pc?m|scm)\b|phase.change|(m|re|r|fe?|nv)-?ram\b|battery|backed`)
	nonPersistent = regexp.MustCompile(`(?i)\bnon[- ]?persisten`)
	ofDrive       = regexp.MustCompile(`(?i)sata|\b(sas|scsi|usb|nvme|ssd|hdd)\b|\b[mu]\.[23]\b|\b[23]\.5`)
)

// moduleKind has findings only for words that describe something other than a module of persistent memory.
func moduleKind(e *rule.Evidence) (findings []rule.Finding) {
	const confirm = "That does not seem to be persistent memory. Confirm that the disclosure is of the modules."
	d := &e.Disclosure.Drive
	denied := input.Negates(d.Media) || nonPersistent.MatchString(d.Media)
	if denied || rule.Says("device.media", d.Media) && !persistent.MatchString(d.Media) {
		findings = append(findings, rule.Ask("device.media", rule.Quoted(d.Media), confirm))
	}
	if ofDrive.MatchString(d.Interface) {
		findings = append(findings, rule.Ask("device.interface", rule.Quoted(d.Interface), confirm))
	}
	if ofDrive.MatchString(d.FormFactor) {
		findings = append(findings, rule.Ask("device.form_factor", rule.Quoted(d.FormFactor), confirm))
	}
	return findings
}

var (
	nodeCount = regexp.MustCompile(`(?i)\b(\d+)[ -](?:numa )?nodes\b`)
	nodeName  = regexp.MustCompile(`(?i)(?:\bnode|bind)[ =]?(\d+)\b`)
)

// numaNodes has a finding only for a setting that lies elsewhere, or needs more nodes than the host has.
func numaNodes(e *rule.Evidence) []rule.Finding {
	const key = memoryKey + "numa"
	said := e.Disclosure.Memory.NUMA
	if input.PointsElsewhere(said) {
		return rule.One(rule.Ask(key, rule.Quoted(said), rule.NamesNothing))
	}
	if len(e.First.Hosts) == 0 || e.First.Hosts[0].NUMANodes == 0 {
		return nil
	}
	nodes := e.First.Hosts[0].NUMANodes
	if largest(nodeCount, said) <= nodes && largest(nodeName, said) < nodes { // they are named from 0
		return nil
	}
	measured := rule.Quoted(said) + ", and " + human.Count(nodes, "node") + " in the run"
	return rule.One(rule.Ask(key, measured, "Confirm that the disclosure is of the system that was tested."))
}

func largest(pattern *regexp.Regexp, text string) (n int) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		found, _ := strconv.Atoi(match[1])
		n = max(n, found)
	}
	return n
}

var (
	invented = regexp.MustCompile(`(?i)synthe[st]|artificial|made.up|invented|by hand|hand.?(written|made)|\bmanual`)
	observed = regexp.MustCompile(`(?i)real.world|\bcaptur|\btrac(e|ed|es)\b|\bproduction\b`)
)

// workloadKind has a finding only for an application whose words belie the kind of workload that the report states.
func workloadKind(e *rule.Evidence) []rule.Finding {
	const key = memoryKey + "workload"
	said := e.Disclosure.Memory.Workload
	switch captured := e.PM.Plan.Capture != nil; {
	case captured && invented.MatchString(said):
		return rule.One(rule.Ask(key, rule.Quoted(said)+", and a capture in the run",
			"The report calls the workload real-world. Confirm that it is."))
	case !captured && observed.MatchString(said) && !invented.MatchString(said):
		return rule.One(rule.Ask(key, rule.Quoted(said)+", and no capture in the run",
			"The workload was synthetic. Confirm that this does not claim otherwise."))
	}
	return nil
}
