package drive

import (
	"testing"

	"github.com/assay-storage/assay/results"
)

// FuzzHealth checks that whatever a tool prints gives only values that a run can hold.
func FuzzHealth(f *testing.F) {
	for _, seed := range []string{nvmeSample, smartctlNVMeSample, ataSample, scsiSample, dump(ocpPage(0, 1<<40))} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, out string) {
		fromNVMe, _ := parseSmartLog(out)
		fromNVMe.MediaBytes = parseOCPLog(parseDump(out, ocpLogBytes))
		readings := []results.Health{fromNVMe}
		if report, err := parseSmartctl(out); err == nil {
			readings = append(readings, report.health())
		}
		for _, h := range readings {
			if c := h.Celsius; c != nil && (*c < -273 || *c > 1000) {
				t.Errorf("it is at %d °C", *c)
			}
			for i, n := range countersOf(h) {
				if n != nil && (*n < 0 || *n > 1<<61) {
					t.Errorf("counter %d is %d", i, *n)
				}
			}
		}
	})
}
