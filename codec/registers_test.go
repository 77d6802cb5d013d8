package codec

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// The bytes in these tests are worked out by hand from the datasheets: a round trip
// alone would pass a mistake made in both directions.

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	require.NoError(t, err)
	return data
}

// filled is size bytes of fill, with hex text laid over it at the given offsets.
func filled(t *testing.T, size int, fill byte, parts map[int]string) []byte {
	t.Helper()
	data := make([]byte, size)
	for i := range data {
		data[i] = fill
	}
	for offset, text := range parts {
		copy(data[offset:], unhex(t, text))
	}
	return data
}

// sampleRange has a different value in every field, and one state in each table
// whose first phase tells the tables apart.
func sampleRange(c *chip.Chip, mode chip.Mode) lut.Range {
	r := lut.NewRange(c, mode)
	r.Rate, r.VGH, r.VSH, r.VSL, r.VSHR, r.VCOM = 100*chip.Hertz, c.VGH.Values()[1], 11000, -10000, 5000, -1500
	for i := range r.Tables {
		levels := lut.Levels(r.Tables[i].Name)
		s := lut.NewState(5, lut.Phase{Level: levels[i%4], Frames: 1 + i}, lut.Phase{Level: levels[1], Frames: 2},
			lut.Phase{Level: levels[2], Frames: 3}, lut.Phase{Level: levels[3], Frames: 4})
		if c.States.SharedTiming {
			s.Phases[0].Frames = 1
		}
		if c.States.PairRepeat.Max > 1 {
			s.RepeatAB, s.RepeatCD = 6, 7
		}
		r.Tables[i].States = []lut.State{s}
	}
	return r
}

func flagState(c *chip.Chip, r *lut.Range, index int) *lut.State {
	for len(r.Tables[0].States) <= index {
		r.Tables[0].States = append(r.Tables[0].States, lut.EmptyState(c))
	}
	return &r.Tables[0].States[index]
}

func requireRegisters(t *testing.T, c *chip.Chip, r lut.Range, want Registers) {
	t.Helper()
	got, err := EncodeRegisters(c, &r)
	require.NoError(t, err)
	require.Equal(t, want, got)
	back, _, err := DecodeRegisters(c, r.Mode, want)
	require.NoError(t, err)
	require.Equal(t, r, back)
}

func table(t *testing.T, size int, start string) []byte {
	t.Helper()
	return filled(t, size, 0, map[int]string{0: start})
}

func TestUC8176Registers(t *testing.T) {
	c := chipByID(t, "uc8176")
	r := sampleRange(c, chip.BW)
	flagState(c, &r, 0).XON = lut.BothPairs
	flagState(c, &r, 6).VCOMHigh = true
	r.Options = lut.Values{chip.OptionVCOMHV: 1}
	requireRegisters(t, c, r, Registers{
		0x01: unhex(t, "03 06 2B 26 0D"), 0x30: {0x3A}, 0x82: {0x1C},
		0x20: filled(t, 44, 0, map[int]string{0: "1B 01 02 03 04 05", 42: "01 40"}),
		0x21: table(t, 42, "5B 02 02 03 04 05"), 0x22: table(t, 42, "9B 03 02 03 04 05"),
		0x23: table(t, 42, "DB 04 02 03 04 05"), 0x24: table(t, 42, "1B 05 02 03 04 05"),
	})
}

func TestUC8151DRegisters(t *testing.T) {
	c := chipByID(t, "uc8151d")
	r := sampleRange(c, chip.BWR)
	flagState(c, &r, 5).XON = lut.BothPairs
	r.Options = lut.Values{chip.OptionExtraStates: 2, chip.OptionDummyState: 5}
	requireRegisters(t, c, r, Registers{
		0x01: unhex(t, "03 02 17 12 0D"), 0x30: {0x3A}, 0x82: {0x1C}, 0x2A: {0x20, 0x25},
		0x20: table(t, 60, "1B 01 02 03 04 05"), 0x21: make([]byte, 36), 0x22: table(t, 60, "5B 02 02 03 04 05"),
		0x23: table(t, 36, "9B 03 02 03 04 05"), 0x24: table(t, 36, "DB 04 02 03 04 05"),
	})
}

func TestJD79686Registers(t *testing.T) {
	c := chipByID(t, "jd79686")
	r := sampleRange(c, chip.BWR)
	flagState(c, &r, 9).XON = lut.BothPairs
	flagState(c, &r, 1).VCOMHigh = true
	r.Options = lut.Values{chip.OptionVCOMHV: 1, chip.OptionVCOMStates: 8}
	requireRegisters(t, c, r, Registers{
		0x01: unhex(t, "03 0E 2B 26 1A"), 0x30: {0x3A}, 0x82: {0x1C}, 0x25: unhex(t, "02 00 00 02"), 0x26: {0x07},
		0x20: table(t, 60, "1B 01 02 03 04 05"), 0x21: make([]byte, 42), 0x22: table(t, 60, "5B 02 02 03 04 05"),
		0x23: table(t, 42, "9B 03 02 03 04 05"), 0x24: table(t, 42, "DB 04 02 03 04 05"),
	})
}

func solomonRegisters(t *testing.T, size int, block map[int]string) Registers {
	t.Helper()
	return Registers{0x32: filled(t, size, 0, block), 0x3F: {0x22}, 0x03: {0x04}, 0x04: unhex(t, "2D A8 1E"), 0x2C: {0x3C}}
}

func TestBlock227(t *testing.T) {
	c := chipByID(t, "ssd1683")
	const rest = " 42 83 C4 06 07"
	r := sampleRange(c, chip.BWR)
	flagState(c, &r, 0).XON = lut.PairAB
	flagState(c, &r, 7).XON = lut.PairCD
	requireRegisters(t, c, r, solomonRegisters(t, 227, map[int]string{
		0: "05 01" + rest, 56: "05 42" + rest, 112: "05 83" + rest, 168: "05 C4" + rest, 224: "04 01 80",
	}))
	// White to black lies at 84, under the vendor's name LUTBW.
	requireRegisters(t, c, sampleRange(c, chip.BW), solomonRegisters(t, 227, map[int]string{
		0: "05 01" + rest, 42: "05 42" + rest, 126: "05 83" + rest, 84: "05 C4" + rest, 168: "05 05" + rest, 224: "04",
	}))
}

func TestBlock153(t *testing.T) {
	c := chipByID(t, "ssd1680")
	const timing = "01 02 05 03 04 06 04"
	r := sampleRange(c, chip.BW)
	r.Tables[0].States[0].XON = lut.PairAB
	for i := range r.Tables {
		last := lut.NewState(256, lut.Phase{Frames: 255})
		last.Rate = 37500
		r.Tables[i].States = append(r.Tables[i].States, last)
	}
	r.Table(chip.TableBB).States[1].Phases[3].Level = lut.VSH
	requireRegisters(t, c, r, solomonRegisters(t, 153, map[int]string{
		0: "1B 01", 12: "9B", 24: "DB", 36: "5B", 48: "1B", 60: timing + "FF 00 00 00 00 00 FF", 144: "49 44 44 44 44 44 80",
	}))
	r = sampleRange(c, chip.BWR)
	r.Table(chip.TableRed2).States[0].Phases[3].Level = lut.Ground
	requireRegisters(t, c, r, solomonRegisters(t, 153, map[int]string{
		0: "DB", 12: "9B", 24: "5B", 36: "18", 48: "1B", 60: timing, 144: "44 44 44 44 44 44",
	}))
}

func TestWrongRegistersAreRefused(t *testing.T) {
	block := func(size int) Registers { return Registers{0x32: filled(t, size, 1, nil)} }
	for _, tc := range []struct {
		chip    string
		regs    Registers
		message string
	}{
		{"ssd1680a", block(153), "--chip ssd1680"},
		{"ssd1683", block(159), "--chip ssd1680"},
		{"ssd1680", block(227), "--chip ssd1680a or --chip ssd1683"},
		{"ssd1680", block(76), "--chip ssd1675a or --chip ssd1619a"},
		{"ssd1680", block(154), "byte 153 is not zero"},
		{"ssd1680", Registers{0x32: filled(t, 159, 1, nil), 0x2C: {0x28}}, "register 0x2C is 28"},
		{"uc8176", block(153), "--chip ssd1680, ssd1680a, ssd1683"},
		{"uc8176", Registers{}, "add the tables"},
		{"uc8151d", Registers{0x23: filled(t, 42, 1, nil)}, "register 0x23 has 42 bytes, but uc8151d holds 36"},
		{"jd79686", Registers{0x20: filled(t, 57, 1, nil)}, "7-byte states"},
		{"jd79686", Registers{0x20: {0, 1, 0, 0, 0, 1}, 0x00: {0xBF, 0x0D}}, "7-byte states"},
	} {
		_, _, err := DecodeRegisters(chipByID(t, tc.chip), chip.BW, tc.regs)
		require.ErrorContains(t, err, tc.message)
	}
}

func TestMissingRegistersAreNoted(t *testing.T) {
	r, notes, err := DecodeRegisters(chipByID(t, "uc8176"), chip.BWR, Registers{
		0x01: unhex(t, "03 00 2B 2B"), 0x20: {0, 1, 0, 0, 0, 1}, 0x22: {0}, 0x23: make([]byte, 60),
	})
	require.NoError(t, err)
	assert.Equal(t, []string{
		"not given, so left to the panel, and analysed at the chip's reset value: 0x01 PWR from byte 4, 0x30 PLL, 0x82 VDCS",
		"not given, so taken as empty: 0x24 LUTBB/LUTB",
	}, notes)
	assert.Equal(t, []chip.Key{chip.KeyRate, chip.KeyVSHR, chip.KeyVCOM}, r.Unset)
	assert.Equal(t, 50*chip.Hertz, r.Rate)
	assert.Equal(t, chip.Millivolts(3000), r.VSHR)
}

func TestTrailingBytesOfABlockAreItsVoltages(t *testing.T) {
	r, notes, err := DecodeRegisters(chipByID(t, "ssd1680"), chip.BW, Registers{0x32: filled(t, 159, 0, map[int]string{153: "07 15 4B B0 3A 28"})})
	require.NoError(t, err)
	assert.Empty(t, notes)
	assert.Equal(t, []chip.Millivolts{19000, 17000, 5800, -17000, -1000}, []chip.Millivolts{r.VGH, r.VSH, r.VSHR, r.VSL, r.VCOM})
	assert.Equal(t, lut.Values{chip.OptionEnd: 7}, r.Options)
}

func TestResidueLapsesUnderAnEdit(t *testing.T) {
	c := chipByID(t, "uc8176")
	r, _, err := DecodeRegisters(c, chip.BWR, Registers{0x30: {0x32}, 0x20: {0}, 0x21: {0x40, 9, 0, 0, 0, 1}})
	require.NoError(t, err)
	regs, err := EncodeRegisters(c, &r)
	require.NoError(t, err)
	assert.Equal(t, []byte{0x32}, regs[0x30], "the second code for 86 Hz")
	assert.Equal(t, []byte{0x40, 9}, regs[0x21][:2], "a table that mode bwr does not use")

	edited := sampleRange(c, chip.BW)
	edited.Table(chip.TableWW).States, edited.Residue = nil, r.Residue
	regs, err = EncodeRegisters(c, &edited)
	require.NoError(t, err)
	assert.Equal(t, []byte{0x3A}, regs[0x30])
	assert.Equal(t, make([]byte, 42), regs[0x21], "stale bytes must not become a live table")
}

func TestStateBytes(t *testing.T) {
	command, offsets := StateBytes(chipByID(t, "ssd1680"), chip.BW, chip.TableWB, 1)
	assert.Equal(t, byte(0x32), command)
	assert.Equal(t, []int{25, 67, 68, 69, 70, 71, 72, 73}, offsets)
	command, offsets = StateBytes(chipByID(t, "uc8176"), chip.BWR, chip.TableWhite, 2)
	assert.Equal(t, byte(0x23), command)
	assert.Equal(t, []int{12, 13, 14, 15, 16, 17}, offsets)
}
