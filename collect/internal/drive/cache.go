package drive

import (
	"context"
	"errors"
	"fmt"

	"github.com/assay-storage/assay/results"
)

// cache is the volatile write cache of one kind of drive.
type cache interface {
	// enabled asks the drive. What the kernel believes may be a guess, or what somebody told it.
	enabled(context.Context) (bool, error)
	// switchable returns an error if set is known not to work. It changes nothing.
	switchable(context.Context) error
	set(ctx context.Context, enabled bool) error
}

func (d *Drive) cache() cache {
	switch {
	case d.isNVMe():
		return nvmeCache{d}
	case d.isBehindUSB():
		return bridgedCache{d}
	case d.attributeFile(scsiCacheType) != "":
		return scsiCache{d}
	case d.attributeFile(virtioCacheType) != "":
		return virtioCache{d}
	}
	return otherCache{d}
}

// Cache reads the state of the volatile write cache. The error says why it is unknown.
func (d *Drive) Cache(ctx context.Context) (results.CacheState, error) {
	switch enabled, err := d.cache().enabled(ctx); {
	case err != nil:
		return results.CacheUnknown, fmt.Errorf("the state of the write cache cannot be read: %w", err)
	case enabled:
		return results.CacheEnabled, nil
	}
	return results.CacheDisabled, nil
}

// CanDisableCache returns an error unless the cache is off, or SetCache has a way to turn it off.
func (d *Drive) CanDisableCache(ctx context.Context) error {
	if err := d.canSetCache(ctx, results.CacheDisabled); err != nil {
		return fmt.Errorf("the write cache of %s cannot be turned off: %w; or leave out --write-cache off", d.Path, err)
	}
	return nil
}

// CanSetCache returns an error unless the cache is in that state, or SetCache has a way to put it there.
func (d *Drive) CanSetCache(ctx context.Context, want results.CacheState) error {
	if err := d.canSetCache(ctx, want); err != nil {
		return fmt.Errorf("the write cache of %s cannot be %s: %w", d.Path, want, err)
	}
	return nil
}

func (d *Drive) canSetCache(ctx context.Context, want results.CacheState) error {
	state, err := d.Cache(ctx)
	if err != nil || state == want {
		return err
	}
	return d.cache().switchable(ctx)
}

// SetCache enables or disables the cache, and checks that it took.
func (d *Drive) SetCache(ctx context.Context, want results.CacheState) error {
	if err := d.setCache(ctx, want); err != nil {
		return fmt.Errorf("the write cache of %s could not be %s: %w", d.Path, want, err)
	}
	return nil
}

func (d *Drive) setCache(ctx context.Context, want results.CacheState) error {
	if !d.Held() {
		return errors.New("the drive is gone, and its path may be another's")
	}
	if state, _ := d.Cache(ctx); state == want {
		return nil
	}
	if err := d.cache().set(ctx, want == results.CacheEnabled); err != nil {
		return err
	}
	state, err := d.Cache(ctx)
	if err == nil && state != want {
		return errors.New("the drive ignored the request")
	}
	return err
}
