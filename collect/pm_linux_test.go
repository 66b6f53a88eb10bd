package collect

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func shortPM(t *testing.T, mode string) PMPlan {
	return PMPlan{
		Options: Options{Out: filepath.Join(t.TempDir(), "run"), Scratch: testkit.DiskDir(t), Capacity: 4 * spec.MiB, TimeScale: new(0.004)},
		Test:    spec.PMComposite, Mode: mode, Threads: []int{3}, Streams: []spec.IOStream{{Bytes: 64}, {Bytes: 100, Write: true, Sequential: true}},
	}
}

func TestEveryAccessModeRuns(t *testing.T) {
	for _, mode := range spec.PMModes {
		p := shortPM(t, mode)
		err := finish(PM(p))
		if err != nil && strings.Contains(err.Error(), "this processor cannot") {
			continue
		}
		testkit.Check(t, err)
		f := testkit.Must(metrics.Compute(open(t, p.Out), nil))
		h := f.PM.Sweeps[0].HistogramAt(f.PM.Sweeps[0].Min)
		if f.PM.Mode != mode || f.PM.PersistentMemory || f.PM.TimerNs <= 0 || len(f.PM.Sweeps[0].Points) != 2 || h.Phase.Measured.Requests == 0 {
			t.Errorf("%s: %+v", mode, f.PM)
		}
	}
}

// cutter empties a file at the first notice, which comes once it is mapped.
type cutter string

func (cutter) Progress(Progress) {}
func (c cutter) Notice(string)   { _ = os.Truncate(string(c), 0) }

func TestABusErrorIsAFailedRequest(t *testing.T) {
	p := shortPM(t, spec.NoSync)
	job := testkit.Must(PM(p))
	defer job.Close()
	err := job.Run(t.Context(), key, cutter(filepath.Join(p.Scratch, "asu1.dat")))
	testkit.Refused(t, err, "bus error")
	if cut, ok := errors.AsType[*CutShortError](err); !ok || !cut.Sealed || metrics.Sum(open(t, p.Out).First().Samples, nil).Failed != 1 {
		t.Errorf("%v", err)
	}
}

func TestABlockDeviceTakesWholeSectorsThroughSystemCalls(t *testing.T) {
	p := shortPM(t, spec.NoSync)
	p.Target, _ = testkit.Loop(t, testkit.Sparse(t, p.Scratch, "disk", 4*spec.MiB), 512)
	p.Scratch, p.Capacity = "", 0
	testkit.Refused(t, finish(PM(p)), "3.3.3")
	p.Mode = spec.BlockIO
	testkit.Refused(t, finish(PM(p)), "RND 64B Read", "sectors")
	p.Streams = []results.IOStream{{Bytes: 512, Write: true}, {Bytes: 4096}}
	testkit.Check(t, finish(PM(p)))
}
