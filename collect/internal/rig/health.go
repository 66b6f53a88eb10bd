package rig

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/assay-storage/assay/collect/internal/drive"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/results"
)

const (
	temperatureEvery = time.Minute
	// fastestReadings keeps the tools from crowding a shortened run.
	fastestReadings = time.Second
)

// noteHealth says before the run what the drive's log will lack.
func (r *Rig) noteHealth(ctx context.Context) {
	if r.modelled() {
		return
	}
	d := r.target()
	if why := d.Temperature(ctx).Unread; why != "" {
		r.Job.Note("The run goes on without the drive's health log: %s.", why)
	} else if !d.QueuesHealth() {
		r.Job.Note("Reading this drive's temperature holds up its queue, so it is not read while latencies are measured.")
	}
}

// Undisturbed stops the readings of temperature for the rest of the pass, if they would hold up the load.
func (r *Rig) Undisturbed() { r.undisturbed.Store(true) }

// watchingHealth runs a pass between two readings of the drive's log, and follows its temperature meanwhile.
// The last reading is taken however the pass ends, since it may say why.
func (r *Rig) watchingHealth(s *session.Session, p Pass) error {
	if r.modelled() && r.flash == nil {
		return p.Run(s)
	}
	first := r.readLog(s)
	if err := s.Event(healthEvent(p, results.AtPassStart, first)); err != nil {
		return err
	}
	if first.Unread != "" {
		return p.Run(s)
	}
	r.undisturbed.Store(false)
	follow := r.followDrive
	if r.flash != nil {
		follow = r.followModel
	}
	stop := follow(s, p)
	err := p.Run(s)
	err = errors.Join(err, stop())
	return errors.Join(err, s.Event(healthEvent(p, results.AtPassEnd, r.readLog(s))))
}

func (r *Rig) readLog(s *session.Session) results.Health {
	if r.flash != nil {
		return r.flash.Health()
	}
	return r.target().Health(context.WithoutCancel(s.Ctx))
}

func healthEvent(p Pass, moment results.HealthMoment, h results.Health) results.Event {
	h.Pass = p.Record.PassID
	h.Moment = moment
	return results.Event{Health: &h}
}

// followDrive reads from a goroutine of its own, so that no request waits for a tool.
func (r *Rig) followDrive(s *session.Session, p Pass) (stop func() error) {
	ctx, cancel := context.WithCancel(s.Ctx)
	ticker := time.NewTicker(max(r.Job.Scale.Of(temperatureEvery), fastestReadings))
	d := r.target()
	var reading sync.WaitGroup
	var err error
	reading.Go(func() {
		for err == nil {
			select {
			case <-ticker.C:
				err = r.readTemperature(ctx, s, p, d)
			case <-ctx.Done():
				return
			}
		}
	})
	return func() error {
		cancel()
		reading.Wait()
		ticker.Stop()
		return err
	}
}

func (r *Rig) readTemperature(ctx context.Context, s *session.Session, p Pass, d *drive.Drive) error {
	if r.undisturbed.Load() && !d.QueuesHealth() {
		return nil
	}
	h := d.Temperature(ctx)
	if ctx.Err() != nil { // the tool was stopped
		return nil
	}
	return s.Event(healthEvent(p, results.DuringPass, h))
}

func (r *Rig) followModel(s *session.Session, p Pass) (stop func() error) {
	readings := r.flash.Follow(r.Job.Scale.Of(temperatureEvery))
	return func() error {
		for _, t := range readings() {
			e := healthEvent(p, results.DuringPass, results.Health{Celsius: &t.Celsius})
			e.At = t.At
			if err := s.EventAt(e); err != nil {
				return err
			}
		}
		return nil
	}
}
