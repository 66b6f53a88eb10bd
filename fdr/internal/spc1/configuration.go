package spc1

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// addConfiguration is 10.8.
func (r report) addConfiguration(d *doc.Document) {
	storage := &r.Disclosure.Storage
	d.Add(
		block.Chapter("Configuration Information"),
		block.Section("Tested Storage Product Description"),
		r.ProductDescription(),
		block.Subsection("Protection of committed data against power loss"),
		block.Statement(r.Disclosure.Product.PowerLossProtection, "product.power_loss_protection"),
	)

	d.Add(block.Section("Host System and Tested Storage Configuration Components"))
	d.Add(r.Components()...)
	d.Add(r.ComponentChanges())

	d.Add(block.Section("Configuration Diagrams"), r.Diagram())
	d.Add(block.Subsection("Storage Network Configuration"))
	d.Add(r.Network()...)

	d.Add(block.Section("Benchmark Configuration Creation Process"))
	d.Add(block.Subsection("Customer Tuning Parameters and Options"), r.Tuning())
	d.Add(block.Subsection("Tested Storage Configuration Creation"))
	d.Add(r.Creation()...)
	d.Add(
		block.Subsection("Tested Storage Configuration Inventory"),
		block.Prose("The hosts and volumes, as the collector saw them, are in "+
			section.RunFile(r.First, results.HeaderFile)+" in the supporting files."),
	)
	d.Add(block.Subsection("Workload Generator Storage Configuration"))
	d.Add(r.generator()...)
	d.Add(block.Subsection("Logical Volume Addressable Capacity and ASU Mapping"), r.asuMapping(), r.Volumes())
	d.Add(r.DisclosedASUs()...)
	d.Add(block.Subsection("Physical Storage Capacity and Utilization"), r.physicalCapacity())
	d.Add(
		block.Subsection("Data Protection"),
		block.Prose("Data protection level: "+block.Disclosed(storage.Protection)+"."),
		block.Statement(storage.ProtectionDescription, "storage.protection_description"),
	)
	d.Add(r.Migration()...)
}

func (r report) asuMapping() doc.Block {
	m := r.SPC1
	if m.ASUBytes == 0 {
		return block.Absent("storage.asu_capacity")
	}
	t := block.Table("Capacities in GB",
		"", ">LV per ASU", ">LV Capacity", ">Used per LV", ">Total per ASU", ">% ASU Capacity", ">Optimized")
	for i, bytes := range m.ASUs {
		asu := i + 1
		count, capacity, used := r.volumesOf(asu)
		optimized := block.NotDisclosed
		if m.Optimized != nil {
			optimized = block.YesNo(slices.Contains(m.Optimized, asu))
		}
		t.Add(block.Row(
			fmt.Sprintf("ASU-%d", asu),
			count,
			capacity,
			used,
			block.Gigabytes(bytes),
			human.Float(100*float64(bytes)/float64(m.ASUBytes), 1)+"%",
			optimized,
		))
	}
	t.Add(block.Spanning(doc.Total, 4, "SPC-1 ASU Capacity", block.Gigabytes(m.ASUBytes), "", ""))
	return t
}

// volumesOf says how many volumes an ASU has, how large each is, and how much of each is used.
func (r report) volumesOf(asu int) (count, capacity, used string) {
	own := slices.DeleteFunc(slices.Clone(r.First.Volumes), func(v results.Volume) bool { return v.ASU != asu })
	if len(own) == 0 {
		return block.NotMeasured, block.NotMeasured, block.NotMeasured
	}
	var capacities, uses []int64
	for _, v := range own {
		capacities = append(capacities, v.Bytes)
		uses = append(uses, v.UsedBytes)
	}
	capacity = "unequal"
	if slices.Min(capacities) == slices.Max(capacities) {
		capacity = block.Gigabytes(capacities[0])
	}
	return human.Int(len(own)), capacity, section.Range(uses, block.Gigabytes)
}

func (r report) physicalCapacity() doc.Block {
	devices := r.Disclosure.Storage.Devices
	if len(devices) == 0 {
		return block.Absent("storage.devices")
	}
	gb := func(bytes int64) string { return human.Significant(float64(bytes)/spec.GB, 1) }
	t := block.Table("", "Devices", ">Count", ">Physical Capacity (GB)", ">Total Capacity (GB)")
	for _, d := range devices {
		each := int64(d.Capacity)
		t.Add(block.Row(block.Disclosed(d.Description), human.Int(d.Count), gb(each), gb(d.Count*each)))
	}
	utilization := block.Shown(r.SPC1.UtilizationPercent, human.Percent, block.NotDisclosed)
	t.Add(
		block.Spanning(doc.Total, 3, "Total Physical Capacity", gb(r.SPC1.PhysicalBytes)),
		block.Spanning(doc.Total, 3, "Physical Capacity Utilization", utilization),
	)
	return t
}
