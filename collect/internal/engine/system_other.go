//go:build !linux

package engine

// Only the modelled engine runs on other systems.
var systemBackends []backend

func prepareThread() {}

func allocate(bytes int) ([]byte, error) { return make([]byte, bytes), nil }

func release([]byte) {}
