package rig

import (
	"cmp"
	"fmt"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/job"
	"github.com/assay-storage/assay/collect/internal/volume"
	"github.com/assay-storage/assay/metrics"
	"github.com/assay-storage/assay/results"
)

// Resumable refuses the run in dir unless it can be carried on. Its purge command
// is the stored one, and the given one is what the tester has given now.
func Resumable(dir string, run *results.Run, stored, given string) error {
	// A run is data, and may come from anyone: a command in it is never run on its word.
	if stored != given {
		return fmt.Errorf("%s: it was purged with the command %q; give that again with --purge-command", dir, stored)
	}
	if len(run.First().Volumes) != 1 {
		return fmt.Errorf("%s: it is not a run on one drive, so it cannot be resumed", dir)
	}
	for _, part := range run.Parts {
		if metrics.Sum(part.Samples, nil).Failed > 0 {
			return fmt.Errorf("%s: a request failed in it, which no later pass can make good; start a new run", dir)
		}
	}
	return nil
}

// Reopen gives a job that follows a run the drive at target, and returns the passes that are finished.
func Reopen(j *job.Job, target string) (finished []results.PassID, err error) {
	// The tester names the drive again, because by now its old path may be another drive's.
	was := j.Earlier.First().Volumes[0]
	if target == "" {
		return nil, fmt.Errorf("name the drive again with --target; it was %s", was.Path)
	}
	j.Volumes.All = nil
	if err := j.Volumes.OpenOne(target, j.Volumes.WriteAccess); err != nil {
		return nil, err
	}
	if !volume.SameDrive(was, j.Volumes.First().Volume) {
		return nil, &device.Refusal{
			Path:   target,
			Reason: "it is not the drive that the run began on (" + cmp.Or(was.ID, was.Path) + ")",
			Cure:   "name that drive",
		}
	}
	figures, err := metrics.Compute(j.Earlier, nil)
	if err != nil {
		return nil, err
	}
	for _, t := range figures.Passes() {
		if t.Finished {
			finished = append(finished, t.PassID)
		}
	}
	return finished, nil
}
