//go:build unix

package toolchain

import (
	"os/exec"
	"syscall"
)

// killChildrenToo makes the cancelling of cmd end the processes that it has started.
func killChildrenToo(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
