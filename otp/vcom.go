package otp

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// MeasureVCOM has the chip sense the panel's VCOM, with the rails of the project's
// range for 25 °C.
func (d *Device) MeasureVCOM(ctx context.Context, p *lut.Project) (vcom chip.Millivolts, err error) {
	if dialectOf(d.Chip).twoRails {
		return 0, fmt.Errorf("%s cannot be read over SPI, so it cannot report a VCOM: take the one on the panel's label", d.Chip)
	}
	index, _ := RangeFor(p, chip.RoomTemperature)
	sc, err := registerScene(p, index)
	if err == nil {
		err = d.takes(p.Chip)
	}
	if err != nil {
		return 0, err
	}
	err = d.identified(ctx, func(s *session, _ Identity) {
		vcom = s.commands.measureVCOM(s, sc)
		s.commands.probe(s) // a dead line reads as a voltage too
		if !vcom.Defined() {
			s.fail(faultf(CauseNoAnswer, "the measured VCOM is beyond the chip's scale: check that the glass is connected"))
		}
	})
	return vcom, err
}

// sense runs a measurement of VCOM that is set to last a time. A chip that ends it
// early has measured nothing, and its register holds what it held before.
func (s *session) sense(lasts time.Duration, command byte, data ...byte) {
	// The margin is twice the tolerance of the chips' oscillators.
	if busy := s.run(sensingLimit, command, data...); busy < lasts-lasts/10 {
		s.fail(faultf(CauseBusy, "the chip did not measure VCOM: it was busy for %v, and a measurement takes %v. "+
			"Check the BUSY wire and the panel's supply, or give the VCOM on the panel's label", busy.Round(time.Millisecond), lasts))
	}
}

// ownVCOMs reads the OTP, as no register shows a range's VCOM. An assumed layout tells nothing.
func (twoPlane) ownVCOMs(s *session, _ *scene, t chip.Temperature) []chip.Millivolts {
	if !s.chip.Can.Read || s.chip.OTP.Layout.Assumed {
		return nil
	}
	own, _, err := s.commands.read(s).Project("", nil)
	if err != nil {
		return nil
	}
	if index, found := RangeFor(own, t); found {
		return []chip.Millivolts{own.Ranges[index].VCOM}
	}
	return nil
}

// vcomTolerance is how far a Solomon chip's own output may stray (SSD1680, table 11-1).
const vcomTolerance chip.Millivolts = 200

// vcomNote tells how the VCOM of a trial parts from the panel's own.
func (sc *scene) vcomNote(own []chip.Millivolts) string {
	c, r := sc.project.Chip, &sc.project.Ranges[sc.index]
	value := r.Value(c, chip.KeyVCOM)
	own = slices.DeleteFunc(slices.Compact(own), func(v chip.Millivolts) bool { return !v.Defined() })
	var far []string
	for _, v := range own {
		if !r.VCOM.Defined() || max(v-r.VCOM, r.VCOM-v) > vcomTolerance {
			far = append(far, v.String())
		}
	}
	panels, unset := strings.Join(far, " and "), value.Kind() == lut.Unset
	switch {
	case unset && c.Commands == chip.SolomonCommands:
		if len(own) == 0 {
			return "VCOM: neither the file nor the panel's OTP has one. Give it in the file"
		}
	case unset && len(own) == 0:
		return fmt.Sprintf("VCOM: the file has none, so %s keeps what a reset leaves, which may be %s. Give the panel's own in the file", c, value.Held())
	case far == nil:
	case unset:
		return fmt.Sprintf("VCOM: the file has none, and %s may not load the panel's %s for a waveform from the registers. Give it in the file", c, panels)
	default:
		return fmt.Sprintf("VCOM: the file has %v, the panel %s", value, panels)
	}
	return ""
}
