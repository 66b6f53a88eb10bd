package rule

import (
	"regexp"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
)

// Contradicted is the message of a claim that the run shows to be false.
const Contradicted = "The run contradicts the disclosure."

// hostKeys are the items about the test system that both SNIA reports have.
var hostKeys = []string{
	"system.model", "system.motherboard", "system.cpu", "system.memory", "system.os", "system.file_system", "system.software",
}

// Differs gives a finding for each item that the disclosure words otherwise than the system does:
// those about the host, and those with the given keys.
func Differs(sections []metrics.Facts, keys ...string) (findings []Finding) {
	keys = slices.Concat(keys, hostKeys)
	for _, s := range sections {
		for _, f := range s.Items {
			if slices.Contains(keys, f.Key) && f.Disclosed != "" && !alike(f) {
				measured := Quoted(f.Disclosed) + " disclosed, and " + Quoted(f.Value) + " in the run"
				findings = append(findings, Ask(f.Key, measured, "Confirm that the disclosure is of the system that was tested."))
			}
		}
	}
	return findings
}

// alike reports whether two wordings that are not the same may yet name one thing.
func alike(f metrics.Fact) bool {
	switch f.Key {
	case "device.serial", "device.firmware":
		return false
	case "device.model":
		// A maker's name may come before it, while a word after it names another model.
		short, long := shorterFirst(f.Disclosed, f.Value)
		return len(short) > 0 && slices.Equal(short, long[len(long)-len(short):])
	}
	return SharesWords(f.Disclosed, f.Value)
}

// SharesWords reports whether every word of the shorter text is in the longer.
func SharesWords(a, b string) bool {
	short, long := shorterFirst(a, b)
	return len(short) > 0 && !slices.ContainsFunc(short, func(w string) bool { return !slices.Contains(long, w) })
}

func shorterFirst(a, b string) (short, long []string) {
	short, long = words(a), words(b)
	if len(short) > len(long) {
		return long, short
	}
	return short, long
}

// word keeps a number with dots, such as a version, whole.
var word = regexp.MustCompile(`[\pL\pN]+(\.\pN+)*`)

func words(text string) []string { return word.FindAllString(strings.ToLower(text), -1) }

// virtual finds the names that hypervisors, clouds and RAID adapters give to what they present.
var virtual = regexp.MustCompile(`(?i)\b(qemu|vmware|vbox|virtualbox|virtual|virtio|kvm|xen|bochs|bhyve|parallels|` +
	`hyper-v|hv_storvsc|vmw_pvscsi|openstack|ahv|amazon|google compute|persistentdisk|alibaba cloud|droplet|` +
	`perc|megaraid|aacraid|arcmsr|hpsa|smartpqi|smart array|3w-|logical volume)`)

// Emulation has a finding only for a host or a device whose name says that it is not the hardware itself.
func Emulation(e *Evidence) (findings []Finding) {
	var names []string
	for _, h := range e.First.Hosts {
		names = append(names, h.Model)
	}
	for _, v := range e.First.Volumes {
		names = append(names, v.Model, v.Vendor, v.Adapter)
	}
	for _, s := range e.First.Stacks {
		for _, l := range s.Layers {
			names = append(names, l.Driver)
		}
	}
	// An imported run has only the tester's word.
	d := e.Disclosure
	names = append(names, d.System.Model, d.System.Adapter, d.Drive.Model)
	if at := slices.IndexFunc(names, virtual.MatchString); at >= 0 {
		return One(Ask("hardware", Quoted(names[at]), "That is a hypervisor's or a RAID adapter's. Confirm that the requests reached the device itself."))
	}
	return nil
}

// Agrees compares a disclosed capacity with the run's. A hundredth allows for its rounding.
func Agrees(key string, declared disclosure.Capacity, recorded int64) Finding {
	ok := Number(declared).Distance(Number(recorded)).AtMost(Fraction(recorded, 100))
	return Judge(key, ok, human.Bytes(int64(declared)), human.Bytes(recorded)+", as in the run", Contradicted)
}

// AgreesAsLabel is Agrees for a drive, whose label may be a tenth out.
func AgreesAsLabel(key string, declared disclosure.Capacity, recorded int64) Finding {
	f := Agrees(key, declared, recorded)
	if f.Objects() && Number(declared).Distance(Number(recorded)).AtMost(Fraction(recorded, 10)) {
		return f.ForReview("They differ as a label and a drive can. Confirm that the disclosure is of this drive.")
	}
	return f
}
