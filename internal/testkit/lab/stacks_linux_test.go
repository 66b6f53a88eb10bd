package lab_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/assay-storage/assay/internal/testkit/lab"
	"github.com/assay-storage/assay/results"
)

// mapper makes a device-mapper device that lasts as long as the test.
func mapper(t *testing.T, g *lab.Guest, name, table string) string {
	t.Helper()
	g.Run(t, "dmsetup create %[1]s --uuid lab-%[1]s --table '%s'; dmsetup mknodes", name, table)
	t.Cleanup(func() { g.Run(t, "dmsetup remove --retry %s", name) })
	return "/dev/mapper/" + name
}

// dualPorted is one NVMe drive with two controllers, and a namespace for each image.
func dualPorted(serial string, images ...string) lab.Device {
	controller := "nvme,subsys=ports,serial=" + serial
	args := []string{"-device", "nvme-subsys,id=ports", "-device", controller, "-device", controller}
	for i, image := range images {
		id := fmt.Sprint("namespace", i+1)
		args = append(args, lab.Drive(id, image)...)
		args = append(args, "-device", fmt.Sprintf("nvme-ns,drive=%s,nsid=%d", id, i+1))
	}
	return lab.Device{Args: args, Modules: []string{"nvme"}}
}

// stackLab is a guest with drives to build on. Each case has drives of its own.
type stackLab struct {
	*lab.Lab
	guest *lab.Guest
	runs  int
}

// collect reads from a target, and returns the run.
func (s *stackLab) collect(t *testing.T, target string) *results.Run {
	t.Helper()
	s.runs++
	name := fmt.Sprint("run", s.runs)
	s.guest.Run(t, "assay collect custom --target %s --duration 200ms --depth 2 --out %s", target, name)
	return s.Open(t, name)
}

// write asks to write to a target for real.
func (s *stackLab) write(t *testing.T, target, flags string) lab.Result {
	t.Helper()
	s.runs++
	const load = "--pattern write --duration 200ms"
	return s.guest.Try(t, "assay collect custom --target %s %s %s --out run%d", target, load, flags, s.runs)
}

// neverWritten checks that a target is refused even with --overwrite.
func (s *stackLab) neverWritten(t *testing.T, target, why string) {
	t.Helper()
	s.write(t, target, "--overwrite").Want(t, exitRefused, why)
}

// holds checks that a target is refused for what is on it.
func (s *stackLab) holds(t *testing.T, target, what string) {
	t.Helper()
	s.write(t, target, "").Want(t, exitRefused, "it holds "+what, "--overwrite")
}

// wantDrive checks a volume's identity. The firmware is QEMU's version.
func wantDrive(t *testing.T, v results.Volume, model, link, driver string, serials ...string) {
	t.Helper()
	named := v.Model == model && slices.Contains(serials, v.Serial) && v.Firmware != "" && v.ID != ""
	if !named || !strings.HasPrefix(v.Interface, link) || !strings.HasSuffix(v.Adapter, "("+driver+")") {
		t.Errorf("recorded as %+v", v)
	}
}

func TestGuardAndInventory(t *testing.T) {
	t.Parallel()
	const size = 128 << 20
	s := &stackLab{Lab: lab.New(t)}
	lun := s.Image(t, size)
	devices := []lab.Device{
		lab.SATA("SATA", s.Image(t, size), 0),
		lab.SCSI("PATH1", lun, "wwn=0x5000000000000001"),
		lab.SCSI("PATH2", lun, "wwn=0x5000000000000001"),
		lab.SCSI("PATH3", lun, "wwn=0x5000000000000001"),
		dualPorted("DUAL", s.Image(t, size), s.Image(t, size)),
	}
	for _, serial := range []string{"NVME", "LVM", "MD1", "MD2", "BTRFS1", "BTRFS2", "CACHED", "ASU2", "ASU3"} {
		devices = append(devices, lab.NVMe(serial, s.Image(t, size)))
	}
	s.guest = s.Boot(t, devices...)
	s.guest.Run(t, "modprobe -a dm-multipath dm-service-time raid1 ext4 btrfs")

	t.Run("plain drives", s.testPlainDrives)
	t.Run("NVMe namespaces", s.testNamespaces)
	t.Run("LVM", s.testLVM)
	t.Run("md", s.testRAID)
	t.Run("multipath", s.testMultipath)
	t.Run("btrfs", s.testBtrfs)
	t.Run("device mapper over zram", s.testZRAM)
	t.Run("dm-writecache", s.testWriteCache)
}

func (s *stackLab) testPlainDrives(t *testing.T) {
	nvme := s.collect(t, s.guest.Node(t, "NVME"))
	wantDrive(t, nvme.First().Volumes[0], "QEMU NVMe Ctrl", "NVMe", "nvme", "NVME")
	wantLayers(t, nvme, "internal nvme-pcie")
	sata := s.collect(t, s.guest.Node(t, "SATA"))
	wantDrive(t, sata.First().Volumes[0], "QEMU HARDDISK", "SATA", "ahci", "SATA")
	wantLayers(t, sata, "internal ata")
}

func (s *stackLab) testNamespaces(t *testing.T) {
	drive := s.guest.Node(t, "DUAL")
	first := drive[:len(drive)-1] + "1"
	second := drive[:len(drive)-1] + "2"
	s.guest.Run(t, "await test -b %[1]s -a -b %s; mkfs.ext4 -q %[1]s; mount %[1]s /mnt", first, second)
	defer s.guest.Run(t, "umount /mnt")

	s.neverWritten(t, first, "is mounted on /mnt")
	s.neverWritten(t, strings.Replace(first, "nvme", "ng", 1), "neither a block device nor a file")
	s.write(t, second, "").Want(t, 0)
	run := s.collect(t, second)
	wantDrive(t, run.First().Volumes[0], "QEMU NVMe Ctrl", "NVMe", "nvme", "DUAL")
	wantLayers(t, run, "mapping nvme-multipath", "internal nvme-pcie", "internal nvme-pcie")
}

func (s *stackLab) testLVM(t *testing.T) {
	disk := s.guest.Node(t, "LVM")
	s.guest.Run(t, `
		mkdir -p /etc/lvm
		echo 'activation { monitoring = 0 udev_sync = 0 udev_rules = 0 }' >/etc/lvm/lvm.conf
		vgcreate group %s
		lvcreate --size 32M --name used group
		lvcreate --size 32M --name free group
		mkfs.ext4 -q /dev/group/used
		mount /dev/group/used /mnt`, disk)
	s.neverWritten(t, disk, "is held by /dev/dm-")
	s.neverWritten(t, "/dev/group/used", "is mounted on /mnt")
	s.write(t, "/dev/group/free", "").Want(t, 0)
	run := s.collect(t, "/dev/group/free")
	if v := run.First().Volumes[0]; !strings.HasPrefix(v.ID, "LVM-") || !v.Partial || v.Bytes != 32<<20 {
		t.Errorf("recorded as %+v", v)
	}
	wantLayers(t, run, "mapping dm-linear", "internal nvme-pcie")

	s.guest.Run(t, "umount /mnt; vgchange --activate n group")
	s.holds(t, disk, "an LVM physical volume")
}

func (s *stackLab) testRAID(t *testing.T) {
	members := []string{s.guest.Node(t, "MD1"), s.guest.Node(t, "MD2")}
	// These keep their superblocks at the start, and in two places near the end.
	for _, metadata := range []string{"1.2", "1.0", "0.90"} {
		s.guest.Run(t, `
			export MDADM_NO_UDEV=1
			mdadm --create /dev/md0 --run --assume-clean --level 1 --raid-devices 2 --metadata %s %s`,
			metadata, strings.Join(members, " "))
		if metadata == "1.2" {
			s.neverWritten(t, members[1], "is held by /dev/md0")
			run := s.collect(t, "/dev/md0")
			if v := run.First().Volumes[0]; v.ID == "" || !v.Partial {
				t.Errorf("recorded as %+v", v)
			}
			wantLayers(t, run, "mapping md-raid1", "internal nvme-pcie", "internal nvme-pcie")
		}
		s.guest.Run(t, "await mdadm --stop /dev/md0")
		s.holds(t, members[1], "a Linux RAID member")
		s.guest.Run(t, "mdadm --zero-superblock %s", strings.Join(members, " "))
	}
}

func (s *stackLab) testMultipath(t *testing.T) {
	const lun = "/dev/mapper/lun"
	member := s.guest.Node(t, "PATH1")
	stray := s.guest.Node(t, "PATH3")
	// The table and the identifier are those that multipathd would give.
	s.guest.Run(t, `
		dmsetup create lun --uuid mpath-35000000000000001 --table '0 262144 multipath 0 0 1 1 service-time 0 2 1 %s 1 %s 1'
		dmsetup mknodes`, member, s.guest.Node(t, "PATH2"))
	s.neverWritten(t, member, "is held by /dev/dm-")
	s.neverWritten(t, stray, "which shares its storage")
	s.write(t, lun, "").Want(t, 0)
	run := s.collect(t, lun)
	wantDrive(t, run.First().Volumes[0], "QEMU HARDDISK", "", "virtio-pci", "PATH1", "PATH2")
	wantLayers(t, run, "mapping dm-multipath", "attached virtio-scsi", "attached virtio-scsi")

	s.guest.Run(t, "echo ,32M | sfdisk --quiet --no-tell-kernel %[1]s; kpartx -a -p -part %[1]s; dmsetup mknodes", lun)
	s.neverWritten(t, lun, "is held by /dev/dm-")
	partition := s.collect(t, lun+"-part1").First().Volumes[0]
	wantDrive(t, partition, "QEMU HARDDISK", "", "virtio-pci", "PATH1", "PATH2")

	// A path that the map lacks can be mounted behind its back.
	s.guest.Run(t, "blockdev --rereadpt %[1]s; await test -b %[1]s1; mkfs.ext4 -q %[1]s1; mount %[1]s1 /mnt", stray)
	defer s.guest.Run(t, "umount /mnt")
	s.neverWritten(t, lun+"-part1", "is mounted on /mnt")
}

func (s *stackLab) testBtrfs(t *testing.T) {
	members := []string{s.guest.Node(t, "BTRFS1"), s.guest.Node(t, "BTRFS2")}
	s.guest.Run(t, `
		mkfs.btrfs -q --mixed --data raid1 --metadata raid1 %[1]s %[2]s
		mount -o device=%[2]s %[1]s /mnt`, members[0], members[1])
	for _, member := range members {
		s.neverWritten(t, member, "is mounted")
	}
	s.guest.Run(t, "umount /mnt")
	s.holds(t, members[1], "a Btrfs file system")
}
