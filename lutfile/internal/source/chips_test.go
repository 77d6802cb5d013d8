package source_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// sixByte, sevenByte and block are drivers that send a set after some commands.
func sixByte(setUp string) string { return fiveTables + "void a() {" + setUp + " load(full_bb); }" }

func sevenByte(setUp string) string {
	return "u8 t[42] = {1, 0x45, 0x85, 0, 0, 1, 1}; void f() {" + setUp + " for (int i = 0; i < 5; i++) cmd(0x20 + i, t, 42); }"
}

func block(size int, items, setUp string) string {
	return fmt.Sprintf("u8 t[%d] = {%s}; void f() { %s cmd(0x32, t, %[1]d); }", size, items, setUp)
}

const (
	power8176 = "cmd(0x01, {3, 0, 0x2B, 0x2B});"
	power8179 = "cmd(0x01, {7, 7, 0x3A, 0x3A});"
	size400   = "cmd(0x61, {1, 0x90, 1, 0x2C});"
	size800   = "cmd(0x61, {3, 0x20, 1, 0xE0});"
	twoTables = "u8 w[42] = {$3}, b[42] = {$4}; void f() { cmd(0x61, {0x50, 0x80}); cmd(0x23, w, 42); cmd(0x24, b, 42); }"
	lateVCOM  = "u8 lut_vcom[44] = {0, 0, $0}, lut_ww[] = {$1}, lut_bw[] = {$2}, lut_wb[] = {$3}, lut_bb[] = {$4};"
	phases    = "0x11, 0x22, [20] = 0x35"
	groups    = "0x80, [35] = 9"
)

func chipIDs(set source.Set) string {
	return fmt.Sprint(words.Texts(set.Chips, func(c *chip.Chip) string { return c.ID }))
}

func TestEvidence(t *testing.T) {
	for name, c := range map[string]struct{ path, text, chips, problem string }{
		"another name of the part":     {"f.c", "// GD7965" + sixByte(power8179), "[uc8179]", ""},
		"size and power":               {"f.c", sixByte(power8179 + size800), "[uc8179]", ""},
		"power alone":                  {"f.c", sixByte(power8179), "[uc8179]", "if it is the one that fits"},
		"size alone":                   {"f.c", sixByte(size800), "[uc8179 jd79686]", "names no chip"},
		"two tables":                   {"f.c", twoTables, "[uc8175]", ""},
		"two tables by name":           {"f.c", "u8 lut_white[42] = {$3}, lut_black[42] = {$4};", "[uc8175]", "if it is the one"},
		"a name that is ruled out":     {"f.c", "// JD79653" + sixByte(size400), "[uc8176 uc8179 jd79686]", "7-byte groups"},
		"a name with a slip":           {"f.c", "// UC8176\n" + lateVCOM, "[uc8176 il91874]", "two bytes of flags"},
		"the one left of several":      {"f.c", "// UC8151 UC8253 UC8179" + sixByte(size400), "[uc8176 uc8179 jd79686]", "several chips"},
		"a slip for one of several":    {"f.c", "// UC8151 UC8253 UC8179" + sixByte(size400+power8176), "[uc8176 jd79686]", "the file names UC8151, but"},
		"the file's name comes first":  {"il0398.c", "// as for IL0373" + sixByte(""), "[uc8176]", ""},
		"a panel settles a revision":   {"f.c", "// UC8151 on a GDEW029M06" + sixByte(""), "[uc8151d]", ""},
		"a panel in the name":          {"EPD_4in2.c", sixByte(""), "[uc8176]", ""},
		"a panel in a folder":          {"S-GDEW0154M09_GUI/EPD/f.c", "/* UC8151D */" + sevenByte(""), "[jd79653]", ""},
		"a part in a folder":           {"uc8276/src/f.c", sevenByte(""), "[uc8276]", ""},
		"a sample in another's folder": {"pi_154T8/epd4in2.c", sixByte(""), "[uc8151c uc8176]", "more than one chip"},
		"a panel of another size":      {"epd4in2.c", sixByte("cmd(0x61, {128, 1, 0x28});"), "[uc8151c uc8151d]", "names no chip"},
		"another version of a panel":   {"epd2in13_V9.c", block(30, "0x18, [16] = 9, [20] = 9", ""), "[il3895 ssd1608 ssd1607]", "names no chip"},
		"a list of panels":             {"f.c", "// GDEW029T5, GDEW075T7" + sixByte(size800), "[uc8179 jd79686]", "names no chip"},
		"phases":                       {"f.c", block(30, phases, ""), "[ssd1608 ssd1607 il3895]", "names no chip"},
		"phases where IL3895 has none": {"f.c", block(30, phases+", [12] = 1", ""), "[ssd1608 ssd1607]", "names no chip"},
		"pairs with no later time":     {"f.c", block(30, "0x18, [16] = 9", ""), "[il3895]", ""},
		"a gate count":                 {"f.c", block(70, groups, "cmd(0x01, {0x2B, 1, 0});"), "[ssd1619a]", ""},
		"one gate too many":            {"ssd1675.c", block(70, groups, "cmd(0x01, {0x28, 1, 0});"), "[ssd1675a]", ""},
		"a revision by its length":     {"ssd1675.c", block(99, "0x80, [50] = 9", ""), "[ssd1675b]", ""},
		"a block that two chips share": {"f.c", block(153, "$153", "cmd(0x01, {199, 0, 0});"), "[ssd1680]", ""},
		"an unsupported part":          {"f.c", "// IL0324" + sixByte(power8179), "[]", "IL0324 (UC8171), which is not supported"},
		"an unsupported panel":         {"LCMEN2R13EFC1.c", sevenByte(""), "[]", "(JD79656), which is not supported"},
		"tables of 15 bytes":           {"f.c", "u8 t[15] = {14, 20}; void f() { for (int i = 0; i < 5; i++) cmd(0x20 + i, t, 15); }", "[]", "IL0376F"},
		"the later JD79686":            {"f.c", sevenByte("cmd(0x32, {60, 60, 60, 60, 60, 60});"), "[]", "JD79686B"},
		"the same by its name":         {"jd79686.c", sevenByte(""), "[]", "JD79686B"},
		"states that are switched off": {"uc8176.c", "u8 t[42] = {0x60, 9, 9, 0, 0, 1, 0x60, 9, 9, 0, 0, 0, 0x80, 9}; void f() { cmd(0x20, t, 42); cmd(0x23, t, 42); }", "[uc8176]", ""},
	} {
		t.Run(name, func(t *testing.T) {
			set := read(t, c.path, c.text, source.Options{Path: "/no/such/top/folder/" + c.path})[0]
			assert.Equal(t, c.chips, chipIDs(set))
			if c.problem == "" {
				assert.NoError(t, set.Err)
			} else {
				assert.ErrorContains(t, set.Err, c.problem)
			}
		})
	}
}

func TestEachSetHasItsOwnEvidence(t *testing.T) {
	const set = "u8 %[1]s_vcom[] = {$0}, %[1]s_ww[] = {$1}, %[1]s_bw[] = {$2}, %[1]s_wb[] = {$3}, %[1]s_bb[] = {%[2]d, 1, 0, 0, 0, 1};\n\n\n\n"
	for _, text := range []string{
		fmt.Sprintf(set, "uc8176", 0) + fmt.Sprintf(set, "uc8151d", 1),
		"// UC8176\n" + fmt.Sprintf(set, "large", 0) + "// UC8151D\n" + fmt.Sprintf(set, "small", 1),
		"// GDEW042T2\n" + fmt.Sprintf(set, "large", 0) + "// GDEW029M06\n" + fmt.Sprintf(set, "small", 1),
	} {
		assert.Equal(t, []string{"[uc8176]", "[uc8151d]"}, words.Texts(read(t, "f.c", text, source.Options{}), chipIDs), text)
	}
}

func TestBytesContradictTheOption(t *testing.T) {
	for _, c := range []struct{ chip, text, problem string }{
		{"uc8176", sixByte(size800), "at most 400×300, and register 0x61 sets 800×480: give --chip uc8179 or"},
		{"uc8176", sixByte(power8179), "only UC8179"},
		{"uc8179", sixByte(power8176), "gate rail below its source rail"},
		{"uc8176", sevenByte(""), "7-byte groups"},
		{"uc8253", sixByte(""), "6-byte states"},
		{"uc8176", lateVCOM, "flags"},
		{"il91874", sixByte(""), "flags"},
		{"uc8175", sixByte(""), "no table 0x20"},
		{"uc8151c", twoTables, "give --chip uc8175"},
		{"ssd1680", block(30, phases, ""), "give --chip ssd1608 or --chip ssd1607 or --chip il3895"},
		{"ssd1680", block(90, "1", ""), "the block has 90 bytes"},
		{"ssd1675a", block(70, groups, "cmd(0x01, {0x2B, 1, 0});"), "sets 300: give --chip ssd1619a"},
	} {
		set := read(t, "f.c", c.text, source.Options{Chip: chipNamed(t, c.chip)})[0]
		require.ErrorContains(t, set.Err, c.problem, c.chip)
		assert.NotContains(t, set.Err.Error(), "--chip "+c.chip)
	}
	assert.True(t, noted(only(t, "uc8176", "uc8176.c", lateVCOM), "check the result"), "a slip is excused where the file names the chip")
}

func TestFamiliesKeepTheirSettings(t *testing.T) {
	for _, setUp := range []string{"void other() { cmd(0x01, {0xF9, 0, 0}); }", "void other() { cmd(0x3C, 5); cmd(0x2B, {4, 0x63}); }"} {
		set := only(t, "uc8179", "f.c", sixByte("")+setUp)
		assert.Nil(t, sent(t, set, 0x01))
		assert.Nil(t, sent(t, set, 0x2B))
	}
	set := only(t, "ssd1675a", "f.c", block(70, groups, "")+"void other() { cmd(0x00, 0x3F); cmd(0x03, 0x10);"+power8176+"}")
	assert.Zero(t, set.Project.Ranges[0].Gates)
	assert.Nil(t, sent(t, set, 0x03))
}

func TestGateCount(t *testing.T) {
	const timing = "cmd(0x3A, 0x30); cmd(0x3B, 0x0A);"
	for _, c := range []struct {
		name, setUp string
		gates       int
	}{
		{"f.c", "cmd(0x01, {0x27, 1, 0});", 296},
		{"f.c", "cmd(0x01); data(HEIGHT - 1); data(0); data(0);", 0},
		{"GDEH0213B72.c", "", 250},
	} {
		set := only(t, "ssd1675a", c.name, block(70, groups, timing+c.setUp))
		r := &set.Project.Ranges[0]
		_, timed := r.Duration(set.Project.Chip)
		assert.Equal(t, c.gates, r.Gates, c.setUp)
		assert.Equal(t, c.gates > 0, timed)
		assert.Equal(t, c.setUp == "", noted(set, "the 250 of GDEH0213B72"), set.Notes)
	}
}

func TestShortArraysAreNoBlocksByLengthAlone(t *testing.T) {
	sets := read(t, "uc8176.c", sixByte("")+"u8 icon[100] = {1}, key[32] = {1}, dither_lut[32] = {1};", source.Options{})
	assert.Equal(t, []string{"full"}, names(sets))
	assert.Len(t, read(t, "f.c", "u8 icon[100] = {1}, lut_full[76] = {"+groups+"};", source.Options{}), 1)
}

func TestRedTableShowsTheMode(t *testing.T) {
	set := only(t, "uc8176", "f.c", "u8 lut_vcom[] = {$0}, lut_ww[42] = {0}, lut_r[] = {$2}, lut_w[] = {$3}, lut_b[] = {$4};")
	assert.Equal(t, chip.BWR, set.Mode)
}
