package validate

import (
	"slices"

	"github.com/assay-storage/assay/internal/spec"
)

// spc1Rules lists the rules of SPC-1 in the order of its clauses.
func spc1Rules() []Rule {
	return slices.Concat(
		[]Rule{
			{"physical-capacity", "2.2", "The storage devices and their capacities are disclosed", physicalCapacity},
			{"equal-volumes", "2.4.4", "The volumes of one ASU have the same capacity", volumesAlike(addressable)},
			{"even-spread", "2.4.5", "An ASU is spread evenly over its volumes", volumesAlike(used)},
			{"space-optimization", "2.7.2", "Any space optimization is disclosed, general and transparent", spaceOptimization},
			{"data-protection", "2.8.3", "The data protection level is Protected 1 or Protected 2", dataProtection},
			{"utilization", "2.9", "The ASUs use at least 35% of the physical capacity", utilization},
			{"offered-load", "3.6.6", "The generator offered each phase's load as an open model", timed(offeredLoad)},
			{"asu1-share", "3.7.2.4", "ASU-1 holds 45% of the capacity, within half a point", asuShare(1)},
			{"asu2-share", "3.7.3.4", "ASU-2 holds 45% of the capacity, within half a point", asuShare(2)},
			{"asu3-share", "3.7.4.4", "ASU-3 holds 10% of the capacity, within half a point", asuShare(3)},
			{"generator", "5.2.1.1", "The SPC accepts the workload generator", generator},
			{"origin", "5.2.1.4", "The results come from the generator's own files", origin},
			{"prefill", "5.2.3.1", "Every ASU was filled completely before the tests", prefill},
			{"free-space-prefill", "5.2.3.2", "With space optimization, the free space before and after the pre-fill is disclosed", freeSpace(0, 1)},
			{"steady-state", "5.2.4", "Each measurement interval is in steady state", primary(steadyState)},
			{"same-configuration", "5.2.5.1", "The hosts and volumes are the same in every part of the run", sameConfiguration},
			{"failed-requests", "5.2.6", "No request failed in any part of any phase", failedRequests},
			{"no-warm-up", "5.2.7.1", "No other work, tuning or intervention took place (also 5.2.5.2, 5.2.14 and 6.3.2.6)", noWarmUp},
			{"data-migration", "5.2.8", "Any adaptive data migration is transparent and protected", dataMigration},
			{"stream-share", "5.2.9.2", "Each stream is within 5% of its multiplier, or within 1 request a second", eachStream(streamShare)},
			{"stream-variation", "5.2.9.3", "Each stream's coefficient of variation is at most 0.2", eachStream(streamVariation)},
			{"host-clocks", "5.2.11.1", "Several hosts kept to one schedule, within a second", eachFleet(hostClocks)},
			{"host-shares", "5.2.11.2", "Each of several hosts made its share of the load, with the whole mix", eachFleet(hostShares)},
			{"host-volumes", "5.2.11.3", "Several hosts saw the same volumes in the same order", eachFleet(hostVolumes)},
			{"unbuffered", "5.2.13", "The ASUs were accessed without the host's cache", unbuffered},
			{"sequence", "6.2.2", "Pre-fill, primary metrics and persistence ran as one sequence", wholeSequence},
			{"completed", "6.2.3", "The sequence was not interrupted", completed},
			{"phases", "6.3.1", "All 17 phases ran in order without gaps, with their transitions and runouts", phaseTable},
			{"equal-transitions", "6.3.2.2", "The transitions are equal, SUSTAIN's aside", equalTransitions},
			{"unbroken-load", "6.3.2.3", "The load never stopped, in any part of any phase", timed(unbrokenLoad)},
			{"response-time", "6.3.2.4", "Each phase's average response time is at most 30 ms", timed(responseTime)},
			{"sustain-duration", "6.3.3.1", "SUSTAIN measures for at least 8 hours", sustainDuration},
			{"sustain-throughput", "6.3.3.2", "SUSTAIN is within 5% of the reported IOPS, at the same load", sustainThroughput},
			{"content", "6.3.4.1", "VERIFY_1 and VERIFY_2 find 40% text, 20% binary and 40% sparse, within 2 points", contentMix},
			{"phase-load", "6.3.5.2", "Each phase's load is its percentage of the full load, truncated", phaseLoads},
			{"phase-duration", "6.3.5.3", "Every phase but SUSTAIN measures for 10 minutes", phaseDurations},
			{"ramp-up-throughput", "6.3.6", "RAMPU_100 is above 95% of the reported IOPS", above95(spec.RampU100)},
			{"repeat-alike-10", "6.3.8.2", "The two 10% repeat phases have the same duration and load", alike(spec.Repeat1Low, spec.Repeat2Low)},
			{"repeat-alike-100", "6.3.8.3", "The two 100% repeat phases have the same duration and load", alike(spec.Repeat1Top, spec.Repeat2Top)},
			{"repeat-throughput", "6.3.8.5", "Both 100% repeat phases are above 95% of the reported IOPS", above95(spec.Repeat1Top, spec.Repeat2Top)},
			{"repeat-response", "6.3.8.6", "Both 10% repeat phases respond in less than RAMPD_10 plus 5% or plus 1 ms", repeatResponse},
			{"repeat-distinct", "6.3.8.7", "Each repeat phase has a sequence of requests of its own", distinctSequences},
			{"free-space-final", "6.3.8.8", "With space optimization, the free space after the repeat phases is disclosed", freeSpace(2)},
			{"power-loss", "7.2.1", "The protection of committed data against power loss is described", powerLoss},
			{"persist1", "7.4.1", "PERSIST1 runs for 3, 10 and 1 minutes at 25% of the load or more", persist1},
			{"power-cycle", "7.4.3.6", "The storage was powered off between PERSIST1 and PERSIST2", powerCycle},
			{"persist2", "7.4.3.7", "PERSIST2, a separate invocation, finds every block right and in its place", persist2},
		},
		spc1DisclosureRules(),
		[]Rule{{"signer", "11.9", "Every part was sealed by a signer whom you trust", signer}},
		replicationRules(),
	)
}
