package capture

import (
	"cmp"
	"fmt"
	"time"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// word is one byte on the bus.
type word struct {
	value  byte
	isData bool
	at     time.Duration
	line   int
}

// collector gathers words into commands. CS may rise after every byte, so only the
// next command ends a command.
type collector struct {
	Capture
	protocol Protocol
	watch    func(word) // sees every word, if it is set
	open     bool       // data belongs to the last command
	replying bool       // data comes from the chip
	kept     int
	err      error // a limit that was passed
}

func (c *collector) add(w word) {
	if c.watch != nil {
		c.watch(w)
	}
	switch {
	case !w.isData:
		if c.replying = c.protocol.IsRead(w.value); c.replying {
			c.open = false
		} else {
			c.begin(Command{Code: int(w.value), At: w.at, Line: w.line})
		}
	case c.open && len(c.last().Data) < longestData:
		c.last().Data = append(c.last().Data, w.value)
		if c.kept++; c.kept > maxKept {
			c.err = fmt.Errorf("the capture's commands hold more than %d MiB: %s", maxKept>>20, trimAdvice)
		}
	}
}

func (c *collector) begin(command Command) {
	if len(c.Commands) == maxCommands {
		c.open, c.err = false, fmt.Errorf("the capture holds more than %d commands: %s", maxCommands, trimAdvice)
		return
	}
	command.Line = cmp.Or(command.Line, len(c.Commands)+1)
	c.Commands, c.open = append(c.Commands, command), command.Code != bus.HardReset
}

func (c *collector) last() *Command { return &c.Commands[len(c.Commands)-1] }

// current is the index of the command that the next word would belong to, or else follow.
func (c *collector) current() int {
	if c.open {
		return len(c.Commands) - 1
	}
	return len(c.Commands)
}

// spoil marks the commands from an index on.
func (c *collector) spoil(from int, why string) {
	for i := from; i < len(c.Commands); i++ {
		c.Commands[i].Damage = cmp.Or(c.Commands[i].Damage, why)
	}
}

func (c *collector) notef(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// remark keeps text that may name the chip.
func (c *collector) remark(text string) {
	if len(c.Text) < maxRemarks {
		c.Text += text + "\n"
	}
}

const maxRemarks = 16 << 10
