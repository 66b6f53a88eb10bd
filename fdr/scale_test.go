package fdr

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/fdr/internal/render/pdf"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// This file reports results of the size that sponsors publish.

const manyHosts, manyVolumes = 56, 400

func multipathName(host, volume int) string {
	return fmt.Sprintf("/dev/disk/by-id/dm-uuid-mpath-3600a0980383047%08x%010x", host, volume)
}

// onManyVolumes shares each ASU out, in proportion to its size.
func onManyVolumes(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	counts := []int{manyVolumes}
	if run.First().Benchmark == results.SPC1 {
		counts = []int{manyVolumes * 45 / 100, manyVolumes * 45 / 100, manyVolumes / 10}
	}
	var volumes []results.Volume
	for asu, v := range run.First().Volumes {
		v.UsedBytes = v.UsedBytes / int64(counts[asu]) / 4096 * 4096
		v.Bytes = v.UsedBytes
		v.Vendor = "Example"
		v.Model = "Model Array 24"
		for range counts[asu] {
			v.Path = multipathName(0, len(volumes))
			v.ID = fmt.Sprintf("naa.600a0980383047%018x", len(volumes))
			volumes = append(volumes, v)
		}
	}
	for _, p := range run.Parts {
		p.Volumes = volumes
	}
}

// onManyHosts has two kinds of host, each with its own path for every volume.
func onManyHosts(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	fleet := &results.Fleet{}
	for host := range manyHosts {
		share := results.HostShare{
			Engine:          "io_uring",
			Workers:         16,
			Depth:           768,
			ClockDifference: time.Duration(host%9-3) * 700 * time.Microsecond,
			ScheduleError:   time.Duration(host%5+1) * 300 * time.Microsecond,
		}
		for volume := range run.First().Volumes {
			share.Paths = append(share.Paths, multipathName(host, volume))
		}
		share.Add("all", int64(1_700_000_000+host*12_345))
		fleet.Shares = append(fleet.Shares, share)
	}
	run.First().Events = append(run.First().Events, results.Event{Fleet: fleet})
	for _, p := range run.Parts {
		p.Hosts = slices.Repeat(p.Hosts, manyHosts)
		for i := range p.Hosts {
			p.Hosts[i].Name = fmt.Sprintf("load-%02d.lab.example", i+1)
			p.Hosts[i].MemoryBytes *= int64(1 + i/40)
		}
	}
}

// fasterAndNoisy multiplies the load. Each interval's rate and response time wander, and a few stall.
func fasterAndNoisy(times int64, wander float64) change {
	return func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
		random := rand.New(rand.NewPCG(1, 2))
		for _, p := range run.Parts {
			for i := range p.Samples {
				s := &p.Samples[i]
				if s.Phase == "PREFILL" || strings.HasPrefix(s.Phase, "PERSIST") || strings.HasPrefix(s.Phase, "VERIFY") {
					continue
				}
				rate := float64(times) * (1 + wander*random.NormFloat64())
				slowness := 1 + 0.05*random.NormFloat64()
				if random.IntN(60) == 0 {
					slowness *= 3
				}
				s.Load *= times
				s.Active *= int(times)
				for k := range s.Streams {
					scale(&s.Streams[k].Counts, rate, slowness)
				}
			}
		}
		scalePlan(run.First().Plan, times)
	}
}

func scale(c *results.Counts, rate, slowness float64) {
	for _, n := range []*int64{&c.Requests, &c.Writes, &c.Bytes, &c.BytesWritten} {
		*n = int64(float64(*n) * rate)
	}
	c.Wait = time.Duration(float64(c.Wait) * rate)
	c.Response = time.Duration(float64(c.Response) * rate * slowness)
	c.MaxResponse = time.Duration(float64(c.MaxResponse) * slowness)
}

func scalePlan(plan results.Plan, times int64) {
	if plan.SPC1 != nil {
		plan.SPC1.IOPS *= times
		return
	}
	plan.SPC2.VODStreams *= int(times)
	for i := range plan.SPC2.Streams {
		plan.SPC2.Streams[i] *= int(times)
	}
}

var atScale = []struct {
	example string
	load    change
	// morePages is how many the FDR may have over that of one host.
	morePages, mostPages, mostBytes int
}{
	{"spc1-replication", fasterAndNoisy(850, 0.001), 2, 30, 250_000},
	{"spc2-energy", fasterAndNoisy(37, 0.04), 2, 100, 1_200_000},
}

func TestManyHostsAndVolumesAreSummarized(t *testing.T) {
	t.Parallel()
	for _, c := range atScale {
		t.Run(c.example, func(t *testing.T) {
			t.Parallel()
			run, d := load(t, c.example)
			for _, change := range []change{onManyVolumes, onManyHosts, c.load} {
				change(t, run, d)
			}
			report := modelsOf(t, run, d)
			wellFilled(t, report)

			press := realPress()
			full := report.named(t, section.FDRFile).document
			pages := len(pdf.Survey(full, press.fonts))
			usual := len(pdf.Survey(reportOf(t, c.example).named(t, section.FDRFile).document, press.fonts))
			if pages > c.mostPages || pages > usual+c.morePages {
				t.Errorf("the FDR has %d pages, and %d with one host", pages, usual)
			}
			if size := len(testkit.Must(press.PDF(full))); size > c.mostBytes {
				t.Errorf("the FDR has %d bytes", size)
			}

			listed := map[string]bool{}
			for _, s := range report.named(t, section.ResultsFile).sheets {
				for _, cell := range slices.Concat(s.Rows...) {
					listed[cell.Text] = true
				}
			}
			for host, h := range run.First().Hosts {
				for volume, v := range run.First().Volumes {
					if !listed[h.Name] || !listed[v.ID] || !listed[multipathName(host, volume)] {
						t.Fatalf("the workbook lacks %s, its volume %d, or its path for that", h.Name, volume+1)
					}
				}
			}
		})
	}
}
