package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/assay-storage/assay/collect/ingest"
	"github.com/assay-storage/assay/internal/input"
)

func importCommand() *cli.Command {
	return &cli.Command{
		Name: "import", ArgsUsage: strings.Join(ingest.Formats(), "|") + " FILE...", Usage: "seal what another program measured as a run, with the originals inside",
		Description: example("assay import spc1 intervals.csv --out run"),
		Flags:       []cli.Flag{text("out", "write the run to the new `FOLDER`"), zoneFlag(), keyFlag(), challengeFlag(), jsonFlag()},
		Action:      importFiles,
	}
}

func zoneFlag() cli.Flag {
	return text("time-zone", "read timestamps that name no zone as in `ZONE`, such as Europe/Paris or +01:00")
}

// zone is nil if the flag was not given.
func zone(c *cli.Context) (z *time.Location, err error) {
	if name := c.String("time-zone"); name != "" {
		if z, err = input.Zone(name); err != nil {
			return nil, fmt.Errorf("--time-zone: %w", err)
		}
	}
	return z, nil
}

func importFiles(c *cli.Context) (err error) {
	if err := arguments(c, 2, -1); err != nil {
		return err
	}
	if c.String("out") == "" {
		return errors.New("say where the run goes, with --out FOLDER")
	}
	options := ingest.Options{Challenge: c.String("challenge")}
	if options.Zone, err = zone(c); err != nil {
		return err
	}
	source, err := ingest.Read(c.Args().First(), c.Args().Tail(), options)
	if err != nil {
		return err
	}
	for _, note := range source.Notes {
		say("%s", note)
	}
	key, err := loadKey(c)
	if err != nil {
		return err
	}
	if err := source.Seal(c.String("out"), key); err != nil {
		return err
	}
	return showSealed(c, c.String("out"))
}
