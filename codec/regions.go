package codec

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// RegionKind says what a stretch of the OTP is for.
type RegionKind string

// The kinds of region.
const (
	RegionHeader     RegionKind = "header"
	RegionSettings   RegionKind = "settings"
	RegionVendor     RegionKind = "vendor"
	RegionRange      RegionKind = "range"
	RegionSuperseded RegionKind = "superseded" // a range's own block, replaced by a backup
	RegionSpare      RegionKind = "spare"
	RegionFree       RegionKind = "free"
	RegionOtherBank  RegionKind = "other bank"
)

// Region is a stretch of an OTP image.
type Region struct {
	Kind          RegionKind
	Name          string
	Address, Size int
	Range         int // the range that it belongs to, or lut.None
}

// Regions maps the image of a valid project, by rising address. Reserved bytes lie in no region.
func Regions(p *lut.Project) []Region {
	if !p.Chip.Can.Read {
		return nil
	}
	otp, layout := &p.Chip.OTP, &p.Chip.OTP.Layout
	base := p.Bank * otp.BankSize()
	var regions []Region
	add := func(kind RegionKind, name string, address, size int) {
		regions = append(regions, Region{kind, name, address, size, lut.None})
	}
	if otp.Selection == chip.LastMatch {
		add(RegionHeader, "range table", layout.Boundaries, otp.Size-layout.Boundaries)
	} else {
		add(RegionHeader, "check code, version, boundaries", base, layout.Boundaries+layout.Ranges-1)
		add(RegionSettings, "default settings", base+layout.SettingsKey, settingsEnd(p.Chip)-layout.SettingsKey)
	}
	if otp.LateVersion > 0 {
		regions[0].Name = "check code, boundaries"
		add(RegionHeader, "version", base+otp.LateVersion, otp.VersionBytes)
	}
	for _, piece := range otp.Shared {
		add(RegionSettings, "border table", base+piece.Offset, piece.Length)
	}
	for _, area := range otp.VendorAreas {
		if area.Min/otp.BankSize() == p.Bank {
			add(RegionVendor, "chip maker's area", area.Min, area.Max-area.Min+1)
		}
	}
	if otp.Banks > 1 {
		add(RegionOtherBank, fmt.Sprintf("bank %d", 1-p.Bank), otp.BankSize()-base, otp.BankSize())
	}
	for block := range layout.Ranges {
		region := blockRegion(p, block)
		region.Address, region.Size = base+layout.BlockAddress(block), layout.BlockStride
		regions = append(regions, region)
	}
	slices.SortFunc(regions, func(a, b Region) int { return a.Address - b.Address })
	return regions
}

func settingsEnd(c *chip.Chip) (end int) {
	if c.Commands == chip.JadardCommands {
		return stateCountsOffset + 1
	}
	for _, s := range c.OTP.Layout.Settings {
		end = max(end, s.Offset+s.Size())
	}
	return max(end, c.OTP.Layout.SettingsKey+2)
}

func blockRegion(p *lut.Project, block int) Region {
	if block < len(p.Ranges) {
		if p.Ranges[block].Backup != 0 {
			return Region{Kind: RegionSuperseded, Name: fmt.Sprintf("range %d, superseded", block), Range: block}
		}
		return Region{Kind: RegionRange, Name: fmt.Sprintf("range %d", block), Range: block}
	}
	for _, backup := range p.SpareBlocks() {
		if otpmap.SpareNumber(p.Chip, backup) != block {
			continue
		}
		if i := slices.IndexFunc(p.Ranges, func(r lut.Range) bool { return r.Backup == backup }); i >= 0 {
			return Region{Kind: RegionRange, Name: fmt.Sprintf("range %d, in backup %d", i, backup), Range: i}
		}
		return Region{Kind: RegionSpare, Name: fmt.Sprintf("backup %d, unused", backup), Range: lut.None}
	}
	return Region{Kind: RegionFree, Name: "free", Range: lut.None}
}
