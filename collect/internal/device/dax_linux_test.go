package device

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/assay-storage/assay/internal/testkit"
)

func TestADevdaxDeviceIsSizedFromSysfsAndNeedsOverwrite(t *testing.T) {
	dir := t.TempDir()
	sysfs := filepath.Dir(testkit.Write(t, dir, "dax0.0/size", "4194304\n"))
	if _, found, _ := describeDAX("dax", sysfs, Overwrite); found {
		t.Error("another character device passed for one")
	}
	testkit.Check(t, os.Symlink("../bus/dax", filepath.Join(sysfs, "subsystem")))
	_, _, err := describeDAX("dax", sysfs, Overwrite)
	testkit.Refused(t, err, "alignment")
	testkit.Write(t, dir, "dax_region/align", "2097152\n")
	_, _, err = describeDAX("dax", sysfs, Write)
	testkit.Refused(t, err, "--overwrite")
	if d, _, err := describeDAX("dax", sysfs, Overwrite); err != nil || d.Bytes != 4<<20 || d.MapAlign != 2<<20 {
		t.Errorf("%+v, %v", d, err)
	}
}
