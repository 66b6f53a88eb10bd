//go:build !race

package testkit

// Race says that the race detector is on, which makes long simulations and allocation counts useless.
const Race = false
