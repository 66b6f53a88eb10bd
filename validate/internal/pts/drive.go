package pts

import (
	"cmp"
	"fmt"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func deviceLevel(e *rule.Evidence) []rule.Finding {
	for _, v := range passes.Volumes(e) {
		if v.OnHost() {
			return rule.One(rule.Breaks("target", "a "+string(v.Kind), "a block device",
				"A file, or a loop device over one, measures the host's file system too."))
		}
		if v.Partial {
			return rule.One(rule.Breaks("target", "a partition or a logical volume", "a whole drive",
				"The rest of the drive was neither purged nor filled."))
		}
	}
	return append(rule.Unbuffered(e), importedAccess(e.PTS)...)
}

// importedAccess has a finding only if fio's output shows that a cell did not reach the drive.
func importedAccess(m *metrics.PTS) []rule.Finding {
	for _, t := range m.Tests {
		for _, r := range t.Readings {
			for _, way := range cmp.Or(r.Job, &results.CellJob{}).Access {
				if f := rule.ReachedBy(t.String(), way); f.Status == rule.Fail {
					return rule.One(f)
				}
			}
		}
	}
	return nil
}

func segments(p pass) rule.Finding {
	r := p.Record
	measured := fmt.Sprintf("%s of %s in %s",
		human.Count(len(r.Segments), "segment"), human.Block(r.SegmentBytes), human.Bytes(r.RangeBytes))
	problem := segmentProblem(r, p.Part.Volumes)
	return rule.Judge("", problem == "", measured, human.Int(spec.PTSSegments)+", apart", problem)
}

// rangeSlack allows for an ActiveRange that was rounded to whole blocks.
const rangeSlack = 8 * spec.KiB

func segmentProblem(r *results.Pass, volumes []results.Volume) string {
	n := len(r.Segments)
	if n != spec.PTSSegments || r.SegmentBytes != r.AmountBytes/spec.PTSSegments {
		return "The amount is not divided into " + human.Int(spec.PTSSegments) + " segments."
	}
	inUpperHalf := 0
	for i, start := range r.Segments {
		if i > 0 && start <= r.Segments[i-1]+r.SegmentBytes {
			return "Some segments touch or overlap."
		}
		if start+r.SegmentBytes/2 > r.RangeBytes/2 {
			inUpperHalf++
		}
	}
	switch {
	case r.Segments[n-1]+r.SegmentBytes > r.RangeBytes:
		return "A segment lies outside the ActiveRange."
	case min(inUpperHalf, n-inUpperHalf) < n/3: // fifteen deviations from an even split
		return "The segments are not spread over the ActiveRange."
	case len(volumes) != 1 || !isShareOf(r, volumes[0].Bytes):
		return "The ActiveRange is not its stated share of the user capacity."
	}
	return ""
}

func isShareOf(r *results.Pass, capacity int64) bool {
	stated := rule.Fraction(capacity, 100).Times(rule.Number(r.RangePercent))
	return stated.Distance(rule.Number(r.RangeBytes)).AtMost(rule.Number(rangeSlack))
}
