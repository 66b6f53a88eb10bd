package metrics

import (
	"fmt"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
)

// Headline is one of the figures that a buyer looks for first.
type Headline struct {
	Name  string  `json:"name"`
	Unit  string  `json:"unit"`
	Value float64 `json:"value"`
	// Doubt says why the figure is not that of a drive in steady state. It is empty if it is.
	Doubt string `json:"doubt,omitempty"`

	Test *SSDTest `json:"-"`
}

// The doubts.
const (
	NotSteady   = "not steady"
	NotFinished = "not finished"
	// TooFewRounds is that of a test that ended before it could be judged steady or not.
	TooFewRounds = "too few rounds"
	// NotWornIn is that of a drive that may still have had erased blocks.
	NotWornIn = "not worn in"
)

func (m *SSD) headlines() []Headline {
	all := []Headline{}
	for _, t := range m.Tests {
		add := func(name, unit string, value *float64) {
			if value == nil {
				return
			}
			h := Headline{Name: name, Unit: unit, Value: *value, Doubt: t.doubt(), Test: t}
			if t.Saturation != nil && value == &t.Saturation.NewIOPS { // which no later minute can change
				h.Doubt = ""
			}
			all = append(all, h)
		}
		headlinesOf[t.Name](t, add)
	}
	return all
}

func (t *SSDTest) doubt() string {
	switch {
	case !t.Finished:
		return NotFinished
	case t.Loop != nil && t.Rounds < spec.PTSWindow:
		return TooFewRounds
	case t.Loop != nil && !t.Steady:
		return NotSteady
	case t.WornFills != nil && *t.WornFills < spec.SSDLeastFills:
		return NotWornIn
	}
	return ""
}

// addHeadline leaves out a figure that is nil.
type addHeadline func(name, unit string, value *float64)

var headlinesOf = map[string]func(*SSDTest, addHeadline){
	spec.SSDIOPS:       iopsHeadlines,
	spec.SSDThroughput: throughputHeadlines,
	spec.SSDLatency:    latencyHeadlines,
	spec.SSDSaturation: saturationHeadlines,
	spec.SSDIdle:       idleHeadlines,
	spec.SSDCross:      crossHeadlines,
	spec.SSDDemand:     demandHeadlines,
}

// mixWords names a share of reads as a buyer would.
func mixWords(readPercent int) string {
	switch readPercent {
	case 100:
		return "reads"
	case 0:
		return "writes"
	}
	return fmt.Sprintf("mix of %d%% reads", readPercent)
}

func iopsHeadlines(t *SSDTest, add addHeadline) {
	for _, mix := range []int{100, 65, 0} {
		add("4 KiB random "+mixWords(mix), "IOPS", t.Cell(spec.Cell{ReadPercent: mix, BlockBytes: 4 * spec.KiB}).IOPS)
	}
}

func throughputHeadlines(t *SSDTest, add addHeadline) {
	for _, c := range t.Cells {
		add(human.Block(c.Point.BlockBytes)+" sequential "+mixWords(c.ReadPercent), "MB/s", c.MBps)
	}
}

func latencyHeadlines(t *SSDTest, add addHeadline) {
	for _, mix := range []int{100, 0} {
		c := t.Cell(spec.Cell{ReadPercent: mix, BlockBytes: 4 * spec.KiB})
		add("Mean latency of 4 KiB "+mixWords(mix), "ms", c.AvgMs)
		add("99.999% latency of 4 KiB "+mixWords(mix), "ms", c.FiveNinesMs)
	}
}

func saturationHeadlines(t *SSDTest, add addHeadline) {
	s := t.Saturation
	if s == nil {
		return
	}
	writes := human.Block(t.Pass.Definition.Tracked.BlockBytes) + " random writes"
	add(writes+", new", "IOPS", &s.NewIOPS)
	add(writes+", saturated", "IOPS", &s.SettledIOPS)
	add("Fall from new", "%", &s.FallPercent)
	if s.Cliff != nil {
		add("Written before the cliff", "drive fills", &s.Cliff.Fills)
	}
}

func idleHeadlines(t *SSDTest, add addHeadline) {
	for i, r := range t.Idle {
		if i == 0 || i == len(t.Idle)-1 {
			add("Gain in a burst after "+human.Duration(r.Pause)+" of rest", "%", r.GainPercent)
		}
	}
}

func crossHeadlines(t *SSDTest, add addHeadline) {
	if len(t.Cross.Segments) < 3 {
		return
	}
	add("Lowest sequential rate after random writes", "MB/s", &t.Cross.Segments[2].LowestMBps)
	if seconds := t.Cross.Seconds; seconds != nil {
		add("Time to recover from random writes", "min", new(*seconds/60))
	} else {
		add("Not recovered from random writes after", "min", new(over(t.Cross.Segments[2].Course).Length.Minutes()))
	}
}

func demandHeadlines(t *SSDTest, add addHeadline) {
	for _, p := range t.Demand.Chosen {
		if p.Name != maxPoint {
			continue
		}
		cell := t.Pass.Definition.Tracked
		add(human.Block(cell.BlockBytes)+" random "+mixWords(cell.ReadPercent)+" at peak demand", "IOPS", &p.IOPS)
		if p.Histogram != nil {
			add("99.999% latency at peak demand", "ms", p.Histogram.FiveNinesMs)
		}
	}
}
