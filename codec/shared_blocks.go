package codec

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// In these blocks all tables share one timing, and repeats are stored as runs less one.

// fiveTableBlock is a byte of levels for each table and state, and then the timing of each
// state (SSD1680 6.7; SSD1619A, p. 14). Its fields are offsets in that timing.
type fiveTableBlock struct {
	size        int
	frames      [4]int
	pairRepeats []int
}

var (
	withPairRepeats    = fiveTableBlock{7, [4]int{0, 1, 3, 4}, []int{2, 5}}
	withoutPairRepeats = fiveTableBlock{5, [4]int{0, 1, 2, 3}, nil}
)

func (f fiveTableBlock) places(shape chip.TableShape, state int) (levels, timing int) {
	return shape.Index*shape.Capacity + state, 5*shape.Capacity + state*f.size
}

func (f fiveTableBlock) read(c *chip.Chip, regs Registers, shape chip.TableShape, state int) lut.State {
	levels, start := f.places(shape, state)
	timing := regs[shape.Command][start:]
	s := lut.NewState(int(timing[f.size-1]) + 1)
	if f.pairRepeats != nil {
		s.RepeatAB, s.RepeatCD = int(timing[f.pairRepeats[0]])+1, int(timing[f.pairRepeats[1]])+1
	}
	readLevels(c, shape.Name, regs[shape.Command][levels], &s)
	for n, offset := range f.frames {
		s.Phases[n].Frames = int(timing[offset])
	}
	return s
}

func (f fiveTableBlock) write(_ *chip.Chip, regs Registers, shape chip.TableShape, state int, s lut.State) {
	levels, start := f.places(shape, state)
	timing := regs[shape.Command][start:]
	regs[shape.Command][levels], timing[f.size-1] = packLevels(s), byte(s.Repeat-1)
	if f.pairRepeats != nil {
		timing[f.pairRepeats[0]], timing[f.pairRepeats[1]] = byte(s.RepeatAB-1), byte(s.RepeatCD-1)
	}
	for n, offset := range f.frames {
		timing[offset] = byte(s.Phases[n].Frames)
	}
}

func (f fiveTableBlock) offsets(_ *chip.Chip, shape chip.TableShape, state int) []int {
	levels, timing := f.places(shape, state)
	return append([]int{levels}, consecutive(timing, f.size)...)
}

// readPhaseLevels takes a table's levels from a byte for each phase. VCOM has none.
func readPhaseLevels(c *chip.Chip, shape chip.TableShape, phases []byte, s *lut.State) {
	for n, levels := range phases {
		s.Phases[n].Level = readLevel(c, shape.Name, levels>>(2*shape.Index))
	}
}

func writePhaseLevels(shape chip.TableShape, phases []byte, s lut.State) {
	for n := range phases {
		phases[n] |= levelBits(s.Phases[n].Level) << (2 * shape.Index)
	}
}

// phaseBlock is 20 bytes of levels, then a nibble of frames for each, the even phase's
// low (SSD1608, pp. 20 to 22). Four phases count as a state.
type phaseBlock struct{}

const phaseFrames = 20

func (phaseBlock) read(c *chip.Chip, regs Registers, shape chip.TableShape, state int) lut.State {
	block, s := regs[shape.Command], lut.NewState(1)
	readPhaseLevels(c, shape, block[4*state:][:4], &s)
	for n := range s.Phases {
		s.Phases[n].Frames = int(block[phaseFrames+2*state+n/2] >> (n % 2 * 4) & 0x0F)
	}
	return s
}

func (phaseBlock) write(_ *chip.Chip, regs Registers, shape chip.TableShape, state int, s lut.State) {
	block := regs[shape.Command]
	writePhaseLevels(shape, block[4*state:][:4], s)
	for n, phase := range s.Phases {
		block[phaseFrames+2*state+n/2] |= byte(phase.Frames) << (n % 2 * 4)
	}
}

func (phaseBlock) offsets(_ *chip.Chip, _ chip.TableShape, state int) []int {
	return append(consecutive(4*state, 4), consecutive(phaseFrames+2*state, 2)...)
}

// phasePairBlock has two phases a state. Each has five bits of frames under three of the
// repeat, the low ones first (IL3895, pp. 19 and 20).
type phasePairBlock struct{}

const pairFrames = 16

func (phasePairBlock) read(c *chip.Chip, regs Registers, shape chip.TableShape, state int) lut.State {
	block, s := regs[shape.Command], lut.NewState(1)
	readPhaseLevels(c, shape, block[2*state:][:2], &s)
	for n, timing := range block[pairFrames+2*state:][:2] {
		s.Phases[n].Frames = int(timing & 0x1F)
		s.Repeat += int(timing>>5) << (3 * n)
	}
	return s
}

func (phasePairBlock) write(_ *chip.Chip, regs Registers, shape chip.TableShape, state int, s lut.State) {
	block := regs[shape.Command]
	writePhaseLevels(shape, block[2*state:][:2], s)
	for n := range 2 {
		block[pairFrames+2*state+n] = byte(s.Repeat-1)>>(3*n)<<5 | byte(s.Phases[n].Frames)
	}
}

func (phasePairBlock) offsets(_ *chip.Chip, _ chip.TableShape, state int) []int {
	return append(consecutive(2*state, 2), consecutive(pairFrames+2*state, 2)...)
}
