//go:build !unix

package command

import "os/exec"

// Isolate has nothing to do on this system.
func Isolate(*exec.Cmd) {}
