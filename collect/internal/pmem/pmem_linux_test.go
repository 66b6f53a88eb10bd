package pmem

import (
	"bytes"
	"testing"
	"time"

	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

func TestReadsReallyLoadTheData(t *testing.T) {
	r := &Runner{epoch: time.Now(), target: target{bytes: 4096, memory: bytes.Repeat([]byte{7}, 4096)}}
	s := newStep(r, load.Job{Workers: 1, Interval: time.Second, Steps: []load.Step{{Mixed: &load.Mixed{Streams: []spec.IOStream{{Bytes: 64}}}}}})
	reader := s.threads[0]
	for reader.streams[0].Requests == 0 {
		testkit.Check(t, reader.until(r.Now()+time.Millisecond))
	}
	if !bytes.Equal(reader.space[:65], append(bytes.Repeat([]byte{7}, 64), 0)) {
		t.Errorf("the buffer holds %v", reader.space[:65])
	}
}

func TestPairsThatTheSpecificationRulesOut(t *testing.T) {
	testkit.Refused(t, Check(spec.BlockIO, results.Volume{Kind: results.DAXDevice}), "3.3.3")
	testkit.Refused(t, Check(spec.NoSync, results.Volume{Kind: results.BlockDevice}), "3.3.3")
	testkit.Check(t, Check(spec.NoSync, results.Volume{Kind: results.DAXDevice}))
	for name, want := range map[string]string{"pmem0s": spec.SectorMode, "pmem1.2": spec.RawMode, "sdx": spec.NoNamespace} {
		if got := namespaceOf(results.Volume{Kind: results.BlockDevice, Path: testkit.Write(t, t.TempDir(), name, "")}); got != want {
			t.Errorf("%s is %s", name, got)
		}
	}
}

func TestModulesAndRegionsAreRead(t *testing.T) {
	bus := t.TempDir()
	for name, text := range map[string]string{"nmem0/state": "", "nmem1/state": "", "region0/size": "1024\n", "region0/mappings": "2\n"} {
		testkit.Write(t, bus, name, text)
	}
	if modules, regions := inventory(bus); modules != 2 || len(regions) != 1 || regions[0] != (results.Region{Bytes: 1024, Modules: 2}) {
		t.Error(modules, regions)
	}
}
