package pts

import (
	"strings"
	"testing"

	"github.com/assay-storage/assay/results"
)

func TestAnImportedCellThatTheGeneratorPacedIsNamed(t *testing.T) {
	capped := &results.CellJob{Access: []results.ReportedAccess{{Rate: "rate_iops=20"}}}
	for _, c := range []struct {
		reading results.Reading
		want    string
	}{
		{results.Reading{IOPS: new(501.0), AvgMs: new(1.0)}, ""},
		{results.Reading{IOPS: new(499.0), AvgMs: new(1.0)}, "0.50 of 1 outstanding"},
		{results.Reading{IOPS: new(20.0), Job: capped}, "rate_iops=20"},
	} {
		got := importedCells([]results.Reading{c.reading}).Measured
		if !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
