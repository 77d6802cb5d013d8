package chip

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestVoltageCodesOfTheDatasheets(t *testing.T) {
	const none = UndefinedVoltage
	for name, tc := range map[string]struct {
		scale Scale[Millivolts]
		want  map[byte]Millivolts
	}{
		"uc8176 VGH":   {known("uc8176").VGH, map[byte]Millivolts{0: 16000, 3: 13000}},
		"uc8176 VDH":   {known("uc8176").VSH, map[byte]Millivolts{0: 2400, 0x26: 10000, 0x2B: 11000, 0x3F: 11000}},
		"uc8151c VDL":  {known("uc8151c").VSL, map[byte]Millivolts{0: -2400, 0x2B: -11000, 0x2C: -11000}},
		"uc8176 VCOM":  {known("uc8176").VCOM, map[byte]Millivolts{0: -100, 0x12: -1000, 0x3A: -3000, 0x3B: none}},
		"uc8151d VGH":  {known("uc8151d").VGH, map[byte]Millivolts{0: 20000, 3: 17000}},
		"uc8151d VDH":  {known("uc8151d").VSH, map[byte]Millivolts{0: 6400, 0x2B: 15000}},
		"uc8151d VDL":  {known("uc8151d").VSL, map[byte]Millivolts{0: -6400, 0x2B: -15000}},
		"uc8151d VDHR": {known("uc8151d").VSHR, map[byte]Millivolts{0: 2400, 0x2B: 11000}},
		"uc8151d VCOM": {known("uc8151d").VCOM, map[byte]Millivolts{0x3B: -3000}},
		"jd79686 VGH":  {known("jd79686").VGH, map[byte]Millivolts{0: 20000, 7: 13000}},
		"jd79686 VSH":  {known("jd79686").VSH, map[byte]Millivolts{0: 2400, 0x3F: 15000}},
		"jd79686 VSHR": {known("jd79686").VSHR, map[byte]Millivolts{0x0F: 3900, 0x56: 11000, 0x57: none}},
		"ssd1680 VGH":  {known("ssd1680").VGH, map[byte]Millivolts{0: 20000, 1: none, 3: 10000, 0x17: 20000, 0x18: none}},
		"ssd1680 VSH1": {known("ssd1680").VSH, map[byte]Millivolts{0: none, 0x22: none, 0x23: 9000, 0x41: 15000, 0x4B: 17000, 0x8E: 2400, 0xCE: 8800}},
		"ssd1680 VSL":  {known("ssd1680").VSL, map[byte]Millivolts{0x0A: -5000, 0x32: -15000, 0x33: none, 0x3A: -17000}},
		"ssd1680 VCOM": {known("ssd1680").VCOM, map[byte]Millivolts{0: none, 8: -200, 0x28: -1000, 0x07: none, 0x36: -1350, 0x78: -3000, 0x79: none}},
		"ssd1683 VSH1": {known("ssd1683").VSH, map[byte]Millivolts{0x21: 8600, 0xA8: none}},
		"ssd1683 VSH2": {known("ssd1683").VSHR, map[byte]Millivolts{0xA8: 5000, 0xCC: 8600, 0xCD: none}},
	} {
		for code, want := range tc.want {
			assert.Equal(t, want, tc.scale.Value(code), "%s code %02X", name, code)
		}
	}
}

func TestRateCodesOfTheDatasheets(t *testing.T) {
	for id, want := range map[string]map[byte]Millihertz{
		"uc8176":   {0x3C: 50000, 0x3A: 100000, 0x39: 200000, 0x29: 150000, 0x0F: 4000, 0x3E: 33000, 0x38: UndefinedRate, 0x07: UndefinedRate},
		"jd79686":  {0x3C: 50000, 0x31: 171000},
		"ssd1680a": {0: UndefinedRate, 1: 25000, 8: 200000, 9: 37500, 0xF: 187500},
		"ssd1683":  {5: 125000, 6: UndefinedRate, 0xC: 112500, 0xD: UndefinedRate},
	} {
		for code, rate := range want {
			assert.Equal(t, rate, known(id).Rates.Value(code), "%s code %02X", id, code)
		}
	}
}

func TestParseIsExact(t *testing.T) {
	c := known("uc8176")
	for text, want := range map[string]Millivolts{"11": 11000, "10.80": 10800, "+2.4": 2400, "010": 10000, "5.": 5000} {
		got, err := c.VSH.Parse(text)
		require.NoError(t, err)
		assert.Equal(t, want, got, text)
	}
	for text, message := range map[string]string{
		"10.1":                 "cannot hold 10.1 V: the nearest are 10 V and 10.2 V",
		"11.1":                 "the nearest are 10.8 V and 11 V",
		"0":                    "the nearest are 2.4 V and 2.6 V",
		"10.00000000000000001": "the nearest are 10 V and 10.2 V",
		"4294978.296":          "cannot hold", // 11 V, were it cut to 32 bits
		"undefined":            "give a number",
		"1e1":                  "not a number",
		"--5":                  "not a number",
		".":                    "not a number",
		"0x5":                  "not a number",
		"1_0":                  "not a number",
		"NaN":                  "not a number",
		"":                     "not a number",
	} {
		_, err := c.VSH.Parse(text)
		require.ErrorContains(t, err, message, text)
	}
	_, err := c.VCOM.Parse("-1.02")
	require.ErrorContains(t, err, "the nearest are -1.05 V and -1 V")
	_, err = c.Rates.Parse("60")
	require.ErrorContains(t, err, "cannot hold 60 Hz: the nearest are 57 Hz and 67 Hz")
	undefinedRate, err := c.Rates.Parse("Undefined")
	require.NoError(t, err)
	assert.Equal(t, UndefinedRate, undefinedRate)
}

func TestNearest(t *testing.T) {
	scale := known("uc8176").VSL
	assert.Equal(t, Millivolts(-11000), scale.Nearest(-15000))
	assert.Equal(t, Millivolts(-5200), scale.Nearest(-5150))
	assert.Equal(t, Millivolts(-2400), scale.Nearest(0))
}

func TestTemperatures(t *testing.T) {
	cold, err := ParseTemperature("-0.0625")
	require.NoError(t, err)
	assert.Equal(t, Temperature(-1), cold)
	assert.Equal(t, "-0.0625 °C", cold.String())
	assert.Empty(t, OpenTop.Number())
	_, err = ParseTemperature("20.1")
	require.ErrorContains(t, err, "the nearest are 20.0625 °C and 20.125 °C")
	_, err = ParseTemperature("268435456")
	require.ErrorContains(t, err, "beyond any chip")
}
