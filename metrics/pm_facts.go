package metrics

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// worded is empty for the zero value, which is not known.
func worded[T comparable](v T, words func(T) string) string {
	if v == *new(T) {
		return ""
	}
	return words(v)
}

// PMFacts returns the items of section 4 of the Persistent Memory PTS.
func PMFacts(run *results.Run, d *disclosure.Disclosure) []Facts {
	h, v := platform(run)
	first, s, dut, declared := run.First(), &d.System, &d.Drive, &d.Memory
	found := cmp.Or(first.Engine.Memory, &results.Memory{})
	namespace, fileSystem := found.Namespace, cmp.Or(found.FileSystem, s.FileSystem)
	if namespace == spec.NoNamespace {
		namespace = "none: not persistent memory"
	}
	if v.Kind != results.RegularFile && v.Kind != results.ModelledSpace {
		fileSystem = "none: a device"
	}
	var regions []string
	interleaved := declared.Interleaved
	for _, r := range found.Regions {
		regions = append(regions, fmt.Sprintf("%s over %s", human.Bytes(r.Bytes), human.Count(r.Modules, "module")))
		// The system settles it only if all its regions agree.
		if r.Modules > 0 && !slices.ContainsFunc(found.Regions, func(o results.Region) bool { return (o.Modules > 1) != (r.Modules > 1) }) {
			interleaved = new(r.Modules > 1)
		}
	}
	software := softwareFacts(run, d)
	software[1].Value = fileSystem
	return []Facts{
		{"4.1", "General", generalFacts(run, d, "SNIA PM PTS")},
		{"4.2", "Test System Platform", []Fact{
			{"Make and model", cmp.Or(h.Model, s.Model), "system.model", false},
			{"Motherboard", cmp.Or(h.Board, s.Motherboard), "system.motherboard", false},
			{"CPU", cmp.Or(Processors(h), s.CPU), "system.cpu", false},
			{"DRAM", cmp.Or(Memory(h), s.Memory), "system.memory", false},
			{"BIOS", cmp.Or(h.BIOS, declared.BIOS), "persistent_memory.bios", false},
			{"PM driver", declared.Driver, "persistent_memory.driver", false},
			{"Page size", worded(found.PageBytes, human.Block), "page size", false},
			{"NUMA", cmp.Or(strings.Trim(worded(h.NUMANodes, func(n int) string { return human.Count(n, "node") })+"; "+declared.NUMA, "; ")), "persistent_memory.numa", false},
			{"Test storage amount", worded(v.UsedBytes, func(n int64) string { return human.Bytes(n) + " of " + human.Bytes(v.Bytes) }), "amount", false},
			{"Namespace", namespace, "namespace", false},
		}},
		{"4.3", "Test System Software", append(software, Fact{"Access mode", first.Engine.Name + worded(found.MapSync, func(bool) string { return ", MAP_SYNC" }), "mode", false})},
		{"4.4", "Device Under Test", []Fact{
			{"Manufacturer", dut.Manufacturer, "device.manufacturer", false},
			{"Model", dut.Model, "device.model", false},
			{"Serial numbers", dut.Serial, "device.serial", false},
			{"Firmware", dut.Firmware, "device.firmware", false},
			{"Capacity of a module", worded(int64(declared.ModuleCapacity), human.Bytes), "persistent_memory.module_capacity", false},
			{"Modules", worded(cmp.Or(int64(found.Modules), declared.Modules), human.Int), "persistent_memory.modules", false},
			{"Interleaved", worded(interleaved, func(b *bool) string { return map[bool]string{true: "yes", false: "no"}[*b] }), "persistent_memory.interleaved", false},
			{"Regions", cmp.Or(strings.Join(regions, "; "), declared.Regions), "persistent_memory.regions", false},
		}},
		{"4.5", "Workload", workloadFacts(cmp.Or(first.Plan.PM, &results.PMPlan{}), declared)},
	}
}

func workloadFacts(plan *results.PMPlan, declared *disclosure.Memory) []Fact {
	facts := []Fact{
		{"Test", plan.Test, "test", false}, {"Kind", "synthetic", "kind", false}, {"Streams", human.Int(len(plan.Streams)), "streams", false},
		{"Threads", strings.Trim(fmt.Sprint(plan.Threads), "[]"), "threads", false}, {"Data and preparation", "random data; filled once, no purge", "preparation", false},
		{"Response time ceiling", worded(plan.Ceiling, func(d time.Duration) string { return d.String() }), "ceiling", true},
	}
	c := plan.Capture
	if c == nil {
		return facts
	}
	facts[1].Value = "real-world, from a capture"
	return append(facts,
		Fact{"Application", declared.Workload, "persistent_memory.workload", false},
		Fact{"Capture", strings.Trim(fmt.Sprintf("%s; %s; %s; %s", c.Source, c.Tool, worded(c.Level, func(l string) string { return l + " level" }),
			worded(c.Devices, func(n int) string { return human.Count(n, "device") })), "; "), "capture", true},
		Fact{"Steps", fmt.Sprintf("%s of %s", human.Int(c.Steps), human.Duration(c.Step)), "steps", false})
}
