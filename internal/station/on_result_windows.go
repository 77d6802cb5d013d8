package station

import (
	"os/exec"
	"syscall"
)

// setApart keeps Ctrl-C from the program.
func setApart(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}
