package lutfile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

const setText = `{"chip": "uc8176", "mode": "bw", "name": [1], "format": "theirs",
"registers": {
  "20": "00 0a 0a 00 00 01",
  "0x21": "0x60, 0x0A, 0x0A, 0x00, 0x00, 0x01",
  "30": "3a"
}}`

func TestRegisterSet(t *testing.T) {
	file := decoded(t, "s.json", setText, options{})
	r := file.Project.Ranges[0]
	assert.Equal(t, 100*chip.Hertz, r.Rate)
	assert.Equal(t, []lut.State{lut.NewState(1, lut.Phase{Level: lut.VSH, Frames: 10}, lut.Phase{Level: lut.VSL, Frames: 10})}, r.Tables[1].States)
	assert.Contains(t, notesOf(file), "reset value: 0x01 PWR")
	assert.Contains(t, string(encoded(t, "s.json", file.Project)), `"21": "60 0a 0a 00 00 01`+strings.Repeat(" 00", 36)+"\"\n")
}

func TestRegisterSetTakesWhatItLacksFromTheOptions(t *testing.T) {
	bare := edit(t, setText, `"chip": "uc8176", "mode": "bw", `, "")
	_, err := lutfile.Decode("s.json", []byte(bare), options{})
	require.ErrorIs(t, err, lutfile.ErrNeedChip)
	o := options{Panel: panelNamed(t, "gdew042z15")}
	_, err = lutfile.Decode("s.json", []byte(bare), o)
	require.ErrorIs(t, err, lutfile.ErrNeedMode)
	assert.Equal(t, chip.BW, decoded(t, "s.json", edit(t, bare, `"30"`, `"00": "3f", "30"`), o).Project.Ranges[0].Mode)
	o.Mode = chip.BWR
	assert.Equal(t, chip.BWR, decoded(t, "s.json", bare, o).Project.Ranges[0].Mode)
}

func TestRegisterSetMistakes(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{`"3a"`, `"3g"`, `s.json:5: register "30": byte 0 is "3g"`},
		{`"3a"`, `"300"`, `s.json:5: register "30": byte 0 is "300"`},
		{`"3a"`, `[58]`, `s.json:5: register "30": write its bytes as text`},
		{`"3a"`, `"3a",`, "s.json:6: not valid JSON"},
		{`"30"`, `"0x20"`, `s.json:5: register "0x20": it is given twice`},
		{`"30"`, `"pll"`, `s.json:5: register "pll": name a register by its command`},
		{`"3a"`, `"3a 01"`, "s.json: register 0x30 has 2 bytes"},
		{`"name": [1]`, `"mode": "bwr"`, "s.json:1: mode: the key is given twice"},
		{`"theirs"`, "2", "the file has format 2"},
		{`"uc8176"`, `"ssd1680"`, "there is no waveform table for ssd1680"},
		{`"registers"`, `"regs"`, "this is not a register set"},
	} {
		refused(t, "s.json", edit(t, setText, c.old, c.replacement), options{}, c.want)
	}
	refused(t, "s.json", setText, options{Mode: chip.BWR}, "the file is in mode bw")
	refused(t, "s.json", setText, options{Chip: chipNamed(t, "uc8151d")}, "the file is for uc8176, not uc8151d")
}
