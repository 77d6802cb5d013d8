package lutfile_test

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lutfile"
)

func TestTheLengthTellsTheChip(t *testing.T) {
	for panel, id := range map[string]string{"okra0583": "jd79686", "gdey027t91": "ssd1680"} {
		image := encoded(t, "p.bin", starter(t, panel, id))
		assert.Equal(t, id, decoded(t, "p.bin", image, options{}).Project.Chip.ID)
		assert.Equal(t, id, decoded(t, "p.bin", image, options{Panel: panelNamed(t, panel)}).Project.Chip.ID)
	}
	image := encoded(t, "p.bin", small(t))
	_, err := lutfile.Decode("p.bin", image, options{})
	require.ErrorIs(t, err, lutfile.ErrNeedChip)
	require.ErrorContains(t, err, "--chip uc8151c or --chip uc8151d or --chip uc8176")
	refused(t, "p.bin", image, options{Chip: chipNamed(t, "jd79686")}, "the length is 4096 bytes, but the OTP of jd79686 has 6144")
	refused(t, "p.bin", image[:4000], options{}, "the length is 4000 bytes, which is no chip's OTP")
	refused(t, "p.bin", "", options{}, "the file is empty")
}

func TestBlankIsNotCorrupt(t *testing.T) {
	for _, c := range luttest.WithOTP() {
		blank := bytes.Repeat([]byte{c.OTP.Erased}, c.OTP.Size)
		for _, o := range []options{{Chip: c}, {}} {
			_, err := lutfile.Decode("p.bin", blank, o)
			require.ErrorIs(t, err, codec.ErrBlank, c.ID)
		}
		_, err := lutfile.Decode("dump", blank, options{Chip: c})
		require.ErrorIs(t, err, codec.ErrBlank, c.ID)
	}
}

func TestOneBankAlone(t *testing.T) {
	whole := encoded(t, "p.bin", starter(t, "okra0583", "jd79686"))
	file := decoded(t, "p.bin", whole[:3072], options{})
	assert.Equal(t, whole, file.Image)
	assert.Contains(t, notesOf(file), "taken as bank 0")

	file = decoded(t, "p.bin", whole[:3072], options{Bank: new(1)})
	assert.Equal(t, slices.Concat(whole[3072:], whole[:3072]), file.Image)
	assert.Equal(t, 1, file.Project.Bank)
	refused(t, "p.bin", whole[:3072], options{Bank: new(2)}, "no bank 2")
}

func TestDummyByte(t *testing.T) {
	for _, panel := range examples.Panels() {
		c := panel.Chip
		image := encoded(t, "p.bin", starter(t, panel.ID, c.ID))
		for _, dummy := range []byte{0x00, 0xFF, 0xA5} {
			file := decoded(t, "p.bin", append([]byte{dummy}, image...), options{Chip: c})
			assert.Equal(t, image, file.Image, c.ID)
			assert.Contains(t, notesOf(file), "dummy byte")
			refused(t, "p.bin", append(slices.Clone(image), dummy), options{Chip: c}, "the length is")
		}
	}
	shifted := append([]byte{0xFF}, encoded(t, "p.bin", small(t))[:4095]...)
	refused(t, "p.bin", shifted, options{Chip: chipNamed(t, "uc8176")}, "dummy byte of the read, so the last byte is missing: read 4097 bytes")
}

func TestBareBlocks(t *testing.T) {
	p := starter(t, "gdey027t91", "ssd1680")
	slot := encoded(t, "p.bin", p)[:159]
	file := decoded(t, "p.bin", slot, options{Mode: p.Ranges[0].Mode})
	assert.Equal(t, p.Ranges[0].Tables, file.Project.Ranges[0].Tables)
	assert.Equal(t, p.Ranges[0].VSH, file.Project.Ranges[0].VSH)
	assert.Nil(t, file.Image)
	assert.Contains(t, notesOf(decoded(t, "p.bin", slot[:153], options{})), "read as bwr")
	refused(t, "p.bin", slot, options{Chip: chipNamed(t, "ssd1680a")}, "that length is for --chip ssd1680")

	p = starter(t, "gdey027t91", "ssd1680a")
	block := encoded(t, "p.bin", p)[:227]
	_, err := lutfile.Decode("p.bin", block, options{})
	require.ErrorIs(t, err, lutfile.ErrNeedChip)
	_, err = lutfile.Decode("p.bin", block, options{Chip: p.Chip})
	require.ErrorIs(t, err, lutfile.ErrNeedMode)
	assert.Equal(t, p.Ranges[0].Tables, decoded(t, "p.bin", block, options{Panel: p.Panel, Mode: p.Ranges[0].Mode}).Project.Ranges[0].Tables)
	_, err = lutfile.LoadImage(written(t, "p.bin", block), options{Chip: p.Chip})
	require.ErrorIs(t, err, lutfile.ErrNotImage)
}

func TestAnImageNeedNotDecode(t *testing.T) {
	vendor := bytes.Repeat([]byte{0xA5, 9, 8, 7}, 1024)
	o := options{Chip: chipNamed(t, "uc8151c")}
	for _, name := range []string{"v.bin", "v.HEX", "v.txt"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, lutfile.SaveImage(path, vendor))
		image, err := lutfile.LoadImage(path, o)
		require.NoError(t, err)
		assert.Equal(t, vendor, image.Bytes)
		_, err = lutfile.Load(path, o)
		require.ErrorContains(t, err, "out of order")
	}
	_, err := lutfile.LoadImage("testdata/small.toml", o)
	require.ErrorIs(t, err, lutfile.ErrNotImage)
	require.ErrorContains(t, lutfile.SaveImage("v.toml", vendor), "not that of an image")
}

func TestIntelHex(t *testing.T) {
	p := small(t)
	image, text, o := encoded(t, "p.bin", p), string(encoded(t, "p.hex", p)), options{Chip: p.Chip}
	const first, end = ":10000000A5070A7FFFFFFFFFFFFFFFFFFFFFFFFFC7\n", ":00000001FF\n"
	assert.True(t, strings.HasPrefix(text, first))
	assert.True(t, strings.HasSuffix(text, end))

	lines := slices.Collect(strings.Lines(text))
	sparse := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return strings.Contains(line[9:], strings.Repeat("F", 32)) })
	slices.Reverse(lines[:len(lines)-1])
	for name, saved := range map[string]string{
		"extended address": ":020000040000FA\n" + edit(t, text, end, ":0400000500000000F7\n"+end),
		"segment":          edit(t, text, end, ":020000020010EC\n:010000003CC3\n"+end),
		"lower case, CRLF": strings.ToLower(strings.ReplaceAll(text, "\n", "\r\n")),
		"any order":        strings.Join(lines, ""),
		"erased left out":  strings.Join(sparse, ""),
	} {
		assert.Equal(t, image, decoded(t, "p.hex", saved, o).Image, name)
		assert.Equal(t, image, decoded(t, "pasted", saved, o).Image, name)
	}
	for want, saved := range map[string]string{
		"p.hex:1: the checksum is 0xC7, but the record gives 0xC6": edit(t, text, "A507", "A508"),
		"p.hex:1: the record announces 16 bytes, but has 15":       edit(t, text, "A507", "A5"),
		"p.hex:1: this is no Intel HEX record":                     edit(t, text, "A507", "A5O7"),
		"p.hex:256: the end record":                                edit(t, text, end, ""),
		"p.hex:258: there is more after the end record":            text + text,
		"p.hex:2: address 0x000 is given as both 0x00 and 0xA5":    ":0100000000FF\n" + text,
		"p.hex:2: address 0x8000000 lies beyond any OTP":           ":020000040800F2\n" + text,
	} {
		refused(t, "p.hex", saved, o, want)
	}
}
