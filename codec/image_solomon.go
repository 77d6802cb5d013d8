package codec

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// slotBank is the OTP of the Solomon parts: waveform slots, then a table with the
// bounds of each (SSD1680A, SSD1680: 6.9 to 6.11).
type slotBank struct{}

func (slotBank) modes(c *chip.Chip, _ []byte, hints ImageHints) (modes []chip.Mode, notes []string, err error) {
	modes = make([]chip.Mode, c.OTP.Layout.Ranges)
	for slot := range modes {
		switch {
		case hints.Options != nil:
			modes[slot] = hints.Options.mode(slot)
		case hints.Mode != "":
			modes[slot] = hints.Mode
		default:
			modes[slot] = chip.BWR
			notes = []string{"an image does not hold the mode of its ranges: all are read as bwr (display mode 1); --mode bw reads them as display mode 2"}
		}
	}
	return modes, notes, nil
}

func boundsSize(c *chip.Chip) int {
	return (c.OTP.Size - c.OTP.Layout.Boundaries) / c.OTP.Layout.Ranges
}

func boundsEntry(c *chip.Chip, bank []byte, slot int) []byte {
	return bank[c.OTP.Layout.Boundaries+slot*boundsSize(c):][:boundsSize(c)]
}

// An entry is two signed numbers of equal width, the lower bound in the low bits.
// Their extremes stand for open ends.
func boundsWidth(entry []byte) (bits int, highest int32) {
	bits = 4 * len(entry)
	return bits, 1<<(bits-1) - 1
}

func readBounds(c *chip.Chip, entry []byte) (above, upTo chip.Temperature) {
	var word int32
	for i, b := range entry {
		word |= int32(b) << (8 * i)
	}
	bits, highest := boundsWidth(entry)
	bound := func(field, openCode int32, open chip.Temperature) chip.Temperature {
		if field = field << (32 - bits) >> (32 - bits); field == openCode {
			return open
		}
		return chip.Temperature(field) * c.OTP.TemperatureStep
	}
	return bound(word, ^highest, chip.OpenBottom), bound(word>>bits, highest, chip.OpenTop)
}

func writeBounds(c *chip.Chip, r *lut.Range, entry []byte) {
	bits, highest := boundsWidth(entry)
	field := func(t chip.Temperature) int32 {
		return min(max(int32(t/c.OTP.TemperatureStep), ^highest), highest) & (1<<bits - 1)
	}
	word := field(r.Above) | field(r.UpTo)<<bits
	for i := range entry {
		entry[i] = byte(word >> (8 * i))
	}
}

func (slotBank) read(p *lut.Project, bank []byte, modes []chip.Mode, decode rangeDecoder) error {
	c := p.Chip
	table := bytes.TrimRight(bank[c.OTP.Layout.Boundaries:], "\x00")
	for slot := range (len(table) + boundsSize(c) - 1) / boundsSize(c) {
		r := decode(c, modes[slot], blockRegisters(c, modes[slot], otpmap.Block(c, bank, slot)))
		r.Above, r.UpTo = readBounds(c, boundsEntry(c, bank, slot))
		p.Ranges = append(p.Ranges, r)
	}
	if !slices.ContainsFunc(p.Ranges, canMatch) {
		return fmt.Errorf("no entry of the range table at 0x%04X holds any temperature: %s", c.OTP.Layout.Boundaries, readAgain)
	}
	return nil
}

func canMatch(r lut.Range) bool { return r.Above < r.UpTo }

func (slotBank) write(p *lut.Project, bank []byte) error {
	if !slices.ContainsFunc(p.Ranges, canMatch) {
		return errors.New("no range holds any temperature: each needs above_c below up_to_c")
	}
	for slot := range p.Ranges {
		r := &p.Ranges[slot]
		fillBlock(p.Chip, r.Mode, encodeRange(p.Chip, r), otpmap.Block(p.Chip, bank, slot))
		writeBounds(p.Chip, r, boundsEntry(p.Chip, bank, slot))
	}
	return nil
}
