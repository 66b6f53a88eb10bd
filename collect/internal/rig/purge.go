package rig

import (
	"context"
	"errors"
	"fmt"

	"github.com/assay-storage/assay/collect/internal/drive"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/results"
)

// checkDrive is what must hold before each purge.
func (r *Rig) checkDrive(ctx context.Context) error {
	if r.modelled() {
		return nil
	}
	d := r.target()
	if err := d.Check(ctx, r.Purge); err != nil {
		return err
	}
	if r.Cache == results.CacheDisabled && !r.CacheMayStay {
		return d.CanDisableCache(ctx)
	}
	return nil
}

// prepareDrive purges the drive and settles its cache, which a purge may have reset.
func (r *Rig) prepareDrive(s *session.Session, record *results.Pass) (err error) {
	if r.modelled() {
		record.Purge.Method = "new model"
		record.WriteCache = r.modelledCache()
		if r.flash != nil {
			r.flash.Purge(record.WriteCache == results.CacheEnabled)
		}
		return nil
	}
	if err := errors.Join(s.Ctx.Err(), r.checkDrive(s.Ctx)); err != nil {
		return err
	}
	if r.Purge != drive.None {
		s.Notice("%s: purging by %s.", record.PassID, r.Purge)
	}
	d := r.target()
	d.Notice = s.Notice
	d.Released = func(ctx context.Context, tool func() error) error { return r.Job.Released(ctx, s, tool) }
	if record.Purge, err = d.Purge(s.Ctx, r.Purge, r.PurgeCommand); err != nil {
		return fmt.Errorf("the purge failed: %w", err)
	}
	record.WriteCache, err = r.settleCache(s, d)
	return err
}

// checkPurged ends a run whose purge left its markers. The pass is recorded first, as the evidence.
func (r *Rig) checkPurged(purge results.Purge) error {
	m := purge.Markers
	if m == nil || m.Left == 0 {
		return nil
	}
	return fmt.Errorf("the purge by %s reported success, but left %d of the %d markers written to %s before it; "+
		"start a new run with a method that erases the drive", purge.Method, m.Left, m.Written, r.Job.Volumes.First().Path)
}
