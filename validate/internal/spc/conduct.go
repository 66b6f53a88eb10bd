// Package spc has the rules that SPC-1 and SPC-2 share: conduct, hosts, storage,
// persistence, pricing and the report's items. Each takes the clause under
// which the calling benchmark states it.
package spc

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Generator is the rule that no program but the SPC's own can pass.
func Generator(clause string) rule.Rule {
	return rule.New("generator", clause, generator, "The SPC accepts the workload generator")
}

func generator(e *rule.Evidence) []rule.Finding {
	name := "Assay " + e.First.Program
	if e.Origin == results.Imported {
		name = "not known: the run was imported"
	}
	return rule.One(rule.Ask("run", name, "Only the SPC can make a result official, and only from its own toolkit."))
}

// Origin is the rule against simulated and imported results.
func Origin(clause string) rule.Rule {
	return rule.New("origin", clause, rule.Origin, "The results come from the generator's own files")
}

// SameConfiguration is the rule against changes between the parts of a run.
func SameConfiguration(clause string) rule.Rule {
	return rule.New("same-configuration", clause, sameConfiguration,
		"The hosts, the volumes and their layers are the same in every part of the run")
}

func sameConfiguration(e *rule.Evidence) (findings []rule.Finding) {
	if len(e.First.Volumes) == 0 {
		return rule.One(rule.Lacks("run", NoVolumes))
	}
	for _, p := range e.Run.Parts[1:] {
		if p.Origin != results.Imported {
			findings = append(findings, builtAs(e.First, p))
		}
	}
	if len(findings) == 0 {
		return rule.One(rule.Exempt("run", "The run has one measured part."))
	}
	return findings
}

// builtAs is ConfiguredAs for a part that may not change what lies under the volumes either.
func builtAs(first, p *results.Part) rule.Finding {
	f := ConfiguredAs(first, p)
	if change := ChangeOfLayers(first, p); f.Status == rule.Pass && change != "" {
		return rule.Ask(p.Folder(), change, "Confirm that the persistence test had the configuration of the others.")
	}
	return f
}

// ConfiguredAs compares a later part's hosts and volumes with the first's.
func ConfiguredAs(first, p *results.Part) rule.Finding {
	measured := human.Count(len(p.Volumes), "volume") + " and " + human.Count(len(p.Hosts), "host")
	limit := "as in " + first.Folder()
	f := rule.Meets(p.Folder(), measured, limit)
	switch {
	case !slices.EqualFunc(p.Volumes, first.Volumes, sameSize):
		return rule.Breaks(p.Folder(), measured, limit, "The volumes differ in number or size.")
	case !slices.EqualFunc(p.Volumes, first.Volumes, sameDevice):
		return f.ForReview("A volume's identity or firmware changed. Confirm that it is the same storage, and not a copy.")
	case !slices.EqualFunc(p.Hosts, first.Hosts, sameHost):
		return f.ForReview("The hosts, their hardware or their systems changed. Ask why.")
	case !slices.EqualFunc(p.Volumes, first.Volumes, sameSectors):
		return f.ForReview("A volume's sector size changed. Ask why.")
	case p.Started.Before(first.Started):
		return f.ForReview("It is dated before " + first.Folder() + ", so a clock was wrong. Ask when each ran.")
	}
	return f
}

func sameSize(a, b results.Volume) bool {
	return a.ASU == b.ASU && a.Bytes == b.Bytes && a.UsedBytes == b.UsedBytes
}

func sameSectors(a, b results.Volume) bool { return a.SectorBytes == b.SectorBytes }

func sameDevice(a, b results.Volume) bool {
	if a.Kind == results.RegularFile && a.Path != b.Path {
		return false
	}
	return a.Kind == b.Kind && a.ID == b.ID && a.Firmware == b.Firmware &&
		!changed(a.Serial, b.Serial) && !changed(a.Model, b.Model)
}

// changed is for a fact that not every part records.
func changed(a, b string) bool { return a != "" && b != "" && a != b }

func sameHost(a, b results.Host) bool {
	// The memory that a kernel reports varies a little from boot to boot.
	more := max(a.MemoryBytes, b.MemoryBytes)
	sameMemory := more-min(a.MemoryBytes, b.MemoryBytes) <= more/100
	return a.Name == b.Name && a.Model == b.Model && a.CPU == b.CPU && a.LogicalCPUs == b.LogicalCPUs && sameMemory &&
		a.OS == b.OS && a.Kernel == b.Kernel && !changed(a.BIOS, b.BIOS)
}

// NoWarmUp gives a person what the run shows of other work on the storage.
func NoWarmUp(e *rule.Evidence) []rule.Finding {
	samples := e.First.Samples
	var pause time.Duration
	for i := 1; i < len(samples); i++ {
		pause = max(pause, samples[i].Start-samples[i-1].End())
	}
	measured := fmt.Sprintf("the longest pause between steps was %s; the tester's command: %s",
		human.Duration(pause), rule.Brief(cmp.Or(e.First.Plan.FreeSpaceCommand, "none")))
	return rule.One(rule.Ask("run", measured, "A run cannot show what else was done to the storage. Ask the sponsor."))
}
