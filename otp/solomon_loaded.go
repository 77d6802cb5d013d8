package otp

import (
	"bytes"
	"context"
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
)

// CheckReadLoaded reports, with no panel, why ReadLoaded would refuse a chip.
func CheckReadLoaded(c *chip.Chip) error {
	switch {
	case c.Commands != chip.SolomonCommands:
		return fmt.Errorf("%s has no command that returns the waveform that it has loaded", c)
	case dialectOf(c).twoRails:
		return fmt.Errorf("%s cannot be read over SPI", c)
	}
	return nil
}

// ReadLoaded has a Solomon chip load its waveform for a temperature and a mode, and
// returns the registers that it shows of that. It needs no map of the OTP, and does
// not refresh the panel.
func (d *Device) ReadLoaded(ctx context.Context, t chip.Temperature, mode chip.Mode) (regs codec.Registers, err error) {
	for _, err := range []error{CheckReadLoaded(d.Chip), d.Chip.CheckMode(mode), checkForced(d.Chip, t)} {
		if err != nil {
			return nil, err
		}
	}
	if err := d.identified(ctx, func(s *session, _ Identity) { regs = solomon{}.readLoaded(s, t, mode) }); err != nil {
		return nil, err
	}
	return regs, nil
}

// readLoaded first fills the registers with a marker. That shows which of them 0x33
// returns, which no datasheet says, and then whether anything was loaded.
func (f solomon) readLoaded(s *session, t chip.Temperature, mode chip.Mode) codec.Registers {
	s.progress(StageRead, 0.3)
	pieces, marker := s.chip.OTP.Layout.Block[mode], make([]byte, s.chip.OTP.Layout.BlockStride)
	for i := range marker {
		marker[i] = byte(1 + i%13) // which even a register of four bits holds
	}
	of := func(setting []byte, p chip.Piece) []byte { return setting[p.Offset:][:p.Length] }
	last := pieces[len(pieces)-1]
	read := func() []byte { return s.read(ssdReadLUT, last.Offset+last.Length) }
	f.start(s)
	stored := f.readOptions(s).VCOM
	for _, p := range pieces {
		s.write(p.Command, of(marker, p)...)
	}
	echo := read()
	f.loadAt(s, t, mode)
	loaded, again := read(), read()
	f.start(s)
	f.probe(s) // a dead line reads like an empty waveform

	regs, noisy := codec.Registers{}, !bytes.Equal(of(echo, pieces[0]), of(marker, pieces[0]))
	for _, p := range pieces {
		if !bytes.Equal(of(echo, p), of(marker, p)) {
			break
		}
		regs[p.Command], noisy = of(loaded, p), noisy || !bytes.Equal(of(loaded, p), of(again, p))
	}
	if hasOneVCOM(s.chip) && stored != 0 {
		regs[ssdSetVCOM], noisy = []byte{stored}, noisy || f.readOptions(s).VCOM != stored
	}
	switch block := regs[ssdWriteLUT]; {
	case noisy:
		s.fail(faultf(CauseNoisyRead, "the registers do not read alike twice: shorten the wires, or lower the read clock"))
	case bytes.Equal(block, of(marker, pieces[0])) || len(bytes.Trim(block, "\x00")) == 0:
		s.fail(refusef(CauseNoAnswer, "the chip loaded nothing: its OTP has no waveform of mode %s for %v", mode, t))
	}
	return regs
}
