package lutfile_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func utf16(t require.TestingT, text string) string {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	return wide
}

func TestAHandWrittenProjectGivesTheDatasheetsBytes(t *testing.T) {
	image := encoded(t, "p.bin", small(t))
	assert.Equal(t, []byte{0xA5, 7, 10, 0x7F}, image[:4])
	assert.Equal(t, []byte{0x3C, 0x00, 0x2B, 0x2B, 0x03, 0x13, 0x00, 20, 20, 0, 0, 2}, image[0x100:0x10C])
	assert.Equal(t, byte(1), image[0x130], "ST_XON")
	assert.Equal(t, []byte{0x60, 10, 10, 0, 0, 1, 0x48, 25, 5, 25, 5, 1}, image[0x15C:0x168])
}

func TestProjectsAndSetsReadTheSameHoweverSaved(t *testing.T) {
	one := starter(t, "gdew042z15", "uc8176")
	for name, text := range map[string]string{"p.toml": smallText(t), "p.json": string(encoded(t, "p.json", one))} {
		want := decoded(t, name, text, options{}).Project
		for _, saved := range []string{"\uFEFF" + text, strings.ReplaceAll(text, "\n", "\r\n"), utf16(t, text)} {
			assert.Equal(t, want, decoded(t, name, saved, options{}).Project)
			assert.Equal(t, want, decoded(t, "pasted", saved, options{}).Project)
		}
	}
}

func TestOneMistakeInAProjectIsOneMessage(t *testing.T) {
	const state = `  { levels = ["vsh"], frames = [1] },` + "\n"
	for _, c := range []struct{ old, replacement, want string }{
		{"[25, 5, 25, 5]", "[25, 5, 300, 5]", "p.toml:22: range 0, table bw, state 1, frames_c: 300 frames do not fit"},
		{"[25, 5, 25, 5]", "[25, 5, 2.5, 5]", `p.toml:22: range 0, table bw, state 1, frames_c: "2.5" is not a whole number`},
		{"[25, 5, 25, 5]", "[25, 5, 25]", "p.toml:22: range 0, table bw, state 1: 4 levels but 3 frame counts"},
		{"[25, 5, 25, 5]", "[25, 5, 25, 5, 5]", "p.toml:22: range 0, table bw, state 1, frames: 5 do not fit"},
		{"vsh_v = 11", "vsh_v = 11.1", "p.toml:12: range 0, vsh_v: the chip cannot hold 11.1 V: the nearest are 10.8 V and 11 V"},
		{"vsh_v = 10.2", "vsh_v = 10.2000001", "p.toml:32: range 1, vsh_v: the chip cannot hold 10.2000001 V"},
		{"vsh_v = 11", "vsh = 11", `p.toml:12: unknown key "vsh": did you mean "vsh_v"?`},
		{"vsh_v = 11\n", "", "p.toml:7: range 0, vsh_v: the value is missing"},
		{"vsh_v = 11", "vsh_v = [11]", "p.toml:12: range 0, vsh_v: this is a list"},
		{"up_to_c = 10", "up_to_c = 10.5", "p.toml:8: range 0, up_to_c: the chip cannot hold 10.5 °C: the nearest are 10 °C and 11 °C"},
		{"bw = [\n", "bw = [\n" + strings.Repeat(state, 6), "p.toml:28: range 0, table bw, state 7: 8 states do not fit"},
		{"repeat = 2, xon", "repaet = 2, xon", `p.toml:18: unknown key "repaet": did you mean "repeat"?`},
		{"frames = [10, 10]", "frame = [10, 10]", `p.toml:21: unknown key "frame": did you mean "frames"?`},
		{`["gnd", "gnd"]`, `["gnd", "vshr"]`, "p.toml:18: range 0, table vcom, state 0, level_b: this table cannot use vshr"},
		{"ww = [", "red = [", `p.toml:19: range 0, table red: mode bw has no table "red"`},
		{`mode = "bw"`, `mode = "kw"`, `p.toml:9: range 0, mode: unknown mode "kw"`},
		{"width = 400", "widht = 400", `p.toml:5: unknown key "widht": did you mean "width"?`},
		{"width = 400", "width = 401", "p.toml:5: width: 401 is not a multiple of 8"},
		{"version = 7", "version = 256", "p.toml:2: version: 256 does not fit"},
		{"version = 7", "version = -1", `p.toml:2: version: "-1" is no version`},
		{"version = 7", `panel = "okra0583"`, "p.toml:2: panel: okra0583 is built with jd79686"},
		{"version = 7", "format = 2\nglow = 1", "p.toml:2: the file has format 2"},
		{`"uc8176"`, `"uc8159"`, `p.toml:1: chip: unknown chip "uc8159"`},
		{"chip =", "chips =", `p.toml:1: unknown key "chips": did you mean "chip"?`},
		{"vgh_v = 16", "vgh_v = 16\nresidue = ['r21@']", "p.toml:12: range 0, residue: residue"},
		{"[range.tables]", "[range.table]", `p.toml:17: unknown key "table": did you mean "tables"?`},
	} {
		refused(t, "p.toml", edit(t, smallText(t), c.old, c.replacement), options{}, c.want)
	}
	refused(t, "job.toml", `waveform = "p.toml"`, options{}, "job.toml: this is not a project")
	refused(t, "p.toml", `chip = "uc8176"`, options{}, "p.toml: there is no temperature range")
}

func TestSharedTimingBlamesOnlyTheEditedState(t *testing.T) {
	p := starter(t, "gdey027t91", "ssd1680")
	for i := range p.Ranges[0].Tables {
		p.Ranges[0].Tables[i].States = []lut.State{lut.NewState(1, lut.Phase{Frames: 10})}
	}
	text := string(encoded(t, "p.toml", p))
	refused(t, "p.toml", edit(t, text, "[ 10,", "[300,"), options{}, "table vcom, state 0, frames_a: 300 frames do not fit")
	refused(t, "p.toml", edit(t, text, "[ 10,", "[ 11,"), options{}, "table vcom, state 0, frames_a: differs from the other tables")
	refused(t, "p.toml", edit(t, text, "frames = [ 10,", "frams = [ 10,"), options{}, `unknown key "frams"`)
	refused(t, "p.toml", edit(t, text, "\nvcom = [", "\nvcon = ["), options{}, `no table "vcon"`)
}

func TestOptionsAgainstAProject(t *testing.T) {
	text := smallText(t)
	refused(t, "p.toml", text, options{Chip: chipNamed(t, "uc8151c")}, "p.toml:1: chip: the file is for uc8176, not uc8151c")
	refused(t, "p.toml", text, options{Panel: panelNamed(t, "okra0583")}, "okra0583 is built with jd79686")
	refused(t, "p.toml", text, options{Mode: chip.BWR}, "the file is in mode bw, not bwr")
	refused(t, "p.toml", text, options{Bank: new(1)}, "uc8176 has no bank 1")
	refused(t, "p.toml", text, options{Set: "fast"}, "--set is for driver source")
	refused(t, "p.toml", text, options{Base: small(t)}, "--base is for tables")

	panel := panelNamed(t, "gdew042z15")
	p := decoded(t, "p.toml", text, options{Panel: panel, Chip: chipNamed(t, "il0398"), Mode: chip.BW}).Project
	assert.Equal(t, panel, p.Panel)
	assert.Equal(t, lut.Values{"width": 400}, p.Settings, "a project has its own settings")
}

func TestAPanelGivesTheSettingsThatAFileLacks(t *testing.T) {
	text := edit(t, smallText(t), `chip = "uc8176"`, `panel = "gdew042z15"`)
	p := decoded(t, "p.toml", edit(t, text, "width = 400", "width = 200"), options{}).Project
	assert.Equal(t, lut.Values{"width": 200, "height": 300, "vcom_data_interval": 0x77}, p.Settings)
	assert.Equal(t, 400, through(t, "p.csv", small(t), options{Panel: p.Panel}).Settings["width"])
}

func TestAnotherBankLeavesTheOldImagesBytesBehind(t *testing.T) {
	c := chipNamed(t, "uc8151d")
	image := encoded(t, "p.bin", starter(t, "gdew026m01", c.ID))
	image[0xFF0] = 0x12 // the maker's
	moved := through(t, "p.toml", decoded(t, "p.bin", image, options{Chip: c}).Project, options{Bank: new(1)})
	image = encoded(t, "p.bin", moved)
	assert.Equal(t, []byte{0xFF, 0xFF, 0xA5}, []byte{image[0], image[0x7F0], image[0x800]})
}

func TestLocateFindsAFaultOfSaving(t *testing.T) {
	file := decoded(t, "p.toml", edit(t, smallText(t), "above_c = 10", "above_c = 15"), options{})
	_, _, err := lutfile.Encode("p.bin", file.Project, lutfile.SaveOptions{})
	require.ErrorContains(t, file.Locate(err), "p.toml:28: range 1, above_c: 15 °C, but range 0 ends at 10 °C")
}

func TestAFailedSaveLeavesTheFileAlone(t *testing.T) {
	path := written(t, "p.json", "before")
	_, err := lutfile.Save(path, small(t), lutfile.SaveOptions{})
	require.ErrorIs(t, err, lutfile.ErrNeedRange)
	_, err = lutfile.Save(path, small(t), lutfile.SaveOptions{Range: new(2)})
	require.ErrorContains(t, err, "there is no range 2: use 0 to 1")
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "before", string(data))
}

func TestSavingSaysWhatIsLeftOut(t *testing.T) {
	solomon := starter(t, "gdey027t91", "ssd1680")
	solomon.Version, solomon.VCOM = 3, -1000
	for _, c := range []struct {
		name string
		p    *lut.Project
		only *int
		want string
	}{
		{"p.csv", small(t), nil, "a table does not hold the version or default settings"},
		{"p.json", small(t), new(1), "only range 1 (t > 10 °C) of 2 is written"},
		{"p.json", small(t), new(1), "or temperature bounds"},
		{"p.bin", small(t), new(1), "uc8176 will use it at any temperature"},
		{"p.bin", solomon, nil, "version or stored VCOM"},
		{"p.bin", through(t, "p.csv", small(t), options{}), nil, "a width of 0"},
		{"p.hex", starter(t, "gdew0154t8", "uc8151c"), nil, "layout of uc8151c is assumed"},
	} {
		_, notes, err := lutfile.Encode(c.name, c.p, lutfile.SaveOptions{Range: c.only})
		require.NoError(t, err)
		assert.Contains(t, strings.Join(notes, "\n"), c.want)
	}
}

// The files in testdata/format1 are as the first release wrote them. Never change them.
func TestFilesOfFormat1StillOpen(t *testing.T) {
	project, err := lutfile.Load("testdata/format1/project.toml", options{})
	require.NoError(t, err)
	image, err := lutfile.LoadImage("testdata/format1/image.hex", options{})
	require.NoError(t, err)
	assert.Equal(t, image.Bytes, encoded(t, "p.bin", project.Project))
	for _, name := range []string{"table.csv", "table.xlsx"} {
		table, err := lutfile.Load("testdata/format1/"+name, options{})
		require.NoError(t, err)
		assert.Equal(t, project.Project.Ranges, table.Project.Ranges)
	}
	set, err := lutfile.Load("testdata/format1/set.json", options{})
	require.NoError(t, err)
	assert.Equal(t, project.Project.Ranges[0].Tables, set.Project.Ranges[0].Tables)
	_, err = lutfile.Load("testdata/small.toml", options{Layout: "testdata/format1/layout.toml"})
	require.NoError(t, err)
}

// These have the words that came after the first release. Never change them either.
func TestFilesWithLaterWordsStillOpen(t *testing.T) {
	var first lut.Range
	for _, name := range []string{"project.toml", "table.csv", "table.xlsx", "set.json", "source.h"} {
		file, err := lutfile.Load("testdata/format1-extended/"+name, options{})
		require.NoError(t, err, name)
		p := file.Project
		r := p.Ranges[0]
		if name == "project.toml" {
			first = r
			assert.EqualValues(t, "gray4", r.Inks)
		}
		assert.Equal(t, first.Tables, r.Tables, name)
		assert.Equal(t, []int{250, 50020}, []int{r.Gates, int(r.Rate)}, name)
		saved := string(encoded(t, "p.toml", p))
		assert.Contains(t, saved, `vcom_v = "unset"`, name)
		assert.Contains(t, saved, `vgh_v = "code 0x1F"`, name)
	}
}

func TestProjectsOfLaterChipsStillGiveTheirBytes(t *testing.T) {
	for name, want := range map[string]codec.Registers{
		"rate-code.toml": {0x3A: {0x40}, 0x3B: {0x06}},
		"bw-only.toml":   {0x2A: {0x00, 0x00, 0x00, 0xFF, 0x02}},
	} {
		file, err := lutfile.Load("testdata/format1-extended/"+name, options{})
		require.NoError(t, err)
		regs, err := codec.EncodeRegisters(file.Project.Chip, &file.Project.Ranges[0])
		require.NoError(t, err)
		assert.Subset(t, regs, want, name)
	}
}
