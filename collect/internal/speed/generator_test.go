//go:build linux

package speed

import (
	"cmp"
	"os"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/assay-storage/assay/collect/internal/content"
	"github.com/assay-storage/assay/collect/internal/engine"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/workload"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

// counter takes all of an engine's statistics, and keeps the number of requests.
type counter struct{ requests int64 }

func (c *counter) Interval(iv engine.Interval) error {
	for _, s := range iv.Streams {
		c.requests += s.Requests
	}
	return iv.Failure
}

func (*counter) Histogram(int, int, results.Histogram) error { return nil }

func (*counter) Tick(engine.Live) {}

var timedParts = []load.Part{{Name: results.Measurement, Length: each}}

// rate runs a step, on one worker unless told, and returns its requests for each second of real time.
func rate(b *testing.B, cfg engine.Config, step load.Step, depth int) float64 {
	cfg.Workers, cfg.Timeout = cmp.Or(cfg.Workers, 1), time.Minute
	job := load.Job{Steps: []load.Step{step}, Depth: depth, Interval: time.Second}
	runner := testkit.Must(load.OpenLocal(cfg, load.Setup{}, []load.Job{job}))
	defer runner.Close()
	var c counter
	start := time.Now()
	testkit.Must(runner.Run(b.Context(), job, &c))
	return float64(c.requests) / time.Since(start).Seconds()
}

// BenchmarkTargetCeiling goes below the guard, which refuses character devices.
func BenchmarkTargetCeiling(b *testing.B) {
	zero := testkit.Must(os.Open("/dev/zero"))
	defer zero.Close()
	cfg := engine.Config{Name: engine.IOUring, Spaces: [][]engine.Volume{{{File: zero, Name: zero.Name(), Bytes: fileBytes}}}}
	step := load.Step{Parts: timedParts, Plain: &load.Plain{Area: workload.Whole(fileBytes), Bytes: 4096, Align: 4096, ReadPercent: 100}}
	sideBySide(b, "IOPS", func() float64 { return rate(b, cfg, step, 32) }, func() float64 {
		return fio(b, slices.Concat(tuned, timed(), []string{"--filename=/dev/zero", "--readonly", "--size=2g", "--rw=randread", "--bs=4k", "--iodepth=32"})...).iops
	})
}

// BenchmarkTargetSPC1WithoutIO includes the cost of a device model, which fio's null engine does not have.
func BenchmarkTargetSPC1WithoutIO(b *testing.B) {
	cfg := engine.Config{Spaces: [][]engine.Volume{{{Bytes: 450 * spec.GiB}}, {{Bytes: 450 * spec.GiB}}, {{Bytes: 100 * spec.GiB}}}}
	// Ten million requests, which arrive several at a time, as they do when the generator is at its limit.
	step := load.Step{Parts: []load.Part{{Name: results.Measurement, Length: time.Millisecond}}, Load: 10e9, SPC1: &load.SPC1{SSUs: 1000}}
	sideBySide(b, "IOPS", func() float64 {
		cfg.Model = &engine.Model{Channels: 1024, BytesPerSecond: 1e15}
		return rate(b, cfg, step, 32)
	}, func() float64 {
		return fio(b, slices.Concat(timed(), tuned[3:], []string{"--ioengine=null", "--size=1000g", "--rw=randrw", "--rwmixread=40", "--bs=8k", "--iodepth=32"})...).iops
	})
}

// BenchmarkTargetPrefill overwrites a file that is already allocated, on both sides.
func BenchmarkTargetPrefill(b *testing.B) {
	path := filled(b)
	file := testkit.Must(os.OpenFile(path, os.O_WRONLY|syscall.O_DIRECT, 0))
	defer file.Close()
	cfg := engine.Config{Name: engine.IOUring, Workers: runtime.NumCPU(), Spaces: [][]engine.Volume{{{File: file, Name: path, Bytes: fileBytes}}}}
	sideBySide(b, "MB/s", func() float64 { return rate(b, cfg, load.Step{Prefill: &load.Prefill{}}, 16) * spec.MiB / spec.MB }, func() float64 {
		return fio(b, slices.Concat(tuned, []string{"--direct=1", "--filename=" + path, "--rw=write", "--bs=1m", "--iodepth=16"})...).mbps
	})
}

func BenchmarkTargetContent(b *testing.B) {
	var rates []float64
	for buf := make([]byte, spec.MiB); b.Loop(); {
		start := time.Now()
		for i := range uint64(1024) {
			content.Mixed(buf, 1, i*256)
		}
		rates = append(rates, spec.GiB/time.Since(start).Seconds()/spec.GB)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(rates), "GB/s")
}
