package spc

import (
	"testing"

	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func TestWhatADescribedLayoutHolds(t *testing.T) {
	for text, want := range map[string]int64{
		"RAID 5":                                    1100,
		"RAID 6":                                    1000,
		"Three RAID 5 (3+1) groups":                 900,
		"RAID 6 (4D+2P), and 2+1 power supplies":    800,
		"Mirroring":                                 600,
		"Six mirrored pairs":                        600,
		"The pool keeps 2 replicas":                 600,
		"Three-way mirror":                          400,
		"Each block is stored as three copies":      400,
		"RAID 6, with three copies of the metadata": 1000,
		"RAID 5 and a mirrored cache":               1100,
	} {
		s := disclosure.Storage{ProtectionDescription: text, Devices: []disclosure.Device{{Count: 12, Capacity: 100}}}
		if got := DescribedRoom(&s); got != want {
			t.Errorf("%q: got %d, want %d", text, got, want)
		}
	}
}

func TestARepublishedResultKeepsItsOriginalsCode(t *testing.T) {
	for own, want := range map[string]rule.Status{"B00001-1": rule.Pass, "B00009": rule.Pass, "B00009-1": rule.Review} {
		if got := sourceIdentifier("identifier", "B00001", own).Status; got != want {
			t.Errorf("%s: got %s, want %s", own, got, want)
		}
	}
}
