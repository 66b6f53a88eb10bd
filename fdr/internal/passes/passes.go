// Package passes has what the reports of the client PTS and of the SSD tests share:
// a pass's conditions, its rounds and its window, and the drive's health.
package passes

import (
	"github.com/assay-storage/assay/fdr/internal/render/doc"
	"github.com/assay-storage/assay/fdr/internal/section"
	"github.com/assay-storage/assay/fdr/internal/section/block"
	"github.com/assay-storage/assay/fdr/internal/snia"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// FactsOf gathers the items that every report must state.
type FactsOf func(*results.Run, *disclosure.Disclosure) []metrics.Facts

// Report is that of a benchmark that is made of passes.
type Report struct {
	snia.Report
	factsOf FactsOf
}

// NewReport has the facts as of the run's first part.
func NewReport(base *section.Report, factsOf FactsOf) Report {
	return Report{snia.Report{Report: base, Facts: factsOf(base.Run, base.Disclosure)}, factsOf}
}

// Remarks end the outcome on the summary page.
func (r Report) Remarks() []doc.Block {
	blocks := r.partSummary()
	if r.Disclosure.Drive.PurgeUnsupported {
		blocks = append(blocks, block.Prose("The tester declares that the device has no way to be purged."))
	}
	return blocks
}

const notSteady = "not steady"

// SteadyCell says whether steady state was reached.
func SteadyCell(steady bool) doc.Cell {
	if steady {
		return doc.Cell{Text: "yes", Tone: doc.Good}
	}
	return doc.Cell{Text: notSteady, Tone: doc.Bad}
}

// Warnings stand under a pass's title.
func Warnings(t *metrics.PTSTest) (blocks []doc.Block) {
	if t.Reason != "" {
		warning := "STEADY STATE WAS NOT REACHED: " + t.Reason + ". The figures are those of the last rounds."
		blocks = append(blocks, block.Warning(warning))
	}
	if wording.Recovered(t) {
		warning := "This pass is from a part that was recovered after a crash, and it was not run again."
		blocks = append(blocks, block.Warning(warning))
	}
	return blocks
}
