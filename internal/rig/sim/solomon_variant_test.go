package sim_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

// The times are worked out by hand from each datasheet's block.
func TestEarlierSolomonBlocksLastAsWorkedOut(t *testing.T) {
	const groups = "0C02000000 0606000002 0C02000000" // 14 + 3 × 12 + 14 frames
	for name, tc := range map[string]struct {
		setUp        string
		size         int
		lut          map[int]string
		frames, took int // in µs
	}{
		"ssd1675a":           {"74 54, 7E 3B", 70, map[int]string{35: groups}, 64, 64 * 344 * 58},
		"ssd1675a 250 gates": {"74 54, 7E 3B, 01 F9 00 00", 70, map[int]string{35: groups}, 64, 64 * 298 * 58},
		"ssd1619a":           {"74 54, 7E 3B", 70, map[int]string{35: groups}, 64, 64 * 344 * 58},
		"ssd1675b":           {"3A 25, 3B 06", 100, map[int]string{50: groups}, 64, 64 * 333 * 30},
		"ssd1677":            {"11 03", 105, map[int]string{50: groups, 100: "2422222222"}, 64, 920_000},
		"ssd1681":            {"11 03", 153, map[int]string{60: "05050204000001", 144: "40"}, 68, 680_000},
		"ssd1608":            {"01 27 01 00, 3A 1A", 30, map[int]string{20: "4C02"}, 18, 18 * 322 * 62},
		"ssd1607":            {"11 03", 30, map[int]string{20: "CC02"}, 26, 26 * 322 * 62},
		"il3895":             {"01 F9 00", 29, map[int]string{16: "2523"}, 80, 80 * 256 * 78},
	} {
		h := connect(t, strings.Fields(name)[0])
		h.do(tc.setUp)
		h.send(0x32, imageOf(t, tc.size, 0, tc.lut))
		h.do("22 C7, 20, wait")
		assert.Equal(t, sim.Refresh{Range: sim.FromRegisters, Frames: tc.frames, Waveform: time.Duration(tc.took) * time.Microsecond}, h.refreshed(), name)
		h.clean()
	}
}

func TestEarlierSolomonChipsHaveTheirOwnCommands(t *testing.T) {
	for _, tc := range [][3]string{
		{"ssd1619a", "22 C0, 20, wait", "74 54 and 7E 3B"},
		{"ssd1675b", "22 C0, 20, wait", ""},
		{"ssd1675a", "18 80", "no command 18"},
		{"ssd1608", "26 FF", "no command 26"},
		{"ssd1608", "22 CC, 20, wait", "initial update"},
		{"il3895", "3B 08, 32" + strings.Repeat(" 01", 29) + ", 22 C7, 20, wait", ""},
		{"il3895", "4F 00 00", "takes 1 data bytes"},
		{"ssd1677", "4E B8 03, 4F A7 02, 24 FF", ""},
		{"ssd1677", "4E C0 03, 24 FF", "inside the RAM"},
	} {
		h := connect(t, tc[0])
		h.do(tc[1])
		h.breached(tc[2])
	}
}
