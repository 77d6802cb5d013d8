package lutfile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile"
)

func cMain() string {
	_, rest, _ := strings.Cut(cDriver, "int main")
	return "int main" + rest
}

func TestPatchRefuses(t *testing.T) {
	other := strings.NewReplacer("int main", "void other", "lut_ww", "lut_x").Replace(cMain())
	for _, c := range []struct {
		name, text string
		change     bytesAt
		want       string
	}{
		{"vcom.c", cDriver, bytesAt{0x82, 0, "\x12"}, "add this above line 18, and patch again:\n    send_command(0x82); send_byte(0x12);"},
		{"vcom.py", pythonDriver, bytesAt{0x82, 0, "\x12"}, `command(0x82, b"\x12")`},
		{"full.c", edit(t, cDriver, "lut_bb[]", "lut_bb[6]"), bytesAt{0x24, 6, secondState}, "needs 12 bytes in register 0x24, but the driver's table (line 11) gives 6"},
		{"count.c", edit(t, cDriver, "lut_bw, 42", "lut_bw, 6"), bytesAt{0x22, 6, secondState}, "needs 12 bytes in register 0x22"},
		{"twice.c", edit(t, cDriver, "(lut_wb, 42", "(lut_bw, 42"), bytesAt{0x22, 2, "\x01"}, "also gives byte 2 of register 0x23"},
		{"shared.c", cDriver + "const unsigned char lut_x[42] = {0, 1, 0, 0, 0, 1};\n" + other, bytesAt{0x22, 2, "\x01"}, "shares it (line 8)"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, o := written(t, c.name, c.text), options{Chip: chipNamed(t, "uc8176")}
			if c.name == "shared.c" {
				o.Set = "lut_ww"
			}
			_, err := lutfile.NewPatch(path, tunedFrom(t, path, o, c.change), o)
			assert.ErrorContains(t, err, c.want)
		})
	}
	path := written(t, "epd.c", cDriver)
	for text, want := range map[string]string{
		edit(t, cDriver, "send_command(0x30); send_byte(0x3a);", ""): "leaves frame_hz to the panel, but the driver sends 100 Hz",
		edit(t, cDriver, "0x3F", "0x2F"):                             "is for mode bwr, but the driver selects the other",
	} {
		_, err := lutfile.NewPatch(path, tunedFrom(t, written(t, "tuned.c", text), options{Chip: chipNamed(t, "uc8176")}), options{})
		require.ErrorContains(t, err, want)
	}
}

func TestPatchRefusesAWaveformForAnotherChip(t *testing.T) {
	o := options{Chip: chipNamed(t, "uc8176")}
	tuned := tunedFrom(t, written(t, "epd.c", cDriver), o, bytesAt{0x22, 2, "\x01"})
	for part, want := range map[string]string{
		"UC8151D": "it is for uc8151d, but the waveform is for uc8176: carry the waveform over with lutctl retarget",
		"UC8151":  "it is for uc8151c or uc8151d, but",
		"UC8171":  "UC8171, which is not supported",
	} {
		path := written(t, "epd.c", "// "+part+"\n"+cDriver)
		_, err := lutfile.NewPatch(path, tuned, options{})
		require.ErrorContains(t, err, want)
		_, err = lutfile.NewPatch(path, tuned, o)
		require.NoError(t, err, "the option overrules a name")
	}
}

func TestPatchNamesASetOfTheSameArrays(t *testing.T) {
	swapped := strings.NewReplacer("int main", "void inverted", "lut_ww", "lut_bw", "lut_bw", "lut_ww").Replace(cMain())
	path, o := written(t, "epd.c", cDriver+swapped), options{Chip: chipNamed(t, "uc8176")}
	sets, err := lutfile.ListSets(path, []byte(cDriver+swapped), o)
	require.NoError(t, err)
	o.Set = sets[0].Name
	p := applied(t, path, tunedFrom(t, path, o, bytesAt{0x22, 2, "\x01"}), o)
	assert.Contains(t, p.Notes, "the set "+sets[1].Name+" is made of the same arrays, and changes too")
}

func TestAWriteThatIsNoPartOfTheWaveformFollowsItsArray(t *testing.T) {
	text := edit(t, cDriver, "	return T2", "	send_command(0x25); send_data(lut_bw, 42);\n	return T2")
	path := written(t, "epd.c", text)
	p := applied(t, path, tunedFrom(t, path, options{Chip: chipNamed(t, "uc8176")}, bytesAt{0x22, 2, "\x01"}), options{})
	assert.Equal(t, edit(t, text, "T1, 0x00", "T1, 0x01"), textOf(t, path))
	assert.Contains(t, strings.Join(p.Notes, "\n"), "line 23 sends the array of register 0x22 to 0x25 too")

	_, err := lutfile.NewPatch(path, tunedFrom(t, path, options{Chip: chipNamed(t, "uc8179")}, bytesAt{0x22, 2, "\x02"}), options{})
	assert.ErrorContains(t, err, "also gives byte 2 of register 0x25", "it is that chip's border table")
}
