package metrics

import (
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// benchmark is what differs between benchmarks.
type benchmark struct {
	// compute sets the benchmark's own field of the figures. It is nil for a run that follows no standard.
	compute func(*Figures, *results.Run, *disclosure.Disclosure)
	// compare enters the figures by which its runs are compared.
	compare func(entry, *Figures)
}

var benchmarks = map[results.Benchmark]benchmark{
	results.SPC1:    {spc1, entry.spc1},
	results.SPC2:    {spc2, entry.spc2},
	results.PTS:     {pts, entry.pts},
	results.PM:      {pm, entry.pm},
	results.SSD:     {ssd, entry.ssd},
	results.Custom:  {nil, entry.phases},
	results.Fio:     {nil, entry.phases},
	results.Vdbench: {nil, entry.phases},
}

// alike reports whether runs of two benchmarks may be compared.
func alike(a, b results.Benchmark) bool {
	return a == b || benchmarks[a].compute == nil && benchmarks[b].compute == nil
}
