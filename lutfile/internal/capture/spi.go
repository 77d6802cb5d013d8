package capture

import (
	"strings"

	"github.com/lutstudio/lutstudio/internal/words"
)

// readWires finds the wires of a recording, and decodes them.
func (c *collector) readWires(r *recording, channels string) error {
	w := &wiring{recording: r}
	if err := w.give(channels); err != nil {
		return err
	}
	w.findByName()
	if err := w.survey(); err != nil {
		return err
	}
	c.Timed, c.Text = r.timed, strings.Join(r.comments, "\n")
	s := &shifter{collector: c, wiring: w, sides: newSides(w), frameStart: -1}
	if err := r.play(s.step); err != nil {
		return err
	}
	s.sides.apply(c, w)
	if w.guessed != nil {
		pairs := words.Texts(w.guessed, func(r role) string { return r.String() + "=" + w.list(w.of[r]) })
		c.notef("by their behaviour, the channels are %s; --channels says otherwise", strings.Join(pairs, ","))
	}
	if w.of[cs] == 0 {
		c.notef("no channel is CS, so every clock pulse is taken to be for the panel")
	}
	if s.races > 0 {
		c.notef("SDA changes together with %s of SCK: the new level is taken, but sample faster to be sure", words.Count(s.races, "rising edge"))
	}
	return nil
}

// shifter does as the chip does: while CS is low it shifts SDA in on each rising edge of SCK,
// high bit first. DC at the last bit, or the first bit of nine, tells data from a command.
type shifter struct {
	*collector
	*wiring
	sides *sides

	before     change
	started    bool
	value      uint
	count      int  // of its bits
	frameStart int  // the first command with a word since CS fell, or -1
	answering  bool // the chip has SDA until CS rises
	unsure     bool // a bit of this word had no level
	races      int
}

func (s *shifter) step(now change) error {
	moved := now.levels ^ s.before.levels
	if s.before = now; !s.started {
		s.started = true
		return nil
	}
	if moved&s.sides.channels != 0 {
		s.sides.record(now, moved, len(s.Commands))
	}
	// With no CS, a change of DC is the only sign of where a word begins.
	if moved&s.of[cs] != 0 || s.of[cs] == 0 && moved&s.of[dc] != 0 {
		s.endFrame()
	}
	if moved&now.levels&s.of[sck] != 0 {
		s.sides.clocks++
		if now.levels&s.of[cs] == 0 && !s.answering {
			s.shift(now, moved)
		}
	}
	return s.err
}

func (s *shifter) shift(now change, moved uint64) {
	if s.value <<= 1; now.levels&s.of[sda] != 0 {
		s.value |= 1
	}
	if moved&s.of[sda] != 0 && !s.replying {
		s.races++
	}
	s.unsure = s.unsure || now.unknown&(s.of[sda]|s.of[dc]|s.of[cs]) != 0
	if s.count++; s.count < s.wordSize {
		return
	}
	s.add(word{value: byte(s.value), isData: s.value > 0xFF || now.levels&s.of[dc] != 0, at: now.at, line: now.line})
	if s.frameStart < 0 {
		s.frameStart = s.current()
	}
	if s.unsure {
		s.spoil(s.current(), "a wire has no level at one of its bits")
	}
	// With three wires, a reply that has no DC bits would pass for commands.
	s.value, s.count, s.unsure, s.answering = 0, 0, false, s.replying && s.wordSize == 9 && s.of[cs] != 0
}

// endFrame drops a part word, as the chip does. But the analyser is likelier to have missed an
// edge than the firmware to send one too few, and then no word of the frame is sure.
func (s *shifter) endFrame() {
	if s.count > 0 {
		if s.frameStart < 0 {
			s.frameStart = s.current()
		}
		// A command that is lost after a read leaves its mark on the one before. With three wires, this may be the reply.
		if s.wordSize == 8 {
			s.frameStart = min(s.frameStart, max(len(s.Commands)-1, 0))
		}
		s.spoil(s.frameStart, "its clock pulses do not make whole words; sample at least four times as fast as SCK, and check the probes")
	}
	s.value, s.count, s.frameStart, s.unsure, s.answering = 0, 0, -1, false, false
}
