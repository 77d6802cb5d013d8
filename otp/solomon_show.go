package otp

import (
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

const (
	senseFor10s  = 0x49
	borderAtVCOM = 0x80 // no field across it, whatever the waveform. After a reset it floats.
)

func modeBit(mode chip.Mode) byte {
	if mode == chip.BW {
		return mode2
	}
	return 0
}

func (f solomon) setUp(s *session, sc *scene) {
	f.start(s)
	s.write(ssdGates, byte(sc.height-1), byte((sc.height-1)>>8), 0x00)
	f.window(s, sc.width, sc.height)
	s.write(ssdBorder, borderAtVCOM)
	if blockSize(s.chip) == shortBlock && sc.swingsVCOM() {
		s.write(ssdVCOMControl, 0x04, 0x63) // against glitches (SSD1680, command table)
	}
	if sc.registers == nil {
		if s.chip.OTP.TemperatureStep == chip.Degree {
			s.write(ssdSetTemperature, byte(sc.temperature/chip.Degree))
		} else {
			s.write(ssdSetTemperature, byte(sc.temperature>>4), byte(sc.temperature<<4))
		}
		f.activate(s, commandLimit, clockOn|loadSlot|modeBit(sc.mode)|clockOff)
	} else {
		f.loadOwn(s, sc.mode)
	}
	sc.sendRegisters(s)
	f.powerOn(s)
}

// loadOwn loads the panel's slot for its temperature, as a driver does before it sends a
// LUT (SSD1680 9.1), so that what is not sent is the panel's. Mode 1 comes first, as a
// panel need not have a slot for mode 2.
func (f solomon) loadOwn(s *session, mode chip.Mode) {
	s.write(ssdSensor, internalSensor)
	f.activate(s, commandLimit, clockOn|sense|loadSlot|clockOff)
	if mode == chip.BW {
		f.activate(s, commandLimit, clockOn|loadSlot|mode2|clockOff)
	}
}

// ownVCOMs reads the register after a reset, which loads the stored VCOM (SSD1619A 9.1),
// and again after a slot has been loaded.
func (f solomon) ownVCOMs(s *session, sc *scene, _ chip.Temperature) []chip.Millivolts {
	f.start(s)
	stored := f.readOptions(s).VCOM
	f.loadOwn(s, sc.mode)
	loaded := f.readOptions(s).VCOM
	return []chip.Millivolts{s.chip.VCOM.Value(loaded), s.chip.VCOM.Value(stored)}
}

func (f solomon) show(s *session, sc *scene) time.Duration {
	f.setUp(s, sc)
	s.write(ssdWriteBW, sc.plane(sc.new, white, true)...)
	f.home(s)
	if sc.mode == chip.BW {
		s.write(ssdWriteRed, sc.plane(sc.old, white, true)...)
	} else {
		s.write(ssdWriteRed, sc.plane(sc.new, red, true)...)
	}
	// Without loadSlot, which would replace the registers, and without the ramp down.
	took := f.activate(s, sc.limit, clockOn|analogOn|modeBit(sc.mode)|display)
	f.powerOff(s)
	return took
}

// measureVCOM follows SSD1619A 9.2.
func (f solomon) measureVCOM(s *session, sc *scene) chip.Millivolts {
	sc.registers[ssdSetVCOM] = []byte{0x00} // as on a new chip, so that no other value can pass for the result
	f.setUp(s, sc)
	s.write(ssdSenseTime, senseFor10s)
	s.sense(10*time.Second, ssdSenseVCOM)
	code := f.readOptions(s).VCOM
	f.powerOff(s)
	return s.chip.VCOM.Value(code)
}
