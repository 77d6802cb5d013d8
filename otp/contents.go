package otp

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// Contents is all that one panel's OTP holds.
type Contents struct {
	Chip      *chip.Chip
	Image     []byte
	Options   codec.Options     // Solomon chips
	Checksums []codec.Checksums // JD79686: what the chip computes now, by bank
	Identity  Identity          // of the chip that it was read from
}

// Erased returns the contents of a chip in which nothing has been burnt.
func Erased(c *chip.Chip) *Contents { return &Contents{Chip: c, Image: otpmap.Erased(c, c.OTP.Size)} }

// Blank reports whether nothing is burnt, the maker's areas aside.
func (c *Contents) Blank() bool {
	return codec.IsBlank(c.Chip, c.Image) && c.Options == codec.Options{}
}

// Project decodes the contents, with the modes and options of a Solomon chip. A
// nil bank takes the one in use.
func (c *Contents) Project(mode chip.Mode, bank *int) (p *lut.Project, notes []string, err error) {
	return codec.DecodeImage(c.Chip, c.Image, codec.ImageHints{Mode: mode, Bank: bank, Options: &c.Options})
}

// String describes the contents in one line.
func (c *Contents) String() string {
	if c.Blank() {
		return "blank"
	}
	p, _, err := c.Project("", nil)
	if err != nil {
		return "data that is no whole waveform"
	}
	return describe(p)
}

func describe(p *lut.Project) string {
	text := fmt.Sprintf("version 0x%0*X, %s", 2*p.Chip.OTP.VersionBytes, p.Version, words.Count(len(p.Ranges), "range"))
	if p.Chip.OTP.Banks > 1 {
		text += fmt.Sprintf(", in bank %d", p.Bank)
	}
	return text
}

func (c *Contents) clone() *Contents {
	clone := *c
	clone.Image = slices.Clone(c.Image)
	return &clone
}

func (c *Contents) equal(other *Contents) bool {
	sameSums := func(a, b codec.Checksums) bool { return a.Sums == b.Sums && slices.Equal(a.Faulty, b.Faulty) }
	return c.sameBits(other) && slices.EqualFunc(c.Checksums, other.Checksums, sameSums)
}

// sameBits includes the maker's areas, where a JD79686 stores its checksums.
func (c *Contents) sameBits(other *Contents) bool {
	return bytes.Equal(c.Image, other.Image) && c.Options == other.Options
}

func (c *Contents) bank(n int) []byte { return otpmap.Bank(c.Chip, c.Image, n) }

// burnable reports whether burning can turn one byte into another.
func burnable(c *chip.Chip, held, wanted byte) bool {
	return (held^c.OTP.Erased)&^(wanted^c.OTP.Erased) == 0
}

func allBurnable(c *chip.Chip, held, wanted []byte) bool {
	for i := range held {
		if !burnable(c, held[i], wanted[i]) {
			return false
		}
	}
	return true
}

// Areas of the OTP. Only Solomon chips have more than the image.
const (
	areaImage   = "image"
	areaDisplay = "display options"
	areaUserID  = "user ID"
	areaVCOM    = "VCOM"
)

// Difference is one byte in which the OTP is not as wanted.
type Difference struct {
	Area    string `json:"area"` // "image", or on Solomon chips "display options", "user ID" or "VCOM"
	Address int    `json:"address"`
	Held    byte   `json:"held"`
	Wanted  byte   `json:"wanted"`
}

func (d Difference) String() string {
	place := fmt.Sprintf("0x%03X", d.Address)
	if d.Area != areaImage {
		place = fmt.Sprintf("byte %d of the %s", d.Address, d.Area)
	}
	return fmt.Sprintf("%s, where the OTP holds 0x%02X and the file has 0x%02X", place, d.Held, d.Wanted)
}

// goal is what the OTP should hold.
type goal struct {
	*Contents
	loose    []int // image addresses that the chip may change by itself
	keepVCOM bool  // the target has no VCOM of its own
}

// differences compares every byte but the maker's.
func (g goal) differences(held *Contents) (list []Difference) {
	compare := func(area string, held, wanted []byte) {
		for i := range held {
			if held[i] != wanted[i] && (area != areaImage || !g.Chip.OTP.IsVendor(i) && !slices.Contains(g.loose, i)) {
				list = append(list, Difference{area, i, held[i], wanted[i]})
			}
		}
	}
	compare(areaImage, held.Image, g.Image)
	compare(areaDisplay, held.Options.Display[:], g.Options.Display[:])
	compare(areaUserID, held.Options.UserID[:], g.Options.UserID[:])
	if !g.keepVCOM {
		compare(areaVCOM, []byte{held.Options.VCOM}, []byte{g.Options.VCOM})
	}
	return list
}

// lacks describes what held lacks of the goal in some areas, or in all if none is
// named. It is empty when nothing is lacking.
func (g goal) lacks(held *Contents, areas ...string) string {
	list := slices.DeleteFunc(g.differences(held), func(d Difference) bool { return areas != nil && !slices.Contains(areas, d.Area) })
	if len(list) == 0 {
		return ""
	}
	return fmt.Sprintf("the OTP differs from the file in %s, first at %v", words.Count(len(list), "byte"), list[0])
}

// except returns the goal with some bytes of the image left as they are in held.
func (g goal) except(held *Contents, address, size int) goal {
	g.Contents = g.clone()
	copy(g.Image[address:][:size], held.Image[address:])
	return g
}
