package pts

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/validate/internal/passes"
	"github.com/assay-storage/assay/validate/internal/rule"
)

func steadyState(p pass) rule.Finding { return passes.Steady(&p.Loop, spec.PTSRounds) }

func preconditioning(check passes.Check) rule.Check {
	return passes.Each(inSection(passes.IfMeasured(passes.WhenFinished(check))))
}

func sequentialFill(p pass) rule.Finding {
	if p.Fill == nil || len(p.Part.Volumes) != 1 {
		return rule.Lacks("", "The pass has no sequential preconditioning.")
	}
	size := p.Definition.FillBytes
	other := func(s results.Sample) bool {
		return s.Cell == nil || !s.Cell.Sequential || s.Cell.BlockBytes != size || s.Cell.ReadPercent != 0
	}
	if p.Stages[0] != p.Fill {
		return rule.Breaks("", "after "+p.Stages[0].Name, "first", "The preconditioning came too late.")
	}
	if slices.ContainsFunc(p.Fill.Of(results.Measurement), other) {
		return rule.Breaks("", "other requests", "sequential writes of "+human.Block(size),
			"The preconditioning had the wrong pattern.")
	}
	written := p.Fill.Whole.BytesWritten
	want := spec.PTSFillings * p.Part.Volumes[0].Bytes
	return rule.Judge("", written >= want, human.Bytes(written), "at least "+human.Bytes(want), "Too little was written.")
}

func randomWarmup(p pass) rule.Finding {
	warmup := &p.Warmup
	if len(p.Definition.Warmup) == 0 {
		return rule.Exempt("", "This test has none.")
	}
	measured := human.Count(warmup.Rounds, "round") + ", not steady"
	if warmup.Steady {
		measured = human.Count(warmup.Rounds, "round") + ", steady"
	}
	several := func(r results.Reading) bool { return r.Threads != 1 || r.Depth != 1 }
	problem := roundsProblem(warmup.Readings, runnable(p, p.Definition.Warmup), false)
	switch {
	case warmup.Phase != nil && p.Phase != nil && warmup.Phase.Start() > p.Phase.Start():
		problem = "It came after the test."
	case p.Definition.OneRequest && slices.ContainsFunc(warmup.Readings, several):
		problem = "It must use one thread with one request."
	case problem == "" && !warmup.Steady && warmup.Rounds < spec.PTSRounds:
		problem = "It stopped too early."
	}
	return rule.Judge("", problem == "", measured, "steady, or "+human.Count(spec.PTSRounds, "round"), problem)
}

// runnable leaves out the half-KiB cells, if the drive's sectors are larger.
func runnable(p pass, cells []spec.Cell) []spec.Cell {
	if p.Part == nil || len(p.Part.Volumes) != 1 || p.Part.Volumes[0].SectorBytes <= halfKiB {
		return cells
	}
	return withoutHalfKiB(cells)
}

const halfKiB = 512

func withoutHalfKiB(cells []spec.Cell) []spec.Cell {
	return slices.DeleteFunc(slices.Clone(cells), func(c spec.Cell) bool { return c.BlockBytes == halfKiB })
}

// roundsProblem says where readings first depart from whole rounds of the cells, in order.
func roundsProblem(readings []results.Reading, cells []spec.Cell, sequential bool) string {
	for i, r := range readings {
		round := i/len(cells) + 1
		want := cells[i%len(cells)]
		if hasOtherPattern(r, sequential) {
			problem := fmt.Sprintf("%s of round %d has the wrong pattern: the test's is %s.", r.Point(), r.Round, patternName(sequential))
			if option := optionAgainst(r.Job, sequential); option != "" {
				problem += " A job has " + option + "."
			}
			return problem
		}
		if r.Round != round || r.Point() != want {
			return fmt.Sprintf("Round %d should have %s next, and the run has %s of round %d.", round, want, r.Point(), r.Round)
		}
	}
	if n := len(readings); n == 0 || n%len(cells) != 0 {
		return fmt.Sprintf("Round %d lacks %s.", n/len(cells)+1, cells[n%len(cells)])
	}
	return ""
}

// hasOtherPattern is false of an imported reading that does not show its own.
func hasOtherPattern(r results.Reading, sequential bool) bool {
	if r.Job != nil && r.Job.Order != nil {
		return optionAgainst(r.Job, sequential) != ""
	}
	if r.Job != nil && r.Job.Pattern != "" {
		return strings.HasPrefix(r.Job.Pattern, "rand") == sequential
	}
	return r.Threads > 0 && r.Sequential != sequential
}

// optionAgainst is the option of fio's, if any, that kept a cell from the test's pattern.
func optionAgainst(job *results.CellJob, sequential bool) string {
	switch {
	case job == nil || job.Order == nil:
		return ""
	case sequential:
		return job.Order.NotSequential
	}
	return job.Order.NotRandom
}

func patternName(sequential bool) string {
	if sequential {
		return "sequential"
	}
	return "random"
}

func wholeRounds(p pass) rule.Finding {
	return rule.Worst(slices.Concat(rule.One(cellOrder(p)), emptyCell(p), inTurn(p.Readings))...)
}

// emptyCell has a finding only for an imported cell without a figure that its test must report.
func emptyCell(p pass) []rule.Finding {
	if p.Record != nil {
		return nil
	}
	for _, r := range p.Readings {
		var lacks string
		switch {
		case !(r.Value(p.Definition.Figure) > 0):
			lacks = "figure in " + p.Definition.Unit
		case p.Definition.Figure == spec.CellLatency && (r.MaxMs == nil || *r.MaxMs == 0):
			lacks = "maximum latency"
		default:
			continue
		}
		return rule.One(rule.Lacks("", fmt.Sprintf("The table gives no %s for %s.", lacks, nameOf(&r.Cell))))
	}
	return nil
}

func cellOrder(p pass) rule.Finding {
	cells := runnable(p, p.Definition.Cells)
	problem := roundsProblem(p.Readings, cells, p.Definition.Sequential)
	measured := fmt.Sprintf("%s in %s", human.Count(len(p.Readings), "cell"), human.Count(p.Rounds, "round"))
	f := rule.Judge("", problem == "", measured, fmt.Sprintf("%d in each round, in order", len(cells)), problem)
	if problem == "" && len(cells) < len(p.Definition.Cells) {
		return f.ForReview("The 0.5 KiB cells were not run, because the drive's sectors are larger.")
	}
	if problem == "" || p.Record != nil {
		return f
	}
	switch {
	case hasEveryCell(p, cells):
		return f.ForReview("The table lists the cells in another order. Confirm that they ran in the specification's.")
	case hasEveryCell(p, withoutHalfKiB(cells)):
		return f.ForReview("The table has no 0.5 KiB cells. Confirm that the drive's sectors are larger, and that the rest ran in order.")
	}
	return f
}

// hasEveryCell reports whether the readings are whole rounds of the cells, in whatever order.
func hasEveryCell(p pass, cells []spec.Cell) bool {
	sorted := slices.Clone(p.Readings)
	slices.SortStableFunc(sorted, func(a, b results.Reading) int {
		return cmp.Or(cmp.Compare(a.Round, b.Round), cmp.Compare(slices.Index(cells, a.Point()), slices.Index(cells, b.Point())))
	})
	return roundsProblem(sorted, cells, p.Definition.Sequential) == ""
}

// importedLength allows fio a second, since it times a job itself.
func importedLength(p pass) rule.Finding {
	for _, r := range p.Readings {
		if r.Job == nil {
			break
		}
		if (r.Job.Length - spec.PTSCell).Abs() > time.Second {
			return rule.Exactly("", r.Job.Length, spec.PTSCell)
		}
	}
	return rule.Lacks("", "Imported rounds do not show the length of every step.")
}

func cellLength(p pass) rule.Finding {
	if p.Record == nil {
		return importedLength(p)
	}
	var lengths []time.Duration
	for _, s := range passes.SamplesOf(p.Warmup.Phase, p.Phase) {
		if s.Part == results.Measurement {
			lengths = append(lengths, s.Length)
		}
	}
	if len(lengths) == 0 {
		return rule.Lacks("", "The pass has no cell.")
	}
	return rule.Worst(
		rule.Exactly("", slices.Min(lengths), spec.PTSCell),
		rule.Exactly("", slices.Max(lengths), spec.PTSCell),
	)
}
