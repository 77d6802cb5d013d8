package sim

import "time"

// shifter turns clock edges into words. The chip samples on the rising edge. Each bit of
// its reply is valid from the falling edge before, where drivers such as MagTag's read it.
type shifter struct {
	count    int // bits of the current word so far
	word     byte
	data     bool // the word's DC bit
	reading  bool
	reply    byte
	answered bool // the chip has a reply to give in this word

	chipDrives, chipLevel bool
	lastRise              time.Duration
	began                 time.Duration // when the host began the present edge or transfer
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
	s.began = now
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
			p.takeReply()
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

// fetchReply brings the reply's next byte into the shifter, once.
func (p *Panel) fetchReply() {
	if !p.decoder.fetched {
		p.shifter.reply, p.shifter.answered = p.readByte()
		p.decoder.fetched = true
	}
}

// takeReply starts to clock that byte out, and reports whether there is one.
func (p *Panel) takeReply() (answered bool) {
	p.fetchReply()
	p.decoder.fetched = false
	return p.shifter.answered
}

// chipOutput is what the chip puts on the data line at present.
func (p *Panel) chipOutput() (level, drives bool) {
	s := &p.shifter
	place := s.count - int(bit(p.wires.threeWire))
	switch {
	case p.wires.high(SCK):
		return s.chipLevel, s.chipDrives
	case !p.listening() || !p.decoder.replying() || place < 0:
		return false, false
	case place > 0:
		return s.reply&(0x80>>place) != 0, s.reading && s.answered
	case p.wires.threeWire && s.data, !p.wires.threeWire && p.wires.high(DC):
		s.began = p.Now()
		p.fetchReply()
		return s.reply&0x80 != 0, s.answered
	}
	return false, false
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
		if line = host; p.takeReply() {
			line = p.shifter.reply
		}
	default:
		line = host
		p.writeWord(p.wires.high(DC), p.onDataLine(host))
	}
	return p.onDataLine(line)
}
