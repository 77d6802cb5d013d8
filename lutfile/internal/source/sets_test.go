package source_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// fiveTables defines load(), which sends two sets that differ in their last table.
const fiveTables = `
	const uint8_t full_c[] = {$0}, full_ww[] = {$1}, full_bw[] = {$2}, full_wb[] = {$3}, full_bb[] = {$4};
	void load(const uint8_t *last) { cmd(0x20, full_c, 6); cmd(0x21, full_ww, 6); cmd(0x22, full_bw, 6); cmd(0x23, full_wb, 6); cmd(0x24, last, 6); }
`

const fastTable = "const uint8_t fast_bb[] = {0, 1, 0, 0, 0, 1};"

func TestSettingsStayWithTheirSet(t *testing.T) {
	for name, code := range map[string]string{
		"two functions": `void a() { cmd(0x30, 0x3A); load(full_bb); } void b() { cmd(0x30, 0x39); load(fast_bb); }`,
		"one flag":      `void a(bool fast) { cmd(0x30, fast ? 0x39 : 0x3A); if (!fast) load(full_bb); else load(fast_bb); }`,
		"a switch": `void a(int mode) { const uint8_t *t = full_bb;
			switch (mode) { case FULL: case CLEAR: break; case FAST: t = fast_bb; break; default: return; }
			load(t); if (mode == FAST) cmd(0x30, 0x39); else cmd(0x30, 0x3A); }`,
		"rate first": `void a() { cmd(0x30, 0x3A); load(full_bb); cmd(0x30, 0x39); load(fast_bb); }`,
		"rate last":  `void a() { load(full_bb); cmd(0x30, 0x3A); load(fast_bb); cmd(0x30, 0x39); }`,
		"refreshes":  `void a() { load(full_bb); cmd(0x30, 0x3A); cmd(0x12); cmd(0x30, 0x39); load(fast_bb); cmd(0x12); cmd(0x30, 0x09); }`,
		"by purpose": `void init_fast() { cmd(0, 0x3F); cmd(0x30, 0x39); } void init() { cmd(0, 0x3F); cmd(0x30, 0x3A); }
			void init_otp() { cmd(0, 0x1F); cmd(0x30, 0x09); } void a() { load(full_bb); } void b() { load(fast_bb); }`,
		"a table of tables": `const uint8_t *const lasts[] = {full_bb, fast_bb};
			void a(int i) { load(lasts[i]); if (i == 0) cmd(0x30, 0x3A); else cmd(0x30, 0x39); }`,
	} {
		t.Run(name, func(t *testing.T) {
			sets := read(t, "uc8176.c", fiveTables+fastTable+code, source.Options{})
			require.ElementsMatch(t, []string{"full", "fast"}, names(sets))
			for _, s := range sets {
				assert.Equal(t, map[string][]byte{"full": {0x3A}, "fast": {0x39}}[s.Name], sent(t, s, 0x30), s.Name)
				assert.False(t, noted(s, "another path"), s.Notes)
			}
		})
	}
}

func TestDoubtsAreNoted(t *testing.T) {
	for note, code := range map[string]string{
		"analysed at the chip's reset value: 0x01 PWR, 0x30 PLL, 0x82 VDCS": `void a() { load(full_bb); }`,
		"0x30 is written twice, at lines 4 and 5":                           "void a() { load(full_bb); cmd(0x30, 0x39);\n cmd(0x30, 0x3A); }",
		"on another path through the code it is":                            `void a(int cold) { cmd(0x30, cold ? 0x3C : 0x3A); load(full_bb); }`,
		"0x30 PLL depends on HZ_100":                                        `void a() { cmd(0x30, HZ_100); load(full_bb); }`,
		"0x82 VDCS is computed at run time, from vcom":                      `int vcom = 8; void set(int v) { vcom = v; } void a() { cmd(0x82, vcom); load(full_bb); }`,
		"0x30 taken from init":                                              `void init() { cmd(0x30, 0x3A); } void a() { load(full_bb); }`,
		"does not show which goes with this set":                            `void i() { cmd(0x30, 0x3A); } void j() { cmd(0x30, 0x39); } void a() { load(full_bb); }`,
		"selects the OTP waveform":                                          `void a() { cmd(0x00, 0x1F); load(full_bb); }`,
		"the file does not show the mode: bw is assumed":                    `void a() { load(full_bb); }`,
	} {
		set := only(t, "uc8176", "f.c", fiveTables+code)
		requireTables(t, set)
		assert.True(t, noted(set, note), "%q is not in %q", note, set.Notes)
	}
}

func TestSleepDoesNotLendItsSettings(t *testing.T) {
	set := only(t, "uc8176", "f.c", fiveTables+`void a() { load(full_bb); } void off() { cmd(0x01, {0, 0, 0, 0}); cmd(0x02); }`)
	assert.EqualValues(t, 10000, set.Project.Ranges[0].VSH)
}

func TestOtherPurposesDoNotLendTheirSettings(t *testing.T) {
	set := only(t, "uc8176", "f.c", fiveTables+`void a() { load(full_bb); } void init_gray() { cmd(0x30, 0x39); } void start() { init_gray(); }`)
	assert.Nil(t, sent(t, set, 0x30))
}

func TestLibraryCallsAreNotTheDriversMethods(t *testing.T) {
	set := only(t, "ssd1680", "f.py", `LUT = [$153]
class EPD:
    def sleep(self): self.send_command(0x10)
    def load(self):
        self.send_command(0x32, LUT)
        time.sleep(1); sleep(1)
        self.send_command(0x2C, [0x30])`)
	assert.Equal(t, []byte{0x30}, sent(t, set, 0x2C))
	assert.False(t, noted(set, "taken from"), set.Notes)
}

func TestSendingWinsOverNames(t *testing.T) {
	set := only(t, "uc8176", "f.py", `lut_vcom = [$0]; lut_ww = [$1]; lut_bw = [$2]; lut_bb = [$3]; lut_wb = [$4]
def load(self):
    for i, table in enumerate([lut_vcom, lut_ww, lut_bw, lut_bb, lut_wb]):
        self.command(0x20 + i, table)`)
	requireTables(t, set)
	assert.True(t, noted(set, "lut_bb is sent to register 0x23 (line 4), though its name says 0x24"), set.Notes)
}

func TestOnlyWhatIsSentCounts(t *testing.T) {
	for note, count := range map[string]string{"are never sent": "153", "does not set a rate or voltage that way": "159"} {
		set := only(t, "ssd1680", "f.c", "u8 t[] = {$153, $tail}; void f() { cmd(0x32, t, "+count+"); }")
		assert.Nil(t, sent(t, set, 0x04))
		assert.True(t, noted(set, note), set.Notes)
	}
}

func TestSenderMayExpandItsTable(t *testing.T) {
	set := only(t, "ssd1683", "f.c", `const u8 brief[] = {0, 0, 0, 0, 0, 0, 0,  0, 0, 0, 0, 0, 0, 0,  1, 0x8E, 0, 0, 0, 1, 0,  1, 0x4E, 0, 0, 0, 1, 0,  3};
		void f() { SendCommand(0x32);
			for (int t = 0; t < 4; t++) { for (int i = 0; i < 7; i++) SendData(brief[t * 7 + i]); for (int i = 0; i < 49; i++) SendData(0); }
			SendData(brief[28]); SendData(0); SendData(0); SendCommand(0x22); SendData(0xC7); SendCommand(0x20); }`)
	assert.Equal(t, block227[:225], sent(t, set, 0x32))
	assert.Equal(t, chip.BWR, set.Mode)
}

func TestTablesMadeAtRunTimeAreRefused(t *testing.T) {
	const sender = "void f() { cmd(0x32, lut, 153); }"
	for name, text := range map[string]string{
		"patched.c":    "u8 lut[] = {$153};" + sender + "void speed(int n) { lut[66] = n; }",
		"pointer.c":    "u8 lut[] = {$153};" + sender + "void put6(u8 *s) { s[6] = 1; } void speed() { put6(&lut[60]); }",
		"loop.c":       "u8 lut[] = {$153};" + sender + "void twice() { for (u8 *p = lut; p < lut + 60; p++) *p *= 2; }",
		"pointers.c":   "u8 lut[] = {$153};" + sender + "void twice(int n) { while (n--) { u8 *p = lut + n; p[0] = 2; } }",
		"copied.c":     "u8 lut[153];" + sender + "void fill() { memcpy(lut, from_flash(), 153); }",
		"filled.c":     "void f() { u8 lut[153] = {0}; make(lut); cmd(0x32, lut, 153); }",
		"scaled.c":     "const u8 lut[] = {$153}; void f(int k) { cmd(0x32); for (int i = 0; i < 153; i++) data(lut[i] * k); }",
		"variable.cpp": "const u8 lut[] = {$153}; void E::f() { cmd(0x32, lut, 60); data(1, &this->frames); data(lut + 61, 92); }",
		"method.py":    "LUT = [$153]\ndef f(e):\n  e.command(0x32, LUT)\ndef g():\n  LUT.reverse()",
		"slice.py":     "LUT = [$153]\nLUT[60:62] = [1, 2]",
		"branch.py":    "LUT = [$153]\ndef f(e, cold):\n  t = bytearray(LUT)\n  t[60] = cold\n  e.command(0x32, t)",
		"field.go":     "package p\nvar lut = []byte{$153}\nfunc (d *D) f() { d.Command(0x32, lut) }\nfunc g(n byte) { lut[60], lut[61] = n, n }",
	} {
		t.Run(name, func(t *testing.T) {
			for _, set := range read(t, name, text, source.Options{}) {
				assert.ErrorContains(t, set.Err, "run time")
			}
		})
	}
}

func TestBranchesThatAreLeftOut(t *testing.T) {
	sets := read(t, "f.c", strings.Join([]string{
		"#ifdef COLD", "#define T 30", "#else", "#define T 14", "#endif",
		"u8 lut[153] = {[12] = 0x80, [60] = T, [144] = 0x33};",
		"#if 0", "u8 old[] = {$153};", "#endif",
		"#if 0", "int unrelated = 1;", "#endif",
	}, "\n"), source.Options{})
	require.Equal(t, []string{"lut", "lut@1", "old"}, names(sets))
	assert.Equal(t, []int{0, 1, 7}, []int{sets[0].Disabled, sets[1].Disabled, sets[2].Disabled})
	assert.Equal(t, []byte{14, 30}, []byte{sent(t, sets[0], 0x32)[60], sent(t, sets[1], 0x32)[60]})
}

func TestEqualNamesGetTheirLines(t *testing.T) {
	sets := read(t, "f.rs", "#[cfg(a)] const LUT: [u8; 90] = [1; 90];\n#[cfg(b)] const LUT: [u8; 153] = [$153];", source.Options{})
	require.Equal(t, []string{"LUT@1", "LUT@2"}, names(sets))
	assert.True(t, sets[0].Foreign)
	assert.NoError(t, sets[1].Err)
}

func TestChips(t *testing.T) {
	const five = fiveTables + "void a() { load(full_bb); }"
	const update = "void f() { cmd(0x32, t, sizeof t); cmd(0x22, 0xC7); cmd(0x20); }"
	for _, c := range []struct{ text, chip, problem string }{
		{"// for IL0373" + five, "uc8151c", ""},
		{"// UC8151 (UC8151D)" + five, "uc8151d", ""},
		{"// GDEW042Z15" + five, "uc8176", ""},
		{"u8 t[] = {$153};", "ssd1680", ""},
		{"/* SSD1683 */ u8 t[] = {$227};" + update, "ssd1683", ""},
		{five, "uc8151c", "names no chip"},
		{"void b() { cmd(0x61, {1, 0x90, 1, 0x2C}); }" + five, "uc8176", "names no chip"},
		{"// UC8151" + five, "uc8151c", "4 V more on UC8151D: give --chip uc8151c or --chip uc8151d"},
		{"// UC8176 or UC8171" + five, "uc8176", "several chips"},
		{"// UC8179" + five, "uc8179", ""},
		{"// UC8171" + five, "", "names UC8171, which is not supported"},
		{"u8 t[] = {$227};" + update, "ssd1680a", "give --chip ssd1680a or --chip ssd1683"},
		{"/* SSD1680 */ u8 t[] = {$227};" + update, "ssd1680a", "names SSD1680, but the block has 227 bytes"},
		{"/* SSD1675 */ u8 t[70] = {1};" + update, "ssd1675a", ""},
		{"u8 t[90] = {1};" + update, "", "gets 90 bytes"},
		{"u8 t[42] = {1, 0x45, 0x85, 0, 0, 1, 1}; void f() { for (int i = 0; i < 5; i++) cmd(0x20 + i, t, 42); }", "uc8253", "give --chip uc8253 or --chip uc8276 or --chip jd79653"},
		{"u8 lut_vcom[44] = {0, 0, $0}, lut_ww[] = {$1}, lut_bw[] = {$2}, lut_wb[] = {$3}, lut_bb[] = {$4};", "il91874", ""},
	} {
		set := read(t, "f.c", c.text, source.Options{})[0]
		if c.problem == "" {
			require.NoError(t, set.Err, c.text)
		} else {
			require.ErrorContains(t, set.Err, c.problem)
		}
		if c.chip == "" {
			assert.Nil(t, set.Project)
		} else {
			assert.Equal(t, c.chip, set.Chips[0].ID, c.text)
		}
	}
}

func TestOptionAgainstTheFile(t *testing.T) {
	set := only(t, "uc8151d", "f.c", "// IL0373"+fiveTables+"void a() { load(full_bb); }")
	assert.True(t, noted(set, "names IL0373 (UC8151C), but is read as UC8151D"), set.Notes)
	for id, problem := range map[string]string{"ssd1680": "--chip ssd1680a or --chip ssd1683", "uc8176": "other registers"} {
		require.ErrorContains(t, read(t, "f.c", "u8 t[] = {$227};", source.Options{Chip: chipNamed(t, id)})[0].Err, problem)
	}
	panel, err := chip.PanelByID("gdey027t91")
	require.NoError(t, err)
	assert.Equal(t, "ssd1680", read(t, "f.c", "u8 t[] = {$153};", source.Options{Panel: panel})[0].Project.Chip.ID)
}

func TestLayoutOfTheLongBlockIsNeverGuessed(t *testing.T) {
	o := source.Options{Chip: chipNamed(t, "ssd1683")}
	for _, code := range []string{"", "void f() { cmd(0x32, t, 227); } void show() { cmd(0x22, 0xCF); cmd(0x20); }"} {
		var question *source.Question
		require.ErrorAs(t, read(t, "f.c", "u8 t[] = {$227};"+code, o)[0].Err, &question, code)
		assert.True(t, question.AboutMode)
		assert.Contains(t, question.Text, "suggest bwr")
	}
	o.Mode = chip.BW
	set := read(t, "f.c", "u8 t[] = {$227};", o)[0]
	require.NoError(t, set.Err)
	assert.Equal(t, chip.BW, set.Project.Ranges[0].Mode)
}

func TestFilesWithoutASetSayWhy(t *testing.T) {
	for text, why := range map[string]string{
		"":                      "no waveform was found",
		"u8 logo[64] = {1, 2};": "no waveform was found",
		"void f() { cmd(0x00, 0x1F); cmd(0x12); }":                            "uses the waveform in the panel's OTP",
		"void f() { cmd(0x1A, 100); cmd(0x22, 0x91); cmd(0x20); }":            "line 1 writes a false temperature",
		"void f() { cmd(0x32); for (i = 0; i < 153; i++) data(WS_FULL[i]); }": "depends on WS_FULL (line 1), which this file does not define",
		"\nu8 lut[] = {1, 2,":   "line 2: this { is never closed",
		"u8 lut[] = {1, 2);":    ") does not close the { of line 1",
		"/* u8 lut[] = {1, 2};": "this comment never ends",
	} {
		_, err := source.Read("f.c", text, source.Options{})
		assert.ErrorContains(t, err, why, text)
	}
}
