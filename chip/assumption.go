package chip

import (
	"fmt"
	"slices"
)

// Assumption is a fact that a burn relies on and that no datasheet states.
type Assumption struct {
	Name        string `json:"name"`
	Claim       string `json:"claim"`
	Qualifiable bool   `json:"qualifiable"` // a factory-programmed panel can confirm it, with nothing burnt
}

// Names of the assumptions. A chip has only some of them.
const (
	AssumeErasedValue      = "erased-value"
	AssumeVPPPulse         = "vpp-pulse"
	AssumeSecondBurn       = "second-burn"
	AssumeChipIdentity     = "chip-identity"
	AssumeImageTransfer    = "image-transfer"
	AssumeMakerArea        = "maker-area"
	AssumeLayout           = "otp-layout"
	AssumeSettings         = "otp-settings"
	AssumeBankSwitch       = "bank-switch"
	AssumeEndMark          = "end-mark"
	AssumeSignedBoundaries = "signed-boundaries"
	AssumeFillerBits       = "filler-bits"
	AssumePowerSaving      = "power-saving-bits"
	AssumeChecksumStore    = "checksum-store"
	AssumeLateRemap        = "late-remap"
	AssumeBackupCommands   = "backup-commands"
	AssumeBurnSequence     = "burn-sequence"
	AssumeReadBack         = "read-back"
	AssumeBWLayout         = "bw-layout"
	AssumeFrameRates       = "frame-rates"
	AssumeOptionsBurn      = "options-burn"
	AssumeVCOMBurn         = "vcom-burn"
	AssumeInternalVPP      = "internal-vpp"
	AssumeModeBits         = "mode-bits"
	AssumeOffScale         = "off-scale"
	AssumeExtraStates      = "extra-states"
	AssumeVPPFall          = "vpp-fall"
	AssumeVersionOrder     = "version-order"
	AssumeBorderTable      = "border-table"
)

// Assumptions lists all that a burn of this chip may rely on. One burn uses only some.
func (c *Chip) Assumptions() []Assumption {
	if !c.Can.Burn {
		return nil
	}
	common := []Assumption{
		{AssumeErasedValue, fmt.Sprintf("an unburnt byte reads 0x%02X, and burning moves bits away from that", c.OTP.Erased), true},
		{AssumeVPPPulse, fmt.Sprintf("%v on VPP has settled after 10 ms, and a burn ends within 30 s", c.OTP.VPP), false},
		{AssumeSecondBurn, "a later burn can add bits and leaves the burnt ones as they are", false},
		{AssumeOffScale, "a code that the datasheet does not list, on a rail or rate in use, does no harm and drives what its author meant", false},
	}
	switch c.Commands {
	case UltraChipCommands:
		return slices.Concat(common, c.ultraChipAssumptions(), c.assumptions)
	case JadardCommands:
		return slices.Concat(common, jadardAssumptions(), c.assumptions)
	default:
		return slices.Concat(common, c.solomonAssumptions(), c.assumptions)
	}
}

func (c *Chip) ultraChipAssumptions() []Assumption {
	list := []Assumption{{AssumeImageTransfer, fmt.Sprintf("in program mode, command 0x10 takes all %d bytes, starting at address 0", c.OTP.Size), false}}
	if c.OTP.Layout.Assumed {
		list = append(list, Assumption{AssumeLayout, "the boundaries and range blocks lie where our layout puts them", true})
		if c.OTP.Layout.Custom || c.OTP.DoubtfulSettings != nil {
			list = append(list, Assumption{AssumeSettings, "the default settings lie where our layout puts them", false})
		}
	}
	if c.OTP.Banks > 1 {
		list = append(list, Assumption{AssumeBankSwitch, "once bank 0's check code is burnt to 0x00, the chip loads bank 1", false})
	}
	if _, ok := c.Option(OptionExtraStates); ok {
		list = append(list, Assumption{AssumeExtraStates, "in mode bwr the vcom and red tables play all their states past the sixth, whatever extra_states says", false})
	}
	return list
}

func trimArea() Assumption {
	return Assumption{AssumeMakerArea, "0x0F0 to 0x0FF is the maker's trim, which a waveform need not supply", false}
}

// onTrust is the assumption of a chip that answers just as its sister does.
func onTrust(name string) Assumption {
	return Assumption{AssumeChipIdentity, fmt.Sprintf("the chip is a %s: no register tells UC8151C from UC8176, or either from IL91874, UC8157, UC8159, an early UC8175 or some JD79653A", name), false}
}

func jadardAssumptions() []Assumption {
	return []Assumption{
		{AssumeEndMark, "a boundary of 0x7F makes its range the last that can be chosen", true},
		{AssumeSignedBoundaries, "boundaries below 0 °C are stored in two's complement", true},
		{AssumeFillerBits, "a block takes 0 in unused states and undefined bits, and 0xFF in its last byte", true},
		{AssumePowerSaving, "the power_saving setting has two 3-bit fields in OTP, although its register has two nibbles", false},
		{AssumeChecksumStore, "command 0xEF stores the 11 checksums in block order from 0x0F1", true},
		{AssumeBankSwitch, "once bank 1 is burnt, the chip loads it rather than bank 0", false},
		{AssumeLateRemap, "a spare can be given to a range after the first burn", false},
		{AssumeBackupCommands, "0xEB and 0xED burn the 256 bytes sent with 0x10, and 0xEC and 0xEE read them after a dummy byte", false},
	}
}

func (c *Chip) solomonAssumptions() []Assumption {
	list := []Assumption{
		{AssumeChipIdentity, "the length of the echo from 0x33, the width of the RAM and the reply to 0x1F tell the Solomon chips apart; they cannot tell SSD1680 from SSD1681", true},
		{AssumeReadBack, "0x31 copies the OTP into RAM in address order, and 0x34, where the chip has it, sums that RAM", true},
		{AssumeBurnSequence, "0x30 burns the RAM in address order as on SSD1619A, with VPP raised just before it", false},
		{AssumeOptionsBurn, "0x36 burns what 0x37 and 0x38 hold, and a reset loads it back", false},
		{AssumeVCOMBurn, "0x2A burns what 0x2C holds, and a reset loads it back", false},
	}
	if c.Can.InternalVPP {
		list = append(list, Assumption{AssumeInternalVPP, "with 0x39 and the analog supplies on, the chip makes its own programming voltage", false})
	}
	return list
}
