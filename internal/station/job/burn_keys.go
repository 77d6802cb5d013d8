package job

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

// burn fills in what is burnt into each unit, and plans it for a blank one.
func (f *file) burn(j *Job) {
	if j.Target = f.target(); j.Target == nil {
		return
	}
	j.Waveform, j.SHA256 = filepath.Base(f.Waveform), records.Hash(j.Target.Image)
	if f.doc.Root.Get("sha256") != nil && !strings.EqualFold(strings.TrimSpace(f.SHA256), j.SHA256) {
		f.doc.KeyErrorf("sha256", "the image of %s has the hash %s: it is not the waveform that the job was made for", j.Waveform, j.SHA256)
	}
	var err error
	j.Pin, err = pinOf(j.Target)
	if f.check("waveform", err) && f.doc.Root.Get("burn_sha256") != nil && !strings.EqualFold(strings.TrimSpace(f.Pin), j.Pin) {
		f.doc.KeyErrorf("burn_sha256", "what %s burns has the hash %s: it is not the waveform that the job was made for", j.Waveform, j.Pin)
	}
	j.Policy.Accept, j.Policy.InternalVPP = f.Accept, f.InternalVPP
	if f.Qualification != "" {
		j.Policy.Qualification, err = otp.LoadQualification(f.path(f.Qualification))
		f.check("qualification", err)
	}
	f.userID(j)
	f.checks(j)
	samples := f.vcom(j)
	if f.doc.Count() > 0 {
		return
	}
	for _, sample := range samples {
		if j.SerialInUserID {
			sample.UserID = strings.Repeat("0", j.Target.Chip.OTP.UserIDBytes)
		}
		target, err := j.TargetFor(sample)
		if !f.check("vcom", err) {
			return
		}
		if j.Plan, err = otp.NewPlan(target, otp.Erased(target.Chip), j.Policy); err != nil {
			f.doc.Addf(0, "%w", err)
			return
		}
		if sample.VCOM != nil {
			j.Plan.Notes = append(j.Plan.Notes, "the VCOM shown is only a sample: each unit gets its own")
		}
		if j.SerialInUserID {
			j.Plan.Notes = append(j.Plan.Notes, "the user ID shown is only a sample: each unit gets its serial")
		}
		if j.Plan.Verdict == otp.Identical {
			f.doc.KeyErrorf("waveform", "the image is blank, so every blank panel would pass")
		}
		if j.Plan.Refusal() != nil {
			return
		}
	}
}

// pinOf hashes the chip's id, a zero byte, the image, and the options that are burnt beside it.
func pinOf(t *otp.Target) (string, error) {
	burnt := slices.Concat([]byte(t.Chip.ID), []byte{0}, t.Image)
	if t.Raw || t.Chip.OTP.OptionBytes == 0 {
		return records.Hash(burnt), nil
	}
	o, err := codec.EncodeOptions(t.Project)
	return records.Hash(slices.Concat(burnt, o.Display[:], o.UserID[:], []byte{o.VCOM})), err
}

func (f *file) target() *otp.Target {
	before := f.doc.Count()
	if f.Waveform == "" {
		f.doc.KeyErrorf("waveform", "name the project or image to burn")
	}
	o := lutfile.LoadOptions{Bank: f.Bank, Layout: f.path(f.Layout)}
	var err error
	if f.Chip != "" {
		o.Chip, err = chip.ByID(f.Chip)
		f.check("chip", err)
	}
	if f.Panel != "" {
		o.Panel, err = chip.PanelByID(f.Panel)
		f.check("panel", err)
	}
	if f.Mode != "" {
		o.Mode, err = chip.ParseMode(f.Mode)
		f.check("mode", err)
	}
	if f.doc.Count() > before {
		return nil
	}
	target, err := otp.LoadTarget(f.path(f.Waveform), o)
	if errors.Is(err, lutfile.ErrNeedChip) || errors.Is(err, lutfile.ErrNeedMode) {
		f.doc.KeyErrorf("waveform", "%w (in a job, set the key of that name)", err)
	} else {
		f.check("waveform", err)
	}
	return target
}

func (f *file) userID(j *Job) {
	possible := j.Target.Chip.OTP.UserIDBytes > 0 && !j.Target.Raw
	j.SerialInUserID = *cmp.Or(f.SerialInUserID, &possible)
	if j.SerialInUserID && !possible {
		f.doc.KeyErrorf("serial_in_user_id", "only a project for a Solomon chip, other than ssd1675a, has a user ID")
	}
}

func (f *file) checks(j *Job) {
	c := &j.Checks
	*c = Checks{chip.OpenBottom, chip.OpenTop, f.Checks.RequireBlank, f.Checks.Refresh}
	p := j.Target.Project
	senses := otp.HasSensor(j.Target.Chip)
	if p != nil && p.Panel.Rated() && senses {
		c.Coldest, c.Warmest = p.Panel.Coldest, p.Panel.Warmest
	}
	limit := func(key string, degrees *int, into *chip.Temperature) {
		switch {
		case degrees == nil:
		case !senses:
			f.doc.KeyErrorf(key, "%s has no temperature sensor: remove the limit", j.Target.Chip)
		case *degrees < -128 || *degrees > 127:
			f.doc.KeyErrorf(key, "give -128 to 127 °C")
		default:
			*into = chip.Temperature(*degrees) * chip.Degree
		}
	}
	limit("checks.min_c", f.Checks.Coldest, &c.Coldest)
	limit("checks.max_c", f.Checks.Warmest, &c.Warmest)
	if c.Coldest > c.Warmest {
		f.doc.KeyErrorf("checks.min_c", "%v is above the upper limit of %v", c.Coldest, c.Warmest)
	}
	if c.Refresh {
		f.testRefresh(j)
	}
}

// testRefresh finds now what would otherwise fail each unit after its burn.
func (f *file) testRefresh(j *Job) {
	p := j.Target.Project
	if p == nil || j.Target.Raw && j.Target.Chip.OTP.OptionBytes > 0 {
		f.doc.KeyErrorf("checks.refresh", "this image does not tell which waveform a refresh would play: burn a project")
		return
	}
	coldest, warmest := max(j.Checks.Coldest, chip.Coldest), min(j.Checks.Warmest, chip.Warmest)
	if !otp.HasSensor(p.Chip) {
		coldest, warmest = chip.RoomTemperature, chip.RoomTemperature
	}
	for t := coldest; t <= warmest; t += chip.Degree {
		if err := otp.CheckRefresh(p, t); err != nil {
			f.doc.KeyErrorf("checks.refresh", "it cannot run at %v (%v): mend the waveform, or narrow checks.min_c and checks.max_c", t, err)
			return
		}
	}
}

// vcom returns units that stand for all: those at either limit.
func (f *file) vcom(j *Job) (samples []Label) {
	v := &j.VCOM
	v.Source = cmp.Or(f.VCOM.Source, Project)
	switch limited := f.VCOM.Min != nil && f.VCOM.Max != nil; {
	case v.Source == Project && (f.VCOM.Min != nil || f.VCOM.Max != nil):
		f.doc.KeyErrorf("vcom", `limits need source = "scan" or "measure"`)
	case v.Source == Project:
		return []Label{{}}
	case v.Source != Scanned && v.Source != Measured:
		f.check("vcom.source", textfile.Unknown("source", string(v.Source), []string{string(Project), string(Scanned), string(Measured)}))
	case j.Target.Raw:
		f.doc.KeyErrorf("vcom.source", "a raw image is burnt as it is: convert it to a project to give each unit its own VCOM")
	case !limited:
		f.doc.KeyErrorf("vcom", "give min_v and max_v, such as -2.0 and -1.0: a wrong VCOM is burnt for good")
	default:
		v.Min, v.Max = f.millivolts("vcom.min_v", *f.VCOM.Min), f.millivolts("vcom.max_v", *f.VCOM.Max)
		scale := j.Target.Chip.VCOM.Values()
		within := slices.DeleteFunc(slices.Clone(scale), func(step chip.Millivolts) bool { return v.Check(step) != nil })
		if len(within) > 0 {
			return []Label{{VCOM: &within[0]}, {VCOM: &within[len(within)-1]}}
		}
		f.doc.KeyErrorf("vcom", "the chip holds %v to %v, and none of its steps is from min_v up to max_v", scale[0], scale[len(scale)-1])
	}
	return nil
}

func (f *file) millivolts(key string, volts float64) chip.Millivolts {
	exact := volts * float64(chip.Volt)
	if math.IsNaN(volts) || math.Abs(volts) > 10 || math.Abs(exact-math.Round(exact)) > 1e-6 {
		f.doc.KeyErrorf(key, "give volts, to the millivolt at most, such as -1.25")
		return 0
	}
	return chip.Millivolts(math.Round(exact))
}
