package otp_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/otp"
)

// The flows below are written out from the datasheets, not recorded. A comma parts
// events, and ?? is a byte whose value no datasheet gives.

const (
	reset   = "reset, sleep 10ms, wait,"
	settle  = "sleep 1ms, wait,"
	sensors = settle + "read 40 17," + settle + "read 51 01," // a read is traced after the wait within it
	unlock  = "write 08 00, write F8 60 A5,"
	askID   = unlock + "write F8 C7,"
)

func requireTrace(t *testing.T, r *rig, flow ...string) {
	t.Helper()
	var want []string
	for event := range strings.SplitSeq(strings.Join(flow, ","), ",") {
		if event = strings.TrimSpace(event); event != "" {
			want = append(want, event)
		}
	}
	got := strings.Split(strings.TrimSpace(r.trace.String()), "\n")
	for i := range min(len(want), len(got)) {
		same := slices.EqualFunc(strings.Fields(want[i]), strings.Fields(got[i]), func(w, g string) bool { return w == g || w == "??" })
		require.True(t, same, "event %d:\nwant %.200s\n got %.200s", i, want[i], got[i])
	}
	require.Equal(t, want[min(len(want), len(got)):], got[min(len(want), len(got)):], "the end of the trace")
}

func hex(data []byte) string { return fmt.Sprintf("% X", data) }

func filled(b byte, n int) []byte { return slices.Repeat([]byte{b}, n) }

func tracedBurn(t *testing.T, c *chip.Chip, policy otp.Policy) (*rig, *otp.Target) {
	t.Helper()
	r, target := plugIn(t, c, newPanel(t, c), true), targetOf(t, projectFor(t, c))
	r.mustProgram(target, policy)
	return r, target
}

func TestUltraChipTrace(t *testing.T) {
	for id, variant := range map[string]struct{ programMode, revision string }{
		"uc8176": {"write A0 A5", "FF ??"}, "uc8151c": {"write A0 A5", "FF ??"}, "uc8151d": {"write A0", "FF 0D"},
	} {
		t.Run(id, func(t *testing.T) {
			r, target := tracedBurn(t, chipOf(t, id), simulated)
			const status = "read 71 ??,"
			identify := reset + status + "read 70 " + variant.revision + " ?? ?? ?? ?? ??, write 04," + settle + status + sensors +
				"write 02," + settle + askID + "read F9 ??," + reset
			dump := func(image []byte) string { return "read A2 ?? " + hex(image) + "," }
			blank, burnt := dump(filled(0xFF, 4096)), dump(target.Image)
			requireTrace(t, r,
				identify, reset, blank, status, reset, blank, status, // the plan
				identify, "write 07 A5, sleep 1ms", reset, status, // RST works
				reset, blank, status, // still the same panel
				reset, variant.programMode, "write 10 "+hex(target.Image),
				"vpp on, sleep 10ms, write A1", settle, "vpp off",
				burnt, reset, status, // in program mode, as in the chart
				reset, burnt, status)
		})
	}
}

func TestJadardTrace(t *testing.T) {
	r, target := tracedBurn(t, chipOf(t, "jd79686"), simulated)
	const (
		probe    = askID + "read F9 61,"
		tune     = unlock + "write F8 93 18, write F8 73 05, write F8 92 08, write F8 A8 3A, write F8 88 06,"
		rest     = "sleep 25ms, wait,"
		identify = reset + rest + rest + rest + rest + probe + tune + "write 04," + settle + sensors + "write 02," + settle
		open     = reset + unlock + "write F1 03, write F0 0F 0F, write A0 A5," + settle
	)
	stored := r.panel.OTP()
	sum := func(flags string) string {
		return "write F3," + settle + "read F2 " + hex(stored[0x0F1:0x0FC]) + flags + ","
	}
	dump := func(image []byte) string { return reset + settle + "read A2 ?? " + hex(image) + "," }
	blank := dump(filled(0xFF, 6144)) + probe
	burnt := dump(target.Image) + "write F1 03," + sum(" ?? ??") + probe
	summed := dump(stored) + "write F1 03," + sum(" 00 00") + probe
	requireTrace(t, r,
		identify, blank, blank,
		identify, "write 04", settle, "write 07 A5, sleep 1ms", reset, probe, blank,
		open, "write 10 "+hex(target.Image[:3072]), "vpp on, sleep 10ms, write A1, sleep 20ms, wait, vpp off",
		burnt, burnt,
		open, sum(" ?? ??"), "vpp on, sleep 10ms, write EF, sleep 20ms, wait, vpp off",
		summed, summed)
}

type solomonVariant struct {
	id, window, revision, temperature string
	ram, block                        int
	internal                          string // the burn on the chip's own voltage; %s is its command
}

const (
	clockOn    = "write 22 80, write 20," + settle
	clockOff   = "write 22 01, write 20," + settle
	analogOn   = "write 22 C0, write 20," + settle
	analogOff  = "write 22 03, write 20," + settle
	softReset  = "write 12," + settle
	home       = "write 4E 00, write 4F 00 00,"
	externally = "vpp on, sleep 10ms, write %s," + settle + "vpp off," + clockOff
	byHand     = "write 39 03," + analogOn + "write %s," + settle + analogOff + "write 39 00"
)

func TestSolomonTrace(t *testing.T) {
	const narrow, wide = "write 44 00 15, write 45 00 00 27 01,", "write 44 00 31, write 45 00 00 2B 01,"
	for _, v := range []solomonVariant{
		{"ssd1680", narrow, "??", "17 00", 22 * 296, 153, byHand},
		{"ssd1680a", narrow, "0D", "17", 22 * 296, 227, byHand},
		{"ssd1683", wide, "??", "17", 50 * 300, 227, "write 39 03, write 17 %s," + settle + "write 39 00"},
	} {
		t.Run(v.id, func(t *testing.T) { v.requireFlow(t, simulated, externally) })
		t.Run(v.id+" internal VPP", func(t *testing.T) { v.requireFlow(t, otp.Policy{Simulated: true, InternalVPP: true}, v.internal) })
	}
}

func (v solomonVariant) requireFlow(t *testing.T, policy otp.Policy, burn string) {
	t.Helper()
	r, target := tracedBurn(t, chipOf(t, v.id), policy)
	probe := make([]byte, 227)
	for i := range probe {
		probe[i] = byte(i + 1)
	}
	echo := func(n int) string {
		held := min(n, v.block)
		return "write 32 " + hex(probe[:n]) + ", read 33 " + hex(probe[:held]) + strings.Repeat(" ??", n-held) + ","
	}
	echoes := echo(153) + echo(227)
	if v.block == 153 {
		echoes += echo(227) + "read 2F 01," // a short echo is tried again, and the line proved
	} else {
		echoes += "read 1F " + v.revision + ","
	}
	identify := reset + "read 2F 01," + softReset + analogOn + "write 15 04," + settle + "read 2F 01," + analogOff +
		echoes + reset + softReset +
		"write 18 80, write 22 B1, write 20," + settle + "read 1B " + v.temperature

	size := len(target.Image)
	wholeRAM := func(image []byte) string { return hex(slices.Concat(image, filled(0x00, v.ram-size))) }
	fill := func(image []byte) string {
		return clockOn + "write 11 03," + v.window + home + "write 24 " + wholeRAM(image) + "," + home
	}
	options := func(o codec.Options) string {
		return fmt.Sprintf("read 2D %02X %02X % X, read 2E % X,", o.Display[0], o.VCOM, o.Display[1:], o.UserID)
	}
	load := fill(filled(0x5A, size)) + "write 31," + settle + home
	read := func(image []byte, o codec.Options) string {
		return reset + softReset + options(o) + load + "write 41 00, read 27 ?? " + hex(image) + "," + clockOff + "read 2F 01,"
	}
	const crc = "write 41 00, write 34," + settle + "read 35 ?? ??,"

	all, err := codec.EncodeOptions(target.Project)
	require.NoError(t, err)
	require.Equal(t, byte(0x38), all.VCOM) // -1.4 V
	none, noVCOM := codec.Options{}, codec.Options{Display: all.Display, UserID: all.UserID}
	setOptions := reset + softReset + clockOn + "write 37 " + hex(all.Display[:]) + ", write 38 CA FE 00 00 00 00 00 00 00 00"
	blank := read(filled(0x00, size), none)
	requireTrace(t, r,
		identify, blank, blank,
		identify, "write 10 01, sleep 1ms", reset, "read 2F 01", blank,
		reset, softReset, fill(target.Image), "write 41 00, read 27 ?? "+wholeRAM(target.Image), home, crc, home, fmt.Sprintf(burn, "30"),
		read(target.Image, none), read(target.Image, none), reset, softReset, load, crc, clockOff,
		setOptions, options(codec.Options{Display: all.Display}), fmt.Sprintf(burn, "36"),
		read(target.Image, noVCOM), read(target.Image, noVCOM),
		setOptions, "write 2C 38", options(all), fmt.Sprintf(burn, "2A"),
		read(target.Image, all), read(target.Image, all))
}
