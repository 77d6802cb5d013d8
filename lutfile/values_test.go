package lutfile_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// registerFormats are all that hold what a driver sends, which an image does not.
var registerFormats = append([]string{"p.toml", "p.csv", "p.tsv", "p.xlsx", "p.json"}, sourceNames...)

func sentBy(t require.TestingT, c *chip.Chip, r *lut.Range) codec.Registers {
	registers, err := codec.EncodeRegisters(c, r)
	require.NoError(t, err)
	return registers
}

// asSent is what a chip gets of a driver's registers: its own, with tables padded or cut to their size.
func asSent(c *chip.Chip, given codec.Registers) codec.Registers {
	sent := codec.Registers{}
	for _, register := range c.Registers {
		data := given[register.Command]
		if register.Reset == nil && len(data) > 0 {
			data = append(bytes.Clone(data), make([]byte, register.Size)...)
		}
		if len(data) > 0 {
			sent[register.Command] = data[:min(len(data), register.Size)]
		}
	}
	return sent
}

func TestCorpusSetsSendTheSameRegistersAfterEveryFormatInTurn(t *testing.T) {
	for _, set := range corpus.Sets(t) {
		file, err := lutfile.Load(set.Path, options{})
		require.NoError(t, err)
		p := file.Project
		for _, name := range registerFormats {
			p = through(t, name, p, options{})
			require.Equal(t, asSent(set.Chip, set.Registers), sentBy(t, set.Chip, &p.Ranges[0]), "%s after %s", set.Name, name)
		}
	}
}

// mixedProject has any code in each rate and rail, and leaves out or cuts short any register but the first table.
func mixedProject(t *rapid.T, c *chip.Chip) (*lut.Project, codec.Registers) {
	r := luttest.Range(t, c, luttest.Mode(t, c))
	for i, shape := range c.Tables[r.Mode] { // plain, so that every edit and every chip can take it
		s := lut.NewState(1, lut.Phase{Level: lut.Level(min(i, 1)), Frames: 10}, lut.Phase{Level: lut.Level(min(2*i, 2)), Frames: 12})
		r.Tables[i].States = slices.Repeat([]lut.State{s}, min(shape.Capacity, 1))
	}
	for _, value := range r.Values(c) {
		if _, isOption := c.Option(string(value.Key)); !isOption && rapid.IntRange(0, 2).Draw(t, "kind") == 0 {
			value.SetCode(chip.Code(rapid.Uint16().Draw(t, "code")))
		}
	}
	r.Value(c, chip.KeyVSH).Mirror()
	given := sentBy(t, c, &r)
	for _, register := range c.Registers {
		if given[register.Command] != nil && register.Command != c.Tables[r.Mode][1].Command && rapid.Bool().Draw(t, "cut") {
			given[register.Command] = given[register.Command][:rapid.IntRange(0, min(len(register.Reset), len(given[register.Command]))).Draw(t, "length")]
		}
	}
	r, _, err := codec.DecodeRegisters(c, r.Mode, given)
	require.NoError(t, err)
	return &lut.Project{Chip: c, Ranges: []lut.Range{r}}, asSent(c, given)
}

func TestAnyMixOfValuesSurvivesEachFormat(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		p, given := mixedProject(t, c)
		require.Equal(t, given, sentBy(t, c, &p.Ranges[0]))
		back := through(t, rapid.SampledFrom(registerFormats).Draw(t, "name"), p, options{})
		require.Equal(t, given, sentBy(t, c, &back.Ranges[0]))
		require.Empty(t, lut.Diff(p, back))
	})
}

// requireSameSettings compares all that is sent but the tables and their flags. A given rate may change.
func requireSameSettings(t require.TestingT, c *chip.Chip, before, after *lut.Range) {
	was, now := sentBy(t, c, before), sentBy(t, c, after)
	for _, slot := range c.Slots() {
		if slot.Key != chip.KeyRate || before.Value(c, slot.Key).Kind() != lut.Known {
			require.Equal(t, before.Value(c, slot.Key).String(), after.Value(c, slot.Key).String(), slot.Key)
			if _, isOption := c.Option(string(slot.Key)); !isOption {
				require.Equal(t, was[slot.Command], now[slot.Command], "register %02X", slot.Command)
			}
		}
	}
}

func TestAnyMixOfValuesSurvivesEditsOfSomethingElse(t *testing.T) {
	balances, derives := 0, 0
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		p, _ := mixedProject(t, c)
		before := &p.Ranges[0]

		edited := before.Clone()
		for i := range edited.Tables {
			edited.Tables[i].States = slices.Repeat(edited.Tables[i].States, 2)
		}
		requireSameSettings(t, c, before, &edited)

		if balanced, _, err := before.Balanced(c, lut.PerTransition); err == nil {
			requireSameSettings(t, c, before, &balanced)
			balances++
		}
		if derived, _, err := p.Derive(lut.DeriveOptions{UpTo: []chip.Temperature{10 * chip.Degree}}); err == nil {
			requireSameSettings(t, c, before, &derived.Ranges[0])
			derives++
		}
	})
	assert.Greater(t, min(balances, derives), 100, "both refuse an off-scale rail in use, but most draws have none")
}

func TestRetargetKeepsEachValueOrSaysWhatBecomesOfIt(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		p, _ := mixedProject(t, c)
		to := rapid.SampledFrom(chip.All()).Draw(t, "to")
		moved, err := p.Retarget(to, luttest.PanelFor(to))
		if c.LineTimed() && p.Ranges[0].Gates == 0 && to != c { // on its own chip, the rate's code stays
			require.ErrorContains(t, err, "name the panel")
			return
		}
		require.NoError(t, err)
		for _, was := range p.Ranges[0].Values(c) {
			if _, isOption := c.Option(string(was.Key)); isOption || was.Kind() == lut.Known || was.Key == chip.KeyVSHR && !to.HasColourRail() {
				continue
			}
			told := slices.ContainsFunc(moved.Deviations, func(d lut.Deviation) bool { return d.Place.Field == string(was.Key) })
			if was.Kind() == lut.Unset && !was.InUse() || was.Kind() == lut.Unset && was.Key == chip.KeyVGH {
				told = told || strings.Contains(fmt.Sprint(moved.Notes), string(was.Key))
			}
			now := moved.Project.Ranges[0].Value(to, was.Key)
			require.True(t, told || now.String() == was.String(), "%s: %v became %v", was.Key, was, now)
		}
	})
}

func solomonSet(registers string) string {
	return `{"chip": "ssd1680", "mode": "bwr", "registers": {"32": "` + strings.Repeat("40 ", 60) + "05" + strings.Repeat(" 00", 83) +
		strings.Repeat(" 22", 6) + ` 00 00 00"` + registers + `}}`
}

func TestDiffTellsTheKindsApart(t *testing.T) {
	vcom := func(registers string) *lut.Project {
		return decoded(t, "s.json", solomonSet(registers), options{}).Project
	}
	for registers, want := range map[string]string{
		``: "the panel's own", `, "2c": "00"`: "code 0x00", `, "2c": "36"`: "-1.35 V", `, "2c": "fe"`: "code 0xFE",
	} {
		assert.Equal(t, "[range 0, vcom_v: code 0xFF → "+want+"]", fmt.Sprint(lut.Diff(vcom(`, "2c": "ff"`), vcom(registers))))
	}
}

func TestAnImageNeedsAVCOMAndNamesWhatItFillsIn(t *testing.T) {
	_, _, err := lutfile.Encode("p.bin", decoded(t, "s.json", solomonSet(""), options{}).Project, lutfile.SaveOptions{})
	require.ErrorContains(t, err, "range 0, vcom_v: it is left to the panel, but an OTP image must hold a VCOM")
	_, notes, err := lutfile.Encode("p.bin", decoded(t, "s.json", solomonSet(`, "2c": "36", "04": "41"`), options{}).Project, lutfile.SaveOptions{})
	require.NoError(t, err)
	assert.Equal(t, []string{"an image cannot leave a value to the panel, so it holds the chip's reset values: vgh_v 20 V, vsl_v -15 V, vshr_v 5 V, end_option 0x02"}, notes)
}

func TestValuesThatCannotBeSentAreRefused(t *testing.T) {
	text := string(encoded(t, "p.toml", decoded(t, "s.json", solomonSet(""), options{}).Project))
	for change, want := range map[[2]string]string{
		{`vshr_v = "unset"`, `vshr_v = 5`}:           "vsh_v: it cannot be left to the panel, as register 0x04 sends it before",
		{`frame_hz = 50`, `frame_hz = "unset"`}:      "ssd1680 is always sent this value",
		{`vcom_v = "unset"`, `vcom_v = "code 0x36"`}: "code 0x36 is on the chip's scale: write -1.35",
		{`vgh_v = "unset"`, `vgh_v = "code 0xFF"`}:   "write code 0x00 to code 0x1F",
		{`vcom_v = "unset"`, `vcom_v = "code 80"`}:   "is no code of this field",
	} {
		refused(t, "p.toml", edit(t, text, change[0], change[1]), options{}, want)
	}
}

func TestEditingAnUnsetFieldSendsIt(t *testing.T) {
	p := decoded(t, "s.json", solomonSet(""), options{}).Project
	p.Ranges[0].VSHR, p.Ranges[0].VCOM = 6*chip.Volt, -chip.Volt
	sent := sentBy(t, p.Chip, &p.Ranges[0])
	delete(sent, 0x32)
	assert.Equal(t, codec.Registers{0x04: {0x41, 0xB2}, 0x2C: {0x28}}, sent)
}

// The first release wrote these, and kept the codes in the residue.
func TestUndefinedValuesTakeTheirCodesFromTheResidue(t *testing.T) {
	file, err := lutfile.Load("testdata/codes-in-residue.toml", options{})
	require.NoError(t, err)
	p := file.Project
	table, err := lutfile.Load("testdata/codes-in-residue.csv", options{})
	require.NoError(t, err)
	assert.Equal(t, p.Ranges, table.Project.Ranges)

	var texts []string
	for _, value := range p.Ranges[0].Values(p.Chip) {
		texts = append(texts, value.String())
	}
	assert.Equal(t, []string{"code 0x07", "code 0x1F", "code 0x7F", "-15 V", "code 0x00", "-1.35 V", "0x22"}, texts)
	assert.Equal(t, "-1.45 V", p.StoredVCOM())
	assert.Empty(t, p.Residue)
	sent := sentBy(t, p.Chip, &through(t, "p.toml", p, options{}).Ranges[0])
	assert.Equal(t, byte(0x07), sent[0x32][224])
	delete(sent, 0x32)
	assert.Equal(t, codec.Registers{0x03: {0x1F}, 0x04: {0x7F, 0x00, 0x32}, 0x2C: {0x36}, 0x3F: {0x22}}, sent)
}

func TestAStoredVCOMKeepsItsCode(t *testing.T) {
	p := starter(t, "gdey027t91", "ssd1680a")
	require.NoError(t, p.ParseStoredVCOM("code 0xFF"))
	moved, err := through(t, "p.toml", p, options{}).Retarget(chipNamed(t, "ssd1683"), nil)
	require.NoError(t, err)
	burnt, err := codec.EncodeOptions(moved.Project)
	require.NoError(t, err)
	assert.Equal(t, byte(0xFF), burnt.VCOM)
}

func TestInksThatWouldNotBeGuessedAreNotedAsLost(t *testing.T) {
	p := starter(t, "gdew042z15", "uc8176")
	p.Panel = nil
	for _, name := range []string{"f.h", "f.py", "f.bin"} {
		for inks, lost := range map[lut.Inks]bool{"": false, lut.BlackWhiteRed: false, lut.BlackWhite: true} {
			p.Ranges[0].Inks = inks
			_, notes, err := lutfile.Encode(name, p, lutfile.SaveOptions{})
			require.NoError(t, err)
			assert.Equal(t, lost, strings.Contains(strings.Join(notes, "\n"), "inks"), "%s %s %v", name, inks, notes)
		}
	}
}
