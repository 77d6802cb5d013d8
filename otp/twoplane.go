package otp

import (
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// twoPlane is how the UltraChip and Jadard parts power up and refresh.
type twoPlane struct{}

const measureFor5s = 0x11

func (twoPlane) powerOn(s *session) time.Duration {
	s.powered = s.powered || s.ok()
	return s.run(commandLimit, cmdPowerOn)
}

func (twoPlane) powerOff(s *session) {
	s.run(commandLimit, cmdPowerOff)
	if s.rest > 0 {
		s.sleep(s.rest)
	}
	s.powered = s.powered && s.err != nil
}

// powerCycle proves BUSY and reads the sensors, which need the supplies on.
func (f twoPlane) powerCycle(s *session, whileOn func()) (id Identity) {
	s.proveBusy()
	whileOn()
	s.sensed = chip.Temperature(int8(s.sample(cmdTemperature))) * chip.Degree
	id.Temperature, id.SupplyLow = s.sensed, s.sample(cmdLowPower)&1 == 0
	f.powerOff(s)
	return id
}

func (f twoPlane) show(s *session, sc *scene) time.Duration {
	data := f.setUp(s, sc)
	whiteAsOnes := data&whiteIsOne != 0
	if sc.mode == chip.BW {
		s.write(cmdOldData, sc.plane(wasWhite, whiteAsOnes)...)
		s.write(cmdNewData, sc.plane(isWhite, whiteAsOnes)...)
	} else {
		s.write(cmdOldData, sc.plane(isWhite, whiteAsOnes)...)
		s.write(cmdNewData, sc.plane(isRed, data&redIsZero == 0)...)
	}
	took := s.run(sc.limit, cmdRefresh)
	f.powerOff(s)
	return took
}

// measuredVCOM is the scale of VV in every datasheet that we have it from.
func measuredVCOM(code byte) chip.Millivolts { return -100 - 50*chip.Millivolts(code) }

func (f twoPlane) measureVCOM(s *session, sc *scene) chip.Millivolts {
	if s.chip.VCOM.Value(1) != measuredVCOM(1) {
		s.fail(refusef(CauseCheck, "the scale on which %s reports VCOM is not known: take the VCOM on the panel's label", s.chip))
	}
	f.setUp(s, sc)
	s.sense(5*time.Second, cmdMeasureVCOM, measureFor5s)
	code := s.read(cmdMeasuredVCOM, 1)[0] & s.chip.VCOM.Mask()
	f.powerOff(s)
	if s.chip.VCOM.Value(code) != measuredVCOM(code) { // past the end of the setting scale
		return chip.UndefinedVoltage
	}
	return measuredVCOM(code)
}
