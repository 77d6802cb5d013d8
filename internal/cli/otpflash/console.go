package otpflash

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/otp"
)

// handLimit is how long a person is given to switch VPP.
const handLimit = 5 * time.Minute

// console is the person at the terminal, if there is one. It writes to standard
// error, so that standard output stays a command's result.
type console struct {
	in          io.Reader
	out         io.Writer
	interactive bool // someone can answer
	animated    bool // someone watches
	barShown    bool
	pending     chan answer // of a read that outlived its question
}

type answer struct {
	line string
	err  error
}

func newConsole(cmd *cobra.Command) *console {
	in, out := cmd.InOrStdin(), cmd.ErrOrStderr()
	inFile, _ := in.(*os.File)
	outFile, _ := out.(*os.File)
	return &console{in: in, out: out, interactive: isTerminal(inFile), animated: isTerminal(outFile)}
}

func isTerminal(f *os.File) bool { return f != nil && term.IsTerminal(int(f.Fd())) }

func (c *console) printf(format string, args ...any) {
	c.clearBar()
	fmt.Fprintf(c.out, format, args...)
}

func (c *console) progress(p otp.Progress) {
	const width = 30
	if c.clearBar(); c.animated && p.Stage != otp.StageDone {
		full := int(p.Done * width)
		fmt.Fprintf(c.out, "[%s%s] %3.0f%% %s", strings.Repeat("#", full), strings.Repeat("-", width-full), 100*p.Done, p.Stage)
		c.barShown = true
	}
}

func (c *console) clearBar() {
	if c.barShown {
		fmt.Fprintf(c.out, "\r%50s\r", "")
		c.barShown = false
	}
}

// readLine takes no byte beyond its line, since the rest of the input may be someone else's.
func (c *console) readLine(ctx context.Context) (string, error) {
	if c.pending == nil {
		c.pending = make(chan answer, 1)
		go func(done chan<- answer) {
			var line []byte
			for b := make([]byte, 1); ; line = append(line, b[0]) {
				if _, err := io.ReadFull(c.in, b); err != nil || b[0] == '\n' {
					done <- answer{strings.TrimSpace(string(line)), err}
					return
				}
			}
		}(c.pending)
	}
	select {
	case a := <-c.pending:
		c.pending = nil
		if a.err != nil {
			c.printf("\n")
			return "", errors.New("the input ended")
		}
		return a.line, nil
	case <-ctx.Done():
		c.printf("\n")
		return "", errors.New("there was no answer")
	}
}

// confirm asks once for the typed word, unless yes has settled it. Anything else is otp.ErrDeclined.
func (c *console) confirm(ctx context.Context, yes bool, question string) error {
	if yes {
		return nil
	}
	if !c.interactive {
		return fmt.Errorf("%w: there is no terminal to ask on, and no --yes. The OTP is unchanged", otp.ErrDeclined)
	}
	c.printf("\n%s This cannot be undone.\nType %s to go on: ", question, otp.ConfirmationWord)
	word, err := c.readLine(ctx)
	if err == nil && word != otp.ConfirmationWord {
		err = fmt.Errorf("the answer was not %s", otp.ConfirmationWord)
	}
	if err != nil {
		return fmt.Errorf("%w: %w. The OTP is unchanged", otp.ErrDeclined, err)
	}
	return nil
}

// manualVPP has the person switch VPP, for a fixture that has no pin for it.
func (c *console) manualVPP(ctx context.Context, vpp chip.Millivolts) func(on bool) error {
	var stuck error
	return func(on bool) error {
		if on {
			c.printf("Apply %v to the panel's VPP pin, then press Enter: ", vpp)
			waiting, cancel := context.WithTimeout(ctx, handLimit)
			defer cancel()
			if line, err := c.readLine(waiting); err != nil || line != "" {
				return otp.ErrDeclined
			}
			return nil
		}
		if stuck == nil {
			// The signal that stopped the burn must not skip this question. Another one does.
			again, stop := withSignals(context.WithoutCancel(ctx))
			defer stop()
			waiting, cancel := context.WithTimeout(again, handLimit)
			defer cancel()
			c.printf("Remove VPP now, then press Enter: ")
			_, stuck = c.readLine(waiting)
		}
		return stuck
	}
}
