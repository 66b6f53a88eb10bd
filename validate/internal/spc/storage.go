package spc

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// NoVolumes is why rules about volumes lack their evidence.
const NoVolumes = "An imported table does not show the volumes."

// PhysicalCapacity is the rule that the devices are listed.
func PhysicalCapacity(clause string) rule.Rule {
	return rule.New("physical-capacity", clause, physicalCapacity, "The storage devices and their capacities are disclosed")
}

func physicalCapacity(e *rule.Evidence) []rule.Finding {
	const key = "storage.devices"
	storage := &e.Disclosure.Storage
	if len(storage.Devices) == 0 {
		return rule.One(rule.Undisclosed(key))
	}
	findings := rule.One(rule.Ask(key, human.Bytes(storage.PhysicalBytes()),
		"Confirm the count, and that each capacity is the device's full formatted one."))
	return append(findings, rule.Entries(key, storage.Devices, "", func(key string, d disclosure.Device) []rule.Finding {
		return append(rule.One(rule.Stated(key+"description", d.Description)), labelAgrees(key+"capacity", d)...)
	})...)
}

// label finds a capacity in a device's description, but not a speed such as 12 GB/s.
var label = regexp.MustCompile(`\b(\d+(?:\.\d+)? ?[GT]i?B)(?:$|[^/\pL])`)

// labelFits is false for a description that gives only other capacities.
// An eighth allows for units, and for formatting.
func labelFits(description string, capacity disclosure.Capacity) bool {
	labels := label.FindAllStringSubmatch(description, -1)
	agrees := func(match []string) bool {
		var size disclosure.Capacity
		return size.UnmarshalText([]byte(match[1])) != nil || max(size-capacity, capacity-size) <= size/8
	}
	return labels == nil || slices.ContainsFunc(labels, agrees)
}

// labelAgrees has a finding only for a device whose description gives other capacities than the disclosed.
// Too small a one raises the utilization.
func labelAgrees(key string, d disclosure.Device) []rule.Finding {
	if labelFits(d.Description, d.Capacity) {
		return nil
	}
	measured := human.Bytes(int64(d.Capacity)) + " for " + rule.Quoted(d.Description)
	f := rule.Ask(key, measured, "The description gives another capacity. Confirm the device's full formatted one.")
	return rule.One(f.WithSeverity(1))
}

// Prefill checks that the pre-fill wrote as much as the ASUs hold, before any test.
func Prefill(e *rule.Evidence) []rule.Finding {
	p := e.Phase(spec.Prefill)
	if p == nil || len(e.First.Volumes) == 0 {
		return rule.One(rule.Lacks(spec.Prefill, "The run does not show a pre-fill."))
	}
	if len(e.Phases) > 0 {
		if first := e.Phases[0]; p.Part != e.First || first.Part == e.First && first.Start() < p.Start() {
			return rule.One(rule.Breaks(p.Name, "after "+first.Name, "the first step", "The tests began on empty ASUs."))
		}
	}
	var capacity int64
	for _, v := range e.First.Volumes {
		capacity += v.UsedBytes
	}
	written := p.Whole.BytesWritten
	return rule.One(rule.Judge(p.Name, written >= capacity, human.Int(written)+" bytes", human.Int(capacity)+" bytes",
		"The pre-fill did not cover the ASUs."))
}

// DataMigration is the rule about storage that moves data between tiers.
func DataMigration(clause string) rule.Rule {
	return rule.New("data-migration", clause, dataMigration, "Any adaptive data migration is transparent and protected")
}

func dataMigration(e *rule.Evidence) []rule.Finding {
	const key, terms = "storage.data_migration", "that it is transparent and that every tier is protected."
	words := e.Disclosure.Storage.Migration
	switch input.Classify(key, words) {
	case input.Blank, input.Placeholder:
		return rule.One(rule.Ask(key, "not disclosed", "Ask whether the storage moves data between tiers. If so, confirm "+terms))
	case input.Denial:
		if sign := signOfMigration(e); sign != "" {
			return rule.One(rule.Ask(key, "none, and "+sign, "If that moves data between tiers, confirm "+terms))
		}
		return rule.One(rule.Exempt(key, "The storage does not migrate data."))
	}
	return rule.One(rule.Ask(key, rule.Brief(words), "Confirm "+terms))
}

// The drivers and the settings that move data to other devices.
var (
	tieringDriver  = regexp.MustCompile(`^(bcache|dm-cache|dm-writecache)$`)
	tieringSetting = regexp.MustCompile(`(?i)tiering|(auto|easy|smart).?tier|migrat`)
)

// signOfMigration names a layer or a setting that may move data. It is empty if there is none.
func signOfMigration(e *rule.Evidence) string {
	if l := LayerDrivenBy(e.First, tieringDriver); l != nil {
		return fmt.Sprintf("%s (%s) in the run", l.Name, l.Driver)
	}
	return SwitchedOn(e.Disclosure.Configuration.Tuning, tieringSetting)
}

// SwitchedOn names the first of the settings that matches and is not off. It is empty if there is none.
func SwitchedOn(settings []disclosure.Tuning, parameter *regexp.Regexp) string {
	for _, t := range settings {
		if parameter.MatchString(t.Parameter) && !input.Negates(t.Value) && t.Value != "0" {
			return "the setting " + rule.Quoted(t.Parameter+": "+t.Value)
		}
	}
	return ""
}
