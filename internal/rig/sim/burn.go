package sim

import (
	"bytes"
	"slices"
	"time"
)

// memory is the OTP, with the burn that is under way.
type memory struct {
	cells  []byte // the image, then whatever else the chip stores
	pulses []pulse
	weak   *cell
	burns  int

	sawVPP   bool
	vppSince time.Duration
	vppEnded time.Duration
	internal bool // the burn runs on the chip's own voltage

	file    string
	saved   []byte // what the file holds
	saveErr error
}

func newMemory(m model) memory {
	return memory{cells: bytes.Repeat([]byte{m.erased}, m.imageSize+m.extraSize)}
}

// cell is some bits of one byte.
type cell struct {
	address int
	bits    byte
}

// pulse burns its cells one after another while BUSY lasts.
type pulse struct {
	interval
	cells []cell
	done  int
}

// stage is one BUSY pulse of a burn.
type stage struct {
	after, lasts time.Duration
	cells        []cell
}

// burnTimePerByte is a stand-in: no datasheet says how long a burn takes.
const burnTimePerByte = 100 * time.Microsecond

func burnTime(size int) time.Duration {
	return max(time.Duration(size)*burnTimePerByte, 10*time.Millisecond)
}

// changes lists the bits that burning data at an address would change. Bits only
// ever leave their erased value.
func (p *Panel) changes(address int, data ...byte) (cells []cell) {
	for i, b := range data {
		if bits := (b ^ p.model.erased) &^ (p.otp.cells[address+i] ^ p.model.erased); bits != 0 {
			cells = append(cells, cell{address + i, bits})
		}
	}
	return cells
}

// hostChanges is changes for bytes that the host chose.
func (p *Panel) hostChanges(address int, data []byte) []cell {
	for _, area := range p.model.vendor {
		for at := max(area.Min, address); at <= area.Max && at < address+len(data); at++ {
			if data[at-address] != p.model.erased {
				p.breach("the burn wrote to the chip maker's area, 0x%03X to 0x%03X", area.Min, area.Max)
			}
		}
	}
	return p.changes(address, data...)
}

// burn starts a burn on external VPP or, if internal, on the chip's own. Without
// that voltage, BUSY behaves the same and nothing changes.
func (p *Panel) burn(internal bool, stages ...stage) {
	powered := (internal || p.require(p.wires.high(VPP), "VPP")) && !p.faults[NoVPP]
	p.otp.burns++
	p.otp.internal, p.busy = internal, nil
	var delay time.Duration
	for _, s := range stages {
		stretch := p.busyAfter(delay+s.after, s.lasts)
		delay += s.after + s.lasts
		if !powered {
			s.cells = nil
		}
		if p.faults[WeakBit] && p.otp.weak == nil && len(s.cells) > 0 {
			victim := s.cells[len(s.cells)/2]
			p.otp.weak = &cell{victim.address, victim.bits & -victim.bits}
		}
		p.otp.pulses = append(p.otp.pulses, pulse{interval: stretch, cells: s.cells})
	}
	if p.faults[HungBurn] {
		p.busyAfter(delay, 1000*time.Hour)
	}
	p.advanceBurn()
}

// advanceBurn burns the cells whose time has come. The state file is written as
// a pulse begins and as it ends, so a killed process leaves a part-burnt panel.
func (p *Panel) advanceBurn() {
	for len(p.otp.pulses) > 0 {
		pulse, now := &p.otp.pulses[0], p.Now()
		if now < pulse.from {
			return
		}
		if halfway := (pulse.from + pulse.to) / 2; p.faults[Unplug] && now >= halfway {
			p.burnUntil(pulse, halfway)
			p.otp.pulses, p.unplugged = nil, true
			p.restart()
			p.save()
			return
		}
		begins := pulse.done == 0
		p.burnUntil(pulse, now)
		if len(pulse.cells) > 0 && (begins || now >= pulse.to) {
			p.save()
		}
		if now < pulse.to {
			return
		}
		p.otp.pulses = p.otp.pulses[1:]
	}
}

func (p *Panel) burnUntil(pulse *pulse, now time.Duration) {
	share := float64(now-pulse.from) / float64(pulse.to-pulse.from)
	for due := min(int(min(share, 1)*float64(len(pulse.cells)))+1, len(pulse.cells)); pulse.done < due; pulse.done++ {
		c := pulse.cells[pulse.done]
		if weak := p.otp.weak; weak != nil && weak.address == c.address {
			c.bits &^= weak.bits
		}
		p.otp.cells[c.address] = (p.otp.cells[c.address] ^ p.model.erased | c.bits) ^ p.model.erased
	}
}

func (p *Panel) abortBurn(why string) {
	if len(p.otp.pulses) > 0 {
		p.breach("%s in the middle of a burn", why)
		p.otp.pulses = nil
		p.save()
	}
}

func (p *Panel) switchVPP(on bool) {
	if on {
		p.otp.sawVPP, p.otp.vppSince = true, p.Now()
	} else if p.otp.vppEnded = p.Now(); !p.otp.internal {
		p.abortBurn("VPP was removed")
	}
}

// Burns counts the burn commands that the chip has taken, with or without voltage.
func (p *Panel) Burns() int {
	defer p.lock()()
	return p.otp.burns
}

func (p *Panel) image() []byte { return p.otp.cells[:p.model.imageSize] }

// OTP returns the image that the OTP holds.
func (p *Panel) OTP() []byte {
	defer p.lock()()
	return slices.Clone(p.image())
}

// Corrupt inverts the bits of mask in one byte of the OTP, as no burn could.
func (p *Panel) Corrupt(address int, mask byte) {
	defer p.lock()()
	p.otp.cells[address] ^= mask
	p.save()
}
