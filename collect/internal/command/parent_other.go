//go:build !linux

package command

import "os/exec"

// EndWithUs needs Linux, as collecting does.
func EndWithUs(*exec.Cmd) {}
