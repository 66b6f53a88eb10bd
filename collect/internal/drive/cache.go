package drive

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/assay-storage/assay/results"
)

var featureValue = regexp.MustCompile(`value:\s*(?:0x)?([0-9a-fA-F]+)`)

// whole is the sysfs folder of the drive, also when the volume is a partition of it.
func (d *Drive) whole() string {
	if _, err := os.Stat(filepath.Join(d.Sysfs, "partition")); err == nil {
		return filepath.Dir(d.Sysfs)
	}
	return d.Sysfs
}

func (d *Drive) isNVMe() bool { return strings.HasPrefix(filepath.Base(d.whole()), "nvme") }

// cacheControl is the file through which a SCSI, SATA or virtio drive's cache is
// really switched. Writing to queue/write_cache would change only what the kernel believes.
func (d *Drive) cacheControl() string {
	for _, pattern := range []string{"device/scsi_disk/*/cache_type", "cache_type"} {
		if found, _ := filepath.Glob(filepath.Join(d.whole(), pattern)); len(found) == 1 {
			return found[0]
		}
	}
	return ""
}

// Cache reads the state of the volatile write cache.
func (d *Drive) Cache(ctx context.Context) results.CacheState {
	if d.Sysfs == "" {
		return results.CacheUnknown
	}
	path := d.cacheControl()
	if path == "" {
		path = filepath.Join(d.whole(), "queue/write_cache")
	}
	data, err := os.ReadFile(path)
	switch {
	case err != nil:
		return results.CacheUnknown
	case d.isNVMe():
		return d.nvmeCache(ctx)
	case strings.HasPrefix(string(data), "write back"):
		return results.CacheEnabled
	case d.cacheControl() == "": // anyone can write that into the kernel's belief
		return results.CacheUnknown
	}
	return results.CacheDisabled
}

var noCache = regexp.MustCompile(`"vwc"\s*:\s*\d*[02468]\b`)

// nvmeCache asks the drive. One without a volatile cache does not have the feature that switches it.
func (d *Drive) nvmeCache(ctx context.Context) results.CacheState {
	out, err := d.ask(ctx, "nvme", "get-feature", "--feature-id=6")
	if err != nil {
		if identity, _ := d.ask(ctx, "nvme", "id-ctrl", "--output-format=json"); noCache.MatchString(identity) {
			return results.CacheDisabled
		}
	}
	m := featureValue.FindStringSubmatch(out)
	if err != nil || m == nil {
		return results.CacheUnknown
	}
	if value, _ := strconv.ParseUint(m[1], 16, 32); value&1 == 0 {
		return results.CacheDisabled
	}
	return results.CacheEnabled
}

// CanDisableCache returns an error unless the cache is off, or SetCache has a way to turn it off.
func (d *Drive) CanDisableCache(ctx context.Context) error {
	var err error
	switch state := d.Cache(ctx); {
	case state == results.CacheDisabled:
	case state == results.CacheUnknown:
		err = errors.New("its state cannot be read (an NVMe drive needs nvme-cli)")
	case !d.isNVMe() && d.cacheControl() == "":
		err = errors.New("this kind of device has no switch for it")
	}
	if err != nil {
		return fmt.Errorf("the write cache of %s cannot be turned off: %w; leave out --write-cache off", d.Path, err)
	}
	return nil
}

// SetCache changes the state until the next power cycle, and checks that it took.
func (d *Drive) SetCache(ctx context.Context, want results.CacheState) (err error) {
	if d.Cache(ctx) == want {
		return nil
	}
	value, mode := "--value=0", "write through"
	if want == results.CacheEnabled {
		value, mode = "--value=1", "write back"
	}
	if d.isNVMe() {
		err = d.tell(ctx, "nvme", "set-feature", "--feature-id=6", value)
	} else {
		err = os.WriteFile(d.cacheControl(), []byte(mode), 0)
	}
	if err == nil && d.Cache(ctx) != want {
		err = errors.New("the drive ignored the request")
	}
	if err != nil {
		return fmt.Errorf("the write cache of %s could not be %s: %w", d.Path, want, err)
	}
	return nil
}
