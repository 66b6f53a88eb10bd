package metrics

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// workloadFacts are those of 4.5 and 3.4.5. The threads and the replay are as they ran, not as they were planned.
func workloadFacts(part *results.Part, said *disclosure.Memory) []Fact {
	plan := cmp.Or(part.Plan.PM, &results.PMPlan{})
	c := plan.Capture
	kind := "synthetic"
	if c != nil {
		kind = "real-world, from a capture"
	}
	stages := stagesOf(part)
	facts := []Fact{
		recorded("Test", "test", plan.Test),
		recorded("Kind", "kind", kind),
		recorded("Streams", "streams", human.Int(len(plan.Streams))),
		recorded("Threads", "threads", threadsRun(stages)),
		recorded("Data and preparation", "preparation", "random data; filled once, no purge"),
		recorded("Response time ceiling", "ceiling", worded(plan.Ceiling, time.Duration.String)).optional(),
	}
	if c == nil {
		return append(facts, declared("Application", "persistent_memory.workload", said.Workload).optional())
	}
	facts = append(facts,
		declared("Application", "persistent_memory.workload", said.Workload),
		recorded("Capture", "capture", c.Source).optional(),
		captureFact("Capture's level", "level", c.Level),
		captureFact("Capture's tool", "tool", c.Tool),
		captureFact("Devices captured", "devices", worded(c.Devices, human.Int)),
		recorded("Capture's steps", "steps", fmt.Sprintf("%s of %s", human.Int(c.Steps), human.Duration(c.Step))),
	)
	if plan.Test == spec.PMReplay {
		facts = append(facts, recorded("Replayed", "replayed", replayed(part, stages[results.ReplayStage].length)))
	}
	return facts
}

func captureFact(label, key, value string) Fact {
	f := recorded(label, key, value)
	f.Cure = "Put a line “# " + key + ": …” at the top of the capture, and run the test again."
	return f
}

// stageRun is what ran of one stage of a test.
type stageRun struct {
	threads []int
	length  time.Duration
}

func stagesOf(part *results.Part) map[results.Stage]stageRun {
	stageOf := map[string]results.Stage{}
	for _, e := range part.Events {
		if e.Step != nil {
			stageOf[e.Phase] = e.Step.Stage
		}
	}
	stages := map[results.Stage]stageRun{}
	for _, s := range part.Samples {
		stage := stages[stageOf[s.Phase]]
		stage.length += s.Length
		if s.Threaded != nil && !slices.Contains(stage.threads, s.Threaded.Threads) {
			stage.threads = append(stage.threads, s.Threaded.Threads)
		}
		stages[stageOf[s.Phase]] = stage
	}
	return stages
}

func threadsRun(stages map[results.Stage]stageRun) string {
	list := func(stage results.Stage, purpose string) string {
		var counts []string
		for _, n := range stages[stage].threads {
			counts = append(counts, human.Int(n))
		}
		return worded(human.List(counts, "and"), func(list string) string { return list + purpose })
	}
	all := joined("; ",
		list(results.SweepStage, ""),
		list(results.SegmentStage, " for each stream alone"),
		list(results.ReplayStage, " in the replay"),
	)
	return cmp.Or(all, "no step was measured")
}

func replayed(part *results.Part, length time.Duration) string {
	steps := human.Count(part.Plan.PM.Capture.Replayed, "step")
	switch {
	case length == 0:
		return "no step"
	case part.Outcome != results.Complete:
		return "cut short after " + human.Duration(length) + "; " + steps + " planned"
	}
	return steps + " in " + human.Duration(length)
}

// SharePercent is one stream's share of the requests that were issued in a step.
func (p *Point) SharePercent(stream string) float64 {
	own := Sum(p.Phase.Samples, func(name string) bool { return name == stream })
	return 100 * ratio(float64(own.Requests), float64(p.Phase.Whole.Requests))
}
