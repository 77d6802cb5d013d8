package codec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// boundaryBank is the bank of the UltraChip and Jadard parts: a check code, a
// version, rising temperature boundaries, default settings, and a block per range
// (UC8176c: Temperature Range; JD79686A User Guide 4.2).
type boundaryBank struct{}

const (
	lastBoundary      = 0x7F // marks the last range in use
	panelSettingPower = 0x03 // booster on, no soft reset
)

// versionPlaces lists the offsets of the version, from its low byte up.
func versionPlaces(c *chip.Chip) []int {
	places := consecutive(max(c.OTP.LateVersion, 1), c.OTP.VersionBytes)
	if c.OTP.LateVersion > 0 {
		slices.Reverse(places)
	}
	return places
}

func hasSettings(c *chip.Chip, bank []byte) bool {
	return c.OTP.Selection == chip.FirstBoundary && bank[c.OTP.Layout.SettingsKey] == otpmap.CheckCode
}

// statedMode is the mode in the bank's default settings, or "" if it has none.
func statedMode(c *chip.Chip, bank []byte) chip.Mode {
	if !hasSettings(c, bank) {
		return ""
	}
	return modeOfPanelSetting(bank[c.OTP.Layout.SettingsKey+1])
}

func (boundaryBank) modes(c *chip.Chip, bank []byte, hints ImageHints) (modes []chip.Mode, notes []string, err error) {
	mode := statedMode(c, bank)
	switch {
	case mode == "" && hints.Mode == "":
		mode = chip.BWR
		notes = []string{"the image has no default settings, so its mode is taken as the chip's reset value, bwr; --mode bw reads it as black/white"}
	case mode == "":
		mode = hints.Mode
	case hints.Mode != "" && hints.Mode != mode && bank[0] == otpmap.CheckCode:
		return nil, nil, fmt.Errorf("the image's own settings select mode %s, not %s: leave out --mode", mode, hints.Mode)
	}
	return slices.Repeat([]chip.Mode{mode}, c.OTP.Layout.Ranges), notes, nil
}

// readHeader returns the upper bound of each range in use, and what is wrong with the header.
func readHeader(c *chip.Chip, bank []byte, maxRanges int) (bounds []chip.Temperature, problems []string) {
	if bank[0] != otpmap.CheckCode {
		problems = append(problems, fmt.Sprintf("the check code at 0x000 is 0x%02X, not 0xA5", bank[0]))
	}
	first := c.OTP.Layout.Boundaries
	for i, b := range bank[first:][:maxRanges-1] {
		if b == lastBoundary {
			break
		}
		bound := chip.Temperature(int8(b)) * chip.Degree
		if i > 0 && bound <= bounds[i-1] {
			return nil, append(problems, fmt.Sprintf("the temperature boundaries are out of order: %v at 0x%03X follows %v", bound, first+i, bounds[i-1]))
		}
		bounds = append(bounds, bound)
	}
	return append(bounds, chip.OpenTop), problems
}

func (boundaryBank) read(p *lut.Project, bank []byte, modes []chip.Mode, decode rangeDecoder) error {
	c := p.Chip
	for i, at := range versionPlaces(c) {
		p.Version |= uint32(bank[at]) << (8 * i)
	}
	if p.OmitSettings = !hasSettings(c, bank); !p.OmitSettings {
		p.Settings = readSettings(c, bank)
	}
	backups, problems := readRemap(p, bank)
	bounds, headerProblems := readHeader(c, bank, p.MaxRanges())
	if problems = append(headerProblems, problems...); problems != nil {
		return fmt.Errorf("%s: %s", strings.Join(problems, "; "), readAgain)
	}
	above := chip.OpenBottom
	for i, upTo := range bounds {
		n := servingBlock(c, i, backups[i])
		block := otpmap.Block(c, bank, n)
		if otpmap.IsErased(c, block) {
			return fmt.Errorf("the boundaries give %d ranges, but the block of range %d at 0x%03X is erased: %s", len(bounds), i, c.OTP.Layout.BlockAddress(n), readAgain)
		}
		r := decode(c, modes[i], loadedRegisters(c, modes[i], bank, block))
		r.Above, r.UpTo, r.Backup = above, upTo, backups[i]
		// The state counts are the bank's, and so is their residue.
		r.Residue = withoutArea(r.Residue, registerArea(cmdStateCounts))
		p.Ranges, above = append(p.Ranges, r), upTo
	}
	return nil
}

func (boundaryBank) write(p *lut.Project, bank []byte) error {
	c, layout := p.Chip, &p.Chip.OTP.Layout
	faults := checkAdjoining(p)
	if p.OmitSettings && p.Spares > 0 {
		faults.Addf(lut.InProject("spares"), "spares are recorded in the default settings, which this project omits: keep the settings, or reserve none")
	}
	if faults != nil {
		return faults
	}
	bank[0] = otpmap.CheckCode
	for i, at := range versionPlaces(c) {
		bank[at] = byte(p.Version >> (8 * i))
	}
	writeBoundaries(p, bank[layout.Boundaries:][:layout.Ranges-1])
	if !p.OmitSettings {
		bank[layout.SettingsKey] = otpmap.CheckCode
		writeSettings(c, p.Settings, bank)
		bank[layout.SettingsKey+1] |= panelSettingPower
		if p.Ranges[0].Mode == chip.BW {
			bank[layout.SettingsKey+1] |= panelSettingBW
		}
		writeJadardSettings(p, bank)
	}
	for _, piece := range c.OTP.Shared {
		copy(bank[piece.Offset:][:piece.Length], encodeRange(c, &p.Ranges[0])[piece.Command])
	}
	for i := range p.Ranges {
		r := &p.Ranges[i]
		block := otpmap.Block(c, bank, servingBlock(c, i, r.Backup))
		fillBlock(c, r.Mode, encodeRange(c, r), block)
		checkStored(c, lut.InRange(i), r, loadedRegisters(c, r.Mode, bank, block), &faults)
	}
	return faults.Err()
}

func writeBoundaries(p *lut.Project, table []byte) {
	last := len(p.Ranges) - 1
	for i := range table {
		switch {
		case i < last:
			table[i] = byte(p.Ranges[i].UpTo / chip.Degree)
		// JD79686 has no documented end mark, and an erased boundary would mean -1 °C.
		case i == last, p.Chip.Commands == chip.JadardCommands:
			table[i] = lastBoundary
		}
	}
}

// checkAdjoining reports ranges that a table of boundaries cannot express.
func checkAdjoining(p *lut.Project) (faults lut.Faults) {
	last := len(p.Ranges) - 1
	for i := range p.Ranges {
		r, at := p.Ranges[i], lut.InRange(i)
		if i > 0 && r.Above.Open() {
			r.Above = p.Ranges[i-1].UpTo // the earlier ranges win below that anyway
		}
		switch {
		case r.Mode != p.Ranges[0].Mode:
			faults.Addf(at.InField("mode"), "%s has one mode for all ranges, and range 0 is %s", p.Chip, p.Ranges[0].Mode)
		case i == 0 && r.Above > chip.Coldest:
			faults.Addf(at.InField("above_c"), "%s uses its first range for everything colder too: leave this bound open", p.Chip)
		case i > 0 && r.Above != p.Ranges[i-1].UpTo:
			faults.Addf(at.InField("above_c"), "%v, but range %d ends at %v: on %s each range starts where the last one ends", r.Above, i-1, p.Ranges[i-1].UpTo, p.Chip)
		case i == last && r.UpTo < chip.Warmest:
			faults.Addf(at.InField("up_to_c"), "%s uses its last range for everything warmer too: leave this bound open", p.Chip)
		case i < last && (r.UpTo >= chip.Warmest || r.UpTo <= r.Above):
			faults.Addf(at.InField("up_to_c"), "the range is %s: on %s boundaries rise, and only the last range reaches %v", r.Bounds(), p.Chip, chip.Warmest)
		}
	}
	return faults
}
