package lut_test

import (
	"cmp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

// shortRange draws a range that is short enough to play frame by frame.
func shortRange(t *rapid.T, c *chip.Chip) lut.Range {
	r := luttest.Range(t, c, luttest.Mode(t, c))
	r.Options = nil
	small := func(n int) int { return min(n, 1+n%3) }
	for _, table := range r.Tables {
		for i := range table.States {
			s := &table.States[i]
			s.Repeat, s.RepeatAB, s.RepeatCD, s.VCOMHigh = small(s.Repeat), small(s.RepeatAB), small(s.RepeatCD), false
			for n := range s.Phases {
				s.Phases[n].Frames = min(s.Phases[n].Frames, 1+s.Phases[n].Frames%7)
			}
		}
	}
	return r
}

// playedFrame is one frame of a table, as the tests work it out for themselves.
type playedFrame struct {
	voltage chip.Millivolts
	rate    chip.Millihertz
}

func playOut(c *chip.Chip, r *lut.Range, table *lut.Table) (frames []playedFrame) {
	for _, s := range r.Played(c, table) {
		for range s.Repeat {
			for pair, runs := range []int{s.RepeatAB, s.RepeatCD} {
				for n := range 2 * runs {
					phase := s.Phases[2*pair+n%2]
					for range phase.Frames {
						frames = append(frames, playedFrame{r.Voltage(phase.Level), r.RateOf(s)})
					}
				}
			}
		}
	}
	return frames
}

// acrossPixel is source minus VCOM, frame by frame.
func acrossPixel(c *chip.Chip, r *lut.Range, table *lut.Table) []playedFrame {
	frames := playOut(c, r, table)
	for i, vcom := range playOut(c, r, &r.Tables[0]) {
		if i == len(frames) {
			frames = append(frames, playedFrame{0, vcom.rate})
		}
		frames[i].voltage -= vcom.voltage
	}
	return frames
}

func TestTimelineAgreesWithPlayingEveryFrame(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		r := shortRange(t, c)
		table := cmp.Or(r.Table(chip.TableBW), r.Table(chip.TableWhite)) // both start black
		line, output := r.Timeline(c, table), playOut(c, &r, table)
		estimate := line.Estimate(lut.DefaultSwing)
		var seconds, charge, slow, quick float64
		lightness := func() float64 { return 0.6*slow*slow*(3-2*slow) + 0.4*quick*quick*(3-2*quick) }
		for i, frame := range acrossPixel(c, &r, table) {
			for half := range 2 {
				step := 0.5 / frame.rate.Hertz()
				seconds, charge = seconds+step, charge+frame.voltage.Volts()*step
				moved := frame.voltage.Volts() * step / lut.DefaultSwing
				slow, quick = min(max(slow-moved, 0), 1), min(max(quick-4*moved, 0), 1)
				if half == 1 || i%5 != 0 {
					continue
				}
				at := time.Duration(seconds * float64(time.Second))
				require.InDelta(t, charge, line.Charge(at), 1e-4)
				require.InDelta(t, lightness(), estimate.At(at), 1e-4)
				segment, playing := line.At(at)
				if require.Equal(t, i < len(output), playing); playing {
					require.Equal(t, output[i].voltage, segment.High)
					require.Equal(t, frame.voltage, line.PixelSegments(at, at+1, 0)[0].Low)
				}
			}
		}
		require.InDelta(t, charge, r.Balance(c).Table(table.Name).Net.Float(), 1e-6)
		require.InDelta(t, lightness(), estimate.End(), 1e-6)
	})
}

func TestSegmentsAdjoinAndFollowPixelsNotFrames(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		const columns = 200
		r := luttest.Range(t, c, luttest.Mode(t, c))
		line := r.Timeline(c, &r.Tables[1])
		segments := line.Segments(0, line.End(), line.End()/columns)
		require.LessOrEqual(t, len(segments), 4*(columns+len(line.States)))
		var end time.Duration
		for _, segment := range segments {
			if segment.Start != end || segment.End <= end {
				t.Fatalf("%+v does not follow %v", segment, end)
			}
			end = segment.End
		}
		duration, _ := r.TableDuration(c, &r.Tables[1])
		require.Equal(t, duration, end)
	})
}

func TestTimelineFoldsFineRepeatsAndUsesStandIns(t *testing.T) {
	c, r := plainRange(t, "ssd1680a", chip.BW)
	r.Rate, r.VSHR = chip.UndefinedRate, chip.UndefinedVoltage
	r.Table(chip.TableWB).States = []lut.State{lut.NewState(100, high(1), low(1)), lut.NewState(1, lut.Phase{Level: lut.VSHR, Frames: 50})}
	line := r.Timeline(c, r.Table(chip.TableWB))
	assert.False(t, line.Exact)
	assert.Equal(t, []lut.Segment{
		{End: 4 * time.Second, Low: -10 * chip.Volt, High: 10 * chip.Volt, Phase: lut.None},
		{Start: 4 * time.Second, End: 5 * time.Second, State: 1, Level: lut.VSHR},
	}, line.Segments(0, time.Minute, 100*time.Millisecond))
}
