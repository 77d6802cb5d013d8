package sim

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

func (m *model) fits(size int) bool { return size == m.imageSize || size == m.imageSize+m.extraSize }

// chipsOfSize lists the chips whose state can have a size.
func chipsOfSize(size int) []*chip.Chip {
	return slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool {
		m, simulated := models[c.ID]
		return !simulated || !m.fits(size) || c.Mimics != ""
	})
}

func describeSize(size int) string {
	var ids []string
	for _, c := range chipsOfSize(size) {
		ids = append(ids, c.ID)
	}
	if len(ids) == 0 {
		return fmt.Sprintf("%d bytes, which fits no chip", size)
	}
	return fmt.Sprintf("%d bytes, which fits %s", size, strings.Join(ids, " or "))
}

// readState returns no bytes for a file that is missing or empty.
func readState(path string) ([]byte, error) {
	state, err := textfile.ReadBytes(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return state, err
}

// StateChips lists the chips that a state file's size fits. There are none if the
// file is yet to be made.
func StateChips(path string) ([]*chip.Chip, error) {
	state, err := readState(path)
	if err != nil || len(state) == 0 {
		return nil, err
	}
	chips := chipsOfSize(len(state))
	if len(chips) == 0 {
		return nil, fmt.Errorf("%s has %s: give a raw OTP dump, or a new file's name", path, describeSize(len(state)))
	}
	if chips[0].Commands == chip.JadardCommands { // UC8179's state has its size too, and needs the chip named
		return chips[:1], nil
	}
	return chips, nil
}

// State returns all that the OTP holds: the image and, on Solomon chips, 10 option
// bytes, 10 of user ID, and the default and spare VCOM.
func (p *Panel) State() []byte {
	defer p.lock()()
	return slices.Clone(p.otp.cells)
}

// SetOTP replaces the OTP with an image or a whole State, and restarts the chip.
func (p *Panel) SetOTP(state []byte) error {
	defer p.lock()()
	if err := p.preset(state); err != nil {
		return fmt.Errorf("the image has %w", err)
	}
	p.save()
	return p.otp.saveErr
}

func (p *Panel) preset(state []byte) error {
	if !p.model.fits(len(state)) {
		return fmt.Errorf("%s, but the OTP of %s has %d", describeSize(len(state)), p.chip, p.model.imageSize)
	}
	p.otp.cells, p.otp.pulses = newMemory(p.model).cells, nil
	copy(p.otp.cells, state)
	p.restart()
	return nil
}

// KeepIn loads the OTP from a state file, or makes that file if it is missing or
// empty. From then on the file follows every burn.
func (p *Panel) KeepIn(path string) error {
	state, err := readState(path)
	if err != nil {
		return err
	}
	defer p.lock()()
	if len(state) == 0 {
		err = atomicfile.WriteBytes(path, p.otp.cells)
	} else if err = p.preset(state); err != nil {
		err = fmt.Errorf("%s has %w: check the chip, or use another file", path, err)
	}
	if err == nil {
		p.otp.file, p.otp.saved = path, slices.Clone(p.otp.cells)
	}
	return err
}

// save writes the state file if the OTP has changed. After a failure the host's
// operations fail, so that a burn which was not kept cannot pass.
func (p *Panel) save() {
	if m := &p.otp; m.file != "" && !bytes.Equal(m.saved, m.cells) {
		if m.saveErr = atomicfile.WriteBytes(m.file, m.cells); m.saveErr == nil {
			copy(m.saved, m.cells)
		}
	}
}
