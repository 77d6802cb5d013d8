package otpview

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// run is a line of bytes that have one name, or none.
type run struct {
	address, size int
	name          string
}

// namer collects what each byte of a region holds, by its address. Several fields may share one.
type namer map[int][]string

func (n namer) add(address, size int, name string) {
	for at := address; at < address+size; at++ {
		if !slices.Contains(n[at], name) {
			n[at] = append(n[at], name)
		}
	}
}

// runs parts a region into lines.
func runs(p *lut.Project, region codec.Region) (lines []run) {
	n := namer{}
	switch region.Kind {
	case codec.RegionRange:
		n.block(p.Chip, p.Ranges[region.Range].Mode, region.Address)
	case codec.RegionHeader, codec.RegionSettings:
		if p.Chip.OTP.Selection == chip.LastMatch {
			n.slotTable(p, region)
		} else {
			n.bank(p)
		}
	default:
	}
	for at := region.Address; at < region.Address+region.Size; at++ {
		name := strings.Join(n[at], ", ")
		if last := len(lines) - 1; last >= 0 && lines[last].name == name && lines[last].size < dumpPerLine {
			lines[last].size++
		} else {
			lines = append(lines, run{at, 1, name})
		}
	}
	return lines
}

func (n namer) block(c *chip.Chip, mode chip.Mode, start int) {
	for _, piece := range c.OTP.Layout.Block[mode] {
		register, _ := c.Register(piece.Command)
		shared := len(slices.DeleteFunc(slices.Clone(c.Tables[mode]), func(s chip.TableShape) bool { return s.Command != piece.Command })) > 1
		if !shared {
			n.add(start+piece.Offset, piece.Length, fmt.Sprintf("0x%02X %s", register.Command, register.Name))
			continue
		}
		for at, name := range sharedNames(c, mode, register)[piece.From:][:piece.Length] {
			n.add(start+piece.Offset+at, 1, name)
		}
	}
}

// sharedNames names the bytes of a register that holds several tables.
func sharedNames(c *chip.Chip, mode chip.Mode, register chip.Register) []string {
	owners := namer{}
	for _, shape := range c.Tables[mode] {
		for state := range shape.Capacity {
			if command, offsets := codec.StateBytes(c, mode, shape.Name, state); command == register.Command {
				for _, offset := range offsets {
					owners.add(offset, 1, string(shape.Name))
				}
			}
		}
	}
	names := make([]string, register.Size)
	for at := range names {
		names[at] = fmt.Sprintf("0x%02X %s", register.Command, register.Name)
		if len(owners[at]) == 1 {
			names[at] += ": " + owners[at][0]
		} else if len(owners[at]) > 1 {
			names[at] += ": shared by the tables"
		}
	}
	return names
}

func (n namer) slotTable(p *lut.Project, table codec.Region) {
	size := table.Size / p.Chip.OTP.Layout.Ranges
	for slot := range p.Ranges {
		n.add(table.Address+slot*size, size, fmt.Sprintf("bounds of range %d", slot))
	}
}

func (n namer) bank(p *lut.Project) {
	otp := &p.Chip.OTP
	base, layout := p.Bank*otp.BankSize(), &otp.Layout
	n.add(base, 1, "check code")
	n.add(base+max(otp.LateVersion, 1), otp.VersionBytes, "version")
	n.add(base+layout.Boundaries, layout.Ranges-1, "temperature boundaries")
	n.add(base+layout.SettingsKey, 1, "key that turns the settings on")
	for _, s := range layout.Settings {
		n.add(base+s.Offset, s.Size(), s.Name)
	}
	if otp.MaxSpares > 0 {
		n.add(base+otpmap.RemapOffset, len(otpmap.Backups), "which range each backup serves")
		n.add(base+otpmap.SelectorOffset, 1, "bank selector")
	}
}
