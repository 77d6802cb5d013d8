// Package bridge reaches a panel through a microcontroller on a serial port, on which one
// of the agents in package firmware runs. docs/bridge.md has the protocol.
package bridge

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"
)

// Pin is a microcontroller's GPIO number.
type Pin uint8

// NoPin stands for a wire that is not there.
const NoPin Pin = 255

// Wiring is all that an agent is told about its board.
type Wiring struct {
	SCK, SDA, CS, DC, RST, Busy, VPP, Power Pin

	BusyHigh, PowerActiveLow bool
	WriteHz, ReadHz          int64 // at least 1000
}

// Link is a running agent. It is for one goroutine at a time.
type Link struct {
	port   *port
	wiring Wiring
	python bool

	number    uint16 // of the last request
	astray    bool   // it got no reply
	restarted bool   // the agent has lost its wiring, and VPP is off
	chatter   []byte

	vppMayBeOn bool
	slept      time.Duration // since the agent began to time BUSY
	overslept  error         // of a Sleep, for the next request to report
}

// Open starts or finds the agent on a port, and leaves VPP off and the panel powered.
func Open(name string, w Wiring) (*Link, error) {
	p, err := openPort(name)
	if err != nil {
		return nil, err
	}
	return connect(p, w)
}

func connect(p *port, w Wiring) (*Link, error) {
	l := &Link{port: p, wiring: w}
	if err := l.start(); err != nil {
		l.astray = true
		return nil, errors.Join(err, l.leave())
	}
	body := []byte{
		byte(w.SCK), byte(w.SDA), byte(w.CS), byte(w.DC), byte(w.RST), byte(w.Busy), byte(w.VPP), byte(w.Power),
		flag(w.BusyHigh, 1), flag(!w.PowerActiveLow, 1),
	}
	for _, hertz := range []int64{w.WriteHz, w.ReadHz} {
		body = binary.BigEndian.AppendUint16(body, uint16(min(hertz/1000, 0xFFFF)))
	}
	if _, err := l.call(opSetUp, body, patience, 0); err != nil {
		_ = l.Close() // the first error is the one to report
		if errors.Is(err, errRefused) {
			err = fmt.Errorf("%w these pins: check which board it is", err)
		}
		return nil, err
	}
	return l, nil
}

func flag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// Close switches VPP and the panel's power off, and leaves a Python board at its prompt.
func (l *Link) Close() error {
	_, err := l.call(opQuit, nil, 0, 0)
	if l.restarted {
		err = nil // there is no agent left to end
	}
	return errors.Join(err, l.leave())
}

func (l *Link) leave() error {
	if l.python {
		l.port.send([]byte(interrupt + leaveRaw))
		l.astray = l.port.until(time.Now().Add(2*patience), friendlyPrompt) == nil
	}
	return l.port.close(!l.astray)
}

// VPP switches the programming voltage. While it is on, the next request must come within 2 s.
func (l *Link) VPP(on bool) (err error) {
	if on {
		l.vppMayBeOn = true
		_, err = l.do(opVPP, []byte{1}, 0, 0)
		return err
	}
	if _, err = l.call(opVPP, []byte{0}, 0, 0); err != nil && !l.restarted {
		return fmt.Errorf("%w. A board that still runs switches it off by itself after 2 s", err)
	}
	l.vppMayBeOn = false
	return nil
}

// do is call for what must not follow a Sleep that failed.
func (l *Link) do(op byte, body []byte, work time.Duration, size int) ([]byte, error) {
	if err := l.overslept; err != nil {
		l.overslept = nil
		return nil, err
	}
	return l.call(op, body, work, size)
}
