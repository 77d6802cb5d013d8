package otp

import (
	"bytes"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
)

// Commands of the JD79686 alone (User Guide 3.1; OKRA0583 specification 7).
const (
	cmdPreamble       = 0x08
	cmdProgramBackup1 = 0xEB
	cmdReadBackup1    = 0xEC
	cmdProgramBackup2 = 0xED
	cmdReadBackup2    = 0xEE
	cmdStoreChecksums = 0xEF
	cmdRemap          = 0xF0
	cmdSelectBank     = 0xF1
	cmdReadChecksums  = 0xF2
	cmdSumBlocks      = 0xF3
	cmdInternal       = 0xF8
	cmdReadInternal   = 0xF9
)

const (
	jadardVendorID = 0x61
	// BUSY goes low twice in a burn. Polling before the second would drop VPP in the gap (User Guide 4.3).
	jadardLead = 20 * time.Millisecond

	gateGrounded, gateFloating = 0x08, 0x00 // F8 92: VGL after power-off
	coldFlowBelow              = 10 * chip.Degree
	coldRest                   = 5 * time.Second
)

// jadard is the JD79686A.
type jadard struct{ twoPlane }

func unlock(s *session) {
	s.write(cmdPreamble, 0x00)
	s.write(cmdInternal, 0x60, key)
}

// tune is what the User Guide (2.4.1) wants before any power-on.
func tune(s *session, gateWhenOff byte) {
	unlock(s)
	for _, pair := range [][]byte{{0x93, 0x18}, {0x73, 0x05}, {0x92, gateWhenOff}, {0xA8, 0x3A}, {0x88, 0x06}} {
		s.write(cmdInternal, pair...)
	}
}

// tuneForRefresh chooses between the User Guide's two display flows (2.1, 2.2, 3.2) by
// the panel's real temperature. In the cold, red fades unless VGL floats for a while.
func tuneForRefresh(s *session) {
	if s.sensed >= coldFlowBelow {
		tune(s, gateGrounded)
		return
	}
	tune(s, gateFloating)
	s.rest = coldRest
}

func vendorID(s *session) byte {
	unlock(s)
	s.write(cmdInternal, 0xC7)
	return s.read(cmdReadInternal, 1)[0]
}

func (jadard) probe(s *session) {
	if id := vendorID(s); id != jadardVendorID {
		s.noAnswer("vendor ID", id)
	}
}

func (j jadard) identify(s *session) Identity {
	s.reset()
	s.requireRest() // to a Solomon chip, the first command is a burn
	if id := vendorID(s); id != jadardVendorID {
		if s.read(cmdStatus, 1)[0]&statusPower == statusOff {
			readRevision(s).refuseOthers(s, 0)
			s.wrongChip("it answers, but its vendor ID is 0x%02X, not 0x61: it may be an UltraChip part, or another generation of JD79686", id)
		}
		s.noAnswer("vendor ID", id)
	}
	tune(s, gateGrounded)
	id := j.powerCycle(s, func() {})
	id.Evidence = "its vendor ID is 0x61"
	return id
}

// deepSleep needs the supplies on (User Guide 2.1).
func (jadard) deepSleep(s *session) {
	s.commands.powerOn(s)
	s.write(cmdDeepSleep, key)
}

func (j jadard) read(s *session) *Contents {
	s.reset()
	held := &Contents{Chip: s.chip, Image: s.readCells(cmdReadOTP, s.chip.OTP.Size)}
	held.Checksums = make([]codec.Checksums, s.chip.OTP.Banks)
	for bank := range held.Checksums {
		if otpmap.Used(s.chip, held.Image, bank) {
			s.write(cmdSelectBank, otpmap.Selector(bank))
			held.Checksums[bank] = j.sumBlocks(s)
		}
	}
	j.probe(s)
	return held
}

func (jadard) sumBlocks(s *session) codec.Checksums {
	s.run(commandLimit, cmdSumBlocks)
	return codec.DecodeChecksums([codec.ChecksumReplySize]byte(s.read(cmdReadChecksums, codec.ChecksumReplySize)))
}

// open enters program mode for a bank that is to hold data. Whether the remap is burnt
// from the register or from the image is not published, so the two are made equal.
func (jadard) open(s *session, bank int, data []byte) {
	s.reset()
	unlock(s)
	s.write(cmdSelectBank, otpmap.Selector(bank))
	s.write(cmdRemap, data[otpmap.RemapOffset:][:2]...)
	s.run(commandLimit, cmdProgramMode, key)
}

// program is the User Guide's flow 4.1.
func (j jadard) program(s *session, bank int, data []byte) {
	j.open(s, bank, data)
	s.writeImage(cmdOldData, data)
	s.pulse(jadardLead, cmdProgram)
}

// storeChecksums is the end of the User Guide's flow 3.1.35.
func (j jadard) storeChecksums(s *session, bank int, data []byte) {
	j.open(s, bank, data)
	j.sumBlocks(s)
	s.pulse(jadardLead, cmdStoreChecksums)
}

// programBackup is a guess: only the names of these commands are published.
func (j jadard) programBackup(s *session, bank int, data []byte, backup int) {
	j.open(s, bank, data)
	s.writeImage(cmdOldData, otpmap.Spare(s.chip, data, backup))
	s.pulse(jadardLead, [...]byte{1: cmdProgramBackup1, 2: cmdProgramBackup2}[backup])
}

func (jadard) confirmBackup(s *session, bank int, data []byte, backup int) {
	block := otpmap.Spare(s.chip, data, backup)
	s.write(cmdSelectBank, otpmap.Selector(bank))
	reply := s.readCells([...]byte{1: cmdReadBackup1, 2: cmdReadBackup2}[backup], len(block))
	if !bytes.Equal(reply, block) {
		s.fail(faultf(CauseMismatch, "backup %d is right in the image, but its own read command returns other bytes", backup))
	}
}
