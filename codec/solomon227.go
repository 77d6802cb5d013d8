package codec

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// block227 is the 0x32 block of SSD1680A and SSD1683 (each datasheet, 6.7): tables
// one after another, then the rate and the XON bits. A state is its repeat, four
// phases of level<<6 | frames, and the repeats of the two pairs.
type block227 struct{ solomonTail }

const (
	state227 = 7
	rate227  = 224
	xon227   = 225 // two bits a state from bit 0 up: AB, then CD
)

func (block227) read(c *chip.Chip, regs Registers, r *lut.Range) {
	block := regs[cmdBlock]
	r.Value(c, chip.KeyRate).SetCode(block[rate227])
	for t, shape := range c.Tables[r.Mode] {
		states := make([]lut.State, shape.Capacity)
		for i := range states {
			data := block[start227(shape, i):]
			states[i] = lut.State{Repeat: int(data[0]), RepeatAB: int(data[5]), RepeatCD: int(data[6])}
			for n := range states[i].Phases {
				states[i].Phases[n] = lut.Phase{Level: readLevel(shape.Name, data[1+n]>>6), Frames: int(data[1+n] & 0x3F)}
			}
			if shape.Name == chip.TableVCOM {
				states[i].XON = lut.Pairs(block[xon227+i/4] >> (2 * (i % 4)) & 3)
			}
		}
		r.Tables[t].States = states
	}
	trimTables(c, r)
}

func (block227) write(c *chip.Chip, r *lut.Range, regs Registers) {
	block := regs[cmdBlock]
	block[rate227] = r.Value(c, chip.KeyRate).Code()
	for t, shape := range c.Tables[r.Mode] {
		for i, s := range r.Tables[t].States {
			data := block[start227(shape, i):]
			data[0], data[5], data[6] = byte(s.Repeat), byte(s.RepeatAB), byte(s.RepeatCD)
			for n, phase := range s.Phases {
				data[1+n] = levelBits(phase.Level)<<6 | byte(phase.Frames)
			}
			block[xon227+i/4] |= byte(s.XON) << (2 * (i % 4))
		}
	}
}

func start227(shape chip.TableShape, state int) int {
	return (shape.Index*shape.Capacity + state) * state227
}

func (block227) stateBytes(shape chip.TableShape, state int) []int {
	return consecutive(start227(shape, state), state227)
}
