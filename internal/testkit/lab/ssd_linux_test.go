package lab_test

import (
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/lab"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate"
)

// shortSSD makes every test brief enough for an emulated machine, and saturation long enough for a temperature.
const shortSSD = "--time-scale 0.0005 --max-rounds 2 --fillings 1 --threads 2 --depth 2 --round-time 4m " +
	"--hir-bursts 3 --hir-load-time 2m --xsr-depth 2 --xsr-sequential-time 10m --xsr-random-time 10m " +
	"--dirth-level 4,2,1 --dirth-limit 1s --dirth-point-writes 2m --wsat-fills 1000 --wsat-time 2h"

func TestTheSSDTests(t *testing.T) {
	t.Parallel()
	l := lab.New(t)
	p := &purgeLab{Lab: l}
	p.Guest = l.Boot(t,
		lab.NVMe("SOUND", l.Image(t, 32<<20)),
		lab.NVMe("WORN", l.Image(t, 32<<20), "smart_critical_warning=4"),
		lab.SATA("SATA", l.Image(t, 32<<20), 0),
	)
	collect := func(t *testing.T, serial, what string) *results.Run {
		p.Run(t, "assay collect ssd %s --target %s --out %s %s", what, p.Node(t, serial), folderOf(t), shortSSD)
		return p.Open(t, folderOf(t))
	}

	t.Run("every test", func(t *testing.T) {
		run := collect(t, "SOUND", "all,hir,xsr,dirth --profile enterprise --purge nvme-format")
		p.wantPurged(t, folderOf(t), 8, results.CacheDisabled)
		p.Run(t, nvmeCacheIsOn, p.Node(t, "SOUND"))
		for _, rule := range []string{"finished", "purge", "write-cache", "active-range", "steps", "health"} {
			wantWorst(t, run, rule, validate.Pass)
		}
		wantWorst(t, run, "durations", validate.Fail)
		m := testkit.Must(metrics.Compute(run, nil)).SSD
		for _, test := range m.Tests {
			if h := test.Health; *h.MaxCelsius != 50 || *h.MediaErrors != 0 || *h.End.HostBytes <= *h.Start.HostBytes {
				t.Errorf("%s has the health %+v", test.ID, h)
			}
		}
		if n := len(m.Test("wsat").Health.Temperatures); n < 3 {
			t.Errorf("saturation has %d temperatures, and so none from under the load", n)
		}
	})
	t.Run("a client drive with a warning", func(t *testing.T) {
		run := collect(t, "WORN", "throughput --profile client --purge nvme-format")
		p.wantPurged(t, folderOf(t), 2, results.CacheEnabled)
		wantWorst(t, run, "health", validate.Review)
	})
	t.Run("smartctl", func(t *testing.T) {
		run := collect(t, "SATA", "xsr --profile enterprise --purge none")
		h := testkit.Must(metrics.Compute(run, nil)).SSD.Test("xsr").Health
		if h.MaxCelsius == nil || !strings.HasPrefix(h.Start.Commands[0].Line, "smartctl") {
			t.Errorf("the health is %+v", h)
		}
	})
}
