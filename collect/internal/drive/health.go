package drive

import (
	"context"
	"errors"
	"os/exec"
	"slices"

	"github.com/assay-storage/assay/results"
)

// Health reads the drive's whole health log, and keeps what the tools printed.
// If there is no reading, Unread says why. Pass and Moment are the caller's to set.
func (d *Drive) Health(ctx context.Context) results.Health {
	r := &healthReader{Drive: d, counters: true}
	h, err := r.read(ctx)
	if err == nil && isBlank(h) {
		err = errors.New("the drive's health log is empty, as a virtual disk's is")
	}
	if err != nil {
		h = results.Health{Unread: err.Error()}
	}
	h.Commands = r.commands
	return h
}

// Temperature reads only the temperature and the warnings, with one command. It may be called while load runs.
func (d *Drive) Temperature(ctx context.Context) results.Health {
	r := &healthReader{Drive: d}
	h, err := r.read(ctx)
	switch {
	case err != nil:
		return results.Health{Unread: err.Error()}
	case h.Celsius == nil && len(h.Warnings) == 0:
		return results.Health{Unread: "the drive reports no temperature"}
	}
	return results.Health{Celsius: h.Celsius, Warnings: h.Warnings}
}

// QueuesHealth reports whether a reading leaves the drive's I/O running. NVMe has a queue apart for it.
// An ATA drive must first finish all that is queued, and a SCSI drive promises nothing.
func (d *Drive) QueuesHealth() bool { return d.isNVMe() }

// healthReader takes one reading. It changes nothing in the Drive.
type healthReader struct {
	*Drive
	// counters asks for more than the temperature and warnings, which can take more commands.
	counters bool
	commands []results.Command
}

func (r *healthReader) read(ctx context.Context) (results.Health, error) {
	switch {
	case r.isNVMe() && installed("nvme"):
		return r.byNVMe(ctx)
	case r.isNVMe() && !installed("smartctl"):
		return results.Health{}, errors.New("neither nvme nor smartctl is installed; install nvme-cli")
	case r.isNVMe(), r.attributeFile(scsiCacheType) != "":
		return r.bySmartctl(ctx)
	}
	return results.Health{}, errors.New("this kind of volume has no health log; name an NVMe, SATA or SCSI drive")
}

func installed(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// run is query, and keeps the record.
func (r *healthReader) run(ctx context.Context, argv ...string) (results.Command, string, error) {
	record, out, err := r.query(ctx, argv...)
	if err == nil {
		r.commands = append(r.commands, record)
	}
	return record, out, err
}

// isBlank reports whether a log has nothing but zeros. They would pass for a healthy drive.
func isBlank(h results.Health) bool {
	counts := func(n *int64) bool { return n != nil && *n > 0 }
	return h.Celsius == nil && len(h.Warnings) == 0 && !slices.ContainsFunc(countersOf(h), counts)
}

func countersOf(h results.Health) []*int64 {
	return []*int64{
		h.MediaErrors, h.Throttlings, h.ThrottledSeconds, h.HotMinutes, h.UsedPercent, h.HostBytes, h.MediaBytes,
	}
}
