package otp_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

func projectOfRegisters(t *testing.T, c *chip.Chip, mode chip.Mode, registers codec.Registers) *lut.Project {
	t.Helper()
	r, _, err := codec.DecodeRegisters(c, mode, registers)
	require.NoError(t, err)
	p := lut.NewProject(c, nil)
	p.Ranges = []lut.Range{r}
	return p
}

func TestTrySetsTheRelativesUp(t *testing.T) {
	for id, want := range map[string]map[byte][]byte{
		"uc8179":  {0x00: {0x3F}, 0x50: {0x31, 0x07}, 0x61: {0x03, 0x20, 0x02, 0x58}},
		"uc8175":  {0x00: {0x2F}, 0x50: {0xD2}, 0x61: {80, 160}, 0xD2: {0x3F}},
		"il91874": {0x00: {0x3F}, 0x50: {0xD7}, 0x61: {0x01, 0x40, 0x01, 0x2C}, 0x06: {0x07, 0x07, 0x17}},
		"uc8253":  {0x00: {0xFF}, 0x50: {0xD7}, 0x61: {240, 0x01, 0xE0}},
		"uc8276":  {0x00: {0x3F}, 0x50: {0xD7}, 0x61: {0x01, 0x90, 0x01, 0x2C}},
		"jd79653": {0x00: {0xFF}, 0x50: {0xD7}, 0x61: {200, 0, 200}, 0x4D: {0x55}},
	} {
		c := chipOf(t, id)
		sent, _ := newRig(t, c).written(otp.Trial{Project: projectOfRegisters(t, c, chip.BW, codec.Registers{0x23: {1, 5, 0, 0, 0, 1}})})
		for command, data := range want {
			assert.Equal(t, [][]byte{data}, sent[command], "%s, command %02X", id, command)
		}
		assert.Len(t, sent[0x13][0], c.MaxWidth*c.MaxHeight/8, id)
		assert.NotContains(t, sent, byte(0x60), id)
	}
}

func TestUC8175RestsThePixelsThatAnUnbalancedTableWouldCharge(t *testing.T) {
	c := chipOf(t, "uc8175")
	for whiteFirst, interval := range map[byte]byte{10: 0xD2, 0: 0xF2} {
		p := projectOfRegisters(t, c, chip.BW, codec.Registers{0x23: {0x60, whiteFirst, 10, 0, 0, 1}, 0x24: {0x90, whiteFirst, 10, 0, 0, 1}})
		sent, _ := newRig(t, c).written(otp.Trial{Project: p})
		assert.Equal(t, [][]byte{{interval}}, sent[0x50])
	}
}

func TestUC8179sPolarityIsInItsLowBits(t *testing.T) {
	c := chipOf(t, "uc8179")
	for interval, corner := range map[int]byte{0x01: 0xFF, 0x30: 0x00} { // which is white
		p := projectFor(t, c)
		p.Settings = lut.Values{"border_and_polarity": interval}
		sent, _ := newRig(t, c).written(otp.Trial{Project: p})
		assert.Equal(t, corner, sent[0x10][0][0])
		assert.Len(t, sent[0x06][0], 4)
	}
}

func TestIL91874IsSentAByteAtATime(t *testing.T) {
	c := chipOf(t, "il91874")
	r, bytewise := newRig(t, c), false
	r.bus.before("write", 0x23, func(op operation) { bytewise = op.image })
	_, err := r.Try(t.Context(), otp.Trial{Project: projectFor(t, c)})
	require.NoError(t, err)
	assert.True(t, bytewise)
}

func TestDriversSetsAreTriedAsPredicted(t *testing.T) {
	for _, set := range corpus.Sets(t) {
		if set.Chip.Commands != chip.UltraChipCommands || !strings.Contains(set.Path, "more-sets") {
			continue
		}
		r := newRig(t, set.Chip)
		_, timing := r.written(otp.Trial{Project: projectOfRegisters(t, set.Chip, set.Mode, set.Registers)})
		played, _ := r.panel.LastRefresh()
		assert.Equal(t, set.Frames, played.Frames, set.Name)
		assert.InEpsilon(t, timing.Predicted, played.Waveform, 1e-4, set.Name)
		assert.True(t, timing.Fits, set.Name)
	}
}

func TestEveryRateIsSimulatedAsTheChipListsIt(t *testing.T) {
	for _, id := range []string{"uc8179", "uc8175", "il91874", "uc8253", "jd79653"} {
		c := chipOf(t, id)
		r := newRig(t, c)
		for code := range int(c.Rates.Mask()) + 1 {
			rate := c.Rates.Value(byte(code))
			if !rate.Defined() {
				continue
			}
			require.NoError(t, r.Bus.Reset())
			r.Bus.Sleep(lut.FrameTime(1, chip.Hertz))
			for _, command := range [][]byte{{0x00, 0x3F}, {0x30, byte(code)}, {0x23, 1, 1, 0, 0, 0, 1}, {0x04}, {0x12}} {
				require.NoError(t, r.Bus.Write(command[0], command[1:]...))
			}
			played, _ := r.panel.LastRefresh()
			assert.InEpsilon(t, lut.FrameTime(1, rate), played.Waveform, 1e-4, "%s, code %02X", id, code)
		}
	}
}

func TestNoImportedByteStartsAChipsOwnVPP(t *testing.T) {
	for _, id := range []string{"uc8179", "jd79653"} {
		c := chipOf(t, id)
		r := newRig(t, c)
		registers := codec.Registers{0x23: {1, 5, 0, 0, 0, 1}, 0x01: {0x07, 0x97, 0x26, 0x26, 0x1B}, 0x68: {0xA7}}
		sent, _ := r.written(otp.Trial{Project: projectOfRegisters(t, c, chip.BW, registers)})
		assert.Len(t, sent[0x01][0], 5)
		assert.NotContains(t, sent, byte(0x68))
		assert.False(t, r.panel.VPPWasOn())
	}
}

func TestTheRevisionConfirmsOnlyTheChipThatIsNamed(t *testing.T) {
	for _, tc := range []struct{ id, reply, evidence, refusal string }{
		{"uc8179", "\x01\x0D\x0E\x00\x00\x00\x0C", "revision is 0xC", ""},
		{"uc8179", strings.Repeat("\x0C\x01\x0E", 3), "", "UC8175 (--chip uc8175)"},
		{"uc8179", "\x0C", "", "no chip's code"},
		{"uc8253", "\xFF\x09\x0E\x00\x00", "revision is 0x9", ""},
		{"uc8253", "\xFF\x09\xFF\xFF\xFF\xFF\x0C", "", "UC8179 (--chip uc8179)"},
		{"uc8253", "\xFF\x07", "", "UC8276 (--chip uc8276)"},
		{"uc8175", "\x00\x09\x0E", "revision is 0xE", ""},
		{"uc8175", "\x01\x02", "no register tells", ""},
		{"jd79653", "\x01\x02\xFF", "no register tells", ""},
		{"il91874", "\x00\x09\x0E", "", "UC8175 (--chip uc8175) or UC8253 (--chip uc8253)"},
	} {
		id, err := revising(t, tc.id, tc.id, []byte(tc.reply)).Identify(t.Context())
		if tc.refusal == "" {
			require.NoError(t, err, tc)
			assert.Contains(t, id.Evidence, tc.evidence)
			continue
		}
		requireFailure(t, err, otp.Refused, otp.CauseWrongChip)
		require.ErrorContains(t, err, tc.refusal)
	}
}

func TestVCOMIsMeasuredOnlyOnAKnownScale(t *testing.T) {
	for id, known := range map[string]bool{"uc8175": true, "il91874": true, "jd79653": true, "uc8253": false} {
		c := chipOf(t, id)
		vcom, err := newRig(t, c).MeasureVCOM(t.Context(), projectFor(t, c))
		if known {
			assert.Equal(t, chip.Millivolts(-1500), vcom, err)
		} else {
			require.ErrorContains(t, err, "is not known")
		}
	}
}

func TestUC8179BankSwitch(t *testing.T) {
	r, p := secondLife(t, "uc8179")
	target := inBank1(t, targetOf(t, p))
	assert.Subset(t, assumptionsOf(r.plan(target, simulated)), []string{"bank-switch", "vpp-fall", "version-order", "border-table"})
	assert.Equal(t, 2, r.mustProgram(target, simulated).Pulses)
	timing, err := r.Refresh(t.Context(), p, 40*chip.Degree)
	require.NoError(t, err)
	assert.True(t, timing.Fits, timing)
	require.NoError(t, r.verify(target))
	q, err := holding(t, p.Chip, r.panel.OTP()).qualify()
	require.NoError(t, err)
	assert.ElementsMatch(t, []string{"erased-value", "version-order"}, q.Confirmed)
}

func TestUC8179HasOneBorderTable(t *testing.T) {
	c := chipOf(t, "uc8179")
	p := projectFor(t, c)
	assert.Contains(t, blankPlan(t, targetOf(t, p), simulated).String(), "is burnt empty")
	for i := range 2 {
		registers, err := codec.EncodeRegisters(c, &p.Ranges[i])
		require.NoError(t, err)
		registers[0x25] = []byte{0x60, byte(5 + i), byte(5 + i), 0, 0, 1}
		with := projectOfRegisters(t, c, p.Ranges[i].Mode, registers).Ranges[0]
		with.Above, with.UpTo = p.Ranges[i].Above, p.Ranges[i].UpTo
		p.Ranges[i] = with
	}
	notes := strings.Join(blankPlan(t, targetOf(t, p), simulated).Notes, "\n")
	assert.Contains(t, notes, "of range 1 is not burnt")
	assert.NotContains(t, notes, "of range 0")

	r := burntRig(t, p)
	_, err := r.Refresh(t.Context(), p, 40*chip.Degree)
	require.NoError(t, err)
	assert.Equal(t, slices.Concat([]byte{0x60, 5, 5, 0, 0, 1}, bytes.Repeat([]byte{0}, 36)), r.panel.Register(0x25))
	read, _, err := r.mustRead().Project("", nil)
	require.NoError(t, err)
	assert.Equal(t, r.panel.OTP(), targetOf(t, read).Image)
}

func TestUC8179sPlanTellsTheResolutionThatIsBurnt(t *testing.T) {
	p := projectFor(t, chipOf(t, "uc8179"))
	p.Panel, p.Settings = nil, nil
	assert.Contains(t, blankPlan(t, targetOf(t, p), simulated).String(), "a resolution of 800×600")
}
