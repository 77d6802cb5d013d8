package sim_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/otp"
)

const burnSteps = "vpp on, sleep 10ms, A1, wait, vpp off"

func (h host) burnUltraChip(image []byte) {
	h.t.Helper()
	h.do("reset, A0 A5")
	h.send(0x10, image)
	h.do(burnSteps)
}

func TestBitsBurnOneWay(t *testing.T) {
	h := connect(t, "uc8176")
	h.burnUltraChip(imageOf(t, 4096, 0xFF, map[int]string{0: "A5 0F", 0xFFF: "12"}))
	h.burnUltraChip(imageOf(t, 4096, 0xFF, map[int]string{1: "F3"}))
	want := imageOf(t, 4096, 0xFF, map[int]string{0: "A5 03", 0xFFF: "12"})
	assert.Equal(t, want, h.OTP())
	assert.Equal(t, slices.Concat([]byte{0}, want), h.read(0xA2, 4097), "a dummy byte comes first")
	assert.Equal(t, 2, h.Burns())
	assert.True(t, h.VPPWasOn())
	assert.False(t, h.VPPOn())
	h.clean()
}

func TestUltraChipBurnRules(t *testing.T) {
	image := imageOf(t, 4096, 0xFF, map[int]string{0: "A5", 0x800: "01 02 03"})
	for _, c := range []struct {
		chip, enter, burn string
		burnt             bool
		breach            string
	}{
		{"uc8151d", "A0", burnSteps, true, ""},
		{"uc8151d", "A0 A5", burnSteps, true, ""},
		{"uc8151c", "A0 A5", "vpp on, A1, wait, vpp off", true, ""},
		{"uc8176", "A0 A5", "vpp on, A1, wait, vpp off", true, "VPP to have been on for 10ms"},
		{"uc8176", "A0", burnSteps, false, "needs program mode"},
		{"uc8151c", "A0 5A", burnSteps, false, "check code"},
		{"uc8176", "A0 A5", "reset, " + burnSteps, false, "needs program mode"},
		{"uc8176", "A0 A5", "A1, wait", false, "needs VPP"},
		{"uc8176", "A0 A5", "vpp on, sleep 10ms, A1, vpp off, wait", false, "VPP was removed"},
		{"uc8176", "A0 A5", "vpp on, sleep 10ms, A1, reset, vpp off", false, "RST went low"},
		{"uc8176", "A0 A5", "vpp on, sleep 10ms, A1, 04, wait, vpp off", true, "while the chip was busy"},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			h := connect(t, c.chip)
			h.do(c.enter)
			h.send(0x10, image)
			h.do(c.burn)
			assert.Equal(t, c.burnt, bytes.Equal(image, h.OTP()))
			h.breached(c.breach)
		})
	}
}

func TestAShortImageBurnsStaleRAM(t *testing.T) {
	h := connect(t, "uc8151c")
	h.burnUltraChip([]byte{0xA5})
	h.breached("needs 4096 bytes")
	assert.Less(t, bytes.Count(h.OTP(), []byte{0xFF}), 100)
}

func TestWritingTheMakersAreaIsABreach(t *testing.T) {
	for id, address := range map[string]int{"uc8176": 0x0F0, "uc8151c": 0x0FF, "uc8151d": 0xFFF} {
		h := connect(t, id)
		h.burnUltraChip(imageOf(t, 4096, 0xFF, map[int]string{address: "A5"}))
		h.breached("maker's area")
	}
}

func TestBurnFaults(t *testing.T) {
	image := make([]byte, 4096)
	unburnt := func(h host) int { return len(image) - bytes.Count(h.OTP(), []byte{0}) }

	h := connect(t, "uc8151c", "no-vpp")
	h.burnUltraChip(imageOf(t, 4096, 0, map[int]string{0x0F0: strings.Repeat("FF", 16)}))
	assert.Equal(t, 4096, unburnt(h))
	h.clean()

	h = connect(t, "uc8151c", "weak-bit")
	h.burnUltraChip(image)
	h.burnUltraChip(image)
	assert.Equal(t, imageOf(t, 4096, 0, map[int]string{2048: "01"}), h.OTP())
	h.ClearFaults()
	h.burnUltraChip(image)
	assert.Zero(t, unburnt(h))

	for fault, left := range map[string]int{"unplug": 2047, "hung-burn": 0} {
		h = connect(t, "uc8151c", fault)
		h.do("A0 A5")
		h.send(0x10, image)
		h.do("vpp on, A1")
		_, err := h.bus.Wait(time.Second)
		require.ErrorIs(t, err, otp.ErrBusyTimeout, fault)
		h.do("vpp off")
		assert.Equal(t, left, unburnt(h), fault)
		h.ClearFaults()
		h.burnUltraChip(image)
		assert.Zero(t, unburnt(h), fault)
	}

	h = connect(t, "uc8151c", "noisy-read")
	first := h.read(0xA2, 4097)
	assert.NotEqual(t, first, h.read(0xA2, 4097))
	assert.Equal(t, 4096, unburnt(h))
}

func TestUltraChipIdentity(t *testing.T) {
	h := connect(t, "uc8151d")
	h.expect(0x70, "FF 0D")
	h.expect(0x71, "13")
	require.NoError(t, h.SetOTP(imageOf(t, 4096, 0xFF, map[int]string{0: "A5 07", 0x800: "A5 09"})))
	h.expect(0x70, "07 0D")
	h.Corrupt(0, 0xA5)
	h.expect(0x70, "09 0D")

	h = connect(t, "uc8176")
	h.expect(0x71, "03")
	h.do("04")
	h.expect(0x71, "04")
	h.do("wait, 91")
	h.expect(0x71, "45")
	h.do("08 00, F8 60 A5, F8 C7")
	h.expect(0xF9, "FF")
	h.clean()
}

func TestUltraChipMeasurements(t *testing.T) {
	h := connect(t, "uc8151d")
	h.SetTemperature(-5 * chip.Degree)
	h.expectWhenReady(0x40, "FB")
	h.do("41 0E")
	h.expectWhenReady(0x40, "F9")
	h.expectWhenReady(0x51, "01")
	h.SetSupply(2400)
	h.expectWhenReady(0x51, "00")
	h.do("E4 01")
	h.expectWhenReady(0x51, "01")
	h.SetVCOM(-1400)
	h.do("04, wait")
	assert.InDelta(t, 5*time.Second, h.do("80 11, wait"), pollError)
	h.expect(0x81, "1A")
	h.clean()
	h.do("02, wait, 80 11")
	h.breached("command 80 needs power on")
}

func TestRefreshFromRegisters(t *testing.T) {
	// The second state is empty, which ends a table on UC8151D alone.
	const table = "22 40 0A 05 00 00 02 00 00 00 00 00 00 80 03 00 00 00 01"
	for id, frames := range map[string]int{"uc8176": 33, "uc8151d": 30} {
		h := connect(t, id)
		busy := h.do("00 3F, 30 3A, "+table+", 04, wait, 12, wait") - 80*time.Millisecond
		assert.Equal(t, sim.Refresh{Range: sim.FromRegisters, Frames: frames, Waveform: time.Duration(frames) * 10 * time.Millisecond}, h.refreshed())
		assert.InDelta(t, time.Duration(frames+2)*10*time.Millisecond, busy, 2*pollError)
		assert.True(t, h.DriveOn())
		h.do("02, wait")
		assert.False(t, h.DriveOn())
		h.clean()
	}
}

func TestNoRefreshWithoutPowerOrCheckCode(t *testing.T) {
	h := connect(t, "uc8176")
	h.do("04, wait")
	assert.Zero(t, h.do("12, wait"))
	h.clean()
	h.do("02, wait, 00 3F, 12")
	h.breached("needs power on")
	_, refreshed := h.LastRefresh()
	assert.False(t, refreshed)
}

func (h host) refreshAt(celsius int) sim.Refresh {
	h.t.Helper()
	h.do(fmt.Sprintf("E0 02, E5 %02X, 04, wait, 12, wait, 02, wait", byte(celsius)))
	return h.refreshed()
}

// blocks gives an image whose block n runs n+1 frames at 200 Hz.
func blocks(t *testing.T, size int, header map[int]string, first, stride, table int) []byte {
	t.Helper()
	image := imageOf(t, size, 0xFF, header)
	for n := range 6 {
		block := image[first+n*stride:][:stride]
		clear(block)
		block[0], block[table+1], block[table+5] = 0x39, byte(n+1), 1
	}
	return image
}

func TestTheDatasheetsRangeExample(t *testing.T) {
	const header = "A5 00 F1 FB 00 0A 1E 7F"
	for id, image := range map[string][]byte{
		"uc8176":  blocks(t, 4096, map[int]string{0: header}, 0x100, 0x100, 0xB0),
		"uc8151d": blocks(t, 4096, map[int]string{0x800: header}, 0x820, 200, 0xA4),
	} {
		h := connect(t, id)
		require.NoError(t, h.SetOTP(image))
		for celsius, n := range map[int]int{-20: 0, -15: 0, -10: 1, 0: 2, 20: 4, 40: 5} {
			want := sim.Refresh{Range: n, Frames: n + 1, Waveform: time.Duration(n+1) * 5 * time.Millisecond}
			assert.Equal(t, want, h.refreshAt(celsius), id)
		}
		h.SetTemperature(5 * chip.Degree)
		h.do("reset, 04, wait, 12, wait")
		assert.Equal(t, 3, h.refreshed().Range, "by the sensor")
		h.clean()
	}
}

func TestOtherLayouts(t *testing.T) {
	image := blocks(t, 4096, map[int]string{0: "A5 00 0A 7F"}, 0x100, 0xE0, 0xB0)
	h := connect(t, "uc8176")
	require.NoError(t, h.SetOTP(image))
	assert.NotEqual(t, 2, h.refreshAt(20).Frames)
	h.SetLayout(0x100, 0xE0)
	assert.Equal(t, 2, h.refreshAt(20).Frames)

	layout := h.Chip().OTP.Layout
	layout.BlockStride = 0xE0
	supplied, err := h.Chip().WithLayout(layout)
	require.NoError(t, err)
	h = connectTo(t, "sim", supplied)
	require.NoError(t, h.SetOTP(image))
	assert.Equal(t, 2, h.refreshAt(20).Frames)
}

func TestFactoryDumpsRefreshAsTheyShould(t *testing.T) {
	for name, ranges := range map[string]map[int][3]int{ // °C: range, frames, hertz
		"bw": {-5: {0, 400, 50}, 1: {1, 400, 50}, 20: {3, 230, 50}, 21: {4, 195, 50}, 51: {7, 146, 50}},
		"3c": {5: {0, 1921, 33}, 20: {3, 1602, 86}, 25: {4, 1435, 100}, 41: {8, 1343, 100}},
	} {
		h := connect(t, "uc8176")
		require.NoError(t, h.SetOTP(corpus.Read(t, "otp/uc8176_"+name+"_repaired.bin")))
		assert.Equal(t, unhex(t, "01 90 01 2C"), h.Register(0x61), "the default resolution")
		for celsius, want := range ranges {
			got := h.refreshAt(celsius)
			assert.Equal(t, want[0], got.Range)
			assert.Equal(t, want[1], got.Frames)
			assert.InDelta(t, float64(want[1])/float64(want[2]), got.Waveform.Seconds(), 1e-4)
		}
		h.clean()
	}
}

func TestDriversWaveformsLastAsExpected(t *testing.T) {
	for _, set := range corpus.Sets(t) {
		t.Run(set.Name, func(t *testing.T) {
			h := connectTo(t, "sim", set.Chip)
			for command, data := range set.Registers {
				h.send(command, data)
			}
			steps := map[chip.Mode]string{chip.BW: "00 3F, 04, wait, 12", chip.BWR: "00 2F, 04, wait, 12"}
			if set.Chip.Family == chip.Solomon {
				steps = map[chip.Mode]string{chip.BW: "22 CF, 20", chip.BWR: "22 C7, 20"}
			}
			h.do(steps[set.Mode])
			assert.Equal(t, set.Frames, h.refreshed().Frames)
			if set.DurationMS != nil {
				assert.InDelta(t, *set.DurationMS, h.refreshed().Waveform.Seconds()*1000, 1)
			}
		})
	}
}
