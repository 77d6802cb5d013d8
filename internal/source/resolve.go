package source

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
)

// resolve settles the chip and the mode of a draft, and decodes it.
func (d *draft) resolve(e *evidence, o Options) (set Set) {
	if d.ranges != nil {
		return d.resolveRanges(e, o)
	}
	if d.fault != nil {
		return Set{Err: d.fault, Foreign: len(d.tables) == 0 || !d.block && len(d.tables) < fewestTables && d.placedBy != ""}
	}
	if !slices.ContainsFunc(d.commands(), func(command int) bool { return d.tables[command].used() > 0 }) && !d.stated.bounded {
		return Set{Err: errors.New("its tables are all zeros: the driver may fill them at run time")}
	}
	if set.Chips, set.Err = d.identify(e, o); len(set.Chips) == 0 {
		set.Foreign = true
		return set
	}
	c := set.Chips[0]
	if takesBlock(c) != d.block {
		set.Chips = d.fittingChips(e)
		set.Err = fmt.Errorf("%s does not take these tables: %w", c, d.otherChip(nil))
		if set.Chips != nil {
			set.Err = askChip(fmt.Sprintf("%s takes its waveform in other registers", c), set.Chips)
		}
		return set
	}
	regs := d.registers(c)
	mode, modeErr := d.mode(c, regs, o.Mode)
	r, notes, err := codec.DecodeRegisters(c, mode, regs)
	if err != nil {
		set.Foreign, set.Err = len(d.fittingChips(e)) == 0, cmp.Or(set.Err, err)
		return set
	}
	if d.stated.bounded {
		r.Above, r.UpTo = d.stated.above, d.stated.upTo
	}
	d.noteDoubts()
	set.Project = lut.NewProject(c, o.Panel)
	set.Project.Ranges = []lut.Range{r}
	set.Mode, set.Notes, set.Err = mode, slices.Concat(d.notes, notes), cmp.Or(set.Err, modeErr, set.Project.Validate())
	return set
}

func (d *draft) noteDoubts() {
	if d.selectsOTP() {
		d.notef("the panel setting (%s) selects the OTP waveform, so the chip ignores these tables unless it is changed", d.settings[cmdPanelSetting])
	}
	if d.block || d.stated.bounded {
		return
	}
	if !d.hasSixByteStates() {
		d.notef("these tables are not laid out in 6-byte states: they look like another chip's, so check the result")
		return
	}
	for _, command := range d.commands() {
		const withFlags = 7*stateSize + 2
		if used := d.tables[command].used(); used%stateSize != 0 && (command != cmdFirstTable || used < withFlags-1 || used > withFlags) {
			d.notef("the last state of register 0x%02X has no repeat, so it does not play: is a byte missing?", command)
		}
	}
}

// registers returns the bytes that reach c. Bytes of a setting that are not known keep their reset value.
func (d *draft) registers(c *chip.Chip) codec.Registers {
	regs := codec.Registers{}
	for _, command := range slices.Sorted(maps.Keys(d.settings)) {
		w := d.settings[command]
		register, is := c.Register(byte(command))
		switch {
		case command < 0:
		case !is: // the codec knows lookalike chips by these
			regs[byte(command)] = []byte(content(w.data))
		case command != 0x25 || len(w.data) <= register.Size: // else it is a border table
			regs[byte(command)] = d.settingBytes(register, w)
		}
	}
	for command, w := range d.tables {
		regs[byte(command)] = []byte(content(w.data))
	}
	if d.block {
		d.trimBlock(c, regs)
	}
	return regs
}

func (d *draft) settingBytes(register chip.Register, w *write) []byte {
	data := make([]byte, min(len(w.data), register.Size))
	var lost []string
	var reason value
	for i := range data {
		if data[i] = byte(w.data[i].n); !w.data[i].isByte() {
			data[i], lost = register.Reset[i], append(lost, fmt.Sprint(i))
			if len(lost) == 1 {
				reason = w.data[i]
			}
		}
	}
	switch {
	case len(lost) > 0 && register.Size == 1:
		d.notef("register 0x%02X %s %s: it takes the chip's reset value", w.command, register.Name, reason.explain())
	case len(lost) > 0:
		d.notef("register 0x%02X %s %s: the chip's reset value is taken for byte %s", w.command, register.Name, reason.explain(), strings.Join(lost, " and "))
	}
	return data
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
	if d.hasOwnTail() && len(surplus) == tailSize {
		return // the codec splits it off
	}
	regs[cmdBlock] = block[:register.Size]
	if rest := strings.TrimLeft(string(surplus), "\x00"); rest != "" {
		d.notef("%d bytes are sent to register 0x32, but %s takes %d: the rest (ending in % X) does not set a rate or voltage that way, and is left out",
			len(block), c, register.Size, rest)
	}
}

// mode settles the mode. Where only the roles of the tables hang on it, a likely one is
// taken with a note; where the layout does, it must be shown or given.
func (d *draft) mode(c *chip.Chip, regs codec.Registers, given chip.Mode) (chip.Mode, error) {
	shown, where := d.shownMode()
	layoutDiffers := d.block && !c.States.SharedTiming
	switch {
	case given != "":
		if shown != "" && shown != given {
			d.notef("%s selects mode %s, but the set is read in mode %s", where, shown, given)
		}
		return given, nil
	case layoutDiffers && d.stated.mode == "":
		return d.layoutMode(c, regs, shown, where)
	case shown != "":
		if d.controlBorrowed {
			d.notef("mode %s is taken from %s", shown, where)
		}
		return shown, nil
	}
	mode := chip.BWR
	if d.block && purposeOf(d.hints...) == "partial" || !d.block && d.tables[0x21] != nil {
		mode = chip.BW
	}
	d.notef("the file does not show the mode: %s is assumed, which names the tables but changes no byte; --mode sets it", mode)
	return mode, nil
}

func (d *draft) shownMode() (mode chip.Mode, where string) {
	if d.stated.mode != "" {
		return d.stated.mode, "the file"
	}
	w, bit, name := d.settings[cmdPanelSetting], byte(psrModeBW), "the panel setting"
	if d.block {
		w, bit, name = d.control, controlMode2, "the update control"
	}
	b, known := firstByte(w)
	switch {
	case !known:
		return "", ""
	case b&bit != 0:
		mode = chip.BW
	default:
		mode = chip.BWR
	}
	return mode, fmt.Sprintf("%s (%s)", name, w)
}

// layoutMode picks between the two layouts of the 227-byte block.
func (d *draft) layoutMode(c *chip.Chip, regs codec.Registers, shown chip.Mode, where string) (chip.Mode, error) {
	bw, bwr := liesWell(c, chip.BW, regs), liesWell(c, chip.BWR, regs)
	likely, hint := cmp.Or(shown, chip.BWR), ""
	if bw != bwr {
		likely = map[bool]chip.Mode{true: chip.BW, false: chip.BWR}[bw]
		hint = fmt.Sprintf(" (the gaps in the bytes suggest %s)", likely)
	}
	disputed := slices.ContainsFunc(d.others, func(s *sighting) bool {
		return s.control != nil && d.control != nil && (s.control.data[0].n^d.control.data[0].n)&controlMode2 != 0
	})
	if shown != "" && likely == shown && (!disputed || bw != bwr) {
		if d.controlBorrowed {
			d.notef("mode %s is taken from %s", shown, where)
		}
		return shown, nil
	}
	return likely, &Question{true, "a block of 227 bytes has two layouts, and the file does not settle which this is" + hint + ": give --mode bw or --mode bwr"}
}

// liesWell reports whether, in this layout, every byte is in a table and no table has a gap.
func liesWell(c *chip.Chip, mode chip.Mode, regs codec.Registers) bool {
	const tablesEnd = 224
	block := make([]byte, tablesEnd)
	copy(block, regs[cmdBlock])
	for _, shape := range c.Tables[mode] {
		ended := false
		for state := range shape.Capacity {
			_, offsets := codec.StateBytes(c, mode, shape.Name, state)
			cells := block[offsets[0]:][:len(offsets)]
			plays := slices.ContainsFunc(cells[1:5], func(b byte) bool { return b != 0 })
			if plays && ended {
				return false
			}
			ended = ended || !plays
			clear(cells)
		}
	}
	return !slices.ContainsFunc(block, func(b byte) bool { return b != 0 })
}
