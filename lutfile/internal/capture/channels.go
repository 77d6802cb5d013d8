package capture

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// recording is the levels of some channels over time.
type recording struct {
	names    []string // by bit; empty for a channel that was not recorded
	comments []string
	timed    bool
	// play passes the first levels to visit, and then each change, until visit fails.
	play func(visit func(change) error) error
}

// change holds a bit for each channel. One that is unknown keeps its last level.
type change struct {
	at              time.Duration
	levels, unknown uint64
	line            int
}

const allChannels = ^uint64(0)

func (c *change) set(channel uint64, level byte) {
	switch c.unknown &^= channel; level {
	case '0':
		c.levels &^= channel
	case '1':
		c.levels |= channel
	default:
		c.unknown |= channel
	}
}

// role is what a wire is for.
type role int

const (
	sck role = iota
	sda
	dc
	cs
	rst
	busy
	roles
)

// roleNames has the names that people give each wire, ours first.
var roleNames = [roles][]string{
	sck:  {"sck", "sclk", "clk", "scl", "clock"},
	sda:  {"sda", "mosi", "din", "sdi", "sdin", "copi", "pico", "sdio"},
	dc:   {"dc", "dcx", "dcn", "cd"},
	cs:   {"cs", "csb", "csn", "ncs", "csx", "ss", "nss", "ecs"},
	rst:  {"rst", "res", "reset", "rstn", "nrst", "resn", "nreset", "resetn", "resx"},
	busy: {"busy", "busyn", "nbusy", "bsy"},
}

func (r role) String() string { return roleNames[r][0] }

// wiring gives each role its channel, as a mask.
type wiring struct {
	*recording
	of       [roles]uint64
	settled  [roles]bool // which it can be with no channel
	guessed  []role      // by their behaviour
	wordSize int
}

// plain leaves the letters and digits of a name, in lower case.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// give takes the user's word, such as sck=D0,sda=D1,dc=none.
func (w *wiring) give(channels string) error {
	for pair := range strings.SplitSeq(channels, ",") {
		if strings.TrimSpace(pair) == "" {
			continue
		}
		key, name, _ := strings.Cut(pair, "=")
		r := role(slices.IndexFunc(roleNames[:], func(names []string) bool { return slices.Contains(names, plain(key)) }))
		switch name = strings.TrimSpace(name); {
		case r < 0 || name == "":
			return fmt.Errorf("--channels: %q is not WIRE=CHANNEL, for the wire sck, sda, dc, cs, rst or busy", textfile.Brief(pair))
		case w.settled[r]:
			return fmt.Errorf("--channels: %s is given twice", r)
		case strings.EqualFold(name, "none") && r != sck && r != sda:
			w.settled[r] = true
			continue
		}
		channel := w.called(name)
		switch {
		case bits.OnesCount64(channel) != 1:
			return fmt.Errorf("--channels: %q is not the name or number of one channel: the capture has %s", textfile.Brief(name), w.list(allChannels))
		case channel&w.free() == 0:
			return fmt.Errorf("--channels: %s is given for two wires", textfile.Brief(name))
		}
		w.of[r], w.settled[r] = channel, true
	}
	return nil
}

// called finds channels by their name, or else by a number as in 3 or D3.
func (w *wiring) called(name string) uint64 {
	if found := w.matching(func(n string) bool { return n == name }); found != 0 {
		return found
	}
	short := func(n string) string { return strings.TrimPrefix(strings.TrimPrefix(plain(n), "channel"), "d") }
	if found := w.matching(func(n string) bool { return plain(n) == plain(name) }); found != 0 {
		return found
	}
	number, err := strconv.ParseUint(short(name), 10, 6)
	if err != nil {
		return 0
	}
	if found := w.matching(func(n string) bool { return short(n) == short(name) }); found != 0 {
		return found
	}
	// A place in the file counts only where it is not called by another number.
	return 1 << number & w.matching(func(n string) bool { return strings.Trim(short(n), "0123456789") != "" })
}

func (w *wiring) matching(is func(name string) bool) (channels uint64) {
	for i, name := range w.names {
		if name != "" && is(name) {
			channels |= 1 << i
		}
	}
	return channels
}

// free is the channels that have no role yet.
func (w *wiring) free() uint64 {
	channels := w.matching(func(string) bool { return true })
	for _, taken := range w.of {
		channels &^= taken
	}
	return channels
}

// findByName takes a channel that alone is named for a role, as D/C#, EPD_CS or "SPI clock" are.
func (w *wiring) findByName() {
	for r, known := range roleNames {
		found := w.free() & w.matching(func(name string) bool {
			parts := strings.FieldsFunc(name, func(c rune) bool { return strings.ContainsRune(" _-.()", c) })
			return slices.ContainsFunc(append(parts, name), func(part string) bool { return slices.Contains(known, plain(part)) })
		})
		if !w.settled[r] && bits.OnesCount64(found) == 1 {
			w.of[r], w.settled[r] = found, true
		}
	}
}

func (w *wiring) guess(r role, channel uint64) {
	w.of[r], w.settled[r], w.guessed = channel, true, append(w.guessed, r)
}

func (w *wiring) list(channels uint64) string {
	var names []string
	for i, name := range w.names {
		if name != "" && channels&(1<<i) != 0 {
			names = append(names, textfile.Brief(name))
		}
	}
	if names == nil {
		return "no channels"
	}
	return strings.Join(names, ", ")
}

func (w *wiring) ask(r role) error {
	return fmt.Errorf("neither names nor behaviour show which channel is %s: give --channels sck=…,sda=…,dc=…,cs=… "+
		"(dc=none with three wires, cs=none if it was not captured); the capture has %s", strings.ToUpper(r.String()), w.list(allChannels))
}

// eachChannel yields the channels of a mask, one by one.
func eachChannel(channels uint64) func(func(uint64) bool) {
	return func(yield func(uint64) bool) {
		for rest := channels; rest != 0 && yield(rest&-rest); {
			rest &= rest - 1
		}
	}
}
