package source_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// lines joins a format applied to i and i+1, for each i below count.
func lines(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format+"\n", i, i+1)
	}
	return text.String()
}

func TestLimits(t *testing.T) {
	repeat := strings.Repeat
	for _, c := range []struct{ name, text, want string }{
		{"size.c", repeat(" ", 8<<20+1), "may have 8 MiB"},
		{"brackets.c", "u8 lut[] = " + repeat("{", 5000), "brackets nest more than 200 deep"},
		{"indent.py", func() (text string) {
			for i := range 300 {
				text += repeat(" ", i) + "if x:\n"
			}
			return text
		}(), "brackets nest more than 200 deep"},
		{"conditions.c", repeat("#if 1\n", 300), "#if directives nest"},
		{"doubling.c", lines(60, "#define M%[1]d M%[2]d, M%[2]d") + "u8 lut[] = {M0};", "line 61: macros expand to more than"},
		{"nothing.c", lines(60, "#define M%[1]d M%[2]d M%[2]d") + "#define M60\nM0", "macros expand to more than"},
		{"pasting.c", "#define P(x) x##x\n#define Q(x) P(x)\n" + repeat("Q(", 60) + "a" + repeat(")", 60), "macros expand to more than"},
		{"arguments.c", "#define F(x) x\n" + repeat("F(", 300) + repeat(")", 300), "macros nest"},
		{"operators.c", "int x = " + repeat("1 + ", 5000) + "1;", "chained"},
		{"signs.py", "x = " + repeat("-", 5000) + "1", "chained"},
		{"else.c", "void f() {" + repeat("if (a) b(); else ", 5000) + "; }", "chained"},
		{"headers.rs", repeat("if ", 5000), "too tangled"},
		{"calls.c", lines(300, "void f%d() { cmd(1); f%d(); }"), "calls nest"},
		{"fanning.c", lines(60, "void f%[1]d() { x = 1; f%[2]d(); f%[2]d(); }"), "too many steps"},
		{"sets.c", lines(1001, "u8 lut%d[153] = {1, %d & 255};"), "more than 1000 sets"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := source.Read(c.name, c.text, source.Options{})
			assert.ErrorContains(t, err, c.want)
		})
	}
}

func TestHugeValuesCostNothing(t *testing.T) {
	for name, text := range map[string]string{
		"repeat.py":  "A = [0] * 4000000000\n" + lines(60, "A = A + A # %d %d") + "LUT = [$153]",
		"nested.py":  "A = [1]\n" + lines(60, "A = [A, A] # %d %d") + "LUT = [$153]\nwrite(A)",
		"itself.py":  "A = [1]\nA[0] = A\nB = A\nLUT = [$153]",
		"sized.c":    "u8 frame[4000000000]; u8 lut[] = {$153}; void f() { cmd(0x24); for (;;) data(0); }",
		"forever.c":  "u8 lut[] = {$153}; void f() { while (1) cmd(0x71); } void g() { g(); }",
		"branches.c": "u8 lut[] = {$153}; void f() {" + lines(100, "if (a%d) cmd(0x3C, %d);") + "cmd(0x32, lut, 153); }",
	} {
		t.Run(name, func(t *testing.T) { assert.NotEmpty(t, sent(t, only(t, "ssd1680", name, text), 0x32)) })
	}
}

var extensions = []string{".c", ".py", ".rs", ".go", ".dts", ""}

func FuzzRead(f *testing.F) {
	for name, text := range drivers {
		for i, extension := range extensions {
			if strings.HasSuffix(name, extension) {
				f.Add(uint8(i), fill(text))
			}
		}
	}
	f.Add(uint8(0), fill("#if A\n#define T(x, ...) x##1\n#else\n#endif\nu8 t[] = {$227}; void f(int m) { switch (m) { case 1: cmd(0x32, t); } }"))
	f.Add(uint8(2), fill("fn f(m: M) { let t = match m { M::A | M::B => &[$153], _ => { &[0; 153] } }; cmd(0x32, if x { t } else { u }) }"))
	f.Add(uint8(1), fill("# LUT Studio waveform, format 1, chip ssd1680\nRANGES = ((-32768, 160, 2, ((0x32, bytes([$153])), (3, [3]))),)"))
	f.Fuzz(func(t *testing.T, language uint8, text string) {
		sets, err := source.Read("f"+extensions[int(language)%len(extensions)], text, source.Options{})
		require.NotEqual(t, err == nil, len(sets) == 0)
		for _, s := range sets {
			if s.Err == nil {
				require.NoError(t, s.Project.Validate())
			}
		}
	})
}

// BenchmarkRead reads drivers of 200 kB, the size of the largest public one, and ten times that.
func BenchmarkRead(b *testing.B) {
	part := fill(`
		const uint8_t wave%[1]d[] = {$153, $tail};
		void Panel%[1]d::init(int mode) { command(0x32); for (int i = 0; i < 153; i++) data(wave%[1]d[i]); if (mode == %[2]d) command(0x2C, 0x30); }
		void Panel%[1]d::draw(const uint8_t *image) { command(0x24); for (int i = 0; i < 5000; i++) data(image[i]); }
	`) + strings.Repeat("int filler(int a) { return a * 3 + 1; } // and some prose\n", 20)
	for _, size := range []int{200_000, 2_000_000} {
		text := lines(size/len(part), part)
		b.Run(fmt.Sprint(size/1000, "kB"), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				_, err := source.Read("f.cpp", text, source.Options{})
				require.NoError(b, err)
			}
		})
	}
}
