package pmem

import (
	"bytes"
	"os"
	"os/exec"
	"strconv"
	"testing"
	"time"

	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

func TestReadsReallyLoadTheData(t *testing.T) {
	r := &Runner{epoch: time.Now(), target: target{bytes: 4096, memory: bytes.Repeat([]byte{7}, 4096)}}
	s := newStep(r, load.Job{Workers: 1, Interval: time.Second, Steps: []load.Step{{Mixed: &load.Mixed{Streams: []spec.IOStream{{Bytes: 64}}}}}})
	s.vigil = engine.KeepVigil(r.Now)
	defer s.vigil.End()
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
}

// intervals is a sink that keeps them.
type intervals []engine.Interval

func (all *intervals) Interval(iv engine.Interval) error {
	*all = append(*all, iv)
	return nil
}

func (*intervals) Histogram(int, int, results.Histogram) error { return nil }

func (*intervals) Tick(engine.Live) {}

func TestASuspensionIsRecordedAndIsNoResponseTime(t *testing.T) {
	r := &Runner{epoch: time.Now(), timeout: time.Minute, target: target{bytes: 4096}}
	stopped := false
	r.read = func([]byte, int64) error {
		if stopped {
			return nil
		}
		stopped = true
		return exec.Command("sh", "-c", "kill -STOP $0; sleep 1.5; kill -CONT $0", strconv.Itoa(os.Getpid())).Run()
	}
	step := load.Step{
		Mixed: &load.Mixed{Streams: []spec.IOStream{{Bytes: 64}}, Weights: [][]int64{{1}}},
		Parts: []load.Part{{Name: results.Measurement, Length: time.Second}},
	}
	var got intervals
	testkit.Check(t, newStep(r, load.Job{Workers: 1, Interval: time.Second, Steps: []load.Step{step}}).run(t.Context(), &got))
	if iv := got[0]; iv.Suspended == 0 || iv.Streams[0].MaxResponse >= 1500*time.Millisecond {
		t.Errorf("suspended for %v, with a longest response of %v", iv.Suspended, iv.Streams[0].MaxResponse)
	}
}
