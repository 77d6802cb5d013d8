package sim

import "time"

// command says what a chip does with an opcode.
type command struct {
	defaults  []byte                 // its parameters after a reset, and so their number
	run       func()                 // after the last parameter, or at once if there is none
	write     func(n int, b byte)    // takes a stream of any length in place of parameters
	read      func(int) (byte, bool) // gives byte n of the reply, or leaves the line alone
	whileBusy bool                   // it is heard while the chip is busy
	whileRamp bool                   // it is heard while the supplies start

	register []byte
}

// commands is a chip's command table.
type commands map[byte]*command

// holds is a command that only keeps its parameters.
func holds(defaults ...byte) *command { return &command{defaults: defaults} }

// zeros is a register that resets to zeros.
func zeros(size int) *command { return &command{defaults: make([]byte, size)} }

// does is a command that acts once it has as many parameters as defaults.
func does(run func(), defaults ...byte) *command { return &command{run: run, defaults: defaults} }

// replies is a command whose whole reply is settled when it arrives.
func replies(reply func() []byte) *command {
	var bytes []byte
	return &command{
		run:  func() { bytes = reply() },
		read: func(n int) (byte, bool) { return byteOf(bytes, n) },
	}
}

func byteOf(reply []byte, n int) (b byte, answered bool) {
	if n >= len(reply) {
		return 0, false
	}
	return reply[n], true
}

// fetches is a command that holds BUSY for a while before its reply may be clocked.
func (p *Panel) fetches(lasts time.Duration, reply func() []byte) *command {
	return replies(func() []byte {
		p.decoder.readyAt = p.busyFor(lasts).to
		return reply()
	})
}

// status is a one-byte reply that can be read while the chip is busy.
func status(reply func() byte) *command {
	c := replies(func() []byte { return []byte{reply()} })
	c.whileBusy = true
	return c
}

// ignores is a command that has no effect, with any parameters.
func ignores() *command { return &command{write: func(int, byte) {}} }

// decoder follows the stream of commands and data.
type decoder struct {
	opcode     byte
	current    *command // nil before the first command, and for one that is not heard
	position   int
	deselected bool          // CS has risen since the opcode
	readyAt    time.Duration // when the reply may be clocked
	fetched    bool          // the shifter holds the reply's next byte already
}

func (d *decoder) replying() bool { return d.current != nil && d.current.read != nil }

func (p *Panel) register(opcode byte) []byte {
	if c := p.commands[opcode]; c != nil {
		return c.register
	}
	return nil
}

func (p *Panel) learn(table commands) {
	for opcode, c := range table {
		p.commands[opcode] = c
	}
}

func (p *Panel) resetRegisters() {
	for _, c := range &p.commands {
		if c != nil {
			c.register = append(c.register[:0], c.defaults...)
		}
	}
}

func (p *Panel) writeWord(data bool, b byte) {
	d := &p.decoder
	if !data {
		p.begin(b)
		return
	}
	c, n := d.current, d.position
	d.position++
	switch {
	case c == nil:
	case c.write != nil:
		c.write(n, b)
	case n < len(c.register):
		if c.register[n] = b; n == len(c.register)-1 && c.run != nil {
			c.run()
		}
	case !p.model.ignoresSurplus:
		p.breach("command %02X takes %d data bytes, but got more", d.opcode, len(c.register))
	}
}

func (p *Panel) begin(opcode byte) {
	d := &p.decoder
	*d = decoder{opcode: opcode}
	c := p.commands[opcode]
	switch {
	case p.Now() < p.wires.awakeAt:
		p.breach("command %02X came within %v of a reset, and was ignored", opcode, resetRecovery)
	case p.asleep:
		p.breach("command %02X came in deep sleep, which only a reset ends", opcode)
	case c == nil:
		p.breach("%s has no command %02X, or it is not simulated", p.chip.Name, opcode)
	case p.working() && !c.whileBusy && (!c.whileRamp || !p.ramping()):
		p.breach("command %02X came while the chip was busy, and was ignored", opcode)
	default:
		if d.current = c; len(c.defaults) == 0 && c.run != nil {
			c.run()
		}
	}
}

func (p *Panel) readByte() (b byte, answered bool) {
	d := &p.decoder
	// The status is exempt: Waveshare's Pico driver raises CS before it reads that from real panels.
	if p.model.readNeedsSelect && d.deselected && d.position == 0 && !d.current.whileBusy {
		p.breach("CS rose between command %02X and its reply", d.opcode)
		return 0, false
	}
	if p.shifter.began < d.readyAt {
		p.breach("the reply to command %02X was clocked before BUSY had cleared", d.opcode)
	}
	b, answered = d.current.read(d.position)
	d.position++
	return p.withNoise(b), answered
}

// dummyByte comes before a read of OTP or RAM. Its value is a stand-in.
const dummyByte = 0x00

// stale fills RAM as it is after power-up: with bytes that no burn should use.
func stale(size int) []byte {
	ram := make([]byte, size)
	for i := range ram {
		ram[i] = byte(i*73 + 0x5B)
	}
	return ram
}
