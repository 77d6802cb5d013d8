// Package luttest draws random valid waveforms for property tests.
package luttest

import (
	"flag"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Check is rapid.Check with a fixed seed, unless -rapid.seed or RAPID_SEED gives another.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" && os.Getenv("RAPID_SEED") == "" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// EachChip checks a property for every chip.
func EachChip(t *testing.T, property func(*rapid.T, *chip.Chip)) {
	t.Helper()
	for _, c := range chip.All() {
		t.Run(c.ID, func(t *testing.T) { Check(t, func(t *rapid.T) { property(t, c) }) })
	}
}

// Mode draws one of the chip's modes.
func Mode(t *rapid.T, c *chip.Chip) chip.Mode { return pick(t, c.Modes()) }

// EachOTP is EachChip for the chips whose OTP can be read.
func EachOTP(t *testing.T, property func(*rapid.T, *chip.Chip)) {
	t.Helper()
	for _, c := range WithOTP() {
		t.Run(c.ID, func(t *testing.T) { Check(t, func(t *rapid.T) { property(t, c) }) })
	}
}

// WithOTP lists those chips.
func WithOTP() []*chip.Chip {
	return slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return !c.Can.Read })
}

func pick[V any](t *rapid.T, values []V) V { return rapid.SampledFrom(values).Draw(t, "value") }

func between(t *rapid.T, low, high int) int { return rapid.IntRange(low, high).Draw(t, "number") }

func fieldValue(t *rapid.T, f chip.Field) int {
	step := max(f.Step, 1)
	return between(t, f.Min/step, f.Max/step) * step
}

// Range draws a range, open at both ends, in the form that decoding gives and that
// the OTP can hold.
func Range(t *rapid.T, c *chip.Chip, mode chip.Mode) lut.Range {
	r := lut.NewRange(c, mode)
	if c.LineTimed() {
		r.Gates = pick(t, []int{122, 200, c.MaxHeight})
	}
	r.Rate = pick(t, r.Rates(c).Values())
	for _, rail := range r.Rails(c) {
		*rail.Voltage = pick(t, rail.Scale.Values())
	}
	r.Value(c, chip.KeyVSH).Mirror()
	if c.Commands != chip.JadardCommands && c.Places.BWOnly == nil { // whose options belong to a bank, or to no OTP
		for _, f := range c.Options {
			r.Options.Set(f, fieldValue(t, f))
		}
	}
	rates := make([]chip.Millihertz, c.Tables[mode][0].Capacity+c.Tables[mode][1].Capacity)
	inStep := c.States.SharedTiming || c.States.OwnRate && rapid.Bool().Draw(t, "in step")
	for i := 1; c.States.OwnRate && inStep && i < len(rates); i++ {
		if own := pick(t, c.Rates.Values()); own != r.Rate {
			rates[i] = own
		}
	}
	var timings []lut.State
	for i, shape := range c.Tables[mode] {
		if i == 0 || !inStep {
			timings = drawTimings(t, c, rates, between(t, 0, shape.Plays))
		}
		r.Tables[i].States = slices.Clone(timings)
		for n := range timings {
			drawLevels(t, c, shape.Name, n, &r.Tables[i].States[n])
		}
	}
	return r
}

// drawTimings makes the first and the last state take time.
func drawTimings(t *rapid.T, c *chip.Chip, rates []chip.Millihertz, count int) (states []lut.State) {
	limits := c.States
	for i := range count {
		least := 0
		if i == 0 || i == count-1 {
			least = 1
		}
		runs := func(span chip.Span) int { return between(t, max(span.Min, least), span.Max) }
		s := lut.State{Repeat: runs(limits.Repeat), RepeatAB: runs(limits.PairRepeat), RepeatCD: runs(limits.PairRepeat)}
		for n := range s.Phases {
			s.Phases[n].Frames = between(t, 0, limits.MaxFrames)
		}
		s.Phases[0].Frames = max(s.Phases[0].Frames, least)
		if s.Rate = rates[i]; limits.TwoPhases {
			s.Phases[2].Frames, s.Phases[3].Frames = 0, 0
		}
		states = append(states, s)
	}
	return states
}

func drawLevels(t *rapid.T, c *chip.Chip, table chip.TableName, index int, s *lut.State) {
	for n := range s.Phases {
		if n < 2 || !c.States.TwoPhases {
			s.Phases[n].Level = pick(t, lut.LevelsOn(c, table))
		}
	}
	if table != chip.TableVCOM || index >= c.States.XONStates {
		return
	}
	choices := []lut.Pairs{lut.NoPairs, lut.BothPairs}
	if c.States.XONPairs {
		choices = append(choices, lut.PairAB, lut.PairCD)
	}
	s.XON = pick(t, choices)
	s.VCOMHigh = c.States.VCOMHigh && between(t, 0, 1) == 1
}

// Project draws a project that fits the chip's OTP.
func Project(t *rapid.T, c *chip.Chip) *lut.Project {
	otp := &c.OTP
	p := &lut.Project{Chip: c, Bank: between(t, 0, otp.Banks-1), Spares: between(t, 0, otp.MaxSpares)}
	p.Version = rapid.Uint32Max(uint32(uint64(1)<<(8*otp.VersionBytes)-1)).Draw(t, "version")
	for _, s := range otp.Layout.Settings {
		p.Settings.Set(s.Field, fieldValue(t, s.Field))
	}
	if otp.UserIDBytes > 0 {
		p.UserID = [10]byte(rapid.SliceOfN(rapid.Byte(), 10, 10).Draw(t, "user ID"))
	}
	if otp.OptionBytes > 0 {
		p.VCOM = pick(t, append(c.VCOM.Values(), 0))
	}
	// Most projects are small, so that the tests are quick.
	count, mode := between(t, 1, pick(t, []int{2, 3, 4, p.MaxRanges()})), Mode(t, c)
	for range count {
		if otp.Selection == chip.LastMatch {
			mode = Mode(t, c)
		}
		p.Ranges = append(p.Ranges, Range(t, c, mode))
	}
	drawBounds(t, p)
	for _, backup := range p.SpareBlocks() {
		if served := between(t, -1, count-1); served >= 0 {
			p.Ranges[served].Backup = backup
		}
	}
	return p
}

func drawBounds(t *rapid.T, p *lut.Project) {
	step := p.Chip.OTP.TemperatureStep
	temperatures := func(count int) []chip.Temperature {
		limit := int(126 * chip.Degree / step)
		scaled := rapid.Map(rapid.IntRange(-limit, limit), func(n int) chip.Temperature { return chip.Temperature(n) * step })
		return slices.Sorted(slices.Values(rapid.SliceOfNDistinct(scaled, count, count, rapid.ID).Draw(t, "bounds")))
	}
	if p.Chip.OTP.Selection == chip.FirstBoundary {
		for i, bound := range temperatures(len(p.Ranges) - 1) {
			p.Ranges[i].UpTo, p.Ranges[i+1].Above = bound, bound
		}
		return
	}
	for i := range p.Ranges {
		bounds := temperatures(2)
		p.Ranges[i].Above = pick(t, []chip.Temperature{bounds[0], chip.OpenBottom})
		p.Ranges[i].UpTo = pick(t, []chip.Temperature{bounds[1], chip.OpenTop})
	}
}

// Damage overwrites some bytes of data, as a vendor's odd codes and spare bits would.
func Damage(t *rapid.T, data []byte) {
	for range between(t, 0, 40) {
		data[between(t, 0, len(data)-1)] = rapid.Byte().Draw(t, "byte")
	}
}

// PanelFor makes up a panel of 200 gates for a chip whose rate follows from them, and is nil for any other.
func PanelFor(c *chip.Chip) *chip.Panel {
	if !c.LineTimed() {
		return nil
	}
	return &chip.Panel{ID: "test", Chip: c, Width: 128, Height: 200, Warmest: 40 * chip.Degree}
}
