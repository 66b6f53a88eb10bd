package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

func pmCommand() *cli.Command {
	return &cli.Command{
		Name:      "pm",
		ArgsUsage: "individual|composite|replay",
		Usage:     "run a test of the SNIA Persistent Memory PTS",
		Description: example(
			"assay collect pm individual --target /mnt/pmem/test --mode memcopy_clwb --overwrite --out run",
			"assay collect pm replay --scratch scratch --capacity 256MiB --mode memcopy_nosync "+
				"--capture capture.csv --time-scale 0.02 --out trial",
		),
		Flags: newRunFlags(
			text("target", "a file on fsdax, a devdax or sector-mode device, or an ordinary file, at `PATH`"),
			text("mode", "reach it by `MODE`: "+human.List(spec.PMModes, "or")),
			list("stream", "run the `STREAM`, such as rnd-64b-read or seq-4k-write; repeat for several "+
				"(default: the sixteen of Figure 6-1)"),
			text("capture", "take the workload from the capture in `FILE`"),
			list("threads", "sweep the thread counts `N,N,...`, and replay at the most "+
				"(default: 1,2,4,8,16,32,64,128)"),
			text("ceiling", "choose the MaxIOPS point among those whose mean response time is at most `TIME`"),
			text("step", "replay each step of the capture for `TIME` (default: 1s)")),
		Action: func(c *cli.Context) error {
			plan := collect.PMPlan{Test: c.Args().First()}
			return collection[collect.PMPlan]{
				plan:     &plan,
				options:  &plan.Options,
				prepare:  collect.PM,
				argument: testArgument,
			}.run(c)
		},
	}
}

func showPM(f *metrics.Figures) {
	rows := [][]string{{"Workload", "Point", "Threads", "IOPS", "MB/s", "Mean (µs)", "Five nines (µs)"}}
	few := false
	var phases []*metrics.Phase
	add := func(name string, p *metrics.Point) {
		if p == nil {
			return
		}
		phases = append(phases, p.Phase)
		nines := "-"
		if p.FiveNinesUs != nil {
			nines = human.Significant(*p.FiveNinesUs, 1)
			if p.FewRequests {
				nines += "*"
				few = true
			}
		}
		rows = append(rows, []string{
			p.Workload,
			name,
			human.Int(p.Threads),
			human.Float(p.IOPS, 0),
			human.Float(p.MBps, 1),
			human.Significant(p.MeanUs, 1),
			nines,
		})
	}
	for _, s := range f.PM.Sweeps {
		add("Min", s.Min)
		add("Mid", s.Mid)
		add("Max", s.Max)
	}
	for _, p := range f.PM.Segments {
		add("alone", p)
	}
	add("replay", f.PM.Replay)
	showColumns("llrrrrr", rows)
	if few {
		show("* From fewer than 100,000 requests.")
	}
	showTails(slices.Compact(phases))
	for _, s := range f.PM.Sweeps {
		if why := wording.NoMidPoint(s); why != "" {
			show("%s", why)
		}
	}
	if !f.PM.PersistentMemory {
		show("The target was NOT persistent memory.")
	}
}
