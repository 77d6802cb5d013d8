package otp

import (
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// twoPlane is how the UltraChip and Jadard parts power up and refresh.
type twoPlane struct{}

const (
	panelFromRegisters = 0x20
	panelBW            = 0x10
	panelRunning       = 0x03 // booster on, no soft reset
	dataWhiteIsOne     = 0x10 // CDI: DDX[0]
	dataRedIsZero      = 0x20 // CDI: DDX[1]
	forceTemperature   = 0x02
	measureFor5s       = 0x11
)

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

// setUp starts from the panel's own defaults, which a reset loads from its OTP. Beside
// what the file gives, it sends only what the picture depends on: mode, polarity and size.
func (f twoPlane) setUp(s *session, sc *scene) {
	s.reset()
	if s.chip.Commands == chip.JadardCommands {
		tuneForRefresh(s)
	}
	panel := sc.bits(chip.SettingResolution) | sc.bits("scan_up") | sc.bits("shift_right") | panelRunning
	if sc.mode == chip.BW {
		panel |= panelBW
	}
	if sc.registers != nil {
		panel |= panelFromRegisters
	}
	s.write(cmdPanelSetting, panel)
	s.write(cmdDataInterval, sc.bits(chip.SettingDataInterval))
	if p := sc.project; len(p.Settings) > 0 || p.Panel != nil {
		s.write(cmdBooster, sc.bits("booster_a"), sc.bits("booster_b"), sc.bits("booster_c"))
		s.write(cmdGateSourceGap, sc.bits("gate_source_gap"))
	}
	size := []byte{byte(sc.width >> 8), byte(sc.width), byte(sc.height >> 8), byte(sc.height)}
	if s.chip.MaxWidth <= 0xFF {
		size = size[1:]
	}
	s.write(cmdResolution, size...)
	if sc.registers == nil {
		s.write(cmdCascade, forceTemperature)
		s.write(cmdSetTemperature, byte(sc.temperature/chip.Degree))
	}
	sc.sendRegisters(s)
	f.powerOn(s)
}

func (f twoPlane) show(s *session, sc *scene) time.Duration {
	f.setUp(s, sc)
	polarity := sc.bits(chip.SettingDataInterval)
	whiteIsOne := polarity&dataWhiteIsOne != 0
	if sc.mode == chip.BW {
		s.write(cmdOldData, sc.plane(sc.old, white, whiteIsOne)...)
		s.write(cmdNewData, sc.plane(sc.new, white, whiteIsOne)...)
	} else {
		s.write(cmdOldData, sc.plane(sc.new, white, whiteIsOne)...)
		s.write(cmdNewData, sc.plane(sc.new, red, polarity&dataRedIsZero == 0)...)
	}
	took := s.run(sc.limit, cmdRefresh)
	f.powerOff(s)
	return took
}

func (f twoPlane) measureVCOM(s *session, sc *scene) chip.Millivolts {
	f.setUp(s, sc)
	s.sense(5*time.Second, cmdMeasureVCOM, measureFor5s)
	code := s.read(cmdMeasuredVCOM, 1)[0] & s.chip.VCOM.Mask()
	f.powerOff(s)
	if code > 0x3A { // past -3 V the measuring scale parts from the setting scale
		return chip.UndefinedVoltage
	}
	return s.chip.VCOM.Value(code)
}
