package codec

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
)

// These waveforms were worked out by hand from each datasheet's layout.

func fiveTableExample(t *testing.T, groups int, tail string) []byte {
	block := make([]byte, 10*groups)
	for table, levels := range []string{"80 60 40", "40 60 80", "80 60 40", "40 60 80"} {
		copy(block[table*groups:], unhex(t, levels))
	}
	copy(block[5*groups:], unhex(t, "0C 02 00 00 00  06 06 00 00 02  0C 02 00 00 00"))
	return append(block, unhex(t, tail)...)
}

func gates(n int) []byte { return []byte{byte(n - 1), byte((n - 1) >> 8), 0} }

func TestWorkedExamplesOfTheLaterChips(t *testing.T) {
	sixByte, vcom := unhex(t, "60 0C 0C 00 00 02  80 14 02 00 00 01"), unhex(t, "00 0C 0C 00 00 02  00 14 02 00 00 01")
	sevenByte := unhex(t, "02 46 86 83 01 02 03  01 8A 02 45 00 01 00")
	seventy := fiveTableExample(t, 7, "17 41 A8 32 30 0A")
	ssd1681 := filled(t, 159, 0, map[int]string{0: "90", 12: "60", 24: "90", 36: "60", 60: "05 05 02 04 00 00 01", 144: "40", 153: "22 17 41 A8 32 3C"})
	phases := func(frames string) []byte { return filled(t, 30, 0, map[int]string{0: "99 66 00", 20: frames}) }
	for _, tc := range []struct {
		chip   string
		regs   Registers
		frames int
		ms     float64
		rails  string // VGH, VSH, VSL, VSHR where the chip has it, VCOM
	}{
		{"uc8179", Registers{0x20: vcom, 0x23: sixByte, 0x30: {0x09}, 0x01: unhex(t, "07 10 2B 3F 03"), 0x82: {0x12}}, 70, 875, "9 11 -15 3 -1"},
		{"uc8175", Registers{0x23: sixByte, 0x30: {0x1B}, 0x01: unhex(t, "03 00 2B 3F"), 0x82: {0x12}}, 70, 1000, "16 11 -11 -1"},
		{"il91874", Registers{0x20: append([]byte{0, 0}, vcom...), 0x23: sixByte, 0x30: {0x40}, 0x01: unhex(t, "03 00 2B 2B 43"), 0x82: {0x12}}, 70, 896, "16 11 -11 -3 -1"},
		{"uc8253", Registers{0x23: sevenByte, 0x30: {0x0D}, 0x01: unhex(t, "03 10 2B 2B 86"), 0x82: {0x12}}, 84, 1200, "20 11 -11 3 -1.9"},
		{"uc8276", Registers{0x23: sevenByte, 0x30: {0x1F}}, 84, 420, "unset unset unset unset unset"},
		{"jd79653", Registers{0x23: sevenByte, 0x31: {1}, 0x30: {0x3A}, 0x01: unhex(t, "03 00 2B 2B 03"), 0x82: {0x12}}, 84, 840, "10 12.2 -12.2 3 -1"},
		{"jd79653", Registers{0x23: sevenByte, 0x31: {0}, 0x25: unhex(t, "3C 3A 3C 3C 3C 3C 3C 3C")}, 84, 1560, "unset unset unset unset unset"},
		{"ssd1675a", Registers{0x32: seventy, 0x01: gates(296)}, 64, 1276.9, "20 15 -15 5 unset"},
		{"ssd1675a", Registers{0x32: seventy, 0x01: gates(250)}, 64, 1106.2, "20 15 -15 5 unset"},
		{"ssd1619a", Registers{0x32: seventy, 0x01: gates(300)}, 64, 1291.8, "20 15 -15 5 unset"},
		{"ssd1675b", Registers{0x32: fiveTableExample(t, 10, "17 41 A8 32 3C 25 06"), 0x01: gates(296)}, 64, 639.4, "20 15 -15 5 -1.5"},
		{"ssd1677", Registers{0x32: fiveTableExample(t, 10, "24 22 22 22 22 17 41 A8 32 3C 00 00")}, 64, 920, "20 15 -15 5 -1.5"},
		{"ssd1681", Registers{0x32: ssd1681}, 68, 680, "20 15 -15 5 -1.5"},
		{"ssd1608", Registers{0x32: phases("CC 02"), 0x01: gates(296), 0x3A: {0x1A}, 0x3B: {8}, 0x03: {0xEA}, 0x04: {0x0A}, 0x2C: {0x9B}}, 26, 519.1, "22 15 -15 -3"},
		{"ssd1608", Registers{0x32: phases("4C 02"), 0x01: gates(296), 0x3A: {0x1A}, 0x3B: {8}}, 18, 359.4, "unset unset unset unset"},
		{"ssd1607", Registers{0x32: phases("CC 02"), 0x01: gates(300), 0x2C: {0xA8}}, 26, 519.1, "unset unset unset -3.26"},
		{"il3895", Registers{0x32: filled(t, 32, 0, map[int]string{0: "99 66", 16: "25 23", 29: "06 19 0B"}), 0x01: {0xF9, 0}}, 80, 1597.4, "unset 15 -15 unset"},
	} {
		c := chipByID(t, tc.chip)
		r, _, err := DecodeRegisters(c, chip.BW, tc.regs)
		require.NoError(t, err, c)
		duration, known := r.Duration(c)
		require.True(t, known, c)
		assert.Equal(t, tc.frames, r.Frames(c), c)
		assert.InDelta(t, tc.ms, duration.Seconds()*1000, 0.06, c)
		var rails []string
		for _, rail := range r.Rails(c) {
			rails = append(rails, r.Value(c, rail.Key()).Text())
		}
		assert.Equal(t, tc.rails, strings.Join(rails, " "), c)
	}
}

func TestAPhaseByteHasALevelForEachTable(t *testing.T) {
	c := chipByID(t, "ssd1608")
	r, _, err := DecodeRegisters(c, chip.BW, Registers{0x32: filled(t, 30, 0, map[int]string{0: "1B", 20: "4C"})})
	require.NoError(t, err)
	var got []string
	for _, table := range r.Tables {
		got = append(got, fmt.Sprint(table.Name, table.States[0].Phases[:2]))
	}
	assert.Equal(t, []string{"vcom[{gnd 12} {gnd 4}]", "ww[{gnd 12} {gnd 4}]", "bw[{vsl 12} {gnd 4}]", "wb[{vsh 12} {gnd 4}]", "bb[{float 12} {gnd 4}]"}, got)
}

func TestWithNoGateCountThereIsNoDuration(t *testing.T) {
	c := chipByID(t, "ssd1675a")
	r, _, err := DecodeRegisters(c, chip.BWR, Registers{0x32: fiveTableExample(t, 7, "17 41 A8 32 30 0A")})
	require.NoError(t, err)
	_, known := r.Duration(c)
	assert.False(t, known)
	require.ErrorContains(t, r.Value(c, chip.KeyRate).Parse("50"), "name the panel")

	r.SetGates(c, 296)
	assert.Equal(t, "50.12 Hz", r.Rate.String())
	require.NoError(t, r.Value(c, chip.KeyRate).Parse("100.1"))
	regs, err := EncodeRegisters(c, &r)
	require.NoError(t, err)
	assert.Equal(t, [][]byte{{0x27, 0x01}, {0x25}, {0x06}}, [][]byte{regs[0x01], regs[0x3A], regs[0x3B]})
}

// With 296 gates, 64 dummy lines of 30 µs and 4 of 36 µs make the same rate.
func TestAGateCountDoesNotChangeTheRateCode(t *testing.T) {
	c := chipByID(t, "ssd1675a")
	r, _, err := DecodeRegisters(c, chip.BWR, Registers{0x32: fiveTableExample(t, 7, "17 41 A8 32 40 06")})
	require.NoError(t, err)
	for _, count := range []int{296, 250, 296} {
		r.SetGates(c, count)
		rate := r.Value(c, chip.KeyRate)
		require.NoError(t, rate.Parse(rate.Text()))
		regs, err := EncodeRegisters(c, &r)
		require.NoError(t, err)
		assert.Equal(t, [][]byte{{0x40}, {0x06}}, [][]byte{regs[0x3A], regs[0x3B]}, count)
	}
	r.Rate = r.Rates(c).Nearest(50 * chip.Hertz)
	assert.Equal(t, r.Rate.Number(), r.Value(c, chip.KeyRate).Text())
}

func TestPublishedFrameRates(t *testing.T) {
	reader := csv.NewReader(bytes.NewReader(corpus.Read(t, "solomon-frame-rates.tsv")))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 148)
	for _, row := range rows[1:] {
		c := chipByID(t, row[0])
		count, _ := strconv.Atoi(row[1])
		nominal, _ := strconv.ParseFloat(row[2], 64)
		r, _, err := DecodeRegisters(c, chip.BW, Registers{0x32: {1}, 0x01: gates(count), 0x3A: unhex(t, row[3]), 0x3B: unhex(t, row[4])})
		require.NoError(t, err)
		assert.InEpsilon(t, nominal, r.Rate.Hertz(), 0.006, row)
	}
}

func TestNoByteTurnsOnInternalVPP(t *testing.T) {
	c := chipByID(t, "uc8179")
	r, notes, err := DecodeRegisters(c, chip.BW, Registers{0x20: {0, 1, 0, 0, 0, 1}, 0x01: unhex(t, "07 97 26 26 1B")})
	require.NoError(t, err)
	assert.Contains(t, strings.Join(notes, "\n"), "own programming voltage")
	r.Residue = append(r.Residue, lut.Patch{Area: "r01", Offset: 1, Plain: 0x17, Kept: "\x97"})
	regs, err := EncodeRegisters(c, &r)
	require.NoError(t, err)
	assert.Equal(t, unhex(t, "07 17 26 26 1B"), regs[0x01])
}

func TestTheSwitchToBlackWhiteStatesIsAnOption(t *testing.T) {
	for id, regs := range map[string]Registers{"uc8179": {0x2B: {2, 0, 0x0F}}, "uc8253": {0x2A: {0, 0, 0, 0x0F, 2}}} {
		c := chipByID(t, id)
		regs[0x23] = []byte{1, 1, 0, 0, 0, 1}
		r, _, err := DecodeRegisters(c, chip.BWR, regs)
		require.NoError(t, err)
		assert.Equal(t, lut.Values{chip.OptionBWOnly: 2}, r.Options, id)
		if c.Can.Burn {
			_, err = EncodeImage(&lut.Project{Chip: c, Ranges: []lut.Range{r}})
			require.ErrorContains(t, err, "bw_only: the OTP of uc8179 does not store this for each range")
		}
	}
}

func TestUC8179Image(t *testing.T) {
	c := chipByID(t, "uc8179")
	r, _, err := DecodeRegisters(c, chip.BWR, Registers{
		0x01: unhex(t, "07 17 3F 3E 0D"), 0x30: {0x06}, 0x82: {0x1C}, 0x2A: {0x40, 0x01},
		0x20: bytes.Repeat([]byte{0, 1, 0, 0, 0, 1}, 9), 0x24: unhex(t, "40 02 00 00 00 01"), 0x25: unhex(t, "80 03 00 00 00 01"),
	})
	require.NoError(t, err)
	p := &lut.Project{Chip: c, Version: 0x010203, Settings: lut.Values{chip.SettingWidth: 648, chip.SettingHeight: 480}, Ranges: []lut.Range{r}}
	image := encoded(t, p)
	for address, want := range map[int]string{
		0x000: "A5 7F FF", 0x00C: "A5 0F 17 17 17 17 00 31 07 22 51 01 E0", 0x01F: "80 03 00 00 00 01 00",
		0x049: "67 BF 7E 0D 01 1C 00 00 01", 0x049 + 0xBB: "40 02", 0xBE0: "01 02 03 FF",
	} {
		assert.Equal(t, unhex(t, want), image[address:][:len(unhex(t, want))], "at 0x%03X", address)
	}
}

func TestSSD1619AImage(t *testing.T) {
	c, slot := chipByID(t, "ssd1619a"), fiveTableExample(t, 7, "17 41 A8 32 2C 0A")
	r, _, err := DecodeRegisters(c, chip.BWR, Registers{0x32: slot})
	require.NoError(t, err)
	r.Above, r.UpTo = 20*chip.Degree, 25*chip.Degree
	p := &lut.Project{Chip: c, Version: 0x0102, Ranges: []lut.Range{r}}
	assert.Equal(t, filled(t, 1975, 0, map[int]string{0: fmt.Sprintf("% X", slot), 1900: "40 01 19"}), encoded(t, p))
	options, err := EncodeOptions(p)
	require.NoError(t, err)
	assert.Equal(t, [10]byte{5: 1, 6: 2}, options.Display)
}
