package codec

import "github.com/lutstudio/lutstudio/chip"

const (
	cmdPanelSetting = 0x00
	panelSettingBW  = 0x10 // the bit of PSR that selects mode BW
)

func modeOfPanelSetting(psr byte) chip.Mode {
	if psr&panelSettingBW != 0 {
		return chip.BW
	}
	return chip.BWR
}

// ModeOf returns the mode that a register set itself selects, or the chip's only one.
func ModeOf(c *chip.Chip, regs Registers) (mode chip.Mode, found bool) {
	if modes := c.Modes(); len(modes) == 1 {
		return modes[0], true
	}
	if c.Commands == chip.SolomonCommands || len(regs[cmdPanelSetting]) == 0 {
		return "", false
	}
	return modeOfPanelSetting(regs[cmdPanelSetting][0]), true
}
