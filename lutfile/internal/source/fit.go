package source

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

func takesBlock(c *chip.Chip) bool {
	_, takes := c.Register(cmdBlock)
	return takes
}

// misfit says what in the set's bytes rules a chip out, or is empty.
func (d *draft) misfit(c *chip.Chip) string {
	switch {
	case takesBlock(c) != d.block:
		return "it takes its waveform in other registers"
	case d.block && !d.fitsBlock(c):
		register, _ := c.Register(cmdBlock)
		return fmt.Sprintf("it takes a block of %d bytes, not %d", register.Size, len(d.tables[cmdBlock].Data))
	case !d.block && d.layoutMisfit(c) != "":
		return d.layoutMisfit(c)
	}
	trial := *d
	trial.notes = nil
	if _, _, err := codec.DecodeRegisters(c, c.Modes()[0], trial.registers(c)); err != nil {
		return err.Error()
	}
	return ""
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
			return fmt.Sprintf("it has no table 0x%02X", command)
		}
	}
	first, last := d.oddBytes(sixByteStates, 0), d.oddBytes(sixByteStates, flagBytes)
	six, seven := min(first, last), d.oddBytes(sevenByteGroups, 0)
	margin := (len(d.tables) + 1) / 2 // a slip in one table proves nothing
	switch {
	case c.Format == chip.SevenByteGroups && seven >= six+margin:
		return "it has 7-byte groups, and these tables have 6-byte states"
	case c.Format == chip.SevenByteGroups:
	case six >= seven+margin:
		return "it has 6-byte states, and these tables have 7-byte groups"
	case c.Places.VCOMStart > 0 && last > first:
		return "its VCOM table starts with two bytes of flags, and this one does not"
	case c.Places.VCOMStart == 0 && first > last && d.hasLateVCOM():
		return "its VCOM table starts with a state, and this one with two bytes of flags"
	}
	return ""
}

// hasLateVCOM is true where the VCOM table has the timing of another only after two bytes.
func (d *draft) hasLateVCOM() bool {
	vcom := bus.Content(d.tables[cmdFirstTable].Data)
	return len(vcom) >= flagBytes+stateSize && d.anyTable(func(w *bus.Write) bool {
		timing := bus.Content(w.Data[1:min(stateSize, len(w.Data))])
		return w.Command != cmdFirstTable && vcom[flagBytes+1:flagBytes+stateSize] == timing && vcom[1:stateSize] != timing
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

// oddBytes counts the states that are neither empty nor sound in a layout, with the VCOM table starting so many bytes late.
func (d *draft) oddBytes(layout stateLayout, vcomStart int) (odd int) {
	for command, w := range d.tables {
		data := []byte(bus.Content(w.Data))
		if command == cmdFirstTable {
			if data = data[min(vcomStart, len(data)):]; len(data) == 7*stateSize+flagBytes && layout.size == stateSize {
				data = data[:7*stateSize]
			}
		}
		for chunk := range slices.Chunk(data, layout.size) {
			state := make([]byte, layout.size)
			if copy(state, chunk); slices.Max(state) != 0 && !layout.sound(state) {
				odd++
			}
		}
	}
	return odd
}
