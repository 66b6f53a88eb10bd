//go:build !linux

package results

// lockPart does nothing: only Linux collects, and other writers are done in moments.
func lockPart(string) (unlock func(), busy bool) { return func() {}, false }
