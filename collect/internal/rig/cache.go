package rig

import (
	"cmp"
	"context"
	"fmt"

	"github.com/assay-storage/assay/collect/internal/drive"
	"github.com/assay-storage/assay/collect/internal/session"
	"github.com/assay-storage/assay/results"
)

func (r *Rig) modelledCache() results.CacheState { return cmp.Or(r.Cache, results.CacheDisabled) }

const goesOn = "The run goes on, records that, and will be flagged."

// expectedCache is how the passes will find the cache. It warns before the run of one that cannot be read or set.
func (r *Rig) expectedCache(ctx context.Context) results.CacheState {
	if r.modelled() {
		return r.modelledCache()
	}
	d := r.target()
	state, err := d.Cache(ctx)
	if !r.CacheMayStay {
		if err != nil && d.Kind == results.BlockDevice {
			r.Job.Note("The run cannot be compliant, because %v.", err)
		}
		return cmp.Or(r.Cache, state)
	}
	if err == nil && r.Cache != "" {
		err = d.CanSetCache(ctx, r.Cache)
	}
	if err != nil {
		r.Job.Note("The write cache stays as it is (%v). %s", err, goesOn)
		r.Cache = ""
	}
	return cmp.Or(r.Cache, state)
}

// takeCache comes before the first write, since only trying shows that a drive will obey.
// restore puts the cache back as it was, and is to be called even after an error.
func (r *Rig) takeCache(s *session.Session) (restore func(), err error) {
	if r.Cache == "" || r.modelled() {
		return func() {}, nil
	}
	d := r.target()
	ctx := context.WithoutCancel(s.Ctx)
	was, err := d.Cache(ctx)
	if err != nil {
		return func() {}, r.excuse(s, fmt.Errorf("%s: %w", d.Path, err))
	}
	restore = func() {
		// The results stand whether or not this works.
		if err := d.SetCache(ctx, was); err != nil {
			s.Notice("The run is over, but %v. Set it by hand.", err)
		}
	}
	if err := r.excuse(s, d.SetCache(ctx, r.Cache)); err != nil {
		return restore, fmt.Errorf("%w; nothing was written, so mend that or leave out --write-cache off", err)
	}
	return restore, nil
}

// excuse gives up setting a cache that may stay, after an error in doing so.
func (r *Rig) excuse(s *session.Session, err error) error {
	if err == nil || !r.CacheMayStay {
		return err
	}
	s.Notice("The write cache stays as it is (%v). %s", err, goesOn)
	r.Cache = ""
	return nil
}

// settleCache sets the cache again after a purge, and returns its state.
func (r *Rig) settleCache(s *session.Session, d *drive.Drive) (results.CacheState, error) {
	// An interrupt must not make a known state into an unknown one.
	ctx := context.WithoutCancel(s.Ctx)
	if r.Cache != "" {
		err := d.SetCache(ctx, r.Cache)
		if err == nil || r.excuse(s, err) != nil {
			return r.Cache, err
		}
	}
	state, _ := d.Cache(ctx) // the plan's notes say why it is unknown
	return state, nil
}
