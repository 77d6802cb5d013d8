package sim_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

const (
	clockOn  = "22 80, 20, wait"
	analogOn = "22 C0, 20, wait"
	rewind   = "4E 00, 4F 00 00"
)

func counting(size int) []byte {
	data := make([]byte, size)
	for i := range data {
		data[i] = byte(i%251 + 1)
	}
	return data
}

func TestSolomonBurnAndReadBack(t *testing.T) {
	for id, size := range map[string]int{"ssd1680": 5832, "ssd1680a": 5640, "ssd1683": 5640} {
		h, image := connect(t, id), counting(size)
		assert.Equal(t, make([]byte, size), h.OTP())
		h.do("reset, 12, wait, " + clockOn)
		h.send(0x24, image)
		h.do("34, wait")
		staged := h.read(0x35, 2)
		h.do(rewind + ", vpp on, 30, wait, vpp off, " + rewind)
		h.send(0x24, make([]byte, size))
		h.do("34, wait")
		assert.NotEqual(t, staged, h.read(0x35, 2))
		h.do(rewind + ", vpp on, 30, wait, vpp off, " + rewind + ", 31, wait, 34, wait, " + rewind)
		assert.Equal(t, image, h.OTP(), "zeros clear nothing")
		assert.Equal(t, staged, h.read(0x35, 2))
		assert.Equal(t, image, h.read(0x27, 1+size)[1:])
		h.clean()
	}
}

func TestSolomonBurnRules(t *testing.T) {
	image := counting(5640)
	for _, c := range []struct {
		chip, steps string
		burnt       bool
		breach      string
	}{
		{"ssd1680a", rewind + ", vpp on, 30", false, "needs the clock on"},
		{"ssd1680a", clockOn + ", vpp on, 30", false, "address counter"},
		{"ssd1680a", clockOn + ", 45 00 00 07 01, " + rewind + ", vpp on, 30", true, "whole RAM"},
		{"ssd1680a", clockOn + ", " + rewind + ", 30", false, "needs VPP"},
		{"ssd1680a", analogOn + ", 39 03, " + rewind + ", 30", true, ""},
		{"ssd1680a", clockOn + ", 39 03, " + rewind + ", 30", false, "analog supplies"},
		{"ssd1680a", analogOn + ", 39 03, " + rewind + ", vpp on, 30", false, "external VPP to be off"},
		{"ssd1680a", "39 03, " + rewind + ", 17 30", false, "no command 17"},
		{"ssd1683", "39 03, " + rewind + ", 17 30", true, ""},
		{"ssd1683", rewind + ", 17 30", false, "internal mode"},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			h := connect(t, c.chip)
			h.send(0x24, image)
			h.do(c.steps + ", wait")
			assert.Equal(t, c.burnt, bytes.Equal(image, h.OTP()))
			h.breached(c.breach)
		})
	}
}

func TestSolomonOptionsAndVCOM(t *testing.T) {
	const userID = "CA FE 00 16 80 00 55 01 00 DB"
	h := connect(t, "ssd1680")
	h.do(clockOn + ", 37 00 00 01 00 00 40 01 02 03 04, 38 " + userID + ", 2C 3C")
	h.expect(0x2E, "00 00")
	h.do("vpp on, 36, wait, 2A, wait, vpp off, reset")
	h.expect(0x2D, "00 3C 00 01 00 00 40 01 02 03 04")
	h.expect(0x2E, userID)

	h.SetVCOM(-2000)
	h.do(analogOn + ", 37 80, vpp on, 36, wait, vpp off, 29 42")
	assert.InDelta(t, 3*time.Second, h.do("28, wait"), pollError)
	h.do("vpp on, 2A, wait, vpp off, 2C 00, 12, wait")
	h.expect(0x2D, "80 50")
	assert.Equal(t, unhex(t, "80 00 01 00 00 40 01 02 03 04"+userID+"3C 50"), h.State()[5832:])
	h.clean()
}

func TestSolomonIdentity(t *testing.T) {
	filler := bytes.Repeat([]byte{0x5A}, 250)
	for id, want := range map[string]struct {
		revision, trailer string
		echoed            int
	}{
		"ssd1680":  {"FF", "02 00 41 A8 32 00", 153},
		"ssd1680a": {"0D", "22 00 41 A8 32 00", 227},
		"ssd1683":  {"FF", "22 00 41 A8 32 00", 227},
	} {
		h := connect(t, id)
		h.expect(0x2F, "01")
		h.expect(0x1F, want.revision)
		h.send(0x32, filler)
		assert.Equal(t, slices.Concat(filler[:want.echoed], unhex(t, want.trailer)), h.read(0x33, want.echoed+6))
		h.clean()
		h.do(analogOn)
		h.breached("too long a LUT")
	}
}

func TestSolomonMeasurements(t *testing.T) {
	for id, reading := range map[string]string{"ssd1680": "FA 80", "ssd1683": "FA"} {
		h := connect(t, id)
		h.SetTemperature(-88) // -5.5 °C
		h.SetSupply(2350)
		h.do("18 80, 22 B1, 20, wait, " + analogOn + ", 15 04, wait")
		h.expect(0x1B, reading)
		h.expect(0x2F, "01")
		h.do("15 05")
		h.expect(0x2F, "15")
		h.clean()
		h.do("reset, 15 04, 22 B1, 20")
		h.breached("command 15 needs the clock on")
		h.breached("internal sensor")
	}
}

func TestSolomonWindowAndEntryMode(t *testing.T) {
	h := connect(t, "ssd1683")
	h.do("11 05, 44 02 03, 45 01 00 00 00, 4E 02, 4F 01 00, 26 01 02 03 04") // Y first and falling
	h.do("11 03, 45 00 00 01 00, 4E 02, 4F 00 00, 41 01")
	h.expect(0x27, "00 02 04 01 03 02")
	h.clean()
	h.do("4E 32, 24 00")
	h.breached("inside the RAM")
}

func TestSolomonCRCByCount(t *testing.T) {
	h := connect(t, "ssd1683")
	crc := func(ram string) []byte {
		h.do(rewind + ", 24 " + ram + ", 41 10 02 00, 34, wait")
		return h.read(0x35, 2)
	}
	assert.Equal(t, crc("01 02 03"), crc("01 02 04"))
	assert.NotEqual(t, crc("01 02 03"), crc("01 03 03"))
}

func TestSolomonRangeExample(t *testing.T) {
	bounds := [][2]int{{-128, 5}, {5, 10}, {10, 15}, {15, 20}, {20, 25}, {25, 30}, {30, 35}, {33, 127}, {20, 25}}
	for _, id := range []string{"ssd1680a", "ssd1680"} {
		h := connect(t, id)
		state, size := h.State(), len(h.OTP())
		for n, b := range bounds {
			if low, high := b[0]*16, b[1]*16; id == "ssd1680" {
				copy(state[5724+3*n:], []byte{byte(low), byte(high<<4 | low>>8&0xF), byte(high >> 4)})
				state[159*n+60], state[159*n+144] = byte(n+1), 0x20
			} else {
				copy(state[5592+2*n:], []byte{byte(b[0]), byte(b[1])})
				copy(state[233*n+168:], []byte{1, byte(n + 1), 0, 0, 0, 1})
				state[233*n+224] = 2
			}
		}
		state[size+2] = 0x01 // slot 8 is for display mode 2
		require.NoError(t, h.SetOTP(state))
		for celsius, n := range map[int]int{-20: 0, 20: 3, 25: 4, 33: 6, 34: 7} {
			h.SetTemperature(chip.Temperature(celsius) * chip.Degree)
			h.do("18 80, 22 F7, 20, wait")
			assert.Equal(t, []int{n, n + 1}, []int{h.refreshed().Range, h.refreshed().Frames}, "%s at %d", id, celsius)
		}
		h.SetTemperature(34 * chip.Degree)
		h.do("22 F7, 20, wait, 22 FF, 20, wait")
		assert.Equal(t, 7, h.refreshed().Range, "no slot of mode 2 matches, so nothing is shown")
		h.send(0x1A, []byte{25, 0}[:len(h.Register(0x1A))])
		h.do("22 99, 20, wait, " + analogOn)
		assert.InDelta(t, 182*time.Millisecond, h.do("22 CC, 20, wait"), pollError)
		assert.Equal(t, 8, h.refreshed().Range)
		h.clean()
	}
}

func TestSolomonDeepSleepHoldsBusy(t *testing.T) {
	h := connect(t, "ssd1680")
	h.do("10 01, 12")
	_, err := h.bus.Wait(time.Second)
	require.Error(t, err)
	h.breached("deep sleep")
	assert.Zero(t, h.do("reset, wait"))
}

func TestSolomonNoticesAnotherChipsBlock(t *testing.T) {
	for _, c := range []struct {
		chip   string
		size   int
		breach string
	}{{"ssd1680a", 153, "too short"}, {"ssd1683", 159, "too short"}, {"ssd1680", 70, "too short"}, {"ssd1683", 225, ""}, {"ssd1680", 153, ""}} {
		h := connect(t, c.chip)
		h.send(0x32, make([]byte, c.size))
		h.do("22 C7, 20, wait")
		h.breached(c.breach)
	}
}

func TestSolomonStatusSurvivesARiseOfCS(t *testing.T) {
	h := bare(t, "ssd1683")
	conn, err := h.Spidev(true).Connect(physic.MegaHertz, spi.Mode0|spi.HalfDuplex, 8)
	require.NoError(t, err)
	require.NoError(t, conn.Tx([]byte{0x2F}, nil))
	h.set(sim.DC, gpio.High)
	status := make([]byte, 1)
	require.NoError(t, conn.Tx(nil, status))
	assert.Equal(t, []byte{0x01}, status)
	h.clean()
}
