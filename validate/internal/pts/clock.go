package pts

import (
	"slices"
	"time"

	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/rule"
)

// stampSlack allows for fio's dates, which are kept to the second.
const stampSlack = 2 * time.Second

// inTurn has a finding only for imported cells whose dates show that they did not run one after another, as listed.
func inTurn(readings []results.Reading) []rule.Finding {
	dated := slices.DeleteFunc(slices.Clone(readings), func(r results.Reading) bool {
		return r.Job == nil || r.Job.Ended.IsZero() || r.Job.Length <= stampSlack
	})
	if copied := copiedCell(dated); copied != nil {
		return copied
	}
	for i := 1; i < len(dated); i++ {
		before := dated[i-1]
		next := dated[i]
		if began := next.Job.Ended.Add(-next.Job.Length); before.Job.Ended.Sub(began) > stampSlack {
			measured := nameOf(&before.Cell) + " ended at " + clock(before.Job.Ended) +
				", and " + nameOf(&next.Cell) + " began at " + clock(began)
			return rule.One(rule.Ask("", measured,
				"By fio's clock the cells ran together, or in another order. Confirm that each followed the last."))
		}
	}
	return nil
}

// copiedCell has a finding only for a cell that has another round's moment and rate.
func copiedCell(dated []results.Reading) []rule.Finding {
	type measurement struct {
		cell  string
		ended int64
		iops  float64
	}
	seen := map[measurement]*results.Cell{}
	for _, r := range dated {
		if r.IOPS == nil {
			continue
		}
		m := measurement{r.Point().String(), r.Job.Ended.UnixNano(), *r.IOPS}
		if first := seen[m]; first != nil {
			measured := nameOf(first) + " and " + roundOf(&r.Cell) + ", both at " + clock(r.Job.Ended)
			return rule.One(rule.Breaks("", measured, "a measurement for each round", "One output stands for both."))
		}
		seen[m] = &r.Cell
	}
	return nil
}

func clock(at time.Time) string { return at.UTC().Format(time.DateTime) }
