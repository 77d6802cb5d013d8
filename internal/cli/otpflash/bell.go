package otpflash

import (
	"io"
	"os"
	"time"

	"github.com/lutstudio/lutstudio/internal/station/records"
)

// bell sounds the terminal: once for a pass, and three times for anything else. A nil one is silent.
type bell chan int

func newBell(wanted bool, out io.Writer) bell {
	if file, _ := out.(*os.File); !wanted || !isTerminal(file) {
		return nil
	}
	b := make(bell, 8)
	go func() {
		for count := range b {
			for range count {
				_, _ = io.WriteString(out, "\a")   // the screen says it too
				time.Sleep(200 * time.Millisecond) // terminals merge bells that come together
			}
			time.Sleep(300 * time.Millisecond)
		}
	}()
	return b
}

// ring never waits, as a terminal may stall.
func (b bell) ring(outcome records.Outcome) {
	count := 3
	if outcome == records.Pass {
		count = 1
	}
	select {
	case b <- count:
	default:
	}
}

func (b bell) close() {
	if b != nil {
		close(b)
	}
}
