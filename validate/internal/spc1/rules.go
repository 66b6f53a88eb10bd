// Package spc1 has the rules of SPC-1 and of its replication extension.
package spc1

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
	"github.com/assay-storage/assay/validate/internal/spc"
)

// Rules lists the rules in the order of their clauses.
func Rules() rule.Set {
	return rule.Set{
		Standard:       "SPC-1 3.10",
		Rules:          slices.Concat(repositoryRules(), conductRules(), testRules(), pricingRules(), reportRules()),
		Extension:      replicationRules(),
		ExtensionKinds: []string{results.KindReplication, results.KindEventLog},
	}
}

// repositoryRules are Clauses 2 and 3.
func repositoryRules() []rule.Rule {
	return []rule.Rule{
		spc.PhysicalCapacity("2.2"),
		rule.New("equal-volumes", "2.4.4", volumesAlike(addressable),
			"The volumes of one ASU have the same capacity"),
		rule.New("even-spread", "2.4.5", volumesAlike(used),
			"An ASU is spread evenly over its volumes"),
		rule.New("space-optimization", "2.7.2", spaceOptimization,
			"Any space optimization is disclosed, general and transparent, and the free space shows no other"),
		rule.New("optimization-ratio", "2.7.5", optimizationRatio,
			fmt.Sprintf("The space optimization ratio is a possible one, of at most %d", spec.PossibleOptimization)),
		spc.DataProtection("2.8.3", leastStored),
		rule.New("utilization", "2.9", utilization,
			fmt.Sprintf("The ASUs use at least %d%% of the physical capacity, and fit on it", spec.MinUtilizationPercent)),
		rule.New("offered-load", "3.6.6", inLoadedPhases(rule.OfferedLoad),
			"The generator offered each phase's load as an open model"),
		rule.Processors("3.6.6"),
		rule.New("workload", "3.7", workloads,
			"Each stream has its transfer size and its share of reads"),
		asuShare(1, "3.7.2.4"),
		asuShare(2, "3.7.3.4"),
		asuShare(3, "3.7.4.4"),
	}
}

// conductRules are Clause 5.
func conductRules() []rule.Rule {
	return []rule.Rule{
		spc.Generator("5.2.1.1"),
		spc.Origin("5.2.1.4"),
		rule.New("prefill", "5.2.3.1", spc.Prefill,
			"Every ASU was filled completely before the tests"),
		rule.New("free-space-prefill", "5.2.3.2", freeSpace(results.AfterVolumeCreation, results.AfterPrefill),
			"With space optimization, the free space before and after the pre-fill is disclosed"),
		rule.New("steady-state", "5.2.4", inPrimaryTest(unlessIdle(rule.SteadyState(rule.TooFewIntervals))),
			"Each measurement interval is in steady state"),
		spc.SameConfiguration("5.2.5.1"),
		rule.New("failed-requests", "5.2.6", failedOrLate,
			"No request failed in any part of any phase, or outlasted a runout"),
		rule.New("no-warm-up", "5.2.7.1", spc.NoWarmUp,
			"No other work, tuning or intervention took place (also 5.2.5.2, 5.2.14 and 6.3.2.6)"),
		rule.KernelCounts("5.2.7.1"),
		spc.DataMigration("5.2.8"),
		rule.New("stream-share", "5.2.9.2", eachStream(streamShare),
			fmt.Sprintf("Each stream is within %d%% of its multiplier, or within %s a second",
				spec.MixTolerancePercent, human.Count(spec.MixToleranceIOPS, "request"))),
		rule.New("stream-variation", "5.2.9.3", eachStream(streamVariation),
			fmt.Sprint("Each stream's coefficient of variation is at most ", spec.MaxVariation)),
		spc.HostClocks("5.2.11.1"),
		rule.New("host-shares", "5.2.11.2", spc.EachWorker(hostShare),
			"Each of several hosts made its share of the load, with the whole mix"),
		spc.HostVolumes("5.2.11.3"),
		rule.New("unbuffered", "5.2.13", spc.Unbuffered,
			"The ASUs were accessed without the host's cache"),
	}
}

// testRules are Clauses 6 and 7.
func testRules() []rule.Rule {
	return []rule.Rule{
		rule.New("sequence", "6.2.2", wholeSequence,
			"Pre-fill, primary metrics and persistence ran as one sequence, with no other load"),
		rule.New("completed", "6.2.3", rule.Completed,
			"The sequence was not interrupted"),
		rule.New("phases", "6.3.1", phaseTable,
			"All 17 phases ran in order without gaps, with their transitions and runouts"),
		rule.New("equal-transitions", "6.3.2.2", equalTransitions,
			"The transitions are equal, SUSTAIN's aside"),
		rule.New("unbroken-load", "6.3.2.3", unbrokenLoads,
			"The load never stopped, trickled or surged, in any part of any phase"),
		rule.New("response-time", "6.3.2.4", inLoadedPhases(unlessIdle(responseTime)),
			"Each phase's average response time is at most "+rule.MaxResponse),
		rule.New("sustain-duration", "6.3.3.1", rule.Named(sustainDuration, spec.Sustain),
			fmt.Sprintf("SUSTAIN measures for at least %g hours", spec.SPC1Sustain.Hours())),
		rule.New("sustain-throughput", "6.3.3.2", sustainThroughput,
			fmt.Sprintf("SUSTAIN is within %d%% of the reported IOPS, at the same load", spec.RepeatPercent)),
		rule.New("content", "6.3.4.1", contentMix,
			fmt.Sprintf("VERIFY_1 and VERIFY_2 find %d%% text, %d%% binary and %d%% sparse, "+
				"within %d points, and no zeros",
				spec.TextPercent, spec.BinaryPercent, spec.SparsePercent, spec.ContentTolerance)),
		rule.New("phase-load", "6.3.5.2", phaseLoads,
			"Each phase's load is its percentage of the full load, truncated"),
		rule.New("phase-duration", "6.3.5.3", rule.Named(phaseDuration, names(spec.SPC1Phases[1:])...),
			fmt.Sprintf("Every phase but SUSTAIN measures for %g minutes", spec.SPC1Measurement.Minutes())),
		rule.New("ramp-up-throughput", "6.3.6", repeatsThroughput(spec.RampU100),
			"RAMPU_100 is "+repeatFloor+" of the reported IOPS"),
		rule.New("repeat-alike-10", "6.3.8.2", alike(spec.Repeat1Low, spec.Repeat2Low),
			"The two 10% repeat phases have the same duration and load"),
		rule.New("repeat-alike-100", "6.3.8.3", alike(spec.Repeat1Top, spec.Repeat2Top),
			"The two 100% repeat phases have the same duration and load"),
		rule.New("repeat-throughput", "6.3.8.5", repeatsThroughput(spec.Repeat1Top, spec.Repeat2Top),
			"Both 100% repeat phases are "+repeatFloor+" of the reported IOPS"),
		rule.New("repeat-response", "6.3.8.6", repeatResponse,
			fmt.Sprintf("Both 10%% repeat phases respond in less than RAMPD_10 plus %d%% or plus %s",
				spec.RepeatPercent, human.Duration(spec.RepeatSlack))),
		rule.New("repeat-distinct", "6.3.8.7", distinctSequences,
			"Each repeat phase has a sequence of requests of its own"),
		rule.New("free-space-final", "6.3.8.8", freeSpace(results.AfterRepeatability),
			"With space optimization, the free space after the repeat phases is disclosed"),
		rule.New("power-loss", "7.2.1", powerLoss,
			"The protection of committed data against power loss is described"),
		rule.New("persist1", "7.4.1", persist1,
			fmt.Sprintf("PERSIST1 runs for %g, %g and %g minutes at %d%% of the load or more",
				spec.SPC1Transition.Minutes(), spec.SPC1Measurement.Minutes(), spec.SPC1Runout.Minutes(),
				spec.Persist1Phase.Percent)),
		spc.Attempts("7.4.2"),
		rule.New("power-cycle", "7.4.3.6", spc.PowerCycle,
			"The storage was powered off between PERSIST1 and PERSIST2"),
		rule.New("persist2", "7.4.3.7", spc.Persist2,
			"PERSIST2, a separate invocation, finds every block right and in its place"),
	}
}

// ownPricingClauses has the pricing rules that SPC-1 states itself. The rest come under its 9.5.
var ownPricingClauses = map[string]string{"price-list": "9.2", "maintenance-term": "9.3", "availability": "4.1"}

// pricingRules are Clause 9, which defers to the SPC Pricing Guide. SPC-2 Clause 9
// stands in for that, and each summary gives its clause there.
func pricingRules() []rule.Rule {
	rules := spc.PricingRules()
	for i, r := range rules {
		rules[i].Summary += " (SPC-2 " + r.Clause + ")"
		rules[i].Clause = cmp.Or(ownPricingClauses[r.ID], "9.5")
	}
	return rules
}

// reportRules are Clauses 10 and 11.
func reportRules() []rule.Rule {
	return []rule.Rule{
		spc.TitlePage("10.4.1"),
		spc.Release("10.4.2"),
		spc.Certification("10.4.4"),
		spc.GoodFaith("10.4.5"),
		rule.New("executive-summary", "10.5.2", summaryItems,
			"The executive summary has the SPC's logo, the components, the rack units and the address"),
		rule.New("gold-star", "10.5.3", goldStar,
			"A GoldStar result has all five extensions"),
		spc.PriceDifferences("10.6"),
		rule.New("contacts", "10.7.1", spc.Contacts,
			"The sponsor's and the auditor's contacts are given"),
		spc.Revisions("10.7.2"),
		spc.Dates("10.7.2"),
		rule.New("exceptions", "10.7.3", rule.Exceptions,
			"Exceptions and waivers are stated as none"),
		rule.New("anomalies", "10.7.3", rule.IfVolunteered(rule.Anomalies),
			"The sponsor reports no anomaly"),
		rule.New("derivative", "10.7.4", spc.Derivative(sourcePictures),
			"A derivative result describes its source"),
		spc.Product("10.8.1"),
		spc.Components("10.8.2"),
		spc.ComponentChanges("10.8.2.1"),
		spc.Diagram("10.8.3.1"),
		spc.Network("10.8.3.2"),
		spc.Tuning("10.8.4.2"),
		spc.Creation("10.8.4.3"),
		rule.New("volume-mapping", "10.8.4.6", spc.VolumeMapping,
			"The mapping of the ASUs to volumes is known"),
		spc.ProtectionDescription("10.8.4.8"),
		rule.New("distribution", "10.9.4",
			rule.All(rule.Named(slowCounted, spec.Sustain, spec.RampD100), rule.HistogramsAgree),
			"The run has the response time distributions and the count above "+rule.MaxResponse),
		rule.New("extensions", "10.10", declaredExtensions,
			"Each declared extension has its revision and results"),
		spc.Identifier("11.10.3", `A\d{4,5}`, "A00000"),
		rule.Signer("11.9"),
	}
}
