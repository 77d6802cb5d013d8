package sim_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheRelativesPlayWorkedExamples(t *testing.T) {
	const (
		six   = " 60 0C 0C 00 00 02 80 14 02 00 00 01"       // 48 and 22 frames
		seven = " 02 46 86 83 01 02 03 01 8A 02 45 00 01 00" // 72 and 12
	)
	for _, c := range []struct {
		chip, steps string
		frames, ms  int
	}{
		{"uc8179", "00 3F, 30 09, 22" + six, 70, 875},
		{"uc8179", "00 2F, 30 09, 2B 01 00 02, 22" + six, 22, 275},
		{"uc8175", "00 2F, 30 1B, 23" + six, 70, 1000},
		{"uc8175", "00 2F, 30 3F, 23 60 0C 0C 00 00 02 FF 14 02 00 00 01", 48, 480},
		{"il91874", "00 3F, 30 40, 20 7F 7F" + six, 70, 896},
		{"uc8253", "00 3F 8D, 30 0D, 24" + seven, 84, 1200},
		{"uc8253", "00 2F, 30 1F, 2A 00 00 00 01 01, 24" + seven, 72, 360},
		{"uc8276", "00 3F, 30 0D, 21" + seven, 84, 1200},
		{"jd79653", "00 FF, 30 3A, 22" + seven, 84, 840},
		{"jd79653", "00 FF, 31 00, 25 3C 3A, 22" + seven, 84, 1560},
	} {
		h := connect(t, c.chip)
		h.do(c.steps + ", 04, wait, 12, wait")
		assert.Equal(t, c.frames, h.refreshed().Frames, c)
		assert.InDelta(t, time.Duration(c.ms)*time.Millisecond, h.refreshed().Waveform, float64(time.Microsecond), c)
		h.clean()
	}
}

func TestUC8179UnpacksItsOTP(t *testing.T) {
	h := connect(t, "uc8179")
	image := imageOf(t, 0x1800, 0xFF, map[int]string{
		0xC00: "A5 0A 7F", 0xC0C: "A5 1C 01 02 03 04 00 29 07 22 64 01 E0 01 00 02 00 03 00 40",
		0xD40: "9F BF 7A C3 81 26 00 0A 00 00 00 01 00 00 00 00 00 00", 0x17DD: "01 02 03 04 05 06",
	})
	clear(image[0xD40+12 : 0xD40+0xD8])
	require.NoError(t, h.SetOTP(image))
	h.expect(0x70, "01 02 03 04 05 06 0C")
	assert.Equal(t, image, h.read(0xA2, len(image)), "no dummy byte")
	assert.Equal(t, 125*time.Millisecond, h.refreshAt(11).Waveform)
	for opcode, want := range map[byte]string{
		0x00: "1F", 0x01: "07 17 3F 3A 03", 0x06: "01 02 03 04", 0x2A: "40 81", 0x2B: "00 C0 00", 0x30: "09",
		0x50: "29 07", 0x52: "0A", 0x61: "03 20 01 E0", 0x65: "00 08 00 02", 0x82: "26",
	} {
		assert.Equal(t, unhex(t, want), h.Register(opcode), "register %02X", opcode)
	}
	assert.Equal(t, byte(0x40), h.Register(0x25)[0])
	h.clean()
}

func TestUC8179MindsItsProgrammingVoltage(t *testing.T) {
	for steps, breach := range map[string]string{
		"01 07 17 26":                      "",
		"01 07 97":                         "own programming voltage",
		"vpp on, vpp off, A2":              "fallen below 3 V",
		"vpp on, vpp off, sleep 100ms, A2": "",
	} {
		h := connect(t, "uc8179")
		h.do(steps)
		h.breached(breach)
		assert.Equal(t, steps != "01 07 17 26", h.VPPWasOn())
	}
}

func TestAStateOfJD79686sSizeIsStillTakenForOne(t *testing.T) {
	device := "sim:" + filepath.Join(t.TempDir(), "state.bin")
	require.NoError(t, connectTo(t, device, chipOf(t, "jd79686")).bus.Close())
	assert.Equal(t, "jd79686", connectTo(t, device, nil).Chip().ID)
}
