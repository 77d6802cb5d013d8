package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

func (d *draft) fits(c *chip.Chip) bool { return d.misfit(c) == "" }

// misfit says what in the set's bytes rules a chip out, or is empty.
func (d *draft) misfit(c *chip.Chip) string {
	return cmp.Or(d.tableMisfit(c), d.sizeMisfit(c), d.slip(c))
}

// sizeMisfit counts a size only in favour of another chip: drivers get away with one that no chip has.
func (d *draft) sizeMisfit(c *chip.Chip) string {
	width, height := d.panelSize()
	holds := func(c *chip.Chip) bool { return width <= c.MaxWidth && height <= c.MaxHeight+1 } // some forget to take one off
	switch {
	case holds(c) || !slices.ContainsFunc(chip.All(), func(other *chip.Chip) bool { return holds(other) && d.tableMisfit(other) == "" }):
		return ""
	case d.block:
		return fmt.Sprintf("that chip has %d gates, and register 0x01 sets %d", c.MaxHeight, height)
	case height <= c.MaxWidth && width <= c.MaxHeight: // the sides are swapped
		return ""
	}
	return fmt.Sprintf("that chip drives at most %d×%d, and register 0x61 sets %d×%d", c.MaxWidth, c.MaxHeight, width, height)
}

func (d *draft) tableMisfit(c *chip.Chip) string {
	switch {
	case takesBlock(c) != d.block:
		return "that chip takes its waveform in other registers"
	case d.block && d.blockMisfit(c) != "":
		return d.blockMisfit(c)
	case !d.block && d.layoutMisfit(c) != "":
		return d.layoutMisfit(c)
	}
	trial := *d
	trial.notes = nil
	if _, _, err := codec.DecodeRegisters(c, c.Modes()[0], trial.registers(c)); err != nil {
		reason, _, _ := strings.Cut(err.Error(), ": ") // without its advice
		return reason
	}
	return ""
}

// slip is a sign of another chip that a driver which works may yet have by mistake.
func (d *draft) slip(c *chip.Chip) string {
	const colourSupply, highGateCode = 0x04, 0x04 // UC8179c: PWR
	register, _ := c.Register(cmdPower)
	switch power := d.knownBytes(cmdPower); {
	case d.block && !d.fitsBlock(c):
		return d.lengthMisfit(c)
	case d.block || takesBlock(c):
	case c.Format == chip.SixByteStates && c.Places.VCOMStart == 0 && d.hasLateVCOM():
		return "its VCOM table starts with two bytes of flags, which that chip would play as a state"
	case d.hasTwoTables() && len(d.knownBytes(cmdResolution)) == 2 && !c.States.SteadyVCOM:
		return "it has only the two tables and the two-byte resolution of UC8175"
	case len(power) > 1 && power[0]&colourSupply&^register.Reset[0] != 0 && power[1]&highGateCode != 0:
		return fmt.Sprintf("its power setting (% X) has bits that only UC8179 uses so", power)
	case len(power) > 2 && c.VGH.Value(power[1]).Defined() && c.VSH.Value(power[2]).Defined() && c.VGH.Value(power[1]) < c.VSH.Value(power[2]):
		return fmt.Sprintf("its power setting (% X) would put that chip's gate rail below its source rail", power)
	}
	return ""
}

// isExcusable is true of a chip that only a slip, or the gate count of another panel's sample, speaks against.
func (d *draft) isExcusable(c *chip.Chip) bool {
	return d.tableMisfit(c) == "" && (d.block || d.sizeMisfit(c) == "") && !d.fits(c)
}

func (d *draft) lengthMisfit(c *chip.Chip) string {
	register, _ := c.Register(cmdBlock)
	return fmt.Sprintf("the block has %d bytes, where that chip takes %d", len(d.tables[cmdBlock].Data), register.Size)
}

func (d *draft) blockMisfit(c *chip.Chip) string {
	register, _ := c.Register(cmdBlock)
	size := len(d.tables[cmdBlock].Data)
	// The codec pads a block, or drops its last zeros, unless it has another chip's length.
	mayBeCut := codec.ChipsForBlock(size) == nil && size > register.Size*3/4
	switch {
	case !d.fitsBlock(c) && !d.isPaddedBlock(c) && !mayBeCut:
		return d.lengthMisfit(c)
	case c.Format == chip.PhasePairBlock && d.fillsPairGaps():
		return "the block has bytes where that chip takes only zeros"
	case c.Format == chip.PhaseBlock && d.liesInPairs() && d.isZero(pairTimesStart+4, register.Size):
		return "no phase of the block would last a frame on that chip"
	}
	return ""
}

// isPaddedBlock is true of a short chip's block in an array as long as a longer one.
func (d *draft) isPaddedBlock(c *chip.Chip) bool {
	const rateAndTail = 9
	register, _ := c.Register(cmdBlock)
	size := len(d.tables[cmdBlock].Data)
	return c.Format == chip.SharedTimingBlock && size > register.Size+rateAndTail && codec.ChipsForBlock(size) != nil && d.isZero(register.Size, size-rateAndTail)
}

// fitsBlock takes a length that is some chip's at its word. Any other may lack a byte, or have part of the tail.
func (d *draft) fitsBlock(c *chip.Chip) bool {
	register, _ := c.Register(cmdBlock)
	size := len(d.tables[cmdBlock].Data)
	if exact := codec.ChipsForBlock(size); exact != nil {
		return slices.ContainsFunc(exact, func(other *chip.Chip) bool { return other.ID == c.ID })
	}
	return size >= register.Size-1 && size <= c.OTP.Layout.BlockStride
}

// layoutMisfit compares how well the tables lie in the chip's states and in those of the others.
func (d *draft) layoutMisfit(c *chip.Chip) string {
	for _, command := range d.commands() {
		if _, has := c.Register(byte(command)); !has {
			return fmt.Sprintf("that chip has no table 0x%02X", command)
		}
	}
	first, last := d.oddStates(sixByteStates, 0), d.oddStates(sixByteStates, flagBytes)
	six, seven := min(first, last), d.oddStates(sevenByteGroups, 0)
	margin := (len(d.tables) + 1) / 2 // a slip in one table proves nothing
	switch {
	case c.Format == chip.SevenByteGroups && seven >= six+margin:
		return "that chip has 7-byte groups, and these tables have 6-byte states"
	case c.Format == chip.SevenByteGroups:
	case six >= seven+margin:
		return "that chip has 6-byte states, and these tables have 7-byte groups"
	case c.Places.VCOMStart > 0 && last > first:
		return "its VCOM table does not start with that chip's two bytes of flags"
	}
	return ""
}

// hasLateVCOM is true where the VCOM table has the timing of another only after two bytes.
func (d *draft) hasLateVCOM() bool {
	if d.oddStates(sixByteStates, flagBytes) >= d.oddStates(sixByteStates, 0) {
		return false
	}
	vcom := bus.Content(d.tables[cmdFirstTable].Data)
	return len(vcom) >= flagBytes+stateSize && d.anyTable(func(w *bus.Write) bool {
		other := bus.Content(w.Data)
		return len(other) >= stateSize && vcom[flagBytes+1:flagBytes+stateSize] == other[1:stateSize] && vcom[1:stateSize] != other[1:stateSize]
	})
}

// stateLayout is how the tables of registers 0x20 to 0x24 are cut up.
type stateLayout struct {
	size  int
	sound func(state []byte) bool // it plays, as a person would write it
}

const flagBytes = 2 // before or after the seven states of a VCOM table

var (
	sixByteStates = stateLayout{stateSize, func(s []byte) bool { return s[5] != 0 && s[1]|s[2]|s[3]|s[4] != 0 }}
	// Read as a group, a state has its levels in place of the repeat.
	sevenByteGroups = stateLayout{stateSize + 1, func(s []byte) bool { return s[0] != 0 && s[0] < 0x40 && s[5]|s[6] != 0 }}
)

// oddStates counts the states that are neither empty nor sound in a layout, with the VCOM table starting
// so many bytes late. A first state counts more, as people switch later ones off by their repeat.
func (d *draft) oddStates(layout stateLayout, vcomStart int) (odd int) {
	for command, w := range d.tables {
		data := []byte(bus.Content(w.Data))
		if command == cmdFirstTable {
			if data = data[min(vcomStart, len(data)):]; len(data) == 7*stateSize+flagBytes && layout.size == stateSize {
				data = data[:7*stateSize]
			}
		}
		weight := 3
		for chunk := range slices.Chunk(data, layout.size) {
			state := make([]byte, layout.size)
			if copy(state, chunk); slices.Max(state) != 0 && !layout.sound(state) {
				odd += weight
			}
			weight = 1
		}
	}
	return odd
}
