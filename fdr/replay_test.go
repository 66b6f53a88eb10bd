package fdr

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// spike is the requests of one stream in one step of a long replay. No other step has a tenth of that.
const spike = 90_000_000

// longReplay replaces the example's three steps with many, which all differ.
func longReplay(steps int) change {
	return func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
		p := run.First()
		first := p.Samples[len(p.Samples)-3]
		p.Samples = p.Samples[:len(p.Samples)-3]
		itsHistogram := func(e results.Event) bool { return e.Phase == first.Phase && e.Histogram != nil }
		p.Events = slices.DeleteFunc(p.Events, itsHistogram)
		capture := p.Plan.PM.Capture
		capture.Steps, capture.Replayed, capture.Requests = steps, steps, nil
		for i := range steps {
			s := first
			s.Start += time.Duration(i) * time.Second
			s.Streams = slices.Clone(first.Streams)
			var mix []int64
			for k := range s.Streams {
				n := int64(1000 + (i+1)*(k+3)*7919%1_000_003)
				if i == steps/3 && k == 0 {
					n = spike
				}
				s.Streams[k].Counts = results.Counts{
					Requests:    n,
					Bytes:       4096 * n,
					Response:    time.Second,
					MaxResponse: time.Duration(n),
				}
				mix = append(mix, n)
			}
			p.Samples = append(p.Samples, s)
			capture.Requests = append(capture.Requests, mix)
		}
	}
}

func TestADaysReplayGivesSmallDocuments(t *testing.T) {
	t.Parallel()
	slow(t)
	run, d := load(t, "pm-replay")
	longReplay(86_400)(t, run, d)
	for _, f := range testkit.Must(Build(run, d, Options{})) {
		if f.Name != section.SupportingFile && len(f.Data) > 1e6 {
			t.Errorf("%s has %d bytes", f.Name, len(f.Data))
		}
	}
}

func TestALongReplayKeepsItsPeak(t *testing.T) {
	t.Parallel()
	r := readChanged(t, "pm-replay", section.ReportFile, longReplay(1000))
	r.has("Each column stands for 4 intervals", "1,000 steps in 16 min 40 s", "P4  IOPS vs Time: The Replay")
	c := chartTitled(r.document, "P2  IO Stream Map by Quantity of IOs and IOPS")
	if first := c.Series[1].Y; len(first) != 250 || slices.Max(first) != spike {
		t.Errorf("P2 has %d columns, up to %g", len(first), slices.Max(first))
	}
}

func TestAReplaysSummaryHasWhatRan(t *testing.T) {
	t.Parallel()
	r := read(t, "pm-replay", section.ReportFile)
	r.has("16 for each stream alone; 128 in the replay", "3 steps in 3 s")
	r.lacks("0 workers")
	const title = "Each stream's share of the replay's requests (%)"
	r.cell(title, "Captured", "RND 4K Read", "40.0")
	r.cell(title, "Issued", "RND 4K Read", "25.8") // 70% of 2.0 million and 20% of 2.3, among 7.2
}

func TestAStepWithoutRequestsHasNoResponseTime(t *testing.T) {
	t.Parallel()
	idle := func(_ *testing.T, run *results.Run, _ *disclosure.Disclosure) {
		for _, s := range run.First().Samples {
			if strings.HasPrefix(s.Phase, "RND 512B Write") {
				s.Streams[0].Counts = results.Counts{}
			}
		}
	}
	r := readChanged(t, "pm-replay", section.ReportFile, idle)
	r.cell("The segments", "RND 512B Write", "Mean (µs)", block.Dash)
	r.cell("The segments", "RND 512B Write", "Maximum (µs)", block.Dash)
}

func TestALongReplayHasItsOwnAxisOfTime(t *testing.T) {
	t.Parallel()
	run, d := load(t, "pm-replay")
	// Each stream runs alone for a minute, and the replay may take six tenths of that.
	most := 36 * len(testkit.Must(metrics.Compute(run, d)).PM.Segments)
	readChanged(t, "pm-replay", section.ReportFile, longReplay(most)).lacks(": The Replay")
	readChanged(t, "pm-replay", section.ReportFile, longReplay(most+1)).has(": Each Stream Alone", ": The Replay")
}
