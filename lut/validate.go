package lut

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/otpmap"
)

// Validate reports, as Faults, every value that the chip cannot hold. Whether the
// waveform is any good is a matter for Check. The rest of this package expects
// projects that pass.
func (p *Project) Validate() error {
	if p.Chip == nil {
		return Faults{{InProject("chip"), "the project names no chip"}}
	}
	v := validator{chip: p.Chip}
	v.project(p)
	for i := range p.Ranges {
		v.waveform(InRange(i), &p.Ranges[i])
	}
	return v.Err()
}

// Validate is Project.Validate for one range on its own.
func (r *Range) Validate(c *chip.Chip) error {
	v := validator{chip: c}
	v.waveform(InRange(None), r)
	return v.Err()
}

type validator struct {
	Faults
	chip *chip.Chip
}

func (v *validator) note(at Place, err error) {
	if err != nil {
		v.Addf(at, "%v", err)
	}
}

func (v *validator) within(at Place, value int, span chip.Span) {
	switch {
	case span.Contains(value):
	case span.Min == span.Max:
		v.Addf(at, "%s holds only %d here, not %d", v.chip, span.Min, value)
	default:
		v.Addf(at, "%d does not fit: %s holds %d to %d", value, v.chip, span.Min, span.Max)
	}
}

func (v *validator) project(p *Project) {
	otp := &v.chip.OTP
	if p.Panel != nil && !p.Panel.Takes(v.chip) {
		v.Addf(InProject("panel"), "%s is built with %s, not %s: correct the chip or the panel", p.Panel, p.Panel.Chip, v.chip)
	}
	if most := uint64(1)<<(8*otp.VersionBytes) - 1; uint64(p.Version) > most {
		v.Addf(InProject("version"), "%d does not fit: %s holds 0 to %d", p.Version, v.chip, most)
	}
	v.within(InProject("bank"), p.Bank, chip.Span{Max: otp.Banks - 1})
	v.within(InProject("spares"), p.Spares, chip.Span{Max: otp.MaxSpares})
	v.values(InProject(""), p.Settings, func(name string) (chip.Field, bool) {
		setting, ok := v.chip.Setting(name)
		return setting.Field, ok
	})
	v.extras(p)
	if len(p.Ranges) == 0 {
		v.Addf(InProject(""), "there is no temperature range: add one")
	}
	if len(p.Ranges) > p.MaxRanges() {
		v.Addf(InRange(max(p.MaxRanges(), 0)), "%d ranges do not fit: %s has room for %d here; merge some", len(p.Ranges), v.chip, p.MaxRanges())
	}
	v.backups(p)
}

// extras checks what only Solomon chips store.
func (v *validator) extras(p *Project) {
	if v.chip.OTP.UserIDBytes == 0 && p.UserID != [10]byte{} {
		v.Addf(InProject("user_id"), "%s has no user ID: remove it", v.chip)
	}
	if v.chip.OTP.OptionBytes > 0 {
		if p.VCOM != 0 {
			_, err := v.chip.VCOM.Code(p.VCOM)
			v.note(InProject("vcom_v"), err)
			v.codes(InProject(""), &Range{VCOM: p.VCOM, Codes: map[chip.Key]chip.Code{chip.KeyVCOM: chip.Code(p.VCOMCode)}})
		}
		if p.OmitSettings {
			v.Addf(InProject("omit_settings"), "%s always has its settings: remove this", v.chip)
		}
		return
	}
	if p.VCOM != 0 {
		v.Addf(InProject("vcom_v"), "%s keeps VCOM in its ranges only: set it there", v.chip)
	}
}

func (v *validator) backups(p *Project) {
	served := map[int]int{}
	for i := range p.Ranges {
		backup, at := p.Ranges[i].Backup, InRange(i).InField("backup")
		other, taken := served[backup]
		switch {
		case backup == 0:
		case !slices.Contains(p.SpareBlocks(), backup):
			v.Addf(at, "backup %d is not reserved: one spare is backup 2, and two spares add backup 1", backup)
		case taken:
			v.Addf(at, "backup %d already serves range %d", backup, other)
		}
		served[backup] = i
	}
}

// SpareBlocks lists the backups that the project reserves, in the order to use them.
func (p *Project) SpareBlocks() []int {
	return slices.Clone(otpmap.Backups[:min(max(p.Spares, 0), len(otpmap.Backups))])
}

func (v *validator) values(at Place, values Values, find func(string) (chip.Field, bool)) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if field, ok := find(name); ok {
			v.note(at.InField(name), field.Check(values[name]))
		} else {
			v.Addf(at.InField(name), "%s has no such field: remove it", v.chip)
		}
	}
}

func (v *validator) waveform(at Place, r *Range) {
	v.bound(at.InField("above_c"), r.Above, chip.OpenBottom)
	v.bound(at.InField("up_to_c"), r.UpTo, chip.OpenTop)
	v.rate(at, r)
	for _, rail := range r.Rails(v.chip) {
		_, err := rail.Scale.Code(*rail.Voltage)
		v.note(at.InField(string(rail.Key())), err)
	}
	v.codes(at, r)
	if high, low := r.Value(v.chip, chip.KeyVSH), r.Value(v.chip, chip.KeyVSL); v.chip.MirrorsRails() && (high.Code() != low.Code() || high.Kind() != low.Kind()) {
		v.Addf(at.InField("vsl_v"), "%v does not mirror vsh_v, %v: %s sets both with one code, so change both", low, high, v.chip)
	}
	v.values(at, r.Options, v.chip.Option)

	shapes := v.chip.Tables[r.Mode]
	if shapes == nil {
		v.note(at.InField("mode"), v.chip.CheckMode(r.Mode))
		return
	}
	if !slices.EqualFunc(r.Tables, shapes, func(t Table, s chip.TableShape) bool { return t.Name == s.Name }) {
		names := make([]chip.TableName, len(shapes))
		for i, shape := range shapes {
			names[i] = shape.Name
		}
		v.Addf(at, "mode %s on %s needs exactly the tables %v", r.Mode, v.chip, names)
		return
	}
	if _, err := ParseInks(string(r.Inks)); r.Inks != "" {
		v.note(at.InField("inks"), err)
	}
	for i, shape := range shapes {
		v.table(at.InTable(shape.Name), r.Tables[i].States, shape)
	}
	if v.chip.States.SharedTiming {
		v.sharedTiming(at, r)
	} else if v.chip.States.OwnRate {
		v.sharedRates(at, r)
	}
}

func (v *validator) rate(at Place, r *Range) {
	most := 0
	if places := len(v.chip.Places.Gates); places > 0 {
		most = min(1<<(8*places), 512)
	}
	if r.Gates < 0 || r.Gates > most {
		v.within(at.InField("gates"), r.Gates, chip.Span{Max: most})
	} else if _, err := r.Rates(v.chip).Encode(r.Rate); err != nil && v.chip.LineTimed() && r.Gates == 0 {
		v.note(at.InField("frame_hz"), errNoGates(v.chip))
	} else {
		v.note(at.InField("frame_hz"), err)
	}
}

// codes refuses a kept code that would be sent as a voltage or a rate that nobody chose.
func (v *validator) codes(at Place, r *Range) {
	for _, key := range slices.Sorted(maps.Keys(r.Codes)) {
		if f := r.Value(v.chip, key).field(); !f.onScale() {
			_, _, err := parseCode(strings.ToLower(codeText(r.Codes[key])), f, false)
			v.note(at.InField(string(key)), err)
		}
	}
}

func (v *validator) bound(at Place, t, open chip.Temperature) {
	step := v.chip.OTP.TemperatureStep
	lowest, highest := chip.Coldest, chip.Warmest+chip.Degree-step
	switch {
	case t == open:
	case t < lowest || t > highest:
		v.Addf(at, "%v does not fit: %s holds %s to %v", t, v.chip, lowest.Number(), highest)
	case t%step != 0:
		v.note(at, offStep(t, step))
	}
}

func offStep(t, step chip.Temperature) error {
	below := roundedDown(t, step)
	return fmt.Errorf("the chip cannot hold %v: the nearest are %v and %v", t, below, below+step)
}

func (v *validator) table(at Place, states []State, shape chip.TableShape) {
	if len(states) > shape.Capacity {
		v.Addf(at.InState(shape.Capacity), "%d states do not fit: this table holds %d on %s; remove or merge some",
			len(states), shape.Capacity, v.chip)
	}
	limits, levels := &v.chip.States, LevelsOn(v.chip, shape.Name)
	for i, s := range states {
		at := at.InState(i)
		for n, phase := range s.Phases {
			if !slices.Contains(levels, phase.Level) {
				v.Addf(at.InField(PhaseField("level", n)), "this table cannot use %v: use one of %v", phase.Level, levels)
			}
			if limits.TwoPhases && n >= 2 && phase != (Phase{}) {
				v.Addf(at.InField(PhaseField("frames", n)), "a state has only phases A and B on %s: move this to the next state", v.chip)
			}
			if phase.Frames < 0 || phase.Frames > limits.MaxFrames {
				v.Addf(at.InField(PhaseField("frames", n)), "%d frames do not fit: a phase holds 0 to %d on %s; split it or use a repeat",
					phase.Frames, limits.MaxFrames, v.chip)
			}
		}
		v.within(at.InField("repeat"), s.Repeat, limits.Repeat)
		v.within(at.InField("repeat_ab"), s.RepeatAB, limits.PairRepeat)
		v.within(at.InField("repeat_cd"), s.RepeatCD, limits.PairRepeat)
		v.stateRate(at.InField("state_hz"), s.Rate)
		v.flags(at, s)
	}
}

func (v *validator) stateRate(at Place, rate chip.Millihertz) {
	switch {
	case rate == 0:
	case v.chip.States.OwnRate:
		_, err := v.chip.Rates.Code(rate)
		v.note(at, err)
	default:
		v.Addf(at, "%s has one rate for a whole range: remove this", v.chip)
	}
}

func (v *validator) flags(at Place, s State) {
	limits := &v.chip.States
	const elsewhere = "this flag acts on the whole panel: set it in the vcom table"
	switch xon := at.InField("xon"); {
	case s.XON == NoPairs:
	case at.Table != chip.TableVCOM:
		v.Addf(xon, elsewhere)
	case at.State >= limits.XONStates:
		v.Addf(xon, "%s can set XON in its first %d states only", v.chip, limits.XONStates)
	case s.XON > BothPairs, s.XON != BothPairs && !limits.XONPairs:
		v.Addf(xon, "%s cannot set XON for %v alone: use 0 or 1", v.chip, s.XON)
	}
	switch high := at.InField("vcom_h"); {
	case !s.VCOMHigh:
	case !limits.VCOMHigh:
		v.Addf(high, "%s has no high VCOM: remove this", v.chip)
	case at.Table != chip.TableVCOM:
		v.Addf(high, elsewhere)
	}
}
