package document

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// ParseNumber reads a whole number of up to 32 bits: decimal, or hexadecimal after 0x.
func ParseNumber(text string) (uint32, error) {
	digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x")
	base := 10
	if isHex {
		base = 16
	}
	n, err := strconv.ParseUint(digits, base, 32)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number of 32 bits: write it as 23 or 0x17", text)
	}
	return uint32(n), nil
}

// SetUserID reads up to ten bytes in hexadecimal. The rest are zero.
func (d *Document) SetUserID(text string) error {
	return d.Edit("change user ID", func(p *lut.Project) error {
		data, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
		if err != nil || len(data) > len(p.UserID) {
			return fmt.Errorf("%q is not a user ID: write up to %d bytes in hex, such as 01 A0 FF", text, len(p.UserID))
		}
		clear(p.UserID[:])
		copy(p.UserID[:], data)
		return nil
	})
}

// SetPanel names the project's panel by its id, or none by "".
func (d *Document) SetPanel(id string) error {
	return d.Edit("change panel", func(p *lut.Project) (err error) {
		if p.Panel = nil; id != "" {
			p.Panel, err = chip.PanelByID(id)
		}
		return err
	})
}

// PanelsFor lists the panels that are built with a chip.
func PanelsFor(c *chip.Chip) []*chip.Panel {
	return slices.DeleteFunc(chip.Panels(), func(p *chip.Panel) bool { return !p.Takes(c) })
}
