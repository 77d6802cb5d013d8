package otp

import "github.com/lutstudio/lutstudio/chip"

// triedPanel is what one trial has learnt for the next turns. To learn it again would
// put several kilobytes on a serial line between a save and its refresh.
type triedPanel struct {
	identity Identity
	mode     chip.Mode
	vcoms    []chip.Millivolts // the panel's own, in that mode
}

// recognise asks a Solomon chip for its status alone. The other chips are quick to
// identify, and a JD79686's start depends on its temperature.
func (p *triedPanel) recognise(s *session) Identity {
	if s.chip.Commands != chip.SolomonCommands || dialectOf(s.chip).twoRails {
		return s.identifyOrDoWithout()
	}
	s.reset()
	s.commands.probe(s)
	return p.identity
}
