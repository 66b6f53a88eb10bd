package drive

import (
	"context"
	"errors"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// The files through which the kernel passes a change on to the drive.
// Writing to queue/write_cache would change only what the kernel believes.
const (
	scsiCacheType   = "device/scsi_disk/*/cache_type"
	virtioCacheType = "cache_type"
)

const (
	writeBack    = "write back"
	writeThrough = "write through"
)

var errNoSwitch = errors.New("this device has no switch for it; use its vendor's tool")

func digit(on bool) string {
	if on {
		return "1"
	}
	return "0"
}

// nvmeCache belongs to the controller, which rejects a change that names one namespace.
type nvmeCache struct{ *Drive }

var featureValue = regexp.MustCompile(`value:\s*(?:0x)?([0-9a-fA-F]{1,8})\b`)

func (c nvmeCache) enabled(ctx context.Context) (bool, error) {
	out, err := c.ask(ctx, "nvme", "get-feature", "--namespace-id="+allNamespaces, "--feature-id=6")
	if err != nil {
		// A drive without a volatile cache does not have the feature that switches it.
		if c.absent(ctx) {
			return false, nil
		}
		return false, err
	}
	m := featureValue.FindStringSubmatch(out)
	if m == nil {
		return false, errors.New("nvme get-feature gave no value; update nvme-cli")
	}
	value, err := strconv.ParseUint(m[1], 16, 32)
	return value&1 != 0, err
}

// absent reports whether the drive says that it has no volatile cache.
func (c nvmeCache) absent(ctx context.Context) bool {
	id, err := c.identify(ctx)
	return err == nil && id.Cache != nil && *id.Cache&hasCache == 0
}

func (c nvmeCache) switchable(ctx context.Context) error {
	if c.absent(ctx) {
		return errors.New("the drive has no volatile write cache")
	}
	return nil
}

func (c nvmeCache) set(ctx context.Context, enabled bool) error {
	return c.tell(ctx, "nvme", "set-feature", "--namespace-id="+allNamespaces, "--feature-id=6", "--value="+digit(enabled))
}

// bridgedCache is that of a drive behind a USB bridge. A bridge may make its
// caching page up, so only an answer from the ATA drive itself counts.
type bridgedCache struct{ *Drive }

var writeCaching = regexp.MustCompile(`write-caching =\s+([01]) `)

// enabled does not believe "not supported", which hdparm also prints when the question is rejected.
func (c bridgedCache) enabled(ctx context.Context) (bool, error) {
	out, err := c.ask(ctx, "hdparm", "-W")
	if err != nil {
		return false, err
	}
	m := writeCaching.FindStringSubmatch(out)
	if m == nil {
		return false, errors.New("hdparm -W got no answer from the drive; attach it directly")
	}
	return m[1] == "1", nil
}

func (bridgedCache) switchable(context.Context) error { return nil }

func (c bridgedCache) set(ctx context.Context, enabled bool) error {
	return c.tell(ctx, "hdparm", "-W"+digit(enabled))
}

// scsiCache is that of a SCSI drive, or of a SATA drive on a port or a SAS adapter.
type scsiCache struct{ *Drive }

// The values that sg_modes can give of a mode page.
const (
	currentValues    = "--control=0"
	changeableValues = "--control=1"
)

func (c scsiCache) enabled(ctx context.Context) (bool, error) {
	if c.attribute("device/vendor") != "ATA" {
		return c.cachingBit(ctx, currentValues)
	}
	// The caching page of a SATA drive is a translation, so the drive's own word comes first.
	enabled, direct := bridgedCache(c).enabled(ctx)
	if direct == nil {
		return enabled, nil
	}
	enabled, translated := c.cachingBit(ctx, currentValues)
	if translated != nil {
		return false, errors.Join(direct, translated)
	}
	return enabled, nil
}

// cachingBit reads WCE in the caching mode page, which -R prints in hexadecimal, a byte to a line.
func (c scsiCache) cachingBit(ctx context.Context, values string) (bool, error) {
	const cachingPage, pageCode, wce = 8, 0x3f, 1 << 2
	out, err := c.ask(ctx, "sg_modes", "--page=8", values, "-R")
	if err != nil {
		return false, err
	}
	var page []uint64
	for _, field := range strings.Fields(out) {
		b, err := strconv.ParseUint(field, 16, 8)
		if err != nil {
			break
		}
		page = append(page, b)
	}
	if len(page) < 3 || page[0]&pageCode != cachingPage {
		return false, errors.New("the device has no caching mode page; use its vendor's tool")
	}
	return page[2]&wce != 0, nil
}

// switchable objects only to a clear no. A device need not say what can be changed.
func (c scsiCache) switchable(ctx context.Context) error {
	if changeable, err := c.cachingBit(ctx, changeableValues); err == nil && !changeable {
		return errNoSwitch
	}
	return nil
}

// set goes through the kernel, which must know whether to flush. The same word sets the read cache, which is kept.
func (c scsiCache) set(_ context.Context, enabled bool) error {
	on, off := writeBack, writeThrough
	if now := c.attribute(scsiCacheType); now != on && now != off {
		on, off = "write back, no read (daft)", "none"
	}
	mode := off
	if enabled {
		mode = on
	}
	return os.WriteFile(c.attributeFile(scsiCacheType), []byte(mode), 0)
}

// virtioCache is that of a virtio disk, whose driver asks the device each time that the file is read.
type virtioCache struct{ *Drive }

func (c virtioCache) enabled(context.Context) (bool, error) {
	mode := c.attribute(virtioCacheType)
	if mode != writeBack && mode != writeThrough {
		return false, errors.New("its cache_type in sysfs names no mode; check the device")
	}
	return mode == writeBack, nil
}

// switchable goes by the file's permissions, by which the driver shows whether the device has a switch.
func (c virtioCache) switchable(context.Context) error {
	info, err := os.Stat(c.attributeFile(virtioCacheType))
	if err == nil && info.Mode()&0o200 == 0 {
		return errNoSwitch
	}
	return err
}

func (c virtioCache) set(_ context.Context, enabled bool) error {
	mode := writeThrough
	if enabled {
		mode = writeBack
	}
	return os.WriteFile(c.attributeFile(virtioCacheType), []byte(mode), 0)
}

// otherCache is that of a volume that cannot be asked.
type otherCache struct{ *Drive }

// enabled believes the kernel only where that is against the tester, who can write anything into its belief.
func (c otherCache) enabled(context.Context) (bool, error) {
	if c.attribute("queue/write_cache") == writeBack {
		return true, nil
	}
	return false, errors.New("this kind of volume cannot be asked; name a drive")
}

func (otherCache) switchable(context.Context) error { return errNoSwitch }

func (otherCache) set(context.Context, bool) error { return errNoSwitch }
