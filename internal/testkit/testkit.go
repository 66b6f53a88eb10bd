// Package testkit is what the tests of several packages share: outside
// programs, folders on a real disk, loop devices and keys. Only tests import it.
package testkit

import (
	"bytes"
	"crypto/ed25519"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"github.com/assay-storage/assay/sign"
)

// Lacking skips a test that needs something which this machine lacks. In CI that is a failure.
func Lacking(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("CI must provide %s", what)
	}
	t.Skipf("needs %s", what)
}

// Need checks that outside programs are installed.
func Need(t testing.TB, programs ...string) {
	t.Helper()
	for _, p := range programs {
		if _, err := exec.LookPath(p); err != nil {
			Lacking(t, p)
		}
	}
}

// Run runs an outside program, which must succeed, and returns its standard output.
func Run(t testing.TB, program string, args ...string) string {
	t.Helper()
	Need(t, program)
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s%s", program, args, err, out, &stderr)
	}
	return string(out)
}

// Must returns v, and ends the test binary if there is an error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Check fails the test if there is an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Refused checks that there is an error, and that it says each of the given things.
func Refused(t testing.TB, err error, says ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error; want one that says %q", says)
	}
	for _, want := range says {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("the error %q does not say %q", err, want)
		}
	}
}

// Write makes a file, and its folder, and returns its path.
func Write[T ~string | ~[]byte](t testing.TB, dir, name string, data T) string {
	t.Helper()
	path := filepath.Join(dir, name)
	Check(t, os.MkdirAll(filepath.Dir(path), 0o755))
	Check(t, os.WriteFile(path, []byte(data), 0o755))
	return path
}

// DiskDir returns a temporary folder that is not in memory, since unbuffered I/O needs a disk.
func DiskDir(t testing.TB) string {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("collect needs Linux")
	}
	cache, _ := os.UserCacheDir()
	for _, parent := range []string{os.TempDir(), "/var/tmp", cache} {
		if onDisk(parent) {
			if dir, err := os.MkdirTemp(parent, "assay-test-"); err == nil {
				t.Cleanup(func() { os.RemoveAll(dir) })
				return dir
			}
		}
	}
	Lacking(t, "a temporary folder on a disk")
	return ""
}

// Sparse makes an empty file of the given size.
func Sparse(t testing.TB, dir, name string, size int64) string {
	t.Helper()
	path := Write(t, dir, name, "")
	Check(t, os.Truncate(path, size))
	return path
}

// NeedRoot checks that the test may attach loop devices and mount them.
func NeedRoot(t testing.TB) {
	t.Helper()
	if _, err := os.Stat("/dev/loop-control"); err != nil || os.Geteuid() != 0 {
		Lacking(t, "root and loop devices")
	}
}

// Loop attaches a loop device to a file until the test ends or detach is called.
func Loop(t testing.TB, file string, sector int, flags ...string) (device string, detach func()) {
	t.Helper()
	NeedRoot(t)
	device = strings.TrimSpace(Run(t, "losetup", append(flags, "--find", "--show", "--sector-size", strconv.Itoa(sector), file)...))
	attached := true
	detach = func() {
		if attached {
			attached = false
			Run(t, "losetup", "--detach", device)
		}
	}
	t.Cleanup(detach)
	return device, detach
}

// Key returns the nth test key, and a list that trusts it alone.
func Key(n byte) (*sign.Key, sign.Signers) {
	signer := Must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(bytes.Repeat([]byte{n}, ed25519.SeedSize))))
	return Must(sign.NewKey(signer)), Must(sign.ParseSigners("test", []byte(sign.SignerLine("tester", signer.PublicKey()))))
}

// Project returns the path of a file of this project.
func Project(name string) string {
	dir := Must(os.Getwd())
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return filepath.Join(dir, filepath.FromSlash(name))
}

// Reference returns the path of a file of other tools' real output. That data
// is not part of the project, so without it the test is skipped, even in CI.
func Reference(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("ASSAY_REFERENCE_DATA")
	if dir == "" {
		t.Skip("ASSAY_REFERENCE_DATA is not set")
	}
	return filepath.Join(dir, filepath.FromSlash(name))
}
