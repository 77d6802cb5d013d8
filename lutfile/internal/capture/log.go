package capture

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// radix gathers what shows the base of numbers without 0x: Arduino prints either base bare.
type radix struct {
	hex, decimal bool
	prefixed     bool // some have 0x, so a bare number is something else, such as a time
	doubt        int  // the first line whose meaning hangs on it
}

func (r *radix) see(line int, w string) {
	switch {
	case strings.HasPrefix(w, "0x"):
		r.prefixed = true
	case len(w) > 3:
	case strings.ContainsAny(w, "abcdef"), len(w) == 2 && w[0] == '0':
		r.hex = true
	case len(w) == 3:
		r.decimal = true
	}
	if r.doubt == 0 && len(w) > 1 && !strings.HasPrefix(w, "0x") {
		r.doubt = line
	}
}

// parse returns the byte, or what is wrong with the word.
func (r *radix) parse(w string) (value byte, problem string) {
	digits, base := strings.TrimPrefix(w, "0x"), 16
	switch bare := digits == w; {
	case bare && r.prefixed && w != "0":
		return 0, "has no 0x, as the other bytes have"
	case bare && len(w) > 1 && r.hex == r.decimal:
		return 0, "may be hexadecimal or decimal: print the bytes with 0x"
	case bare && r.decimal:
		base = 10
	}
	number, err := strconv.ParseUint(digits, base, 8)
	if err != nil {
		return 0, notAByte
	}
	return byte(number), ""
}

const notAByte = "is no byte"

// logReader reads a log twice: first for the bases of its commands and its data, then for them.
type logReader struct {
	*collector
	commands, data radix
	number         func(line int, w string, isData bool)
	stated, count  int // of the data of the last command
}

func (c *collector) readLog(t *text) error {
	r := &logReader{collector: &collector{}, stated: -1}
	r.number = func(line int, w string, isData bool) { r.radix(isData).see(line, w) }
	if err := t.eachLine(r.line); err != nil {
		return err
	}
	if !r.commands.hex && !r.commands.decimal && r.data.doubt > 0 {
		r.commands.hex = r.data.hex // nobody prints data in hexadecimal, and commands in decimal
	}
	if seen := r.commands; seen.doubt > 0 && !seen.prefixed && seen.hex == seen.decimal {
		return errorAt(seen.doubt, "the log does not show whether its numbers are hexadecimal or decimal: print them with 0x")
	}
	r.collector, r.stated, r.number = c, -1, r.take
	err := t.eachLine(r.line)
	r.checkLength()
	return err
}

func (r *logReader) radix(isData bool) *radix {
	if isData {
		return &r.data
	}
	return &r.commands
}

func (r *logReader) take(line int, w string, isData bool) {
	if !isData {
		r.checkLength()
	}
	value, problem := r.radix(isData).parse(w)
	if problem != "" {
		r.unreadable(line, w, problem)
		return
	}
	if r.add(word{value: value, isData: isData, line: line}); isData {
		r.count++
	}
}

func (r *logReader) unreadable(line int, w, problem string) {
	if r.open && r.last().Damage == "" {
		r.last().Damage = fmt.Sprintf("%q, in line %d, %s", textfile.Brief(w), line, problem)
	}
}

func (r *logReader) checkLength() {
	if r.stated >= 0 && r.stated != r.count {
		r.spoil(r.current(), fmt.Sprintf("the log says that it has %d bytes, but shows %d", r.stated, r.count))
	}
	r.stated, r.count = -1, 0
}

func (r *logReader) line(number int, line []byte) error {
	e := parseEntry(line)
	numbers := len(slices.DeleteFunc(slices.Clone(e.words), func(w string) bool { return !isNumber(w) }))
	switch {
	case len(e.words) == 0:
	case e.isReply && (numbers > 0 || len(e.words) == 1):
		r.checkLength()
		r.open = false
	case e.labelled && numbers > 1 && numbers == len(e.words):
		r.unreadable(number, e.words[0]+":", notAByte)
	case e.isCommand(), e.startsWith(dataWord), numbers == len(e.words), strings.HasPrefix(e.words[0], "0x"), isNumber(e.words[0]) && numbers > 1:
		r.bytes(number, e)
	case slices.Contains([]string{"reset", "hard reset", "hardware reset", "hw reset"}, strings.Join(e.words, " ")):
		r.checkLength()
		r.begin(Command{Code: bus.HardReset, Line: number})
	case numbers > 3, e.words[0] == "…", e.words[0] == "cmd", e.words[0] == commandWord: // data or a command may be lost here
		r.unreadable(number, e.words[0], notAByte)
	default:
		r.remark(string(line[:min(len(line), 200)]))
	}
	return r.err
}

// bytes takes a line of keywords and numbers. A command may be followed by its name.
func (r *logReader) bytes(line int, e entry) {
	isData, named, before := true, false, r.count
	for _, w := range e.words {
		switch keyword := keywordOf(w); {
		case keyword != "":
			isData, named = keyword == dataWord, false
		case isNumber(w):
			r.number(line, w, isData)
			isData, named = true, !isData
		case !named || w == "…":
			r.unreadable(line, w, notAByte)
		}
	}
	if e.length >= 0 && e.isCommand() {
		r.stated = e.length
	} else if e.length >= 0 {
		r.stated = before + e.length
	}
}
