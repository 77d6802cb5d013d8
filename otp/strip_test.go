package otp_test

import (
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

var glass = image.Pt(64, 96)

// smallStarter is a waveform for a small panel, or nil where the chip has none of the kind.
func smallStarter(t *testing.T, c *chip.Chip, kind lut.Kind, red bool) *lut.Project {
	t.Helper()
	if red && !c.HasColourRail() || kind == lut.Gray4 && len(c.Tables[chip.BW]) < 5 {
		return nil
	}
	if kind == lut.Gray4 && c.States.SteadyVCOM {
		return pulsedGreys(smallStarter(t, c, lut.Full, false))
	}
	p, err := lut.Starter(&chip.Panel{ID: "test", Chip: c, Width: glass.X, Height: glass.Y, Red: red, Warmest: 40 * chip.Degree}, c, kind)
	require.NoError(t, err)
	return p
}

// pulsedGreys gives each table another choice of two pulses, for chips that have no grey starter.
func pulsedGreys(p *lut.Project) *lut.Project {
	r := &p.Ranges[0]
	r.Inks = lut.FourGreys
	for t := range r.Tables {
		r.Tables[t].States = nil
		for n, frames := range []int{4, 2} {
			s := lut.NewState(1, lut.Phase{Level: lut.VSL, Frames: frames}, lut.Phase{Level: lut.VSH, Frames: frames})
			if t == 0 || (t-1)>>n&1 == 0 {
				s = s.Timing()
			}
			r.Tables[t].States = append(r.Tables[t].States, s)
		}
	}
	return p
}

// swinging makes VCOM do the opposite of the last table, which keeps a balanced range so.
func swinging(p *lut.Project) *lut.Project {
	if p == nil || p.Chip.States.SteadyVCOM {
		return nil
	}
	r := &p.Ranges[0]
	r.Tables[0].States = slices.Clone(r.Table(map[chip.Mode]chip.TableName{chip.BW: chip.TableBB, chip.BWR: chip.TableBlack}[r.Mode]).States)
	for i := range r.Tables[0].States {
		for n := range 4 {
			level := &r.Tables[0].States[i].Phases[n].Level
			*level = map[lut.Level]lut.Level{lut.VSH: lut.VSL, lut.VSL: lut.VSH}[*level]
		}
	}
	return p
}

// framesOf plays a table of the model, less VCOM, without the rest at its end.
func framesOf(c *chip.Chip, r *lut.Range, name chip.TableName) (frames []sim.Frame) {
	for sign, table := range map[chip.Millivolts]chip.TableName{1: name, -1: chip.TableVCOM} {
		at := 0
		for _, s := range r.Played(c, r.Table(table)) {
			run := slices.Concat(slices.Repeat(s.Phases[:2], s.RepeatAB), slices.Repeat(s.Phases[2:], s.RepeatCD))
			for _, phase := range slices.Repeat(run, s.Repeat) {
				for range phase.Frames {
					if at == len(frames) {
						frames = append(frames, sim.Frame{Length: lut.FrameTime(1, r.RateOf(s))})
					}
					frames[at].Voltage += sign * r.Voltage(phase.Level)
					at++
				}
			}
		}
	}
	return driving(frames)
}

func driving(frames []sim.Frame) []sim.Frame {
	for len(frames) > 0 && frames[len(frames)-1].Voltage == 0 {
		frames = frames[:len(frames)-1]
	}
	return frames
}

// requireDriven checks that each pixel had a field across it in one refresh at most, and then
// that of the table that want names. A nil range is none at all.
func requireDriven(t *testing.T, c *chip.Chip, drives []sim.Drive, want func(x, y int) (*lut.Range, chip.TableName)) {
	t.Helper()
	type history struct {
		r     *lut.Range
		table chip.TableName
		kinds string
	}
	checked := map[history]bool{} // pixels that were asked and told the same need one look
	for i := range glass.X * glass.Y {
		x, y := i%glass.X, i/glass.X
		var h history
		h.r, h.table = want(x, y)
		for _, d := range drives {
			h.kinds += string(rune(d.Kind(x, y)))
		}
		if checked[h] {
			continue
		}
		checked[h] = true
		var got, wanted []sim.Frame
		for _, d := range drives {
			if frames := driving(d.Frames[d.Kind(x, y)]); len(frames) > 0 {
				require.Empty(t, got, "pixel %d, %d is driven twice", x, y)
				got = frames
			}
		}
		if h.r != nil {
			wanted = framesOf(c, h.r, h.table)
		}
		require.Equal(t, len(wanted), len(got), "frames of pixel %d, %d, table %s", x, y, h.table) //nolint:testifylint // Len prints them all
		for n, frame := range wanted {
			require.Equal(t, frame.Voltage, got[n].Voltage, "pixel %d, %d, table %s, frame %d", x, y, h.table, n)
			require.InEpsilon(t, frame.Length, got[n].Length, 0.001)
		}
	}
}

func requireSwept(t *testing.T, r *rig, p *lut.Project, vary string, prepare bool) (note string) {
	t.Helper()
	candidates, err := typed.Sweep(p, 0, vary, 3)
	require.NoError(t, err)
	strip := otp.Strip{Project: p, Candidates: candidates, Prepare: prepare}
	patches, err := strip.Patches()
	require.NoError(t, err)
	r.panel.WatchGlass()
	note, err = r.Sweep(t.Context(), strip)
	require.NoError(t, err)
	r.requireAtRest()

	c, source, drives := p.Chip, &p.Ranges[0], r.panel.Drives()
	inks := source.InksOn(c, p.Panel)
	if prepare && c.States.SteadyVCOM && len(source.Tables) == 5 { // it keeps the old picture itself
		drives = drives[2:]
	} else if prepare {
		drives = drives[1:]
	}
	table := picture.Tables(c, source, inks)
	requireDriven(t, c, drives, func(x, y int) (*lut.Range, chip.TableName) {
		i := slices.IndexFunc(patches, image.Pt(x, y).In)
		if i < 0 {
			return nil, ""
		}
		from := picture.White
		if prepare {
			from = picture.Patch(inks, patches[i], rune('A'+i), 1)(x, y)
		}
		return &candidates[i].Range, table(from, picture.Patch(inks, patches[i], rune('A'+i), 0)(x, y))
	})
	return note
}

func TestEachPatchGetsItsCandidateAndNoOtherPixelAnything(t *testing.T) {
	eachOf(t, chip.All(), func(t *testing.T, c *chip.Chip) {
		rails := "rails=10..11"
		if len(c.VSH.Values()) == 1 {
			rails = "frames:0a=3..7"
		}
		for name, tc := range map[string]struct {
			p    *lut.Project
			vary string
		}{
			"full":         {smallStarter(t, c, lut.Full, false), "duration=60%..100%"},
			"partial":      {smallStarter(t, c, lut.Partial, false), rails},
			"greys":        {smallStarter(t, c, lut.Gray4, false), "dark-grey=2..6"},
			"red":          {smallStarter(t, c, lut.Full, true), "duration=80%..100%"},
			"swinging":     {swinging(smallStarter(t, c, lut.Fast, false)), "frames:0a=5..9"},
			"swinging red": {swinging(smallStarter(t, c, lut.Full, true)), "duration=80%..100%"},
		} {
			if tc.p != nil {
				t.Run(name, func(t *testing.T) {
					requireSwept(t, newRig(t, c), tc.p, tc.vary, true)
					if name == "full" {
						r := newRig(t, c)
						r.panel.AddFault(sim.WriteOnly)
						assert.Contains(t, requireSwept(t, r, tc.p, tc.vary, false), "Not checked")
					}
				})
			}
		}
	})
}

func TestTryPutsEachGreyOnItsTable(t *testing.T) {
	eachOf(t, chip.All(), func(t *testing.T, c *chip.Chip) {
		ramp := image.NewGray(image.Rectangle{Max: glass})
		for i := range ramp.Pix {
			ramp.Pix[i] = byte(i % glass.X * 4)
		}
		p := smallStarter(t, c, lut.Gray4, false)
		if p == nil {
			return
		}
		projects := []*lut.Project{p}
		if _, has := c.Setting(chip.SettingDataInterval); has { // with a DDX that ignores the first plane
			projects = append(projects, p.Clone())
			projects[1].Settings = lut.Values{chip.SettingDataInterval: 0xA7}
		}
		if len(c.Tables[chip.BWR]) == 5 { // as Solomon's drivers have it
			other := p.Clone()
			other.Ranges[0].Mode = chip.BWR
			for i, shape := range c.Tables[chip.BWR] {
				other.Ranges[0].Tables[i].Name = shape.Name
			}
			projects = append(projects, other)
		}
		for _, p := range projects {
			for img, shown := range map[image.Image]picture.Picture{nil: picture.Pattern(lut.FourGreys, glass, 1), ramp: picture.Of(ramp, lut.FourGreys)} {
				r, table, used := newRig(t, c), picture.Tables(c, &p.Ranges[0], lut.FourGreys), map[chip.TableName]bool{}
				r.panel.WatchGlass()
				r.written(otp.Trial{Project: p, Picture: img, Turn: 1})
				requireDriven(t, c, r.panel.Drives(), func(x, y int) (*lut.Range, chip.TableName) {
					used[table(picture.White, shown(x, y))] = true
					return &p.Ranges[0], table(picture.White, shown(x, y))
				})
				assert.Len(t, used, 4)
			}
		}
	})
}

func TestABlackAndWhiteWaveformInModeBWRGetsNoRed(t *testing.T) {
	p := smallStarter(t, chipOf(t, "ssd1680"), lut.Full, false)
	p.Panel = nil
	require.Equal(t, chip.BWR, p.Ranges[0].Mode)
	sent, _ := newRig(t, p.Chip).written(otp.Trial{Project: p})
	assert.Equal(t, make([]byte, 176/8*296), sent[0x26][0])
}

func TestASweepSaysWhereThePanelCannotRest(t *testing.T) {
	for _, tc := range []struct {
		id, want string
		red      bool
		spoil    func(r *lut.Range)
	}{
		{"uc8176", "all gates on", false, func(r *lut.Range) { r.Tables[0].States[0].XON = lut.BothPairs }},
		{"uc8175", "all gates on", false, func(r *lut.Range) { r.Options = lut.Values{chip.OptionXONStates: 1} }},
		{"uc8176", "gate rails", false, func(r *lut.Range) { r.Tables[0].States[0].VCOMHigh = true }},
		{"uc8176", "gate rails", false, func(r *lut.Range) { r.Options = lut.Values{chip.OptionVCOMHV: 1} }},
		{"uc8176", "VCOM is not the range's", false, func(r *lut.Range) { r.VCOM -= 100 }},
		{"jd79686", "more states than a second table", true, func(r *lut.Range) {
			r.Tables[0].States = slices.Repeat([]lut.State{lut.NewState(1, lut.Phase{Level: lut.VSH, Frames: 1})}, 9)
		}},
	} {
		c := chipOf(t, tc.id)
		p, r := smallStarter(t, c, lut.Full, tc.red), newRig(t, c)
		swinging(p)
		candidate := lut.Candidate{Label: "A", Range: p.Ranges[0].Clone()}
		tc.spoil(&candidate.Range)
		_, err := r.Sweep(t.Context(), otp.Strip{Project: p, Candidates: []lut.Candidate{candidate}})
		require.ErrorContains(t, err, tc.want)
		assert.Zero(t, r.bus.count)
	}
}

func TestASweepReportsEachRefreshAndLeavesTheBorderAlone(t *testing.T) {
	for id, want := range map[string]byte{"uc8176": 0xD0, "uc8175": 0xD0, "uc8179": 0x80} {
		c := chipOf(t, id)
		r := newRig(t, c)
		var done []float64
		r.Progress = func(p otp.Progress) {
			if p.Stage == otp.StageRefresh {
				done = append(done, p.Done)
			}
		}
		p := smallStarter(t, c, lut.Full, false)
		if id == "uc8176" {
			p.Settings = lut.Values{chip.SettingDataInterval: 0x97} // whose border takes a table
		}
		requireSwept(t, r, p, "duration=60%..100%", false)
		assert.Equal(t, want, r.panel.Register(0x50)[0]&want, id)
		assert.Len(t, done, len(r.panel.Drives()), id)
		assert.IsIncreasing(t, done, id)
	}
}
