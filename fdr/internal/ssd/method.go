package ssd

import (
	"fmt"
	"slices"

	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
)

// source is a public implementation, and the parts of the method that are taken from it.
type source struct{ name, follows, parts string }

var sources = []source{
	{"cloudharmony/block-storage", "Enterprise 1.1",
		"IOPS, throughput and latency; the rounds of write saturation; recovery when idle"},
	{"Alan-ADATA/SSS-PTS-TEST", "2.0",
		"The write cache; five nines and the histogram; the end of write saturation; " +
			"and, from it alone, recovery from another load and demand and response"},
	{"ccrssaa/py-sss-pts", "2.0", "The profiles; the three cells on which the IOPS test is judged steady"},
	{"thomas-krenn/TKperf", "Enterprise", "IOPS and latency; the end of write saturation"},
}

func (r report) method() []doc.Block {
	from := block.Table("Where the method comes from", "Repository on GitHub", "Edition it follows", "Taken from it")
	for _, s := range sources {
		from.Add(block.Row(s.name, s.follows, s.parts))
	}
	steady := fmt.Sprintf("Each test begins with a purge, and writes random data. "+
		"A drive is steady when %d rounds in a row have a range of at most %d%% of their average, "+
		"and a fitted line that moves by at most %d%% of it.",
		spec.PTSWindow, spec.PTSRangePercent, spec.PTSSlopePercent)
	return []doc.Block{
		block.Chapter("Method"),
		block.Prose(noClaim + " The checks hold the run to the parameters below. " + steady),
		block.Small(block.WithShares(from, 0.27, 0.18, 0.55)),
		r.parameters(),
	}
}

// parameters has those that bear on the run's tests, in two columns.
func (r report) parameters() doc.Block {
	usual := spec.SSDProfile(r.plan.Profile)
	theirs := usual.Parameters()
	var rows []doc.Row
	for i, p := range r.plan.Parameters() {
		switch {
		case !p.BearsOn(r.plan.Tests...):
		case p.Value == theirs[i].Value:
			rows = append(rows, block.Row(p.Name, p.Value))
		default:
			rows = append(rows, block.Toned(doc.Caution, block.Row(p.Name, p.Value+", changed from "+theirs[i].Value)))
		}
	}
	half := func(title string, rows []doc.Row) []doc.Block {
		return []doc.Block{block.Small(block.WithShares(block.Facts(title, slices.Clone(rows)...), 0.6, 0.4))}
	}
	split := (len(rows) + 1) / 2
	return block.Halves(half("Parameters", rows[:split]), half("Parameters, continued", rows[split:]))
}

// procedure says what the plan has a test do.
func (r report) procedure(t *metrics.SSDTest) string {
	m, test := r.plan, t.Pass.Definition
	switch t.Name {
	case spec.SSDSaturation:
		return fmt.Sprintf("The purged drive takes random writes of %s at %s, for %s or %s, whichever comes first. "+
			"Steady state is judged on the last minute of every %s.",
			human.Block(m.Saturation.BlockBytes), queues(m.Queues), human.Count(m.Saturation.Fills, "drive fill"),
			human.Duration(m.Saturation.Limit), human.Duration(m.Saturation.Round))
	case spec.SSDIdle:
		return fmt.Sprintf("Random writes of %s at %s bring the purged drive to steady state. "+
			"Then, for each pause, it takes %s of %s with that pause between them, and %s of writes without one.",
			human.Block(m.Idle.BlockBytes), queues(m.Queues), human.Count(m.Idle.Bursts, "burst"),
			human.Duration(m.Idle.Burst), human.Duration(m.Idle.Load))
	case spec.SSDCross:
		return fmt.Sprintf("At %s, the purged drive takes sequential writes of %s for %s, "+
			"random writes of %s for %s, and then the sequential writes again.",
			queues(m.Cross.Queues), human.Block(m.Cross.SequentialBytes), human.Duration(m.Cross.Sequential),
			human.Block(m.Cross.RandomBytes), human.Duration(m.Cross.Random))
	case spec.SSDDemand:
		return fmt.Sprintf("Random writes bring the purged drive to steady state. Each round then has %s of writes, "+
			"and requests of %s with %d%% reads at %s. Max is the demand with the most IOPS at a mean under %s, "+
			"Min is the least demand, and Mid has the IOPS nearest to halfway.",
			human.Duration(m.Demand.RoundWrites), human.Block(m.Demand.BlockBytes), m.Demand.ReadPercent,
			human.Count(len(m.Demand.Points()), "demand"), human.Duration(m.Demand.Limit))
	}
	q := m.Queues
	if t.Name == spec.SSDLatency {
		q = m.Latency.Queues
	}
	return fmt.Sprintf("The purged drive takes %s of sequential writes of %s. Each round then has %s of %s each, at %s.",
		human.Count(m.Fillings, "drive fill"), human.Block(test.FillBytes),
		human.Count(len(test.Cells), "cell"), human.Duration(m.CellTime), queues(q))
}

func queues(q spec.Queues) string {
	return human.Count(q.Threads, "thread") + " × depth " + human.Int(q.Depth)
}
