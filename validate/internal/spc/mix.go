package spc

import (
	"math"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// MixedThroughout looks at each measured interval, since a stretch of reads and one of writes have the right mean.
// The function picks the streams that have the share of reads, and may be nil for all.
func MixedThroughout(p *metrics.Phase, streams func(string) bool, reads float64) rule.Finding {
	const points = 0.1
	for _, s := range p.Of(results.Measurement) {
		t := metrics.Sum([]results.Sample{s}, streams)
		if t.Requests == 0 || !p.Part.Known().Writes || rule.HasMix(t, reads) {
			continue
		}
		if share := rule.Fraction(t.Requests-t.Writes, t.Requests); math.Abs(share.Float()-reads) > points {
			measured := share.Percent() + " reads, " + human.Duration(s.Start-p.Start()) + " into the phase"
			return rule.Meets(p.Name, measured, "within 10 points of "+human.Float(100*reads, 0)+"%").
				ForReview("The mix is right only on average. " +
					"Ask whether the storage stalled, or the generator changed it.")
		}
	}
	return rule.Present(p.Name, "mixed throughout")
}
