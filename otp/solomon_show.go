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

// sceneModeBit leaves a chip that lists one display mode in it, unless the OTP is to choose
// a slot. Its tables are the same in both.
func sceneModeBit(c *chip.Chip, sc *scene) byte {
	if dialectOf(c).oneMode && sc.registers != nil {
		return 0
	}
	return modeBit(sc.mode)
}

func (f solomon) setUp(s *session, sc *scene) {
	d := dialectOf(s.chip)
	f.start(s)
	gates := append(yAddress(s.chip, sc.height-1), 0x00)
	if given, sent := sc.registers[ssdGates]; sent { // perhaps without the scan order
		copy(gates, given)
		sc.registers[ssdGates] = gates
	} else {
		s.write(ssdGates, gates...)
	}
	f.window(s, sc.width, sc.height)
	if !d.twoRails {
		s.write(ssdBorder, borderAtVCOM)
	}
	if d.glitches && sc.swingsVCOM() {
		s.write(ssdVCOMControl, 0x04, 0x63)
	}
	switch {
	case sc.registers == nil:
		f.loadAt(s, sc.temperature, sc.mode)
	case !d.twoRails:
		f.loadOwn(s, sc)
	}
	sc.sendRegisters(s)
	f.powerOn(s)
}

// loadAt loads the slot for a temperature, whatever the panel's is.
func (f solomon) loadAt(s *session, t chip.Temperature, mode chip.Mode) {
	if s.chip.OTP.TemperatureStep == chip.Degree {
		s.write(ssdSetTemperature, byte(t/chip.Degree))
	} else {
		s.write(ssdSetTemperature, byte(t>>4), byte(t<<4))
	}
	f.activate(s, commandLimit, clockOn|loadSlot|modeBit(mode)|clockOff)
}

// loadOwn loads the panel's slot for its temperature, as a driver does before it sends a
// LUT (SSD1680 9.1), so that what is not sent is the panel's. Mode 1 comes first, as a
// panel need not have a slot for mode 2.
func (f solomon) loadOwn(s *session, sc *scene) {
	if HasSensor(s.chip) {
		s.write(ssdSensor, internalSensor)
		f.activate(s, commandLimit, clockOn|sense|loadSlot|clockOff)
	} else {
		f.loadAt(s, sc.likelyTemperature(), chip.BWR)
	}
	if sceneModeBit(s.chip, sc) != 0 {
		f.activate(s, commandLimit, clockOn|loadSlot|mode2|clockOff)
	}
}

// ownVCOMs reads the register after a reset, which loads the stored VCOM (SSD1619A 9.1),
// and again after a slot has been loaded.
func (f solomon) ownVCOMs(s *session, sc *scene, _ chip.Temperature) []chip.Millivolts {
	f.start(s)
	stored := f.readOptions(s).VCOM
	f.loadOwn(s, sc)
	loaded := f.readOptions(s).VCOM
	return []chip.Millivolts{s.chip.VCOM.Value(loaded), s.chip.VCOM.Value(stored)}
}

func (f solomon) show(s *session, sc *scene) time.Duration {
	f.setUp(s, sc)
	s.write(ssdWriteBW, sc.plane(isWhite, true)...)
	f.home(s)
	switch {
	case dialectOf(s.chip).twoRails: // it keeps the old picture itself
	case sc.mode == chip.BW:
		s.write(ssdWriteRed, sc.plane(wasWhite, true)...)
	default:
		s.write(ssdWriteRed, sc.plane(isRed, true)...)
	}
	// Without loadSlot, which would replace the registers, and without the ramp down.
	took := f.activate(s, sc.limit, clockOn|analogOn|sceneModeBit(s.chip, sc)|display)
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
