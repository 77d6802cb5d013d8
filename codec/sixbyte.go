package codec

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// sixByte is a state of four levels in one byte, four frame counts and a repeat, with a
// register for each table (UC8151c: R20h).
type sixByte struct{}

const sixByteState = 6

func (f sixByte) read(c *chip.Chip, regs Registers, shape chip.TableShape, state int) lut.State {
	data := regs[shape.Command][f.start(c, shape, state):]
	s := lut.NewState(int(data[5]))
	readLevels(c, shape.Name, data[0], &s)
	for n := range s.Phases {
		s.Phases[n].Frames = int(data[1+n])
	}
	return s
}

func (f sixByte) write(c *chip.Chip, regs Registers, shape chip.TableShape, state int, s lut.State) {
	data := regs[shape.Command][f.start(c, shape, state):]
	data[0], data[5] = packLevels(s), byte(s.Repeat)
	for n, phase := range s.Phases {
		data[1+n] = byte(phase.Frames)
	}
}

func (sixByte) start(c *chip.Chip, shape chip.TableShape, state int) int {
	if shape.Name == chip.TableVCOM {
		return c.Places.VCOMStart + state*sixByteState
	}
	return state * sixByteState
}

func (f sixByte) offsets(c *chip.Chip, shape chip.TableShape, state int) []int {
	return consecutive(f.start(c, shape, state), sixByteState)
}
