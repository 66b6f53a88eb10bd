package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
)

// inHierarchy applies a check once every level of SPC-2's storage hierarchy is known.
func inHierarchy(check func(*metrics.Hierarchy, *disclosure.Hierarchy) Finding) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		const key = "storage.hierarchy."
		d := &e.d.Storage.Hierarchy
		if e.SPC2.Hierarchy != nil {
			return one(check(e.SPC2.Hierarchy, d))
		}
		return slices.DeleteFunc(disclosed(item{"storage.devices", len(e.d.Storage.Devices) > 0}, item{"storage.asu_capacity", e.SPC2.ASUBytes > 0},
			item{key + "addressable", len(e.first.Volumes) > 0 || d.Addressable != nil}, item{key + "configured", d.Configured != nil},
			item{key + "data_protection", d.DataProtection != nil}, item{key + "required", d.Required != nil},
			item{key + "global_overhead", d.GlobalOverhead != nil}, item{key + "mirrored", d.Mirrored != nil},
		), func(f Finding) bool { return f.Status == Pass })
	}
}

func gigabytes(bytes int64) string { return human.Float(float64(bytes)/spec.GB, 2) }

type term struct {
	name  string
	bytes int64
}

// sumSlack allows for capacities that are written to the two decimals of Table 10-13.
const sumSlack = spec.GB / 50

// addsUp compares a level with its parts, of which the unused one is the remainder unless the sponsor declares it.
func addsUp(subject string, level int64, unused *disclosure.Capacity, parts ...term) Finding {
	if unused != nil {
		parts = append(parts, term{"unused", min(int64(*unused), 1<<60)})
	}
	var sum int64
	var written []string
	for _, p := range parts {
		sum, written = sum+p.bytes, append(written, p.name+" "+gigabytes(p.bytes))
	}
	limit := "at most " + gigabytes(level) + " GB"
	if unused != nil {
		limit = gigabytes(level) + " GB"
	}
	ok := parts[0].bytes <= level && sum <= level+sumSlack && (unused == nil || sum >= level-sumSlack)
	return judge(subject, ok, fmt.Sprintf("%s = %s GB", strings.Join(written, " + "), gigabytes(sum)), limit, "The hierarchy does not add up. Check storage.hierarchy and storage.devices.")
}

func physicalSum(h *metrics.Hierarchy, d *disclosure.Hierarchy) Finding {
	return addsUp("physical capacity", h.Physical, d.UnusedPhysical, term{"configured", h.Configured}, term{"overhead", h.GlobalOverhead})
}

func configuredSum(h *metrics.Hierarchy, d *disclosure.Hierarchy) Finding {
	if h.DataProtection == 0 {
		return judge("data protection", false, "0 GB", "more than none", "Data protection is required (2.7.1), and takes capacity.")
	}
	if *d.Mirrored && h.DataProtection < h.Addressable-sumSlack {
		return judge("data protection", false, gigabytes(h.DataProtection)+" GB", "at least "+gigabytes(h.Addressable)+" GB", "A mirror is as large as the addressable capacity.")
	}
	return addsUp("configured capacity", h.Configured, d.UnusedConfigured, term{"addressable", h.Addressable}, term{"protection", h.DataProtection}, term{"required", h.Required})
}

func asuFits(h *metrics.Hierarchy, _ *disclosure.Hierarchy) Finding {
	return judge("ASU", h.ASU <= h.Addressable, gigabytes(h.ASU)+" GB", "at most "+gigabytes(h.Addressable)+" GB", "The ASU exceeds the addressable capacity.")
}

func unusedStorage(h *metrics.Hierarchy, _ *disclosure.Hierarchy) Finding {
	share := fraction(h.Unused, h.Physical)
	f := judge("unused storage", share.atMost(fraction(spec.MaxUnusedPercent, 100)),
		fmt.Sprintf("%s (%s of %s GB)", share.percent(), gigabytes(h.Unused), gigabytes(h.Physical)), "at most 45%", "Too much of the storage is unused.")
	return f.unless(f.Status == Pass && min(h.UnusedAddressable, h.UnusedConfigured, h.UnusedPhysical) < -sumSlack, "The hierarchy does not add up.")
}
