package patch

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// Edit replaces a stretch of a decoded text. The stretch begins and ends in ASCII, and Text is ASCII.
type Edit struct {
	Start, End int
	Text       string
}

// unit is how an encoding holds an ASCII character: in so many bytes, all zero but one.
type unit struct{ size, low int }

// Apply makes the edits in the file's own bytes, so that all else stays as it is, whatever its encoding and line ends.
func (c Change) Apply(data []byte) ([]byte, error) {
	if text, _, err := textfile.Decode(data); err != nil || string(text) != c.Text {
		return nil, errors.New("it has changed since it was read: try again")
	}
	for _, u := range []unit{{1, 0}, {2, 0}, {2, 1}, {4, 0}, {4, 3}} {
		result := c.splice(data, u)
		if text, _, err := textfile.Decode(result); err == nil && string(text) == c.Result() {
			return result, nil
		}
	}
	return nil, errors.New("its encoding cannot be kept: save it as UTF-8, and try again")
}

// isAnchor is true of the characters that decoding neither adds, drops nor changes.
func isAnchor(b byte) bool { return b == '\t' || ' ' <= b && b <= '~' }

func (u unit) encode(text string) []byte {
	data := make([]byte, len(text)*u.size)
	for i := range len(text) {
		data[i*u.size+u.low] = text[i]
	}
	return data
}

// at is the character at an offset if it is one byte wide, and else none that is an anchor.
func (u unit) at(data []byte, offset int) byte {
	for i, b := range data[offset:][:u.size] {
		if i != u.low && b != 0 {
			return 0xFF
		}
	}
	return data[offset+u.low]
}

// splice pairs the anchors of the text with those of the data, and gives nil if they do not pair.
func (c Change) splice(data []byte, u unit) (result []byte) {
	offsets, next := make([]int32, len(c.Text)), 0
	for i := range len(c.Text) {
		if !isAnchor(c.Text[i]) {
			continue
		}
		for next+u.size <= len(data) && !isAnchor(u.at(data, next)) {
			next += u.size
		}
		if next+u.size > len(data) || u.at(data, next) != c.Text[i] {
			return nil
		}
		offsets[i], next = int32(next), next+u.size
	}
	done := 0
	for _, e := range c.Edits {
		start := c.offsetOf(e.Start, offsets, data, u)
		end := start
		if e.End > e.Start {
			end = int(offsets[e.End-1]) + u.size
		}
		if start < done || end < start {
			return nil
		}
		text := strings.ReplaceAll(e.Text, "\n", u.lineEnd(data[:start]))
		result, done = append(append(result, data[done:start]...), u.encode(text)...), end
	}
	return append(result, data[done:]...)
}

// offsetOf is where a position of the text lies in the data. One that is at no anchor ends a
// word or starts a line, so it is found from the anchor before it and the line ends between.
func (c Change) offsetOf(at int, offsets []int32, data []byte, u unit) int {
	if at < len(c.Text) && isAnchor(c.Text[at]) {
		return int(offsets[at])
	}
	anchor := max(strings.LastIndexFunc(c.Text[:at], func(r rune) bool { return r < utf8.RuneSelf && isAnchor(byte(r)) }), 0)
	offset := int(offsets[anchor]) + u.size
	for lines := strings.Count(c.Text[anchor:at], "\n"); lines > 0 && offset < len(data); {
		length := 1
		if i := slices.IndexFunc(lineEnds, func(end string) bool { return bytes.HasPrefix(data[offset:], u.encode(end)) }); i >= 0 {
			length, lines = len(lineEnds[i]), lines-1
		}
		offset += length * u.size
	}
	return min(offset, len(data))
}

var lineEnds = []string{"\r\r\n", "\r\n", "\n", "\r"}

// lineEnd is the last one in data.
func (u unit) lineEnd(data []byte) string {
	for ; len(data) >= u.size; data = data[:len(data)-u.size] {
		for _, end := range lineEnds {
			if bytes.HasSuffix(data, u.encode(end)) {
				return end
			}
		}
	}
	return "\n"
}
