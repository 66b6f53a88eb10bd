//go:build unix

package command

import (
	"os/exec"
	"syscall"
)

// Isolate puts a command in a process group of its own, so that its time
// limit ends its children too and Ctrl-C reaches only the collector.
func Isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
