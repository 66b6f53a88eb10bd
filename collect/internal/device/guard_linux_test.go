package device

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/assay-storage/assay/internal/testkit"
)

const size = 64 << 20

func try(access Access, paths ...string) error {
	devices, err := OpenAll(paths, access)
	CloseAll(devices)
	return err
}

func loop(t *testing.T, flags ...string) (device, file string) {
	file = testkit.Sparse(t, testkit.DiskDir(t), "backing", size)
	device, _ = testkit.Loop(t, file, 512, flags...)
	return device, file
}

// partition tells the kernel of a partition without writing a table.
func partition(t *testing.T, disk, number, startSector string) string {
	testkit.Run(t, "addpart", disk, number, startSector, "40960")
	return disk + "p" + number
}

func mount(t *testing.T, device string) string {
	dir := t.TempDir()
	testkit.Run(t, "mkfs.ext4", "-q", device)
	testkit.Run(t, "mount", device, dir)
	t.Cleanup(func() { testkit.Run(t, "umount", dir) })
	return dir
}

func TestMountedStorageIsRefusedWhateverTheFlags(t *testing.T) {
	disk, file := loop(t, "--partscan")
	second, _ := testkit.Loop(t, file, 512)
	part := partition(t, disk, "1", "2048")
	dir := mount(t, part)
	for _, path := range []string{part, disk, file, second} {
		testkit.Refused(t, try(Overwrite, path), path)
	}
	testkit.Refused(t, try(Overwrite, disk), part, "mounted on "+dir)
	testkit.Refused(t, try(Read, part), "mounted on "+dir)
}

func TestAMountedFileIsRecognizedUnderAnyName(t *testing.T) {
	disk, file := loop(t)
	mount(t, disk)
	testkit.Check(t, os.Link(file, file+".other"))
	testkit.Check(t, os.Remove(file))
	testkit.Refused(t, try(Overwrite, file+".other"), disk, "mounted")
}

func TestAFreePartitionBesideAMountedOneIsAllowed(t *testing.T) {
	disk, _ := loop(t, "--partscan")
	mount(t, partition(t, disk, "1", "2048"))
	testkit.Check(t, try(Write, partition(t, disk, "2", "51200")))
}

func TestHeldDevicesAreRefused(t *testing.T) {
	disk, file := loop(t)
	testkit.Refused(t, try(Overwrite, file), "held by the loop device "+disk)
	upper, detach := testkit.Loop(t, disk, 512)
	testkit.Refused(t, try(Overwrite, disk), "held by the loop device "+upper)
	testkit.Check(t, try(Write, upper))
	other, err := os.OpenFile(disk, os.O_RDONLY|unix.O_EXCL, 0)
	testkit.Check(t, err)
	defer other.Close()
	testkit.Refused(t, try(Overwrite, upper), disk+" beneath it")
	detach()
	testkit.Refused(t, try(Overwrite, disk), "open exclusively")
}

// Turning swap on or building a RAID set would change the machine, so these use made-up kernel tables.
func TestSwapAndHoldersAreRefused(t *testing.T) {
	disk, file := loop(t)
	actual := machine
	t.Cleanup(func() { machine = actual })
	machine.proc = t.TempDir()
	testkit.Refused(t, try(Overwrite, disk), "cannot be listed")
	testkit.Write(t, machine.proc, "self/mountinfo", "")
	testkit.Check(t, try(Write, disk))
	for _, name := range []string{disk, file} {
		testkit.Write(t, machine.proc, "swaps", "Filename Type Size\n"+name+"\tpartition\t1\t0\t-2\n")
		testkit.Refused(t, try(Overwrite, disk), "swap")
	}

	fake := system{sys: t.TempDir(), dev: "/dev"}
	for name, number := range map[string]string{"sdx": "8:0", "md0": "9:0"} {
		testkit.Write(t, fake.sys, name+"/dev", number)
	}
	testkit.Check(t, os.MkdirAll(filepath.Join(fake.sys, "sdx/holders"), 0o755))
	testkit.Check(t, os.Symlink("../../md0", filepath.Join(fake.sys, "sdx/holders/md0")))
	if reason, _ := (block{fake, filepath.Join(fake.sys, "sdx")}).inUse(usage{}, block{}); reason != "is held by /dev/md0" {
		t.Errorf("a RAID member %q", reason)
	}
}

func TestTwoPathsToOneDiskOverlap(t *testing.T) {
	fake := system{sys: t.TempDir()}
	device := func(name, wwid string) *Device {
		for attribute, value := range map[string]string{"dev": name, "size": "100", "device/wwid": wwid} {
			testkit.Write(t, fake.sys, name+"/"+attribute, value)
		}
		return &Device{claims: block{fake, filepath.Join(fake.sys, name)}.claims(0)}
	}
	if a := device("sda", "naa.1"); !a.Overlaps(device("sdb", "naa.1")) || a.Overlaps(device("sdc", "naa.2")) {
		t.Error("disks are the same exactly when their world-wide names are")
	}
}

func TestOneVolumeNamedTwiceIsRefused(t *testing.T) {
	dir := testkit.DiskDir(t)
	file := testkit.Sparse(t, dir, "a", size)
	testkit.Check(t, os.Link(file, file+".hard"))
	testkit.Check(t, os.Symlink(file, file+".soft"))
	for _, again := range []string{file, file + ".hard", file + ".soft", dir + "/../" + filepath.Base(dir) + "/a"} {
		testkit.Refused(t, try(Overwrite, file, again), "same storage")
	}
	disk, backing := loop(t, "--partscan")
	for _, again := range []string{disk, partition(t, disk, "1", "2048"), backing} {
		testkit.Refused(t, try(Overwrite, disk, again), "same storage")
	}
	second, _ := testkit.Loop(t, backing, 512)
	testkit.Refused(t, try(Overwrite, disk, second), second)
}

func TestSignaturesNeedOverwrite(t *testing.T) {
	for holds, command := range map[string]string{
		"ext4": "mkfs.ext4 -q $0", "swap": "mkswap $0", "GPT": "echo label:gpt | sfdisk -q $0", "MBR": "echo label:dos | sfdisk -q $0",
		"backup GPT": "echo label:gpt | sfdisk -q $0 && dd if=/dev/zero of=$0 bs=1M count=1 conv=notrunc",
	} {
		testkit.Need(t, "mkfs.ext4", "mkswap", "sfdisk")
		file := testkit.Sparse(t, testkit.DiskDir(t), "backing", size)
		testkit.Check(t, exec.Command("sh", "-c", command, file).Run())
		before := testkit.Must(os.ReadFile(file))
		disk, detach := testkit.Loop(t, file, 512)
		testkit.Refused(t, try(Write, disk), holds, "--overwrite")
		testkit.Check(t, try(Overwrite, disk))
		if detach(); !bytes.Equal(before, testkit.Must(os.ReadFile(file))) {
			t.Errorf("the guard changed %s", holds)
		}
	}
}

func TestEveryMarkIsWithinWhatIsRead(t *testing.T) {
	for _, m := range marks {
		for _, offset := range m.offsets {
			head := make([]byte, headBytes)
			if copy(head[offset:], m.magic); recognize(head, nil, size) != m.name {
				t.Errorf("%s at %d is taken for %q", m.name, offset, recognize(head, nil, size))
			}
		}
	}
}

func TestOnlyAssaysOwnFilesAreFreeToUse(t *testing.T) {
	dir := testkit.DiskDir(t)
	users := testkit.Write(t, dir, "thesis", bytes.Repeat([]byte("precious"), 1024))
	testkit.Refused(t, try(Write, users), "did not put there", "--overwrite")
	testkit.Check(t, try(Read, users))
	_, err := Create(users, size)
	testkit.Refused(t, err, "exists")

	own, err := Create(filepath.Join(dir, "own"), size)
	testkit.Check(t, err)
	testkit.Refused(t, try(Overwrite, own.Path), "open exclusively")
	marked := own.madeHere()
	if own.File.Close(); !marked {
		testkit.Lacking(t, "extended attributes")
	}
	testkit.Check(t, try(Write, own.Path))
	testkit.Write(t, dir, "own", bytes.Repeat([]byte("precious"), 1024))
	testkit.Refused(t, try(Write, own.Path), "did not put there")
}

func TestUnusableTargets(t *testing.T) {
	dir := testkit.DiskDir(t)
	testkit.Check(t, unix.Mkfifo(filepath.Join(dir, "pipe"), 0o600))
	for path, says := range map[string]string{dir: "unbuffered", filepath.Join(dir, "pipe"): "unbuffered", filepath.Join(dir, "typo"): "does not exist", testkit.Write(t, dir, "empty", ""): "empty"} {
		testkit.Refused(t, try(Overwrite, path), path, says)
	}
	testkit.Refused(t, CheckScratch(filepath.Join(dir, "new"), 1<<60), "lower --capacity")

	readOnly, _ := loop(t, "--read-only")
	testkit.Refused(t, try(Overwrite, readOnly), "read-only")
	memory := t.TempDir()
	testkit.Run(t, "mount", "-t", "tmpfs", "none", memory)
	t.Cleanup(func() { testkit.Run(t, "umount", memory) })
	testkit.Refused(t, try(Overwrite, testkit.Sparse(t, memory, "file", size)), "unbuffered")
	testkit.Refused(t, CheckScratch(memory, 1), "unbuffered")
}
