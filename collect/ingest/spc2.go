package ingest

import (
	"errors"
	"fmt"

	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

var spc2Columns = []input.Column{{Name: "test", Text: true}, {Name: "run"}, {Name: "streams"}, {Name: "starved", Optional: true}}

// spc2 reads a table with one row for each interval.
func (m *Import) spc2(paths []string) error {
	m.header.Benchmark, m.header.Edition = results.SPC2, spec.SPC2Edition
	rows, err := m.intervals(paths, spc2Columns, func(iv *interval, _ []*input.Table) {
		row := iv.row
		test := choice(row, "test", spec.LFP, spec.LDQ, spec.VOD, spec.PreIdle, spec.IdleLast, spec.PostIdle)
		if iv.Phase = test; spec.SPC2Runs[test] > 1 {
			run := row.Count("run")
			if iv.Phase = spec.RunName(test, int(run)); run < 1 || run > int64(spec.SPC2Runs[test]) {
				_ = row.Fail("run", fmt.Errorf("%s has no run %d; number its runs from 1 to %d", test, run, spec.SPC2Runs[test]))
			}
		}
		iv.Part = choice(row, "part", results.RampUp, results.Measurement, results.RunOut, results.RampDown)
		if streams := row.Count("streams"); streams < 1<<30 {
			iv.Active = int(streams)
		} else {
			_ = row.Fail("streams", errors.New("is too large; give the number of streams"))
		}
		if iv.Streams[0].Stream = "all"; m.header.Source.Has.Starved && (test == spec.VOD || row.Filled("starved")) {
			iv.Streams[0].Starved = row.Count("starved")
		}
	})
	var before interval
	for i := 0; i < len(rows) && err == nil; i++ {
		if i > 0 && rows[i].Start == before.Start {
			return rows[i].row.Fail("", fmt.Errorf("it is a duplicate of row %d, with the same start; remove one", before.row.Number()))
		}
		err, before = m.appendInterval(rows[i], before, rows[i].Phase != before.Phase), rows[i]
	}
	return err
}
