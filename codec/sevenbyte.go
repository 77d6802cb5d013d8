package codec

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// sevenByte is a state of its repeat, four phases of level<<6 | frames, and the repeats
// of the two pairs (SSD1680A 6.7; UC8253c, p. 22). Tables that share a register follow
// one another.
type sevenByte struct{}

const sevenByteState = 7

func (f sevenByte) read(c *chip.Chip, regs Registers, shape chip.TableShape, state int) lut.State {
	data := regs[shape.Command][f.start(shape, state):]
	s := lut.State{Repeat: int(data[0]), RepeatAB: int(data[5]), RepeatCD: int(data[6])}
	for n := range s.Phases {
		s.Phases[n] = lut.Phase{Level: readLevel(c, shape.Name, data[1+n]>>6), Frames: int(data[1+n] & 0x3F)}
	}
	return s
}

func (f sevenByte) write(_ *chip.Chip, regs Registers, shape chip.TableShape, state int, s lut.State) {
	data := regs[shape.Command][f.start(shape, state):]
	data[0], data[5], data[6] = byte(s.Repeat), byte(s.RepeatAB), byte(s.RepeatCD)
	for n, phase := range s.Phases {
		data[1+n] = levelBits(phase.Level)<<6 | byte(phase.Frames)
	}
}

func (sevenByte) start(shape chip.TableShape, state int) int {
	return (shape.Index*shape.Capacity + state) * sevenByteState
}

func (f sevenByte) offsets(_ *chip.Chip, shape chip.TableShape, state int) []int {
	return consecutive(f.start(shape, state), sevenByteState)
}
