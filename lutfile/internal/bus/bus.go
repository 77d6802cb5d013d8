// Package bus holds what is sent to a chip: writes, with the places of their bytes.
// Whatever reads source or captures produces it, and package source recognises sets in it.
package bus

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
)

// Trace is the writes of one run: a path through a function, a command list or a capture.
type Trace struct {
	Name, Owner string // of the function or list, and of its class
	File        uint16 // that it is written in
	Captured    bool   // so it is all that one chip got
	Writes      []*Write
}

// What a write may have in place of a command.
const (
	UnknownCommand = -1
	HardReset      = -2 // a pulse of the reset pin
)

// Write is a command with its data.
type Write struct {
	Command  int
	Alias    string // the name that the command's number was taken from
	Data     []Byte
	Site     *place.Place // never nil; writes by the same code share the pointer
	Function string
	Assumed  string // what was taken for granted to know it
}

// EndsPastArray reports whether the last byte is read from beyond its array.
func (w *Write) EndsPastArray() bool {
	return w != nil && len(w.Data) > 0 && w.Data[len(w.Data)-1].Is(PastEnd)
}

// Array is the array that most surely names the data: the first with a name.
func (w *Write) Array() (first *Array) {
	for _, v := range w.Data {
		if v.Array != nil && v.Array.Name != "" {
			return v.Array
		}
		if first == nil {
			first = v.Array
		}
	}
	return first
}

// Gist is a text that equal data from the same array shares.
func (w *Write) Gist() string {
	text := []byte{':'}
	if a := w.Array(); a != nil {
		text = strconv.AppendInt(append(text, a.Name...), int64(a.Line), 10)
	}
	for _, v := range w.Data {
		if text = append(text, '.', byte(v.N)); !v.Known() {
			text[len(text)-2] = '?'
		}
	}
	return string(append(text, ';'))
}

// String gives the data of a write and its line.
func (w *Write) String() string {
	parts := make([]string, len(w.Data))
	for i, v := range w.Data {
		if parts[i] = fmt.Sprintf("%02X", v.N); !v.Known() {
			parts[i] = "??"
		}
	}
	return fmt.Sprintf("%s at line %d", strings.Join(parts, " "), w.Site.Line)
}

// Content is the bytes as a text, with no regard to which are known.
func Content(cells []Byte) string {
	text := make([]byte, len(cells))
	for i, v := range cells {
		text[i] = byte(v.N)
	}
	return string(text)
}
