package otp

import (
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// Commands that the UltraChip and Jadard parts share.
const (
	cmdPanelSetting   = 0x00
	cmdPowerOff       = 0x02
	cmdPowerOn        = 0x04
	cmdBooster        = 0x06
	cmdDeepSleep      = 0x07
	cmdOldData        = 0x10 // DTM1; in program mode it takes the image
	cmdRefresh        = 0x12
	cmdNewData        = 0x13
	cmdTemperature    = 0x40
	cmdDataInterval   = 0x50
	cmdLowPower       = 0x51
	cmdGateSourceGap  = 0x60
	cmdResolution     = 0x61
	cmdRevision       = 0x70
	cmdStatus         = 0x71
	cmdMeasureVCOM    = 0x80
	cmdMeasuredVCOM   = 0x81
	cmdProgramMode    = 0xA0
	cmdProgram        = 0xA1
	cmdReadOTP        = 0xA2
	cmdCascade        = 0xE0
	cmdSetTemperature = 0xE5
)

const (
	key         = 0xA5 // opens program mode and deep sleep
	statusPower = 0x06
	statusOff   = 0x02
	statusOn    = 0x04
)

// vppFall is the wait that chip.AssumeVPPFall names.
const vppFall = time.Second

// ultraChip is every chip with UltraChip's commands. Their chip.Dialect sets them apart.
type ultraChip struct{ twoPlane }

// requireStatus looks at the two power bits only: the datasheets differ on the rest.
func (ultraChip) requireStatus(s *session, power byte) {
	if status := s.read(cmdStatus, 1)[0]; status&statusPower != power {
		s.noAnswer("status", status)
	}
}

func (u ultraChip) probe(s *session) { u.requireStatus(s, statusOff) }

func (ultraChip) deepSleep(s *session) { s.write(cmdDeepSleep, key) }

// dummyBytes come before the OTP's.
func dummyBytes(c *chip.Chip) int {
	if c.Dialect.NoDummyByte {
		return 0
	}
	return 1
}

func (u ultraChip) read(s *session) *Contents {
	if !s.inProgramMode {
		s.reset()
	}
	dummies := dummyBytes(s.chip)
	image := s.read(cmdReadOTP, dummies+s.chip.OTP.Size)[dummies:]
	if s.inProgramMode {
		s.reset() // the only way out
	}
	u.probe(s)
	return &Contents{Chip: s.chip, Image: image}
}

// program is the flow chart under ROTP, up to the read-back.
func (ultraChip) program(s *session, image []byte) {
	s.reset()
	if s.chip.OTP.ProgramKey {
		s.write(cmdProgramMode, key)
	} else {
		s.write(cmdProgramMode)
	}
	s.inProgramMode = true
	s.writeImage(cmdOldData, image)
	s.pulse(busyLead, cmdProgram)
	if s.fired && slices.ContainsFunc(s.chip.Assumptions(), func(a chip.Assumption) bool { return a.Name == chip.AssumeVPPFall }) {
		s.bus.Sleep(vppFall) // after a failure too, as the OTP is then read
	}
}

func (u ultraChip) prepare(p *Plan) {
	t, c := p.Target, p.Target.Chip
	u.assume(p)

	// Bank 0 is loaded for as long as it has its check code.
	toBank1 := c.OTP.Banks > 1 && slices.Contains(t.banks, 1) && p.want.bank(1)[0] == otpmap.CheckCode && p.Before.Image[0] == otpmap.CheckCode
	if toBank1 && !slices.Contains(t.banks, 0) {
		p.want.Image[0] = 0x00
	}
	if toBank1 = toBank1 && p.want.Image[0] != otpmap.CheckCode; !toBank1 {
		p.addImageStep("burn the image", p.Before, p.want, func(s *session) { u.program(s, u.staged(t, p.want)) })
		return
	}
	first := p.want.except(p.Before, 0, 1)
	p.addImageStep("burn bank 1", p.Before, first, func(s *session) { u.program(s, u.staged(t, first)) })
	p.addImageStep("spoil the check code of bank 0, once bank 1 is verified", first.Contents, p.want, func(s *session) {
		image := otpmap.Erased(c, c.OTP.Size)
		image[0] = p.want.Image[0]
		u.program(s, image)
	})
	p.use(chip.AssumeBankSwitch)
}

// assume lists what any burn of the target relies on.
func (u ultraChip) assume(p *Plan) {
	t, c := p.Target, p.Target.Chip
	p.use(chip.AssumeImageTransfer, chip.AssumeVPPFall)
	p.useIf(slices.ContainsFunc(c.OTP.VendorAreas, func(area chip.Span) bool {
		return !slices.Contains(c.OTP.DoubtfulAreas, area) || t.hasDataIn(area)
	}), chip.AssumeMakerArea)
	if t.Raw {
		return
	}
	u.assumeOfBank(p)
	p.use(chip.AssumeLayout)
	p.useIf(!t.Project.OmitSettings, chip.AssumeSettings)
	p.useIf(slices.ContainsFunc(t.Findings, func(f lut.Finding) bool { return f.Rule == lut.RuleExtraStates }), chip.AssumeExtraStates)
	// To accept the layout is to accept all of it. Only qualify tests less.
	if slices.Contains(p.policy.Accept, chip.AssumeLayout) {
		p.policy.Accept = slices.Concat(p.policy.Accept, []string{chip.AssumeSettings})
	}
}

func (t *Target) hasDataIn(area chip.Span) bool {
	return !otpmap.IsErased(t.Chip, t.Image[area.Min:area.Max+1])
}

// staged is the whole OTP, so that no stale SRAM is burnt, and erased wherever the
// target has no say.
func (ultraChip) staged(t *Target, to goal) []byte {
	image := otpmap.Erased(t.Chip, t.Chip.OTP.Size)
	for _, bank := range t.banks {
		copy(otpmap.Bank(t.Chip, image, bank), otpmap.Bank(t.Chip, otpmap.Only(t.Chip, to.Image, bank), bank))
	}
	return image
}
