package bridge

import (
	"encoding/binary"
	"time"
)

// The flags of a piece of a write or a read.
const (
	firstPiece = 1 << iota // select the panel, and send the command
	lastPiece              // let go of it afterwards
	bytewise               // raise CS before each byte
)

// Long times are asked for in slices, so that a lost request is soon noticed. Under VPP
// they are short, since each also shows the agent that the host is alive.
const longestSlice, sliceUnderVPP = 5 * time.Second, 250 * time.Millisecond

// clocking allows for an agent that moves each pin from Python.
func clocking(size int, hertz int64) time.Duration {
	return time.Duration(size+1) * 9 * (time.Second/time.Duration(hertz) + 40*time.Microsecond)
}

// Write sends a command and its data, with CS raised around each byte if perByte.
func (l *Link) Write(command byte, data []byte, perByte bool) error {
	l.slept = 0
	for start := 0; ; {
		packed, end := pack(data, start, largestBody-2)
		flags := flag(start == 0, firstPiece) | flag(end == len(data), lastPiece) | flag(perByte, bytewise)
		_, err := l.do(opWrite, append([]byte{flags, command}, packed...), clocking(end-start, l.wiring.WriteHz), 0)
		if start = end; err != nil || end == len(data) {
			return err
		}
	}
}

// Read sends a command and fills reply.
func (l *Link) Read(command byte, reply []byte) error {
	return l.read(firstPiece|lastPiece, command, reply)
}

// Ask is the first half of a Read. It leaves the panel selected.
func (l *Link) Ask(command byte) error { return l.read(firstPiece, command, nil) }

// Answer is the second half.
func (l *Link) Answer(reply []byte) error { return l.read(lastPiece, 0, reply) }

func (l *Link) read(ends, command byte, reply []byte) error {
	l.slept = 0
	for first := ends & firstPiece; ; first = 0 {
		n := min(len(reply), largestBody)
		flags := first | flag(n == len(reply), ends&lastPiece)
		piece, err := l.do(opRead, []byte{flags, command, byte(n)}, clocking(n, l.wiring.ReadHz), n)
		if reply = reply[copy(reply, piece):]; err != nil || len(reply) == 0 {
			return err
		}
	}
}

// milliseconds rounds up, as every time here is a least one.
func milliseconds(d time.Duration) []byte {
	return binary.BigEndian.AppendUint16(nil, uint16((max(d, 0)+time.Millisecond-1)/time.Millisecond))
}

// Reset holds RST low for pulse, and then passes recovery.
func (l *Link) Reset(pulse, recovery time.Duration) error {
	l.slept = 0
	_, err := l.do(opReset, append(milliseconds(pulse), milliseconds(recovery)...), pulse+recovery, 0)
	return err
}

func (l *Link) slice(d time.Duration) time.Duration {
	if l.vppMayBeOn {
		return min(d, sliceUnderVPP)
	}
	return min(d, longestSlice)
}

// Sleep passes a slice of d on the board, and returns the rest. If it fails, so does the next request.
func (l *Link) Sleep(d time.Duration) (left time.Duration) {
	slice := l.slice(d)
	if _, l.overslept = l.do(opSleep, milliseconds(slice), slice, 0); l.overslept != nil {
		return 0
	}
	l.slept += slice
	return d - slice
}

// Waited is how a slice of a wait ended.
type Waited struct {
	Idle bool
	// Busy is for how long BUSY has said busy since the last command and the sleeps after it.
	// The agent watches between requests too, so the serial line's delays are no part of it.
	Busy time.Duration
	Left time.Duration // of the limit
}

// Wait waits for BUSY to say idle, for a slice of limit.
func (l *Link) Wait(limit time.Duration) (Waited, error) {
	slice := l.slice(limit)
	reply, err := l.do(opWait, milliseconds(slice), slice, 5)
	if err != nil {
		return Waited{}, err
	}
	w := Waited{Idle: reply[0] == 0, Left: limit - slice}
	if w.Busy = max(0, time.Duration(binary.BigEndian.Uint32(reply[1:]))*time.Microsecond-l.slept); w.Idle {
		l.slept = 0
	}
	return w, nil
}

// Level is what the data line reads under one of the board's pulls.
type Level byte

// The levels.
const (
	Low Level = iota
	High
	Untested // the board has no such pull
)

// Probe pulls the data line each way while the panel is not selected.
func (l *Link) Probe() (pulledDown, pulledUp Level, err error) {
	reply, err := l.do(opProbe, nil, 0, 2)
	if err != nil {
		return Untested, Untested, err
	}
	return Level(reply[0]), Level(reply[1]), nil
}
