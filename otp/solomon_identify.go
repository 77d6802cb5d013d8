package otp

import (
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
)

// Sizes of the LUT register.
const (
	shortBlock = 153
	longBlock  = 227
)

// solomonRelatives have the same chip ID and commands as ours, but a smaller LUT register
// (each datasheet, command 0x32). The largest comes first.
var solomonRelatives = []struct {
	block int
	names string
}{
	{105, "SSD1677"},
	{100, "SSD1675B"},
	{70, "SSD1675A or SSD1619A"},
}

func blockSize(c *chip.Chip) int {
	register, _ := c.Register(ssdWriteLUT)
	return register.Size
}

// requireChip measures the LUT register by its echo, which also proves that data gets
// through both ways. What a chip does with surplus bytes is not published: they may be
// dropped, run on or wrap round. So only an echo that is whole says anything.
func (f solomon) requireChip(s *session) (evidence string) {
	revision := s.read(ssdRevision, 1)[0]
	if !f.holds(s, shortBlock) {
		f.refuseRelative(s)
		return ""
	}
	length := shortBlock
	if f.holds(s, longBlock) {
		length = longBlock
	}
	fitting := candidates(codec.ChipsForBlock(length))
	evidence = fmt.Sprintf("its LUT register holds %d bytes", length)
	if len(fitting) > 1 {
		fitting = fitting.withRevision(revision)
		evidence += fmt.Sprintf(", and its revision reads 0x%02X", revision)
	}
	if !fitting.include(s.chip) {
		s.wrongChip("%s, so it is taken for %s (--chip %[2]s; lutctl retarget moves a project there)", evidence, fitting)
	}
	if length == shortBlock {
		evidence += ", but no register tells it from an SSD1681"
	}
	return evidence
}

func (f solomon) refuseRelative(s *session) {
	for _, relative := range solomonRelatives {
		if f.holds(s, relative.block) {
			s.wrongChip("its LUT register holds %d bytes, so it is taken for %s, which otpflash cannot drive", relative.block, relative.names)
			return
		}
	}
	s.fail(faultf(CauseNoisyRead, "the LUT register does not read back as it was written: shorten the wires, or lower the clock; "+
		"or the chip is an IL3895 (SSD1673), which cannot read it back, and which otpflash cannot drive"))
}

// holds reports whether the LUT register echoes n bytes. An echo that falls short must
// do so twice at the same byte, on a line that still works, or it is noise.
func (f solomon) holds(s *session, n int) bool {
	probe := make([]byte, n)
	for i := range probe {
		probe[i] = byte(i + 1)
	}
	echoed := func() (same int) {
		s.write(ssdWriteLUT, probe...)
		for echo := s.read(ssdReadLUT, n); same < n && echo[same] == probe[same]; {
			same++
		}
		return same
	}
	first := echoed()
	if first == n {
		return true
	}
	if echoed() != first {
		s.fail(faultf(CauseNoisyRead, "the LUT register does not read back as it was written: shorten the wires, or lower the clock"))
	}
	f.probe(s)
	return false
}
