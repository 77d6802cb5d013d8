//go:build unix

package station

import (
	"os/exec"
	"syscall"
)

// setApart keeps Ctrl-C from the program, and lets its deadline end its children too.
func setApart(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
