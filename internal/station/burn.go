package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/otp"
)

// burn does a job to the panel on a bus, and notes in u what it learns.
func burn(ctx context.Context, j *job.Job, bus otp.Bus, u *unit) error {
	// device is for a call that makes up a stretch of the progress bar.
	device := func(from, to float64, step string) *otp.Device {
		return &otp.Device{Bus: bus, Chip: j.Target.Chip, Progress: func(p otp.Progress) {
			u.progress(cmp.Or(step, string(p.Stage)), from+(to-from)*p.Done)
		}}
	}
	held, err := device(0, 0.2, "reading").Read(ctx)
	if err != nil {
		return err
	}
	if err := u.inspect(j, held); err != nil {
		return err
	}
	if j.VCOM.Source == job.Measured {
		if err := u.measure(ctx, j, device(0.2, 0.3, "measuring VCOM"), held); err != nil {
			return err
		}
	}
	plan, err := u.plan(j, held)
	if err != nil {
		return err
	}
	if _, err := device(0.3, 0.9, "").Burn(ctx, plan, func(*otp.Plan) error { return u.arm(ctx) }); err != nil {
		return err
	}
	if j.Checks.Refresh {
		return u.refresh(ctx, device(0.9, 1, "test refresh"), plan)
	}
	return nil
}

func (u *unit) inspect(j *job.Job, held *otp.Contents) error {
	t := held.Identity.Temperature
	if u.before, u.BeforeSHA256 = held.Image, records.Hash(held.Image); !held.Identity.NoSensor {
		u.Celsius = new(t.Celsius())
	}
	if o := held.Options; o != (codec.Options{}) {
		u.BeforeOptions = fmt.Sprintf("%X %X %02X", o.Display, o.UserID, o.VCOM)
	}
	switch {
	case held.Identity.SupplyLow:
		return u.failf(otp.CauseLowSupply, "the chip reports a low supply: check the panel's contacts and the fixture's power")
	case t < j.Checks.Coldest:
		return u.failf(causeTemperature, "the chip reports %v, below the job's %v", t, j.Checks.Coldest)
	case t > j.Checks.Warmest:
		return u.failf(causeTemperature, "the chip reports %v, above the job's %v", t, j.Checks.Warmest)
	}
	return nil
}

// lastBurn is the latest earlier attempt at this serial that may have changed the OTP.
func (u *unit) lastBurn() *records.Attempt {
	for _, a := range slices.Backward(u.earlier) {
		if a.VPP {
			return &a
		}
	}
	return nil
}

func (u *unit) measure(ctx context.Context, j *job.Job, d *otp.Device, held *otp.Contents) (err error) {
	var vcom chip.Millivolts
	if last := u.lastBurn(); last != nil && last.VCOM != nil && !held.Blank() {
		vcom = *last.VCOM // a new reading, one step off, would conflict with what is half burnt
	} else if vcom, err = d.MeasureVCOM(ctx, j.Target.Project); err != nil {
		return err
	}
	u.label.VCOM, u.VCOM, u.VCOMSource = &vcom, &vcom, string(job.Measured)
	if err := j.VCOM.Check(vcom); err != nil {
		return u.failf(causeVCOM, "the measured %w", err)
	}
	return nil
}

func (u *unit) plan(j *job.Job, held *otp.Contents) (*otp.Plan, error) {
	target, err := j.TargetFor(u.label)
	if err != nil {
		return nil, err
	}
	plan, err := otp.NewPlan(target, held, j.Policy)
	if err != nil {
		return nil, err
	}
	u.ImageSHA256, u.UserID, u.Before, u.VCOMSource = records.Hash(target.Image), u.label.UserID, string(plan.Verdict), string(j.VCOM.Source)
	if p := target.Project; p != nil && len(p.Ranges) > 0 {
		index, _ := otp.RangeFor(p, chip.RoomTemperature)
		vcom := p.Ranges[index].VCOM
		if p.Ranges[index].Value(p.Chip, chip.KeyVCOM).Missing() { // a Solomon project's stored one serves
			vcom = p.VCOM
		}
		if vcom.Defined() && vcom != 0 {
			u.VCOM = &vcom
		}
	}
	for _, a := range plan.Assumptions {
		if u.Assumptions = append(u.Assumptions, a.Name); a.Standing == otp.Accepted {
			u.Accepted = append(u.Accepted, a.Name)
		}
	}
	if plan.Verdict == otp.Blank || u.lastBurn() != nil {
		return plan, nil
	}
	// It may be the last unit's panel, still in the fixture.
	if j.Checks.RequireBlank {
		return nil, &otp.Error{Outcome: otp.Refused, Cause: causeNotBlank,
			Err: errors.New("the panel is not blank, yet this serial was never burnt: is the right panel in this fixture?")}
	}
	if plan.Verdict == otp.Identical {
		u.Message = "already programmed, so nothing was burnt"
	}
	return plan, nil
}

func (u *unit) refresh(ctx context.Context, d *otp.Device, plan *otp.Plan) error {
	t := plan.Before.Identity.Temperature
	t -= t % chip.Degree
	timing, err := d.Refresh(ctx, plan.Target.Project, t)
	if err == nil && !timing.Fits { // the host may have stalled, which is no reason to scrap a panel
		timing, err = d.Refresh(ctx, plan.Target.Project, t)
	}
	if err != nil {
		return u.failf(causeRefresh, "the OTP is right, but the test refresh failed: %w", err)
	}
	u.Refresh, u.PredictedRefresh = records.Milliseconds(timing.Measured.Milliseconds()), records.Milliseconds(timing.Predicted.Milliseconds())
	if !timing.Fits {
		return u.failf(causeRefresh, "the OTP is right, but not the test refresh: %v", timing)
	}
	return nil
}
