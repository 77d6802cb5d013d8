package otp_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

func TestEachDialectSetsItsPanelUp(t *testing.T) {
	for id, want := range map[string]map[byte][]byte{
		"ssd1677":  {0x01: {0xA7, 0x02, 0x00}, 0x44: {0x00, 0x00, 0xBF, 0x03}, 0x4E: {0x00, 0x00}},
		"ssd1681":  {0x44: {0x00, 0x18}, 0x45: {0x00, 0x00, 0xC7, 0x00}},
		"ssd1675a": {0x01: {0xC7, 0x00, 0x00}, 0x74: {0x54}, 0x7E: {0x3B}, 0x1A: {0x19, 0x00}},
		"il3895":   {0x01: {0xC7, 0x00}, 0x44: {0x00, 0x12}, 0x45: {0x00, 0xC7}, 0x4F: {0x00}},
	} {
		p := projectFor(t, chipOf(t, id))
		p.Panel = nil
		sent, _ := newRig(t, p.Chip).written(otp.Trial{Project: p})
		for command, data := range want {
			assert.Equal(t, data, sent[command][len(sent[command])-1], "%s, command %02X", id, command)
		}
	}
}

func TestAChipThatKeepsTheOldPictureIsShownIt(t *testing.T) {
	p := projectFor(t, chipOf(t, "ssd1608"))
	sent, _ := newRig(t, p.Chip).written(otp.Trial{Project: p, Range: 1, Prepare: true})
	require.Len(t, sent[0x24], 3)
	const quarter = 128 * 200 / 4
	assert.Equal(t, [2][2]int{{0, 2 * quarter}, {2 * quarter, 0}}, pairs(sent[0x24][0], sent[0x24][1]), "preparing drives every pixel")
}

func TestNoGateCountIsInvented(t *testing.T) {
	c := chipOf(t, "ssd1619a")
	p, r := projectFor(t, c), newRig(t, c)
	for i := range p.Ranges {
		p.Ranges[i].SetGates(c, 0)
	}
	_, timing := r.written(otp.Trial{Project: p})
	assert.True(t, timing.Fits, "the panel has it")

	p.Panel, r.bus.count = nil, 0
	_, err := r.Try(t.Context(), otp.Trial{Project: p})
	require.ErrorContains(t, err, "--panel")
	_, err = r.Qualify(t.Context(), otp.QualifyOptions{})
	require.ErrorContains(t, err, "--panel")
	require.ErrorContains(t, blankPlan(t, targetOf(t, p), simulated).Refusal(), "--panel")
	assert.Zero(t, r.bus.count)
}

func TestSurplusGatesGetNoRowsOfThePicture(t *testing.T) {
	p := projectFor(t, chipOf(t, "ssd1675a"))
	p.Ranges[0].SetGates(p.Chip, 507)
	r := newRig(t, p.Chip)
	sent, timing := r.written(otp.Trial{Project: p})
	assert.Equal(t, [][]byte{{0xFA, 0x01, 0x00}}, sent[0x01])
	assert.Equal(t, []byte{0x00, 0x00, 0x27, 0x01}, sent[0x45][len(sent[0x45])-1], "296 rows")
	assert.True(t, timing.Fits)
	assert.Empty(t, r.panel.Breaches())
}

func TestOneVCOMServesAllRanges(t *testing.T) {
	p := leaving(projectFor(t, chipOf(t, "ssd1675a")))
	assert.Equal(t, byte(0x30), newRig(t, p.Chip).mustProgram(targetOf(t, p), simulated).After.Options.VCOM, "the ranges' -1.2 V")

	p.Ranges[1].VCOM = -1500
	refusal := blankPlan(t, targetOf(t, p), simulated).Refusal()
	requireFailure(t, refusal, otp.Refused, otp.CauseNoVCOM)
	require.ErrorContains(t, refusal, "the ranges differ")

	p.VCOM = -1500
	plan := blankPlan(t, targetOf(t, p), otp.Policy{})
	assert.Equal(t, byte(0x3C), plan.Options.VCOM)
	assert.Contains(t, plan.String(), "the stored -1.5 V replaces that of range 0")
	assert.NotContains(t, plan.String(), "User ID")
	assert.Subset(t, plan.Unaccepted(), []string{chip.AssumeModeBits, chip.AssumeFrameRates, chip.AssumeVCOMBurn})
}

func TestReadLoadedGivesTheSlotForATemperatureAndMode(t *testing.T) {
	chips := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return !c.Can.Read || otp.CheckReadLoaded(c) != nil })
	eachOf(t, chips, func(t *testing.T, c *chip.Chip) {
		p := projectFor(t, c)
		otp.SetVCOM(p, -1350)
		r := burntRig(t, p)
		for _, mode := range c.Modes() {
			index, found := p.RangeAt(3*chip.Degree, mode)
			require.True(t, found, mode)
			want, err := codec.EncodeRegisters(c, &p.Ranges[index])
			require.NoError(t, err)
			delete(want, 0x01)
			got, err := r.ReadLoaded(t.Context(), 3*chip.Degree, mode)
			require.NoError(t, err)
			assert.Equal(t, want, got)
		}
		r.requireAtRest()
		_, refreshed := r.panel.LastRefresh()
		assert.False(t, refreshed)

		_, err := newRig(t, c).ReadLoaded(t.Context(), 3*chip.Degree, chip.BWR)
		require.ErrorContains(t, err, "loaded nothing")
		r.panel.AddFault(sim.WriteOnly)
		_, err = r.ReadLoaded(t.Context(), 3*chip.Degree, chip.BWR)
		requireFailure(t, err, otp.Fault, otp.CauseNoAnswer)
	})
}

func TestReadLoadedNeedsNoMapAndTakesOnlyWhatEchoes(t *testing.T) {
	c := chipOf(t, "ssd1677")
	image := make([]byte, 3910)
	copy(image[112:], slices.Concat([]byte{0x90}, make([]byte, 49), []byte{5, 5}, make([]byte, 48), filled(0x22, 5), []byte{0x17, 0x41, 0xA8, 0x32, 0x3C}))
	copy(image[3808+3:], []byte{0x40, 0x01, 0x19}) // slot 1, above 20 °C and up to 25
	r := holding(t, c, image)
	regs, err := r.ReadLoaded(t.Context(), 25*chip.Degree, chip.BWR)
	require.NoError(t, err)
	assert.Equal(t, codec.Registers{0x32: image[112:217], 0x03: {0x17}, 0x04: {0x41, 0xA8, 0x32}, 0x2C: {0x3C}}, regs)

	r.bus.around = func(op operation, run func() error) error {
		err := run()
		if op.command == 0x33 && len(op.data) > 105 {
			clear(op.data[105:])
		}
		return err
	}
	regs, err = r.ReadLoaded(t.Context(), 25*chip.Degree, chip.BWR)
	require.NoError(t, err)
	loaded, _, err := codec.DecodeRegisters(c, chip.BWR, regs)
	require.NoError(t, err)
	assert.Equal(t, lut.Unset, loaded.Value(c, chip.KeyVSH).Kind())
}
