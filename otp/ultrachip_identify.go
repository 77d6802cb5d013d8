package otp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
)

// revisionReply is the reply to REV (0x70), for as long as any chip's runs.
type revisionReply []byte

func readRevision(s *session) revisionReply { return s.read(cmdRevision, 7) }

// uc8171 answers like our chips, and is not one of them.
var uc8171 = &chip.Chip{Name: "UC8171", Dialect: chip.Dialect{Reply: chip.Reply{Length: 2, At: 1, Mask: 0x0F, Code: 0x0C}}}

func ultraChips() candidates {
	return slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return c.Commands != chip.UltraChipCommands })
}

// holds reports whether the reply has a chip's code. What a chip gives past the end of its
// reply is not published, so an idle line is no code, nor is a shorter reply that starts again.
func (r revisionReply) holds(c *chip.Chip) bool {
	shape := c.Dialect.Reply
	b := r[shape.At]
	if shape.Mask == 0 || b&shape.Mask != shape.Code || b == 0xFF {
		return false
	}
	for period := 1; period <= min(shape.At, 3); period++ {
		if slices.Equal(r[period:], r[:len(r)-period]) {
			return false
		}
	}
	return true
}

// refuseOthers refuses a reply that has another chip's code from a place on. Version bytes
// can mimic a code, so the advice names every chip that fits, and leaves the choice open.
func (r revisionReply) refuseOthers(s *session, from int) {
	others := slices.DeleteFunc(append(ultraChips(), uc8171), func(c *chip.Chip) bool { return c.Dialect.Reply.At < from || !r.holds(c) })
	if len(others) == 0 {
		return
	}
	names := words.Texts(others, func(c *chip.Chip) string {
		if c == uc8171 {
			return c.Name + " (which otpflash cannot drive)"
		}
		return fmt.Sprintf("%s (--chip %s)", c.Name, c.ID)
	})
	s.wrongChip("its revision reads % X, which has the code of %s, whose tables, OTP or voltages differ. "+
		"Check the panel's datasheet; lutctl retarget moves a waveform to another chip", []byte(r), strings.Join(names, " or "))
}

// confirm checks the reply against the chip that the user named, and words the evidence.
func (r revisionReply) confirm(s *session) string {
	shape := s.chip.Dialect.Reply
	if r.holds(s.chip) {
		r.refuseOthers(s, shape.Length)
		return fmt.Sprintf("its revision is 0x%X", r[shape.At]&shape.Mask)
	}
	r.refuseOthers(s, 0)
	codeless := slices.DeleteFunc(ultraChips(), func(c *chip.Chip) bool { return c.Dialect.Reply.Mask != 0 && !c.Dialect.Reply.MayLack })
	if !codeless.include(s.chip) {
		s.wrongChip("its revision reads % X, which has no chip's code, so it may be %s. Check the panel's datasheet", []byte(r), codeless)
	}
	return fmt.Sprintf("its revision (% X) is no known relative's, but no register tells whether it is %s", []byte(r), codeless)
}

func (u ultraChip) identify(s *session) Identity {
	s.reset()
	u.probe(s)
	reply := readRevision(s)
	id := u.powerCycle(s, func() { u.requireStatus(s, statusOn) })
	// A JD79686 answers all of the above, and the same commands would burn it.
	if vendorID(s) == jadardVendorID {
		s.wrongChip("it has the vendor ID of jd79686")
	}
	id.Evidence = "its status follows the power commands, and " + reply.confirm(s)
	s.reset()
	return id
}
