package spc

import (
	"fmt"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// MeanHoldsMaximum looks in an imported table for a request that took longer than all of its row
// together, and so is not in the mean. A tenth, and 0.05 ms for each request, allow for rounding.
func MeanHoldsMaximum(p *metrics.Phase) rule.Finding {
	const rounding = 50 * time.Microsecond
	holds := rule.Present(p.Name, "each mean holds its maximum")
	if p.Part.Origin != results.Imported {
		return holds
	}
	for _, s := range p.Of(results.Measurement) {
		for _, c := range s.Streams {
			most := c.Response + c.Response/10 + time.Duration(c.Requests)*rounding
			if c.Requests > 0 && c.MaxResponse > most {
				measured := fmt.Sprintf("a request of %s, among %s that took %s together, %s into the phase",
					human.Duration(c.MaxResponse), human.Int(c.Requests),
					human.Duration(c.Response), human.Duration(s.Start-p.Start()))
				return rule.Ask(p.Name, measured, "The mean leaves it out. Ask whether the maximum is of another row.")
			}
		}
	}
	return holds
}
