package spc

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// This file holds what lay under the volumes against the disclosure, and against the run's other parts.

// DriversOf lists the drivers in some stacks, in order and once each.
func DriversOf(stacks ...results.Stack) (drivers []string) {
	for _, s := range stacks {
		for _, l := range s.Layers {
			drivers = append(drivers, l.Driver)
		}
	}
	slices.Sort(drivers)
	return slices.Compact(drivers)
}

// ChangeOfLayers says how the volumes of a later part were built otherwise. It is empty if they were not.
func ChangeOfLayers(first, later *results.Part) string {
	before := DriversOf(first.Stacks...)
	after := DriversOf(later.Stacks...)
	if before == nil || after == nil || slices.Equal(before, after) {
		return ""
	}
	return "the volumes lay on " + human.List(before, "and") + ", and then on " + human.List(after, "and")
}

// transports pairs the drivers of each kind of link with the words for it.
var transports = []struct{ driver, words *regexp.Regexp }{
	{regexp.MustCompile(`^(nvme-)?fc$`), regexp.MustCompile(`(?i)fib(re|er)[ -]?channel|(\b|\dg?)fc(p|oe|\d+)?\b`)},
	{regexp.MustCompile(`^sas$`), regexp.MustCompile(`(?i)\bsas\b`)},
	{networks, regexp.MustCompile(`(?i)iscsi|iser|ethernet|gbe\b|gige\b|roce|rdma|tcp|infiniband|\bib\b|nfs`)},
}

// frontEndKind has a finding only for a front end that is described as other kinds of link than the run's.
func frontEndKind(e *rule.Evidence) []rule.Finding {
	text := e.Disclosure.Configuration.FrontEnd
	var named bool
	var unnamed *results.Layer
	for _, t := range transports {
		if t.words.MatchString(text) {
			named = true
		} else {
			unnamed = cmp.Or(unnamed, LayerDrivenBy(e.First, t.driver))
		}
	}
	if !named || unnamed == nil {
		return nil
	}
	measured := fmt.Sprintf("%s, and %s (%s) in the run", rule.Quoted(text), unnamed.Name, unnamed.Driver)
	return rule.One(rule.Ask("configuration.front_end", measured, "Confirm that those are the links that were tested."))
}

// The drivers and the names of the disks that a hypervisor presents. An array may call its own volumes virtual.
var (
	guestDriver = regexp.MustCompile(`^(virtio.*|xvd|vbd)$`)
	guestDisk   = regexp.MustCompile(`(?i)\b(qemu|vmware|vbox|bhyve|msft virtual)\b`)
)

// Unbuffered adds to the shared check that a hypervisor has a cache too, which O_DIRECT in its guest does not pass.
func Unbuffered(e *rule.Evidence) []rule.Finding {
	return append(rule.Unbuffered(e), InAGuest(e.First)...)
}

// InAGuest has a finding only for a part whose volumes a hypervisor presents.
func InAGuest(p *results.Part) (findings []rule.Finding) {
	if disk := guestsDisk(p); disk != "" {
		findings = append(findings, rule.Ask("volumes", disk,
			"A hypervisor presents that disk. Confirm that its cache is off, or is a priced part of the storage."))
	}
	return findings
}

// guestsDisk names a disk that a hypervisor presents. It is empty if there is none.
func guestsDisk(p *results.Part) string {
	if l := LayerDrivenBy(p, guestDriver); l != nil {
		return fmt.Sprintf("%s (%s)", l.Name, l.Driver)
	}
	for _, v := range p.Volumes {
		if name := strings.TrimSpace(v.Vendor + " " + v.Model); guestDisk.MatchString(name) {
			return fmt.Sprintf("%s (%s)", v.Path, name)
		}
	}
	return ""
}
