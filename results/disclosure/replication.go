package disclosure

// Replication is what the SPC-1 replication extension asks of the sponsor.
type Replication struct {
	Attestation            string  `yaml:"attestation"`
	AllVolumes             *bool   `yaml:"all_volumes"`
	Changes                string  `yaml:"changes"`
	SecondarySetup         string  `yaml:"secondary_setup"`
	SecondaryConfiguration string  `yaml:"secondary_configuration"`
	Diagram                Picture `yaml:"diagram"`
	Process                string  `yaml:"process"`
	Scripts                []File  `yaml:"scripts"`
	// Items prices what replication adds. If it adds nothing, IncludedIn names the lines that include it.
	Items      File   `yaml:"items"`
	IncludedIn string `yaml:"included_in"`
	// Timestamps stands in for an event log, where the storage has none.
	Timestamps File `yaml:"timestamps"`

	// Pricing is the content of Items, on the terms of the main price list.
	Pricing Pricing
}
