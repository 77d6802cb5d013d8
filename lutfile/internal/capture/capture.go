// Package capture turns logic-analyser files and command logs into bus writes.
//
// A sigrok session, a VCD or a raw CSV gives changes of level. The wires are found among its
// channels (channels.go, survey.go, side.go), and their edges become words (spi.go). A decoded
// export or a log gives words at once. Words become commands (commands.go).
// Files are streamed, more than once. The package knows no chip.
package capture

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
)

// The limits bound the time and the memory that a file can take.
const (
	maxText     = 1 << 30 // bytes of a text file
	maxSamples  = 2 << 30 // bytes that a sigrok session unpacks to
	maxCommands = 200_000
	maxKept     = 8 << 20 // data bytes of all commands together
	maxTraced   = 500_000 // those of them that go into the trace
	maxChannels = 64

	// longestData is what is kept of one command: more than any table, and less than an image.
	longestData = 400

	trimAdvice = "save only the part round the upload and its refresh"
)

// Protocol is what the package is told of the chips' commands.
type Protocol struct {
	// IsRead is true of a command whose data the chip sends.
	IsRead func(code byte) bool
	// MayRefresh is true of a command that, sent without data, makes a chip busy.
	MayRefresh func(code byte) bool
}

// Capture is what passed on a bus, without the chip's replies.
type Capture struct {
	Commands []Command
	Timed    bool     // the commands have their times
	Text     string   // of comments and other lines, which may name the chip
	Notes    []string // on how it was read
}

// Command is a command with its data, or a pulse of the reset pin.
type Command struct {
	Code   int           // or bus.HardReset
	Data   []byte        `json:",omitzero"`
	Line   int           // in a file without lines, its number among the commands
	At     time.Duration `json:",omitzero"`
	Busy   time.Duration `json:",omitzero"` // for how long the chip was then busy, if that was captured whole
	Damage string        `json:",omitzero"` // why its bytes cannot be trusted
}

// LineError is a fault at a line of the file.
type LineError struct {
	Line int
	Text string
}

func (e *LineError) Error() string { return e.Text }

func errorAt(line int, format string, args ...any) error {
	return &LineError{line, fmt.Sprintf(format, args...)}
}

// Kind is a format of capture.
type Kind int

// The kinds.
const (
	None Kind = iota
	Session
	VCD
	CSV
	Log
	native // to Saleae's programs
)

// HeadSize is how much of a file's start Sniff looks at.
const HeadSize = 256 << 10

// Sniff tells the kind of a file from its extension, in lower case, and its start.
func Sniff(extension string, head []byte) Kind {
	head = head[:min(len(head), HeadSize)]
	switch {
	case extension == ".sal", extension == ".logicdata", bytes.HasPrefix(head, []byte("<SALEAE>")):
		return native
	case extension == ".sr", isSession(head):
		return Session
	}
	text := headText(head)
	switch {
	case extension == ".vcd", isVCD(text):
		return VCD
	case findHeader(text) != nil:
		return CSV
	case isLog(text):
		return Log
	}
	return None
}

// Read decodes a capture. Channels is empty, or names wires as in sck=D0,sda=D1.
func Read(kind Kind, file *io.SectionReader, channels string, p Protocol) (*Capture, error) {
	c := &collector{protocol: p}
	if err := c.read(kind, file, channels); err != nil {
		return nil, err
	}
	return &c.Capture, c.err
}

func (c *collector) read(kind Kind, file *io.SectionReader, channels string) error {
	switch kind {
	case native:
		return errors.New("this format is Saleae's own: in Logic, export the raw data of all channels as one CSV file")
	case Session:
		r, err := openSession(file)
		if err != nil {
			return err
		}
		return c.readWires(r, channels)
	}
	t, err := openText(file)
	if err != nil {
		return err
	}
	var r *recording
	switch h := findHeader(t.head); {
	case kind == VCD:
		r, err = openVCD(t)
	case kind == CSV && h != nil && h.isRaw():
		r, err = h.openRaw(t)
	case channels != "":
		return errors.New("--channels is for a capture of the wires, and this file holds decoded bytes: leave it out")
	case kind == CSV && h != nil:
		return c.readDecoded(t, h)
	default:
		return c.readLog(t)
	}
	if err != nil {
		return err
	}
	return c.readWires(r, channels)
}

// Trace lists the commands as writes, one for one. It leaves out the data of those that
// are no concern of the caller's, such as images.
func (c *Capture) Trace(needsData func(Command) bool) (bus.Trace, error) {
	t, count := bus.Trace{Captured: true, Writes: make([]*bus.Write, len(c.Commands))}, 0
	for i, command := range c.Commands {
		w := &bus.Write{Command: command.Code, Site: &place.Place{Line: command.Line}}
		if t.Writes[i] = w; !needsData(command) {
			continue
		}
		if count += len(command.Data); count > maxTraced {
			return t, fmt.Errorf("the capture holds more than %d bytes of tables and settings: %s", maxTraced, trimAdvice)
		}
		w.Data = make([]bus.Byte, len(command.Data))
		for j, b := range command.Data {
			w.Data[j] = bus.Byte{N: int64(b), Place: w.Site}
		}
	}
	return t, nil
}
