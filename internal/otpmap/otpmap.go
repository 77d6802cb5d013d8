// Package otpmap finds banks, blocks and remap bytes in an OTP image. It serves
// codec, which fills an image, and otp, which changes a burnt one. The simulator
// has maps of its own.
package otpmap

import (
	"bytes"

	"github.com/lutstudio/lutstudio/chip"
)

// CheckCode opens a programmed bank and its default settings, on UltraChip and Jadard parts.
const CheckCode = 0xA5

// Erased returns size bytes in which nothing is burnt.
func Erased(c *chip.Chip, size int) []byte { return bytes.Repeat([]byte{c.OTP.Erased}, size) }

// IsErased reports whether nothing is burnt in data.
func IsErased(c *chip.Chip, data []byte) bool {
	return bytes.Count(data, []byte{c.OTP.Erased}) == len(data)
}

// Bank is one bank of a whole image, and shares its bytes.
func Bank(c *chip.Chip, image []byte, n int) []byte {
	return image[n*c.OTP.BankSize():][:c.OTP.BankSize()]
}

// Only returns a new image that has one bank of another, less the maker's areas.
func Only(c *chip.Chip, image []byte, bank int) []byte {
	alone := Erased(c, c.OTP.Size)
	copy(Bank(c, alone, bank), Bank(c, image, bank))
	for _, area := range c.OTP.VendorAreas {
		copy(alone[area.Min:], Erased(c, area.Max-area.Min+1))
	}
	return alone
}

// Used reports whether anything is burnt in a bank, the maker's areas aside.
func Used(c *chip.Chip, image []byte, bank int) bool { return !IsErased(c, Only(c, image, bank)) }

// Block is one range block of a bank, and shares its bytes.
func Block(c *chip.Chip, bank []byte, n int) []byte {
	return bank[c.OTP.Layout.BlockAddress(n):][:c.OTP.Layout.BlockStride]
}
