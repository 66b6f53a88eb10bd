package metrics

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

func TestTable61(t *testing.T) {
	for most, want := range map[int]string{5: "[5 4 3 2 1]", 9: "[9 4 3 2 1]", 10: "[10 5 3 2 1]", 13: "[13 6 3 2 1]", 15: "[15 7 3 2 1]", 16: "[16 8 4 2 1]", 101: "[101 50 25 12 1]"} {
		if got := fmt.Sprint(spec.StreamCounts(most)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// example is a run with the rates and the power of SPC-2 12.7, metered on two inputs.
func example() *results.Run {
	part := &results.Part{Header: results.Header{Benchmark: results.SPC2}}
	logs := []*results.Power{{Input: "left"}, {Input: "right"}}
	add := func(name string, mbps, watts float64) {
		start := time.Duration(len(part.Samples)) * 10 * time.Second
		part.Samples = append(part.Samples, results.Sample{Phase: name, Part: results.Measurement, Start: start, Length: 10 * time.Second, Active: 1,
			Streams: []results.StreamCounts{{Counts: results.Counts{Requests: 1, Bytes: int64(math.Round(mbps * 1e7))}}}})
		for i, log := range logs {
			share := watts * []float64{0.25, 0.75}[i]
			log.At, log.Watts = append(log.At, start, start+5*time.Second), append(log.Watts, share-1, share+1)
		}
	}
	add(spec.IdleLast, 0, 5987.20)
	for _, q := range spec.SPC2Sequences {
		levels := map[string][4]float64{spec.LFP: {8661.17, 6278.14, 7280.92, 6230.91}, spec.LDQ: {10213.16, 6318.43, 7770.90, 6223.47}}[q.Test]
		add(q.Run(0), 100, 7000) // the most streams are not the fastest
		add(q.Run(1), levels[0], levels[1])
		add(q.Run(2), levels[2], levels[3])
	}
	add(spec.VOD, 4617.93, 6066.36)
	part.Events = []results.Event{{Power: logs[0]}, {Power: logs[1]}}
	return &results.Run{Parts: []*results.Part{part}}
}

func TestTheEnergyExample(t *testing.T) {
	run := example()
	f, _ := Compute(run, nil)
	c := f.SPC2.Energy.Composite
	got := fmt.Sprintf("%.2f %.2f %.2f %.2f %.2f %.2f %.2f %.0f", *f.SPC2.MBps, c.HeavyMBps, c.HeavyWatts, c.ModerateMBps, c.ModerateWatts, c.NominalWatts, c.NominalMBps, c.AnnualKWh)
	if want := "7830.75 7830.75 6220.98 6556.58 6173.58 6131.11 4942.51 53709"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	d := &disclosure.Disclosure{}
	d.Submission.ReportedRuns.LDQ = []int{1, 6, 11, 16}
	if f, _ = Compute(run, d); *f.SPC2.LDQMBps != 100 || math.Round(f.SPC2.Energy.LDQ.HeavyWatts) != 7000 {
		t.Errorf("the sponsor's choice gives %v MB/s", *f.SPC2.LDQMBps)
	}
	log := run.First().Events[1].Power
	log.At, log.Watts = log.At[3:], log.Watts[3:] // 15 s, which is more than one lost reading
	if f, _ = Compute(run, nil); f.SPC2.Energy.Composite != nil {
		t.Error("a log that begins late gave figures")
	}
}

func TestAMirrorCountsUnusedAddressesTwice(t *testing.T) {
	gb := func(n int64) *disclosure.Capacity { return new(disclosure.Capacity(n * spec.GB)) }
	s := &disclosure.Storage{Devices: []disclosure.Device{{Count: 10, Capacity: *gb(100)}}, Hierarchy: disclosure.Hierarchy{
		Addressable: gb(400), Configured: gb(900), DataProtection: gb(400), Required: gb(70), GlobalOverhead: gb(20), Mirrored: new(true),
	}}
	h := hierarchy(example(), s, 350*spec.GB)
	if got := fmt.Sprint(h.Unused/spec.GB, h.ApplicationPercent, h.ProtectedApplicationPercent, h.UnusedPercent, Ratio(h.ASU, h.Configured)); got != "210 35 70 21 38.88" {
		t.Error(got)
	}
}

func TestUnusedProtectionIsNotCountedAsUsed(t *testing.T) {
	tb := func(n int64) *disclosure.Capacity { return new(disclosure.Capacity(n * 1e12)) }
	for _, c := range []struct {
		protection int64
		mirrored   bool
		declared   *disclosure.Capacity
		want       float64
	}{
		{50, true, nil, 40},
		{80, true, nil, 40},
		{20, true, nil, 40},
		{20, false, nil, 25}, // a quarter of the 80 TB for data is in use
		{50, true, tb(10), 60},
		{50, true, tb(70), 20},
	} {
		s := &disclosure.Storage{Devices: []disclosure.Device{{Count: 10, Capacity: *tb(10)}}, Hierarchy: disclosure.Hierarchy{
			Addressable: tb(20), Configured: tb(100), DataProtection: tb(c.protection), Required: tb(0), GlobalOverhead: tb(0),
			Mirrored: &c.mirrored, UnusedDataProtection: c.declared,
		}}
		is(t, fmt.Sprintf("%+v", c), 9, hierarchy(example(), s, 20e12).ProtectedApplicationPercent, c.want)
	}
}
