package drive

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/assay-storage/assay/collect/internal/device"
	"github.com/assay-storage/assay/internal/testkit"
	"github.com/assay-storage/assay/results"
)

// standIns puts one script in place of every tool, and makes a drive that exists only as a made-up sysfs folder.
// The script answers from the given shell cases. The function returns the commands that were run.
func standIns(t *testing.T, name, cases string) (*Drive, func() string) {
	dir := t.TempDir()
	for _, tool := range []string{"nvme", "hdparm", "sg_format"} {
		testkit.Write(t, dir, tool, "#!/bin/sh\ncd '"+dir+"'\necho \"${0##*/} $*\" >> log\ncase \"$*\" in\n"+cases+"\nesac\n")
	}
	t.Setenv("PATH", dir)
	sanitizePoll = 0
	d := &Drive{Device: &device.Device{Volume: results.Volume{Path: "DRIVE", Kind: results.BlockDevice}, Sysfs: filepath.Join(dir, name)}}
	return d, func() string { data, _ := os.ReadFile(filepath.Join(dir, "log")); return string(data) }
}

func nvme(identify, namespaces string) string {
	return "id-ctrl*) echo '" + identify + "';;\nlist-ns*) printf '" + namespaces + "';;\n"
}

const (
	oneNamespace  = `[   0]:0x1\n`
	twoNamespaces = `[   0]:0x1\n[   1]:0x2\n`
)

func security(frozen, enabled string) string {
	return `-I*) printf 'Commands/features:\n\t   *\tSecurity Mode feature set\nSecurity: \n\tMaster password revision code = 65534\n\t\tsupported\n\t` +
		enabled + `\tenabled\n\tnot\tlocked\n\t` + frozen + `\tfrozen\n\t\tsupported: enhanced erase\n';;` + "\n"
}

func TestPurgesRunExactlyTheirCommands(t *testing.T) {
	sanitizing := `sanitize-log*) if [ -e polled ]; then s=0x101; else s=0x2; : > polled; fi; echo "Sanitize Status                        (SSTAT) :  $s";;`
	for _, c := range []struct{ method, cases, want string }{
		{NVMeFormat, nvme(`{"oacs":2,"fna":0,"nn":8}`, twoNamespaces), "nvme format --ses=1 --force DRIVE\n"},
		{NVMeFormat, nvme(`{"oacs":10,"fna":1,"nn":8}`, oneNamespace), "nvme list-ns --all DRIVE\nnvme format --ses=1 --force DRIVE\n"},
		{NVMeSanitize, nvme(`{"oacs":2,"fna":0,"nn":1,"sanicap":3}`, "") + sanitizing, "nvme sanitize --sanact=2 DRIVE\nnvme sanitize-log DRIVE\nnvme sanitize-log DRIVE\n"},
		{NVMeSanitize, nvme(`{"oacs":2,"fna":0,"nn":1,"sanicap":1}`, "") + sanitizing, "--sanact=4 DRIVE\nnvme sanitize-log DRIVE\nnvme sanitize-log DRIVE\n"},
		{ATAErase, security("not", "not"), "hdparm --user-master u --security-set-pass assay DRIVE\nhdparm --user-master u --security-erase assay DRIVE\n"},
		{SCSIFormat, "", "sg_format DRIVE\nsg_format --format --quick DRIVE\n"},
	} {
		d, log := standIns(t, "disk", c.cases)
		testkit.Check(t, d.Check(t.Context(), c.method))
		if testkit.Check(t, d.Purge(t.Context(), c.method, "")); !strings.HasSuffix(log(), c.want) || len(d.Log) == 0 {
			t.Errorf("%s ran:\n%s", c.method, log())
		}
	}
}

func TestPurgesThatCannotWorkAreRefusedBeforehand(t *testing.T) {
	for _, c := range []struct{ method, cases, says string }{
		{NVMeFormat, nvme(`{"oacs":2,"fna":1,"nn":8}`, twoNamespaces), "2 namespaces"},
		{NVMeFormat, nvme(`{"oacs":2,"fna":2,"nn":8}`, twoNamespaces), "2 namespaces"},
		{NVMeFormat, nvme(`{"oacs":2,"fna":1,"nn":8}`, ""), "cannot be ruled out"},
		{NVMeFormat, nvme(`{"oacs":0,"fna":0,"nn":1}`, ""), "does not support"},
		{NVMeFormat, nvme(`{}`, ""), "did not describe"},
		{NVMeSanitize, nvme(`{"oacs":2,"fna":0,"nn":8,"sanicap":2}`, twoNamespaces), "2 namespaces"},
		{NVMeSanitize, nvme(`{"oacs":2,"fna":0,"nn":1}`, ""), "neither"},
		{ATAErase, security("", "not"), "frozen"},
		{ATAErase, security("not", ""), "has a password"},
		{ATAErase, "", "does not support"},
		{SCSIFormat, "*) echo not a SCSI device >&2; exit 9;;", "not a SCSI device"},
	} {
		d, _ := standIns(t, "disk", c.cases)
		if testkit.Refused(t, d.Check(t.Context(), c.method), "DRIVE", c.says); len(d.Log) > 0 {
			t.Errorf("checking %s changed the drive", c.method)
		}
	}
	d, _ := standIns(t, "disk", "")
	t.Setenv("PATH", t.TempDir())
	testkit.Refused(t, d.Check(t.Context(), NVMeFormat), "install nvme-cli")
	d.Partial = true
	testkit.Refused(t, d.Check(t.Context(), SCSIFormat), "erases a whole drive")
}

func TestFailedPurgesSaySo(t *testing.T) {
	d, log := standIns(t, "disk", "*--security-erase*) exit 5;;")
	if testkit.Refused(t, d.Purge(t.Context(), ATAErase, ""), "exit status 5"); !strings.Contains(log(), "--security-disable assay") {
		t.Error("the password was left on the drive")
	}
	d, _ = standIns(t, "disk", "*--security-erase*|*--security-disable*) exit 5;;")
	testkit.Refused(t, d.Purge(t.Context(), ATAErase, ""), `left with the password "assay"`)
	d, _ = standIns(t, "disk", nvme(`{"oacs":2,"fna":0,"nn":1,"sanicap":2}`, "")+"sanitize-log*) echo '(SSTAT) :  0x3';;")
	testkit.Refused(t, d.Purge(t.Context(), NVMeSanitize, ""), "sanitize failed")
}

func TestTheWriteCacheIsSwitchedAtTheDrive(t *testing.T) {
	d, _ := standIns(t, "nvme0n1", `set-feature*--value=0*) : > off;;
get-feature*) v=0x00000001; [ -e off ] && v=00000000; echo "get-feature:0x06 (Volatile Write Cache), Current value:$v";;`)
	testkit.Write(t, d.Sysfs, "queue/write_cache", "write back\n")
	if d.Cache(t.Context()) != results.CacheEnabled {
		t.Error("the cache is not seen")
	}
	testkit.Check(t, d.SetCache(t.Context(), results.CacheDisabled))
	testkit.Refused(t, d.SetCache(t.Context(), results.CacheEnabled), "ignored")

	d, _ = standIns(t, "nvme0n1", `get-feature*) echo "Current value:0x00000001";;`)
	if testkit.Write(t, d.Sysfs, "queue/write_cache", "write through\n"); d.Cache(t.Context()) != results.CacheEnabled {
		t.Error("the kernel's belief was taken for the drive's state")
	}

	d, _ = standIns(t, "sdx", "")
	testkit.Write(t, d.Sysfs, "queue/write_cache", "write back\n")
	testkit.Refused(t, d.CanDisableCache(t.Context()), "no switch")
	control := testkit.Write(t, d.Sysfs, "device/scsi_disk/0:0:0:0/cache_type", "write back\n")
	if testkit.Check(t, d.SetCache(t.Context(), results.CacheDisabled)); string(testkit.Must(os.ReadFile(control))) != "write through" {
		t.Error("the drive was not told")
	}
}
