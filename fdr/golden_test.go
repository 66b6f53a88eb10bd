package fdr

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/internal/testkit/fixture"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
)

// load returns a copy of an example, which a test may change.
func load(t *testing.T, example string) (*results.Run, *disclosure.Disclosure) {
	t.Helper()
	all := fixture.Examples()
	e := all[slices.IndexFunc(all, func(e fixture.Example) bool { return e.Name == example })]
	return e.Run(t), fixture.Disclosure(t, e.Disclosure)
}

var exampleReports sync.Map

// reportOf builds an example's report once. Tests share it, and must not change it.
func reportOf(t *testing.T, example string) models {
	t.Helper()
	once, _ := exampleReports.LoadOrStore(example, sync.OnceValue(func() models {
		run, d := load(t, example)
		return modelsOf(t, run, d)
	}))
	return once.(func() models)()
}

// golden names the runs' digests, which shows that they are the right ones.
func golden(t *testing.T, name, text string, runs ...*results.Run) {
	t.Helper()
	for i, run := range runs {
		sum := run.Digest().String()
		text = strings.ReplaceAll(text, sum, fmt.Sprintf("<digest %d>", i+1))
		text = strings.ReplaceAll(text, sum[:16], fmt.Sprintf("<short digest %d>", i+1))
	}
	testkit.Golden(t, "testdata/golden/"+name+".txt", text)
}

func TestGoldenExamples(t *testing.T) {
	t.Parallel()
	for _, e := range fixture.Examples() {
		t.Run(e.Name, func(t *testing.T) {
			t.Parallel()
			golden(t, e.Name, dump(reportOf(t, e.Name), nil), e.Run(t))
		})
	}
}

func TestGoldenVariants(t *testing.T) {
	t.Parallel()
	for _, v := range variants {
		name := v.example + "+" + v.name
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run, d := load(t, v.example)
			for _, change := range v.changes {
				change(t, run, d)
			}
			report := modelsOf(t, run, d)
			golden(t, name, dump(report, reportOf(t, v.example)), run)
			wellFilled(t, report)
		})
	}
}

func entrant(t *testing.T, name, example string, changes ...change) metrics.Entrant {
	run, d := load(t, example)
	for _, change := range changes {
		change(t, run, d)
	}
	return metrics.Entrant{Name: name, Run: run, Disclosure: d}
}

func comparisonOf(t *testing.T, entrants ...metrics.Entrant) models {
	t.Helper()
	r := &recorder{}
	files, err := testkit.Must(Compare(entrants)).build(r)
	testkit.Check(t, err)
	return r.modelsOf(files)
}

func TestGoldenComparisons(t *testing.T) {
	t.Parallel()
	for name, entrants := range map[string][]metrics.Entrant{
		"spc1": {
			entrant(t, "whole", "spc1"),
			entrant(t, "short", "spc1", cutAfter(70), withoutEvents, undiscounted),
		},
		"identical": {entrant(t, "source", "spc1", measured), entrant(t, "derivative", "spc1", measured, derivative)},
		"spc2":      {entrant(t, "plain", "spc2"), entrant(t, "metered", "spc2-energy")},
		"pts":       {entrant(t, "steady", "pts"), entrant(t, "unsteady", "pts", unsteady)},
		"ssd":       {entrant(t, "deep", "ssd"), entrant(t, "shallow", "ssd", onlyTests("wsat"), otherDepth)},
		"pm":        {entrant(t, "composite", "pm-composite"), entrant(t, "replay", "pm-replay")},
		"general":   {entrant(t, "ours", "custom"), entrant(t, "fio", "fio"), entrant(t, "vdbench", "vdbench")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var runs []*results.Run
			for _, e := range entrants {
				runs = append(runs, e.Run)
			}
			report := comparisonOf(t, entrants...)
			golden(t, "compare-"+name, dump(report, nil), runs...)
			wellFilled(t, report)
		})
	}
}
