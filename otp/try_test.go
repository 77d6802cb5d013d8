package otp_test

import (
	"context"
	"image"
	"image/color"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// written tries, and returns the data that each command was sent, in order.
func (r *rig) written(trial otp.Trial) (map[byte][][]byte, otp.Timing) {
	r.tb.Helper()
	sent := map[byte][][]byte{}
	r.bus.around = func(op operation, run func() error) error {
		if op.kind == "write" {
			sent[op.command] = append(sent[op.command], op.data)
		}
		return run()
	}
	timing, err := r.Try(r.tb.Context(), trial)
	require.NoError(r.tb, err)
	r.requireAtRest()
	return sent, timing
}

func TestTryPlaysEachRangeFromTheRegisters(t *testing.T) {
	eachOf(t, chip.All(), func(t *testing.T, c *chip.Chip) {
		p, r := projectFor(t, c), newRig(t, c)
		before := r.panel.State()
		for _, index := range []int{0, len(p.Ranges) - 1} {
			sent, timing := r.written(otp.Trial{Project: p, Range: index})
			assert.True(t, timing.Fits, timing)
			played, _ := r.panel.LastRefresh()
			assert.Equal(t, []int{sim.FromRegisters, p.Ranges[index].Frames(c)}, []int{played.Range, played.Frames})
			registers, err := codec.EncodeRegisters(c, &p.Ranges[index])
			require.NoError(t, err)
			for command, data := range registers {
				if c.LineTimed() && command == 0x01 {
					data = append(data, 0x00) // the scan order
				}
				assert.Equal(t, data, sent[command][len(sent[command])-1], "register %02X", command)
			}
		}
		assert.Equal(t, before, r.panel.State())
		assert.False(t, r.panel.VPPWasOn())
	})
}

func TestTrySetsThePanelUp(t *testing.T) {
	for id, want := range map[string]map[byte][]byte{
		"uc8176":  {0x00: {0x2F}, 0x50: {0x77}, 0x61: {0x01, 0x90, 0x01, 0x2C}},
		"uc8151d": {0x00: {0xFF}, 0x50: {0x97}, 0x61: {0x98, 0x01, 0x28}},
		"jd79686": {0x00: {0xAF}, 0x06: {0x57, 0x63, 0x31}, 0x50: {0x57}, 0x60: {0x04}, 0x61: {0x02, 0x88, 0x01, 0xE0}},
		"ssd1683": {0x01: {0x2B, 0x01, 0x00}, 0x44: {0x00, 0x31}, 0x45: {0x00, 0x00, 0x2B, 0x01}},
	} {
		c := chipOf(t, id)
		sent, _ := newRig(t, c).written(otp.Trial{Project: projectFor(t, c)})
		for command, data := range want {
			assert.Equal(t, [][]byte{data}, sent[command], "%s, command %02X", id, command)
		}
	}
}

// pairs counts the pixels by their bits in two planes.
func pairs(first, second []byte) (counts [2][2]int) {
	for i := range 8 * len(first) {
		counts[first[i/8]>>(i%8)&1][second[i/8]>>(i%8)&1]++
	}
	return counts
}

func TestThePatternHasEveryTransitionAndTellsTheTruth(t *testing.T) {
	c := chipOf(t, "uc8151c")
	p, r := projectFor(t, c), newRig(t, c)
	first, _ := r.written(otp.Trial{Project: p, Prepare: true})
	const quarter = 152 * 152 / 4
	assert.Equal(t, [2][2]int{{0, 2 * quarter}, {2 * quarter, 0}}, pairs(first[0x10][0], first[0x13][0]), "preparing drives every pixel")
	assert.Equal(t, [2][2]int{{quarter, quarter}, {quarter, quarter}}, pairs(first[0x10][1], first[0x13][1]))
	assert.Equal(t, first[0x13][0], first[0x10][1])
	second, _ := r.written(otp.Trial{Project: p, Turn: 1})
	assert.Equal(t, first[0x13][1], second[0x10][0])
}

func TestAPictureKeepsItsColours(t *testing.T) {
	picture := image.NewNRGBA(image.Rect(0, 0, 400, 300)) // transparent, so white
	picture.Set(0, 0, color.Black)
	picture.Set(1, 0, color.NRGBA{R: 0xE0, G: 0x20, A: 0xFF})
	for name, tc := range map[string]struct {
		id         string
		interval   int
		bw, red    byte // the commands
		bits, reds byte
	}{
		"DDX 11":  {"uc8176", 0x77, 0x10, 0x13, 0x3F, 0xBF},
		"DDX 00":  {"uc8176", 0x47, 0x10, 0x13, 0xC0, 0x40},
		"Solomon": {"ssd1683", 0, 0x24, 0x26, 0x3F, 0x40},
	} {
		p := projectFor(t, chipOf(t, tc.id))
		p.Ranges[0].Inks = lut.BlackWhiteRed
		if tc.interval != 0 {
			p.Settings[chip.SettingDataInterval] = tc.interval
		}
		sent, _ := newRig(t, p.Chip).written(otp.Trial{Project: p, Picture: picture})
		assert.Equal(t, []byte{tc.bits, tc.reds}, []byte{sent[tc.bw][0][0], sent[tc.red][0][0]}, name)
	}
}

func TestTrialsThatAreBadInput(t *testing.T) {
	c := chipOf(t, "uc8176")
	p, r := projectFor(t, c), newRig(t, c)
	endless := p.Clone()
	endless.Ranges[0].Rate = 4 * chip.Hertz
	for want, trial := range map[string]otp.Trial{
		"no range 5":        {Project: p, Range: 5},
		"the panel is 400×": {Project: p, Picture: image.NewGray(image.Rect(0, 0, 10, 10))},
		"shorten it":        {Project: endless},
	} {
		_, err := r.Try(t.Context(), trial)
		require.ErrorContains(t, err, want)
	}
	assert.Zero(t, r.bus.count)
}

func TestTryAlwaysPowersOff(t *testing.T) {
	for _, id := range []string{"uc8151d", "ssd1680a"} {
		c := chipOf(t, id)
		trial, clean := otp.Trial{Project: projectFor(t, c)}, newRig(t, c)
		clean.written(trial)
		for n := 1; n <= clean.bus.count; n += sweepStride {
			for _, name := range []string{"fails", "takes effect but fails", "is interrupted"} {
				r := newRig(t, c)
				ctx, cancel := context.WithCancel(t.Context())
				disturbances[name](r, n, cancel)
				_, err := r.Try(ctx, trial)
				cancel()
				require.True(t, err != nil || name == "is interrupted", "%s: operation %d %s", id, n, name)
				require.False(t, r.panel.DriveOn(), "%s: operation %d %s", id, n, name)
				require.Empty(t, r.panel.Breaches(), "%s: operation %d %s", id, n, name)
			}
		}
	}
}

func TestRefreshTimesTheOTPAgainstTheProject(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		p := projectFor(t, c)
		r := burntRig(t, p)
		timing, err := r.Refresh(t.Context(), p, -3*chip.Degree)
		require.NoError(t, err)
		assert.True(t, timing.Fits, timing)
		assert.Greater(t, timing.Measured, time.Second)

		index, _ := otp.RangeFor(p, -3*chip.Degree)
		timing, err = r.Refresh(t.Context(), corrected(p, index, 1), -3*chip.Degree)
		require.NoError(t, err)
		assert.False(t, timing.Fits, timing)
		r.requireAtRest()
	})
}

func TestMeasureVCOM(t *testing.T) {
	eachChip(t, func(t *testing.T, c *chip.Chip) {
		p, r := projectFor(t, c), newRig(t, c)
		r.panel.SetVCOM(-1700)
		vcom, err := r.MeasureVCOM(t.Context(), p)
		require.NoError(t, err)
		assert.Equal(t, chip.Millivolts(-1700), vcom)
		r.requireAtRest()

		otp.SetVCOM(p, vcom)
		read, _, err := r.mustProgram(targetOf(t, p), simulated).After.Project("", nil)
		require.NoError(t, err)
		assert.Equal(t, !c.LineTimed(), read.Ranges[len(read.Ranges)-1].VCOM == vcom)
		assert.Equal(t, c.Family == chip.Solomon, read.VCOM == vcom)
	})
}
