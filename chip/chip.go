// Package chip describes e-paper controllers and panels as data: the shape of
// their waveform tables, their rate and voltage scales, and their OTP.
//
// Each chip names the datasheet that its facts come from. Beware of
// lookalikes: some parts sold as JD79686 take 7-byte states, and SSD1680 and
// SSD1680A take blocks of different lengths. The values that this package
// returns are shared, so treat them as read-only.
package chip

import (
	"fmt"
	"slices"
	"strings"
)

// Family is a chip's maker. What a chip does follows from its format, commands and abilities.
type Family string

// The families.
const (
	UltraChip Family = "UltraChip"
	Jadard    Family = "Jadard"
	Solomon   Family = "Solomon"
)

// Chip is one controller.
type Chip struct {
	ID      string
	Aliases []string
	Name    string
	Family  Family
	// Revision is what the chip answers when asked for it, or 0 if its datasheet does not say.
	Revision byte

	Format     Format
	Commands   CommandSet
	Dialect    Dialect // of UltraChip's or Jadard's commands
	Signalling Signalling
	Can        Abilities
	Places     Places
	// Mimics is the id of a chip whose blocks nothing tells from this one's, and that a bare block is taken for.
	Mimics string

	States    StateLimits
	Tables    map[Mode][]TableShape // the VCOM table comes first
	Rates     Scale[Millihertz]
	VGH       Scale[Millivolts]
	VSH       Scale[Millivolts]
	VSL       Scale[Millivolts]
	VSHR      Scale[Millivolts] // the colour rail: VDHR, VSHR or VSH2
	VCOM      Scale[Millivolts]
	Options   []Field    // what else a range holds on this chip
	Registers []Register // those that make up a waveform, in the order to send them

	MaxWidth, MaxHeight int // sources and gates
	OTP                 OTP

	slots       []Slot
	lines       *lineTiming
	assumptions []Assumption // its own, beside those of its family
}

// Register is a command that carries part of a waveform.
type Register struct {
	Command byte
	Name    string
	Size    int
	Reset   []byte // nil for a table, which resets to zeros
}

// Register finds one of the chip's waveform registers.
func (c *Chip) Register(command byte) (Register, bool) {
	for _, r := range c.Registers {
		if r.Command == command {
			return r, true
		}
	}
	return Register{}, false
}

func (c *Chip) String() string { return c.ID }

var chips = []*Chip{
	uc8151c(), uc8151d(), uc8176(), jd79686(), ssd1680(), ssd1680a(), ssd1683(),
	uc8179(), uc8175(), il91874(),
	uc8253Like("uc8253", "UC8253", 240, 480, 17, 5_880_000, 0x09, 3), uc8253Like("uc8276", "UC8276", 400, 300, 12, 10_000_000, 0x07, 0), jd79653(),
	ssd1681(), ssd1675a(), ssd1675b(), ssd1619a(), ssd1677(),
	twentyPhases("ssd1608", "SSD1608", 240, 320, 0x02, "il3820"), twentyPhases("ssd1607", "SSD1607", 200, 300, 0x16, "il3829"), il3895(),
}

// All lists the supported chips.
func All() []*Chip { return slices.Clone(chips) }

// ByID finds a chip by its id or an alias, in either case.
func ByID(id string) (*Chip, error) {
	wanted := strings.ToLower(strings.TrimSpace(id))
	ids := make([]string, len(chips))
	for i, c := range chips {
		if c.ID == wanted || slices.Contains(c.Aliases, wanted) {
			return c, nil
		}
		ids[i] = c.ID
	}
	return nil, fmt.Errorf("unknown chip %q: use one of %s", id, strings.Join(ids, ", "))
}
