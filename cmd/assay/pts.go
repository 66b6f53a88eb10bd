package main

import (
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

func ptsCommand() *cli.Command {
	return &cli.Command{
		Name:      "pts",
		ArgsUsage: "iops|throughput|latency|all",
		Usage:     "run the SNIA SSS PTS Client tests on one drive",
		Description: "Two tests may be joined with a comma. " +
			"Each purge is verified by markers written before it. No method has run on hardware:\n" +
			"nvme-format and discard have run on emulated drives, and the other erases only on stand-ins.\n\n" +
			example(
				"assay collect pts all --target /dev/nvme9n1 --purge nvme-format --write-cache off --out run",
				"assay collect pts all --target /dev/nvme9n1 --out run --resume"),
		Flags: newRunFlags(
			text("target", "the drive at `PATH`"),
			purgeFlag(),
			purgeCommandFlag(),
			text("write-cache", "set the write cache to `STATE`: keep, or off for the run (default: keep)"),
			list("active-range", "use `PERCENT` of the drive; repeat for several (default: 100 and 75)"),
			list("amount", "touch `SIZE` in the test's segments; repeat for several. 8GB and 16GB mean the "+
				"specification's amounts (default: 8GiB and 16GiB)"),
			text("threads", "use `N` threads (default: 2)"),
			text("depth", "keep `N` requests in flight from each thread (default: 16)"),
			text("latency-threads", "use `N` threads in the latency test (default: 1)"),
			text("latency-depth", "keep `N` requests in flight from each of those (default: 1)"),
			text("max-rounds", "stop after `N` rounds without steady state (default: 25)"),
			toggle("resume", "carry on the run in --out, by its own plan, from its first unfinished pass")),
		Action: func(c *cli.Context) error {
			plan := collect.PTSPlan{Tests: strings.Split(c.Args().First(), ",")}
			return collection[collect.PTSPlan]{
				plan:     &plan,
				options:  &plan.Options,
				prepare:  collect.PTS,
				argument: testArgument,
			}.run(c)
		},
	}
}

func purgeFlag() cli.Flag {
	return text("purge", "purge by `METHOD`: nvme-format, nvme-sanitize, ata-secure-erase, scsi-format, discard, "+
		"command or none")
}

func purgeCommandFlag() cli.Flag {
	return text("purge-command", "purge with the shell `COMMAND`, which finds the drive in $ASSAY_TARGET")
}

func showPTS(f *metrics.Figures) {
	rows := [][]string{{"Pass", "Steady", "Window", "Average", "", "Range", "Slope"}}
	for _, t := range f.PTS.Tests {
		rows = append(rows, []string{
			t.String(),
			wording.Steady(&t.Loop),
			wording.Window(&t.Loop),
			human.Significant(t.Average, 2),
			t.Definition.Unit,
			human.Percent(t.Fit.RangePercent),
			human.Percent(t.SlopePercent),
		})
	}
	showColumns("llrrlrr", rows)
	showPassRemarks(f.PTS.Tests)
}

func showPassRemarks(passes []*metrics.PTSTest) {
	for _, t := range passes {
		if t.Reason != "" {
			show("%s is not steady: %s.", t.PassID, t.Reason)
		}
		if wording.Recovered(t) {
			show("%s was %s.", t.PassID, wording.NotRunAgain)
		}
	}
	showPassHealth(passes)
	showPassParts(passes)
}

// showPassHealth shows nothing unless the drive's log was read.
func showPassHealth(passes []*metrics.PTSTest) {
	rows := [][]string{wording.HealthHeadings()}
	for _, t := range passes {
		if t.Health != nil && t.Health.Unread == "" {
			rows = append(rows, wording.HealthRow(t))
		}
	}
	if len(rows) > 1 {
		show("")
		showColumns("lrrrrl", rows)
	}
}

// showPassParts says under what each pass was measured, if they are not all from one part.
func showPassParts(passes []*metrics.PTSTest) {
	if !slices.ContainsFunc(passes, func(t *metrics.PTSTest) bool { return t.Part != passes[0].Part }) {
		return
	}
	rows := [][]string{{"Pass", "Part", "Started", "Host", "Engine"}}
	for _, t := range passes {
		if p := t.Part; p != nil {
			started := p.Started.UTC().Format(time.DateOnly)
			rows = append(rows, []string{t.String(), p.Folder(), started, wording.HostOf(p), p.Engine.Name})
		}
	}
	show("")
	showColumns("lllll", rows)
}
