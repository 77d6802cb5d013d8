package source_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// placeText gives the text at each step from use to definition, and the form unless it is a literal.
func placeText(text string, p *place.Place) string {
	var steps []string
	for at := p; at != nil; at = at.Def {
		steps = append(steps, text[at.Start:at.End])
	}
	return map[place.Form]string{place.Computed: "computed ", place.Filled: "filled "}[p.Form] + strings.Join(steps, " > ")
}

func TestEachByteKeepsItsPlace(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       []string // of the first bytes of the block
	}{
		{"macros.c", "// é\r\n#define T 14\n#define U (T + 1)\n#define ROW(x) x, T\n#define HEX(x) 0x##x\n#define SUM 1 + 1\n" +
			"u8 t[153] = {0x80, T, U, ROW(3), HEX(1F), SUM * 2, (u8)7, (u8)0x107, -(-2), B0110, 'a'}; void f() { cmd(0x32, t, 153); }", []string{
			"0x80", "T > 14", "computed U > (T + 1)", "3", "ROW(3) > T > 14", "computed HEX(1F) > 0x", "computed SUM * 2",
			"7", "computed (u8)0x107", "computed -(-2)", "B0110", "'a'",
			"filled {0x80, T, U, ROW(3), HEX(1F), SUM * 2, (u8)7, (u8)0x107, -(-2), B0110, 'a'}",
		}},
		{"constants.cpp", "const u8 A = 5; enum E { B = 6, C };\n#define D A\nu8 t[153] = {A, (u8)E::B, D, [4] = 1};" +
			"void f() { cmd(0x32); for (int i = 0; i < 153; i++) { u8 b = t[i]; data(b); } }",
			[]string{"A > 5", "E::B > 6", "D > A > 5", "filled {A, (u8)E::B, D, [4] = 1}", "1"}},
		{"scaled.c", "u8 t[153] = {1}; void f() { cmd(0x32); for (int i = 0; i < 153; i++) data(t[i] * 2); }", []string{"computed t[i] * 2"}},
		{"changed.c", "void f() { u8 t[153] = {1, 2}; t[0] += 2; t[1] = 4; cmd(0x32, t, 153); }", []string{"computed t[0] += 2", "4"}},
		{"list.py", "T = const(9)\nLUT = [T, T // 2, 0x10] + [0] * 150", []string{"T > 9", "computed T // 2", "0x10", "0", "0"}},
		{"bytes.py", `LUT = (b"\x80A" b'\0') + bytes.fromhex("0a 1B") + bytes(148)`, []string{`\x80`, "A", `\0`, "0a", "1B", "filled bytes(148)"}},
		{"f.rs", "const T: u8 = 0x1f_u8;\nconst LUT: [u8; 153] = [T, 1 << 2, 3" + strings.Repeat(", 0", 150) + "];", []string{"T > 0x1f_u8", "computed 1 << 2", "3"}},
		{"f.go", "package p\nconst (\n a = iota\n b = 4\n)\nvar lut = [153]byte{a, b, 0o7}", []string{"computed a > iota", "b > 4", "0o7", "filled {a, b, 0o7}"}},
		{"f.dts", "#define T 0x0e\n/ { full { lut = [80 4a2b], /bits/ 8 <T 5 (1 << 2)>, [" + strings.Repeat("00", 147) + "]; }; };",
			[]string{"80", "4a", "2b", "T > 0x0e", "5", "computed (1 << 2)", "00"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			sets, err := source.Read(c.name, c.text, source.Options{})
			require.NoError(t, err)
			var got []string
			for _, b := range sets[0].Writes[0][0].Data {
				got = append(got, placeText(c.text, b.Place))
			}
			require.Len(t, got, 153)
			assert.Equal(t, c.want, got[:len(c.want)])
		})
	}
}

func TestSettingsKeepTheirPlaces(t *testing.T) {
	text := fill(lines(40, "#define M%d M%d") + "#define M40 0x30\nu8 t[] = {$153}; void f() { cmd(0x32, t, 153); cmd(0x2C, M0); }")
	vcom := only(t, "ssd1680", "f.c", text).Writes[0][0]
	assert.Equal(t, "2C M0 > M1 > M2 > M3 > M4 > M5 > M6 > M7 > 0x30", fmt.Sprintf("%X %s", vcom.Command, placeText(text, vcom.Data[0].Place)))
}
