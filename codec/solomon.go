package codec

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

const cmdBlock = 0x32

// solomonTail is the six bytes that follow the 0x32 block in an OTP slot, and that
// a host sends with commands of their own (SSD1680A, SSD1680: 6.7).
type solomonTail struct{}

const tailSize = 6

// ChipsForBlock lists the chips whose 0x32 block has this length, with or without
// its six trailing bytes.
func ChipsForBlock(length int) (chips []*chip.Chip) {
	for _, c := range chip.All() {
		if block, ok := c.Register(cmdBlock); ok && (length == block.Size || length == block.Size+tailSize) {
			chips = append(chips, c)
		}
	}
	return chips
}

// adopt refuses another chip's block, and splits off trailing bytes that came with this chip's.
func (solomonTail) adopt(c *chip.Chip, regs Registers) (notes []string, err error) {
	block := regs[cmdBlock]
	register, _ := c.Register(cmdBlock)
	switch length, owners := len(block), ChipsForBlock(len(block)); {
	case length == 0, length == register.Size:
		return nil, nil
	case length == register.Size+tailSize:
		return nil, splitTail(c, regs, register.Size)
	case owners != nil:
		return nil, fmt.Errorf("register 0x32 has %d bytes, but %s takes %d: that length is for %s", length, c, register.Size, chipFlags(owners))
	case length == 70, length == 76:
		return nil, fmt.Errorf("register 0x32 has %d bytes, but %s takes %d: this looks like an older Solomon chip, which is not supported", length, c, register.Size)
	case length < register.Size:
		return []string{fmt.Sprintf("register 0x32 has %d of its %d bytes: the rest is taken as zeros", length, register.Size)}, nil
	}
	return nil, nil
}

func splitTail(c *chip.Chip, regs Registers, blockSize int) error {
	slot := regs[cmdBlock]
	regs[cmdBlock] = slot[:blockSize]
	if bytes.Equal(slot[blockSize:], make([]byte, tailSize)) {
		return nil // surplus zeros, not voltages
	}
	for _, piece := range c.OTP.Layout.Block[chip.BWR][1:] {
		inSlot := slot[piece.Offset:][:piece.Length]
		if given := regs[piece.Command]; given != nil && !bytes.Equal(given, inSlot) {
			return fmt.Errorf("register 0x%02X is % X, but the six bytes after the 0x32 block give it as % X: remove one of the two",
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
