package otp

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// revisionReply is the reply to REV (0x70), for as long as any relative's runs.
type revisionReply []byte

func readRevision(s *session) revisionReply { return s.read(cmdRevision, 7) }

// relative is a chip that answers like ours, but has another OTP or other rails.
type relative struct {
	name       string
	at         int // where its datasheet has its code, under REV
	mask, code byte
}

// relatives has the latest codes first, as the version bytes before them can be anything.
var relatives = []relative{
	{"UC8179", 6, 0xFF, 0x0C},
	{"UC8175", 2, 0xFF, 0x0E},
	{"JD79653A", 2, 0xF0, 0xF0},
	{"UC8171", 1, 0x0F, 0x0C},
	{"UC8253", 1, 0xFF, 0x09},
	{"UC8276", 1, 0xFF, 0x07},
}

// refuseRelative refuses the relative whose code the reply holds, if any. What our chips give
// past the end of their replies is not published, so an idle line or a repeat is no code.
func (r revisionReply) refuseRelative(s *session) {
	for _, other := range relatives {
		if b := r[other.at]; b&other.mask == other.code && b != 0xFF && !r.repeatsBefore(other.at) {
			s.wrongChip("its revision reads % X, so it is taken for a %s, whose OTP and voltages differ", []byte(r), other.name)
			return
		}
	}
}

// repeatsBefore reports whether the byte at a place may be a reply of one or two bytes
// that starts again.
func (r revisionReply) repeatsBefore(at int) bool {
	period := min(at, 2)
	return slices.Equal(r[period:], r[:len(r)-period])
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
	reply.refuseRelative(s)
	s.reset()
	family := slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return c.Commands != chip.UltraChipCommands })
	revision := reply[1] & 0x0F
	fitting := candidates(family).withRevision(revision)
	if !fitting.include(s.chip) {
		s.wrongChip("its revision reads 0x%X, so it is taken for %s", revision, fitting)
	}
	id.Evidence = fmt.Sprintf("its status follows the power commands, and its revision is 0x%X", revision)
	if len(fitting) > 1 {
		id.Evidence = fmt.Sprintf("its status follows the power commands, and its revision (% X) is no known relative's, but no register tells whether it is %s", []byte(reply), fitting)
	}
	return id
}
