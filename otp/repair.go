package otp

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// Repair returns a target that puts one range of t into a spare block of the
// panel's bank in use, and leaves the rest as it is. After InBank, it is refused if
// the panel uses the other bank.
func (t *Target) Repair(index int) (*Target, error) {
	switch {
	case t.Chip.OTP.MaxSpares == 0:
		return nil, fmt.Errorf("%s has no spare blocks: only jd79686 can be repaired", t.Chip)
	case t.Project == nil:
		return nil, errors.New("the image does not decode, so it has no range to repair with")
	case index < 0 || index >= len(t.Project.Ranges):
		return nil, fmt.Errorf("the file has no range %d: its last is range %d", index, len(t.Project.Ranges)-1)
	}
	return t.repairing(index), nil
}

func (t *Target) repairing(index int) *Target {
	repair := *t
	repair.repair = &index
	repair.Findings = slices.DeleteFunc(slices.Clone(t.Findings), func(f lut.Finding) bool { return f.Place.Range != index })
	return &repair
}

func (p *Plan) repairedBank() int {
	bank, _ := codec.BankInUse(p.Before.Chip, p.Before.Image)
	return bank
}

// aimRepair changes p.want, which starts as the panel is, or refuses.
func (p *Plan) aimRepair(index int) {
	t, c := p.Target, p.Target.Chip
	refuse := func(format string, args ...any) {
		p.refusal = refusef(CauseNoRepair, "range %d cannot be repaired: %s", index, fmt.Sprintf(format, args...))
	}
	corrected := &t.Project.Ranges[index]
	onPanel, _, err := p.Before.Project("", nil)
	switch {
	case err != nil:
		refuse("%v", err)
		return
	case t.pinned && t.banks[0] != onPanel.Bank:
		refuse("the panel uses bank %d, not bank %d", onPanel.Bank, t.banks[0])
		return
	case index >= len(onPanel.Ranges):
		refuse("the panel has only %s", words.Count(len(onPanel.Ranges), "range"))
		return
	}
	if old := &onPanel.Ranges[index]; old.Bounds() != corrected.Bounds() || old.Mode != corrected.Mode {
		refuse("it is %s for %s on the panel, but %s for %s in the file, and a spare keeps both", old.Mode, old.Bounds(), corrected.Mode, corrected.Bounds())
		return
	}
	bank := p.want.bank(p.repairedBank())
	block := t.Image[codec.BlockAddress(t.Project, index):][:c.OTP.Layout.BlockStride]
	p.finishRemap(bank, index, block)
	if !bytes.Equal(otpmap.Serving(c, bank, index), block) && !assignSpare(c, bank, index, block) {
		refuse("no spare block is free for it, of %d reserved%s", onPanel.Spares, p.wayOut())
		return
	}
	// The number of states that play is the bank's, and cannot be raised for one range.
	after, _, err := p.want.Project("", nil)
	if err != nil {
		refuse("%v", err)
		return
	}
	for i, table := range corrected.Tables {
		if got := &after.Ranges[index]; got.TableFrames(c, &got.Tables[i]) != corrected.TableFrames(c, &table) {
			refuse("the panel plays another number of states of table %s than the file", table.Name)
		}
	}
}

// finishRemap completes a remap that was only partly burnt, and so gives the block
// of this range to another.
func (p *Plan) finishRemap(bank []byte, index int, block []byte) {
	t, c := p.Target, p.Target.Chip
	for _, backup := range otpmap.Backups {
		other, assigned := otpmap.Serves(bank, backup)
		if !assigned || !bytes.Equal(otpmap.Spare(c, bank, backup), block) {
			continue
		}
		meant := other < len(t.Project.Ranges) && bytes.HasPrefix(t.Image[codec.BlockAddress(t.Project, other):], block)
		if remap := otpmap.Remap(bank, backup); !meant && burnable(c, *remap, otpmap.RemapTo(*remap, index)) {
			*remap = otpmap.RemapTo(*remap, index)
		}
	}
}

func assignSpare(c *chip.Chip, bank []byte, index int, block []byte) bool {
	if served, assigned := otpmap.Serves(bank, 1); assigned && served == index {
		return false // nothing overrides backup 1
	}
	for _, backup := range otpmap.Backups {
		remap, spare := otpmap.Remap(bank, backup), otpmap.Spare(c, bank, backup)
		code := otpmap.RemapTo(*remap, index)
		// The spare need not be erased: an interrupted repair leaves part of the block.
		if otpmap.IsFree(bank, backup) && burnable(c, *remap, code) && allBurnable(c, spare, block) {
			copy(spare, block)
			*remap = code
			return true
		}
	}
	return false
}

// followRepairs looks for a project's ranges where the panel's remap has put them, so
// that the corrected project verifies against the repaired panel.
func (p *Plan) followRepairs(bank int) {
	c, ranges := p.Target.Chip, len(p.Target.Project.Ranges)
	held, want, file := p.Before.bank(bank), p.want.bank(bank), otpmap.Bank(c, p.Target.Image, bank)
	for _, backup := range otpmap.Backups {
		index, assigned := otpmap.Serves(held, backup)
		unknownToFile := otpmap.IsFree(file, backup)
		if !assigned || index >= ranges || !unknownToFile && *otpmap.Remap(file, backup) != *otpmap.Remap(held, backup) {
			continue
		}
		if unknownToFile {
			p.notef("range %d is served by backup %d since a repair", index, backup)
			*otpmap.Remap(want, backup) = *otpmap.Remap(held, backup)
		}
		// The blocks that this backup overrides are out of use, whatever they hold.
		superseded := []int{index}
		if other, assigned := otpmap.Serves(held, 2); backup == 1 && assigned && other == index {
			superseded = append(superseded, otpmap.SpareNumber(c, 2))
		}
		for _, block := range superseded {
			if unknownToFile || !allBurnable(c, otpmap.Block(c, held, block), otpmap.Block(c, want, block)) {
				copy(otpmap.Block(c, want, block), otpmap.Block(c, held, block))
			}
		}
	}
	for index := range ranges {
		copy(otpmap.Serving(c, want, index), otpmap.Serving(c, file, index))
	}
}
