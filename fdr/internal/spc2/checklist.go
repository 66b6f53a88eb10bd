package spc2

import (
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/spc"
)

// checklist follows 11.7 and 12.9.
func (r report) checklist() []spc.CheckItem {
	return []spc.CheckItem{
		spc.GoodFaith,
		{
			Title: "11.7.3 Data repository",
			Evidence: spc.InFDR("Data Repository") +
				" The collector read the volumes' capacities; the other levels are the sponsor's declaration.",
			Rules:  []string{"2", "10.6.8"},
			Blocks: []doc.Block{capacities(r.SPC2.Hierarchy), r.Volumes()},
			Person: "check each level against the storage's own listings.",
		},
		{
			Title:    "11.7.4 Workload profile",
			Evidence: spc.NothingToVerify + " The run shows what was issued.",
			Rules:    []string{"3"},
		},
		{
			Title:    "11.7.5 (1) Diagrams",
			Evidence: spc.InFDR("Configuration Diagram"),
			Rules:    []string{"diagram", "network"},
			Person:   "compare the diagrams with the equipment.",
		},
		{
			Title:    "11.7.5 (2) and (3) Tuning and creation",
			Evidence: spc.InFDR("Configuration Information"),
			Rules:    []string{"10.6.7"},
			Person:   "judge whether this is enough to rebuild the configuration.",
		},
		{
			Title:    "11.7.5 (4) to (6) Hosts and the boundary of the storage",
			Evidence: spc.HostEvidence,
			Rules:    []string{"components", "5.3"},
			Blocks:   append(r.HostTables(), r.Surroundings()...),
			Person:   "confirm the boundary and, with several subsystems, that each meets Clause 2.",
		},
		{
			Title:    "11.7.6 Workload generator",
			Evidence: "The run records the program's version and the clock of each host.",
			Rules:    []string{"5", "6.3.1"},
			Person:   "the licence, which a run cannot show.",
		},
		spc.ExecutionRules,
		{
			Title:    "11.7.8 Data persistence",
			Evidence: spc.InFDR("Data Persistence Test"),
			Rules:    []string{"7"},
			Blocks:   r.persistence(),
			Person:   "witness or confirm the power cycle.",
		},
		{
			Title:    "11.7.10 Pricing",
			Evidence: spc.PricingEvidence,
			Rules:    []string{"9", "price-differences"},
			Person:   "check the prices against the sponsor's price book.",
		},
		{
			Title:    "11.7.11 The Full Disclosure Report",
			Evidence: spc.RebuildEvidence,
			Rules:    []string{"10", "11"},
		},
		r.energyCheck(),
	}
}

func (r report) energyCheck() spc.CheckItem {
	item := spc.CheckItem{
		Title:    "12.9 Energy extension",
		Evidence: "The run does not have the extension.",
		Rules:    []string{"12"},
	}
	if r.SPC2.Energy != nil {
		item.Evidence = spc.InFDR("Energy Extension") + " The analyser's own files are sealed in the run."
		item.Person = "the extension needs an audit on site."
	}
	return item
}
