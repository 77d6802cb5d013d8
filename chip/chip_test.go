package chip

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLookup(t *testing.T) {
	c, err := ByID(" IL0373 ")
	require.NoError(t, err)
	assert.Equal(t, "uc8151c", c.ID)
	_, err = ByID("uc8151")
	require.ErrorContains(t, err, "uc8151c, uc8151d")
	_, err = PanelByID("gdew")
	require.ErrorContains(t, err, "gdew042z15")
}

func TestOTPSizes(t *testing.T) {
	sizes := map[string]int{}
	for _, c := range All() {
		if c.Can.Read {
			sizes[c.ID] = c.OTP.Size
		} else {
			assert.Zero(t, c.OTP.Size, c)
			require.ErrorContains(t, c.NoOTP(), "neither read nor burnt, as "+c.Can.WhyNoBurn)
		}
	}
	assert.Equal(t, map[string]int{
		"uc8151c": 4096, "uc8151d": 4096, "uc8176": 4096, "jd79686": 6144, "ssd1680": 5832, "ssd1680a": 5640, "ssd1683": 5640,
		"uc8179": 6144, "ssd1619a": 1975, "ssd1675a": 1975,
	}, sizes)
}

func TestPanelSettingsFitTheirChip(t *testing.T) {
	for _, p := range Panels() {
		for name, value := range p.Settings {
			setting, ok := p.Chip.Setting(name)
			require.True(t, ok, "%s: %s", p, name)
			require.NoError(t, setting.Check(value), "%s: %s", p, name)
		}
		assert.LessOrEqual(t, p.Width, p.Chip.MaxWidth)
		assert.LessOrEqual(t, p.Height, p.Chip.MaxHeight)
	}
}

func TestOurLayoutsHaveNoOverlap(t *testing.T) {
	for _, c := range All() {
		if !c.Can.Read {
			continue
		}
		require.NoError(t, c.checkBlock(BW), c)
		require.NoError(t, c.checkBlock(BWR), c)
		if c.OTP.Selection == FirstBoundary {
			require.NoError(t, c.checkBank(), c)
		}
	}
}

func TestWithLayoutRefusesWhatCannotBe(t *testing.T) {
	c := known("uc8151d")
	withPieces := func(l *Layout, pieces []Piece) { l.Block = map[Mode][]Piece{BW: pieces, BWR: l.Block[BWR]} }
	for message, spoil := range map[string]func(*Layout){
		"range 9 overlaps the maker's area":   func(l *Layout) { l.BlockStride = 201 },
		"range 0 overlaps setting":            func(l *Layout) { l.FirstBlock = 0x1D },
		"does not fit in 199 bytes":           func(l *Layout) { l.BlockStride = 199 },
		"1 to 255 ranges":                     func(l *Layout) { l.Ranges = 0 },
		"no place for table bb":               func(l *Layout) { withPieces(l, l.Block[BW][:8]) },
		"0x32 of mode bw is no part":          func(l *Layout) { withPieces(l, []Piece{whole(0, 0x32, 1)}) },
		"does not fit in 36 bytes":            func(l *Layout) { withPieces(l, []Piece{whole(0, 0x21, 42)}) },
		"has a mask, so its length must be 1": func(l *Layout) { withPieces(l, []Piece{{Command: 0x21, Length: 2, Mask: 1}}) },
		"overlaps register 0x30":              func(l *Layout) { withPieces(l, append(slices.Clone(l.Block[BW]), whole(199, 0x30, 1))) },
	} {
		layout := c.OTP.Layout
		spoil(&layout)
		_, err := c.WithLayout(layout)
		require.ErrorContains(t, err, message)
	}
	layout := c.OTP.Layout
	layout.FirstBlock = 0x1E
	moved, err := c.WithLayout(layout)
	require.NoError(t, err)
	assert.Equal(t, 0x1E, moved.OTP.Layout.FirstBlock)
	assert.Equal(t, 0x20, c.OTP.Layout.FirstBlock)
}

func TestAssumptionsStayWithTheirChip(t *testing.T) {
	owners := map[string][]string{}
	for _, c := range All() {
		for _, a := range c.Assumptions() {
			owners[a.Name] = append(owners[a.Name], c.ID)
		}
	}
	for name, ids := range map[string][]string{
		AssumeMakerArea: {"uc8151c", "uc8176"}, AssumeBWLayout: {"ssd1680a"}, AssumeFrameRates: {"ssd1680", "ssd1675a", "ssd1619a"},
		AssumeSettings: {"uc8151c"}, AssumeExtraStates: {"uc8151d"},
		AssumeLayout: {"uc8151c", "uc8151d"}, AssumeBankSwitch: {"uc8151d", "jd79686", "uc8179"},
		AssumeChipIdentity: {"uc8151c", "uc8176", "ssd1680", "ssd1680a", "ssd1683", "ssd1675a", "ssd1619a"},
	} {
		assert.Equal(t, ids, owners[name], name)
	}
}
