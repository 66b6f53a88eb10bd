package validate

import (
	"slices"

	"github.com/assay-storage/assay/internal/spec"
)

// spc2Rules lists the rules of SPC-2 in the order of its clauses. Where a clause
// is repeated for each test phase, the rule has the first and a finding has its own.
func spc2Rules() []Rule {
	return slices.Concat(
		[]Rule{
			{"physical-capacity", "2.2", "The storage devices and their capacities are disclosed", physicalCapacity},
			{"physical-sum", "2.2.6", "The physical capacity is the configured, the overhead and the unused", inHierarchy(physicalSum)},
			{"configured-sum", "2.3.4", "The configured capacity is the addressable, the protection, the required and the unused", inHierarchy(configuredSum)},
			{"asu-fits", "2.6.6", "The ASU is no larger than its volumes", inHierarchy(asuFits)},
			{"data-protection", "2.7.2", "The data protection level is Protected 1 or Protected 2", dataProtection},
			{"unused-storage", "2.8.3", "At most 45% of the physical capacity is unused", inHierarchy(unusedStorage)},
			{"workload", "3.5", "Each run has the transfer size, the mix and the outstanding requests of its workload", workloads},
			{"host-clocks", "5.2.1", "Several hosts kept to one schedule, within a second", eachFleet(hostClocks)},
			{"host-volumes", "5.2.1", "Several hosts saw the same volumes in the same order", eachFleet(hostVolumes)},
			{"host-shares", "5.2.2", "Each of several hosts made its share of the load", eachFleet(hostShares)},
			{"unbuffered", "5.3", "The ASU was accessed without the host's cache", unbuffered},
			{"steady-state", "6.1.14", "Each measurement interval is in steady state", eachRun(steadyState)},
			{"generator", "6.3.1", "The SPC accepts the workload generator", generator},
			{"origin", "6.3.1", "The results come from the generator's own files", origin},
			{"prefill", "6.3.3", "The ASU was filled completely, as the first step", prefill},
			{"same-configuration", "6.3.4", "The hosts and volumes are the same in every part of the run", sameConfiguration},
			{"ramp-up", "6.3.5", "Each run ramps up for at least 3 minutes", eachRun(rampsUp)},
			{"failed-requests", "6.3.8", "No request failed, or ended too late (6.1.4)", failedOrLate},
			{"no-warm-up", "6.3.11", "No other work or tuning took place (also 6.3.4.2 and 7.3.7)", noWarmUp},
			{"data-migration", "6.3.13", "Any adaptive data migration is transparent and protected", dataMigration},
			{"sequence", "6.4.2", "All 51 runs, and then the first persistence run, ran in order without interruption", spc2Sequence},
			{"completed", "6.4.2", "The sequence ran to its end", completed},
			{"most-streams", "6.4.3.3.3", "Each sequence has a maximum of at least 5 streams", eachSequence(mostStreams)},
			{"stream-counts", "6.4.3.3.4", "Each sequence's runs have the streams that its maximum calls for", eachSequence(streamCounts)},
			{"run-periods", "6.4.3.3.6", "Each run is under load until a 45 s run-out ends, and submits nothing in a 15 s ramp-down", eachRun(runPeriods)},
			{"equal-ramp-ups", "6.4.3.3.7", "Within a test phase, the first runs ramp up alike, and so do the others", equalRampUps},
			{"measurement", "6.4.3.3.8", "Each LFP and LDQ run measures for 3 minutes, or 10 with the energy extension", measurements},
			{"segments", "6.4.3.3.11", "Segments are 0.5 GiB, or 20 minutes of video", segmentSizes},
			{"long-ramp-up", "6.4.4.4.8", "LDQ run 11 ramps up for 10 minutes", named(spec.RunName(spec.LDQ, 11), longRampUp)},
			{"starvation", "6.4.5.3.2", "No video stream ran out of data", named(spec.VOD, starvation)},
			{"vod-ramp-up", "6.4.5.3.4", "The video run ramps up for at least 20 minutes", named(spec.VOD, videoRampUp)},
			{"vod-measurement", "6.4.5.3.5", "The video run measures for 2 hours", named(spec.VOD, videoMeasurement)},
			{"persistence-streams", "7.3.2", "Both persistence runs have the most streams of the WRITE ONLY phase", persistenceStreams},
			{"persist1", "7.3.3", "The first persistence run ramps up for at least 3 minutes, and measures for 5", spc2Persist1},
			{"power-cycle", "7.4", "The storage was powered off between the persistence runs", powerCycle},
			{"persist2", "7.4", "The second persistence run finds every block right and in its place", persist2},
		},
		pricingRules(),
		[]Rule{
			{"release", "10.3", "The sponsor's release and trademarks are given", release},
			{"title-page", "10.6.1", "The sponsor, the product and the submission are named", titlePage},
			{"audit-certification", "10.6.3", "The auditor's certification letter is included", certification},
			{"good-faith", "10.6.4", "The Letter of Good Faith is included", goodFaith},
			{"contacts", "10.6.5.1", "The sponsor's two contacts and the auditor's are given", spc2Contacts},
			{"key-dates", "10.6.5.2", "The dates of first public use and of the audit are given", keyDates},
			{"revisions", "10.6.5.2", "Each revision has its date, edition and details", revisions},
			{"product", "10.6.5.3", "The product is described", productDescription},
			{"protection-description", "10.6.5.4", "The data protection is described", protectionDescription},
			{"price-differences", "10.6.5.7", "The warranty, and any differences between the tested and the priced storage, are described", differences},
			{"component-changes", "10.6.5.8", "Each changed component has its original, its replacement and a description", componentChanges},
			{"diagram", "10.6.6", "There is a diagram of the configuration", diagram},
			{"network", "10.6.6.1", "The storage network is described or drawn", network},
			{"components", "10.6.6.2", "The hosts and the components of the storage are listed", components},
			{"tuning", "10.6.7.1", "Every changed parameter is listed, or there are none", tuning},
			{"creation", "10.6.7.2", "Scripts or a description say how the storage was set up", creation},
			{"capacity-annotation", "10.6.8.1", "The source of the physical capacity is stated, with the prescribed text", capacityAnnotation},
			{"volume-mapping", "10.6.8.3", "The mapping of the ASU to volumes is known", volumeMapping},
			{"intervals", "10.6.9", "Each run is sampled every 5 seconds, and the video run every minute with its longest response", eachRun(sampling)},
			{"derivative", "10.6.11", "A republished result describes its original", derivative},
			{"anomalies", "10.6.12", "Anomalies are described, if only as none", anomalies},
			{"identifier", "11.4.8", "The submission identifier has the SPC's form", identifier(`[A-Z]{1,2}\d{3,6}`, "B00000")},
			{"signer", "11.7.7", "Every part was sealed by a signer whom you trust", signer},
		},
		energyRules(),
	)
}

func spc2Contacts(e *evidence) []Finding {
	return append(contacts(e), disclosed(text("sponsor.alternate_contact", e.d.Sponsor.AlternateContact))...)
}

func keyDates(e *evidence) []Finding {
	return disclosed(text("submission.first_public", e.d.Submission.FirstPublic.String()), text("auditor.date", e.d.Auditor.Date.String()))
}

func capacityAnnotation(e *evidence) []Finding {
	return disclosed(text("storage.hierarchy.annotation", e.d.Storage.Hierarchy.Annotation))
}

func anomalies(e *evidence) []Finding {
	return disclosed(text("submission.anomalies", e.d.Submission.Anomalies))
}
