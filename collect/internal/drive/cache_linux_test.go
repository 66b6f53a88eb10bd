package drive

import (
	"os"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

const (
	onUSB     = "pci0000:00/usb2/2-1/host6/block/sda"
	cacheType = "device/scsi_disk/0:0:0:0/cache_type"
)

const nvmeWithCache = `"nvme set-feature --namespace-id=0xffffffff"*--value=0*) : > off;;
"nvme set-feature --namespace-id=0xffffffff"*--value=1*) rm off;;
"nvme set-feature"*) echo "NVMe status: Feature Not Namespace Specific(0x410f)" >&2; exit 1;;
"nvme get-feature"*) [ -e off ] && v=00000000 || v=0x00000001
	echo "get-feature:0x06 (Volatile Write Cache), Current value:$v";;`

const ataWithCache = `"hdparm -W0"*) : > off;;
"hdparm -W1"*) rm off;;
"hdparm -W "*) [ -e off ] && echo " write-caching =  0 (off)" || echo " write-caching =  1 (on)";;`

// scsiWithCache follows what is written to the kernel's file.
const scsiWithCache = `sg_modes*--control=1*) printf '88\n12\n04\n';;
sg_modes*) grep -q back sda/` + cacheType + ` && printf '88\n12\n14\n' || printf '88\n12\n10\n';;`

func cachingPage(flags string) string { return `sg_modes*) printf '08\n12\n` + flags + `\n00\n';;` }

func TestTheDriveIsAskedAboutItsCache(t *testing.T) {
	const noAnswer = `hdparm*) echo " write-caching = not supported";;`
	for name, c := range map[string]struct {
		sysfs, vendor, answers string
		want                   results.CacheState
	}{
		"NVMe":                        {"nvme0n1", "", nvmeWithCache, results.CacheEnabled},
		"NVMe without a cache":        {"nvme0n1", "", identifies(`"oacs":2,"fna":0,"nn":1,"vwc":6`), results.CacheDisabled},
		"NVMe that does not answer":   {"nvme0n1", "", identifies(`"oacs":2,"fna":0,"nn":1,"vwc":7`), results.CacheUnknown},
		"SCSI, on":                    {"sda", "ACME", cachingPage("14"), results.CacheEnabled},
		"SCSI, off":                   {"sda", "ACME", cachingPage("10"), results.CacheDisabled},
		"SCSI without the page":       {"sda", "ACME", "sg_modes*) exit 5;;", results.CacheUnknown},
		"SCSI with another page":      {"sda", "ACME", `sg_modes*) printf '01\n0a\n00\n';;`, results.CacheUnknown},
		"SATA, against its adapter":   {"sda", "ATA", ataWithCache + cachingPage("00"), results.CacheEnabled},
		"SATA, through its adapter":   {"sda", "ATA", noAnswer + cachingPage("00"), results.CacheDisabled},
		"USB, against its bridge":     {onUSB, "ACME", ataWithCache + cachingPage("00"), results.CacheEnabled},
		"USB, with only its bridge's": {onUSB, "ACME", noAnswer + cachingPage("00"), results.CacheUnknown},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStandIn(t, c.sysfs, c.answers)
			testkit.Write(t, s.Sysfs, "device/vendor", c.vendor+"     \n")
			testkit.Write(t, s.Sysfs, cacheType, "write through\n")
			testkit.Write(t, s.Sysfs, "queue/write_cache", "write through\n")
			if got, err := s.Cache(t.Context()); got != c.want || (err != nil) != (got == results.CacheUnknown) {
				t.Errorf("the cache is %s (%v), want %s", got, err, c.want)
			}
		})
	}
}

func TestTheCacheIsSwitchedAndPutBack(t *testing.T) {
	for name, c := range map[string]struct{ sysfs, answers, file, on, off string }{
		"NVMe":                    {"nvme0n1", nvmeWithCache, "unused", "", ""},
		"USB":                     {onUSB, ataWithCache, cacheType, "write through", "write through"},
		"SCSI":                    {"sda", scsiWithCache, cacheType, "write back", "write through"},
		"SCSI with no read cache": {"sda", scsiWithCache, cacheType, "write back, no read (daft)", "none"},
		"virtio":                  {"vda", "", "cache_type", "write back", "write through"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStandIn(t, c.sysfs, c.answers)
			file := testkit.Write(t, s.Sysfs, c.file, c.on)
			testkit.Check(t, s.CanDisableCache(t.Context()))
			set := func(want results.CacheState, word string) {
				testkit.Check(t, s.SetCache(t.Context(), want))
				got := testkit.Must(s.Cache(t.Context()))
				if told := string(testkit.Must(os.ReadFile(file))); got != want || told != word {
					t.Errorf("the cache is %s, and the kernel was told %q", got, told)
				}
			}
			set(results.CacheDisabled, c.off)
			set(results.CacheEnabled, c.on)
		})
	}
}

func TestACacheThatCannotBeSwitchedIsRefused(t *testing.T) {
	s := newStandIn(t, "sda", `sg_modes*--control=1*) printf '88\n12\n00\n';;`, scsiWithCache)
	testkit.Write(t, s.Sysfs, cacheType, "write back\n")
	testkit.Refused(t, s.CanDisableCache(t.Context()), "DRIVE", "no switch")
	s.uninstall(t, "sg_modes")
	testkit.Refused(t, s.CanDisableCache(t.Context()), "install sg3-utils")

	s = newStandIn(t, "vda")
	testkit.Check(t, os.Chmod(testkit.Write(t, s.Sysfs, "cache_type", "write back\n"), 0o444))
	testkit.Refused(t, s.CanDisableCache(t.Context()), "no switch")

	s = newStandIn(t, "loop0")
	testkit.Write(t, s.Sysfs, "queue/write_cache", "write back\n")
	testkit.Refused(t, s.CanDisableCache(t.Context()), "no switch")
	testkit.Write(t, s.Sysfs, "queue/write_cache", "write through\n")
	testkit.Refused(t, s.CanDisableCache(t.Context()), "cannot be asked")

	s = newStandIn(t, "nvme0n1", `"nvme set-feature"*) ;;`, nvmeWithCache)
	testkit.Refused(t, s.SetCache(t.Context(), results.CacheDisabled), "ignored")
}

func TestACacheCanBeSetIfItIsSoAlreadyOrHasASwitch(t *testing.T) {
	s := newStandIn(t, "nvme0n1", nvmeWithCache)
	testkit.Check(t, s.CanSetCache(t.Context(), results.CacheDisabled))
	testkit.Check(t, s.SetCache(t.Context(), results.CacheDisabled))
	testkit.Check(t, s.CanSetCache(t.Context(), results.CacheEnabled))

	s = newStandIn(t, "nvme0n1", identifies(`"oacs":2,"fna":0,"nn":1,"vwc":6`))
	testkit.Check(t, s.CanSetCache(t.Context(), results.CacheDisabled))
	testkit.Refused(t, s.CanSetCache(t.Context(), results.CacheEnabled), "cannot be enabled", "no volatile write cache")

	s = newStandIn(t, "loop0")
	testkit.Refused(t, s.CanSetCache(t.Context(), results.CacheEnabled), "DRIVE", "cannot be asked")
	testkit.Write(t, s.Sysfs, "queue/write_cache", "write back\n")
	testkit.Check(t, s.CanSetCache(t.Context(), results.CacheEnabled))
	err := s.CanSetCache(t.Context(), results.CacheDisabled)
	testkit.Refused(t, err, "cannot be disabled", "no switch")
	if strings.Contains(err.Error(), " --") {
		t.Errorf("it names a flag: %v", err)
	}
}

func TestTheCacheOfAPathThatTheDriveHasLeftIsNotTouched(t *testing.T) {
	s := newStandIn(t, "nvme0n1", nvmeWithCache)
	s.Release()
	testkit.Refused(t, s.SetCache(t.Context(), results.CacheDisabled), "the drive is gone")
	if strings.Contains(s.ran(), "set-feature") {
		t.Errorf("it ran:\n%s", s.ran())
	}
}
