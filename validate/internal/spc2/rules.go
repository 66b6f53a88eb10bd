// Package spc2 has the rules of SPC-2 and of its energy extension. Where a clause
// is repeated for each test phase, the rule has the first and a finding has its own.
package spc2

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

// Rules lists the rules in the order of their clauses.
func Rules() rule.Set {
	return rule.Set{
		Standard: "SPC-2 " + spec.SPC2Edition,
		Variant:  variant,
		Rules:    slices.Concat(repositoryRules(), testRules(), spc.PricingRules(), reportRules(), energyRules()),
	}
}

func variant(e *rule.Evidence) string {
	if e.SPC2.Energy != nil {
		return "SPC-2/E " + spec.SPC2Edition
	}
	return "SPC-2 " + spec.SPC2Edition
}

// repositoryRules are Clauses 2 to 5.
func repositoryRules() []rule.Rule {
	return []rule.Rule{
		spc.PhysicalCapacity("2.2"),
		rule.New("physical-sum", "2.2.6", inHierarchy(physicalSum),
			"The physical capacity is the configured, the overhead and the unused"),
		rule.New("configured-sum", "2.3.4", inHierarchy(configuredSum),
			"The configured capacity is the addressable, the protection, the required and the unused"),
		rule.New("asu-fits", "2.6.6", inHierarchy(asuFits),
			"The ASU is no larger than its volumes"),
		spc.DataProtection("2.7.2", func(e *rule.Evidence) int64 { return e.SPC2.ASUBytes }),
		rule.New("protection-capacity", "2.7.3", inHierarchy(protectionCapacity),
			"The protection's capacity can make up for the loss of a device"),
		rule.New("unused-storage", "2.8.3", inHierarchy(unusedStorage),
			fmt.Sprintf("At most %d%% of the physical capacity is unused", spec.MaxUnusedPercent)),
		rule.New("workload", "3.5", workloads,
			"Each run has the transfer size, the mix, the pace and the outstanding requests of its workload"),
		spc.HostClocks("5.2.1"),
		spc.HostVolumes("5.2.1"),
		rule.New("host-shares", "5.2.2", spc.EachWorker(spc.MadeShare),
			"Each of several hosts made its share of the load"),
		rule.Processors("5.2"),
		rule.New("unbuffered", "5.3", spc.Unbuffered,
			"The ASU was accessed without the host's cache"),
	}
}

// testRules are Clauses 6 and 7.
func testRules() []rule.Rule {
	return []rule.Rule{
		rule.New("steady-state", "6.1.14", eachRun(rule.SteadyState(rule.TooFewIntervals)),
			"Each measurement interval is in steady state"),
		spc.Generator("6.3.1"),
		spc.Origin("6.3.1"),
		rule.New("prefill", "6.3.3", spc.Prefill,
			"The ASU was filled completely, as the first step"),
		spc.SameConfiguration("6.3.4"),
		rule.New("ramp-up", "6.3.5", eachRun(rampsUpUnderLoad),
			fmt.Sprintf("Each run ramps up under load for at least %g minutes", spec.SPC2RampUp.Minutes())),
		rule.New("failed-requests", "6.3.8", failedOrLate,
			"No request failed, or ended too late (6.1.4)"),
		rule.New("no-warm-up", "6.3.11", spc.NoWarmUp,
			"No other work or tuning took place (also 6.3.4.2 and 7.3.7)"),
		rule.KernelCounts("6.3.11"),
		spc.DataMigration("6.3.13"),
		rule.New("sequence", "6.4.2", wholeSequence,
			"All 51 runs, and then the first persistence run, ran in order, with no warm-up or interruption"),
		rule.New("completed", "6.4.2", rule.Completed,
			"The sequence ran to its end"),
		rule.New("most-streams", "6.4.3.3.3", mostStreams,
			fmt.Sprintf("Each sequence has a maximum of at least %d streams", spec.SPC2LeastStreams)),
		rule.New("stream-counts", "6.4.3.3.4", streamCounts,
			"Each sequence's runs have the streams that its maximum calls for"),
		rule.New("run-periods", "6.4.3.3.6", eachRun(runPeriods),
			fmt.Sprintf("Each run is under load until a %s run-out ends, and submits nothing in a %s ramp-down",
				human.Duration(spec.SPC2RunOut), human.Duration(spec.SPC2RampDown))),
		rule.New("equal-ramp-ups", "6.4.3.3.7", equalRampUps,
			"Within a test phase, the first runs ramp up alike, and so do the others"),
		rule.New("measurement", "6.4.3.3.8", measurements,
			fmt.Sprintf("Each LFP and LDQ run measures for %g minutes, or %g with the energy extension",
				spec.SPC2Measurement.Minutes(), spec.EnergyMeasurement.Minutes())),
		rule.New("segments", "6.4.3.3.11", segmentSizes,
			"Segments are 0.5 GiB, or 20 minutes of video"),
		rule.New("long-ramp-up", "6.4.4.4.8", rule.Named(longRampUp, spec.RunName(spec.LDQ, 11)),
			fmt.Sprintf("LDQ run 11 ramps up for %g minutes", spec.SPC2LongRampUp.Minutes())),
		rule.New("starvation", "6.4.5.3.2", rule.Named(starvation, spec.VOD),
			"No video stream ran out of data"),
		rule.New("vod-ramp-up", "6.4.5.3.4", rule.Named(videoRampUp, spec.VOD),
			fmt.Sprintf("The video run ramps up for at least %g minutes", spec.VODRampUp.Minutes())),
		rule.New("vod-measurement", "6.4.5.3.5", rule.Named(videoMeasurement, spec.VOD),
			fmt.Sprintf("The video run measures for %g hours", spec.VODMeasurement.Hours())),
		rule.New("persistence-streams", "7.3.2", persistenceStreams,
			"Both persistence runs have the most streams of the WRITE ONLY phase"),
		rule.New("persist1", "7.3.3", persist1,
			fmt.Sprintf("The first persistence run ramps up for at least %g minutes, and measures for %g",
				spec.SPC2RampUp.Minutes(), spec.SPC2Persistence.Minutes())),
		spc.Attempts("7.3.4"),
		rule.New("power-cycle", "7.4", spc.PowerCycle,
			"The storage was powered off between the persistence runs"),
		rule.New("persist2", "7.4", spc.Persist2,
			"The second persistence run finds every block right and in its place"),
	}
}

// reportRules are Clauses 10 and 11.
func reportRules() []rule.Rule {
	return []rule.Rule{
		spc.Release("10.3"),
		spc.TitlePage("10.6.1"),
		spc.Certification("10.6.3"),
		spc.GoodFaith("10.6.4"),
		rule.New("contacts", "10.6.5.1", rule.All(spc.Contacts, alternateContact),
			"The sponsor's two contacts and the auditor's are given"),
		rule.New("key-dates", "10.6.5.2", keyDates,
			"The dates of first public use and of the audit are given"),
		spc.Revisions("10.6.5.2"),
		spc.Dates("10.6.5.2"),
		spc.Product("10.6.5.3"),
		spc.ProtectionDescription("10.6.5.4"),
		spc.PriceDifferences("10.6.5.7"),
		spc.ComponentChanges("10.6.5.8"),
		spc.Diagram("10.6.6"),
		spc.Network("10.6.6.1"),
		components("10.6.6.2"),
		spc.Tuning("10.6.7.1"),
		spc.Creation("10.6.7.2"),
		rule.New("capacity-annotation", "10.6.8.1", capacityAnnotation,
			"The source of the physical capacity is stated, with the prescribed text"),
		rule.New("volume-mapping", "10.6.8.3", spc.VolumeMapping,
			"The mapping of the ASU to volumes is known"),
		rule.New("intervals", "10.6.9", rule.All(eachRun(sampling), rule.HistogramsAgree),
			fmt.Sprintf("Each run is sampled every %g seconds, and the video run every minute with its longest response",
				spec.SPC2Interval.Seconds())),
		rule.New("derivative", "10.6.11", spc.Derivative(sourceAcceptance),
			"A republished result describes its original"),
		rule.New("anomalies", "10.6.12", rule.Anomalies,
			"Anomalies are stated as none"),
		rule.New("exceptions", "10.6.12", rule.IfVolunteered(rule.Exceptions),
			"The sponsor claims no exception or waiver"),
		spc.Identifier("11.4.8", `[A-Z]{1,2}\d[0-9A-Z]{2,6}`, "B00000"),
		rule.Signer("11.7.7"),
	}
}
