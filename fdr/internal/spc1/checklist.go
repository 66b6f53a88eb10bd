package spc1

import (
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/spc"
	"github.com/assay-storage/assay/internal/wording"
)

// checklist follows 11.7, and ends with 11.9 and the replication extension.
func (r report) checklist() []spc.CheckItem {
	return slices.Concat([]spc.CheckItem{spc.GoodFaith}, r.storageChecks(), r.configurationChecks(), r.resultChecks())
}

// storageChecks are 11.7.2 to 11.7.4.
func (r report) storageChecks() []spc.CheckItem {
	return []spc.CheckItem{
		{
			Title:    "11.7.2 Workload environment",
			Evidence: spc.NothingToVerify,
		},
		{
			Title:    "11.7.3.1 (1) Physical storage capacity",
			Evidence: "The devices are the sponsor's declaration.",
			Rules:    []string{"2.2", "2.8", "2.9"},
			Blocks:   []doc.Block{r.physicalCapacity()},
			Person:   "count the devices, and check their capacities against the maker's data.",
		},
		{
			Title:    "11.7.3.1 (2) Logical volumes",
			Evidence: "The collector read each volume's capacity from the system.",
			Rules:    []string{"2.4"},
			Blocks:   []doc.Block{r.Volumes()},
		},
		{
			Title:    "11.7.3.1 (3) ASU capacity",
			Evidence: spc.InFDR("Logical Volume Addressable Capacity and ASU Mapping"),
			Rules:    []string{"3.7"},
			Blocks:   []doc.Block{r.asuMapping()},
		},
		{
			Title:    "11.7.3.1 (4) Space optimization",
			Evidence: spc.InFDR("Space Optimization Information"),
			Rules:    []string{"2.7", "5.2.3.2", "6.3.8.8"},
			Person:   "ask whether any optimization was on, and judge its description.",
		},
		{
			Title:    "11.7.4 Workload profile",
			Evidence: spc.NothingToVerify + " The run shows whether the load was really offered.",
			Rules:    []string{"3"},
		},
	}
}

// configurationChecks are 11.7.5.
func (r report) configurationChecks() []spc.CheckItem {
	synchronization := "The run shows one host or none, so there is nothing to synchronize."
	if len(r.First.Hosts) > 1 {
		synchronization = "The run records each host's share of the load, its view of the volumes and its clock."
	}
	return []spc.CheckItem{
		{
			Title:    "11.7.5.1 (1) Diagrams",
			Evidence: spc.InFDR("Configuration Diagrams"),
			Rules:    []string{"10.8.3"},
			Person:   "compare the diagrams with the equipment.",
		},
		{
			Title:    "11.7.5.1 (2) Tuning",
			Evidence: spc.InFDR("Customer Tuning Parameters and Options"),
			Rules:    []string{"10.8.4.2"},
			Person:   "confirm that the list is complete.",
		},
		{
			Title: "11.7.5.1 (3) Making the configuration again",
			Evidence: spc.InFDR("Tested Storage Configuration Creation") +
				" The scripts are in " + section.SupportingFile + ".",
			Rules:  []string{"10.8.4.3", "10.8.4.6"},
			Person: "judge whether this is enough to rebuild the configuration.",
		},
		{
			Title:    "11.7.5.1 (4) Host systems",
			Evidence: spc.HostEvidence,
			Rules:    []string{"10.8.2"},
			Blocks:   append(r.HostTables(), r.Surroundings()...),
		},
		{
			Title:    "11.7.5.1 (5) Workload generator",
			Evidence: "Each part of the run records the version of the program that made it.",
			Rules:    []string{"5.2.1"},
		},
		{
			Title:    "11.7.5.1 (6) The boundary of the tested storage",
			Evidence: "Response times are taken around the system call that submits each request.",
			Rules:    []string{"5.2.13"},
			Person:   "confirm which parts of each host belong to the tested storage.",
		},
		{
			Title:    "11.7.5.1 (7) and (8) Several hosts",
			Evidence: synchronization,
			Rules:    []string{"5.2.11"},
		},
	}
}

// resultChecks are 11.7.6 and all that follows it.
func (r report) resultChecks() []spc.CheckItem {
	return []spc.CheckItem{
		{
			Title: "11.7.6 Test methodology",
			Evidence: "The specification lists nothing of its own here. " +
				"These rules of Clause 5 belong to the inspection under 11.7.7.",
			Rules: []string{"5"},
		},
		spc.ExecutionRules,
		{
			Title:    "11.7.8 Data persistence",
			Evidence: spc.InFDR("Data Persistence Test"),
			Rules:    []string{"7"},
			Blocks:   r.persistence(),
			Person:   "witness or confirm the power cycle. If the hosts stayed up, decide whether that is enough.",
		},
		{
			Title:    "11.7.9 Tested and priced configurations",
			Evidence: spc.InFDR("Pricing Details"),
			Rules:    []string{"10.6"},
			Person:   "if the two differ, judge whether the priced one would perform as well.",
		},
		{
			Title:    "11.7.10 Pricing",
			Evidence: spc.PricingEvidence,
			Rules:    []string{"4.1", "9"},
			Person:   "check the prices against the sponsor's price book and the SPC Pricing Guide.",
		},
		{
			Title:    "11.9 The Full Disclosure Report",
			Evidence: spc.RebuildEvidence,
			Rules:    []string{"10", "11"},
		},
		{
			Title: "Replication extension, 11.1",
			Evidence: "The clauses are those of the extension. Its rules decide whether it is enabled, and not the verdict. " +
				"If it was run, see Benchmark Extension Results in " + section.FDRFile + ".",
			Extension: wording.ReplicationRules,
			Person:    "if it was run, compare the times of the sub-phases with the storage's event log.",
		},
	}
}
