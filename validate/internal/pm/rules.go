// Package pm has the rules of the SNIA Persistent Memory PTS. Sections 6.2 and 7.2
// are alike; a rule has the first, and a finding has that of the test that ran.
package pm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Rules lists the rules in the order of their sections.
func Rules() rule.Set {
	return rule.Set{Standard: "SNIA PM PTS " + spec.PMEdition, Rules: []rule.Rule{
		rule.New("persistent-memory", "3.3.1", rule.All(persistentMemory, uncached),
			"The target is a namespace of persistent memory, with no cache of the host's above it"),
		rule.New("access-mode", "3.3.3", accessMode,
			"The access mode is one of the five, and suits the namespace"),
		rule.ReportDates("4.1"),
		rule.Admissions("4.1"),
		rule.Facts("test", "4.1", metrics.PMFacts),
		rule.Facts("platform", "4.2", metrics.PMFacts),
		rule.Facts("software", "4.3", metrics.PMFacts),
		rule.Facts("device", "4.4", metrics.PMFacts),
		rule.New("device-claims", "4.4", deviceClaims,
			"What the disclosure says of the modules agrees with the run"),
		rule.Facts("workload", "4.5", metrics.PMFacts),
		rule.New("capture", "3.4.5", rule.All(captureDescribed, workloadKind),
			"A capture says at what level, with what tool and of how many devices it was taken, and the disclosure agrees"),
		rule.New("origin", "5.3", rule.All(rule.Origin, rule.Emulation),
			"The counts come from real I/O"),
		rule.Signer("5.3"),
		rule.New("completed", "5.3", rule.Completed,
			"The test ran to its end"),
		rule.New("failed-requests", "5.3", rule.FailedRequests,
			"No request failed"),
		processors("5.3"),
		rule.New("clock", "5.3", clockShare,
			"Reading the clock took under half of each response time"),
		rule.New("no-pause", "5.3", stepsFollow,
			"No step paused for more than a second before the next"),
		rule.New("workloads", "6.2", inSection(".2", workloads),
			"Every workload of the plan was run, and each step issued its streams in their shares, from its threads"),
		rule.New("active-range", "6.2", activeRange,
			"The whole target was used, and it is larger than a processor's cache"),
		rule.New("warm-up", "6.2", inSection(".2", warmUps),
			fmt.Sprintf("Each workload was warmed up with %g seconds of writes", spec.PMWarmUp.Seconds())),
		rule.New("sweep", "6.2", eachSweep(sweepPoints),
			fmt.Sprintf("Each thread count of the plan ran for %g seconds", spec.PMPoint.Seconds())),
		rule.New("seconds", "6.2", inSection(".2", everySecond),
			"Each step has its figures and the system's CPU time for every second"),
		rule.New("operating-points", "6.2", eachSweep(operatingPoints),
			"There is a MaxIOPS point under the operator's ceiling, and a point at one thread"),
		rule.New("histograms", "6.2", rule.All(eachSweep(histograms), rule.HistogramsAgree),
			fmt.Sprintf("Each operating point has %g seconds of response times, in %d ns bins that reach the maximum",
				spec.PMHistogram.Seconds(), spec.PMBin.Nanoseconds())),
		rule.New("five-nines", "6.4.2", inSection(".4.2", fiveNines),
			"Each reported five-nines time rests on at least "+human.Count(spec.FiveNinesNeeds, "request")),
		rule.New("individual-segment", "8.2", inReplay(individualSegment),
			fmt.Sprintf("Each stream of the cumulative workload ran alone for %g seconds", spec.PMSegment.Seconds())),
		rule.New("replay-segment", "8.2", inReplay(replaySegment),
			"Every step of the capture that has requests was replayed, with its own mix"),
	}}
}

// inSection cites a paragraph within the section of the test that ran.
func inSection(paragraph string, check func(*metrics.PM) []rule.Finding) rule.Check {
	return func(e *rule.Evidence) []rule.Finding {
		return rule.Cite(cmp.Or(spec.PMClauses[e.PM.Test], "6")+paragraph, check(e.PM)...)
	}
}

func persistentMemory(e *rule.Evidence) []rule.Finding {
	measured := "namespace: " + e.PM.Namespace
	unbacked := func(r results.Region) bool { return r.Modules == 0 }
	switch {
	case e.Origin == results.Simulated:
		return rule.One(rule.Exempt("target", "A model has no namespace."))
	case e.First.Engine.Memory == nil:
		return rule.One(rule.Lacks("target", "The run does not show what the target is."))
	case e.PM.PersistentMemory && e.First.Engine.Memory.Modules == 0:
		return rule.One(rule.Ask("target", measured,
			"The system lists no modules. Confirm that this is not DRAM set aside to act as persistent memory."))
	case e.PM.PersistentMemory && slices.ContainsFunc(e.First.Engine.Memory.Regions, unbacked):
		return rule.One(rule.Ask("target", measured,
			"A region has no module behind it, as DRAM has that is set aside. Confirm that the target lies in another."))
	}
	return rule.One(rule.Judge("target", e.PM.PersistentMemory, measured, "fsdax, devdax, sector or raw",
		"The target is not persistent memory, so the figures are those of the host's cache or of a disk."))
}

// uncached has a finding only for block I/O through a cache. Direct access passes by whatever the file system keeps.
func uncached(e *rule.Evidence) []rule.Finding {
	l := e.First.LayerOf(results.CacheLayer, results.MemoryLayer)
	direct := e.PM.Namespace == spec.FSDAX || e.PM.Namespace == spec.DevDAX
	if l == nil || direct || !e.PM.PersistentMemory {
		return nil
	}
	return rule.One(rule.Breaks("target", fmt.Sprintf("%s (%s) under it", l.Name, l.Driver), "no cache",
		"The host's cache or memory was in the path, so the figures are not those of the persistent memory."))
}

func accessMode(e *rule.Evidence) []rule.Finding {
	m := e.PM
	if e.First.Engine.Memory == nil {
		return rule.One(rule.Lacks("target", "The run does not show how the target was reached."))
	}
	isFile := func(v results.Volume) bool { return v.Kind == results.RegularFile }
	mapped := m.Mode != spec.BlockIO && m.Namespace == spec.FSDAX && slices.ContainsFunc(e.First.Volumes, isFile)
	if mapped && !e.First.Engine.Memory.MapSync {
		return rule.One(rule.Breaks("target", m.Mode+" without MAP_SYNC", "MAP_SYNC",
			"Only that shows that a file's mapping is the medium, and not the page cache."))
	}
	ok := slices.Contains(spec.PMModes, m.Mode) && spec.ModeSuits(m.Mode, m.Namespace)
	return rule.One(rule.Judge("target", ok, m.Mode+" on "+m.Namespace, "a pair that 3.3.3 allows",
		"The mode does not suit the namespace."))
}

// The last cache of a processor that takes persistent memory lies between these sizes.
const (
	smallestCache = 8 * spec.MiB
	largestCache  = spec.GiB
)

func activeRange(e *rule.Evidence) []rule.Finding {
	if len(e.First.Volumes) == 0 {
		return rule.One(rule.Lacks("target", "The run does not show the size of its target."))
	}
	v := e.First.Volumes[0]
	measured := human.Bytes(v.UsedBytes) + " of " + human.Bytes(v.Bytes)
	f := rule.Judge("target", v.UsedBytes > smallestCache, measured, "100%, and more than a processor's cache",
		"The processor's cache holds it all, so the memory was not measured.")
	switch {
	case f.Objects():
	case v.UsedBytes < largestCache:
		f = f.ForReview("A processor's cache may hold much of it. Compare their sizes.")
	case v.UsedBytes < v.Bytes-v.Bytes/100:
		f = f.ForReview("A smaller range is optional. Confirm that there is a run over the whole target too.")
	}
	return rule.One(f.Citing(cmp.Or(spec.PMClauses[e.PM.Test], "6") + ".2"))
}

// clockShare is for a host whose clock is slow to read, since each response time includes one reading.
func clockShare(e *rule.Evidence) (findings []rule.Finding) {
	for _, p := range e.Phases {
		if p.Measured.Requests == 0 {
			continue
		}
		mean := p.Measured.ResponseNs / float64(p.Measured.Requests)
		f := rule.Meets(p.Name, fmt.Sprintf("%.0f ns of a mean of %.0f ns", e.PM.TimerNs, mean), "at most half")
		if 2*e.PM.TimerNs > mean {
			f = f.ForReview("The figure is more the clock's than the memory's. Check the host's clock source.")
		}
		findings = append(findings, f)
	}
	if findings == nil {
		return rule.One(rule.Lacks("run", "No request was timed."))
	}
	return rule.One(rule.Worst(findings...))
}
