package otp

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/lut"
)

const internalProgramming = 0x03

func (f solomon) crc(s *session) uint16 {
	s.write(ssdReadPlane, 0x00)
	s.run(commandLimit, ssdSumRAM)
	return binary.BigEndian.Uint16(s.read(ssdReadSum, 2))
}

// stage puts an image into RAM, proves that it arrived, and notes the chip's CRC of it.
func (f solomon) stage(s *session, image []byte) {
	f.start(s)
	ram := f.fill(s, image)
	otherwise := ""
	if blockSize(s.chip) == shortBlock {
		otherwise = "; or the chip is an SSD1681, which answers alike but has too little RAM, and cannot be burnt"
	}
	f.requireStaged(s, "RAM", bytes.Equal(f.readRAM(s, len(ram)), ram), otherwise)
	f.home(s)
	if !dialectOf(s.chip).noCRC {
		s.stagedCRC = f.crc(s)
		f.home(s)
	}
}

func (solomon) requireStaged(s *session, what string, same bool, otherwise string) {
	if !same {
		s.fail(faultf(CauseNoisyRead, "the staged %s did not read back as written: shorten the wires, or lower the clock%s", what, otherwise))
	}
}

// confirmCRC has the chip compare its OTP with what was staged. The formula is not published.
func (f solomon) confirmCRC(s *session) {
	if dialectOf(s.chip).noCRC {
		return
	}
	f.start(s)
	f.load(s)
	if loaded := f.crc(s); loaded != s.stagedCRC {
		s.fail(faultf(CauseMismatch, "the chip's CRC of its OTP is 0x%04X, but that of the staged image was 0x%04X", loaded, s.stagedCRC))
	}
	f.activate(s, commandLimit, clockOff)
}

// stageOptions sets the registers that 0x36 and 0x2A burn, and proves that they arrived.
// The user ID cannot be proved: 0x2E reads the OTP, not the register.
func (f solomon) stageOptions(s *session, o codec.Options, withVCOM bool) {
	f.start(s)
	f.activate(s, commandLimit, clockOn)
	s.write(ssdSetOptions, o.Display[:s.chip.OTP.OptionBytes]...)
	if size := s.chip.OTP.UserIDBytes; size > 0 {
		s.write(ssdSetUserID, o.UserID[:size]...)
	}
	if withVCOM {
		s.write(ssdSetVCOM, o.VCOM)
	}
	staged := f.readOptions(s)
	f.requireStaged(s, "options", staged.Display == o.Display && (!withVCOM || staged.VCOM == o.VCOM), "")
}

// program burns what is staged. SSD1619A (9.3) has VPP on from the start; it rises
// only here, so that nothing can burn before the staged data has been read back.
func (f solomon) program(s *session, command byte, internalVPP bool) {
	if !s.commit() {
		return
	}
	// A cancellation must not skip the ending. If that fails, the reset that follows ends it too.
	ending := s.afresh()
	switch {
	case !internalVPP:
		s.pulse(busyLead, command)
		ending.fail(s.err)
		f.activate(ending, commandLimit, clockOff)
	case s.chip.OTP.AutoProgram:
		s.write(ssdProgramMode, internalProgramming)
		s.fire(busyLead, ssdProgramAlone, command)
		ending.write(ssdProgramMode, 0x00)
	default:
		s.write(ssdProgramMode, internalProgramming)
		f.powerOn(s)
		s.fire(busyLead, command)
		f.powerOff(ending)
		s.powered = false
		ending.write(ssdProgramMode, 0x00)
	}
}

func (f solomon) prepare(p *Plan) {
	t, internal := p.Target, p.policy.InternalVPP
	p.use(chip.AssumeReadBack)
	p.useIf(internal, chip.AssumeInternalVPP)
	if t.options != nil {
		p.useIf(slices.ContainsFunc(t.Project.Ranges, func(r lut.Range) bool { return r.Mode == chip.BW }), chip.AssumeModeBits)
		f.aimOptions(p, *t.options)
		p.noteUnburntVCOMs()
	}
	want := p.want
	if p.addImageStep("burn the waveform slots and the range table", p.Before, want, func(s *session) {
		f.stage(s, want.Image)
		f.program(s, ssdProgramImage, internal)
	}) {
		p.steps[0].confirm = func(s *session, _ *Contents) { f.confirmCRC(s) }
		p.use(chip.AssumeBurnSequence)
		if !t.Raw {
			f.useFormat(p, t.Project)
		}
	}
	held := p.asHeld()
	add := func(what, assumption string, command byte, used bool, areas ...string) {
		st := step{what: what, lacks: func(held *Contents) string { return want.lacks(held, areas...) }}
		st.burn = func(s *session) {
			f.stageOptions(s, want.Options, command == ssdProgramVCOM)
			f.program(s, command, internal)
		}
		if st.lacks(held) != "" {
			p.steps = append(p.steps, st)
			p.use(assumption)
			p.useIf(used, chip.AssumeSecondBurn)
		}
	}
	optionsUsed := held.Options != codec.Options{VCOM: held.Options.VCOM}
	options := "burn the mode bits and version"
	if t.Chip.OTP.UserIDBytes > 0 {
		options = "burn the mode bits, version and user ID"
	}
	add(options, chip.AssumeOptionsBurn, ssdProgramOptions, optionsUsed, areaDisplay, areaUserID)
	add("burn VCOM", chip.AssumeVCOMBurn, ssdProgramVCOM, held.Options.VCOM != 0, areaVCOM)
}

// aimOptions leaves alone the user ID and the VCOM of a project that has none: each
// panel may have been given its own.
func (solomon) aimOptions(p *Plan, o codec.Options) {
	if o.UserID == [10]byte{} {
		o.UserID = p.Before.Options.UserID
	}
	p.want.Options, p.want.keepVCOM = o, o.VCOM == 0
}

// asHeld is what the burn starts from. The spare VCOM slot cannot be read until it is
// chosen, so where the plan chooses it, it is taken as erased.
func (p *Plan) asHeld() *Contents {
	held := *p.Before
	if p.choosesSpareVCOM() {
		held.Options.VCOM = 0
	}
	return &held
}

func (p *Plan) choosesSpareVCOM() bool {
	spare, found := p.Target.Chip.Setting(chip.SettingSpareVCOM)
	return found && int(p.want.Options.Display[spare.Offset]&^p.Before.Options.Display[spare.Offset])&spare.Mask() != 0
}

// losesVCOM reports a plan that leaves a burnt VCOM for an empty slot.
func (p *Plan) losesVCOM() bool {
	return p.choosesSpareVCOM() && p.want.keepVCOM && p.Before.Options.VCOM != 0
}

func (solomon) useFormat(p *Plan, project *lut.Project) {
	// SSD1680 (6.6) allows codes 0 to 7 and gives no table. Drivers have timed the whole steps up to 5.
	const step, fastestMeasured = 25 * chip.Hertz, 125 * chip.Hertz
	for i := range project.Ranges {
		r := &project.Ranges[i]
		p.useIf(r.Mode == chip.BW, chip.AssumeBWLayout)
		p.useIf(project.Chip.LineTimed(), chip.AssumeFrameRates)
		p.useIf(slices.ContainsFunc(r.Tables[0].States, func(s lut.State) bool {
			rate := r.RateOf(s)
			return rate.Defined() && (rate > fastestMeasured || rate%step != 0)
		}), chip.AssumeFrameRates)
	}
}
