package metrics

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// PMFacts returns the items of section 4 of the Persistent Memory PTS.
func PMFacts(run *results.Run, d *disclosure.Disclosure) []Facts {
	h, v := platform(run)
	first := run.First()
	found := cmp.Or(first.Engine.Memory, &results.Memory{})
	fileSystem := found.FileSystem
	if v.Kind != results.RegularFile && v.Kind != results.ModelledSpace {
		fileSystem = "none: a device"
	}
	mode := first.Engine.Name
	if found.MapSync {
		mode += ", MAP_SYNC"
	}
	return []Facts{
		{"4.1", "General", generalFacts(run, d, "SNIA PM PTS")},
		{"4.2", "Test System Platform", slices.Concat(hostFacts(h, &d.System), memoryPlatformFacts(h, v, found, &d.Memory), otherHardware(&d.System))},
		{"4.3", "Test System Software", append(softwareFacts(run, &d.System, fileSystem), recorded("Access mode", "mode", mode))},
		{"4.4", "Device Under Test", moduleFacts(found, d)},
		{"4.5", "Workload", workloadFacts(first, &d.Memory)},
	}
}

var (
	notApplicable = regexp.MustCompile(`(?i)\bn[./]?a\b|applicable`)
	// byDefault is a NUMA setting, since step 1.2.1 of each test says what the default is.
	byDefault = regexp.MustCompile(`(?i)^(\W|numa|is|on|by|the)*default(\W|on)*$`)
)

func memoryPlatformFacts(h results.Host, v results.Volume, found *results.Memory, said *disclosure.Memory) []Fact {
	const key = "persistent_memory."
	namespace := found.Namespace
	if namespace == spec.NoNamespace {
		namespace = "none: not persistent memory"
	}
	// The number of nodes settles the setting only where there is one.
	numa := counted(h.NUMANodes, "node")
	answer := input.Classify(key+"numa", said.NUMA)
	evaded := h.NUMANodes > 1 && answer == input.Denial && notApplicable.MatchString(said.NUMA)
	if answer == input.Denial && !evaded || answer == input.Statement || byDefault.MatchString(said.NUMA) {
		numa = joined("; ", numa, said.NUMA)
	} else if h.NUMANodes > 1 {
		numa = ""
	}
	amount := worded(v.UsedBytes, func(n int64) string { return human.Bytes(n) + " of " + human.Bytes(v.Bytes) })
	return []Fact{
		fact("BIOS", key+"bios", h.BIOS, said.BIOS),
		declared("PM driver", key+"driver", said.Driver),
		recorded("Page size", "page size", worded(found.PageBytes, human.Block)),
		recorded("NUMA", key+"numa", numa),
		recorded("Test storage amount", "amount", amount),
		recorded("Namespace", "namespace", namespace),
	}
}

func moduleFacts(found *results.Memory, d *disclosure.Disclosure) []Fact {
	const key = "persistent_memory."
	dut, said := &d.Drive, &d.Memory
	var regions []string
	for _, r := range found.Regions {
		regions = append(regions, fmt.Sprintf("%s over %s", human.Bytes(r.Bytes), human.Count(r.Modules, "module")))
	}
	return []Fact{
		declared("Manufacturer", "device.manufacturer", dut.Manufacturer),
		declared("Model", "device.model", dut.Model),
		declared("Serial numbers", "device.serial", dut.Serial),
		declared("Firmware", "device.firmware", dut.Firmware),
		declared("Type", "device.media", dut.Media).optional(),
		declared("Form factor", "device.form_factor", dut.FormFactor).optional(),
		declared("Interface", "device.interface", dut.Interface).optional(),
		declared("Other features", "device.features", dut.Features).optional(),
		declared("Capacity", "device.capacity", worded(int64(dut.Capacity), human.Bytes)).optional(),
		declared("Capacity of a module", key+"module_capacity", worded(int64(said.ModuleCapacity), human.Bytes)),
		fact("Modules", key+"modules", worded(found.Modules, human.Int), worded(said.Modules, human.Int)),
		fact("Interleaved", key+"interleaved", worded(interleaved(found.Regions), yesNo), worded(said.Interleaved, yesNo)),
		fact("Regions", key+"regions", strings.Join(regions, "; "), said.Regions),
	}
}

func yesNo(b *bool) string {
	if *b {
		return "yes"
	}
	return "no"
}

// interleaved is nil unless the regions list their modules, and all agree.
func interleaved(regions []results.Region) *bool {
	listed := slices.ContainsFunc(regions, func(r results.Region) bool { return r.Modules > 0 })
	some := slices.ContainsFunc(regions, func(r results.Region) bool { return r.Modules > 1 })
	notAll := slices.ContainsFunc(regions, func(r results.Region) bool { return r.Modules <= 1 })
	if !listed || some && notAll {
		return nil
	}
	return &some
}

// otherHardware is what only the client PTS asks for. A tester may give it here too.
func otherHardware(s *disclosure.System) []Fact {
	return []Fact{
		declared("Host bus adapter", "system.adapter", s.Adapter).optional(),
		declared("Primary storage", "system.primary_storage", s.PrimaryStorage).optional(),
		declared("Peripherals", "system.peripherals", s.Peripherals).optional(),
	}
}
