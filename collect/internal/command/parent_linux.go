package command

import (
	"os/exec"
	"syscall"
)

// EndWithUs has an isolated command killed if this program is, so that it cannot go on writing.
func EndWithUs(cmd *exec.Cmd) { cmd.SysProcAttr.Pdeathsig = syscall.SIGKILL }
