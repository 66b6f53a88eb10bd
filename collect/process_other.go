//go:build !unix

package collect

import "os/exec"

func isolate(*exec.Cmd) {}
