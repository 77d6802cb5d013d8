package source_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// oneState puts an expression where the first frame count of a 153-byte block goes.
func oneState(extension, before, expression string) string {
	cells := listed(block153[:60]) + ", " + expression + ", " + listed(block153[61:])
	return before + "\n" + fmt.Sprintf(map[string]string{
		".c":  "static const uint8_t lut[] PROGMEM = {%s};",
		".py": "LUT = [%s]",
		".rs": "pub const LUT: [u8; 153] = [%s];",
		".go": "var lut = []byte{%s}",
	}[extension], cells)
}

func TestWhatIsNoByteIsRefused(t *testing.T) {
	for _, c := range []struct{ extension, before, expression, want string }{
		{".c", "", "300", "is 300, which does not fit"},
		{".c", "", "-1", "does not fit"},
		{".c", "const uint8_t T = 300;", "T / 2", "not a constant"},
		{".c", "", "1.5", "not a constant"},
		{".c", "", "08", "not a constant"},
		{".c", "", "1 2", "not a constant"},
		{".c", "", "1 / 0", "not a constant"},
		{".c", "", "(~0u >> 28) & 0xFF", "not a constant"},
		{".c", "", "T_FROM_HEADER", "depends on T_FROM_HEADER (line 2), which this file does not define"},
		{".c", "", "MS(400)", "depends on MS"},
		{".c", "#define T T + 1", "T", "depends on T"},
		{".c", "", "-1 < 0u", "not a constant"},
		{".c", "", "(1 << 31) > 0", "not a constant"},
		{".c", "", `'\xff' / 2`, "not a constant"},
		{".c", "", "(bool)5", "not a constant"},
		{".c", "const int T = 3;", "sizeof T", "not a constant"},
		{".c", "const float T = 5;", "T / 2 * 2", "not a constant"},
		{".c", "uint8_t half(uint8_t x) { return x / 2; }", "half(300)", "not a constant"},
		{".c", "uint8_t twice(int x) { return x * 2; }", "twice(200) / 2", "not a constant"},
		{".c", "int f() { uint8_t x = 250; x += 10; return x / 2; }", "f()", "not a constant"},
		{".c", "int f() { static int x = 1; return x++; }", "f() + f()", "not a constant"},
		{".c", "int f() { int x = 1; int &y = x; y = 5; return x; }", "f()", "run time"},
		{".c", "int f(int) { return 1; } int f(char) { return 2; }", "f(1)", "run time"},
		{".py", "", "1 < 5 < 3", "not a constant"},
		{".py", "", "len(f'{1 + 1}')", "not a constant"},
		{".py", "", "len({1, 1})", "not a constant"},
		{".py", "", "len(range(400)) // 2", "run time"},
		{".py", "A = [1, 2]\nB = A[:]\nB[0] = 7", "A[0]", "run time"},
		{".py", "A = [1]\nB = A\nB += [2]", "len(A)", "run time"},
		{".py", "A = [1, 2, 3]", "A[:2][2]", "past the end"},
		{".py", "A = [2, 1]\nA.sort()", "A[0]", "run time"},
		{".py", "A = [2, 1]\ndel A[0]", "A[0]", "run time"},
		{".py", "T = 1\nfor T in range(4): pass", "T", "run time"},
		{".py", "try:\n from board import T\n T = 2\nexcept ImportError:\n T = 3", "T", "run time"},
		{".py", "T = 1\ndef f():\n global T\n T = 2\nf()", "T", "run time"},
		{".rs", "const T: u8 = 0x81;", "T << 1 >> 1", "not a constant"},
		{".rs", "", "match 3 { 1..=4 => 1, _ => 2 }", "run time"},
		{".go", "package p\nvar a byte = 200", "(a + a) / 2", "not a constant"},
		{".go", "package p", "fromHeader: 3", "not a constant"},
		{".py", "", "010", "not a constant"},
		{".py", "", "7 / 2", "not a constant"},
		{".py", "", "3 or 4", "run time"},
		{".py", "import os", "os.system('reboot')", "run time"},
		{".py", "if probe(): T = 1\nelse: T = 2", "T", "run time"},
		{".py", "T = 0\nfor i in range(3): T += i", "T", "run time"},
		{".rs", "#[cfg(a)] const T: u8 = 1;\n#[cfg(b)] const T: u8 = 2;", "T", "run time"},
	} {
		t.Run(c.extension+" "+c.expression, func(t *testing.T) {
			set := read(t, "f"+c.extension, oneState(c.extension, c.before, c.expression), source.Options{})[0]
			require.ErrorContains(t, set.Err, c.want)
			assert.Nil(t, set.Project)
		})
	}
}

func TestTableThatIsReplacedAtRunTimeIsRefused(t *testing.T) {
	set := read(t, "f.py", "lut = [$153]\nlut = [2 * x for x in lut]", source.Options{})[0]
	require.ErrorContains(t, set.Err, "computed at run time")
}

func TestIndirectWritesAreNotMissed(t *testing.T) {
	drivers := map[string]string{
		".cpp": "void go() { uint8_t t[] = {$153}; %s SendCommand(0x32); SendData(t, 153); }",
		".rs":  "fn go() { let mut t = [$153]; %s send_command(0x32); send_data(&t); }",
	}
	for _, c := range []struct{ extension, change string }{
		{".cpp", "int x = 1; int *p = &x; *p = 5; t[60] = x;"},
		{".cpp", "for (auto &x : t) x *= 2;"},
		{".cpp", "std::fill_n(t + 60, 1, 9);"},
		{".cpp", "std::copy_n(other, 1, t + 60);"},
		{".cpp", `sscanf(line, "%hhu", &t[60]);`},
		{".cpp", "auto later = [&]() { t[60] = 9; };"},
		{".cpp", "*(uint16_t *)(t + 60) = 9;"},
		{".rs", "for x in &mut t { *x *= 2; }"},
		{".rs", "for x in t.iter_mut() { *x *= 2; }"},
	} {
		set := read(t, "f"+c.extension, fmt.Sprintf(drivers[c.extension], c.change), source.Options{})[0]
		assert.ErrorContains(t, set.Err, "computed at run time", c.change)
	}
}

func TestAddressOfAnItemIsNoWrite(t *testing.T) {
	set := only(t, "ssd1680", "f.cpp", `const uint8_t t[] = {$153}, once[] = {1};
		void go() { for (auto n : once) { const uint8_t *p = &t[0]; SendCommand(0x32); SendData(p, 153); } }`)
	assert.Equal(t, bytes.TrimRight(block153, "\x00"), sent(t, set, 0x32))
}

func TestIncludeWithinATableIsRefused(t *testing.T) {
	set := read(t, "f.c", "const uint8_t lut[153] = {0x80,\n#include \"timing.h\"\n};", source.Options{})[0]
	require.ErrorContains(t, set.Err, "depends on #include (line 2)")
}

func TestDoubtfulConditionIsNoted(t *testing.T) {
	for condition, doubtful := range map[string]bool{"if 0": false, "ifdef FAST": false, "ifdef __AVR__": true, "if VERSION(4) > 3": true} {
		sets := read(t, "f.c", oneState(".c", "#"+condition+"\n#define T 1\n#else\n#define T 2\n#endif", "T"), source.Options{})
		require.Len(t, sets, 2)
		assert.Equal(t, doubtful, noted(sets[0], "check which branch is built"), condition)
	}
}

// drivers all send the same five tables at 100 Hz. Their names give nothing away.
var drivers = map[string]string{
	"loops.c": `
		static const UBYTE a[44] = {$0}, b[42] = {$1};
		const unsigned char c[42] __attribute__((aligned(4))) = {$2}, d[42] = {[0] = $3}, e[42] = {$4,};
		static void table(UBYTE reg, const UBYTE *p, int n) { EPD_SendCommand(reg); while (n--) EPD_SendData(*p++); }
		void init(void) {
			unsigned i;
			EPD_SendCommand(0X30); EPD_SendData (0x3A);
			EPD_SendCommand(0x20); for (i = 0; i < 44; i++) { EPD_SendData(a[i]); }
			EPD_SendCommand(0x21); i = 0; do EPD_SendData(*(b + i)); while (++i < sizeof b);
			EPD_SendCommand(0x22); for (i = 0; i < TABLE_SIZE; ++i) EPD_SendData(pgm_read_byte(&c[i]));
			table(0x23, d, sizeof(d)); table(0x24, (UBYTE *)e, 42);
		}`,
	"class.cpp": `
		class Panel : public Base { public: Panel(int w) : Base(w), w_{w} {} void go(); private: static const uint8_t a[]; int w_; };
		const uint8_t Panel::a[] PROGMEM = {$0};
		static constexpr std::array<uint8_t, 6> b{{$1}};
		static const uint8_t c[] {$2};
		enum reg { VCOM = 0x20, SECOND, THIRD, FOURTH, FIFTH, RATE = 0x30 };
		void Panel::go() {
			_writeCommand(VCOM); _writeDataPGM(a, sizeof(a), 44 - sizeof(a));
			this->command(SECOND, b.size(), b.data());
			this->command(THIRD); for (uint8_t x : c) this->data(x);
			command(FOURTH, {$3});
			command(reg::FIFTH, (const uint8_t[]){$4}, 6);
			uint8_t rate = 0x3A; command(RATE, 1, &rate);
		}`,
	"matrix.c": `
		static const uint8_t all[5][42] = {{$0}, {$1}, {$2}, {$3}, {$4}};
		esp_err_t load(spi_t dev) {
			for (int t = 0; t < 5; t++) { if (epd_write(dev, 0x20 + t, all[t], 42) != ESP_OK) return ESP_FAIL; }
			return lcd_cmd(dev, 0x30, (uint8_t[]){0x3A}, 1);
		}`,
	"inline.ino": `
		#define SIX(a, b, c, d, e, f) WriteDATA(a); WriteDATA(b); WriteDATA(c); WriteDATA(d); WriteDATA(e); WriteDATA(f);
		void setup() { WriteCMD(0x30); WriteDATA(0x3A);
			WriteCMD(0x20); SIX($0) WriteCMD(0x21); SIX($1) WriteCMD(0x22); SIX($2) WriteCMD(0x23); SIX($3) WriteCMD(0x24); SIX($4) }`,
	"rows.c": `
		static const struct { uint8_t cmd; uint8_t data[44]; uint8_t n; } steps[] = {
			{0x30, {0x3A}, 1}, {0x20, {$0}, 44}, {0x21, {$1}, 42}, {0x22, {$2}, 42}, {0x23, {$3}, 42}, {0x24, {$4}, 42}};`,
	"records.cpp": `
		const step_t E::rate = {0x30, {0x3A}, 1}, E::p = {0x20, {$0}, 6}, E::q = {0x21, {$1}, 6}, E::s = {0x22, {$2}, 6}, E::t = {0x23, {$3}, 6}, E::u = {0x24, {$4}, 6};
		void E::put(const step_t &step) { IO.cmd(step.cmd); IO.data(step.data, step.databytes); }
		void E::go() { put(rate); put(p); put(q); put(s); put(t); put(u); }`,
	"attributes.py": `
ALL = [$0, $1, $2, $3, $4]
class Other:
    def __init__(self): self.ALL = None
class EPD:
    def __init__(self):
        self.ALL = ALL
    def load(self):
        self._command(0x30, b"\x3a")
        for t in range(5):
            self._command(0x20 + t, self.ALL[6 * t:6 * t + 6])`,
	"template.cpp": `
		const uint8_t rate[] = {0x3A}, p[] = {$0}, q[] = {$1}, s[] = {$2}, t[] = {$3}, u[] = {$4};
		template <typename T, int N = 3> class E {
			template <size_t M> void one(uint8_t which, const uint8_t (&bytes)[M]) { this->command(which); for (auto x : bytes) this->data(x); }
			E &operator=(const E &) = delete;
			void go() const override { one(0x30, rate); one(0x20, p); one(0x21, q); one(0x22, s); one(0x23, t); one(0x24, u); }
		};`,
	"pins.c": `
		#define WriteCMD(x) do { DC_LOW; shift(x); } while (0)
		#define WriteDATA(x) do { DC_HIGH; shift(x); } while (0)
		const uint8_t p[] = {$0}, q[] = {$1}, s[] = {$2}, t[] = {$3}, u[] = {$4};
		void go(void) { WriteCMD(0x30); WriteDATA(0x3A); Out(0x20, p, 6); Out(0x21, q, 6); Out(0x22, s, 6); Out(0x23, t, 6); Out(0x24, u, 6); }`,
	"leading.c": `
		const uint8_t rate[] = {0x30, 0x3A}, p[] = {0x20, $0}, q[] = {0x21, $1}, r[] = {0x22, $2}, s[] = {0x23, $3}, t[] = {0x24, $4};
		#define SEND(x) cmd_data(x, sizeof(x))
		void go() { SEND(rate); SEND(p); SEND(q); SEND(r); SEND(s); SEND(t); }`,
	"leading_unsent.h": `const uint8_t rate[] = {0x30, 0x3A}, p[] = {0x20, $0}, q[] = {0x21, $1}, s[] = {0x22, $2}, t[] = {0x23, $3}, u[] = {0x24, $4};`,
	"command_first.h": `const uint8_t code[] {X_POWER_ON, 0, 0xFF, 20, X_PLL, 1, 0x3A,
		0x20, 6, $0, X_LUTWW, 6, $1, 0x22, 6, $2, 0x23, 6, $3, 0x24, 6, $4, 0xFE};`,
	"length_first.inl": `const uint8_t code[] = {1, 0x04, BUSY_WAIT, 2, 0x30, 0x3A, 7, 0x20, $0, 7, 0x21, $1, 7, 0x22, $2, 7, 0x23, $3, 7, 0x24, $4, 0};`,
	"length_of_data.h": `const uint8_t code[] = {1, 0x30, 0x3A, 6, 0x20, $0, 6, 0x21, $1, 6, 0x22, $2, 6, 0x23, $3, 6, 0x24, $4};`,
	"macros.c": `static const uint8_t seq[] = {U8X8_START_TRANSFER(), U8X8_CA(0x30, 0x3A), U8X8_DLY(5), U8X8_C(0x20), U8X8_A6($0),
		U8X8_C(0x21), U8X8_A6($1), U8X8_C(0x22), U8X8_A6($2), U8X8_C(0x23), U8X8_A6($3), U8X8_C(0x24), U8X8_A6($4), U8X8_END()};`,
	"class.py": `
class EPD:
    """A driver: don't run it."""
    a = [$0] + [0] * 38
    b: bytes = bytearray(b'$x1')
    def __init__(self, spi):
        self.c = ($2)
    def write(self, cmd, data=None):
        self.spi.write(bytes([cmd]))
        if data: self.spi.write(data)
    def init(self):
        if module_init() != 0:
            return -1
        self.send_command(0x30); self.send_data(0x3A)
        self.send_command(0x20)
        for n in range(0, len(self.a)):
            self.send_data(self.a[n])
        self.write(0x21, EPD.b)
        self.send_command(0x22)
        self.send_data2(self.c[:6])
        for reg, table in ((0x23, D), (0x24, bytes.fromhex("20 09 03 000001"))):
            try:
                self.write(reg, table)
            except OSError:
                self.write(0x30, [1])
D = array('B', [$3])`,
	"script.py":   "for reg, t in {0x30: [0x3A], 0x20: [$0], 0x21: [$1], 0x22: [$2], 0x23: [$3], 0x24: [$4]}.items():\n\tepd.command(reg, t)\n",
	"sequence.py": "_START = (\n b\"\\x04\\x80\\xc8\" # a delay\n b\"\\x30\\x01\\x3a\"\n b\"\\x20\\x06$x0\" b'\\x21\\x06$x1'\n b\"\\x22\\x06$x2\\x23\\x06$x3\\x24\\x06$x4\"\n)",
	"driver.rs": `
		use crate::{a::B, c};
		macro_rules! nothing { () => {} }
		#[rustfmt::skip]
		pub(crate) const A: [u8; 6] = [$0];
		static B: &[u8] = &[$1];
		impl<S, I> Driver<S> for Epd<S, I> where I: Iterator<Item = u8> {
			fn load(&mut self, spi: &mut S, last: &[u8]) -> Result<(), S::Error> {
				self.interface.cmd_with_data(spi, Command::PllControl, &[0x3A])?;
				self.interface.cmd_with_data(spi, Command::LutForVcom, &A)?;
				self.command(spi, Command::LutWhiteToWhite)?;
				for byte in B.iter() { self.send_data(spi, &[*byte])?; }
				let c = vec![$2];
				self.cmd_with_data(spi, 0x22, &c[0..=5])?;
				self.cmd_with_data(spi, 0x23, b"$x3")?;
				self.cmd_with_data(spi, 0x24, last)
			}
			fn init(&mut self, spi: &mut S) -> Result<(), S::Error> { self.load(spi, &[$4]) }
		}`,
	"driver.go": `package epd
type Device struct { bus SPI }
var a = [44]uint8{$0}
var (
	b = []byte("$x1")
	c = [...]byte{
		$2,
	}
)
func (d *Device) Load() error {
	e := append([]byte{}, $4)
	if err := d.SendCommand(PLL_CONTROL); err != nil {
		return err
	}
	d.SendData(0x3A)
	d.SendCommand(0x20)
	for i := 0; i < len(a); i++ {
		d.SendData(a[i])
	}
	for i, table := range [][]byte{b, c[:], {$3}, e} {
		d.SendCommand(0x21 + byte(i))
		for j := range table {
			d.SendData(table[j])
		}
	}
	return nil
}`,
	"board.overlay": `#include "common.dtsi"
		#define RATE (7 << 3 | 2)
		/ { bus { #address-cells = <1>; epd: display@0 { compatible = "acme,panel", "ultrachip,uc8176"; busy-gpios = <&gpio 1 (A | B)>;
			full { cdi = <0x07>; };
			partial { pll = <RATE>; lutc = [00 09 03 00 00 01]; lutww = [100903 /* c */ 000001];
				lutkw = [80 09 03], [00 00 01]; lutwk = /bits/ 8 <0x40 9 3 0 0 (2 - 1)>; lutkk = [20 09 03 00 00 01]; };
		}; }; };`,
}

func TestTablesGoWhereTheyAreSent(t *testing.T) {
	for name, text := range drivers {
		t.Run(name, func(t *testing.T) {
			set := only(t, "uc8176", name, text)
			requireTables(t, set)
			assert.Equal(t, []byte{0x3A}, sent(t, set, 0x30))
			assert.False(t, noted(set, "placed by"), set.Notes)
		})
	}
}

func TestPastedTextTellsItsLanguage(t *testing.T) {
	for name, text := range drivers {
		if name != "script.py" { // which has no line that only Python has
			t.Run(name, func(t *testing.T) { requireTables(t, only(t, "uc8176", "pasted", text)) })
		}
	}
}

func TestNamesPlaceUnsentTables(t *testing.T) {
	for _, scheme := range []string{
		"lut_vcom0 lut_ww lut_bw lut_wb lut_bb",
		"LUT_VCOM_DC_4_2 LUT_WHITE_TO_WHITE_4_2 LUT_BLACK_TO_WHITE_4_2 LUT_WHITE_TO_BLACK_4_2 LUT_BLACK_TO_BLACK_4_2",
		"lutVcom1 lutWW1 lutBW1 lutWB1 lutBB1",
		"lut_20_LUTC_fast lut_21_LUTWW_fast lut_22_LUTKW_fast lut_23_LUTWK_fast lut_24_LUTKK_fast",
		"lut_c lut_ww lut_r lut_w lut_b",
		"red_panel_vcom red_panel_ww red_panel_bw red_panel_wb red_panel_bb",
	} {
		var text string
		for _, i := range []int{0, 1, 2, 4, 3} {
			text += fmt.Sprintf("const uint8_t %s[] = {$%d};\n", strings.Fields(scheme)[i], i)
		}
		set := only(t, "uc8176", "f.h", text)
		requireTables(t, set)
		assert.True(t, noted(set, "placed by their names"), scheme)
	}
}

func TestBlocks(t *testing.T) {
	for name, text := range map[string]string{
		"unsent.h":  "u8 anything[159] = {$153, $tail};",
		"bare":      "{$153, $tail};",
		"hex.cpp":   fmt.Sprintf(`const char *dump = "%x" "%x";`, block153, tail),
		"leading.h": "const uint8_t t[] = {0x32, $153, $tail};",
		"index.c": `const u8 t[] = {$153, $tail};
			void f(void) { int i; Write_Command(0x32); for (i = 0; i < 153; i++) Write_Data(t[i]);
				Write_Command(0x3F); Write_Data(t[i++]); Write_Command(3); Write_Data(t[i++]);
				Write_Command(4); Write_Data(t[i++]); Write_Data(t[i++]); Write_Data(t[i++]); Write_Command(0x2C); Write_Data(t[i]); }`,
		"two_bytes.py": `LUT = bytes([$153])
SEQUENCE = b"\x12\x80\x00\x14\x3f\x00\x01\x22\x03\x00\x01\x15\x04\x00\x03\x3c\xa0\x2e\x2c\x00\x01\x30\x32\x00\x99" + LUT`,
		"tree.dts": `/ { full { gdv = [15]; sdv = [3c a0 2e]; vcom = <0x30>; lut = [$hex153]; }; };`,
	} {
		t.Run(name, func(t *testing.T) {
			set := only(t, "ssd1680", name, text)
			assert.Equal(t, bytes.TrimRight(block153, "\x00"), sent(t, set, 0x32))
			assert.Equal(t, tail[1:], bytes.Join([][]byte{sent(t, set, 0x03), sent(t, set, 0x04), sent(t, set, 0x2C)}, nil))
		})
	}
}

func TestNoneIsFalseButNotZero(t *testing.T) {
	set := only(t, "ssd1680", "a.py", `
zero = 0
nothing = None
lut_full = [1 if zero is None else 2, 1 if nothing == 0 else 2, 1 if nothing is None else 2, 1 if nothing else 2] + [$153][4:]
`)
	assert.Equal(t, []byte{2, 2, 1, 2}, sent(t, set, 0x32)[:4])
}

func TestWhatIsNotFollowedIsNotedInEachSet(t *testing.T) {
	set := only(t, "ssd1680", "a.py", "print(n := 2)\nlut_full = [$153]")
	assert.True(t, noted(set, "line 1 has :="), set.Notes)
}
