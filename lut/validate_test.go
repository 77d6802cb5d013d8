package lut_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// onePulse is a valid project whose tables each hold one state of ten frames.
func onePulse(t *testing.T, id string) *lut.Project {
	t.Helper()
	c, err := chip.ByID(id)
	require.NoError(t, err)
	r := lut.NewRange(c, chip.BW)
	for _, rail := range r.Rails(c) {
		*rail.Voltage = rail.Scale.Values()[0]
	}
	for i := range r.Tables {
		r.Tables[i].States = []lut.State{lut.NewState(1, lut.Phase{Frames: 10})}
	}
	p := lut.NewProject(c, nil)
	p.Ranges = []lut.Range{r}
	require.NoError(t, p.Validate())
	return p
}

func TestOneMistakeIsOneFaultWithItsPlace(t *testing.T) {
	type edit = func(p *lut.Project, r *lut.Range, ww *lut.State)
	for _, tc := range []struct {
		chip, want string
		spoil      edit
	}{
		{"uc8176", "range 0, table ww, state 0, frames_b: 300 frames do not fit", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.Phases[1].Frames = 300 }},
		{"ssd1683", "frames_a: 64 frames do not fit", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.Phases[0].Frames = 64 }},
		{"uc8176", "frames_a: -1 frames", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.Phases[0].Frames = -1 }},
		{"uc8176", "repeat: 256 does not fit", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.Repeat = 256 }},
		{"uc8176", "repeat_ab: uc8176 holds only 1", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.RepeatAB = 2 }},
		{"uc8176", "level_a: this table cannot use float", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.Phases[0].Level = lut.Float }},
		{"uc8176", "xon: this flag acts on the whole panel", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.XON = lut.BothPairs }},
		{"uc8176", "cannot set XON for ab alone", func(_ *lut.Project, r *lut.Range, _ *lut.State) { r.Tables[0].States[0].XON = lut.PairAB }},
		{"uc8151d", "has no high VCOM", func(_ *lut.Project, r *lut.Range, _ *lut.State) { r.Tables[0].States[0].VCOMHigh = true }},
		{"ssd1683", "state_hz: ssd1683 has one rate", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.Rate = 25000 }},
		{"ssd1680", "table ww, state 0, frames_c: differs from the other tables", func(_ *lut.Project, _ *lut.Range, s *lut.State) { s.Phases[2].Frames = 1 }},
		{"ssd1680", "table vcom: 0 states, but the other tables have 1", func(_ *lut.Project, r *lut.Range, _ *lut.State) { r.Tables[0].States = nil }},
		{"uc8176", "range 0, vsh_v: the chip cannot hold 11.1 V", func(_ *lut.Project, r *lut.Range, _ *lut.State) { r.VSH = 11100 }},
		{"uc8176", "frame_hz: the chip cannot hold 0 Hz", func(_ *lut.Project, r *lut.Range, _ *lut.State) { r.Rate = 0 }},
		{"uc8176", "up_to_c: the chip cannot hold -2.5 °C: the nearest are -3 °C and -2 °C", func(_ *lut.Project, r *lut.Range, _ *lut.State) { r.UpTo = -40 }},
		{"uc8176", "up_to_c: 128 °C does not fit", func(_ *lut.Project, r *lut.Range, _ *lut.State) { r.UpTo = 128 * chip.Degree }},
		{"uc8176", "needs exactly the tables [vcom red white black]", func(_ *lut.Project, r *lut.Range, _ *lut.State) { r.Mode = chip.BWR }},
		{"uc8176", "table ww, state 7: 8 states do not fit", func(_ *lut.Project, r *lut.Range, s *lut.State) {
			r.Tables[1].States = []lut.State{*s, *s, *s, *s, *s, *s, *s, *s}
		}},
		{"uc8176", "version: 256 does not fit", func(p *lut.Project, _ *lut.Range, _ *lut.State) { p.Version = 256 }},
		{"uc8176", "bank: uc8176 holds only 0", func(p *lut.Project, _ *lut.Range, _ *lut.State) { p.Bank = 1 }},
		{"uc8176", "width: 401 is not a multiple of 8", func(p *lut.Project, _ *lut.Range, _ *lut.State) { p.Settings = lut.Values{"width": 401} }},
		{"uc8176", "ping_pong: uc8176 has no such field", func(p *lut.Project, _ *lut.Range, _ *lut.State) { p.Settings = lut.Values{"ping_pong": 1} }},
		{"uc8176", "has no user ID", func(p *lut.Project, _ *lut.Range, _ *lut.State) { p.UserID[0] = 1 }},
		{"uc8151d", "is built with uc8176", func(p *lut.Project, _ *lut.Range, _ *lut.State) { p.Panel = chip.Panels()[0] }},
		{"jd79686", "backup 1 is not reserved", func(p *lut.Project, r *lut.Range, _ *lut.State) { p.Spares, r.Backup = 1, 1 }},
		{"jd79686", "10 ranges do not fit", func(p *lut.Project, r *lut.Range, _ *lut.State) {
			for p.Spares = 2; len(p.Ranges) < 10; {
				p.Ranges = append(p.Ranges, *r)
			}
		}},
	} {
		p := onePulse(t, tc.chip)
		tc.spoil(p, &p.Ranges[0], &p.Ranges[0].Tables[1].States[0])
		var faults lut.Faults
		require.ErrorAs(t, p.Validate(), &faults, tc.want)
		require.Len(t, faults, 1, tc.want)
		require.ErrorContains(t, faults, tc.want)
	}
}

func TestOnlyPlayedStatesTakeTime(t *testing.T) {
	pulse := lut.NewState(1, lut.Phase{Frames: 10})
	for id, want := range map[string]int{"uc8176": 20, "uc8151d": 10} {
		p := onePulse(t, id)
		p.Ranges[0].Tables[0].States = []lut.State{pulse, lut.EmptyState(p.Chip), pulse}
		assert.Equal(t, want, p.Ranges[0].Frames(p.Chip), "%s after an empty state", id)
	}
	p := onePulse(t, "jd79686")
	p.Ranges[0].Tables[0].States = []lut.State{pulse, pulse, pulse, pulse, pulse, pulse, pulse, pulse}
	assert.Equal(t, 70, p.Ranges[0].Frames(p.Chip), "mode bw plays seven states")
}

func TestTheLongestTableDoesNotOverflow(t *testing.T) {
	assert.Equal(t, 32086425*time.Second+600*time.Millisecond, lut.FrameTime(12*256*256*1020, 25*chip.Hertz))
}

func TestCloneSharesNothing(t *testing.T) {
	p := onePulse(t, "uc8176")
	p.Settings, p.Ranges[0].Options = lut.Values{"width": 8}, lut.Values{"vcom_hv": 1}
	clone := p.Clone()
	require.Equal(t, p, clone)
	clone.Settings["width"], clone.Ranges[0].Options["vcom_hv"], clone.Ranges[0].Tables[0].States[0].Repeat = 16, 0, 9
	assert.Equal(t, []int{8, 1, 1}, []int{p.Settings["width"], p.Ranges[0].Options["vcom_hv"], p.Ranges[0].Tables[0].States[0].Repeat})
}

func TestPatchText(t *testing.T) {
	patch, err := lut.ParsePatch("bank0@0F0:FF=A500")
	require.NoError(t, err)
	assert.Equal(t, lut.Patch{Area: "bank0", Offset: 0xF0, Plain: 0xFF, Kept: "\xA5\x00"}, patch)
	assert.Equal(t, "bank0@0F0:FF=A500", patch.String())
	_, err = lut.ParsePatch("bank0@0F0:FF=A50")
	require.ErrorContains(t, err, "damaged")
}
