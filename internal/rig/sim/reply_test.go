package sim_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/gpio"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

func TestAReplyMustWaitForBusy(t *testing.T) {
	for _, wiring := range []string{"[sim]\nwiring = 'gpio'", "[sim]\nwiring = 'ft232h'", "", "wires = 3\n[sim]\nwiring = 'gpio'", "wires = 3\ndata = 'resistor'"} {
		file := filepath.Join(t.TempDir(), "fixture.toml")
		require.NoError(t, os.WriteFile(file, []byte("transport = 'sim'\n"+wiring), 0o600))
		for id, replies := range map[string]map[byte]string{
			"uc8151d": {0x40: "17", 0x51: "01"},
			"uc8176":  {0x40: "17", 0x51: "01"},
			"jd79686": {0x40: "17", 0x51: "01", 0xA2: "00 FF", 0xEC: "00 FF"},
		} {
			for command, reply := range replies {
				h := connectTo(t, file, chipOf(t, id))
				h.do("04, wait")
				h.expectWhenReady(command, reply)
				h.clean()
				h.read(command, 300) // lasts longer than the OTP's BUSY
				h.breached("before BUSY had cleared")
				require.NoError(t, h.bus.Close())
			}
		}
	}
}

func TestASensorReadTooSoonGivesTheMeasurementBefore(t *testing.T) {
	h := connect(t, "uc8176")
	h.expectWhenReady(0x40, "17")
	h.SetTemperature(5 * chip.Degree)
	h.expect(0x40, "17")
	h.do("wait")
	h.expect(0x40, "05")
}

func TestAReplyCanBeSampledBeforeTheRisingEdge(t *testing.T) {
	for _, threeWire := range []bool{false, true} {
		h := bare(t, "uc8151d")
		require.NoError(t, h.SetOTP(imageOf(t, 4096, 0xFF, map[int]string{0: "A5 5A"})))
		h.SetThreeWire(threeWire)
		h.set(sim.CS, gpio.Low)
		send := func(bits string) {
			h.clock(bits[:len(bits)-1], time.Microsecond)
			h.set(sim.SDA, bits[len(bits)-1] == '1')
			h.set(sim.SCK, gpio.High)
			require.NoError(t, h.Pin(sim.SDA).In(gpio.PullUp, gpio.NoEdge))
			h.Sleep(time.Microsecond)
			h.set(sim.SCK, gpio.Low)
		}
		if threeWire {
			h.clock("0", time.Microsecond)
		}
		send("01110000")
		h.set(sim.DC, gpio.High)
		var before, after string
		for n := range 16 {
			if threeWire && n%8 == 0 {
				send("1")
			}
			before += map[gpio.Level]string{gpio.Low: "0", gpio.High: "1"}[h.Pin(sim.SDA).Read()]
			after += h.clock("r", time.Microsecond)
		}
		assert.Equal(t, "01011010"+"00001101", before)
		assert.Equal(t, before, after)
		h.clean()
	}
}

func TestARefreshSentDuringPowerOnFollowsIt(t *testing.T) {
	const steps = "00 3F, 30 3A, 22 40 0A 00 00 00 01, 04, 13 FF, 12, wait"
	h := connect(t, "uc8176")
	assert.InDelta(t, 80*time.Millisecond+12*10*time.Millisecond, h.do(steps), pollError)
	assert.Equal(t, 10, h.refreshed().Frames)
	h.clean()
	h.do("12, 13 FF")
	h.breached("command 13 came while the chip was busy")

	h = connect(t, "jd79686") // whose guide has the host wait
	h.do(unlock + ", " + steps)
	h.breached("command 12 came while the chip was busy")
}

func TestJadardsColdFlow(t *testing.T) {
	const refresh = ", 00 BF, 04, wait, 12, wait, 02, wait, "
	for steps, breach := range map[string]string{
		"F8 92 00" + refresh + "sleep 5s, 04":           "",
		"F8 92 08" + refresh + "sleep 5s, 04":           "F8 92 00 below 10 °C",
		"F8 92 00" + refresh + "sleep 4s, reset, 04":    "5 s of rest",
		"F8 92 08, 04, wait, 02, wait, 04, wait, 07 A5": "",
	} {
		h := connect(t, "jd79686")
		h.SetTemperature(9 * chip.Degree)
		h.do(unlock + ", " + steps)
		h.breached(breach)
	}
}
