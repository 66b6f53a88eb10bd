package device

import (
	"errors"
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/assay-storage/assay/results"
)

// CanDiscard returns an error if the device is known not to take discards.
func (d *Device) CanDiscard() error {
	if d.Kind != results.RegularFile && (block{machine, d.Sysfs}).disk().number("queue/discard_max_bytes") == 0 {
		return errors.New("the device does not support discard; use another method")
	}
	return nil
}

// Discard tells the storage that none of the volume's data is needed. In a file it punches a hole.
func (d *Device) Discard() (err error) {
	if d.Kind == results.RegularFile {
		err = unix.Fallocate(int(d.File.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, 0, d.Bytes)
	} else {
		span := [2]uint64{0, uint64(d.Bytes)}
		if _, _, errno := unix.Syscall(unix.SYS_IOCTL, d.File.Fd(), unix.BLKDISCARD, uintptr(unsafe.Pointer(&span))); errno != 0 {
			err = errno
		}
	}
	if err != nil {
		return fmt.Errorf("discarding %s: %w", d.Path, err)
	}
	return nil
}
