package bridge

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"go.bug.st/serial"
)

const baud = 115200

// Ports lists the serial ports that a board may be on, and opens none.
func Ports() ([]string, error) {
	if runtime.GOOS == "linux" {
		// The library would open every built-in port to test it, which pulses its DTR.
		adapters, err := filepath.Glob("/dev/ttyUSB*")
		native, _ := filepath.Glob("/dev/ttyACM*") // only a pattern can fail
		return append(adapters, native...), err
	}
	return serial.GetPortsList()
}

// device is what a port needs of a serial.Port.
type device interface {
	io.ReadWriteCloser
	SetReadTimeout(time.Duration) error
	ResetOutputBuffer() error
}

// port is a serial port on which nothing waits for ever.
type port struct {
	device
	unread []byte
	err    error // once it has failed
}

// openPort leaves DTR and RTS both set, as opening does: that lets an ESP run, and CircuitPython write.
func openPort(name string) (*port, error) {
	opened, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err == nil {
		return &port{device: opened}, nil
	}
	failure, known := errors.AsType[*serial.PortError](err)
	switch {
	case errors.Is(err, fs.ErrNotExist), known && failure.Code() == serial.PortNotFound:
		if ports, _ := Ports(); len(ports) > 0 { // the list is only a help
			return nil, fmt.Errorf("there is no such port: this computer has %s", strings.Join(ports, ", "))
		}
		return nil, errors.New("there is no such port: plug the board in, with a cable that carries data")
	case known && failure.Code() == serial.PermissionDenied:
		return nil, errors.New("no permission to open the port: join its group (on Debian, sudo usermod -aG dialout $USER) and log in again")
	case known && failure.Code() == serial.PortBusy:
		return nil, errors.New("another program has the port: close its serial monitor or REPL")
	}
	return nil, fmt.Errorf("cannot open the port: %w", err)
}

func (p *port) fail(err error) {
	if err != nil && p.err == nil {
		p.err = fmt.Errorf("the serial port failed, so check the USB cable and start again: %w", err)
	}
}

// send gives up on a board that takes nothing, for which the library would wait.
func (p *port) send(data []byte) {
	if p.err != nil {
		return
	}
	written := make(chan error, 1)
	go func() {
		_, err := p.Write(data) // a short write is a damaged line
		written <- err
	}()
	select {
	case err := <-written:
		p.fail(err)
	case <-time.After(giveUp):
		p.fail(errors.New("the board takes no more data"))
	}
}

// until returns what arrives up to the first of some endings, or nil at the deadline.
func (p *port) until(deadline time.Time, endings ...string) []byte {
	const longest = 4096 // of chatter that has no ending
	buffer := make([]byte, 512)
	for late := false; p.err == nil; {
		for end := 1; end <= len(p.unread); end++ {
			for _, ending := range endings {
				if text := p.unread[:end]; bytes.HasSuffix(text, []byte(ending)) {
					p.unread = p.unread[end:]
					return text
				}
			}
		}
		if late {
			break
		}
		// The time is taken first, so that a host that stalls cannot give up on an old look.
		left := time.Until(deadline)
		late = left <= 0
		p.fail(p.SetReadTimeout(max(left, time.Millisecond)))
		n, err := p.Read(buffer)
		p.fail(err)
		p.unread = append(p.unread[max(0, len(p.unread)-longest):], buffer[:max(n, 0)]...)
	}
	return nil
}

// close drops what a board that hangs has not taken, for which closing would wait.
func (p *port) close(answering bool) error {
	if !answering {
		_ = p.ResetOutputBuffer() // the port may be gone
	}
	return p.Close()
}
