package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/internal/wording"
	"github.com/assay-storage/assay/metrics"
)

func ssdCommand() *cli.Command {
	return &cli.Command{
		Name:      "ssd",
		ArgsUsage: "iops|throughput|latency|wsat|hir|xsr|dirth|all",
		Usage:     "test one SSD as labs do today: steady state, saturation, recovery and health",
		Description: "all is the first four, and any may be joined with commas. wsat is write saturation, hir recovery\n" +
			"when idle, xsr recovery from another load, and dirth demand and response. The method is that of public\n" +
			"implementations of SNIA's later editions, and no compliance is claimed. These tests wear a drive:\n" +
			"--dry-run says how much.\n\n" +
			example(
				"assay collect ssd all --profile enterprise --target /dev/nvme9n1 --purge nvme-format --out run",
				"assay collect ssd all --target /dev/nvme9n1 --out run --resume"),
		Flags: append(newRunFlags(
			text("profile", "test the drive as `KIND`: enterprise or client"),
			text("target", "the drive at `PATH`"),
			purgeFlag(),
			purgeCommandFlag(),
			toggle("resume", "carry on the run in --out, by its own plan, from its first unfinished test")),
			ssdParameterFlags()...),
		Action: func(c *cli.Context) error {
			plan := collect.SSDPlan{Tests: strings.Split(c.Args().First(), ",")}
			return collection[collect.SSDPlan]{
				plan:     &plan,
				options:  &plan.Options,
				prepare:  collect.SSD,
				argument: testArgument,
			}.run(c)
		},
	}
}

// ssdParameterFlags has a flag for each parameter, with its usual value in each profile.
func ssdParameterFlags() (flags []cli.Flag) {
	enterprise, client := spec.SSDProfile(spec.Enterprise), spec.SSDProfile(spec.Client)
	others := client.Parameters()
	for i, p := range enterprise.Parameters() {
		usual := p.Value
		if others[i].Value != usual {
			usual += ", or " + others[i].Value + " for a client drive"
		}
		usage := fmt.Sprintf("%s, as `%s` (default: %s)", strings.ToLower(p.Name[:1])+p.Name[1:], p.Form, usual)
		if p.Listed {
			flags = append(flags, list(p.Flag, usage))
		} else {
			flags = append(flags, text(p.Flag, usage))
		}
	}
	return flags
}

func showSSD(f *metrics.Figures) {
	m := f.SSD
	show("The %s profile.", m.Plan.Profile)
	var rows [][]string
	for _, h := range m.Headlines {
		rows = append(rows, []string{h.Name, wording.Headline(h), h.Unit, strings.ToUpper(h.Doubt)})
	}
	showColumns("lrll", rows)
	show("")
	rows = [][]string{{"Test", "Steady", "Window", "Written", "Drive fills"}}
	for _, t := range m.Tests {
		steady, window := "", ""
		if t.Loop != nil {
			steady, window = wording.Steady(t.Loop), wording.Window(t.Loop)
		}
		rows = append(rows, []string{t.ID.String(), steady, window, human.Bytes(t.BytesWritten), human.Float(t.Fills, 1)})
	}
	showColumns("llrrr", rows)
	showPassRemarks(f.Passes())
}
