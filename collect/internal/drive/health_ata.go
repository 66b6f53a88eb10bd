package drive

import (
	"cmp"
	"strings"

	"github.com/assay-storage/assay/results"
)

// ataReport is the part of smartctl's report that only an ATA drive has.
type ataReport struct {
	// Family is there if smartctl's database knows the drive, and so what its attributes mean.
	Family      string `json:"model_family"`
	SectorBytes number `json:"logical_block_size"`
	Attributes  struct {
		Table []struct {
			Name string `json:"name"`
			Raw  number `json:"raw"`
		} `json:"table"`
	} `json:"ata_smart_attributes"`
	Statistics struct {
		Pages []struct {
			Number int `json:"number"`
			Table  []struct {
				Offset int    `json:"offset"`
				Value  number `json:"value"`
				Flags  struct {
					Valid bool `json:"valid"`
				} `json:"flags"`
			} `json:"table"`
		} `json:"pages"`
	} `json:"ata_device_statistics"`
}

// Pages of the Device Statistics log. The ATA standard fixes their units, as it does for no attribute.
const (
	generalPage     = 1
	errorsPage      = 4
	temperaturePage = 5
	solidStatePage  = 7
)

// Offsets within those pages, in the same order.
const (
	sectorsWritten      = 0x18
	uncorrectableErrors = 0x08
	minutesTooHot       = 0x50
	enduranceUsed       = 0x08
)

func (a *ataReport) ataHealth() results.Health {
	h := results.Health{
		MediaErrors: cmp.Or(
			a.statistic(errorsPage, uncorrectableErrors).count(),
			a.attribute("Reported_Uncorrect").count(),
			a.attribute("Uncorrectable_Error_Cnt").count()),
		HotMinutes:  a.statistic(temperaturePage, minutesTooHot).count(),
		UsedPercent: a.statistic(solidStatePage, enduranceUsed).count(),
		HostBytes:   a.statistic(generalPage, sectorsWritten).times(a.SectorBytes.value),
	}
	// Intel publishes these units for its data center drives. Other attributes with
	// such names can be guesses, or leave out what was written to an SLC cache.
	if strings.Contains(a.Family, "Intel") {
		h.HostBytes = cmp.Or(a.attribute("Host_Writes_32MiB").times(32<<20), h.HostBytes)
		h.MediaBytes = a.attribute("NAND_Writes_32MiB").times(32 << 20)
	}
	return h
}

func (a *ataReport) statistic(page, offset int) number {
	for _, p := range a.Statistics.Pages {
		for _, entry := range p.Table {
			if p.Number == page && entry.Offset == offset && entry.Flags.Valid {
				return entry.Value
			}
		}
	}
	return number{}
}

func (a *ataReport) attribute(name string) number {
	for _, entry := range a.Attributes.Table {
		if entry.Name == name {
			return entry.Raw
		}
	}
	return number{}
}
