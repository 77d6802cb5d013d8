package codec

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// cmdBlock takes all tables of a Solomon chip. In an OTP slot, and so in many drivers'
// arrays, a tail follows it, which a host sends with commands of its own (SSD1680A, SSD1680: 6.7).
const cmdBlock = 0x32

// ChipsForBlock lists the chips whose 0x32 block has this length, with or without its tail.
func ChipsForBlock(length int) (chips []*chip.Chip) {
	for _, c := range chip.All() {
		if block, ok := c.Register(cmdBlock); ok && (length == block.Size || length == c.OTP.Layout.BlockStride || isPadded(c, length)) {
			chips = append(chips, c)
		}
	}
	return chips
}

// isPadded reports the 30 bytes that drivers send for IL3895's 29.
func isPadded(c *chip.Chip, length int) bool { return c.Format == chip.PhasePairBlock && length == 30 }

// adoptBlock refuses another chip's block, and splits off a tail that came with this chip's.
func adoptBlock(c *chip.Chip, regs Registers) (notes []string, err error) {
	register, _ := c.Register(cmdBlock)
	switch length := len(regs[cmdBlock]); {
	case length == 0, length == register.Size, isPadded(c, length):
		return nil, nil
	case length == c.OTP.Layout.BlockStride:
		return nil, splitTail(c, regs, register.Size)
	case ChipsForBlock(length) != nil:
		return nil, fmt.Errorf("register 0x32 has %d bytes, but %s takes %d: that length is for %s", length, c, register.Size, chipFlags(ChipsForBlock(length)))
	case length < register.Size:
		return []string{fmt.Sprintf("register 0x32 has %d of its %d bytes: the rest is taken as zeros", length, register.Size)}, nil
	}
	return nil, nil
}

func splitTail(c *chip.Chip, regs Registers, blockSize int) error {
	slot := regs[cmdBlock]
	regs[cmdBlock] = slot[:blockSize]
	if !slices.ContainsFunc(slot[blockSize:], func(b byte) bool { return b != 0 }) {
		return nil // surplus zeros, not voltages
	}
	for _, piece := range c.OTP.Layout.Block[chip.BW][1:] {
		inSlot := slot[piece.Offset:][:piece.Length]
		if given := regs[piece.Command]; given != nil && !bytes.Equal(given, inSlot) {
			return fmt.Errorf("register 0x%02X is % X, but the bytes after the 0x32 block give it as % X: remove one of the two",
				piece.Command, given, inSlot)
		}
		regs[piece.Command] = inSlot
	}
	return nil
}

func chipFlags(chips []*chip.Chip) string {
	flags := make([]string, len(chips))
	for i, c := range chips {
		flags[i] = "--chip " + c.ID
	}
	return strings.Join(flags, " or ")
}
