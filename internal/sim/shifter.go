package sim

import "time"

// shifter turns clock edges into words. The chip samples on the rising edge, and
// each bit of its reply is valid from the rising edge on.
type shifter struct {
	count    int // bits of the current word so far
	word     byte
	data     bool // the word's DC bit
	reading  bool
	reply    byte
	answered bool // the chip has a reply to give in this word

	chipDrives, chipLevel bool
	lastRise              time.Duration
}

func (p *Panel) listening() bool {
	return p.present() && !p.wires.high(CS) && p.wires.high(RST) && !p.faults[NoClock]
}

func (p *Panel) selectEdge() {
	if !p.wires.high(CS) && p.wires.high(SCK) {
		p.breach("CS fell while the clock was high: it must idle low")
	}
	p.shifter.count, p.shifter.chipDrives = 0, false
	p.decoder.deselected = true
}

func (p *Panel) clockEdge(rising bool) {
	s := &p.shifter
	if !p.listening() {
		return
	}
	if !rising {
		// Here the chip takes the line for the first bit of a reply.
		first := s.count == int(bit(p.wires.threeWire))
		if first && (s.data || !p.wires.threeWire) && p.decoder.replying() && p.wires.output[SDA] {
			p.breach("the host still drove SDA when the reply to command %02X began", p.decoder.opcode)
		}
		return
	}
	now, within := p.Now(), s.count > 0
	p.shiftBit(p.wires.high(SDA))
	if s.chipDrives && p.wires.output[SDA] {
		p.breach("the host drove SDA against the reply to command %02X", p.decoder.opcode)
	}
	if within {
		p.checkPeriod(now-s.lastRise, s.reading)
	}
	s.lastRise = now
}

func (p *Panel) checkPeriod(period time.Duration, reading bool) {
	if reading && period < p.model.readPeriod {
		p.breach("the clock is too fast for reading: its period must be at least %v", p.model.readPeriod)
	} else if period < p.model.writePeriod {
		p.breach("the clock is too fast: its period must be at least %v", p.model.writePeriod)
	}
}

// shiftBit is one rising edge, with the level that the host puts on the data line.
func (p *Panel) shiftBit(host bool) {
	s := &p.shifter
	host = p.onDataLine(bit(host)) != 0
	s.chipDrives = false
	place := s.count - int(bit(p.wires.threeWire))
	s.count++
	if place < 0 {
		s.data, s.reading = host, false
		return
	}
	if place == 0 {
		if !p.wires.threeWire {
			s.data = p.wires.high(DC)
		}
		if s.reading = s.data && p.decoder.replying(); s.reading {
			s.reply, s.answered = p.readByte()
		}
	}
	s.word = s.word<<1 | bit(host)
	s.chipDrives, s.chipLevel = s.reading && s.answered, s.reply&(0x80>>place) != 0
	if place < 7 {
		return
	}
	if s.count = 0; !s.reading {
		p.writeWord(s.data, s.word)
	}
}

// shiftByte is eight clock cycles. It returns what the data line carried.
func (p *Panel) shiftByte(host byte) (line byte) {
	switch {
	case !p.listening():
		line = host
	case p.wires.threeWire || p.shifter.count > 0:
		for mask := byte(0x80); mask != 0; mask >>= 1 {
			level := host&mask != 0
			if p.shiftBit(level); p.shifter.chipDrives {
				level = p.shifter.chipLevel
			}
			line = line<<1 | bit(level)
		}
	case p.wires.high(DC) && p.decoder.replying():
		var answered bool
		if line, answered = p.readByte(); !answered {
			line = host
		}
	default:
		line = host
		p.writeWord(p.wires.high(DC), p.onDataLine(host))
	}
	return p.onDataLine(line)
}
