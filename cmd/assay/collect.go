package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
)

func collectCommand() *cli.Command {
	return &cli.Command{
		Name: "collect", Usage: "drive real I/O and seal the results (overwrites the volumes; needs Linux)",
		Description: example("assay collect spc1 --plan plan.yaml --dry-run"),
		Subcommands: []*cli.Command{spc1Command(), spc2Command(), persist2Command(), replicationCommand(), ptsCommand(), pmCommand(), customCommand()},
	}
}

// runningFlags are those of every collect command.
func runningFlags(own ...cli.Flag) []cli.Flag {
	return append(own,
		text("plan", "read the settings from a YAML `FILE`; flags override it"),
		toggle("dry-run", "check everything, and show the steps, the time and what would be overwritten"),
		toggle("overwrite", "allow a volume that holds partitions, a known signature or a file of yours"),
		text("time-scale", "multiply every duration by `F`, such as 0.001; the run records it"),
		text("engine", "use the engine `NAME`: auto, io_uring, aio or threads, or for pts and custom fio (default: auto)"),
		text("workers", "issue requests from `N` threads (default: one for each core)"),
		text("request-timeout", "end the run if a request takes longer than `TIME` (default: 2min)"),
		keyFlag(), challengeFlag(), jsonFlag())
}

// newRunFlags are those of the commands that begin a run.
func newRunFlags(own ...cli.Flag) []cli.Flag {
	return runningFlags(append(own,
		text("out", "write the run to the new `FOLDER`"),
		text("scratch", "make files in `FOLDER` to use as the volumes"),
		text("capacity", "the `SIZE` of the scratch files in all, or how much of the volumes to use"),
		text("seed", "choose the requests by the number `N` (default: a new one, recorded)"),
		toggle("simulate", "use a modelled device on a virtual clock; the run is marked as simulated"))...)
}

func asuFlags() []cli.Flag {
	var flags []cli.Flag
	for asu := 1; asu <= 3; asu++ {
		flags = append(flags, list(fmt.Sprintf("asu%d", asu), fmt.Sprintf("a volume of ASU %d is `PATH`; repeat for several, in order", asu)))
	}
	return flags
}

func spc1LoadFlags() []cli.Flag {
	return []cli.Flag{
		text("iops", "offer `N` requests a second in the 100% phases"),
		text("transition", "make each transition last `TIME` (default: 3min)"),
		text("sustain-transition", "make SUSTAIN's transition last `TIME` (default: as the others)"),
		text("sustain", "measure SUSTAIN for `TIME` (default: 8h)"),
	}
}

func spc1Command() *cli.Command {
	return &cli.Command{
		Name: "spc1", Usage: "run SPC-1, from the pre-fill to PERSIST1",
		Description: example("assay collect spc1 --asu1 /dev/sdx --asu2 /dev/sdy --asu3 /dev/sdz --iops 50000 --out run",
			"assay collect spc1 --scratch scratch --capacity 1GiB --iops 2000 --time-scale 0.001 --out trial"),
		Flags: newRunFlags(slices.Concat(asuFlags(), spc1LoadFlags(), hostFlags(), []cli.Flag{
			text("depth", "keep at most `N` requests in flight (default: 1024 for each worker, up to 8192)"),
			text("free-space-command", "run the shell `COMMAND`, whose last line is the physical free space, at the three moments of 10.8.5.2"),
		})...),
		Action: func(c *cli.Context) error {
			var plan collect.SPC1Plan
			return collectWith(c, &plan, &plan.Options, collect.SPC1)
		},
	}
}

func persist2Command() *cli.Command {
	return &cli.Command{
		Name: "persist2", ArgsUsage: "RUN", Usage: "after the power cycle, check the blocks that the run wrote (reads only)",
		Description: "It finds the volumes even if their names have changed.\n\n" + example("assay collect persist2 run"),
		Flags:       runningFlags(slices.Concat(asuFlags(), hostFlags(), []cli.Flag{spc2VolumeFlag(), hostStreamsFlag()})...),
		Action: func(c *cli.Context) error {
			var plan collect.Persist2Plan
			return collectWith(c, &plan, &plan.Options, collect.Persist2)
		},
	}
}

func customCommand() *cli.Command {
	return &cli.Command{
		Name: "custom", Usage: "run one plain step of load",
		Description: example("assay collect custom --scratch scratch --capacity 1GiB --pattern randread --block 4KiB --depth 32 --duration 10s --out run"),
		Flags: newRunFlags(
			text("target", "the volume: a block device or a file at `PATH`"),
			text("pattern", "the `PATTERN`: randread, randwrite, randrw, read, write or rw (default: randread)"),
			text("read-percent", "make `N` percent of a mixed pattern reads (default: 50)"),
			text("block", "transfer `SIZE` in each request (default: 4KiB)"),
			text("depth", "keep `N` requests in flight, over all workers (default: 32)"),
			text("iops", "offer `N` requests a second, in an open loop (default: a closed loop)"),
			text("duration", "measure for `TIME` (default: 10s)")),
		Action: func(c *cli.Context) error {
			var plan collect.CustomPlan
			return collectWith(c, &plan, &plan.Options, collect.Custom)
		},
	}
}

// collectWith reads a plan, of which options is a part, and runs its job. A command whose argument is a run adds to it.
func collectWith[P any](c *cli.Context, plan *P, options *collect.Options, prepare func(P) (*collect.Job, error)) error {
	wanted := min(len(c.Command.ArgsUsage), 1)
	if err := errors.Join(arguments(c, wanted, wanted), readPlan(c, plan)); err != nil {
		return err
	}
	if options.Overwrite = c.Bool("overwrite"); c.Command.ArgsUsage == "RUN" {
		options.Out = c.Args().First()
	}
	if options.Out == "" && !c.Bool("dry-run") {
		return errors.New("say where the results go, with --out FOLDER")
	}
	job, err := prepare(*plan)
	if err != nil {
		return err
	}
	defer job.Close()
	if c.Bool("dry-run") {
		if c.String("key") != "" {
			if _, err := loadKey(c); err != nil {
				return err
			}
		}
		return showPreview(c, job.Preview)
	}
	key, err := loadKey(c)
	if err != nil {
		return err
	}
	ctx, stop := interruptible()
	defer stop()
	err = runJob(ctx, job, key)
	if cut, ok := errors.AsType[*collect.CutShortError](err); err == nil || ok && cut.Sealed {
		return errors.Join(err, showSealed(c, options.Out))
	}
	return err
}

// interruptible is cancelled by the first Ctrl-C; a second one kills the
// program. A dropped terminal or a closed pipe does neither.
func interruptible() (context.Context, context.CancelFunc) {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP, syscall.SIGPIPE)
	signalled, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	ctx, cancel := context.WithCancel(context.Background())
	context.AfterFunc(signalled, func() { cancel(); stop() })
	return ctx, stop
}

func runJob(ctx context.Context, job *collect.Job, key *sign.Key) error {
	d := newDisplay()
	defer d.close()
	for _, note := range job.Notes {
		d.Notice(note)
	}
	return job.Run(ctx, key, d)
}

func seconds(s float64) string {
	return human.Duration(time.Duration(s * float64(time.Second)).Round(time.Millisecond))
}

func showPreview(c *cli.Context, p collect.Preview) error {
	if c.Bool("json") {
		return printJSON(p)
	}
	rows := [][]string{{"Step", "Load", "Lasts"}}
	untimed := ""
	for _, s := range p.Steps {
		row := []string{s.Name, "", seconds(s.Seconds)}
		if s.IOPS > 0 {
			row[1] = human.Int(s.IOPS) + " IOPS"
		} else if s.Streams > 0 {
			row[1] = human.Count(s.Streams, "stream")
		}
		switch {
		case s.MostSeconds > 0:
			row[2] += " to " + seconds(s.MostSeconds)
		case s.Seconds == 0 && s.Bytes > 0:
			row[2], untimed = "until "+human.Bytes(s.Bytes)+" is done", ", plus the steps that have no set time"
		case s.Seconds == 0:
			row[2] = "until it is done"
		}
		rows = append(rows, row)
	}
	showColumns("lrl", rows)
	if p.MostSeconds > 0 {
		show("Total time: at least %s and at most %s%s.", seconds(p.Seconds), seconds(p.MostSeconds), untimed)
	} else {
		show("Total time: %s%s.", seconds(p.Seconds), untimed)
	}
	if p.BytesWritten > 0 {
		show("To be written: %s in filling, and then what the timed steps write.", human.Bytes(p.BytesWritten))
	}
	show("")
	for _, t := range p.Targets {
		fate := "is only read"
		switch {
		case t.Kind == results.ModelledSpace:
			fate = "is modelled"
		case t.Created:
			fate = "will be created"
		case t.Overwritten && t.Holds != "":
			fate = "WILL BE OVERWRITTEN, and holds " + t.Holds
		case t.Overwritten:
			fate = "WILL BE OVERWRITTEN"
		}
		show("%s (%s of %s) %s", t.Path, human.Bytes(t.UsedBytes), human.Bytes(t.Bytes), fate)
	}
	for _, note := range p.Notes {
		show("%s", note)
	}
	show("This was a dry run: nothing was written.")
	return nil
}

// sealed is what a command that seals prints with --json.
type sealed struct {
	Run     string          `json:"run"`
	Part    string          `json:"part"`
	Outcome results.Outcome `json:"outcome"`
	Digest  string          `json:"digest"`
	Signer  string          `json:"signer"`
}

// showSealed opens the run again, which also proves that it can be read.
func showSealed(c *cli.Context, dir string) error {
	run, err := results.Open(dir, sign.Signers{})
	if err != nil {
		return err
	}
	last := run.Parts[len(run.Parts)-1]
	say("Sealed %s in %s. Its digest is %s.", last.Folder(), dir, run.Digest())
	switch {
	case last.Written() != nil && last.Outcome == results.Complete && last.Origin == results.Measured:
		say("Next: power cycle the storage, then run: assay collect persist2 %s", shellWord(dir))
	case last.Outcome == results.Interrupted && last.Plan.PTS != nil:
		say("To carry on, give the same command again with --resume.")
	case last.Outcome == results.Complete:
		say("Next: assay validate %s, or assay report %[1]s --out FOLDER", shellWord(dir))
	}
	if c.Bool("json") {
		return printJSON(sealed{dir, last.Folder(), last.Outcome, run.Digest().String(), last.Seal.Fingerprint()})
	}
	return nil
}
