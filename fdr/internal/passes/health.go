package passes

import (
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/render/sheet"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

// HealthTable has a row for each pass that tried to read the drive's log.
func HealthTable(passes []*metrics.PTSTest) []doc.Block {
	if why := neverRead(passes); why != "" {
		return []doc.Block{block.Gap("The drive's health log was not read: " + why + ".")}
	}
	t := block.Table("Drive health, from its own log", wording.HealthHeadings()...)
	for i := 1; i < len(t.Columns); i++ {
		t.Columns[i].Align = doc.Right
	}
	for _, p := range passes {
		switch {
		case p.Health == nil:
		case p.Health.Unread != "":
			why := doc.Cell{Text: "not read: " + p.Health.Unread, Tone: doc.Caution, Span: len(t.Columns) - 1}
			t.Add(doc.Row{Cells: []doc.Cell{block.Cell(p.String()), why}})
		case p.Health.Troubled():
			t.Add(block.Toned(doc.Bad, block.Row(wording.HealthRow(p)...)))
		default:
			t.Add(block.Row(wording.HealthRow(p)...))
		}
	}
	if t.Rows == nil {
		return nil
	}
	return []doc.Block{block.Small(t)}
}

// neverRead is the reason that every pass gives for having no log, or empty.
func neverRead(passes []*metrics.PTSTest) (why string) {
	for i, p := range passes {
		if p.Health == nil || i > 0 && p.Health.Unread != why {
			return ""
		}
		why = p.Health.Unread
	}
	return why
}

// reading is a temperature, with its pass.
type reading struct {
	pass *metrics.PTSTest
	metrics.Temperature
}

var temperatureColumns = []section.Column[reading]{
	section.TextColumn("Pass", 30, func(r reading) string { return r.pass.String() }),
	section.NumberColumn("Seconds", 14, 1, func(r reading) float64 { return (r.At - r.pass.Start()).Seconds() }),
	section.CountColumn("Temperature (°C)", 18, func(r reading) int64 { return r.Celsius }),
}

// TemperatureSheet has every reading, or is nothing if there is none.
func (r Report) TemperatureSheet() []sheet.Sheet {
	var readings []reading
	for _, p := range r.Passes() {
		if p.Health == nil {
			continue
		}
		for _, t := range p.Health.Temperatures {
			readings = append(readings, reading{p, t})
		}
	}
	if readings == nil {
		return nil
	}
	s := r.NewSheet("Temperature", "The drive's temperature, by the time since each pass's first request")
	section.Tabulate(&s, temperatureColumns, readings)
	return []sheet.Sheet{s}
}
