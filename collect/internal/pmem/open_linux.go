package pmem

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/internal/spec"
	"github.com/assay-storage/assay/results"
)

// namespaceOf knows a device by its kind and its name. A file is known only once it is mapped.
func namespaceOf(v results.Volume) string {
	resolved, _ := filepath.EvalSymlinks(v.Path)
	switch name := filepath.Base(resolved); {
	case v.Kind == results.DAXDevice:
		return spec.DevDAX
	case v.Kind != results.BlockDevice || !strings.HasPrefix(name, "pmem"):
		return spec.NoNamespace
	case strings.Contains(name, "s"): // such as pmem0s
		return spec.SectorMode
	}
	return spec.RawMode
}

func (t *target) open(d *device.Device, mode string) (*results.Memory, error) {
	m := &results.Memory{Namespace: namespaceOf(d.Volume), PageBytes: max(d.MapAlign, int64(os.Getpagesize()))}
	m.Modules, m.Regions = inventory("/sys/bus/nd/devices")
	// The guard opened it for unbuffered I/O, which a file does not need on fsdax, and cannot do for 64 bytes.
	file := d.File
	t.close = func() {}
	if d.Kind == results.RegularFile {
		var err error
		if file, err = os.OpenFile(fmt.Sprintf("/proc/self/fd/%d", d.File.Fd()), os.O_RDWR, 0); err != nil {
			return nil, err
		}
		t.close, m.FileSystem = func() { file.Close() }, fileSystem(file)
		// Only a file whose pages are the medium itself can be mapped this way.
		if probe, err := unix.Mmap(int(file.Fd()), 0, os.Getpagesize(), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED_VALIDATE|unix.MAP_SYNC); err == nil {
			m.Namespace, m.MapSync, _ = spec.FSDAX, mode != spec.BlockIO, unix.Munmap(probe)
		}
	}
	if mode == spec.BlockIO {
		t.useCalls(int(file.Fd()))
		return m, nil
	}
	err := t.useMapping(int(file.Fd()), mode, m)
	if err != nil {
		t.close()
	}
	return m, err
}

func whole(n int, err error, buf []byte) error {
	if err == nil && n != len(buf) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (t *target) useCalls(fd int) {
	t.read = func(buf []byte, at int64) error {
		n, err := unix.Pread(fd, buf, at)
		return whole(n, err, buf)
	}
	t.write = func(buf []byte, at int64) error {
		if n, err := unix.Pwrite(fd, buf, at); whole(n, err, buf) != nil {
			return whole(n, err, buf)
		}
		return unix.Fsync(fd)
	}
	t.settle = func() error { return nil }
}

func (t *target) useMapping(fd int, mode string, m *results.Memory) error {
	flags := unix.MAP_SHARED
	if m.MapSync {
		flags = unix.MAP_SHARED_VALIDATE | unix.MAP_SYNC
	}
	memory, err := unix.Mmap(fd, 0, int((t.bytes+m.PageBytes-1)/m.PageBytes*m.PageBytes), unix.PROT_READ|unix.PROT_WRITE, flags)
	if err != nil {
		return fmt.Errorf("it cannot be mapped: %w", err)
	}
	closeFile, page := t.close, int64(os.Getpagesize())
	t.memory, t.close = memory, func() { _ = unix.Munmap(memory); closeFile() }
	t.settle = func() error {
		if m.Namespace != spec.DevDAX {
			if err := unix.Msync(memory, unix.MS_SYNC); err != nil {
				return err
			}
		}
		// Syncing write-protects the pages again.
		for at := int64(0); at < t.bytes; at += page {
			memory[at] ^= 0x5a
		}
		return nil
	}
	switch mode {
	case spec.OSSync:
		t.write = func(buf []byte, at int64) error {
			copy(memory[at:], buf)
			return unix.Msync(memory[at/page*page:at+int64(len(buf))], unix.MS_SYNC)
		}
		if err := unix.Msync(memory[:page], unix.MS_SYNC); errors.Is(err, unix.EINVAL) {
			return fmt.Errorf("the kernel has no msync for it; use --mode %s", spec.CLWB)
		}
	case spec.CLWB:
		t.write = func(buf []byte, at int64) error { storeCLWB(memory[at:][:len(buf)], buf); return nil }
	case spec.NonTemporal:
		t.write = func(buf []byte, at int64) error { storeNonTemporal(memory[at:][:len(buf)], buf); return nil }
	}
	return nil
}

func fileSystem(f *os.File) string {
	var st unix.Statfs_t
	_ = unix.Fstatfs(int(f.Fd()), &st)
	return map[uint32]string{unix.EXT4_SUPER_MAGIC: "ext4", unix.XFS_SUPER_MAGIC: "XFS", unix.BTRFS_SUPER_MAGIC: "Btrfs"}[uint32(st.Type)]
}

// inventory lists the modules and regions under the kernel's NVDIMM bus.
func inventory(bus string) (modules int, regions []results.Region) {
	number := func(path ...string) int64 {
		data, _ := os.ReadFile(filepath.Join(path...))
		n, _ := strconv.ParseInt(strings.TrimSpace(string(data)), 10, 64)
		return n
	}
	entries, _ := os.ReadDir(bus)
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), "nmem") {
			modules++
		} else if strings.HasPrefix(e.Name(), "region") {
			regions = append(regions, results.Region{Bytes: number(bus, e.Name(), "size"), Modules: int(number(bus, e.Name(), "mappings"))})
		}
	}
	return modules, regions
}
