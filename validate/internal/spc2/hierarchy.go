package spc2

import (
	"fmt"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

// hierarchy is the levels of Clause 2, and what the sponsor declared of them.
type hierarchy struct {
	*metrics.Hierarchy
	declared *disclosure.Hierarchy
	devices  int64
	storage  *disclosure.Storage
}

// inHierarchy applies a check once every level is known.
func inHierarchy(check func(hierarchy) rule.Finding) rule.Check {
	const key = "storage.hierarchy."
	return func(e *rule.Evidence) []rule.Finding {
		storage := &e.Disclosure.Storage
		d := &storage.Hierarchy
		if e.SPC2.Hierarchy != nil {
			return rule.One(check(hierarchy{e.SPC2.Hierarchy, d, spc.DeviceCount(storage), storage}))
		}
		needed := []rule.Finding{
			rule.Given("storage.devices", len(e.Disclosure.Storage.Devices) > 0),
			rule.Given("storage.asu_capacity", e.SPC2.ASUBytes > 0),
			rule.Given(key+"addressable", len(e.First.Volumes) > 0 || d.Addressable != nil),
			rule.Given(key+"configured", d.Configured != nil),
			rule.Given(key+"data_protection", d.DataProtection != nil),
			rule.Given(key+"required", d.Required != nil),
			rule.Given(key+"global_overhead", d.GlobalOverhead != nil),
			rule.Given(key+"mirrored", d.Mirrored != nil),
		}
		return slices.DeleteFunc(needed, func(f rule.Finding) bool { return f.Status == rule.Pass })
	}
}

func gigabytes(bytes int64) string { return human.Float(float64(bytes)/spec.GB, 2) }

type term struct {
	name  string
	bytes int64
}

const (
	// sumSlack allows for capacities that are written to the two decimals of Table 10-13.
	sumSlack = spec.GB / 50
	// largestTerm keeps a sum from overflowing.
	largestTerm = 1 << 60
)

// addsUp compares a level with its parts, of which the unused one is the remainder unless the sponsor declares it.
// The first part is a level itself, and gets no slack.
func addsUp(subject string, level int64, unused *disclosure.Capacity, parts ...term) rule.Finding {
	limit := "at most " + gigabytes(level) + " GB"
	if unused != nil {
		parts = append(parts, term{"unused", min(int64(*unused), largestTerm)})
		limit = gigabytes(level) + " GB"
	}
	var sum int64
	var written []string
	for _, p := range parts {
		sum += p.bytes
		written = append(written, p.name+" "+gigabytes(p.bytes))
	}
	tooMuch := parts[0].bytes > level || sum > level+sumSlack
	tooLittle := unused != nil && sum < level-sumSlack
	measured := fmt.Sprintf("%s = %s GB", strings.Join(written, " + "), gigabytes(sum))
	return rule.Judge(subject, !tooMuch && !tooLittle, measured, limit,
		"The hierarchy does not add up. Check storage.hierarchy and storage.devices.")
}

func physicalSum(h hierarchy) rule.Finding {
	return addsUp("physical capacity", h.Physical, h.declared.UnusedPhysical,
		term{"configured", h.Configured},
		term{"overhead", h.GlobalOverhead})
}

func configuredSum(h hierarchy) rule.Finding {
	const subject = "data protection"
	if h.DataProtection == 0 {
		return rule.Breaks(subject, "0 GB", "more than none", "Data protection is required (2.7.1), and takes capacity.")
	}
	if *h.declared.Mirrored && h.DataProtection < h.Addressable-sumSlack {
		return rule.Breaks(subject, gigabytes(h.DataProtection)+" GB", "at least "+gigabytes(h.Addressable)+" GB",
			"A mirror is as large as the addressable capacity.")
	}
	return addsUp("configured capacity", h.Configured, h.declared.UnusedConfigured,
		term{"addressable", h.Addressable},
		term{"protection", h.DataProtection},
		term{"required", h.Required})
}

// protectionCapacity rests on a bound that no code escapes: if data lie on n
// devices and one may be lost, the protection is at least 1/(n-1) of the data.
func protectionCapacity(h hierarchy) rule.Finding {
	const subject, widestLikelyStripe = "data protection", 50
	if declared := h.declared.UnusedDataProtection; declared != nil && int64(*declared) > h.DataProtection {
		return rule.Breaks("storage.hierarchy.unused_data_protection", gigabytes(int64(*declared))+" GB",
			"at most "+gigabytes(h.DataProtection)+" GB", "More protection is unused than there is.")
	}
	// A pool may protect only what it has allocated, so nothing counts as unused here but by the sponsor's word.
	used := h.DataProtection
	if h.declared.UnusedDataProtection != nil {
		used -= h.UnusedProtection
	}
	least := h.ASU / max(h.devices-1, 1)
	if *h.declared.Mirrored {
		least = h.ASU
	}
	measured := fmt.Sprintf("%s for an ASU of %s on %s", human.Bytes(used), human.Bytes(h.ASU), human.Count(h.devices, "device"))
	f := rule.Judge(subject, used >= least-sumSlack, measured, "at least "+human.Bytes(least),
		"So little cannot make up for a lost device.")
	share, _ := spc.ParityShares(h.storage)
	described := int64(share * float64(h.ASU))
	derived := h.ProtectionOfNoASU(*h.declared.Mirrored)
	switch {
	case f.Status == rule.Fail:
		return f
	case !*h.declared.Mirrored && spc.MirroredData.MatchString(spc.Described(h.storage)):
		return f.ForReview("The description speaks of mirrored data, and storage.hierarchy.mirrored is false. Confirm which holds.")
	case *h.declared.Mirrored && spc.OnlyParity(h.storage):
		return f.ForReview("The description speaks only of parity, and storage.hierarchy.mirrored is true, " +
			"which counts a whole copy as used. Confirm which holds.")
	case used < described-described/100-sumSlack:
		return f.ForReview("The described parity takes at least " + human.Bytes(described) + ". Confirm the layout.")
	case used < h.ASU/widestLikelyStripe:
		return f.ForReview("That implies a stripe of more than 50 devices. Confirm the layout.")
	case h.UnusedProtection < derived-sumSlack:
		return f.ForReview("The hierarchy leaves " + human.Bytes(derived) + " of the protection unused, and the disclosure " +
			human.Bytes(h.UnusedProtection) + ". Confirm that the rest covers the ASU.")
	}
	return f
}

func asuFits(h hierarchy) rule.Finding {
	// The report has the run's figure, so a hundredth allows for the disclosure's rounding.
	least := h.Addressable - max(h.Addressable/100, sumSlack)
	if declared := h.declared.Addressable; declared != nil && int64(*declared) < least {
		return rule.Breaks("storage.hierarchy.addressable", gigabytes(int64(*declared))+" GB",
			"at least "+gigabytes(h.Addressable)+" GB", "The run's own volumes hold more.")
	}
	return rule.Judge("ASU", h.ASU <= h.Addressable, gigabytes(h.ASU)+" GB", "at most "+gigabytes(h.Addressable)+" GB",
		"The ASU exceeds the addressable capacity.")
}

func unusedStorage(h hierarchy) rule.Finding {
	share := rule.Fraction(h.Unused, h.Physical)
	ok := share.AtMost(rule.Fraction(spec.MaxUnusedPercent, 100))
	measured := fmt.Sprintf("%s (%s of %s GB)", share.Percent(), gigabytes(h.Unused), gigabytes(h.Physical))
	f := rule.Judge("unused storage", ok, measured, fmt.Sprintf("at most %d%%", spec.MaxUnusedPercent),
		"Too much of the storage is unused.")
	overdrawn := min(h.UnusedAddressable, h.UnusedConfigured, h.UnusedPhysical) < -sumSlack
	if !ok {
		return f
	}
	if overdrawn {
		return f.Unproven("The hierarchy does not add up.")
	}
	spare := surplus(h)
	if with := rule.Fraction(h.Unused+spare, h.Physical); !with.AtMost(rule.Fraction(spec.MaxUnusedPercent, 100)) {
		return f.ForReview(fmt.Sprintf("It is within the limit only because %s GB count as protection, spares or overhead "+
			"that the ASU does not seem to need. With them it is %s.", gigabytes(spare), with.Percent()))
	}
	return f
}

// surplus is capacity that may be unused under another name: protection beyond what
// covers the ASU in its layout, and spares and overhead beyond a quarter of the devices.
func surplus(h hierarchy) int64 {
	needed := min(h.DataProtection-h.UnusedProtection, h.ASU)
	if !*h.declared.Mirrored {
		_, share := spc.ParityShares(h.storage)
		needed = min(needed, int64(share*float64(h.ASU)))
	}
	return max(h.DataProtection-needed-h.UnusedMirror, 0) + max(h.Required+h.GlobalOverhead-h.Physical/4, 0)
}
