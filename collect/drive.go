package collect

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/assay-storage/assay/collect/internal/drive"
	"github.com/assay-storage/assay/collect/internal/job"
	"github.com/assay-storage/assay/collect/internal/rig"
	"github.com/assay-storage/assay/collect/internal/volume"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/internal/input"
	"github.com/assay-storage/assay/results"
)

// This file has what the benchmarks of one solid state drive share.

// allTests stands for several tests of a suite.
const allTests = "all"

// chosenTests checks the names that a tester gave against the known ones. all is what that word stands for.
func chosenTests(given, known, all []string) ([]string, error) {
	choices := append(known, allTests)
	var names []string
	for _, word := range given {
		name, err := input.Choice(word, choices...)
		if err != nil {
			return nil, err
		}
		if name == allTests {
			names = append(names, all...)
		} else {
			names = append(names, name)
		}
	}
	if names == nil {
		return nil, fmt.Errorf("name a test: %s", human.List(choices, "or"))
	}
	return unique(names), nil
}

func (o *Options) purgeMethod(given, command string) (string, error) {
	switch {
	case given == "" && command != "":
		return drive.Custom, nil
	case given == "" && !o.Simulate:
		return "", fmt.Errorf("say how the drive is to be purged, with --purge and one of %s",
			human.List(drive.Methods(), "or"))
	}
	method, err := input.Choice(cmp.Or(given, drive.None), drive.Methods()...)
	if err != nil {
		return "", fmt.Errorf("--purge: %w", err)
	}
	return method, nil
}

// resuming begins a job that carries a run on as it began.
func (o *Options) resuming(b benchmark, run *results.Run) (*job.Job, error) {
	first := run.First()
	o.TimeScale = &first.Plan.TimeScale
	o.Engine = cmp.Or(o.Engine, first.Engine.Name)
	return following(*o, b, run, results.KindResume)
}

// onDrive opens the drive of a new or a resumed job, and has the passes planned that are not finished.
func (o *Options) onDrive(j *job.Job, target string, plan func(finished []results.PassID) error) (*Job, error) {
	return prepare(j, o.access(), func() error {
		finished, err := o.openDrive(j, target)
		if err != nil {
			return err
		}
		return plan(finished)
	})
}

func (o *Options) openDrive(j *job.Job, target string) (finished []results.PassID, err error) {
	switch {
	case j.Earlier != nil && target == "" && o.Scratch != "":
		return rig.Reopen(j, volume.ScratchPath(o.Scratch, 1))
	case j.Earlier != nil:
		return rig.Reopen(j, target)
	case target != "" && o.Capacity > 0:
		return nil, errors.New("these tests take the whole drive, so --capacity does not apply; " +
			"use --active-range to limit it")
	}
	return nil, errors.Join(j.CheckOut(), j.Volumes.OpenOne(target, o.access()))
}

// differsFromRun refuses a setting that a resumed run would have to ignore.
func (o *Options) differsFromRun(setting string) error {
	return fmt.Errorf("%s: %s differs from the run's own plan, which a resumed run follows; "+
		"give it as before, or start a new run", o.Out, setting)
}
