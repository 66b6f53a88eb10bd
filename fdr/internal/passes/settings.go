package passes

import (
	"fmt"

	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// Settings are the conditions of a pass, in words.
type Settings struct{ Purge, Cache, Fill, Warmup, ActiveRange, Amount, Threads, Depth, Data string }

// unrecorded is the settings of an imported table.
var unrecorded = Settings{
	Purge:       block.NotRecorded,
	Cache:       block.NotRecorded,
	Fill:        block.NotRecorded,
	Warmup:      block.NotRecorded,
	ActiveRange: block.NotRecorded,
	Amount:      block.NotRecorded,
	Threads:     block.NotRecorded,
	Depth:       block.NotRecorded,
	Data:        block.NotRecorded,
}

// SettingsOf words those of a pass.
func SettingsOf(t *metrics.PTSTest) Settings {
	if t.Record == nil {
		return unrecorded
	}
	s := Settings{
		Purge:       t.Record.Purge.Method,
		Cache:       string(t.Record.WriteCache),
		Fill:        block.NotRun,
		Warmup:      warmup(&t.Warmup),
		ActiveRange: fmt.Sprintf("%d%%", t.RangePercent),
		Amount:      human.Block(t.AmountBytes),
		Threads:     block.NotRun,
		Depth:       block.NotRun,
		Data:        t.Record.Data,
	}
	if cell := FillCell(t); cell != nil && len(t.Part.Volumes) > 0 {
		times := float64(t.Fill.Whole.BytesWritten) / float64(max(t.Part.Volumes[0].Bytes, 1))
		s.Fill = human.Significant(times, 1) + " × SEQ " + human.Block(cell.BlockBytes)
	}
	if len(t.Readings) > 0 {
		s.Threads = human.Int(t.Readings[0].Threads)
		s.Depth = human.Int(t.Readings[0].Depth)
	}
	return s
}

// FillCell is how the sequential preconditioning was set up, or nil.
func FillCell(t *metrics.PTSTest) *results.Cell {
	if t.Fill == nil {
		return nil
	}
	return t.Fill.Samples[0].Cell
}

func warmup(l *metrics.Loop) string {
	switch {
	case l.Rounds == 0:
		return "none"
	case l.Steady:
		return human.Count(l.Rounds, "round") + ", steady"
	}
	return human.Count(l.Rounds, "round") + ", not steady"
}

// Window gives a loop's first and last rounds.
func Window(l *metrics.Loop) string {
	if l.Rounds == 0 {
		return block.NotRun
	}
	return fmt.Sprintf("%d to %d", l.Window[0], l.Window[1])
}

// PurgeOf is the method of a pass's purge, over the commands that were run for it.
func PurgeOf(record *results.Pass) string {
	words := record.Purge.Method
	for _, c := range record.Purge.Commands {
		words += "\n" + c.Line
	}
	return words
}
