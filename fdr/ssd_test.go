package fdr

import (
	"slices"
	"strings"
	"testing"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// onlyTests leaves a run of the SSD tests with some of them.
func onlyTests(tests ...string) change {
	return func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
		p := run.First()
		p.Plan.SSD.Tests = tests
		other := func(phase string) bool {
			test, _, _ := strings.Cut(phase, " ")
			return !slices.Contains(tests, test)
		}
		p.Samples = slices.DeleteFunc(p.Samples, func(s results.Sample) bool { return other(s.Phase) })
		p.Events = slices.DeleteFunc(p.Events, func(e results.Event) bool {
			return e.Pass != nil && other(e.Pass.Test) || e.Phase != "" && other(e.Phase)
		})
	}
}

// unfinished takes away what a run records after its last sample.
func unfinished(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	p := run.First()
	p.Outcome = results.Interrupted
	p.Events = slices.DeleteFunc(p.Events, func(e results.Event) bool {
		if len(p.Samples) == 0 {
			return e.Pass == nil && e.Health == nil
		}
		return e.At > p.Samples[len(p.Samples)-1].End()
	})
}

func troubled(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	for _, e := range run.First().Events {
		if h := e.Health; h != nil && h.Moment == results.AtPassEnd {
			*h.MediaErrors += 2
			*h.ThrottledSeconds += 41
			h.Warnings = []string{"temperature"}
		}
	}
}

func withoutHealth(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	for _, e := range run.First().Events {
		if h := e.Health; h != nil {
			*h = results.Health{Pass: h.Pass, Moment: h.Moment, Unread: "neither nvme-cli nor smartctl is installed"}
		}
	}
}

func otherDepth(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	run.First().Plan.SSD.Depth = 8
}

func shortened(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
	run.First().Plan.TimeScale = 0.5
}

// The figures are worked out from the fixture's description.
func TestTheFirstPageOfAnSSDReport(t *testing.T) {
	t.Parallel()
	r := read(t, "ssd", "report.pdf")
	r.tile("4 KiB random reads", "60,000 IOPS")
	r.tile("4 KiB random mix of 65% reads", "46,000 IOPS")
	r.tile("4 KiB random writes", "20,000 IOPS")
	r.tile("128 KiB sequential reads", "1,038 MB/s")  // 1,200 × 3 × 2 × 1.1 requests a second
	r.tile("128 KiB sequential writes", "346 MB/s")   // 1,200 × 2 × 1.1
	r.tile("1024 KiB sequential reads", "1,510 MB/s") // 200 × 3 × 2 × 1.2
	r.tile("1024 KiB sequential writes", "503 MB/s")
	r.tile("Mean latency of 4 KiB reads", "0.208 ms") // 160 µs × 1.3
	r.tile("99.999% latency of 4 KiB reads", "0.636 ms")
	r.tile("Mean latency of 4 KiB writes", "0.0780 ms")
	r.tile("99.999% latency of 4 KiB writes", "0.236 ms")
	r.tile("4 KiB random writes, new", "100,000 IOPS")
	r.tile("Fall from new", "95.0%")
	r.tile("Written before the cliff", "1.23 drive fills")
	r.tile("Time to recover from random writes", "20 min")
	r.has("No compliance with any edition is claimed.", "cloudharmony/block-storage")
	r.cell("Drive health, from its own log", "wsat", "Temperature (°C)", "35 to 45")
	r.cell("What each pause gave", "25 s", "IOPS in the bursts", "9,000")
	r.cell("IOPS over the window", "6", "Depth 2", "22,857")
	read(t, "ssd", "results.xlsx").number("Summary", "4 KiB random reads", "Value", 60_000)
}
