package codec

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

// sampleProject has a range up to each bound, and a last one above them.
func sampleProject(t *testing.T, panelID string, mode chip.Mode, bounds ...chip.Temperature) *lut.Project {
	t.Helper()
	panel, err := chip.PanelByID(panelID)
	require.NoError(t, err)
	p := lut.NewProject(panel.Chip, panel)
	p.Ranges = []lut.Range{sampleRange(p.Chip, mode)}
	for i, bound := range bounds {
		p.Ranges = append(p.Ranges, sampleRange(p.Chip, mode))
		p.Ranges[i].UpTo, p.Ranges[i+1].Above = bound*chip.Degree, bound*chip.Degree
	}
	return p
}

func encoded(t *testing.T, p *lut.Project) []byte {
	t.Helper()
	image, err := EncodeImage(p)
	require.NoError(t, err)
	return image
}

// padded is a state followed by zeros, size bytes in all.
func padded(state string, size int) string {
	return state + " 02 03 04 05" + strings.Repeat("00", size-6)
}

func TestUC8176Image(t *testing.T) {
	p := sampleProject(t, "gdew042z15", chip.BW, -15)
	p.Version = 0x42
	block := "3A 02 2B 26 0D 1C" + padded("1B 01", 44) + padded("5B 02", 42) + padded("9B 03", 42) + padded("DB 04", 42) + padded("1B 05", 42)
	assert.Equal(t, filled(t, 4096, 0xFF, map[int]string{
		0x000: "A5 42 F1 7F",
		0x020: "A5 1F 00 17 17 17 00 77 22 01 90 01 2C 00 00 00 00 00 00 00",
		0x100: block, 0x200: block,
	}), encoded(t, p))
}

func TestUC8151CSettingsHaveOneByteSources(t *testing.T) {
	assert.Equal(t, unhex(t, "A5 1F 00 17 17 17 00 97 22 98 00 98 00 00 00 00 00 00 FF"), encoded(t, sampleProject(t, "gdew0154t8", chip.BW))[0x20:0x33])
}

func TestUC8151DImageInBank1(t *testing.T) {
	p := sampleProject(t, "gdew026m01", chip.BWR, 10)
	p.Bank = 1
	block := "3A 02 17 12 0D 1C 00 00" + padded("1B 01", 60) + padded("5B 02", 60) + padded("9B 03", 36) + padded("DB 04", 36)
	assert.Equal(t, filled(t, 4096, 0xFF, map[int]string{
		0x800: "A5 00 0A 7F",
		0x80B: "A5 CF 00 17 17 17 00 97 22 98 01 28 00 00 00 00 00 03 00",
		0x820: block + block,
	}), encoded(t, p))
}

func TestJD79686ImageWithABackup(t *testing.T) {
	p := sampleProject(t, "okra0583", chip.BWR, 20)
	p.Version, p.Spares, p.Ranges[1].Backup = 0x1234, 2, 2
	flagState(p.Chip, &p.Ranges[1], 8).XON = lut.BothPairs
	flagState(p.Chip, &p.Ranges[1], 2).VCOMHigh = true
	tables := padded("1B 01", 60) + strings.Repeat("00", 42) + padded("5B 02", 60) + padded("9B 03", 42) + padded("DB 04", 42)
	image := encoded(t, p)
	assert.Equal(t, filled(t, 6144, 0xFF, map[int]string{
		0x000: "A5 34 12 14 7F 7F 7F 7F 7F 7F 7F 7F 7F",
		0x020: "A5 8F 03 00 3F 3F 28 00 57 63 31 00 FF 03 00 FF",
		0x030: "FF FF FF 3C 00 00 00 00 57 04 02 88 01 E0 10 2C",
		0x040: "00 00 00 00 00 00 02 0F 03 FF FF FF FF FF FF 0F",
		0x100: "3A 2B 26 1A 1C 60 00 00 00" + tables,
		0xB00: "3A 2B 26 1A 1C 61 00 00 04" + tables,
	}), image)
	assert.Equal(t, 0xB00, BlockAddress(p, 1))
	assert.Subset(t, Regions(p), []Region{
		{RegionSuperseded, "range 1, superseded", 0x200, 256, 1},
		{RegionSpare, "backup 1, unused", 0xA00, 256, lut.None},
		{RegionRange, "range 1, in backup 2", 0xB00, 256, 1},
		{RegionOtherBank, "bank 1", 0xC00, 3072, lut.None},
	})

	// Where both backups name one range, backup 1 wins.
	copy(image[0xA00:0xB00], image[0x100:])
	image[0xA00], image[0x047] = 0x3C, 0x02
	both, _, err := DecodeImage(p.Chip, image, ImageHints{})
	require.NoError(t, err)
	assert.Equal(t, 1, both.Ranges[1].Backup)
	assert.Equal(t, 50*chip.Hertz, both.Ranges[1].Rate)
	assert.Equal(t, image, encoded(t, both))
}

func TestChecksumReply(t *testing.T) {
	sums := DecodeChecksums([13]byte{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 0x82, 0x05})
	assert.Equal(t, Checksums{[11]byte{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, []int{1, 7, 8, 10}}, sums)
	c := chipByID(t, "jd79686")
	image := filled(t, 6144, 0xFF, map[int]string{0xCF1: "0102030405060708090A0B"})
	_, stored := StoredChecksums(c, image, 0)
	assert.False(t, stored)
	inBank1, stored := StoredChecksums(c, image, 1)
	assert.True(t, stored)
	assert.Equal(t, sums.Sums, inBank1)
}

func TestBankInUse(t *testing.T) {
	for id, want := range map[string]int{"uc8151d": 0, "jd79686": 1} {
		c := chipByID(t, id)
		bank, found := BankInUse(c, filled(t, c.OTP.Size, 0xFF, map[int]string{0: "A5", c.OTP.BankSize(): "A5"}))
		assert.True(t, found)
		assert.Equal(t, want, bank, id)
	}
	bank, _ := BankInUse(chipByID(t, "uc8151d"), filled(t, 4096, 0xFF, map[int]string{0: "00", 0x800: "A5"}))
	assert.Equal(t, 1, bank)
}

func requireSelection(t *testing.T, c *chip.Chip, image []byte, want map[chip.Temperature]int) {
	t.Helper()
	p, _, err := DecodeImage(c, image, ImageHints{})
	require.NoError(t, err)
	for degrees, index := range want {
		got, found := p.RangeAt(degrees*chip.Degree, chip.BWR)
		require.True(t, found)
		assert.Equal(t, index, got, "%s at %d °C", c, int(degrees))
	}
}

func TestRangeSelectionExamplesOfTheDatasheets(t *testing.T) {
	for _, id := range []string{"uc8176", "uc8151d"} {
		requireSelection(t, chipByID(t, id), filled(t, 4096, 0, map[int]string{0: "A5 00 F1 FB 00 0A 1E 7F"}),
			map[chip.Temperature]int{-20: 0, -15: 0, -10: 1, 0: 2, 20: 4, 40: 5})
	}
	requireSelection(t, chipByID(t, "jd79686"), filled(t, 6144, 0, map[int]string{0: "A5 00 00 00 05 0A 0F 14 19 7F"}),
		map[chip.Temperature]int{20: 4, 21: 5, 25: 5, 26: 6})
	lastMatchWins := map[chip.Temperature]int{-40: 0, 5: 0, 25: 4, 33: 6, 34: 7, 127: 7}
	requireSelection(t, chipByID(t, "ssd1680a"),
		filled(t, 5640, 0, map[int]string{5592: "8005 050A 0A0F 0F14 1419 191E 1E23 217F"}), lastMatchWins)
	requireSelection(t, chipByID(t, "ssd1680"),
		filled(t, 5832, 0, map[int]string{5724: "000805 50000A A0000F F00014 400119 90011E E00123 10F27F"}), lastMatchWins)
}

func TestSolomonImageAndOptions(t *testing.T) {
	p := sampleProject(t, "gdey027t91", chip.BWR, 0, 1, 2, 3, 4, 5, 6, 7)
	p.Ranges[8] = sampleRange(p.Chip, chip.BW)
	p.Version, p.VCOM, p.UserID[9] = 0x01020304, -1000, 0xEE
	p.Settings = lut.Values{"ping_pong": 1, chip.SettingSpareVCOM: 1}
	image := encoded(t, p)
	assert.Equal(t, unhex(t, "04 00 00 22 04 2D A8 1E 3C 05 01"), image[224:235])
	assert.Equal(t, unhex(t, "8000 0001 0102 0203 0304 0405 0506 0607 807F 0000"), image[5592:5612])
	options, err := EncodeOptions(p)
	require.NoError(t, err)
	assert.Equal(t, Options{[10]byte{0x80, 0, 1, 0, 0, 0x40, 1, 2, 3, 4}, [10]byte{9: 0xEE}, 0x28}, options)

	index, _ := p.RangeAt(0, chip.BWR)
	assert.Equal(t, 0, index, "a later range of the other mode is no match")
	_, found := p.RangeAt(8*chip.Degree, chip.BWR)
	assert.False(t, found)
	_, notes, err := DecodeImage(p.Chip, image, ImageHints{})
	require.NoError(t, err)
	assert.Contains(t, notes[0], "does not hold the mode")
}

func TestBlankIsNotCorrupt(t *testing.T) {
	for _, c := range luttest.WithOTP() {
		image := filled(t, c.OTP.Size, c.OTP.Erased, nil)
		for _, area := range c.OTP.VendorAreas {
			image[area.Min] = 0xA5
		}
		_, _, err := DecodeImage(c, image, ImageHints{})
		require.ErrorIs(t, err, ErrBlank, c)
	}
	p, other := sampleProject(t, "okra0583", chip.BWR), 1
	_, _, err := DecodeImage(p.Chip, encoded(t, p), ImageHints{Bank: &other})
	require.ErrorIs(t, err, ErrBlank)
}

func TestBadImagesAreRefusedWithTheReason(t *testing.T) {
	for _, tc := range []struct {
		chip    string
		image   []byte
		message string
	}{
		{"uc8176", make([]byte, 6144), "that length is for --chip jd79686"},
		{"ssd1680a", make([]byte, 5832), "that length is for --chip ssd1680"},
		{"uc8176", nil, "the length is 0 bytes"},
		{"uc8176", filled(t, 4096, 0, map[int]string{0: "5A 00 7F"}), "the check code at 0x000 is 0x5A"},
		{"uc8176", filled(t, 4096, 0, map[int]string{0: "A5 00 0A 05 7F"}), "5 °C at 0x003 follows 10 °C"},
		{"uc8176", filled(t, 4096, 0xFF, map[int]string{0: "A5 00 0A 7F", 0x100: "3C"}), "range 1 at 0x200 is erased"},
		{"jd79686", filled(t, 6144, 0, map[int]string{0: "A5 00 00 7F", 0x20: "A5", 0x46: "1F 0F"}), "no documented preset"},
		{"jd79686", filled(t, 6144, 0, map[int]string{0: "A5 00 00 7F", 0x20: "A5", 0x46: "00 1F"}), "undefined target"},
		{"ssd1683", filled(t, 5640, 0xFF, nil), "no entry of the range table"},
	} {
		_, _, err := DecodeImage(chipByID(t, tc.chip), tc.image, ImageHints{})
		require.ErrorContains(t, err, tc.message)
	}
}

func TestWhatTheOTPCannotHoldIsRefused(t *testing.T) {
	for message, spoil := range map[string]func(*lut.Project){
		"range 0, above_c":    func(p *lut.Project) { p.Ranges[0].Above = 0 },
		"range 1, above_c":    func(p *lut.Project) { p.Ranges[1].Above += chip.Degree },
		"range 2, up_to_c":    func(p *lut.Project) { p.Ranges[2].UpTo = 40 * chip.Degree },
		"range 1, up_to_c":    func(p *lut.Project) { p.Ranges[1].UpTo, p.Ranges[2].Above = 0, 0 },
		"range 1, mode":       func(p *lut.Project) { p.Ranges[1] = sampleRange(p.Chip, chip.BW) },
		"range 2, vcom_hv":    func(p *lut.Project) { p.Ranges[2].Options = lut.Values{chip.OptionVCOMHV: 1} },
		"spares are recorded": func(p *lut.Project) { p.Spares, p.OmitSettings = 1, true },
		"range 1, vcom_states": func(p *lut.Project) {
			p.Ranges[0].Options = lut.Values{chip.OptionVCOMStates: 7}
			*flagState(p.Chip, &p.Ranges[1], 7) = lut.NewState(1, lut.Phase{Frames: 1})
		},
	} {
		p := sampleProject(t, "okra0583", chip.BWR, 10, 20)
		spoil(p)
		_, err := EncodeImage(p)
		require.ErrorContains(t, err, message)
	}
	p := sampleProject(t, "gdew026m01", chip.BW)
	*flagState(p.Chip, &p.Ranges[0], 6) = lut.NewState(1, lut.Phase{Frames: 1})
	_, err := EncodeImage(p)
	require.ErrorContains(t, err, "range 0, table vcom: the OTP of uc8151d has no room")
}

func TestResidueCannotChangeWhatAnImageSays(t *testing.T) {
	p := sampleProject(t, "gdew042z15", chip.BW, 10)
	want := encoded(t, p)
	want[0x010] = 0x55
	p.Residue = lut.Residue{
		{Area: "bank0", Offset: 0x010, Plain: 0xFF, Kept: "\x55"},
		{Area: "bank0", Offset: 0x021, Plain: 0x1F, Kept: "\x0F"},
		{Area: "bank0", Offset: 0x003, Plain: 0x7F, Kept: "\x20"},
		{Area: "bank0", Offset: 0x10C, Plain: 0x00, Kept: "\x40\x09"},
		{Area: "bank0", Offset: 0xFFFF, Kept: "\x01"},
	}
	assert.Equal(t, want, encoded(t, p))
}

func TestResidueStaysInItsBankWhenAProjectMoves(t *testing.T) {
	p := sampleProject(t, "gdew026m01", chip.BW)
	p.Bank = 1
	image := encoded(t, p)
	image[0xFF0] = 0x12
	p, _, err := DecodeImage(p.Chip, image, ImageHints{})
	require.NoError(t, err)
	p.Bank = 0
	image = encoded(t, p)
	assert.Equal(t, []byte{0xA5, 0xFF, 0xFF, 0x12}, []byte{image[0], image[0x7F0], image[0x800], image[0xFF0]})
}

func TestUpperBoundsAloneMakeAnImage(t *testing.T) {
	p := sampleProject(t, "gdew042z15", chip.BW, 10, 20)
	want := encoded(t, p)
	for i := range p.Ranges {
		p.Ranges[i].Above = chip.OpenBottom
	}
	assert.Equal(t, want, encoded(t, p))
	p.Ranges[1].UpTo = 5 * chip.Degree
	_, err := EncodeImage(p)
	require.ErrorContains(t, err, "range 1, up_to_c")
}
