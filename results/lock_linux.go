package results

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lockPart keeps other writers from a part's folder until unlock is called or the process dies.
// On a file system without locks, nobody is ever in the way.
func lockPart(dir string) (unlock func(), busy bool) {
	f, err := os.Open(dir)
	if err != nil {
		return func() {}, false
	}
	return func() { f.Close() }, errors.Is(unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK)
}
