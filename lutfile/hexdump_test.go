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

	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lutfile"
)

func dumped(image []byte, width int, line func(address int, data []byte) string) string {
	var out strings.Builder
	for address := 0; address < len(image); address += width {
		out.WriteString(line(address, image[address:min(address+width, len(image))]) + "\n")
	}
	return out.String()
}

func joined(data []byte, format string) string {
	var out strings.Builder
	for _, b := range data {
		fmt.Fprintf(&out, format, b)
	}
	return out.String()
}

func gutter(data []byte) string {
	text := slices.Clone(data)
	for i, b := range text {
		if b < ' ' || b > '~' {
			text[i] = '.'
		}
	}
	return string(text)
}

func xxd(address int, data []byte) string {
	groups := ""
	for pair := range slices.Chunk(data, 2) {
		groups += fmt.Sprintf("%x ", pair)
	}
	return fmt.Sprintf("%08x: %-40s %s", address, groups, gutter(data))
}

func hexdumpC(image []byte) string {
	text := dumped(image, 16, func(address int, data []byte) string {
		if address > 0 && bytes.Equal(data, image[address-16:address]) {
			return "*"
		}
		half := min(len(data), 8)
		return fmt.Sprintf("%08x  %-24s %-24s |%s|", address, joined(data[:half], "%02x "), joined(data[half:], "%02x "), gutter(data))
	})
	return strings.Join(slices.Compact(strings.Split(text, "\n")), "\n") + fmt.Sprintf("%08x\n", len(image))
}

// dumpStyles writes an image as tools and firmware do.
func dumpStyles(image []byte) map[string]string {
	addressed := func(format string) string {
		return dumped(image, 16, func(address int, data []byte) string { return fmt.Sprintf(format, address, data) })
	}
	plain := func(width int, prefix, format string) string {
		return dumped(image, width, func(_ int, data []byte) string { return prefix + joined(data, format) })
	}
	withGutter := func(format string, base int) string {
		return dumped(image, 16, func(address int, data []byte) string {
			return fmt.Sprintf(format, base+address, joined(data, "%02x "), gutter(data))
		})
	}
	const talk, done = "ets Jun  8 2016 00:22:57\nboot: 0x13\nReading bank 0, 4096 bytes...\nSize: 4096\n", "CRC = 1A2B\nDone in 120 ms\n"
	return map[string]string{
		"one word":          fmt.Sprintf("%X", image),
		"one line":          fmt.Sprintf("OTP dump: % x", image),
		"xxd -p":            plain(30, "", "%02x"),
		"spaced":            plain(16, "", "%02X "),
		"a byte a line":     plain(1, "", "%02X"),
		"colons":            strings.ReplaceAll(plain(16, "", "%02X:"), ":\n", "\n"),
		"escapes":           plain(16, "", `\x%02x`),
		"0x and commas":     plain(12, "", "0x%02X, "),
		"Python list":       "[" + joined(image, "%#x, ") + "]",
		"C array":           "/* read from\n   12 34 */\nconst uint8_t otp[4096] = { // 0xFF\n" + plain(12, "  /* row */ ", "0x%02X,") + "};\n",
		"Arduino":           talk + plain(16, "12:34:56.789 -> ", "%X ") + done,
		"tagged":            talk + plain(16, "[  12.345] <inf> otp: ", "%02x ") + done,
		"xxd":               "$ xxd otp.bin\n" + dumped(image, 16, xxd),
		"xxd -g1":           withGutter("%08x: %-48s %s", 0),
		"hexdump -C":        hexdumpC(image),
		"od -Ax -tx1z":      withGutter("%06x %-48s >%s<", 0) + fmt.Sprintf("%06x\n", len(image)),
		"od -tx1":           addressed("%07o % x") + fmt.Sprintf("%07o\n", len(image)),
		"xxd -c 256":        dumped(image, 256, xxd),
		"ESP-IDF":           withGutter("\x1b[0;32mI (312) otp: 0x%08x   %-48s |%s|\x1b[0m", 0x3FFB4280),
		"addresses":         talk + addressed("0x%04X: % X") + done,
		"column heading":    "Offset(h) 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n" + addressed("%08X  % X"),
		"bare heading":      "      00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n" + addressed("%03X | % X"),
		"short addresses":   addressed("%X: % X"),
		"decimal addresses": addressed("[%4d] % X"),
		"stamps":            addressed("2026-01-02 10:20:30,123 INFO addr %04x: % x"),
		"assignments":       dumped(image, 1, func(address int, data []byte) string { return fmt.Sprintf("OTP[0x%03X] = 0x%X", address, data) }),
	}
}

func TestHexDumps(t *testing.T) {
	p := small(t)
	image := encoded(t, "p.bin", p)
	// Bytes whose gutter looks like more bytes, a comment, or its own frame.
	copy(image[0x800:], "0123456789abcdefAB CD EF 01 23 4/* |#;//|  > <  ||||||||||||||||  12            = {0x12, 0x34}  ")
	o, styles := options{Chip: p.Chip}, dumpStyles(image)
	for style, text := range styles {
		file, err := lutfile.Decode("p.txt", []byte(text), o)
		require.NoError(t, err, style)
		require.True(t, bytes.Equal(image, file.Image), style)
	}
	withDummy := hexdumpC(append([]byte{0xFF}, image...))
	for _, name := range []string{"p.txt", "p.hex", "p.bin", "pasted"} {
		assert.Equal(t, image, decoded(t, name, withDummy, o).Image, name)
	}
	assert.Equal(t, image, decoded(t, "p.txt", utf16(t, withDummy), o).Image)
	assert.Contains(t, notesOf(decoded(t, "p.txt", styles["addresses"], o)), "skipped: 6, from line 1")
}

func TestAnyBytesReadBackInAnyStyle(t *testing.T) {
	luttest.Check(t, func(t *rapid.T) {
		tricky := rapid.OneOf(rapid.Byte(), rapid.SampledFrom([]byte("  aF09|*/#;<>{=:")))
		block := rapid.SliceOfN(tricky, 33, 48).Draw(t, "block")
		block[0] = 0xA0 // or Arduino's style could be decimal
		for style, text := range dumpStyles(block) {
			got, err := lutfile.ReadHexDump([]byte(text))
			require.NoError(t, err, "%s:\n%s", style, text)
			require.Equal(t, fmt.Sprintf("%X", block), fmt.Sprintf("%X", got), "%s:\n%s", style, text)
		}
	})
}

func TestHexDumpMistakes(t *testing.T) {
	p := small(t)
	image := encoded(t, "p.bin", p)
	copy(image[0x800:], "some text")
	styles := dumpStyles(image)
	lines := slices.Collect(strings.Lines(string(encoded(t, "p.txt", p))))
	words := func(format string, size int) string {
		return dumped(image, 16, func(address int, data []byte) string {
			line := fmt.Sprintf(format, address)
			for word := range slices.Chunk(slices.Clone(data), size) {
				slices.Reverse(word)
				line += fmt.Sprintf(" %x", word)
			}
			return line + strings.Repeat("  "+gutter(data), size/4)
		})
	}
	for want, text := range map[string]string{
		`p.txt:1: "0G" is not hexadecimal`:                               edit(t, styles["spaced"], "0A", "0G"),
		`p.txt:1: "G5" is not hexadecimal`:                               edit(t, styles["spaced"], "A5", "G5"),
		`p.txt:1: "A5070A7`:                                              edit(t, styles["one word"], "FF", "F"),
		`p.txt:1: "10" has no 0x`:                                        edit(t, styles["0x and commas"], "0x0A", "10"),
		`p.txt:1: "0x070A" is not whole bytes`:                           edit(t, styles["0x and commas"], "0x07, 0x0A", "0x070A"),
		"p.txt:3: the address is 0030, but the bytes so far end at 0020": strings.Join(slices.Delete(slices.Clone(lines), 2, 3), ""),
		"p.txt:257: the address is 0000":                                 strings.Join(slices.Concat(lines, lines), ""),
		"the length is 4080 bytes":                                       strings.Join(lines[1:], ""),
		"p.txt:256: the address is 0010000":                              edit(t, styles["od -tx1"], "0007760"+strings.Repeat(" ff", 16)+"\n", ""),
		"the dump ends in a *":                                           strings.TrimSuffix(styles["hexdump -C"], "00001000\n"),
		"more than 65536 bytes":                                          edit(t, styles["hexdump -C"], "\n00001000", "\nfffffff0"),
		"a * needs addresses":                                            "A5 07\n*\nFF FF",
		"p.txt:1: this is a dump of words":                               words("%07x", 2),
		"this is a dump of words, whose bytes may be swapped":            words("%08x:", 4),
		"could be decimal":                                               strings.Repeat("0, 10, 64, ", 51),
		"there are no bytes in it":                                       "Hello, world",
	} {
		refused(t, "p.txt", text, options{Chip: p.Chip}, want)
	}
}

func BenchmarkHexDump(b *testing.B) {
	// The largest real dump is a JD79686's 6144 bytes.
	for _, size := range []int{6144, 61440} {
		image := bytes.Repeat([]byte("\xA5\x01 some bytes, \x00\xFF\x7F and more"), size/16)[:size]
		styles := dumpStyles(image)
		for _, style := range []string{"one word", "one line", "hexdump -C", "Arduino", "assignments"} {
			text := []byte(styles[style])
			b.Run(fmt.Sprintf("%s/%d", style, size), func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					got, err := lutfile.ReadHexDump(text)
					require.NoError(b, err)
					require.Len(b, got, size)
				}
			})
		}
		text := lutfile.WriteIntelHex(image)
		b.Run(fmt.Sprintf("Intel HEX/%d", size), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				_, err := lutfile.ReadIntelHex(text)
				require.NoError(b, err)
			}
		})
	}
}
