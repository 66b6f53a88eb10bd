package validate

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

func generator(e *evidence) []Finding {
	name := "Assay " + e.first.Program
	if e.Origin == results.Imported {
		name = "not known: the run was imported"
	}
	return one(review("run", name, "Only the SPC can make a result official, and only from its own toolkit."))
}

func unbuffered(e *evidence) []Finding {
	var findings []Finding
	for _, p := range e.run.Parts {
		cached := slices.ContainsFunc(p.Volumes, func(v results.Volume) bool { return v.HostCached })
		file := slices.ContainsFunc(p.Volumes, results.Volume.OnHost)
		f := judge(p.Folder(), p.Engine.Unbuffered, "O_DIRECT through "+p.Engine.Name, "unbuffered", "The host's cache was in the path.")
		switch {
		case p.Origin == results.Simulated:
			f = notApplicable(p.Folder(), "A modelled device has no host cache in front of it.")
		case p.Origin == results.Imported && p.Part > 1:
			continue
		case p.Origin == results.Imported:
			f = missing(p.Folder(), "An imported table does not show how the volumes were opened.")
		case f.Status == Fail:
			f.Measured = "buffered, through " + p.Engine.Name
		case cached:
			f = judge(p.Folder(), false, "a loop device over a cached file", "unbuffered", "The host's cache was in the path. Attach the device with losetup --direct-io=on.")
		case file:
			f.Status, f.Message = Review, "A volume is a file. Confirm that its file system adds no caching or prefetching."
		}
		findings = append(findings, f)
	}
	return findings
}

func sameConfiguration(e *evidence) []Finding {
	if len(e.first.Volumes) == 0 {
		return one(missing("run", noVolumes))
	}
	var findings []Finding
	for _, p := range e.run.Parts[1:] {
		if p.Origin == results.Imported {
			continue
		}
		layout := slices.EqualFunc(p.Volumes, e.first.Volumes, func(a, b results.Volume) bool {
			return a.ASU == b.ASU && a.Bytes == b.Bytes && a.UsedBytes == b.UsedBytes
		})
		f := judge(p.Folder(), layout, human.Count(len(p.Volumes), "volume")+" and "+human.Count(len(p.Hosts), "host"), "as in "+e.first.Folder(), "The volumes differ in number or size.")
		devices := slices.EqualFunc(p.Volumes, e.first.Volumes, func(a, b results.Volume) bool {
			return a.Kind == b.Kind && a.ID == b.ID && a.Firmware == b.Firmware && (a.Kind != results.RegularFile || a.Path == b.Path)
		})
		hosts := slices.EqualFunc(p.Hosts, e.first.Hosts, func(a, b results.Host) bool {
			return a.Name == b.Name && a.CPU == b.CPU && a.LogicalCPUs == b.LogicalCPUs && a.Kernel == b.Kernel
		})
		if layout && !devices {
			f.Status, f.Message = Review, "A volume's identity or firmware changed. Confirm that it is the same storage, and not a copy."
		} else if layout && !hosts {
			f.Status, f.Message = Review, "The hosts, their processors or their kernels changed. Ask why."
		}
		findings = append(findings, f)
	}
	if len(findings) == 0 {
		return one(notApplicable("run", "The run has one measured part."))
	}
	return findings
}

func noWarmUp(e *evidence) []Finding {
	var pause time.Duration
	for i := 1; i < len(e.first.Samples); i++ {
		pause = max(pause, e.first.Samples[i].Start-e.first.Samples[i-1].End())
	}
	measured := fmt.Sprintf("the longest pause between steps was %s; the tester's command: %s", human.Duration(pause), brief(cmp.Or(e.first.Plan.FreeSpaceCommand, "none")))
	return one(review("run", measured, "A run cannot show what else was done to the storage. Ask the sponsor."))
}
