package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/results/disclosure"
	"github.com/assay-storage/assay/validate"
)

func metricsCommand() *cli.Command {
	return &cli.Command{
		Name:        "metrics",
		ArgsUsage:   "RUN",
		Usage:       "print the reported figures",
		Description: example("assay metrics run --disclosure disclosure.yaml --json"),
		Flags:       readingFlags(),
		Action: func(c *cli.Context) error {
			run, d, err := openInputs(c)
			if err != nil {
				return err
			}
			figures, err := metrics.Compute(run, d)
			if err != nil {
				return err
			}
			warnIfUntrusted(run)
			if c.Bool("json") {
				return printJSON(figures)
			}
			showFigures(figures)
			return markRatios(figures, run, d)
		},
	}
}

// markRatios says so if the rules refuse the space ratios, which are the last figures shown.
func markRatios(f *metrics.Figures, run *results.Run, d *disclosure.Disclosure) error {
	if f.SPC1 == nil || f.SPC1.SpaceOptimizationRatio == nil {
		return nil
	}
	report, err := validate.Check(run, d)
	if err != nil {
		return err
	}
	if refusal := wording.RatioFailure(report); refusal != nil {
		show("The space ratios are NOT VALID. %s", describe(*refusal))
	}
	return nil
}

func showFigures(f *metrics.Figures) {
	if f.Origin == results.Simulated {
		show("SIMULATED: these figures come from a device model.")
	}
	benchmarkNamed(f.Benchmark).show(f)
}

func showPhases(f *metrics.Figures) {
	rows := [][]string{{"Phase", "IOPS", "MB/s", "Response"}}
	alignment := "lrrr"
	waits := slices.ContainsFunc(f.Phases, wording.KnowsWait)
	if waits {
		rows[0] = append(rows[0], "Wait", "Held")
		alignment += "rr"
	}
	for _, p := range f.Phases {
		response := "-"
		if p.ResponseMs > 0 {
			response = human.Millis(p.ResponseMs)
		}
		row := []string{p.Name, human.Float(p.IOPS, 1), human.Float(p.MBps, 2), response}
		if wording.KnowsWait(p) {
			row = append(row, wording.Wait(p.Measured)+" ms", human.Int(p.Held))
		} else if waits {
			row = append(row, "-", "-")
		}
		rows = append(rows, row)
	}
	showColumns(alignment, rows)
	showTails(f.Phases)
}

// showTails has a row for each phase that has a percentile or a maximum.
func showTails(phases []*metrics.Phase) {
	rows := [][]string{{"Response (ms)"}}
	for _, tail := range wording.Tails {
		rows[0] = append(rows[0], tail.Name)
	}
	for _, p := range phases {
		row := []string{p.Name}
		for _, tail := range wording.Tails {
			text := "-"
			if ms := tail.Of(p); ms != nil {
				text = human.Significant(*ms, 3)
			}
			row = append(row, text)
		}
		if wording.KnowsTails(p) {
			rows = append(rows, row)
		}
	}
	if len(rows) > 1 {
		show("")
		showColumns("lrrrr", rows)
	}
}

// figure is a row for a value that may be unknown.
func figure[T any](name string, v *T, format func(T) string) []string {
	if v == nil {
		return nil
	}
	return []string{name, format(*v)}
}

func showKnown(rows ...[]string) {
	var known [][]string
	for _, row := range rows {
		if row != nil {
			known = append(known, row)
		}
	}
	show("")
	showColumns("lr", known)
}

func twoPlaces(f float64) string { return human.Float(f, 2) }
