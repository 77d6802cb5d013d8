package otp

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	panelFromRegisters = 0x20
	panelBW            = 0x10
	panelUpAndRight    = 0x0C // the directions of scan and shift after a reset
	panelRunning       = 0x03 // booster on, no soft reset
	forceTemperature   = 0x02
	borderBits         = 0xC0 // of CDI. With both like DDX[0], the border floats or follows VCOM
	wideBorderFloats   = 0x80 // UC8179c: CDI, BDZ
)

// polarity is CDI's DDX.
type polarity byte

const (
	whiteIsOne    polarity = 1
	redIsZero     polarity = 2
	unchangedRest polarity = 2 // the same bit, on a chip that has no red
)

// startUp is what a chip needs after a reset, before it is powered on.
func startUp(s *session) {
	for _, command := range s.chip.Dialect.StartUp {
		s.write(command[0], command[1:]...)
	}
}

// setUp starts from the panel's own defaults, which a reset loads from its OTP. Beside
// what the file gives, it sends only what the picture depends on: mode, polarity and size.
func (f twoPlane) setUp(s *session, sc *scene) polarity {
	s.reset()
	if startUp(s); s.chip.Commands == chip.JadardCommands {
		tuneForRefresh(s)
	}
	s.write(cmdPanelSetting, sc.panelSetting())
	interval, data := sc.dataInterval()
	s.write(cmdDataInterval, interval...)
	if booster := sc.bytesOf("booster_a", "booster_b", "booster_c", "booster_c2"); booster != nil && sc.givesSettings() {
		s.write(cmdBooster, booster...)
		s.write(cmdGateSourceGap, sc.bits("gate_source_gap"))
	}
	d := &s.chip.Dialect
	s.write(cmdResolution, append(highFirst(sc.width, d.SourceBytes), highFirst(sc.height, d.GateBytes)...)...)
	if sc.registers == nil {
		s.write(cmdCascade, forceTemperature)
		s.write(cmdSetTemperature, byte(sc.temperature/chip.Degree))
	}
	sc.sendRegisters(s)
	f.powerOn(s)
	return data
}

func highFirst(count, bytes int) []byte { return []byte{byte(count >> 8), byte(count)}[2-bytes:] }

// givesSettings is false for a bare register set, and for a panel of which only the size is known.
func (sc *scene) givesSettings() bool {
	p := sc.project
	return len(p.Settings) > 0 || p.Panel != nil && len(p.Panel.Settings) > 0
}

// bytesOf is the bits of those settings that the chip has, a byte each.
func (sc *scene) bytesOf(names ...string) (data []byte) {
	for _, name := range names {
		if _, has := sc.project.Chip.Setting(name); has {
			data = append(data, sc.bits(name))
		}
	}
	return data
}

func (sc *scene) panelSetting() byte {
	c := sc.project.Chip
	panel := sc.bits(chip.SettingResolution) | sc.bits("scan_up") | sc.bits("shift_right") | panelRunning
	if c.OTP.Layout.Settings == nil {
		panel |= c.Dialect.SizeClass<<6 | panelUpAndRight
	}
	if sc.mode == chip.BW && len(c.Modes()) > 1 {
		panel |= panelBW
	}
	if sc.registers != nil {
		panel |= panelFromRegisters
	}
	return panel
}

// dataInterval is CDI, and the polarity in it.
func (sc *scene) dataInterval() ([]byte, polarity) {
	c := sc.project.Chip
	if wide := sc.bytesOf("border_and_polarity", "data_interval"); wide != nil {
		wide[0] = sc.byTable(wide[0], 0, wide[0]|wideBorderFloats)
		return wide, polarity(wide[0] & 3)
	}
	interval := sc.bits(chip.SettingDataInterval) | c.Dialect.Interval
	// With only a white and a black table, a pixel that keeps its colour would get the same
	// charge at every update, unless each table is balanced by itself (UC8175c: CDI).
	if len(c.Modes()) == 1 && sc.project.Ranges[sc.index].Balance(c).Verdict != lut.PerTransition {
		interval |= byte(unchangedRest) << 4
	}
	quiet := interval &^ borderBits
	if polarity(interval>>4)&whiteIsOne != 0 {
		quiet |= borderBits
	}
	interval = sc.byTable(interval, 4, quiet)
	return []byte{interval}, polarity(interval >> 4 & 3)
}

// byTable fits CDI's first byte, which has DDX at shift, to a scene that picks each pixel's table.
// Both planes must count. A part of a sweep takes the byte in which the border is not driven.
func (sc *scene) byTable(cdi byte, shift int, quiet byte) byte {
	if sc.quietBorder {
		cdi = quiet
	}
	if sc.tables != nil && sc.mode == chip.BW {
		cdi &^= byte(unchangedRest) << shift
	}
	return cdi
}
