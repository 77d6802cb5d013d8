package otp

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
)

// backups are the spare blocks in the order to use them: backup 1 overrides backup 2.
var backups = []int{2, 1}

func spareIndex(c *chip.Chip, backup int) int {
	return c.OTP.Layout.Ranges - 1 - c.OTP.MaxSpares + backup
}

func blockOf(c *chip.Chip, bank []byte, block int) []byte {
	return bank[c.OTP.Layout.BlockAddress(block):][:c.OTP.Layout.BlockStride]
}

func spareBlock(c *chip.Chip, bank []byte, backup int) []byte {
	return blockOf(c, bank, spareIndex(c, backup))
}

// remapOf is a backup's remap byte: bit 4 clear for a spare, and below it the range
// that it serves plus one (OKRA0583 specification 7.28).
func remapOf(bank []byte, backup int) *byte { return &bank[codec.RemapOffset+2-backup] }

// lastTarget is the highest remap code that names a range.
func lastTarget(backup int) byte { return byte(8 + backup) }

func servedBy(bank []byte, backup int) (index int, assigned bool) {
	code := *remapOf(bank, backup) & 0x1F
	return int(code) - 1, code >= 1 && code <= lastTarget(backup)
}

func isFreeSpare(bank []byte, backup int) bool {
	code := *remapOf(bank, backup) & 0x1F
	return code > lastTarget(backup) && code <= 0x0F
}

// servingBlock is the block that the chip loads for a range.
func servingBlock(c *chip.Chip, bank []byte, index int) []byte {
	for _, backup := range slices.Backward(backups) {
		if served, assigned := servedBy(bank, backup); assigned && served == index {
			return spareBlock(c, bank, backup)
		}
	}
	return blockOf(c, bank, index)
}

// Repair returns a target that puts one range of t into a spare block of the
// panel's bank in use, and leaves the rest as it is.
func (t *Target) Repair(index int) (*Target, error) {
	switch {
	case t.Chip.OTP.MaxSpares == 0:
		return nil, fmt.Errorf("%s has no spare blocks: only jd79686 can be repaired", t.Chip)
	case t.Project == nil:
		return nil, errors.New("the image does not decode, so it has no range to repair with")
	case index < 0 || index >= len(t.Project.Ranges):
		return nil, fmt.Errorf("the file has no range %d: its last is range %d", index, len(t.Project.Ranges)-1)
	}
	repair := *t
	repair.repair = &index
	repair.Findings = slices.DeleteFunc(slices.Clone(t.Findings), func(f lut.Finding) bool { return f.Place.Range != index })
	return &repair, nil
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
	case index >= len(onPanel.Ranges):
		refuse("the panel has only %s", count(len(onPanel.Ranges), "range"))
		return
	}
	if old := &onPanel.Ranges[index]; old.Bounds() != corrected.Bounds() || old.Mode != corrected.Mode {
		refuse("it is %s for %s on the panel, but %s for %s in the file, and a spare keeps both", old.Mode, old.Bounds(), corrected.Mode, corrected.Bounds())
		return
	}
	bank := p.want.bank(p.repairedBank())
	block := t.Image[codec.BlockAddress(t.Project, index):][:c.OTP.Layout.BlockStride]
	p.finishRemap(bank, index, block)
	if !bytes.Equal(servingBlock(c, bank, index), block) && !assignSpare(c, bank, index, block) {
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
	for _, backup := range backups {
		other, assigned := servedBy(bank, backup)
		if !assigned || !bytes.Equal(spareBlock(c, bank, backup), block) {
			continue
		}
		meant := other < len(t.Project.Ranges) && bytes.HasPrefix(t.Image[codec.BlockAddress(t.Project, other):], block)
		if remap := remapOf(bank, backup); !meant && burnable(c, *remap, remapTo(*remap, index)) {
			*remap = remapTo(*remap, index)
		}
	}
}

func remapTo(remap byte, index int) byte { return remap&^0x0F | byte(index+1) }

func assignSpare(c *chip.Chip, bank []byte, index int, block []byte) bool {
	if served, assigned := servedBy(bank, 1); assigned && served == index {
		return false // nothing overrides backup 1
	}
	for _, backup := range backups {
		remap, spare := remapOf(bank, backup), spareBlock(c, bank, backup)
		code := remapTo(*remap, index)
		// The spare need not be erased: an interrupted repair leaves part of the block.
		if isFreeSpare(bank, backup) && burnable(c, *remap, code) && allBurnable(c, spare, block) {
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
	held, want, file := p.Before.bank(bank), p.want.bank(bank), bankOf(c, p.Target.Image, bank)
	for _, backup := range backups {
		index, assigned := servedBy(held, backup)
		unknownToFile := isFreeSpare(file, backup)
		if !assigned || index >= ranges || !unknownToFile && *remapOf(file, backup) != *remapOf(held, backup) {
			continue
		}
		if unknownToFile {
			p.notef("range %d is served by backup %d since a repair", index, backup)
			*remapOf(want, backup) = *remapOf(held, backup)
		}
		// The blocks that this backup overrides are out of use, whatever they hold.
		superseded := []int{index}
		if other, assigned := servedBy(held, 2); backup == 1 && assigned && other == index {
			superseded = append(superseded, spareIndex(c, 2))
		}
		for _, block := range superseded {
			if unknownToFile || !allBurnable(c, blockOf(c, held, block), blockOf(c, want, block)) {
				copy(blockOf(c, want, block), blockOf(c, held, block))
			}
		}
	}
	for index := range ranges {
		copy(servingBlock(c, want, index), servingBlock(c, file, index))
	}
}
