package otpflash

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/otp"
)

// burning is the path that plan, program and repair share.
type burning struct {
	*panelCommand
	policy                      otp.Policy
	qualification, vcom, backup string
}

const (
	measureVCOM = "measure"
	vcomUsage   = "this panel's own VCOM, for every range of a project: `VOLTS`"
)

// newBurning makes a command that plans for its FILE, and burns if it is to.
func newBurning(cmd *cobra.Command, burns func() bool, load func(*burning, string) (*otp.Target, error)) *burning {
	u := &burning{}
	u.panelCommand = newPanelCommand(cmd, func(ctx context.Context, _ *panelCommand, args []string) error {
		t, err := load(u, args[0])
		if err != nil {
			return err
		}
		d, plan, err := u.plan(ctx, t)
		if err != nil || !burns() {
			return err
		}
		return u.burn(ctx, d, plan)
	})
	u.show("accept")
	cmd.Flags().StringVar(&u.qualification, "qualification", "", "a `REPORT` of otpflash qualify, for the assumptions that it confirms")
	return u
}

// addTargetFlags adds what changes the target or the way to burn it.
func (u *burning) addTargetFlags() {
	flags := u.cmd.Flags()
	flags.StringVar(&u.vcom, "vcom", "", vcomUsage+", or measure to have the chip sense it")
	flags.BoolVar(&u.policy.InternalVPP, "internal-vpp", false, "have a Solomon chip make its own programming voltage")
}

func (u *burning) addBurnFlags() {
	u.show("yes")
	u.cmd.Flags().StringVar(&u.backup, "backup", "", "the .bin file or the folder at `PATH` that gets the OTP as it was (default: the user's state folder)")
}

// loadTarget reads FILE, with the VCOM of the flag if that is a number.
func (u *burning) loadTarget(path string) (*otp.Target, error) {
	t, err := loadFor(u.panelCommand, path, otp.LoadTarget)
	switch {
	case err != nil || u.vcom == "":
		return t, err
	case t.Raw:
		return nil, errors.New("--vcom cannot change a raw image, which is burnt as it is: convert it to a project first")
	case u.vcom == measureVCOM:
		return t, nil
	}
	vcom, err := t.Chip.VCOM.Parse(u.vcom)
	if err != nil {
		return nil, fmt.Errorf("--vcom: %w", err)
	}
	return withVCOM(t, vcom)
}

func withVCOM(t *otp.Target, vcom chip.Millivolts) (*otp.Target, error) {
	p := t.Project.Clone()
	otp.SetVCOM(p, vcom)
	changed, err := otp.ProjectTarget(p)
	if err == nil {
		changed.Notes = t.Notes
	}
	return changed, err
}

// plan prints the plan, and returns its refusal.
func (u *burning) plan(ctx context.Context, t *otp.Target) (d *otp.Device, plan *otp.Plan, err error) {
	if u.policy.Accept = u.accept; u.qualification != "" {
		if u.policy.Qualification, err = otp.LoadQualification(u.qualification); err != nil {
			return nil, nil, err
		}
	}
	// Bad input is found before the device is opened.
	if _, err = otp.NewPlan(t, otp.Erased(t.Chip), u.policy); err != nil {
		return nil, nil, err
	}
	if err = u.device.checkOutput("--backup", u.backup); err != nil {
		return nil, nil, err
	}
	if d, err = u.open(ctx, t.Chip); err != nil {
		return nil, nil, err
	}
	u.policy.Simulated = u.report.Simulated
	if u.vcom == measureVCOM {
		vcom, err := d.MeasureVCOM(ctx, t.Project)
		if err == nil {
			t, err = withVCOM(t, vcom)
		}
		if err != nil {
			return nil, nil, err
		}
		u.notes(fmt.Sprintf("the chip measures a VCOM of %v: give --vcom %s to verify or to finish this panel", vcom, vcom.Number()))
	}
	if plan, err = d.Plan(ctx, t, u.policy); err != nil {
		return nil, nil, err
	}
	if u.report.setPlan(plan); u.vcom != "" {
		u.report.VCOM = new(t.Project.Ranges[0].VCOM.Volts())
	}
	u.printDevice()
	u.printf("%v", plan)
	return d, plan, plan.Refusal()
}

func (u *burning) burn(ctx context.Context, d *otp.Device, plan *otp.Plan) error {
	if plan.Verdict == otp.Identical {
		u.report.Pulses = new(0)
		u.printf("\nThe OTP is already identical to the file. Nothing was burnt.\n")
		return nil
	}
	if !u.conn.HasVPPPin() && !u.policy.InternalVPP && !u.console.interactive {
		return fmt.Errorf("%w: run this in a terminal, or give the fixture a VPP switch. The OTP is unchanged", fixture.ErrNoVPP)
	}
	if u.json && !u.yes && u.console.interactive {
		u.console.printf("%s", words.Printable(plan.String())) // no one confirms a plan unseen
	}
	if err := u.console.confirm(ctx, u.yes, "Burn this panel?"); err != nil {
		return err
	}
	result, err := d.Burn(ctx, plan, func(plan *otp.Plan) error {
		path, err := plan.SaveBackup(u.backup)
		if err != nil {
			return fmt.Errorf("the OTP could not be saved first (see --backup): %w", err)
		}
		u.report.Backup = path
		u.printf("\nThe OTP as it was is saved in %s\n", path)
		return nil
	})
	if err != nil {
		return err
	}
	u.report.Pulses = &result.Pulses
	u.notes(result.Notes...)
	u.printf("Burnt and verified: %v.\n", result.After)
	return nil
}

// refuseMeasuring is for commands on a burnt panel, whose VCOM is settled.
func (u *burning) refuseMeasuring(*cobra.Command, []string) error {
	if u.vcom == measureVCOM {
		return errors.New("--vcom takes the volts that the panel was burnt with: otpflash read shows them")
	}
	return nil
}
