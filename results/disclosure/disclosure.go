// Package disclosure holds what a sponsor declares: everything that a report
// needs and that a run cannot know. Any of it may be absent. This package
// refuses only what it cannot read; package validate says what is missing.
package disclosure

import (
	"regexp"

	"github.com/shopspring/decimal"

	"github.com/assay-storage/assay/internal/input"
)

// Capacity is a number of bytes, written with a full unit.
type Capacity = input.Capacity

// Date is a calendar day.
type Date = input.Date

// Disclosure is a disclosure.yaml. The zero value discloses nothing. For a
// list, nil is not disclosed and empty is "none".
type Disclosure struct {
	Sponsor       Sponsor       `yaml:"sponsor"`
	CoSponsors    []Party       `yaml:"co_sponsors"`
	Auditor       Auditor       `yaml:"auditor"`
	Product       Product       `yaml:"product"`
	Submission    Submission    `yaml:"submission"`
	Storage       Storage       `yaml:"storage"`
	Configuration Configuration `yaml:"configuration"`
	Persistence   Persistence   `yaml:"persistence"`
	Pricing       Pricing       `yaml:"pricing"`
	Extensions    Extensions    `yaml:"extensions"`
	Energy        Energy        `yaml:"energy"`
	// The SNIA specifications ask for these.
	Test   Test   `yaml:"test"`
	System System `yaml:"system"`
	Drive  Drive  `yaml:"device"`
	Memory Memory `yaml:"persistent_memory"`

	// Files holds the disclosure itself, and then every file that it names.
	Files []File
	// Warnings name what was read, but perhaps not as it was meant.
	Warnings []string
}

// Party is a company and the person to contact there.
type Party struct {
	Name    string `yaml:"name"`
	Website string `yaml:"website"`
	Contact string `yaml:"contact"`
	Email   string `yaml:"email"`
	Phone   string `yaml:"phone"`
}

// Sponsor is the test sponsor.
type Sponsor struct {
	Party
	AlternateContact  string  `yaml:"alternate_contact"`
	Logo              Picture `yaml:"logo"`
	Release           string  `yaml:"release"`
	Trademarks        string  `yaml:"trademarks"`
	LetterOfGoodFaith Picture `yaml:"letter_of_good_faith"`
}

// Auditor is the auditor who certifies the result.
type Auditor struct {
	Party
	Certification Picture `yaml:"certification"`
	Date          Date    `yaml:"date"` // of the certification
}

// Product is the tested storage product.
type Product struct {
	Name                string `yaml:"name"`
	Description         string `yaml:"description"`
	Website             string `yaml:"website"`
	PowerLossProtection string `yaml:"power_loss_protection"`
}

// Submission holds the details of publication.
type Submission struct {
	Identifier       string       `yaml:"identifier"`
	Date             Date         `yaml:"date"`
	URL              string       `yaml:"url"`
	SPCLogo          Picture      `yaml:"spc_logo"`
	GoldStar         bool         `yaml:"gold_star"`
	Revisions        []Revision   `yaml:"revisions"`
	ComponentChanges []Change     `yaml:"component_changes"`
	Exceptions       string       `yaml:"exceptions"`
	Anomalies        string       `yaml:"anomalies"`
	DerivedFrom      Derivation   `yaml:"derived_from"`
	Accepted         Date         `yaml:"accepted"` // when the peer review ended
	FirstPublic      Date         `yaml:"first_public"`
	ReportedRuns     ReportedRuns `yaml:"reported_runs"`
}

// Revision is an edition of the report after the first.
type Revision struct {
	Date    Date   `yaml:"date"`
	Edition string `yaml:"edition"`
	Details string `yaml:"details"`
}

// Change is a component that a revision replaces.
type Change struct {
	Original    string `yaml:"original"`
	Revised     string `yaml:"revised"`
	Description string `yaml:"description"`
}

// Derivation is the existing result on which this one is based.
type Derivation struct {
	Identifier     string  `yaml:"identifier"`
	Date           Date    `yaml:"date"`
	Status         string  `yaml:"status"`
	Accepted       Date    `yaml:"accepted"`
	Sponsor        Party   `yaml:"sponsor"`
	Auditor        Party   `yaml:"auditor"`
	Diagram        Picture `yaml:"diagram"`
	NetworkDiagram Picture `yaml:"network_diagram"`
	Components     Picture `yaml:"components"`
}

// Given reports whether the result is a derivative one.
func (d *Derivation) Given() bool {
	return d.Identifier != "" ||
		!d.Date.IsZero() ||
		d.Status != "" ||
		!d.Accepted.IsZero() ||
		d.Sponsor != Party{} ||
		d.Auditor != Party{} ||
		d.Diagram.Given() ||
		d.NetworkDiagram.Given() ||
		d.Components.Given()
}

// Storage describes the capacity and its protection.
type Storage struct {
	Protection            string   `yaml:"protection"`
	ProtectionDescription string   `yaml:"protection_description"`
	Devices               []Device `yaml:"devices"`
	// ASUCapacity is used only for imported runs.
	ASUCapacity []Capacity `yaml:"asu_capacity"`
	// OptimizedASUs lists the ASUs, from 1, that use compression or the like.
	OptimizedASUs []int     `yaml:"optimized_asus"`
	Optimization  string    `yaml:"optimization"`
	FreeSpace     FreeSpace `yaml:"free_space"`
	Migration     string    `yaml:"data_migration"`
	Hierarchy     Hierarchy `yaml:"hierarchy"`
}

// Device is one kind of storage device.
type Device struct {
	Description string   `yaml:"description"`
	Count       int64    `yaml:"count"`
	Capacity    Capacity `yaml:"capacity"`
	RPM         int64    `yaml:"rpm"`
	Cache       string   `yaml:"cache"`
}

// FreeSpace is the physical free space at the three moments of SPC-1 10.8.5.2.
type FreeSpace struct {
	AfterVolumeCreation *Capacity `yaml:"after_volume_creation"`
	AfterPrefill        *Capacity `yaml:"after_prefill"`
	AfterRepeatability  *Capacity `yaml:"after_repeatability"`
}

// Readings lists them in order.
func (f FreeSpace) Readings() [3]*Capacity {
	return [3]*Capacity{f.AfterVolumeCreation, f.AfterPrefill, f.AfterRepeatability}
}

// Configuration describes the benchmark configuration and how to make it again.
type Configuration struct {
	// Hosts is used only for imported runs.
	Hosts        []Host   `yaml:"hosts"`
	HostModel    string   `yaml:"host_model"` // where the hosts do not report their own
	HostSoftware string   `yaml:"host_software"`
	Adapters     string   `yaml:"adapters"`
	Controllers  string   `yaml:"controllers"`
	FrontEnd     string   `yaml:"front_end"`
	BackEnd      string   `yaml:"back_end"`
	Other        string   `yaml:"other_components"`
	Summary      []Item   `yaml:"summary"`
	RackUnits    *int64   `yaml:"rack_units"`
	Diagram      Picture  `yaml:"diagram"`
	Network      string   `yaml:"network"`
	NetworkPlan  Picture  `yaml:"network_diagram"`
	Tuning       []Tuning `yaml:"tuning"`
	Creation     string   `yaml:"creation"`
	Scripts      []File   `yaml:"scripts"`
}

// Host is a kind of host system.
type Host struct {
	Count  int64  `yaml:"count"`
	Model  string `yaml:"model"`
	CPU    string `yaml:"cpu"`
	Memory string `yaml:"memory"`
	OS     string `yaml:"os"`
}

// Item is a line of the executive summary's list of components.
type Item struct {
	Count       int64  `yaml:"count"`
	Description string `yaml:"description"`
}

// Tuning is a parameter that was changed from its default.
type Tuning struct {
	Component   string `yaml:"component"`
	Parameter   string `yaml:"parameter"`
	Value       string `yaml:"value"`
	Description string `yaml:"description"`
}

// Persistence is what was done between the two persistence phases.
type Persistence struct {
	PowerCycled *bool `yaml:"power_cycled"`
	// HostsInTSC says that the hosts are part of the tested storage, and so must be power cycled too.
	HostsInTSC *bool `yaml:"hosts_in_tsc"`
}

// Extensions are the SPC-1 extensions. Assay runs only replication; the sponsor declares the others.
type Extensions struct {
	Encryption  Extension   `yaml:"encryption"`
	NDU         Extension   `yaml:"ndu"`
	Snapshot    Extension   `yaml:"snapshot"`
	Replication Replication `yaml:"replication"`
}

// Extension is one declared extension.
type Extension struct {
	Status   string  `yaml:"status"`
	Revision string  `yaml:"revision"`
	Details  string  `yaml:"details"`
	Results  Picture `yaml:"results"`
}

// Claimed reports whether the sponsor says that the result includes the extension.
func (e Extension) Claimed() bool {
	return input.Classify("extension", e.Status) == input.Statement && !input.OpensWithDenial(e.Status) &&
		!notRun.MatchString(e.Status)
}

// notRun finds a status that says no more than that the product has the feature, and the test was left out.
var notRun = regexp.MustCompile(`(?i)^\W*((supported|available)\W+(but )?)?` +
	`(skipped|untested|not (tested|run|executed|included|claimed))\b`)

// NamedExtension is an extension with its name in reports and its key in the disclosure.
type NamedExtension struct {
	Name, Key string
	Extension
}

// Declared lists the extensions in the order of the executive summary.
func (e *Extensions) Declared() []NamedExtension {
	return []NamedExtension{
		{"Encryption", "encryption", e.Encryption},
		{"NDU", "ndu", e.NDU},
		{"Snapshot", "snapshot", e.Snapshot},
	}
}

// Pricing is the priced configuration and the terms of its prices.
type Pricing struct {
	Currency         Currency     `yaml:"currency"`
	CurrencyCountry  string       `yaml:"currency_country"`
	TargetCountry    string       `yaml:"target_country"`
	AvailabilityDate Availability `yaml:"availability_date"`
	EffectiveDate    Date         `yaml:"effective_date"`
	Items            File         `yaml:"items"`
	DiscountBasis    string       `yaml:"discount_basis"` // for the lines that give none
	Packages         []Package    `yaml:"packages"`
	OverallDiscount  Discount     `yaml:"overall_discount"`
	Maintenance      Maintenance  `yaml:"maintenance"`
	Quotations       []Quotation  `yaml:"quotations"`
	// ListPriceSuppliers are the third parties whose generally available prices are used, and who need give no quotation.
	ListPriceSuppliers []string `yaml:"list_price_suppliers"`
	Differences        string   `yaml:"differences"`
	Notice             string   `yaml:"notice"`
	// Configuration is needed only where the priced storage differs from the tested.
	Configuration PricedConfiguration `yaml:"configuration"`

	// Lines and LumpSums are the content of Items.
	Lines    []Line
	LumpSums []LumpSum
}

// Percent is a percentage from 0 to 100.
type Percent struct{ decimal.Decimal }

// Discount is a percentage and the reason that any customer gets it.
type Discount struct {
	Percent Percent `yaml:"percent"`
	Basis   string  `yaml:"basis"`
}

// Package is a discount on the lines that name it, after their own.
type Package struct {
	Name string `yaml:"name"`
	Discount
}

// Maintenance is the support that the price includes.
type Maintenance struct {
	Months        *int64           `yaml:"months"`
	HoursPerDay   *int64           `yaml:"hours_per_day"`
	DaysPerWeek   *int64           `yaml:"days_per_week"`
	ResponseHours *decimal.Decimal `yaml:"response_hours"`
	OnSiteHours   *decimal.Decimal `yaml:"on_site_hours"`
	// IncludedIn names the lines whose price includes it, if it has no line of its own.
	IncludedIn string `yaml:"included_in"`
	Warranty   string `yaml:"warranty"`
}

// Quotation is a third party's written guarantee of its prices.
type Quotation struct {
	Supplier   string  `yaml:"supplier"`
	ValidUntil Date    `yaml:"valid_until"`
	File       Picture `yaml:"file"`
}
