package validate

import (
	"runtime/debug"
	"testing"
)

func TestMain(m *testing.M) {
	// Each case copies a run and drops it. Collecting less often saves a fifth of the time.
	debug.SetGCPercent(400)
	m.Run()
}
