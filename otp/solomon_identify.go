package otp

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// Sizes of the LUT register.
const (
	shortBlock = 153
	longBlock  = 227
)

func blockSize(c *chip.Chip) int {
	register, _ := c.Register(ssdWriteLUT)
	return register.Size
}

// echoingChips are those that can read their LUT register back, the longest first.
func echoingChips() candidates {
	list := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return c.Commands != chip.SolomonCommands || dialectOf(c).twoRails })
	slices.SortStableFunc(list, func(a, b *chip.Chip) int { return blockSize(b) - blockSize(a) })
	return list
}

// requireChip measures the LUT register by its echo, which also proves that data gets
// through both ways. What a chip does with surplus bytes is not published: they may be
// dropped, run on or wrap round. So only an echo that is whole says anything.
func (f solomon) requireChip(s *session) (evidence string) {
	length := f.longestEcho(s)
	if length == 0 {
		s.fail(faultf(CauseNoisyRead, "the LUT register does not read back as it was written: shorten the wires, or lower the clock; "+
			"or the chip is an IL3895 (SSD1673), which cannot read it back (--chip il3895)"))
		return ""
	}
	// An echo may run on through the rest of a waveform setting.
	fitting := slices.DeleteFunc(echoingChips(), func(c *chip.Chip) bool { return length < blockSize(c) || length > c.OTP.Layout.BlockStride })
	evidence = fmt.Sprintf("its LUT register holds %d bytes", length)
	switch {
	case length == longBlock:
		revision := s.read(ssdRevision, 1)[0]
		fitting = fitting.withRevision(revision)
		evidence += fmt.Sprintf(", and its revision reads 0x%02X", revision)
	case length < shortBlock && len(fitting) > 1: // SSD1681's datasheet gives it SSD1680's window
		width := 8 * f.rowLength(s)
		if told := slices.DeleteFunc(slices.Clone(fitting), func(c *chip.Chip) bool { return c.MaxWidth != width }); len(told) > 0 {
			fitting = told
			evidence += fmt.Sprintf(", and its RAM is %d pixels wide", width)
		}
	}
	if !fitting.include(s.chip) {
		s.wrongChip("%s, so it is taken for %s (--chip %[2]s; lutctl retarget moves a project there)", evidence, fitting)
	}
	for _, other := range fitting {
		if other.ID != s.chip.ID {
			evidence += ", but no register tells it from an " + other.Name
		}
	}
	return evidence
}

// longestEcho is 0 if no chip's length comes back.
func (f solomon) longestEcho(s *session) int {
	if f.holds(s, shortBlock) {
		if f.holds(s, longBlock) {
			return longBlock
		}
		return shortBlock
	}
	tried := shortBlock
	for _, c := range echoingChips() {
		if size := blockSize(c); size < tried {
			if tried = size; f.holds(s, size) {
				return size
			}
		}
	}
	return 0
}

// rowLength finds after how many bytes the window that a reset leaves, which is the whole
// RAM, goes on to its second row. It is 0 if the reply makes no sense.
func (f solomon) rowLength(s *session) int {
	const sample = 4
	written := counting(0x80)
	f.start(s)
	s.write(ssdWriteBW, written...)
	f.softReset(s) // of the X counter, whose length depends on the chip
	s.write(ssdCounterY, 1, 0)
	return max(bytes.Index(written, f.readRAM(s, sample)), 0)
}

// identifyMute is for the chips that cannot be read over SPI. One that does answer is another.
func (f solomon) identifyMute(s *session) Identity {
	id := s.identifyByBusy()
	if chips := echoingChips(); f.echoed(s, blockSize(chips[len(chips)-1])) > s.chip.OTP.Layout.BlockStride {
		f.requireChip(s)
	}
	s.reset()
	id.Evidence += ", and no later chip answers; but it cannot be read over SPI, so it could be any Solomon chip on wiring that only writes"
	return id
}

func counting(n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(i + 1)
	}
	return data
}

// echoed writes n bytes to the LUT register, and counts those that come back before the first wrong one.
func (solomon) echoed(s *session, n int) (same int) {
	probe := counting(n)
	s.write(ssdWriteLUT, probe...)
	for echo := s.read(ssdReadLUT, n); same < n && echo[same] == probe[same]; {
		same++
	}
	return same
}

// holds reports whether the LUT register echoes n bytes. An echo that falls short must
// do so twice at the same byte, on a line that still works, or it is noise.
func (f solomon) holds(s *session, n int) bool {
	first := f.echoed(s, n)
	if first == n {
		return true
	}
	if f.echoed(s, n) != first {
		s.fail(faultf(CauseNoisyRead, "the LUT register does not read back as it was written: shorten the wires, or lower the clock"))
	}
	f.probe(s)
	return false
}
