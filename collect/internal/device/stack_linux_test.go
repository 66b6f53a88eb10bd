package device

import (
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

// madeUpMachine is a sysfs tree and a mount table that a test fills in.
type madeUpMachine struct {
	*testing.T
	system
	root   string
	dirs   map[string]string   // of the devices, by name
	tables map[string][]string // of those device-mapper devices whose tables may be read
	mounts string
}

func newMadeUpMachine(t *testing.T) *madeUpMachine {
	root := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	return &madeUpMachine{
		T:      t,
		system: system{sys: root + "/sys", proc: root + "/proc", dev: root + "/dev"},
		root:   root,
		dirs:   map[string]string{},
		tables: map[string][]string{},
	}
}

func (m *madeUpMachine) link(target, name string) {
	testkit.Check(m, os.MkdirAll(filepath.Dir(name), 0o755))
	testkit.Check(m, os.Symlink(target, name))
}

// add makes a device at a place under devices/, with attributes written NAME=VALUE. It returns its number.
func (m *madeUpMachine) add(place string, attributes ...string) string {
	dir := filepath.Join(m.sys, "devices", place)
	number := fmt.Sprintf("4000:%d", len(m.dirs))
	m.dirs[filepath.Base(dir)] = dir
	for _, attribute := range append([]string{"dev=" + number}, attributes...) {
		name, value, _ := strings.Cut(attribute, "=")
		testkit.Write(m, dir, name, value+"\n")
	}
	m.link(dir, filepath.Join(m.sys, "dev/block", number))
	return number
}

// build makes a virtual device on others.
func (m *madeUpMachine) build(name, members string, attributes ...string) {
	m.add("virtual/block/"+name, attributes...)
	for member := range strings.FieldsSeq(members) {
		m.link(m.dirs[member], filepath.Join(m.dirs[name], "slaves", member))
	}
}

func (m *madeUpMachine) mapper(name, members string, targets ...string) {
	m.build(name, members)
	m.tables[name] = targets
}

// mountWithFile mounts a file system on a new folder, and returns a file in it.
func (m *madeUpMachine) mountWithFile(folder, number, typeSourceOptions string) string {
	point := strings.ReplaceAll(filepath.Join(m.root, folder), " ", `\040`)
	m.mounts += fmt.Sprintf("1 1 %s / %s rw shared:1 - %s\n", number, point, typeSourceOptions)
	return testkit.Write(m, m.root, folder+"/file", "data")
}

func (m *madeUpMachine) survey() *Survey {
	testkit.Write(m, m.proc, "self/mountinfo", m.mounts)
	testkit.Write(m, m.proc, "devices", "Character devices:\n 77 tty\n\nBlock devices:\n 77 nullb\n 78 aoe\n259 blkext\n")
	s := newSurvey(m.system)
	s.targetsOf = func(b block) ([]string, error) {
		if table, readable := m.tables[b.kernelName()]; readable {
			return table, nil
		}
		return nil, fs.ErrPermission
	}
	return s
}

func spelled(layers []results.Layer) string {
	var words []string
	for _, l := range layers {
		words = append(words, fmt.Sprintf("%s %s %s", filepath.Base(l.Name), l.Kind, l.Driver))
	}
	return strings.Join(words, ", ")
}

func (m *madeUpMachine) expectDevices(want map[string]string) {
	m.Helper()
	s := m.survey()
	for name, layers := range want {
		stack := s.Stack(&Device{Sysfs: m.dirs[name]}, 0)
		if got := spelled(stack.Layers); got != layers {
			m.Errorf("under %s is: %s\nwant: %s", name, got, layers)
		}
	}
}

const pciSlot = "pci0000:00/0000:00:01.0/"

func TestDrivesAreToldByTheirTransport(t *testing.T) {
	m := newMadeUpMachine(t)
	want := map[string]string{}
	for place, is := range map[string]string{
		pciSlot + "ata3/host2/target2:0:0/2:0:0:0/block/sda":                    "internal ata",
		pciSlot + "host3/rport-3:0-1/target3:0:0/3:0:0:1/block/sdb":             "attached fc",
		"platform/host4/session1/target4:0:0/4:0:0:1/block/sdc":                 "attached iscsi",
		pciSlot + "host5/port-5:0/end_device-5:0/target5:0:0/5:0:0:0/block/sdd": "attached sas",
		"pseudo_0/adapter0/host6/target6:0:0/6:0:0:0/block/sde":                 "memory scsi_debug",
		pciSlot + "virtio2/host7/target7:0:0/7:0:0:0/block/sdf":                 "attached virtio-scsi",
		pciSlot + "host8/target8:2:0/8:2:0:0/block/sdaa":                        "attached scsi",
		pciSlot + "virtio1/block/vda":                                           "attached virtio",
		"LNXSYSTM:00/ndbus0/region0/namespace0.0/block/pmem0":                   "internal pmem",
		pciSlot + "virtio3/ndbus1/region1/namespace1.0/block/pmem1":             "attached pmem",
		"virtual/block/zram0":                                                   "memory zram",
		"virtual/block/ram3":                                                    "memory brd",
		"virtual/block/nullb0":                                                  "memory null_blk",
		"virtual/block/zd16":                                                    "cache zvol",
		"virtual/block/nbd0":                                                    "attached nbd",
		"rbd/0/block/rbd0":                                                      "attached rbd",
		"virtual/block/drbd0":                                                   "attached drbd",
		"virtual/block/novel0":                                                  "attached unknown",
	} {
		m.add(place)
		want[filepath.Base(place)] = filepath.Base(place) + " " + is
	}
	m.add("virtual/block/sdz", "dev=77:0")
	want["sdz"] = "sdz memory null_blk"
	m.add("virtual/block/e1.1", "dev=78:0")
	want["e1.1"] = "e1.1 attached aoe"
	m.expectDevices(want)
}

func TestNVMeIsFollowedToItsControllers(t *testing.T) {
	m := newMadeUpMachine(t)
	m.add(pciSlot+"nvme/nvme0/nvme0n1", "device/transport=pcie")
	m.add("virtual/nvme-fabrics/ctl/nvme1/nvme1n1", "device/transport=tcp")
	m.add(pciSlot+"nvme/nvme2/nvme2n1", "device/transport=pcie", "device/model=Amazon Elastic Block Store")
	m.add("virtual/nvme-subsystem/nvme-subsys3/nvme3n1", "device/nvme3/transport=pcie")
	m.add("virtual/nvme-subsystem/nvme-subsys4/nvme4n1", "device/nvme4/transport=rdma", "device/nvme5/transport=fc")
	m.add("virtual/nvme-subsystem/nvme-subsys6/nvme6n1")
	m.expectDevices(map[string]string{
		"nvme0n1": "nvme0n1 internal nvme-pcie",
		"nvme1n1": "nvme1n1 attached nvme-tcp",
		"nvme2n1": "nvme2n1 attached nvme-pcie",
		"nvme3n1": "nvme3n1 mapping nvme-multipath, nvme3 internal nvme-pcie",
		"nvme4n1": "nvme4n1 mapping nvme-multipath, nvme4 attached nvme-rdma, nvme5 attached nvme-fc",
		"nvme6n1": "nvme6n1 attached nvme",
	})
}

func TestVirtualDevicesAreFollowedDown(t *testing.T) {
	m := newMadeUpMachine(t)
	m.add("virtual/block/zram0")
	m.add(pciSlot + "virtio1/block/vda")
	m.add(pciSlot+"virtio1/block/vda/vda1", "partition=1")
	m.mapper("dm-0", "zram0", "linear", "linear")
	m.mapper("dm-1", "dm-0 vda", "writecache")
	m.mapper("dm-2", "vda zram0", "cache")
	m.mapper("dm-3", "vda", "linear", "zero")
	m.build("md0", "vda1 dm-0", "md/level=raid0")
	m.build("md1", "vda", "md/journal_mode=write-through [write-back]")
	m.build("drbd0", "vda")
	m.build("bcache0", "vda")
	// The tables of these may not be read.
	m.build("dm-4", "")
	m.build("dm-5", "vda", "dm/name=vg-data_wcorig")
	m.build("dm-6", "dm-5 vda", "dm/uuid=LVM-abc")
	m.build("dm-7", "vda zram0")
	const vda, unread = "vda attached virtio", "dm (table not read)"
	m.expectDevices(map[string]string{
		"dm-0":    "dm-0 mapping dm-linear, zram0 memory zram",
		"dm-1":    "dm-1 cache dm-writecache, dm-0 mapping dm-linear, zram0 memory zram, " + vda,
		"dm-2":    "dm-2 cache dm-cache, " + vda + ", zram0 memory zram",
		"dm-3":    "dm-3 mapping dm-linear, dm-3 memory dm-zero, " + vda,
		"md0":     "md0 mapping md-raid0, dm-0 mapping dm-linear, zram0 memory zram, vda1 mapping partition, " + vda,
		"md1":     "md1 cache md-journal, " + vda,
		"drbd0":   "drbd0 mapping drbd, " + vda,
		"bcache0": "bcache0 cache bcache, " + vda,
		"dm-4":    "dm-4 memory " + unread,
		"dm-6":    "dm-6 cache " + unread + ", dm-5 mapping " + unread + ", " + vda,
		"dm-7":    "dm-7 attached " + unread + ", " + vda + ", zram0 memory zram",
	})
}

func TestAWidePoolIsListedBrieflyAndHidesNothing(t *testing.T) {
	m := newMadeUpMachine(t)
	members := "zram0"
	m.add("virtual/block/zram0")
	for i := range 30 {
		m.add(fmt.Sprintf("virtual/block/nbd%02d", i))
		members += fmt.Sprintf(" nbd%02d", i)
	}
	m.build("md0", members)
	m.expectDevices(map[string]string{
		"md0": "md0 mapping md, nbd00 attached nbd, nbd01 attached nbd, nbd02 attached nbd, nbd03 attached nbd, " +
			"zram0 memory zram",
	})
}

func TestFilesAreFollowedThroughTheirFileSystems(t *testing.T) {
	m := newMadeUpMachine(t)
	disk := m.add(pciSlot + "virtio1/block/vda")
	memory := m.add("virtual/block/zram0")
	for _, member := range []string{"vda", "zram0"} {
		m.link(m.dirs[member], filepath.Join(m.sys, "fs/btrfs/1234/devices", member))
	}
	const vda, zram = ", vda attached virtio", ", zram0 memory zram"
	overlay := fmt.Sprintf("overlay overlay rw,lowerdir=%s/absent:%[1]s/fast,upperdir=%[1]s/upper", m.root)
	want := map[string]string{
		m.mountWithFile("my disk", disk, "xfs /dev/vda rw"):                        "file file xfs" + vda,
		m.mountWithFile("fast", memory, "ext4 /dev/zram0 rw"):                      "file file ext4" + zram,
		m.mountWithFile("journal", disk, "ext4 /dev/vda rw,data=journal"):          "file cache ext4" + vda,
		m.mountWithFile("fast/inner", "0:9001", "tmpfs  rw"):                       "file memory tmpfs",
		m.mountWithFile("nfs", "0:9002", "nfs4 filer:/export rw"):                  "file attached nfs4",
		m.mountWithFile("tank", "0:9003", "zfs tank rw"):                           "file cache zfs",
		m.mountWithFile("fuse", "0:9004", "fuse.sshfs host: rw"):                   "file cache fuse.sshfs",
		m.mountWithFile("pool", "0:9005", "btrfs "+m.dev+"/vda rw"):                "file file btrfs" + vda + zram,
		m.mountWithFile("merged", "0:9006", overlay):                               "file file overlay, file file ext4" + zram,
		m.mountWithFile("boxed", "0:9007", "overlay overlay rw,upperdir=/no/such"): "file attached overlay",
	}
	s := m.survey()
	for path, layers := range want {
		if got := spelled(s.underFile(fileAt(path), 0)); got != layers {
			t.Errorf("under %s is: %s\nwant: %s", path, got, layers)
		}
	}
}

func TestALoopDeviceShowsThroughWhatIsBuiltOnIt(t *testing.T) {
	m := newMadeUpMachine(t)
	file := m.mountWithFile("shm", "0:9001", "tmpfs tmpfs rw")
	testkit.Check(t, os.WriteFile(file, make([]byte, 1<<20), 0o600))
	testkit.Check(t, os.Truncate(file, 4<<20))
	m.build("loop0", "", "loop/backing_file="+file, "loop/dio=0", "size=8192")
	m.mapper("dm-0", "loop0", "linear")
	m.expectDevices(map[string]string{"dm-0": "dm-0 mapping dm-linear, loop0 cache loop, file memory tmpfs"})
	for used, want := range map[int64]int64{1 << 20: 0, 3 << 20: 2 << 20} {
		if got := m.survey().Stack(&Device{Sysfs: m.dirs["dm-0"]}, used).HoleBytes; got != want {
			t.Errorf("%d of %d bytes are in holes, want %d", got, used, want)
		}
	}
}

func TestTargetsAreReadFromAStatus(t *testing.T) {
	var list []byte
	for _, name := range []string{"linear", "writecache", "zero"} {
		const status = "0 1 2 3\x00"
		target := unix.DmTargetSpec{Next: uint32(len(list) + unix.SizeofDmTargetSpec + len(status))}
		copy(target.Target_type[:], name)
		list = append(testkit.Must(binary.Append(list, binary.NativeEndian, target)), status...)
	}
	if got := testkit.Must(targetTypes(list, 3)); !slices.Equal(got, []string{"linear", "writecache", "zero"}) {
		t.Errorf("the targets are %q", got)
	}
	_, err := targetTypes(list, 4)
	testkit.Refused(t, err, "cannot be read")
}
