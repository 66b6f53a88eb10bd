package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// benchmark is all that the commands know of one benchmark. Only its name and show must be set.
type benchmark struct {
	name results.Benchmark
	// show prints its figures.
	show func(*metrics.Figures)
	// collect and workload make its subcommands of those names.
	collect, workload func() *cli.Command
	probe             *prober
}

var benchmarks = []benchmark{
	{name: results.SPC1, show: showSPC1, collect: spc1Command, probe: &spc1Prober, workload: spc1WorkloadCommand},
	{name: results.SPC2, show: showSPC2, collect: spc2Command, probe: &spc2Prober},
	{name: results.PTS, show: showPTS, collect: ptsCommand},
	{name: results.PM, show: showPM, collect: pmCommand},
	{name: results.SSD, show: showSSD, collect: ssdCommand},
	{name: results.Custom, show: showPhases, collect: customCommand},
	{name: results.Fio, show: showPhases},
	{name: results.Vdbench, show: showPhases},
}

// benchmarkNamed returns the zero value for a name that is not in the table.
func benchmarkNamed(name results.Benchmark) benchmark {
	at := slices.IndexFunc(benchmarks, func(b benchmark) bool { return b.name == name })
	if at < 0 {
		return benchmark{}
	}
	return benchmarks[at]
}

// subcommands makes one for each benchmark that has the chosen maker.
func subcommands(maker func(benchmark) func() *cli.Command) []*cli.Command {
	var commands []*cli.Command
	for _, b := range benchmarks {
		if command := maker(b); command != nil {
			commands = append(commands, command())
		}
	}
	return commands
}
