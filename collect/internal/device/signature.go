package device

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

// How much of each end of a volume is searched.
const (
	headBytes = 2 << 20
	tailBytes = 1 << 20
)

const raidMagic = "\xfc\x4e\x2b\xa9"

// marks are the magic numbers that formats keep near the start of a volume.
// The more specific come first, since several also carry a boot signature.
var marks = []struct {
	name    string
	magic   string
	offsets []int
}{
	{"a GPT partition table", "EFI PART", []int{512, 4096}},
	{"an XFS file system", "XFSB", []int{0}},
	{"a Btrfs file system", "_BHRfS_M", []int{0x10040}},
	{"an LVM physical volume", "LABELONE", []int{0, 512, 1024, 1536}},
	{"a LUKS encrypted volume", "LUKS\xba\xbe", []int{0}},
	{"a LUKS encrypted volume", "SKUL\xba\xbe", []int{0x4000, 0x8000, 0x10000}},
	{"a BitLocker volume", "-FVE-FS-", []int{3}},
	{"a Linux RAID member", raidMagic, []int{0, 4096}},
	{"a swap area", "SWAPSPACE2", []int{4086, 8182, 16374, 65526}},
	{"a swap area", "SWAP-SPACE", []int{4086}},
	{"a hibernation image", "S1SUSPEND", []int{4086, 65526}},
	{"an NTFS file system", "NTFS    ", []int{3}},
	{"an exFAT file system", "EXFAT   ", []int{3}},
	{"a ReFS file system", "ReFS", []int{3}},
	{"a FAT file system", "FAT32   ", []int{82}},
	{"a FAT file system", "FAT1", []int{54}},
	{"an ISO 9660 image", "CD001", []int{0x8001}},
	{"a UDF file system", "BEA01", []int{0x8001}},
	{"an F2FS file system", "\x10\x20\xf5\xf2", []int{1024}},
	{"an EROFS file system", "\xe2\xe1\xf5\xe0", []int{1024}},
	{"a JFS file system", "JFS1", []int{0x8000}},
	{"a ReiserFS file system", "ReIsEr", []int{0x2034, 0x10034}},
	{"a GFS2 file system", "\x01\x16\x19\x70", []int{0x10000}},
	{"an OCFS2 file system", "OCFSV2", []int{1024, 2048, 4096, 8192}},
	{"a UFS file system", "\x19\x01\x54\x19", []int{0x1055c}},
	{"a UFS file system", "\x54\x19\x01\x00", []int{0x255c}},
	{"a SquashFS image", "hsqs", []int{0}},
	{"an APFS container", "NXSB", []int{32}},
	{"an HFS+ file system", "H+\x00\x04", []int{1024}},
	{"an HFS+ file system", "HX\x00\x05", []int{1024}},
	{"a bcache or bcachefs device", "\xc6\x85\x73\xf6", []int{4120}},
	{"a Ceph BlueStore device", "bluestore block device", []int{0}},
	{"a VMFS volume", "\x0d\xd0\x01\xc0", []int{0x100000}},
	{"an Oracle ASM disk", "ORCLDISK", []int{32}},
	{"a VDO volume", "dmvdo001", []int{0}},
	{"a dm-verity or dm-integrity volume", "verity\x00\x00", []int{0}},
	{"a dm-verity or dm-integrity volume", "integrt\x00", []int{0}},
	{"a Stratis block device", "!Stra0tis", []int{516, 4612}},
	{"a persistent memory pool", "PMEM", []int{0}},
	{"a QCOW disk image", "QFI\xfb", []int{0}},
	{"a VMDK disk image", "KDMV", []int{0}},
	{"a VHDX disk image", "vhdxfile", []int{0}},
	{"a tar archive", "ustar", []int{257}},
	{"an Apple partition map", "PM\x00\x00", []int{512}},
	{"a BSD disk label", "\x57\x45\x56\x82", []int{512}},
}

// signature names what the volume holds, or returns "" if nothing is recognized.
func (d *Device) signature() (string, error) {
	head, err := d.ReadAt(0, headBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	tailStart := max(0, d.Bytes-tailBytes) / Align * Align
	tail, err := d.ReadAt(tailStart, tailBytes+Align)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	return recognize(head, tail, d.Bytes), nil
}

func has(data []byte, offset int, magic string) bool {
	return offset >= 0 && offset < len(data) && bytes.HasPrefix(data[offset:], []byte(magic))
}

// recognize is given the first and the last bytes of a volume of the given size.
func recognize(head, tail []byte, size int64) string {
	for _, m := range marks {
		for _, offset := range m.offsets {
			if has(head, offset, m.magic) {
				return m.name
			}
		}
	}
	atEnd := func(offset int64, magic string) bool { return has(tail, len(tail)-int(size-offset), magic) }
	switch {
	case isExt(head):
		return "an ext2, ext3 or ext4 file system"
	case has(head, 510, "\x55\xaa"):
		return "an MBR partition table or a boot sector"
	case isZFS(head):
		return "a ZFS pool member"
	case atEnd(size-512, "EFI PART"), atEnd(size-4096, "EFI PART"):
		return "a backup GPT partition table"
	case atEnd(size&^0xffff-0x10000, raidMagic), atEnd((size-8192)&^4095, raidMagic):
		return "a Linux RAID member"
	case atEnd(size-512, "\xde\x11\xde\x11"), atEnd(size-1024, "Intel Raid ISM Cfg Sig. "):
		return "a firmware RAID member"
	case atEnd(size&^4095-4096+60, "\x83\x74\x02\x6b"), atEnd(size&^4095-4096+60, "\x83\x74\x02\x6d"):
		return "a DRBD device"
	}
	return ""
}

// isExt also wants a sane block size, because random data matches a two-byte magic number too often.
func isExt(head []byte) bool {
	return has(head, 1080, "\x53\xef") && binary.LittleEndian.Uint32(head[1048:]) <= 6
}

// isZFS looks for an uberblock, in either byte order, in the first label's ring.
func isZFS(head []byte) bool {
	for offset := 128 << 10; offset < 256<<10; offset += 1024 {
		if has(head, offset, "\x0c\xb1\xba\x00\x00\x00\x00\x00") || has(head, offset, "\x00\x00\x00\x00\x00\xba\xb1\x0c") {
			return true
		}
	}
	return false
}
