package codec

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// block153 is the 0x32 block of SSD1680 (datasheet, 6.7): a byte of levels for each
// table and state, then the timing, rates and XON bits that all tables share.
// Repeats are stored as runs less one.
type block153 struct{ solomonTail }

const (
	states153     = 12
	timing153     = 60 // TPA, TPB, SR_AB, TPC, TPD, SR_CD, RP
	timingSize153 = 7
	rates153      = 144 // a nibble a state, high first
	xon153        = 150 // two bits a state from bit 7 down: AB, then CD
)

var frames153 = [4]int{0, 1, 3, 4}

func rateShift153(state int) int { return 4 - 4*(state%2) }
func xonShift153(state int) int  { return 6 - 2*(state%4) }

// swapPairs converts between lut.Pairs, where AB is the low bit, and this block's order.
func swapPairs(bits byte) byte { return bits>>1&1 | bits&1<<1 }

func (block153) read(c *chip.Chip, regs Registers, r *lut.Range) {
	block := regs[cmdBlock]
	used := 0
	for t, shape := range c.Tables[r.Mode] {
		states := make([]lut.State, states153)
		for i := range states {
			if states[i] = readState153(block, shape, i); states[i] != lut.EmptyState(c) {
				used = max(used, i+1)
			}
		}
		r.Tables[t].States = states
	}

	rateCode := func(state int) byte { return block[rates153+state/2] >> rateShift153(state) }
	firstLive := slices.IndexFunc(r.Tables[0].States, func(s lut.State) bool { return s.Frames() > 0 })
	r.Value(c, chip.KeyRate).SetCode(rateCode(max(firstLive, 0)))
	for t := range r.Tables {
		states := append([]lut.State(nil), r.Tables[t].States[:used]...)
		for i := range states {
			if rate := c.Rates.Value(rateCode(i)); rate != r.Rate {
				states[i].Rate = rate
			}
		}
		r.Tables[t].States = states
	}
}

func readState153(block []byte, shape chip.TableShape, state int) lut.State {
	timing := block[timing153+state*timingSize153:]
	s := lut.State{RepeatAB: int(timing[2]) + 1, RepeatCD: int(timing[5]) + 1, Repeat: int(timing[6]) + 1}
	readLevels(shape.Name, block[shape.Index*states153+state], &s)
	for n, offset := range frames153 {
		s.Phases[n].Frames = int(timing[offset])
	}
	if shape.Name == chip.TableVCOM {
		s.XON = lut.Pairs(swapPairs(block[xon153+state/4] >> xonShift153(state)))
	}
	return s
}

func (block153) write(c *chip.Chip, r *lut.Range, regs Registers) {
	block := regs[cmdBlock]
	for t, shape := range c.Tables[r.Mode] {
		for i, s := range r.Tables[t].States {
			block[shape.Index*states153+i] = packLevels(s)
		}
	}
	for i := range states153 {
		s := lut.EmptyState(c)
		if vcom := r.Tables[0].States; i < len(vcom) {
			s = vcom[i]
		}
		timing := block[timing153+i*timingSize153:]
		timing[2], timing[5], timing[6] = byte(s.RepeatAB-1), byte(s.RepeatCD-1), byte(s.Repeat-1)
		for n, offset := range frames153 {
			timing[offset] = byte(s.Phases[n].Frames)
		}
		block[rates153+i/2] |= code(c.Rates, r.RateOf(s)) << rateShift153(i)
		block[xon153+i/4] |= swapPairs(byte(s.XON)) << xonShift153(i)
	}
}

func (block153) stateBytes(shape chip.TableShape, state int) []int {
	return append([]int{shape.Index*states153 + state}, consecutive(timing153+state*timingSize153, timingSize153)...)
}
