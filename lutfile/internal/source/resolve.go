package source

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

// resolve settles the chip and the mode of a draft, and decodes it.
func (d *draft) resolve(e *evidence, o Options) (set Set) {
	if d.ranges != nil {
		return d.resolveRanges(e, o)
	}
	if sign := d.foreignShape(); sign != "" && !d.stated.bounded {
		return Set{Err: unsupported(sign), Foreign: true}
	}
	if d.fault != nil {
		return Set{Err: d.fault, Foreign: len(d.tables) == 0 || !d.block && len(d.tables) < fewestTables && d.placedBy != ""}
	}
	if !d.anyTable(func(w *bus.Write) bool { return usedLength(w) > 0 }) && !d.stated.bounded {
		return Set{Err: errors.New("its tables are all zeros: the driver may fill them at run time")}
	}
	if set.Chips, set.Err = d.identify(e, o); len(set.Chips) == 0 {
		set.Foreign = true
		return set
	}
	c := set.Chips[0]
	regs := d.registers(c)
	mode, modeErr := d.mode(c, regs, o.Mode)
	if len(c.Modes()) > 1 {
		set.Selects, _ = d.shownMode()
	}
	r, notes, err := codec.DecodeRegisters(c, mode, regs)
	if err != nil {
		set.Err = cmp.Or(set.Err, err)
		return set
	}
	if d.stated.bounded {
		r.Above, r.UpTo = d.stated.above, d.stated.upTo
	}
	d.takeGates(c, &r, e, o)
	d.noteDoubts(c)
	set.Project = lut.NewProject(c, o.Panel)
	set.Project.Ranges = []lut.Range{r}
	set.Mode, set.Notes, set.Err = mode, slices.Concat(d.notes, notes), cmp.Or(set.Err, modeErr, set.Project.Validate())
	return set
}

// registers returns the bytes that reach c.
func (d *draft) registers(c *chip.Chip) codec.Registers {
	regs := codec.Registers{}
	for _, command := range slices.Sorted(maps.Keys(d.settings)) {
		w := d.settings[command]
		register, is := c.Register(byte(command))
		switch {
		case command < 0:
		case !is: // the codec knows lookalike chips by these
			regs[byte(command)] = []byte(bus.Content(w.Data))
		case c.LineTimed() && command == cmdGateCount && slices.ContainsFunc(w.Data[:min(len(w.Data), len(c.Places.Gates))], func(v bus.Byte) bool { return !v.IsByte() }):
			// The reset value is the chip's most, and would give a wrong rate.
		case register.Reset == nil:
			d.borderTable(regs, w)
		case command != cmdBorderTable || len(w.Data) <= register.Size: // else it is another chip's border table
			regs[byte(command)] = d.settingBytes(register, w)
		}
	}
	for command, w := range d.tables {
		regs[byte(command)] = []byte(bus.Content(w.Data))
	}
	if d.block {
		d.trimBlock(c, regs)
	}
	return regs
}

// borderTable takes the table whole or not at all.
func (d *draft) borderTable(regs codec.Registers, w *bus.Write) {
	if i := slices.IndexFunc(w.Data, func(v bus.Byte) bool { return !v.IsByte() }); i >= 0 {
		d.notef("byte %d of the border table %s: the table is left out", i, w.Data[i].Explain())
		return
	}
	regs[cmdBorderTable] = []byte(bus.Content(w.Data))
}

// settingBytes leaves to the panel the end of a register that is not known. An unknown byte
// before a known one has to be sent, and takes its reset value.
func (d *draft) settingBytes(register chip.Register, w *bus.Write) []byte {
	data := make([]byte, min(len(w.Data), register.Size))
	known := len(data)
	for known > 0 && !w.Data[known-1].IsByte() {
		known--
	}
	for i := range known {
		if data[i] = byte(w.Data[i].N); !w.Data[i].IsByte() {
			data[i] = register.Reset[i]
			d.notef("register 0x%02X %s %s: the chip's reset value is taken for byte %d, as later bytes are sent", w.Command, register.Name, w.Data[i].Explain(), i)
		}
	}
	switch {
	case known == len(data):
	case known == 0:
		d.notef("register 0x%02X %s %s: it is left to the panel", w.Command, register.Name, w.Data[0].Explain())
	default:
		d.notef("register 0x%02X %s %s: it is left to the panel from byte %d", w.Command, register.Name, w.Data[known].Explain(), known)
	}
	return data[:known]
}

// trimBlock deals with bytes beyond the block. In an array that nothing sends they are
// the voltages; sent to register 0x32, they never reach those.
func (d *draft) trimBlock(c *chip.Chip, regs codec.Registers) {
	register, _ := c.Register(cmdBlock)
	block := regs[cmdBlock]
	if len(block) <= register.Size || !d.fitsBlock(c) && !d.isPaddedBlock(c) {
		return
	}
	surplus := block[register.Size:]
	if d.hasOwnTail() && len(block) == c.OTP.Layout.BlockStride {
		return // the codec splits it off
	}
	regs[cmdBlock] = block[:register.Size]
	if rest := strings.TrimLeft(string(surplus), "\x00"); rest != "" {
		d.notef("%d bytes are sent to register 0x32, but %s takes %d: the rest (ending in % X) does not set a rate or voltage that way, and is left out",
			len(block), c, register.Size, rest)
	}
}
