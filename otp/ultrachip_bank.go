package otp

import (
	"bytes"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
)

// isPalindrome reports bytes that are right in either order.
func isPalindrome(data []byte) bool {
	reversed := slices.Clone(data)
	slices.Reverse(reversed)
	return bytes.Equal(data, reversed)
}

func lateVersion(c *chip.Chip, bank []byte) []byte {
	return bank[c.OTP.LateVersion:][:c.OTP.VersionBytes]
}

// assumeOfBank covers what UC8179 holds once in a bank: its version and its border table.
func (ultraChip) assumeOfBank(p *Plan) {
	t, c := p.Target, p.Target.Chip
	bank := otpmap.Bank(c, t.Image, t.banks[0])
	p.useIf(c.OTP.LateVersion > 0 && !isPalindrome(lateVersion(c, bank)), chip.AssumeVersionOrder)
	for _, piece := range c.OTP.Shared {
		p.use(chip.AssumeBorderTable)
		stored := bank[piece.Offset:][:piece.Length]
		register, _ := c.Register(piece.Command)
		if bytes.Count(stored, []byte{0}) == len(stored) {
			p.notef("the border table (%s) is burnt empty, as the first range has none", register.Name)
		}
		for i := range t.Project.Ranges {
			registers, _ := codec.EncodeRegisters(c, &t.Project.Ranges[i]) // the image was made of them
			if own := registers[piece.Command]; !bytes.HasPrefix(stored, own) {
				p.notef("the border table (%s) of range %d is not burnt: a bank has one for all ranges", register.Name, i)
			}
		}
	}
}

// settleVersionOrder compares the OTP with the revision, where the version is known to come high byte first.
func (q *qualifier) settleVersionOrder(s *session) {
	c := s.chip
	if c.OTP.LateVersion == 0 {
		return
	}
	s.reset()
	end := c.Dialect.Reply.At
	given, stored := readRevision(s)[end-c.OTP.VersionBytes:end], lateVersion(c, q.held.bank(q.project.Bank))
	otherwise := "the panel's version reads the same either way"
	if !bytes.Equal(given, stored) {
		otherwise = "the chip reports another version than we read in its OTP"
	}
	q.settle(chip.AssumeVersionOrder, bytes.Equal(given, stored) && !isPalindrome(stored), "the chip reports the version that we read in its OTP", otherwise)
}
