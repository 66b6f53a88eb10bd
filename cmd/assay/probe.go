package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/human"
)

// probeOnly are the flags of probe that the command which it prints does not repeat.
var probeOnly = []string{"trial", "prefill", "json", "time-scale", "dry-run"}

func probeCommand() *cli.Command {
	flags := newRunFlags(slices.Concat(asuFlags(), hostFlags(), []cli.Flag{
		spc2VolumeFlag(), text("trial", "measure each load for `TIME` (default: 15s)"), toggle("prefill", "fill named volumes first, as a run does"),
	})...)
	return &cli.Command{
		Name: "probe", ArgsUsage: "spc1|spc2", Usage: "find the most load that the storage sustains (overwrites the volumes; needs Linux)",
		Description: example("assay probe spc1 --asu1 /dev/sdx --asu2 /dev/sdy --asu3 /dev/sdz", "assay probe spc2 --scratch scratch --capacity 2GiB --trial 5s"),
		Flags: slices.DeleteFunc(flags, func(f cli.Flag) bool {
			return slices.Contains([]string{"plan", "key", "challenge", "out"}, f.Names()[0])
		}),
		Action: probe,
	}
}

type probed struct {
	*collect.Probed
	Command string `json:"command"`
}

func probe(c *cli.Context) error {
	var plan collect.ProbePlan
	if err := errors.Join(arguments(c, 0, 1), readPlan(c, &plan)); err != nil {
		return err
	}
	plan.Overwrite, plan.Benchmark = c.Bool("overwrite"), cmp.Or(c.Args().First(), map[bool]string{true: "spc2", false: "spc1"}[c.IsSet("asu")])
	search, err := collect.NewProbe(plan)
	if err != nil {
		return err
	}
	defer search.Close()
	if c.Bool("dry-run") {
		return showPreview(c, search.Preview)
	}
	ctx, stop := interruptible()
	defer stop()
	d := newDisplay()
	for _, note := range search.Notes {
		d.Notice(note)
	}
	found, err := search.Run(ctx, d)
	if d.close(); err != nil {
		return err
	}
	load, line := fmt.Sprintf("--iops %d", found.IOPS), human.Int(found.IOPS)+" IOPS"
	if found.IOPS == 0 {
		load, line = fmt.Sprintf("--streams %d --vod-streams %d", found.Streams, found.VODStreams), fmt.Sprintf("%d streams, and %s", found.Streams, human.Count(found.VODStreams, "video stream"))
	}
	command := fmt.Sprintf("assay collect %s %s %s --out run", plan.Benchmark, strings.Join(repeatedFlags(c), " "), load)
	if c.Bool("json") {
		return printJSON(probed{found, command})
	}
	if plan.Simulate {
		show("SIMULATED: these figures come from a device model.")
	}
	show("The storage should sustain %s. Short trials cannot show what hours of writes do to it. To run:", line)
	show("%s", command)
	return nil
}

func repeatedFlags(c *cli.Context) (words []string) {
	for _, f := range c.Command.Flags {
		name := f.Names()[0]
		if !c.IsSet(name) || slices.Contains(probeOnly, name) {
			continue
		}
		switch f.(type) {
		case *cli.BoolFlag:
			words = append(words, "--"+name+map[bool]string{false: "=false"}[c.Bool(name)])
		case *cli.StringSliceFlag:
			for _, value := range c.StringSlice(name) {
				words = append(words, "--"+name, shellWord(value))
			}
		default:
			words = append(words, "--"+name, shellWord(c.String(name)))
		}
	}
	return words
}
