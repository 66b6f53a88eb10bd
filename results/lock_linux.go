package results

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lockedElsewhere locks f until it is closed, and reports whether another holder was in the way.
// A file system without locks gives false.
func lockedElsewhere(f *os.File) bool {
	return errors.Is(unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK)
}
