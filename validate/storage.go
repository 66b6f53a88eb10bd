package validate

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

const noVolumes = "An imported table does not show the volumes."

func physicalCapacity(e *evidence) []Finding {
	if len(e.d.Storage.Devices) == 0 {
		return one(undisclosed("storage.devices"))
	}
	return one(review("storage.devices", human.Bytes(e.d.Storage.PhysicalBytes()), "Confirm the count, and that each capacity is the device's full formatted one."))
}

func addressable(v results.Volume) int64 { return v.Bytes }
func used(v results.Volume) int64        { return v.UsedBytes }

func volumesAlike(size func(results.Volume) int64) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		if len(e.first.Volumes) == 0 {
			return one(missing("volumes", noVolumes))
		}
		var sizes [4][]int64
		for _, v := range e.first.Volumes {
			sizes[v.ASU] = append(sizes[v.ASU], size(v))
		}
		var findings []Finding
		for asu, of := range sizes {
			subject := fmt.Sprintf("ASU-%d", asu)
			if len(of) == 1 {
				findings = append(findings, notApplicable(subject, "The ASU has one volume."))
			} else if len(of) > 1 {
				least, most := slices.Min(of), slices.Max(of)
				measured := fmt.Sprintf("%d volumes of %s bytes", len(of), human.Int(least))
				if least != most {
					measured = fmt.Sprintf("%d volumes of %s to %s bytes", len(of), human.Int(least), human.Int(most))
				}
				findings = append(findings, judge(subject, least == most, measured, "all equal", "The volumes differ."))
			}
		}
		return findings
	}
}

func spaceOptimization(e *evidence) []Finding {
	switch optimized := e.SPC1.Optimized; {
	case optimized == nil:
		return one(undisclosed("storage.optimized_asus"))
	case len(optimized) == 0 && e.d.Storage.Optimization != "" && input.Fold(e.d.Storage.Optimization) != "none":
		return one(judge("storage.optimized_asus", false, "none", "the ASUs that storage.optimization describes", "The disclosure describes an optimization and says that no ASU uses one."))
	case len(optimized) == 0:
		return one(notApplicable("storage.optimized_asus", "No ASU is space-optimized."))
	case e.d.Storage.Optimization == "":
		return one(undisclosed("storage.optimization"))
	}
	return one(review("storage.optimization", brief(e.d.Storage.Optimization), "Confirm that it is general-purpose, transparent and applied to all of each ASU."))
}

// freeSpace checks the readings at the given moments.
func freeSpace(moments ...int) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		if e.SPC1.Optimized == nil {
			return one(undisclosed("storage.optimized_asus"))
		} else if len(e.SPC1.Optimized) == 0 {
			return one(notApplicable("storage.free_space", "No ASU is space-optimized."))
		}
		var findings []Finding
		for _, i := range moments {
			key, free, first := "storage.free_space."+string(metrics.Moments()[i]), e.SPC1.FreeSpace[i], e.SPC1.FreeSpace[0]
			switch {
			case free == nil:
				findings = append(findings, undisclosed(key))
			case i > 0 && first != nil:
				findings = append(findings, judge(key, *free < *first, human.Bytes(*free), "less than "+human.Bytes(*first), "Filling the ASUs cannot have taken no space."))
			case e.SPC1.PhysicalBytes > 0:
				findings = append(findings, judge(key, *free <= e.SPC1.PhysicalBytes, human.Bytes(*free), "at most "+human.Bytes(e.SPC1.PhysicalBytes), "The free space exceeds the physical capacity."))
			default:
				findings = append(findings, present(key, human.Bytes(*free)))
			}
		}
		return findings
	}
}

func dataProtection(e *evidence) []Finding {
	const key = "storage.protection"
	level := e.d.Storage.Protection
	if level == "" {
		return one(undisclosed(key))
	}
	if _, err := input.Choice(level, "Protected 1", "Protected 2"); err != nil {
		return one(judge(key, false, brief(level), "Protected 1 or Protected 2", "Data protection is required, at one of the two levels."))
	}
	return one(review(key, level, "Confirm that the configuration gives this level of protection."))
}

func utilization(e *evidence) []Finding {
	c := e.SPC1.Capacity
	if c.ASUBytes == 0 {
		return one(undisclosed("storage.asu_capacity"))
	} else if c.PhysicalBytes == 0 {
		return one(undisclosed("storage.devices"))
	}
	share := fraction(c.ASUBytes, c.PhysicalBytes)
	measured := fmt.Sprintf("%s (%s of %s)", share.percent(), human.Bytes(c.ASUBytes), human.Bytes(c.PhysicalBytes))
	if c.ASUBytes > c.PhysicalBytes && len(e.SPC1.Optimized) == 0 {
		return one(judge("ASUs", false, measured, "35% to 100%", "Without space optimization the ASUs cannot exceed the physical capacity. Check storage.devices."))
	}
	return one(judge("ASUs", fraction(spec.MinUtilizationPercent, 100).atMost(share), measured, "at least 35%", "The ASUs use too little of the physical capacity."))
}

func asuShare(asu int) func(*evidence) []Finding {
	return func(e *evidence) []Finding {
		c := e.SPC1.Capacity
		if c.ASUBytes == 0 {
			return one(undisclosed("storage.asu_capacity"))
		}
		share, want := fraction(c.ASUs[asu-1], c.ASUBytes), spec.ASUPercent[asu-1]
		ok := share.distance(fraction(want, 100)).atMost(fraction(spec.ASUTolerancePerMille, 1000))
		return one(judge(fmt.Sprintf("ASU-%d", asu), ok, share.percent(), fmt.Sprintf("%d%% within 0.5 points", want), "The ASUs are not in the proportions 45:45:10."))
	}
}

func prefill(e *evidence) []Finding {
	p := e.Phase(spec.Prefill)
	if p == nil || len(e.first.Volumes) == 0 {
		return one(missing(spec.Prefill, "The run does not show a pre-fill."))
	}
	var capacity int64
	for _, v := range e.first.Volumes {
		capacity += v.UsedBytes
	}
	return one(judge(p.Name, p.Whole.BytesWritten >= capacity, human.Int(p.Whole.BytesWritten)+" bytes", human.Int(capacity)+" bytes", "The pre-fill did not cover the ASUs."))
}

func dataMigration(e *evidence) []Finding {
	const key = "storage.data_migration"
	switch text := e.d.Storage.Migration; {
	case text == "":
		return one(review(key, "not disclosed", "Ask whether the storage moves data between tiers. If so, confirm that it is transparent and that every tier is protected."))
	case input.Fold(text) == "none":
		return one(notApplicable(key, "The storage does not migrate data."))
	default:
		return one(review(key, brief(text), "Confirm that it is transparent and that every tier is protected."))
	}
}
