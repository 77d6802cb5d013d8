//go:build unix

package otpflash

import (
	"os"
	"syscall"
)

// ignoredSignals are a closed pipe and Ctrl-Z.
var ignoredSignals = []os.Signal{syscall.SIGPIPE, syscall.SIGTSTP}
