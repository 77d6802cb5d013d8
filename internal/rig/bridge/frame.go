package bridge

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
)

// version is that of the protocol in docs/bridge.md. A greeting and its reply are the same in all.
const version = 1

// The requests.
const (
	opHello = 'H'
	opSetUp = 'P'
	opReset = 'X'
	opWrite = 'W'
	opRead  = 'R'
	opWait  = 'B'
	opSleep = 'S'
	opVPP   = 'V'
	opProbe = 'D'
	opQuit  = 'Q'
)

// How a request ended.
const (
	statusDone = iota
	statusOutOfTurn
	statusRefused
	statusVPPLapsed
)

const (
	// requestMark makes a request a comment to a Python prompt that gets one.
	requestMark, replyMark = '#', '@'
	// largestBody keeps a line within MicroPython's input ring of 260 bytes (ports/esp32/mphalport.c).
	largestBody = 175
)

// frame is a request or a reply.
type frame struct {
	number uint16
	code   byte // a request's op, or a reply's status
	body   []byte
}

func (f frame) line(mark byte) []byte {
	raw := append(append(binary.BigEndian.AppendUint16(nil, f.number), f.code), f.body...)
	raw = binary.BigEndian.AppendUint16(raw, checksum(raw))
	return append(base64.StdEncoding.AppendEncode([]byte{mark}, raw), '\n')
}

// parseFrame finds a sound frame at the end of a line.
func parseFrame(line []byte, mark byte) (f frame, ok bool) {
	at := bytes.LastIndexByte(line, mark)
	raw, err := base64.StdEncoding.AppendDecode(nil, line[at+1:]) // it skips CR and LF
	if at < 0 || err != nil || len(raw) < 5 || checksum(raw[:len(raw)-2]) != binary.BigEndian.Uint16(raw[len(raw)-2:]) {
		return f, false
	}
	return frame{binary.BigEndian.Uint16(raw), raw[2], raw[3 : len(raw)-2]}, true
}

// checksum is CRC-16/GENIBUS. Without its last inversion, a frame with a zero added would pass.
func checksum(data []byte) uint16 {
	sum := uint16(0xFFFF)
	for _, b := range data {
		x := sum>>8 ^ uint16(b)
		x ^= x >> 4
		sum = sum<<8 ^ x<<12 ^ x<<5 ^ x
	}
	return ^sum
}
