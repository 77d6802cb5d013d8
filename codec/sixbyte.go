package codec

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Commands of the UltraChip and Jadard parts.
const (
	cmdPanelSetting = 0x00
	cmdPower        = 0x01
	cmdVCOMTable    = 0x20
	cmdStateFlags   = 0x25 // JD79686
	cmdStateCounts  = 0x26 // JD79686
	cmdLUTOption    = 0x2A // UC8151D
)

// sixByte is what UltraChip and Jadard share: a register per table, and states of
// four levels in one byte, four frame counts and a repeat (UC8151c: R20h).
type sixByte struct{}

const sixByteState = 6

// vcomHVBit is the bit above the gate voltage in the second byte of PWR.
func vcomHVBit(c *chip.Chip) byte { return c.VGH.Mask() + 1 }

// read fills every table to its capacity, so that flags find their states.
func (sixByte) read(c *chip.Chip, regs Registers, r *lut.Range) {
	setOption(c, r, chip.OptionVCOMHV, regs[cmdPower][1]/vcomHVBit(c)&1)
	for t, shape := range c.Tables[r.Mode] {
		states := make([]lut.State, shape.Capacity)
		for i := range states {
			data := regs[shape.Command][i*sixByteState:]
			states[i] = lut.NewState(int(data[5]))
			readLevels(shape.Name, data[0], &states[i])
			for n := range states[i].Phases {
				states[i].Phases[n].Frames = int(data[1+n])
			}
		}
		r.Tables[t].States = states
	}
}

func (sixByte) write(c *chip.Chip, r *lut.Range, regs Registers) {
	regs[cmdPower][1] |= option(c, r, chip.OptionVCOMHV) * vcomHVBit(c)
	for t, shape := range c.Tables[r.Mode] {
		for i, s := range r.Tables[t].States {
			data := regs[shape.Command][i*sixByteState:]
			data[0], data[5] = packLevels(s), byte(s.Repeat)
			for n, phase := range s.Phases {
				data[1+n] = byte(phase.Frames)
			}
		}
	}
}

func (sixByte) stateBytes(_ chip.TableShape, state int) []int {
	return consecutive(state*sixByteState, sixByteState)
}

// readFlags spreads two masks, bit n for state n, over the VCOM table.
func readFlags(c *chip.Chip, r *lut.Range, xon, vcomHigh uint16) {
	for i := range c.States.XONStates {
		s := &r.Tables[0].States[i]
		if xon>>i&1 != 0 {
			s.XON = lut.BothPairs
		}
		s.VCOMHigh = vcomHigh>>i&1 != 0
	}
}

func flagMasks(r *lut.Range) (xon, vcomHigh uint16) {
	for i, s := range r.Tables[0].States {
		if s.XON != lut.NoPairs {
			xon |= 1 << i
		}
		if s.VCOMHigh {
			vcomHigh |= 1 << i
		}
	}
	return xon, vcomHigh
}

// panelSettingBW is the bit of PSR that selects mode BW.
const panelSettingBW = 0x10

func modeOfPanelSetting(psr byte) chip.Mode {
	if psr&panelSettingBW != 0 {
		return chip.BW
	}
	return chip.BWR
}

// ModeOf returns the mode that a register set itself selects, if it does.
func ModeOf(c *chip.Chip, regs Registers) (mode chip.Mode, found bool) {
	if c.Commands == chip.SolomonCommands || len(regs[cmdPanelSetting]) == 0 {
		return "", false
	}
	return modeOfPanelSetting(regs[cmdPanelSetting][0]), true
}
