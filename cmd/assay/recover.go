package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

func recoverCommand() *cli.Command {
	return &cli.Command{
		Name:      "recover",
		ArgsUsage: "RUN",
		Usage:     "seal what a killed or crashed collector left",
		Description: "" +
			"The part is marked as recovered, and nothing in it can then be compliant. A PTS or SSD run can be\n" +
			"resumed, which repeats that part's passes. If only a later step such as PERSIST2 died, you can\n" +
			"instead move its folder out of the run and repeat that step.\n\n" +
			example("assay recover run"),
		Flags:  []cli.Flag{keyFlag(), jsonFlag()},
		Action: recoverRun,
	}
}

// afterRecovery says what can still come of a run, by the name of its recovered part.
func afterRecovery(folder string) string {
	_, kind, _ := strings.Cut(folder, "-")
	switch kind {
	case string(results.PTS), string(results.SSD), results.KindResume:
		return "Resume the run with --resume, which repeats the passes of this part."
	case results.KindReplication:
		return "Check that the link is not still cut, then run the extension again."
	}
	return "The run can be verified and reported, but it cannot be compliant."
}

func recoverRun(c *cli.Context) error {
	if err := arguments(c, 1, 1); err != nil {
		return err
	}
	key, err := loadKey(c)
	if err != nil {
		return err
	}
	done, err := results.Recover(c.Args().First(), key)
	if err != nil {
		return err
	}
	if done.Removed {
		say("%s had not begun, so its empty folder was removed. Give its command again.", done.Part)
		if c.Bool("json") {
			return printJSON(sealed{Run: c.Args().First()})
		}
		return nil
	}
	say("Recovered %s. %s", human.Count(done.Samples, "interval"), afterRecovery(done.Part))
	if done.SetAside > 0 {
		say("%s that were not whole records are kept in the part, in files that end in .torn.",
			human.Count(done.SetAside, "byte"))
	}
	return showSealed(c, c.Args().First())
}
