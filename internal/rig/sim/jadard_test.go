package sim_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
)

const (
	unlock     = "08 00, F8 60 A5"
	jadardBurn = "vpp on, A1, sleep 20ms, wait, vpp off"
)

func (h host) stageJadard(selects string, bank []byte) {
	h.t.Helper()
	h.do("reset, " + selects + ", A0 A5, wait")
	h.send(0x10, bank)
}

// jadardBank has six ranges, up to 0, 10, 20, 30 and 40 °C and above.
func jadardBank(t *testing.T, remap, selector string) []byte {
	t.Helper()
	return blocks(t, 3072, map[int]string{0: "A5 34 12 00 0A 14 1E 28 7F 7F 7F 7F 7F", 0x20: "A5 8F", 0x40: "00", 0x46: remap + selector}, 0x100, 0x100, 0xD5)
}

func TestJadardIdentity(t *testing.T) {
	h := connect(t, "jd79686")
	h.do(unlock + ", F8 C7")
	h.expect(0xF9, "61")
	h.expect(0x70, "FF FF")
	h.clean()
	h.do("reset, F8 60 A5, F8 C7")
	h.expect(0xF9, "FF")
	h.breached("needs the unlock")
}

func TestJadardSensorsNeedPower(t *testing.T) {
	h := connect(t, "jd79686")
	h.SetTemperature(20 * chip.Degree)
	h.do("05, 41 0B")
	h.expectWhenReady(0x40, "11")
	h.expectWhenReady(0x51, "01")
	h.clean()
	h.do("02, wait")
	h.expectWhenReady(0x40, "FF")
	h.breached("needs power on (04 or 05)")
}

func TestPollingAtOnceLeavesHalfABank(t *testing.T) {
	bank, blank := jadardBank(t, "1F 1F", "03"), imageOf(t, 3072, 0xFF, nil)
	h := connect(t, "jd79686")
	h.stageJadard("F1 03, F0 1F 1F", bank)
	assert.InDelta(t, 10*time.Millisecond, h.do("vpp on, A1, wait, vpp off"), pollError)
	assert.Equal(t, slices.Concat(bank[:0x100], blank[0x100:], blank), h.OTP())
	h.breached("VPP was removed in the middle of a burn")

	h.stageJadard("F1 03, F0 1F 1F", bank)
	h.do(jadardBurn + ", reset")
	assert.Equal(t, slices.Concat([]byte{0}, bank, blank), h.readWhenReady(0xA2, 6145))
	h.expect(0x70, "34 12")
}

func TestJadardSecondBank(t *testing.T) {
	for selector, faults := range map[byte][]string{0x03: nil, 0x00: {"shared-selector"}} {
		h := connect(t, "jd79686", faults...)
		first, second := jadardBank(t, "1F 1F", "03"), jadardBank(t, "FF FF", "FF")
		second[1] = 0x35
		require.NoError(t, h.SetOTP(slices.Concat(first, imageOf(t, 3072, 0xFF, nil))))
		h.stageJadard("F1 00, F0 0F 1F", second)
		h.do(jadardBurn + ", reset")
		first[0x48] = selector
		copy(second[0x46:], []byte{0x0F, 0x1F, 0x00}) // from F0 and F1
		assert.Equal(t, slices.Concat(first, second), h.OTP())
		h.expect(0x70, "35 12")
		h.clean()
	}
}

func TestJadardRemapMustAgree(t *testing.T) {
	h := connect(t, "jd79686")
	h.stageJadard("F0 1F 1F", jadardBank(t, "0F 0F", "03"))
	h.do(jadardBurn)
	h.breached("0x046 and 0x047")
}

func TestJadardChecksums(t *testing.T) {
	h := connect(t, "jd79686")
	h.stageJadard("F1 03", jadardBank(t, "1F 1F", "03"))
	h.do(jadardBurn + ", F3, wait")
	before := h.read(0xF2, 13)
	assert.Equal(t, []byte{0x3F, 0x00}, before[11:], "nothing is stored yet")
	h.do("vpp on, EF, wait, vpp off, reset, F3, wait")
	assert.Equal(t, before[:11], h.OTP()[0xF1:0xFC])
	assert.Equal(t, []byte{0, 0}, h.read(0xF2, 13)[11:])

	h.Corrupt(0x3C0, 0x10)
	h.Corrupt(0xBFF, 0x01)
	h.do("F3, wait")
	assert.Equal(t, []byte{0x04, 0x04}, h.read(0xF2, 13)[11:], "TR2 and TR10")
	h.clean()
	h.do("EF")
	h.breached("command EF needs program mode")
}

func TestJadardBackupsServeTheirRanges(t *testing.T) {
	for remap, want := range map[string][2]int{"0F 0F": {2, 3}, "03 0F": {10, 3}, "04 03": {9, 10}, "03 03": {9, 3}, "13 13": {2, 3}} {
		h := connect(t, "jd79686")
		bank := jadardBank(t, remap, "03")
		require.NoError(t, h.SetOTP(slices.Concat(bank, imageOf(t, 3072, 0xFF, nil))))
		for n, command := range []string{"EB", "ED"} {
			block := bank[0x100*(n+1):][:0x100]
			h.stageJadard("F1 03", block)
			h.do("vpp on, " + command + ", wait, vpp off")
			assert.Equal(t, block, h.readWhenReady(byte(0xEC+2*n), 257)[1:])
			assert.Equal(t, block, h.OTP()[0xA00+0x100*n:][:0x100])
		}
		h.do("reset, " + unlock)
		assert.Equal(t, want, [2]int{h.refreshAt(20).Range, h.refreshAt(21).Range}, remap)
		h.clean()
	}
}

func TestJadardStateCounts(t *testing.T) {
	table := slices.Repeat(unhex(t, "00 01 00 00 00 01"), 10)
	for steps, frames := range map[string]int{"00 AF": 7, "00 AF, 26 02": 9, "00 AF, 26 0C": 10, "00 BF, 26 0F": 7} {
		h := connect(t, "jd79686")
		h.send(0x20, table)
		h.send(0x22, table)
		h.do(unlock + ", " + steps + ", 04, wait")
		assert.InDelta(t, time.Duration(frames+2)*20*time.Millisecond, h.do("12, wait"), pollError, steps)
		h.clean()
	}
	h := connect(t, "jd79686")
	h.do("00 AF, 20 C0 05 00 00 00 01, 04, wait")
	assert.InDelta(t, 100*time.Millisecond, h.do("12, wait"), pollError, "a floating VCOM drops the closing frames")
	h.breached("start-up sequence")
}
