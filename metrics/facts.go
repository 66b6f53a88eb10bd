package metrics

import (
	"fmt"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// Fact is an item that a SNIA report must state. It comes from the run where
// the system knew it, and otherwise from the disclosure.
type Fact struct {
	Label, Value string
	// Key is where the disclosure can give it.
	Key      string
	Optional bool
	// Disclosed is what the disclosure says, where the run has a Value of its own that reads otherwise.
	Disclosed string
	// Declared says that the Value is the disclosure's.
	Declared bool
	// Cure says how to supply an item that no disclosure can give.
	Cure string
}

// Facts are the items of one section of the reporting requirements.
type Facts struct {
	Clause, Title string
	Items         []Fact
}

// unset is what a firmware's table holds where the maker wrote nothing, beside the usual placeholders.
// Linux gives ATA as the maker of every SATA drive.
var unset = []string{"none", "na", "notapplicable", "ata"}

// fact prefers what the collector found, unless that says nothing.
func fact(label, key, found, disclosed string) Fact {
	f := Fact{Label: label, Key: key, Value: found}
	switch {
	case disclosed == "":
	case found == "" || input.Classify(key, found) == input.Placeholder || slices.Contains(unset, input.Fold(found)):
		f.Value = disclosed
		f.Declared = true
	case !strings.EqualFold(strings.TrimSpace(found), strings.TrimSpace(disclosed)):
		f.Disclosed = disclosed
	}
	return f
}

func recorded(label, key, value string) Fact { return fact(label, key, value, "") }
func declared(label, key, value string) Fact { return fact(label, key, "", value) }

func (f Fact) optional() Fact {
	f.Optional = true
	return f
}

// worded is empty for the zero value, which is not known.
func worded[T comparable](v T, words func(T) string) string {
	if v == *new(T) {
		return ""
	}
	return words(v)
}

func counted(n int, noun string) string {
	return worded(n, func(n int) string { return human.Count(n, noun) })
}

// joined lists those of the parts that are known.
func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// Processors describes a host's CPUs.
func Processors(h results.Host) string {
	text := h.CPU
	if h.Sockets > 0 {
		text = fmt.Sprintf("%d × %s", h.Sockets, h.CPU)
	}
	if h.CPUMHz > 0 {
		text += fmt.Sprintf(", %.1f GHz", float64(h.CPUMHz)/1000)
	}
	if h.LogicalCPUs > 0 {
		text += ", " + human.Count(h.LogicalCPUs, "logical CPU")
	}
	return text
}

// Memory describes a host's main memory, or is empty if it is not known.
func Memory(h results.Host) string {
	if h.MemoryBytes == 0 {
		return ""
	}
	return human.Float(float64(h.MemoryBytes)/spec.GiB, 1) + " GiB"
}

// platform is the run's one host and volume, which are zero for an imported run.
func platform(run *results.Run) (h results.Host, v results.Volume) {
	if first := run.First(); len(first.Hosts) > 0 && len(first.Volumes) > 0 {
		return first.Hosts[0], first.Volumes[0]
	}
	return h, v
}

func generalFacts(run *results.Run, d *disclosure.Disclosure, specification string) []Fact {
	started := disclosure.Date{Time: run.First().Started.UTC()}
	return []Fact{
		fact("Test date", "test.date", started.String(), d.Test.Date.String()),
		declared("Report date", "test.report_date", d.Test.ReportDate.String()),
		declared("Test operator", "test.operator", d.Test.Operator),
		declared("Test sponsor", "sponsor.name", d.Sponsor.Name).optional(),
		declared("Auditor", "auditor.name", d.Auditor.Name).optional(),
		recorded("Specification", "", specification+" "+run.First().Edition),
	}
}

func hostFacts(h results.Host, s *disclosure.System) []Fact {
	return []Fact{
		fact("Make and model", "system.model", h.Model, s.Model),
		fact("Motherboard", "system.motherboard", h.Board, s.Motherboard),
		fact("CPU", "system.cpu", Processors(h), s.CPU),
		fact("DRAM", "system.memory", Memory(h), s.Memory),
	}
}

func softwareFacts(run *results.Run, s *disclosure.System, fileSystem string) []Fact {
	h, _ := platform(run)
	var software string
	if first := run.First(); first.Origin != results.Imported {
		software = fmt.Sprintf("Assay %s (%s)", first.Program, first.Engine.Name)
	}
	return []Fact{
		fact("Operating system", "system.os", joined(", ", h.OS, h.Kernel), s.OS),
		fact("File system", "system.file_system", fileSystem, s.FileSystem),
		fact("Test software", "system.software", software, s.Software),
	}
}

// PTSFacts returns the items of section 5 of the client PTS, as of the run's first part.
// For those of a later part, pass a run that has that part alone.
func PTSFacts(run *results.Run, d *disclosure.Disclosure) []Facts {
	return driveFacts(run, d, generalFacts(run, d, "SNIA SSS PTS Client"))
}

// SSDFacts returns the same items for a run of the SSD tests, which claims no specification.
func SSDFacts(run *results.Run, d *disclosure.Disclosure) []Facts {
	general := generalFacts(run, d, "")
	general[len(general)-1].Value = "none is claimed"
	return driveFacts(run, d, general)
}

func driveFacts(run *results.Run, d *disclosure.Disclosure, general []Fact) []Facts {
	h, v := platform(run)
	s, dut := &d.System, &d.Drive
	return []Facts{
		{"5.1", "General", general},
		{"5.2", "Test System Hardware", append(hostFacts(h, s),
			fact("Host bus adapter", "system.adapter", v.Adapter, s.Adapter),
			fact("Primary storage", "system.primary_storage", h.SystemDisk, s.PrimaryStorage),
			declared("Peripherals", "system.peripherals", s.Peripherals),
		)},
		{"5.3", "Test System Software", softwareFacts(run, s, h.FileSystem)},
		{"5.4", "Device Under Test", []Fact{
			fact("Manufacturer", "device.manufacturer", v.Vendor, dut.Manufacturer),
			fact("Model", "device.model", v.Model, dut.Model),
			fact("Serial number", "device.serial", v.Serial, dut.Serial),
			fact("Firmware", "device.firmware", v.Firmware, dut.Firmware),
			fact("User capacity", "device.capacity", worded(v.Bytes, human.Bytes), worded(int64(dut.Capacity), human.Bytes)),
			fact("Interface and speed", "device.interface", v.Interface, dut.Interface),
			declared("Form factor", "device.form_factor", dut.FormFactor),
			declared("Media type", "device.media", dut.Media),
			declared("Other features", "device.features", dut.Features).optional(),
		}},
	}
}

// FactNamed returns the value of the item that has the given key.
func FactNamed(sections []Facts, key string) string {
	for _, s := range sections {
		for _, f := range s.Items {
			if f.Key == key {
				return f.Value
			}
		}
	}
	return ""
}
