package passes

import (
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// unaided are the ways to purge that show nothing of what the drive itself supports.
var unaided = []string{"", "none", "discard", "command"}

// DeviceClaims holds what the disclosure says of the drive to the run.
func DeviceClaims(e *rule.Evidence) []rule.Finding {
	d := &e.Disclosure.Drive
	findings := rule.Differs(metrics.PTSFacts(e.Run, e.Disclosure),
		"system.adapter", "system.primary_storage", "device.manufacturer", "device.model", "device.serial", "device.firmware")
	if d.Capacity > 0 && len(e.First.Volumes) == 1 {
		findings = append(findings, rule.AgreesAsLabel("device.capacity", d.Capacity, e.First.Volumes[0].Bytes))
	}
	findings = slices.Concat(findings, linkClaims(e), mediaClaim(e), formClaim(e), featureClaims(e))
	for _, t := range e.Passes() {
		if d.PurgeUnsupported && t.Record != nil && !slices.Contains(unaided, t.Record.Purge.Method) {
			measured := "true, and " + t.String() + " was purged by " + t.Record.Purge.Method
			findings = append(findings, rule.Breaks("device.purge_unsupported", measured, "false", rule.Contradicted))
		}
	}
	if findings == nil {
		return rule.One(rule.Exempt("device", "The disclosure says nothing that the run shows otherwise."))
	}
	return findings
}

const interfaceKey = "device.interface"

var ahci = regexp.MustCompile(`(?i)\bahci\b`)

// linkClaims holds the disclosed interface to each pass's own, and the pass's fastest cell to what that can carry.
func linkClaims(e *rule.Evidence) (findings []rule.Finding) {
	const key = interfaceKey
	said := parseLink(e.Disclosure.Drive.Interface)
	for _, t := range e.Passes() {
		var found link
		if t.Part != nil && len(t.Part.Volumes) == 1 {
			found = parseLink(t.Part.Volumes[0].Interface)
		}
		other := rule.Breaks(key, rule.Quoted(said.text), found.text+", as in the run", rule.Contradicted)
		switch {
		case said.text == "" || found.text == "" || input.Fold(said.text) == input.Fold(found.text):
		case said.bus == "PCIe" && found.bus == "SATA" && ahci.MatchString(said.text):
			findings = append(findings, other.ForReview("A PCIe drive with its own AHCI controller shows as SATA. "+
				"Confirm that this is one."))
			found.mbps = 0
		case said.bus != "" && found.bus != "" && said.bus != found.bus:
			findings = append(findings, other)
		case said.bus == "" || found.bus == "" || said.mbps != found.mbps:
			findings = append(findings, other.ForReview("Confirm that the drive ran on the disclosed link, and at its speed."))
		}
		if found.text == "" && t.Part != nil {
			findings = append(findings, otherPath(said, t.Part)...)
		}
		carrier := found
		if found.mbps == 0 {
			carrier = said
		}
		if fastest := fastestCell(t); carrier.mbps > 0 && fastest > carrier.mbps && e.Origin != results.Simulated {
			limit := fmt.Sprintf("the %s MB/s of %s", human.Float(carrier.mbps, 0), rule.Brief(carrier.text))
			measured := "a cell with " + human.Float(fastest, 2) + " MB/s in one direction"
			f := rule.Breaks(key, measured, limit, "The link cannot have carried it.")
			if found.mbps == 0 {
				f = f.ForReview("The link that these words seem to name cannot have carried it. Confirm its speed.")
			}
			findings = append(findings, f)
		}
	}
	if findings == nil {
		return nil
	}
	return rule.One(rule.Worst(findings...))
}

// paths pair the names of drivers with the words that a disclosure has for a drive that they can reach.
var paths = []struct{ driver, words *regexp.Regexp }{
	{regexp.MustCompile(`[xeou]hci[_-]|^(usb|uas)`), buses["USB"]},
	{regexp.MustCompile(`\bahci\b|^ata$`), regexp.MustCompile(`(?i)ata\b|ahci`)},
	{regexp.MustCompile(`mpt\dsas|^sas$`), regexp.MustCompile(`(?i)ata\b|\bsas\b`)},
	{regexp.MustCompile(`^iscsi$`), regexp.MustCompile(`(?i)iscsi`)},
	{regexp.MustCompile(`^fc$`), regexp.MustCompile(`(?i)\bfc\b|fibre`)},
	{regexp.MustCompile(`^nvme-(tcp|rdma|fc)$`), regexp.MustCompile(`(?i)fabric|-of\b|tcp|rdma|\bfc\b`)},
	{regexp.MustCompile(`^[nr]bd$`), regexp.MustCompile(`(?i)[nr]bd`)},
}

// otherPath is for a part that shows no link. It has a finding only if the adapter or a layer belies the disclosed one.
func otherPath(said link, p *results.Part) []rule.Finding {
	var drivers []string
	for _, v := range p.Volumes {
		drivers = append(drivers, v.Adapter)
	}
	for _, s := range p.Stacks {
		for _, l := range s.Layers {
			drivers = append(drivers, l.Driver)
		}
	}
	for _, path := range paths {
		at := slices.IndexFunc(drivers, path.driver.MatchString)
		if at >= 0 && said.text != "" && !path.words.MatchString(said.text) {
			measured := rule.Quoted(said.text) + ", and " + drivers[at] + " in the run"
			return rule.One(rule.Ask(interfaceKey, measured, "Confirm that the drive ran on the disclosed link."))
		}
	}
	return nil
}

// fastestCell is the most MB/s that a cell or an interval read, or wrote, in the preconditioning too.
func fastestCell(t *metrics.PTSTest) (fastest float64) {
	for _, stage := range t.Stages {
		if stage.Whole.Writes == stage.Whole.Requests {
			fastest = max(fastest, stage.Whole.MBps())
		}
	}
	for _, s := range t.Course() {
		if s.Length >= time.Second { // in less, those in flight at its start would matter
			oneWay := max(s.BytesWritten, s.Bytes-s.BytesWritten)
			fastest = max(fastest, float64(oneWay)/s.Length.Seconds()/spec.MB)
		}
	}
	for _, r := range slices.Concat(t.Warmup.Readings, t.Readings) {
		share := float64(max(r.ReadPercent, 100-r.ReadPercent)) / 100
		if r.MBps != nil {
			fastest = max(fastest, *r.MBps*share)
		} else if r.IOPS != nil {
			fastest = max(fastest, *r.IOPS*float64(r.BlockBytes)/spec.MB*share)
		}
	}
	return fastest
}
