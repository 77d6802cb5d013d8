package eval_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/eval"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// noCommands is the protocol of a chip that has none.
var noCommands = &eval.Protocol{
	CommandNamed: func(string) (byte, bool) { return 0, false },
	TakesTable:   func(int) bool { return false },
	SettingSize:  func(int) int { return 0 },
	MakeSense:    func([]*bus.Write) bool { return false },
	HandedOver:   func(string, bus.Byte) []*bus.Write { return nil },
}

const fileIndex = 7

func follow(t *testing.T, extension, text string) eval.Result {
	t.Helper()
	lang, e := syntax.LanguageOf(extension, text), eval.New(noCommands, len(text))
	tokens, err := syntax.Tokenise(lang, fileIndex, text)
	require.NoError(t, err)
	if lang == syntax.C {
		tokens, _, err = syntax.Preprocess(tokens, nil, e, nil)
		require.NoError(t, err)
	}
	program, err := syntax.Parse(lang, tokens)
	require.NoError(t, err)
	result, err := e.Follow(program)
	require.NoError(t, err)
	return result
}

// arrayIn makes an expression the second item of an array.
var arrayIn = map[string]string{
	".c":  "static const uint8_t lut[] PROGMEM = {0, %s, 0};",
	".py": "LUT = [0, %s, 0]",
	".rs": "pub const LUT: [u8; 3] = [0, %s, 0];",
	".go": "var lut = []byte{0, %s, 0}",
}

func TestPlacesKeepTheirFile(t *testing.T) {
	at := follow(t, ".c", "#define T 5\nu8 lut[] = {T};").Arrays[0].Bytes(false, 1)[0].Place
	assert.Equal(t, []uint16{fileIndex, fileIndex}, []uint16{at.File, at.Definition().File})
}

func TestExpressions(t *testing.T) {
	for _, c := range []struct {
		extension, before, expression string
		want                          byte
	}{
		{".c", "", "010", 8},
		{".c", "", "0b1'0001u", 17},
		{".c", "", "B00010010", 18},
		{".c", "", "0X1fUL", 31},
		{".c", "", "'\\n'", 10},
		{".c", "", "1 + 2 << 3 | 1", 25},
		{".c", "", "6 & 2 == 2", 0},
		{".c", "", "(uint8_t)~0xF0", 15},
		{".c", "", "static_cast<uint8_t>(0x105)", 5},
		{".c", "", "7 / 2 > 3 ? 1 : 9 % 5", 4},
		{".c", "#define T 5", "(T) - 1", 4},
		{".c", "#define T 5\n#undef T\n#define T 6", "T", 6},
		{".c", "#define T (U + 1)\n#define U 2", "T * 2", 6},
		{".c", "#define T 1 + 1", "T * 3", 4},
		{".c", "#define UP(x) x<<2\n#define A UP(1)", "A | 1", 5},
		{".c", "#define UP(x) x<<2", "UP(1 | 2)", 9},
		{".c", "#define F(x) (x + 1)\n#define G F", "G(G(1))", 3},
		{".c", "#define HEX(x) 0x ## x", "HEX(1F)", 31},
		{".c", "#define FIRST(a, ...) a", "FIRST(7, 8, 9)", 7},
		{".c", "#define T \\\n 12 // not \\\n#define T 13", "T", 12},
		{".c", "/* #define T 1 */\n#define T 2 /* a\nb */ + 1", "T", 3},
		{".c", "#define A 2\n#if A == 1\n#define T 1\n#elif defined(A) && !defined B\n#define T 2\n#else\n#define T 3\n#endif", "T", 2},
		{".c", "#ifndef T\n#define T 4\n#endif\n#if 0\nit's prose\n#endif", "T", 4},
		{".c", "// Ÿ\\\n#define T 7", "T", 7},
		{".c", "enum { A = 3, B, C };", "C", 5},
		{".c", "namespace n { enum class E : uint8_t { A = 7 }; }", "uint8_t(n::E::A)", 7},
		{".c", "static constexpr uint8_t a = 2, b{a * 3};", "b", 6},
		{".c", "constexpr uint8_t ms(int t) { return t / 20; }", "ms(400)", 20},
		{".c", "const uint8_t three[] = {1, 2, 3};", "sizeof(three) / sizeof three[0] + three[2]", 6},
		{".c", "", "(uint16_t)0x10300 >> 8", 3},
		{".c", "", "(int8_t)0x110 / 2 + ((signed char)0x90 < 0)", 9},
		{".c", "", "(char)0x90", 0x90},
		{".c", "", "not 0 + 1", 2},
		{".c", "typedef unsigned char Cell;", "(Cell)0x1F0 >> 4", 15},
		{".c", "const uint16_t wide[] = {1, 2, 3};", "sizeof wide * 10 + sizeof wide / sizeof wide[0]", 63},
		{".c", "const int B0101 = 9;", "B0101", 9},
		{".c", "#define T 1\n#pragma push_macro(\"T\")\n#undef T\n#define T 2\n#pragma pop_macro(\"T\")", "T", 1},
		{".c", "void set(int *a, int &b) { *a = 2; b = 3; }\nint f() { int a = 0, b = 0; set(&a, b); return a * 10 + b; }", "f()", 23},
		{".py", "", "1 if [] else 2", 2},
		{".py", "def count(*all): return len(all)", "count([1, 2, 3], 4)", 2},
		{".rs", "", "!0xF0u8 >> 1", 7},
		{".rs", "", "(0x10400u32 as u16 / 1024) as u8", 1},
		{".go", "package p\nfunc f() byte { x := 1; switch x { case 1: x = 2; fallthrough\ncase 5: x = 3 }; return byte(x) }", "f()", 3},
		{".py", "", "0o17 + 0b1_0", 17},
		{".py", "", "7 // 2 + 2 ** 3", 11},
		{".py", "", "6 & 2 == 2", 1},
		{".py", "T = const(4)\nT = T + 1", "T if T is not None else 0", 5},
		{".py", "T = 4\nT *= 3", "T", 12},
		{".py", "def ms(t, hz=50):\n    return t * hz // 1000", "ms(400) + ms(hz=100, t=10)", 21},
		{".py", "FAST = False\nif FAST: T = 1\nelif not FAST:\n    T = 2\nelse:\n    T = 3", "T", 2},
		{".py", "'''T = 1'''\nT = 2 # T = 3", "*[T]", 2},
		{".py", "A, B = 1, 2\nA, B = B, A", "A * 10 + B", 21},
		{".py", "", "len(range(1, 8, 3)) * 10 + range(9, 0, -4)[2] + len(range(5, 5))", 31},
		{".rs", "", "010", 10},
		{".rs", "", "0x1f_u8", 31},
		{".rs", "const T: u16 = U + 0x100; const U: u16 = 3; /* /* nested */ const T: u8 = 1; */", "T as u8", 3},
		{".rs", "const fn ms(t: u32) -> u8 { (t / 20) as u8 }", "ms(400)", 20},
		{".rs", "fn f<'a>(x: &'a str) {}", "!0xF0 & 0xFF", 15},
		{".go", "package p", "1 + 2<<3", 17},
		{".go", "package p\nconst (\n a = 4 * iota\n _\n b\n)", "b", 8},
		{".go", "package p", "0o17 &^ 010", 7},
		{".go", "package p\nconst (\n a = b + 1\n b uint8 = 4\n)", "byte(a)", 5},
	} {
		t.Run(c.extension+" "+c.expression, func(t *testing.T) {
			text := c.before + "\n" + fmt.Sprintf(arrayIn[c.extension], c.expression)
			arrays := follow(t, c.extension, text).Arrays
			lut := arrays[slices.IndexFunc(arrays, func(a eval.Array) bool { return strings.EqualFold(a.Name, "lut") })]
			got := lut.Bytes(false, 3)[1]
			require.True(t, got.IsByte(), got.Explain())
			assert.Equal(t, int64(c.want), got.N)
		})
	}
}
