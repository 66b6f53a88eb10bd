//go:build !linux

package results

import "os"

// lockedElsewhere knows of no holder: only Linux collects, and other writers are done in moments.
func lockedElsewhere(*os.File) bool { return false }
