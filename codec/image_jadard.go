package codec

import (
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// Offsets in a JD79686 bank (User Guide 4.2, 4.2.2).
const (
	stateCountsOffset = 0x04F
	checksumsOffset   = 0x0F1
)

// servingBlock is the block that holds a range: its own, or one of the last two.
func servingBlock(c *chip.Chip, index, backup int) int {
	if backup == 0 {
		return index
	}
	return otpmap.SpareNumber(c, backup)
}

// BlockAddress is where, in the whole image, the block that serves a range starts.
func BlockAddress(p *lut.Project, index int) int {
	c := p.Chip
	return p.Bank*c.OTP.BankSize() + c.OTP.Layout.BlockAddress(servingBlock(c, index, p.Ranges[index].Backup))
}

// readRemap sets p.Spares, and returns the backup that serves each remapped range.
func readRemap(p *lut.Project, bank []byte) (backups map[int]int, problems []string) {
	if p.Chip.OTP.MaxSpares == 0 || p.OmitSettings {
		return nil, nil
	}
	switch {
	case otpmap.IsSpare(bank, 1) && !otpmap.IsSpare(bank, 2):
		return nil, []string{fmt.Sprintf("the remap bytes at 0x%03X make block 9 a spare but block 10 a range, which is no documented preset", otpmap.RemapOffset)}
	case otpmap.IsSpare(bank, 1):
		p.Spares = 2
	case otpmap.IsSpare(bank, 2):
		p.Spares = 1
	}
	backups = map[int]int{}
	for _, backup := range p.SpareBlocks() {
		switch index, assigned := otpmap.Serves(bank, backup); {
		case assigned:
			backups[index] = backup
		case index < 0:
			problems = append(problems, fmt.Sprintf("the remap byte of backup %d has the undefined target 0", backup))
		}
	}
	return backups, problems
}

// writeJadardSettings adds the defaults that follow from the project's structure.
func writeJadardSettings(p *lut.Project, bank []byte) {
	if p.Chip.Commands != chip.JadardCommands {
		return
	}
	for _, backup := range otpmap.Backups {
		*otpmap.Remap(bank, backup) = otpmap.NoSpare
	}
	for _, backup := range p.SpareBlocks() {
		*otpmap.Remap(bank, backup) = otpmap.FreeSpare
	}
	for i := range p.Ranges {
		if backup := p.Ranges[i].Backup; backup != 0 {
			*otpmap.Remap(bank, backup) = otpmap.RemapTo(otpmap.FreeSpare, i)
		}
	}
	bank[otpmap.SelectorOffset] = otpmap.Selector(p.Bank)
	bank[stateCountsOffset] = stateCountsByte(p.Chip, p.Ranges...)
}

// loadedRegisters is what the chip loads for a block, with the bank's state counts.
func loadedRegisters(c *chip.Chip, mode chip.Mode, bank, block []byte) Registers {
	regs := blockRegisters(c, mode, block)
	if counts, ok := regs[cmdStateCounts]; ok && hasSettings(c, bank) {
		counts[0] = bank[stateCountsOffset]
	}
	return regs
}

// Checksums is a JD79686's account of its 11 blocks. The chip alone can compute
// the sums: their formula is not published.
type Checksums struct {
	Sums   [11]byte
	Faulty []int // blocks whose sum the chip flags as differing from the stored one
}

// ChecksumReplySize is the length of the reply to command 0xF2.
const ChecksumReplySize = 13

// DecodeChecksums reads the reply to command 0xF2 (OKRA0583 specification 7.30).
func DecodeChecksums(reply [ChecksumReplySize]byte) (sums Checksums) {
	flags := reply[copy(sums.Sums[:], reply[:]):]
	for block := range sums.Sums {
		if flags[block/8]>>(block%8)&1 != 0 {
			sums.Faulty = append(sums.Faulty, block)
		}
	}
	return sums
}

// StoredChecksums returns the sums that a JD79686 burnt into a bank of its image.
// Their order, block 0 first, is assumed.
func StoredChecksums(c *chip.Chip, image []byte, bank int) (sums [11]byte, stored bool) {
	if c.Commands != chip.JadardCommands || len(image) != c.OTP.Size || bank < 0 || bank >= c.OTP.Banks {
		return sums, false
	}
	copy(sums[:], image[bank*c.OTP.BankSize()+checksumsOffset:])
	return sums, !otpmap.IsErased(c, sums[:])
}
