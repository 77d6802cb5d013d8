package capture

import (
	"bufio"
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

func isVCD(head []byte) bool {
	return bytes.Contains(head, []byte("$enddefinitions")) && bytes.Contains(head, []byte("$var ")) && bytes.HasPrefix(bytes.TrimSpace(head), []byte("$"))
}

// dump is a value change dump (IEEE 1364). Only its one-bit variables are channels.
type dump struct {
	*text
	recording
	wires map[string]uint64 // the channels of each identifier; none for a vector
	short [256]uint64       // the same for identifiers of one character, as a map is slow
	tick  float64           // in nanoseconds
}

// eachToken calls visit until it fails. Most lines hold one short token, so it reads by blocks, not by lines.
func (t *text) eachToken(visit func(line int, token []byte) error) error {
	blocks, line := bufio.NewScanner(t.reader()), 1
	blocks.Buffer(make([]byte, 64<<10), longestLine)
	blocks.Split(wholeTokens)
	for blocks.Scan() {
		block := blocks.Bytes()
		for start, end := 0, 0; start < len(block); start = end + 1 {
			for end = start; end < len(block) && block[end] > ' '; {
				end++
			}
			if end > start {
				if err := visit(line, block[start:end]); err != nil {
					return err
				}
			}
			if end < len(block) && block[end] == '\n' {
				line++
			}
		}
	}
	return scanError(blocks, line)
}

// wholeTokens splits off all that is at hand, but for a last token that may go on.
func wholeTokens(data []byte, atEOF bool) (advance int, block []byte, err error) {
	end := len(data)
	for !atEOF && end > 0 && data[end-1] > ' ' {
		end--
	}
	if end == 0 {
		return 0, nil, nil
	}
	return end, data[:end], nil
}

func openVCD(t *text) (*recording, error) {
	const mostWords = 100_000
	d, count := &dump{text: t, wires: map[string]uint64{}}, 0
	var block []string
	err := t.eachToken(func(line int, token []byte) (err error) {
		switch count++; {
		case count > mostWords:
			return errorAt(line, "the header has more than %d words: dump only the panel's wires", mostWords)
		case len(block) == 0 && string(token) == "$enddefinitions":
			return errStop
		case len(block) > 0 && string(token) == "$end":
			err, block = d.define(line, block[0], block[1:]), nil
		case len(block) > 0 || token[0] == '$':
			block = append(block, string(token))
		}
		return err
	})
	if err == nil {
		return nil, errors.New("this is no whole VCD, as it has no $enddefinitions: export it again")
	} else if !errors.Is(err, errStop) {
		return nil, err
	}
	if d.timed = d.tick > 0; !d.timed {
		d.tick = 1
	}
	d.play = d.playChanges
	return &d.recording, nil
}

func (d *dump) define(line int, keyword string, words []string) error {
	switch keyword {
	case "$comment":
		d.comments = append(d.comments, strings.Join(words, " "))
	case "$timescale":
		scale := strings.Join(words, "")
		unit := strings.TrimLeft(scale, "0123456789")
		count, _ := strconv.ParseUint(strings.TrimSuffix(scale, unit), 10, 32)
		if d.tick = float64(count) * map[string]float64{"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1, "ps": 1e-3, "fs": 1e-6}[unit]; d.tick == 0 {
			return errorAt(line, "the timescale %q is none such as 10 ns: correct it", textfile.Brief(scale))
		}
	case "$var":
		if len(words) < 4 {
			return errorAt(line, "a $var needs a type, a width, an identifier and a name: export the file again")
		}
		id := words[2]
		if d.wires[id] != 0 { // the same wire in another scope
			return nil
		}
		if d.wires[id] = 0; words[1] != "1" || words[0] == "real" {
			return nil
		}
		if len(d.names) == maxChannels {
			return errorAt(line, "there are more than %d channels: dump only the panel's wires", maxChannels)
		}
		d.wires[id] = 1 << len(d.names)
		if len(id) == 1 {
			d.short[id[0]] = d.wires[id]
		}
		d.names = append(d.names, strings.Join(words[3:], " "))
	}
	return nil
}

// dumpPlayer applies all the changes of one time before it passes them on.
type dumpPlayer struct {
	*dump
	visit    func(change) error
	now      change
	ticks    uint64
	skipping bool // the header or a comment
	inBody   bool
	vector   byte // the last digit of a value whose identifier comes next
}

func (d *dump) playChanges(visit func(change) error) error {
	p := &dumpPlayer{dump: d, visit: visit, now: change{levels: allChannels, unknown: allChannels}, skipping: true}
	if err := d.eachToken(p.take); err != nil {
		return err
	}
	return p.flush()
}

func (p *dumpPlayer) flush() error {
	if p.now.line == 0 {
		return nil
	}
	changed := p.now
	p.now.line = 0
	return p.visit(changed)
}

func (p *dumpPlayer) take(line int, token []byte) error {
	switch first := token[0]; {
	case p.skipping:
		p.inBody = p.inBody || string(token) == "$enddefinitions"
		p.skipping = !p.inBody || string(token) != "$end"
	case p.vector != 0:
		level := p.vector
		p.vector = 0
		return p.set(line, level, token)
	case first == '#':
		return p.advance(line, token)
	case first == '$':
		p.skipping = string(token) == "$comment"
	case first == '0', first == '1', strings.IndexByte("xXzZ", first) >= 0:
		return p.set(line, first, token[1:])
	case strings.IndexByte("bBrRs", first) >= 0:
		p.vector = token[len(token)-1]
	default:
		return errorAt(line, "%q is no time and no change of a wire: export the file again", textfile.Brief(string(token)))
	}
	return nil
}

func (p *dumpPlayer) advance(line int, token []byte) error {
	ticks, isNumber := decimal(token[1:])
	at, ok := duration(float64(ticks) * p.tick)
	switch {
	case !isNumber || !ok || ticks < p.ticks:
		return errorAt(line, "%q is no time that follows #%d: export the file again", textfile.Brief(string(token)), p.ticks)
	case ticks == p.ticks:
		return nil
	}
	err := p.flush()
	p.ticks, p.now.at = ticks, at
	return err
}

// decimal stands in for strconv.ParseUint, which would take a third of the time of a dense dump.
func decimal(digits []byte) (n uint64, ok bool) {
	const most = 19 // that cannot overflow
	for _, digit := range digits {
		if digit < '0' || digit > '9' {
			return 0, false
		}
		n = 10*n + uint64(digit-'0')
	}
	return n, len(digits) > 0 && len(digits) <= most
}

func (p *dumpPlayer) set(line int, level byte, id []byte) error {
	var channel uint64
	if len(id) == 1 {
		channel = p.short[id[0]]
	}
	if channel == 0 {
		var declared bool
		if channel, declared = p.wires[string(id)]; !declared {
			return errorAt(line, "no $var declares the wire %q: export the file again", textfile.Brief(string(id)))
		}
	}
	p.now.set(channel, level)
	p.now.line = line
	return nil
}
