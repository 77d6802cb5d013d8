package patch

import (
	"bytes"
	"errors"
	"strings"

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
		start := int(offsets[e.Start])
		if !isAnchor(c.Text[e.Start]) && e.Start > 0 {
			skipped := len(c.Text[:e.Start]) - len(strings.TrimRight(c.Text[:e.Start], "\n"))
			start = u.afterLines(data, int(offsets[max(e.Start-1-skipped, 0)])+u.size, skipped)
		}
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

// afterLines passes the ends of that many lines.
func (u unit) afterLines(data []byte, offset, count int) int {
	for ; count > 0; count-- {
		for _, end := range lineEnds {
			if bytes.HasPrefix(data[offset:], u.encode(end)) {
				offset += len(end) * u.size
				break
			}
		}
	}
	return offset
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
