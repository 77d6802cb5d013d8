package otp

import (
	"context"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// MeasureVCOM has the chip sense the panel's VCOM, with the rails of the project's
// range for 25 °C. The result is the nearest value that the chip can hold.
func (d *Device) MeasureVCOM(ctx context.Context, p *lut.Project) (vcom chip.Millivolts, err error) {
	index, _ := RangeFor(p, 25*chip.Degree)
	sc, err := registerScene(p, index)
	if err == nil {
		err = d.takes(p.Chip)
	}
	if err != nil {
		return 0, err
	}
	err = d.identified(ctx, func(s *session, _ Identity) {
		vcom = s.family.measureVCOM(s, sc)
		s.family.probe(s) // a dead line reads as a voltage too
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
