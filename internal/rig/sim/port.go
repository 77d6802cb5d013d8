package sim

import (
	"errors"
	"fmt"
	"time"

	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
)

// Spidev returns an SPI port with the limits of periph's Linux driver. In full
// duplex, MISO is on the data line and MOSI reaches it through a resistor.
// ownSelect says that the port's chip select is wired to the panel.
func (p *Panel) Spidev(ownSelect bool) spi.PortCloser {
	return &spidev{port: port{panel: p, ownSelect: ownSelect, maxTransfer: 4096}}
}

// FT232H returns an SPI port with the limits of periph's FTDI driver, wired as
// Spidev is in full duplex.
func (p *Panel) FT232H() spi.PortCloser { return &ft232h{port{panel: p, maxTransfer: 65536}} }

// port is what the two adapters share.
type port struct {
	panel       *Panel
	maxTransfer int
	ownSelect   bool
	halfDuplex  bool
	rate        physic.Frequency
}

func (s *port) String() string { return "simulated SPI" }
func (s *port) Close() error   { return nil }

func (s *port) Duplex() conn.Duplex {
	if s.halfDuplex {
		return conn.Half
	}
	return conn.Full
}

func checkFormat(rate physic.Frequency, mode spi.Mode, bits int) error {
	if rate < 100*physic.Hertz || mode&^(spi.HalfDuplex|spi.NoCS) != spi.Mode0 || bits != 8 {
		return fmt.Errorf("%v, %v and %d-bit words: the panel takes mode 0 with the highest bit first, and the port 8-bit words from 100 Hz", rate, mode, bits)
	}
	return nil
}

func (s *port) transfer(packets []spi.Packet) error {
	total := 0
	for _, packet := range packets {
		if len(packet.W) > 0 && len(packet.R) > 0 && (s.halfDuplex || len(packet.W) != len(packet.R)) {
			return errors.New("a packet that writes and reads needs full duplex and buffers of one size")
		}
		total += max(len(packet.W), len(packet.R))
	}
	if total == 0 || total > s.maxTransfer {
		return fmt.Errorf("a transfer has 1 to %d bytes, not %d", s.maxTransfer, total)
	}
	p := s.panel
	began := p.Now()
	p.clock.pass(time.Duration(total*8)*s.rate.Period(), true)
	defer p.lock()()
	p.shifter.began = began
	err := p.countOperation()
	for _, packet := range packets {
		if err == nil {
			s.selectPanel(true)
			s.shift(packet)
		}
		s.selectPanel(packet.KeepCS && err == nil)
	}
	return err
}

func (s *port) selectPanel(on bool) {
	if s.ownSelect {
		s.panel.drive(CS, !on)
	}
}

func (s *port) shift(packet spi.Packet) {
	p := s.panel
	for i := range max(len(packet.W), len(packet.R)) {
		host := byte(0xFF) // a released line floats high
		if len(packet.W) > 0 {
			host = packet.W[i]
		} else if !s.halfDuplex {
			host = 0x00
		}
		line := p.shiftByte(host)
		if p.faults[WriteOnly] {
			line = 0x00
		}
		if len(packet.R) > 0 {
			packet.R[i] = line
		}
	}
	if p.listening() {
		replied := p.decoder.replying() && p.decoder.position > 0
		p.checkPeriod(s.rate.Period(), replied)
		if replied && s.halfDuplex && len(packet.W) > 0 {
			p.breach("the host drove SDA against the reply to command %02X", p.decoder.opcode)
		}
	}
}

type spidev struct {
	port
	connected physic.Frequency
}

func (s *spidev) Connect(rate physic.Frequency, mode spi.Mode, bits int) (spi.Conn, error) {
	if s.rate != 0 {
		return nil, errors.New("the port can be connected only once")
	}
	if err := checkFormat(rate, mode, bits); err != nil {
		return nil, err
	}
	s.rate, s.halfDuplex = rate, mode&spi.HalfDuplex != 0
	s.ownSelect = s.ownSelect && mode&spi.NoCS == 0
	s.connected = rate
	return s, nil
}

func (s *spidev) LimitSpeed(rate physic.Frequency) error {
	s.rate = min(rate, s.connected)
	return nil
}

func (s *spidev) MaxTxSize() int                       { return s.maxTransfer }
func (s *spidev) TxPackets(packets []spi.Packet) error { return s.transfer(packets) }

func (s *spidev) Tx(w, r []byte) error {
	if s.halfDuplex && len(w) > 0 && len(r) > 0 {
		return s.transfer([]spi.Packet{{W: w, KeepCS: true}, {R: r}})
	}
	return s.transfer([]spi.Packet{{W: w, R: r}})
}

type ft232h struct{ port }

func (s *ft232h) Connect(rate physic.Frequency, mode spi.Mode, bits int) (spi.Conn, error) {
	if mode&spi.HalfDuplex != 0 {
		return nil, errors.New("the FT232H has no half duplex")
	}
	if err := checkFormat(rate, mode, bits); err != nil {
		return nil, err
	}
	s.ownSelect = mode&spi.NoCS == 0
	return s, s.LimitSpeed(rate)
}

// LimitSpeed only ever lowers the rate, and rounds the divider down, so the clock
// can be faster than was asked.
func (s *ft232h) LimitSpeed(rate physic.Frequency) error {
	const base = 30 * physic.MegaHertz
	if s.rate == 0 || rate < s.rate {
		s.rate = base / (base / min(rate, base))
	}
	return nil
}

func (s *ft232h) Tx(w, r []byte) error { return s.transfer([]spi.Packet{{W: w, R: r}}) }

func (s *ft232h) TxPackets(packets []spi.Packet) error {
	for _, packet := range packets {
		if packet.KeepCS {
			return errors.New("the FT232H cannot keep CS low after a packet")
		}
	}
	return s.transfer(packets)
}
