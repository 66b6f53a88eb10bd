package metrics

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/assay-storage/assay/internal/human"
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
}

// Facts are the items of one section of the reporting requirements.
type Facts struct {
	Clause, Title string
	Items         []Fact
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
	date := d.Test.Date
	if started := run.First().Started; !started.IsZero() {
		date = disclosure.Date{Time: started.UTC()}
	}
	return []Fact{
		{"Test date", date.String(), "test.date", false},
		{"Report date", d.Test.ReportDate.String(), "test.report_date", false},
		{"Test operator", d.Test.Operator, "test.operator", false},
		{"Test sponsor", d.Sponsor.Name, "sponsor.name", true},
		{"Auditor", d.Auditor.Name, "auditor.name", true},
		{"Specification", specification + " " + run.First().Edition, "", false},
	}
}

func softwareFacts(run *results.Run, d *disclosure.Disclosure) []Fact {
	h, _ := platform(run)
	software := d.System.Software
	if first := run.First(); first.Origin != results.Imported {
		software = fmt.Sprintf("Assay %s (%s)", first.Program, first.Engine.Name)
	}
	return []Fact{
		{"Operating system", cmp.Or(strings.Trim(h.OS+", "+h.Kernel, ", "), d.System.OS), "system.os", false},
		{"File system", cmp.Or(h.FileSystem, d.System.FileSystem), "system.file_system", false},
		{"Test software", software, "system.software", false},
	}
}

func userCapacity(v results.Volume, d *disclosure.Drive) string {
	if bytes := cmp.Or(v.Bytes, int64(d.Capacity)); bytes > 0 {
		return human.Bytes(bytes)
	}
	return ""
}

// PTSFacts returns the items of section 5 of the client PTS.
func PTSFacts(run *results.Run, d *disclosure.Disclosure) []Facts {
	h, v := platform(run)
	s, dut := &d.System, &d.Drive
	return []Facts{
		{"5.1", "General", generalFacts(run, d, "SNIA SSS PTS Client")},
		{"5.2", "Test System Hardware", []Fact{
			{"Make and model", cmp.Or(h.Model, s.Model), "system.model", false},
			{"Motherboard", cmp.Or(h.Board, s.Motherboard), "system.motherboard", false},
			{"CPU", cmp.Or(Processors(h), s.CPU), "system.cpu", false},
			{"DRAM", cmp.Or(Memory(h), s.Memory), "system.memory", false},
			{"Host bus adapter", cmp.Or(v.Adapter, s.Adapter), "system.adapter", false},
			{"Primary storage", cmp.Or(h.SystemDisk, s.PrimaryStorage), "system.primary_storage", false},
			{"Peripherals", s.Peripherals, "system.peripherals", false},
		}},
		{"5.3", "Test System Software", softwareFacts(run, d)},
		{"5.4", "Device Under Test", []Fact{
			{"Manufacturer", cmp.Or(v.Vendor, dut.Manufacturer), "device.manufacturer", false},
			{"Model", cmp.Or(v.Model, dut.Model), "device.model", false},
			{"Serial number", cmp.Or(v.Serial, dut.Serial), "device.serial", false},
			{"Firmware", cmp.Or(v.Firmware, dut.Firmware), "device.firmware", false},
			{"User capacity", userCapacity(v, dut), "device.capacity", false},
			{"Interface and speed", cmp.Or(v.Interface, dut.Interface), "device.interface", false},
			{"Form factor", dut.FormFactor, "device.form_factor", false},
			{"Media type", dut.Media, "device.media", false},
			{"Other features", dut.Features, "device.features", true},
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
