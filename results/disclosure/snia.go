package disclosure

// Test says who ran a SNIA test, and when it was reported.
type Test struct {
	Operator   string `yaml:"operator"`
	ReportDate Date   `yaml:"report_date"`
	// Date is used only for a run that has no date of its own.
	Date Date `yaml:"date"`
}

// System describes the test system. What the collector found comes first; these fill the gaps.
type System struct {
	Model          string `yaml:"model"`
	Motherboard    string `yaml:"motherboard"`
	CPU            string `yaml:"cpu"`
	Memory         string `yaml:"memory"`
	Adapter        string `yaml:"adapter"`
	PrimaryStorage string `yaml:"primary_storage"`
	Peripherals    string `yaml:"peripherals"`
	OS             string `yaml:"os"`
	FileSystem     string `yaml:"file_system"`
	Software       string `yaml:"software"`
}

// Drive describes the device under test. What the collector found comes first; these fill the gaps.
type Drive struct {
	Manufacturer string   `yaml:"manufacturer"`
	Model        string   `yaml:"model"`
	Serial       string   `yaml:"serial"`
	Firmware     string   `yaml:"firmware"`
	Capacity     Capacity `yaml:"capacity"`
	Interface    string   `yaml:"interface"`
	FormFactor   string   `yaml:"form_factor"`
	Media        string   `yaml:"media"`
	Features     string   `yaml:"features"`
	// PurgeUnsupported says that the device has no way to be purged.
	PurgeUnsupported bool `yaml:"purge_unsupported"`
}

// Memory describes the persistent memory and its settings. What the collector found comes first; these fill the gaps.
type Memory struct {
	BIOS           string   `yaml:"bios"`
	Driver         string   `yaml:"driver"`
	NUMA           string   `yaml:"numa"`
	Modules        int64    `yaml:"modules"`
	ModuleCapacity Capacity `yaml:"module_capacity"`
	Interleaved    *bool    `yaml:"interleaved"`
	Regions        string   `yaml:"regions"`
	// Workload says what application, on what storage, a capture was taken from.
	Workload string `yaml:"workload"`
}
