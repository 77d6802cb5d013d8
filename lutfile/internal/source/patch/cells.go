package patch

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// cell is one byte of a set, with the value that it is to have.
type cell struct {
	bus.Byte // with no Place if it lies past the end of its write
	want     byte
	at       int // in its write
	row      *row
}

// row is the cells of a write.
type row struct {
	*bus.Write
	set   *source.Set
	cells []*cell
}

func (c *cell) differs() bool { return c.IsByte() && byte(c.N) != c.want }

func (c *cell) String() string { return fmt.Sprintf("byte %d of register 0x%02X", c.at, c.row.Command) }

func newRow(set *source.Set, w *bus.Write) *row {
	r := &row{Write: w, set: set}
	for i, b := range w.Data {
		r.cells = append(r.cells, &cell{Byte: b, want: byte(b.N), at: i, row: r})
	}
	return r
}

// cells lists the bytes of the set that changes, and then those of the sets that must not.
func (d *driver) cells() (cells []*cell, err error) {
	for i, writes := range d.target.Writes {
		rows := map[byte]*row{}
		for _, w := range writes {
			rows[byte(w.Command)] = newRow(d.target, w)
		}
		if err := d.aim(i, rows); err != nil {
			return nil, err
		}
		for _, w := range writes {
			if table := d.echoed(w, rows); table == nil {
				cells = append(cells, rows[byte(w.Command)].cells...)
			} else if slices.ContainsFunc(table.cells, (*cell).differs) {
				d.echoes = append(d.echoes, fmt.Sprintf("line %d sends the array of register 0x%02X to 0x%02X too, which is no part of a waveform on %s: it changes with it",
					w.Site.Line, table.Command, w.Command, d.tuned.Chip))
			}
		}
	}
	for i := range d.sets {
		if set := &d.sets[i]; set != d.target && !d.isTwin(set) {
			for _, w := range slices.Concat(set.Writes...) {
				cells = append(cells, newRow(set, w).cells...)
			}
		}
	}
	return cells, nil
}

// echoed is the table that a write sends again, to a register that the chip is not known to have, or nil.
// Waveshare's drivers for greys do so. No waveform could say what such a write is to hold.
func (d *driver) echoed(w *bus.Write, rows map[byte]*row) *row {
	if _, is := d.tuned.Chip.Register(byte(w.Command)); is || len(w.Data) == 0 || w.Data[0].Array == nil {
		return nil
	}
	for _, table := range d.tables(d.target) {
		if len(table.Data) > 0 && table.Data[0].Array == w.Data[0].Array && table.Data[0].Index == w.Data[0].Index {
			return rows[byte(table.Command)]
		}
	}
	return nil
}

// aim gives the rows of one range the bytes of the tuned waveform.
func (d *driver) aim(index int, rows map[byte]*row) error {
	c := d.tuned.Chip
	have, haveErr := codec.EncodeRegisters(c, &d.target.Project.Ranges[index])
	want, wantErr := d.wanted(index)
	if err := errors.Join(haveErr, wantErr, d.checkUnset(index)); err != nil {
		return err
	}
	var problems []error
	for _, register := range c.Registers {
		command := register.Command
		sent, data, r := have[command], want[command], rows[command]
		if len(data) > len(sent) && d.needs(index, want, command, len(sent)) {
			problems = append(problems, d.noPlace(register, data, r))
			continue
		}
		offset := 0
		if r == nil {
			r, offset = tailOf(c, rows, command)
		}
		for i := range min(len(data), len(sent)) {
			if data[i] != sent[i] {
				problems = append(problems, r.aim(register, offset+i, data[i]))
			}
		}
	}
	return errors.Join(problems...)
}

func (r *row) aim(register chip.Register, at int, want byte) error {
	if r == nil {
		return fmt.Errorf("the place of register 0x%02X %s in the driver is not known: change it by hand", register.Command, register.Name)
	}
	for len(r.cells) <= at {
		r.cells = append(r.cells, &cell{at: len(r.cells), row: r})
	}
	c := r.cells[at]
	if c.want = want; !c.IsByte() {
		return fmt.Errorf("%v must become 0x%02X, but it %s: put the number in its place", c, want, c.Explain())
	}
	return nil
}

// wanted is the registers of a tuned range. The bits of a setting that a waveform has no word for,
// such as the source of power, belong to the board: they stay unless the waveform has its own.
func (d *driver) wanted(index int) (codec.Registers, error) {
	c, r := d.tuned.Chip, d.tuned.Ranges[index].Clone()
	var kept lut.Residue
	for _, register := range c.Registers {
		for _, p := range d.target.Project.Ranges[index].Residue {
			if register.Reset != nil && p.Area == fmt.Sprintf("r%02X", register.Command) {
				kept = append(kept, p)
			}
		}
	}
	r.Residue = append(kept, r.Residue...)
	return codec.EncodeRegisters(c, &r)
}

// needs reports whether the waveform would be another if a register ended early.
func (d *driver) needs(index int, want codec.Registers, command byte, length int) bool {
	c, mode := d.tuned.Chip, d.tuned.Ranges[index].Mode
	cut := maps.Clone(want)
	cut[command] = want[command][:length]
	whole, _, wholeErr := codec.DecodeRegisters(c, mode, want)
	short, _, shortErr := codec.DecodeRegisters(c, mode, cut)
	return wholeErr != nil || shortErr != nil || differences(c, whole, short) != nil
}

func differences(c *chip.Chip, a, b lut.Range) []lut.Difference {
	a.Backup = b.Backup // only an OTP has spare blocks
	return lut.Diff(&lut.Project{Chip: c, Ranges: []lut.Range{a}}, &lut.Project{Chip: c, Ranges: []lut.Range{b}})
}

// checkUnset refuses to guess what is meant by leaving to the panel a value that the driver sends.
func (d *driver) checkUnset(index int) error {
	c := d.tuned.Chip
	var problems []error
	for _, sent := range d.target.Project.Ranges[index].Values(c) {
		if sent.Kind() != lut.Unset && d.tuned.Ranges[index].Value(c, sent.Key).Kind() == lut.Unset {
			problems = append(problems, fmt.Errorf("the waveform leaves %s to the panel, but the driver sends %v: give the waveform that value, or take the write out of the driver", sent.Key, sent))
		}
	}
	return errors.Join(problems...)
}

// tailOf finds a register among the bytes that follow a block in its array, as in an OTP.
func tailOf(c *chip.Chip, rows map[byte]*row, command byte) (r *row, offset int) {
	pieces := c.OTP.Layout.Block[chip.BW]
	for _, piece := range pieces {
		if block := rows[pieces[0].Command]; piece.Command == command && block != nil && len(block.Data) == c.OTP.Layout.BlockStride {
			return block, piece.Offset
		}
	}
	return nil, 0
}

// tables are the writes of a set that fill the tables of the tuned waveform's chip.
func (d *driver) tables(set *source.Set) []*bus.Write {
	return slices.DeleteFunc(slices.Concat(set.Writes...), func(w *bus.Write) bool {
		register, is := d.tuned.Chip.Register(byte(w.Command))
		return !is || register.Reset != nil
	})
}

// origins are the texts that a set's tables are written in.
func (d *driver) origins(set *source.Set) (spans []span) {
	for _, w := range d.tables(set) {
		if a := w.Array(); a != nil {
			spans = append(spans, spanOf(a.Site))
		} else {
			spans = append(spans, spanOf(w.Site))
		}
	}
	return spans
}

// isTwin reports whether a set has no arrays but those of the one that changes.
func (d *driver) isTwin(set *source.Set) bool {
	own, theirs := d.origins(d.target), d.origins(set)
	return theirs != nil && !slices.ContainsFunc(theirs, func(s span) bool { return !slices.Contains(own, s) })
}
