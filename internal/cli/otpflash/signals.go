package otpflash

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// withSignals returns a context that a signal cancels. Until stop is called, no signal
// that can be caught ends or suspends the process, which may have VPP on.
func withSignals(parent context.Context) (ctx context.Context, stop func()) {
	ctx, cancel := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	unheard := make(chan os.Signal, 1)
	signal.Notify(unheard, ignoredSignals...)
	return ctx, func() {
		signal.Stop(unheard)
		cancel()
	}
}
