// Package rig is one solid state drive under test. It has what the client PTS and
// the SSD tests share: passes that each begin with a purge, the write cache, the
// drive's health log, sequential fills, rounds to steady state, and resuming.
package rig

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/collect/internal/drive"
	"github.com/assay-storage/assay/collect/internal/flash"
	"github.com/assay-storage/assay/collect/internal/job"
	"github.com/assay-storage/assay/collect/internal/load"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/internal/human"
	"github.com/assay-storage/assay/results"
)

// Settings are what a plan says of the drive.
type Settings struct {
	Purge, PurgeCommand string
	// Cache is the state to put the write cache in, or empty to keep it as it is.
	Cache results.CacheState
	// CacheMayStay lets the run go on if the cache cannot be set.
	CacheMayStay bool
	MaxRounds    int
}

// Check refuses a purge that cannot be run, whether a tester gave it or a run recorded it.
func (s Settings) Check() error {
	if (s.Purge == drive.Custom) != (s.PurgeCommand != "") {
		return errors.New("--purge command and --purge-command go together; give both or neither")
	}
	if !slices.Contains(drive.Methods(), s.Purge) {
		return errors.New("the run's plan has a purge that this program does not know")
	}
	return nil
}

// Rig is the passes that one job makes over its only volume.
type Rig struct {
	Settings
	Job    *job.Job
	passes []Pass
	// flash is set if it stands in for the drive.
	flash *flash.Drive
	// undisturbed is set while no temperature may be read.
	undisturbed atomic.Bool
}

// Pass is one test from a purge on.
type Pass struct {
	// Record is what is known of the pass before the drive is prepared.
	Record results.Pass
	Run    func(*session.Session) error
}

// New takes a job whose drive is open. A simulated job without a model of its own gets a flash drive.
func New(j *job.Job, s Settings) *Rig {
	r := &Rig{Settings: s, Job: j}
	j.Schedule.Writing = &session.Writing{}
	if r.modelled() && j.Model == nil {
		r.flash = flash.New(j.Volumes.First().Bytes, j.Seed(), j.Workers)
		j.Open = func(_ load.Setup, epoch time.Time) (load.Runner, error) {
			r.flash.Start(epoch)
			return r.flash, nil
		}
	}
	return r
}

func (r *Rig) modelled() bool { return r.Job.Header.Origin == results.Simulated }

// target is the drive, with an empty log of commands.
func (r *Rig) target() *drive.Drive {
	v := r.Job.Volumes.First()
	if v.Device == nil { // a scratch file that does not exist yet
		return &drive.Drive{Device: &device.Device{Volume: v.Volume}}
	}
	return &drive.Drive{Device: v.Device}
}

// Plan adds each pass that is not finished, by calling plan, which lists the pass's own steps.
func (r *Rig) Plan(ids, finished []results.PassID, plan func(results.PassID) (Pass, error)) error {
	j := r.Job
	for _, id := range ids {
		if slices.Contains(finished, id) {
			continue
		}
		if r.Purge != drive.None {
			j.Schedule.Expect(session.Step{Name: fmt.Sprintf("%s purge (%s)", id, r.Purge)})
			j.Schedule.BytesWritten += drive.MarkerBytes(j.Volumes.First().Bytes)
		}
		p, err := plan(id)
		if err != nil {
			return err
		}
		r.passes = append(r.passes, p)
	}
	if len(r.passes) == 0 {
		return fmt.Errorf("%s: every pass is finished, so there is nothing to resume", j.Out)
	}
	j.Schedule.Writing.Fills = float64(j.Schedule.BytesWritten) / float64(j.Volumes.First().Bytes)
	j.Sequence = r.run
	return nil
}

// Ready checks that the purge can work, and notes what the drive will not show or do.
func (r *Rig) Ready(ctx context.Context) error {
	if r.Purge == drive.None && !r.modelled() {
		r.Job.Note("The drive is not purged.")
	}
	if sector := r.Job.Volumes.First().SectorBytes; sector > 512 {
		r.Job.Note("The drive has %s sectors, so the 0.5 KiB cells cannot be run.", human.Block(sector))
	}
	if err := r.checkDrive(ctx); err != nil {
		return err
	}
	cache := r.expectedCache(ctx)
	r.noteHealth(ctx)
	suite := r.Job.Header.Benchmark.Suite()
	for _, p := range r.passes {
		if suite.Named(p.Record.Test) != nil { // the rules know only a benchmark's own
			p.Record.WriteCache = cache
			r.Job.Foreseen = append(r.Job.Foreseen, results.Event{Pass: &p.Record})
		}
	}
	return nil
}

func (r *Rig) run(s *session.Session) error {
	restore, err := r.takeCache(s)
	defer restore()
	if err != nil {
		return errors.Join(s.Ctx.Err(), err)
	}
	for _, p := range r.passes {
		if err := r.runPass(s, p); err != nil {
			return err
		}
	}
	return nil
}

func (r *Rig) runPass(s *session.Session, p Pass) error {
	record := p.Record
	if err := r.prepareDrive(s, &record); err != nil {
		// A tool that was killed by an interrupt does not say so itself.
		return errors.Join(s.Ctx.Err(), err)
	}
	return session.InOrder(
		func() error { return s.Event(results.Event{Pass: &record}) },
		func() error { return r.checkPurged(record.Purge) },
		func() error { return r.watchingHealth(s, p) },
		func() error { return s.Event(results.Event{Finished: &record.PassID}) },
	)
}
