package passes

import (
	"fmt"
	"strings"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// Purge checks that the drive was erased before the pass.
func Purge(p Pass) rule.Finding {
	method := p.Record.Purge.Method
	switch {
	case method == "":
		return rule.Lacks("", "The run does not say how the drive was purged.")
	case method == "none" && p.declared.PurgeUnsupported:
		return rule.Ask("", method, "The disclosure says that the drive supports no purge. Confirm that.")
	case method == "none":
		return rule.Breaks("", method, "a purge",
			"Only a drive that supports no purge may go without; if so, set device.purge_unsupported in the disclosure.").SoFar()
	}
	f := markersGone(p)
	if !f.Objects() && (method == "discard" || method == "command") {
		return f.ForReview(strings.TrimSpace(f.Message + " Confirm that this returns the drive to the state of a new one."))
	}
	return f
}

// markersGone judges the evidence that a purge erased anything, which a tool's exit status is not.
func markersGone(p Pass) rule.Finding {
	method := p.Record.Purge.Method
	m := p.Record.Purge.Markers
	switch {
	case m == nil && p.Part.Origin == results.Simulated:
		return rule.Present("", method)
	case m == nil && p.Part.Format == 1:
		return rule.Ask("", method, "The purge was not verified, and a tool can report success for one that the drive "+
			"rejected. Read the output of its commands in the run.")
	case m == nil:
		return rule.Lacks("", "The run does not show that the purge was verified.")
	case m.Left > 0:
		return rule.Breaks("", fmt.Sprintf("%s, %d of %d markers left", method, m.Left, m.Written), "none left",
			"Data that was written before the purge was still there after it.")
	case m.Unreadable > 0:
		return rule.Ask("", fmt.Sprintf("%s, %d of %d markers unreadable", method, m.Unreadable, m.Written),
			"Confirm that this drive fails reads of erased blocks, as some do after a crypto erase.")
	}
	return rule.Meets("", fmt.Sprintf("%s, all %d markers gone", method, m.Written), "none left")
}
