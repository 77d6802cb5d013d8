package otpmap

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// Offsets in a JD79686 bank (User Guide 4.2.2).
const (
	// RemapOffset is the two bytes that command 0xF0 takes: backup 2, then backup 1.
	RemapOffset = 0x046
	// SelectorOffset is burnt from the register of command 0xF1, not from the image.
	SelectorOffset = 0x048
)

// Selector is the value of command 0xF1 that chooses a bank.
func Selector(bank int) byte { return [...]byte{0x03, 0x00}[bank] }

// Backups are the spare blocks in the order to use them: backup 1 overrides backup 2.
var Backups = []int{2, 1}

// A remap byte has a flag, and the range that it serves plus one (OKRA0583 specification 7.28).
const (
	ordinary = 0x10
	target   = 0x0F

	// NoSpare is the remap byte of a block that is an ordinary range.
	NoSpare = ordinary | target
	// FreeSpare is the remap byte of a spare that serves no range yet.
	FreeSpare = target
)

// Remap is a backup's remap byte.
func Remap(bank []byte, backup int) *byte { return &bank[RemapOffset+2-backup] }

// RemapTo returns a remap byte with another range as its target.
func RemapTo(remap byte, index int) byte { return remap&^target | byte(index+1) }

// IsSpare reports whether a backup's block is held back from the ranges.
func IsSpare(bank []byte, backup int) bool { return *Remap(bank, backup)&ordinary == 0 }

// lastServed is the highest range that a backup can serve.
func lastServed(backup int) int { return 7 + backup }

// Serves returns the range that a backup serves, if any. The index is -1 for the
// target 0, which is undefined.
func Serves(bank []byte, backup int) (index int, assigned bool) {
	index = int(*Remap(bank, backup)&target) - 1
	return index, IsSpare(bank, backup) && index >= 0 && index <= lastServed(backup)
}

// IsFree reports whether a backup is a spare that serves no range.
func IsFree(bank []byte, backup int) bool {
	index, _ := Serves(bank, backup)
	return IsSpare(bank, backup) && index > lastServed(backup)
}

// SpareNumber is the number of a backup's block: one of the last two.
func SpareNumber(c *chip.Chip, backup int) int {
	return c.OTP.Layout.Ranges - 1 - c.OTP.MaxSpares + backup
}

// Spare is a backup's block.
func Spare(c *chip.Chip, bank []byte, backup int) []byte {
	return Block(c, bank, SpareNumber(c, backup))
}

// Serving is the block that the chip loads for a range.
func Serving(c *chip.Chip, bank []byte, index int) []byte {
	for _, backup := range slices.Backward(Backups) {
		if served, assigned := Serves(bank, backup); assigned && served == index {
			return Spare(c, bank, backup)
		}
	}
	return Block(c, bank, index)
}
