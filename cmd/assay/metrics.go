package main

import (
	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

func metricsCommand() *cli.Command {
	return &cli.Command{
		Name: "metrics", ArgsUsage: "RUN", Usage: "print the reported figures",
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
			if warnIfUntrusted(run); c.Bool("json") {
				return printJSON(figures)
			}
			showFigures(figures)
			return nil
		},
	}
}

// figurePrinters has the benchmarks that have more to show than their phases.
var figurePrinters = map[results.Benchmark]func(*metrics.Figures){
	results.SPC1: showSPC1,
	results.SPC2: showSPC2,
	results.PM:   showPM,
	results.PTS:  showPTS,
}

func showFigures(f *metrics.Figures) {
	if f.Origin == results.Simulated {
		show("SIMULATED: these figures come from a device model.")
	}
	if own := figurePrinters[f.Benchmark]; own != nil {
		own(f)
	} else {
		showPhases(f)
	}
}

func showPhases(f *metrics.Figures) {
	rows := [][]string{{"Phase", "IOPS", "MB/s", "Response"}}
	for _, p := range f.Phases {
		response := "-"
		if p.ResponseMs > 0 {
			response = human.Millis(p.ResponseMs)
		}
		rows = append(rows, []string{p.Name, human.Float(p.IOPS, 1), human.Float(p.MBps, 2), response})
	}
	showColumns("lrrr", rows)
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

func showSPC1(f *metrics.Figures) {
	m := f.SPC1
	showPhases(f)
	showKnown(
		figure("SPC-1 IOPS", m.IOPS, human.Int),
		figure("Response time", m.ResponseMs, human.Millis),
		figure("Overall response time", m.OverallResponseMs, human.Millis),
		figure("ASU capacity", m.ASUCapacityGB, func(int64) string { return human.Bytes(m.ASUBytes) }),
		figure("Physical capacity", m.PhysicalCapacityGB, func(float64) string { return human.Bytes(m.PhysicalBytes) }),
		figure("Utilization", m.UtilizationPercent, human.Percent),
		figure("Total price", m.TotalPrice, metrics.Money.String),
		figure("Overall discount", m.DiscountPercent, human.Percent),
		figure("Price per KIOPS", m.PricePerKIOPS, metrics.Money.String),
		figure("Price per GB", m.PricePerGB, metrics.Money.String),
		figure("Space optimization ratio", m.SpaceOptimizationRatio, twoPlaces),
		figure("Space effectiveness ratio", m.SpaceEffectivenessRatio, twoPlaces),
	)
}
