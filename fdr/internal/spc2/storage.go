package spc2

import (
	"fmt"

	"github.com/assay-storage/assay/fdr/internal/render/chart"
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results/disclosure"
)

// exactGB truncates to the three decimals of Table 10-10.
func exactGB(bytes int64) string { return human.Float(float64(bytes/spec.MB)/1000, 3) }

func share(part, whole int64) string { return human.Percent(metrics.Ratio(part, whole)) }

// addDataRepository is 10.6.8.
func (r report) addDataRepository(d *doc.Document) {
	h := r.SPC2.Hierarchy
	d.Add(
		block.Chapter("Data Repository"),
		block.Section("Storage Capacities and Relationships"),
		capacities(h),
		block.Statement(r.Disclosure.Storage.Hierarchy.Annotation, "storage.hierarchy.annotation"),
	)
	if declared := r.declaredHierarchy(); len(declared.Rows) > 0 {
		d.Add(declared)
	}
	if h != nil {
		d.Add(hierarchyRatios(h))
		d.Add(capacityCharts(h)...)
	}
	d.Add(block.Section("Storage Capacity Utilization"), r.utilization())
	d.Add(block.Section("Logical Volume Capacity and ASU Mapping"), r.volumeMapping())
	d.Add(r.DisclosedASUs()...)
	d.Add(r.Migration()...)
}

// declaredHierarchy has those of the sponsor's items that the table of capacities does not show as they were given.
func (r report) declaredHierarchy() doc.Table {
	declared := &r.Disclosure.Storage.Hierarchy
	t := block.Figures("Declared by the sponsor")
	add := func(name string, c *disclosure.Capacity) {
		if c != nil {
			t.Add(block.Row(name+" (GB)", exactGB(int64(*c))))
		}
	}
	if r.SPC2.Hierarchy == nil {
		add("Configured Storage Capacity", declared.Configured)
		add("Data Protection Capacity", declared.DataProtection)
		add("Required Storage", declared.Required)
		add("Global Storage Overhead", declared.GlobalOverhead)
	}
	add("Addressable Storage Capacity", declared.Addressable)
	add("Unused physical capacity", declared.UnusedPhysical)
	add("Unused configured capacity", declared.UnusedConfigured)
	add("Unused Data Protection Capacity", declared.UnusedDataProtection)
	t.Add(block.IfGiven("The data protection is a mirror", block.Shown(declared.Mirrored, block.YesNo, ""))...)
	return t
}

func capacities(h *metrics.Hierarchy) doc.Block {
	if h == nil {
		return block.Absent("storage.hierarchy")
	}
	t := block.Table("SPC-2 Storage Capacities", "Storage Hierarchy Component", ">Capacity (GB)")
	t.Add(
		block.Row("Total ASU Capacity", exactGB(h.ASU)),
		block.Row("Addressable Storage Capacity", exactGB(h.Addressable)),
		block.Row("Configured Storage Capacity", exactGB(h.Configured)),
		block.Row("Physical Storage Capacity", exactGB(h.Physical)),
		block.Row("Data Protection Capacity", exactGB(h.DataProtection)),
		block.Row("Required Storage", exactGB(h.Required)),
		block.Row("Global Storage Overhead", exactGB(h.GlobalOverhead)),
		block.Row("Total Unused Storage", exactGB(h.Unused)),
	)
	return t
}

func (r report) utilization() doc.Block {
	h := r.SPC2.Hierarchy
	if h == nil {
		return block.Absent("storage.hierarchy")
	}
	source := "derived"
	if r.Disclosure.Storage.Hierarchy.UnusedDataProtection != nil {
		source = "declared"
	}
	return block.Figures("",
		block.Row("Application Utilization", human.Percent(h.ApplicationPercent)),
		block.Row("Protected Application Utilization", human.Percent(h.ProtectedApplicationPercent)),
		block.Row("Unused Data Protection Capacity ("+source+")", exactGB(h.UnusedProtection)+" GB"),
		block.Row("Unused Storage Ratio", human.Percent(h.UnusedPercent)),
	)
}

// hierarchyRatios leaves a cell empty where a capacity is not part of that level.
func hierarchyRatios(h *metrics.Hierarchy) doc.Table {
	addressable := func(bytes int64) string { return share(bytes, h.Addressable) }
	configured := func(bytes int64) string { return share(bytes, h.Configured) }
	physical := func(bytes int64) string { return share(bytes, h.Physical) }
	t := block.Table("SPC-2 Storage Hierarchy Ratios", "As a share of", ">Addressable", ">Configured", ">Physical")
	t.Add(
		block.Row("Total ASU Capacity", addressable(h.ASU), configured(h.ASU), physical(h.ASU)),
		block.Row("Data Protection Capacity", "", configured(h.DataProtection), physical(h.DataProtection)),
		block.Row("Addressable Storage Capacity", "", configured(h.Addressable), physical(h.Addressable)),
		block.Row("Required Storage/Spares", "", configured(h.Required), physical(h.Required)),
		block.Row("Configured Storage Capacity", "", "", physical(h.Configured)),
		block.Row("Global Storage Overhead", "", "", physical(h.GlobalOverhead)),
		block.Row("Unused Storage", addressable(h.UnusedAddressable), configured(h.UnusedConfigured), physical(h.Unused)),
	)
	return t
}

// portion is a slice of a capacity.
type portion struct {
	name  string
	bytes int64
}

func pie(title string, whole int64, portions []portion) doc.Figure {
	var art chart.Pie
	for _, p := range portions {
		art = append(art, chart.Slice{
			Label: fmt.Sprintf("%s: %s GB (%s)", p.name, exactGB(p.bytes), share(p.bytes, whole)),
			Value: float64(p.bytes),
		})
	}
	return doc.Figure{Title: title + ": " + exactGB(whole) + " GB", Height: 122, Art: art}
}

func capacityCharts(h *metrics.Hierarchy) []doc.Block {
	return []doc.Block{
		pie("Physical Storage Capacity", h.Physical, []portion{
			{"Configured", h.Configured},
			{"Global overhead", h.GlobalOverhead},
			{"Unused", h.UnusedPhysical},
		}),
		pie("Configured Storage Capacity", h.Configured, []portion{
			{"Addressable", h.Addressable},
			{"Data protection", h.DataProtection},
			{"Required and spares", h.Required},
			{"Unused", h.UnusedConfigured},
		}),
		pie("Addressable Storage Capacity", h.Addressable, []portion{
			{"ASU", h.ASU},
			{"Unused", h.UnusedAddressable},
		}),
		pie("Unused Storage, within the Physical Storage Capacity", h.Physical, []portion{
			{"In use", h.Physical - h.Unused},
			{"Unused physical", h.UnusedPhysical},
			{"Unused configured", h.UnusedConfigured},
			{"Unused addressable", h.UnusedAddressable},
			{"Its mirror", h.UnusedMirror},
		}),
	}
}

func (r report) volumeMapping() doc.Block {
	if len(r.First.Volumes) == 0 {
		return r.Volumes() // which says why there are none
	}
	t := block.Table("", "Logical Volume, in address order", ">Capacity (GB)", ">Used by the ASU (GB)", ">Unused (GB)")
	if r.ManyVolumes() {
		t.Title = "Capacities of each volume " + section.VolumesListed
	}
	for _, alike := range r.AlikeVolumes() {
		v := alike[0]
		name := block.Joined(", ", v.Path, v.ID)
		if len(alike) > 1 {
			name = human.Count(len(alike), "volume") + ":\n" + alike.Paths()
		}
		t.Add(block.Row(name, exactGB(v.Bytes), exactGB(v.UsedBytes), exactGB(v.Bytes-v.UsedBytes)))
	}
	t.Add(block.Spanning(doc.Total, 2, "Total ASU Capacity", exactGB(r.SPC2.ASUBytes), ""))
	return t
}
