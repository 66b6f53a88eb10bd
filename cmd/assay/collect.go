package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect"
	"github.com/assay-storage/assay/results"
	"github.com/assay-storage/assay/sign"
)

func collectCommand() *cli.Command {
	return &cli.Command{
		Name:        "collect",
		Usage:       "drive real I/O and seal the results (overwrites the volumes; needs Linux)",
		Description: example("assay collect spc1 --plan plan.yaml --dry-run"),
		Subcommands: append(
			subcommands(func(b benchmark) func() *cli.Command { return b.collect }),
			persist1Command(),
			persist2Command(),
			replicationCommand(),
		),
	}
}

// runningFlags are those of every collect command.
func runningFlags(own ...cli.Flag) []cli.Flag {
	return append(own,
		text("plan", "read the settings from a YAML `FILE`; flags override it"),
		toggle("dry-run", "check everything, and show the steps, the time and what would be overwritten"),
		toggle("overwrite", "allow a volume that holds partitions, a known signature or a file of yours"),
		toggle("stop-on-failure", "seal and stop as soon as the run is sure to fail a rule"),
		text("time-scale", "multiply every duration by `F`, such as 0.001; the run records it"),
		text("engine", "use the engine `NAME`: auto, io_uring, aio or threads, or for pts and custom fio "+
			"(default: auto)"),
		text("workers", "issue requests from `N` threads (default: one for each core, or as many as a set load needs)"),
		toggle("poll", "give each worker a whole core, on which it never sleeps, for the truest response times"),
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

// argument is what a collect command takes beside its flags.
type argument int

const (
	noArgument   argument = iota
	testArgument          // the tests to run, which the command has put in its plan
	runArgument           // the run to which the part is added
)

// collection is one use of a collect command.
type collection[P any] struct {
	plan     *P
	options  *collect.Options // within the plan
	prepare  func(P) (*collect.Job, error)
	argument argument
}

// read fills the plan from the command line.
func (k collection[P]) read(c *cli.Context) error {
	wanted := 1
	if k.argument == noArgument {
		wanted = 0
	}
	if err := errors.Join(arguments(c, wanted, wanted), readPlan(c, k.plan)); err != nil {
		return err
	}
	k.options.Overwrite = c.Bool("overwrite")
	k.options.Preparing = plainNotices{}
	if k.argument == runArgument {
		k.options.Out = c.Args().First()
	}
	if k.options.Out == "" && !c.Bool("dry-run") {
		return errors.New("say where the results go, with --out FOLDER")
	}
	return nil
}

func (k collection[P]) run(c *cli.Context) error {
	if err := k.read(c); err != nil {
		return err
	}
	job, err := k.prepare(*k.plan)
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
		return errors.Join(err, showSealed(c, k.options.Out))
	}
	return err
}

// interruptible is cancelled by the first Ctrl-C; a second one kills the
// program. A dropped terminal or a closed pipe does neither.
func interruptible() (context.Context, context.CancelFunc) {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP, syscall.SIGPIPE)
	signalled, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	ctx, cancel := context.WithCancel(context.Background())
	context.AfterFunc(signalled, func() {
		cancel()
		stop()
	})
	return ctx, stop
}

func runJob(ctx context.Context, job *collect.Job, key *sign.Key) error {
	d := newDisplay()
	defer d.close()
	for _, g := range job.Generators {
		d.Notice(describeGenerator(g))
	}
	for _, note := range job.Notes {
		d.Notice(note)
	}
	return job.Run(ctx, key, d)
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
	case last.Outcome != results.Complete && last.Origin == results.Measured && collect.ReachedPersistence(run):
		say("To begin the persistence test again, run: assay collect persist1 %s", shellWord(dir))
	case last.Outcome == results.Interrupted && last.Benchmark.Suite() != nil:
		say("To carry on, give the same command again with --resume.")
	case last.Outcome == results.Complete:
		say("Next: assay validate %s, or assay report %[1]s --out FOLDER", shellWord(dir))
	}
	if c.Bool("json") {
		return printJSON(sealed{
			Run:     dir,
			Part:    last.Folder(),
			Outcome: last.Outcome,
			Digest:  run.Digest().String(),
			Signer:  last.Seal.Fingerprint(),
		})
	}
	return nil
}
