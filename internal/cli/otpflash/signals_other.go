//go:build !unix

package otpflash

import (
	"os"
	"syscall"
)

var ignoredSignals = []os.Signal{syscall.SIGPIPE}
