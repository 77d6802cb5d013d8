package lutfile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile"
)

func layoutText(t *testing.T, id string) string {
	t.Helper()
	data, err := lutfile.EncodeLayout(chipNamed(t, id))
	require.NoError(t, err)
	return string(data)
}

func TestOurOwnLayoutsReadBack(t *testing.T) {
	for panel, id := range map[string]string{"gdew042z15": "uc8176", "gdew0154t8": "uc8151c", "gdew026m01": "uc8151d"} {
		p := starter(t, panel, id)
		want := p.Chip.OTP.Layout
		want.Custom = true
		assert.Equal(t, want, through(t, "p.toml", p, options{Layout: written(t, "l.toml", layoutText(t, id))}).Chip.OTP.Layout)
	}
}

func TestALayoutMovesTheBlocksAndStaysInTheProject(t *testing.T) {
	text := edit(t, layoutText(t, "uc8151c"), "first_block = 0x100", "first_block = 0x040")
	o := options{Layout: written(t, "l.toml", edit(t, text, "assumed = true", "assumed = false"))}
	p := starter(t, "gdew0154t8", "uc8151c")
	usual := encoded(t, "p.bin", p)
	moved := encoded(t, "p.bin", through(t, "p.toml", p, o))
	assert.Equal(t, usual[0x100:0x200], moved[0x040:0x140])

	o.Chip = p.Chip
	file := decoded(t, "p.bin", moved, o)
	assert.Empty(t, file.Notes, "nothing is assumed now")
	assert.Equal(t, moved, encoded(t, "p.bin", through(t, "p.toml", file.Project, options{})))
	assert.Equal(t, moved, encoded(t, "p.bin", through(t, "p.csv", file.Project, options{Base: file.Project})))
}

func TestLayoutMistakes(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"first_block = 0x100", "first_block = 0x010", "l.toml: layout: range 0 overlaps"},
		{"first_block = 0x100", "first_block = -1", "l.toml:7: first_block: -1 does not fit"},
		{"first_block = 0x100", "frist_block = 0x100", `l.toml:7: unknown key "frist_block": did you mean "first_block"?`},
		{"ranges = 15", "ranges = 16", "range 15 (256 bytes at 0x1000) does not fit"},
		{"ranges = 15", "", "ranges: the value is missing"},
		{"register = 0x82", "register = 0x83", "register 0x83 of mode bw is no part of a waveform"},
		{"from = 1, length = 4", "from = 1, length = 4, mask = 1", "l.toml:12: mask: only a piece of length 1"},
		{`name = "height"`, `name = "width"`, `"width" cannot name a setting`},
		{`name = "height"`, `name = "a = 1\nb"`, "cannot name a setting"},
		{"step = 8", "step = 6", "use a power of two"},
		{`chip = "uc8176"`, `chip = "uc8151d"`, "l.toml:3: chip: the layout is for uc8151d, not uc8176"},
		{"format = 1", "format = 2", "the file has format 2"},
	} {
		path := written(t, "l.toml", edit(t, layoutText(t, "uc8176"), c.old, c.replacement))
		refused(t, "p.toml", smallText(t), options{Layout: path}, c.want)
	}
	_, err := lutfile.EncodeLayout(chipNamed(t, "jd79686"))
	require.ErrorContains(t, err, "only those of UC8151C")
}
