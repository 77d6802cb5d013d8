// Package sim simulates e-paper panels below periph's gpio and spi interfaces.
//
// It takes no opcode, offset or sequence from the packages that it tests, so that
// a mistake in them cannot cancel here. It is as strict as the datasheets, and
// notes each breach of them. What they leave open, such as how long a burn takes,
// is a stand-in and is called so.
package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// Panel is one simulated panel with its wires. It is safe for concurrent use.
type Panel struct {
	clock clock

	mu         sync.Mutex
	chip       *chip.Chip
	model      model
	controller controller
	wires      wires
	shifter    shifter
	commands   [256]*command // by opcode; a map is too slow for a look-up per RAM byte
	decoder    decoder
	otp        memory
	busy       []interval
	rampEnd    time.Duration // of the latest power-on
	asleep     bool
	driveOn    bool

	temperature chip.Temperature
	supply      chip.Millivolts
	vcom        chip.Millivolts

	faults    map[Fault]bool
	unplugged bool
	noise     *rand.Rand
	failures  failures

	breaches    []string
	lastRefresh *Refresh
	drives      []Drive // nil unless the glass is watched
}

// Refresh is what a panel played for one display update.
type Refresh struct {
	Range    int           // the OTP block that it came from, or FromRegisters
	Frames   int           // of the longest table
	Waveform time.Duration // of those frames. BUSY lasts a little longer
}

// FromRegisters is the Range of a waveform that the host sent.
const FromRegisters = -1

// New returns a blank panel at 23 °C, on a 3.3 V supply, whose VCOM measures -1.5 V.
// It follows the chip's OTP layout only if that is one that a user supplied.
func New(c *chip.Chip) (*Panel, error) {
	m, ok := models[c.ID]
	if !ok {
		return nil, fmt.Errorf("there is no simulated %s: use a real fixture", c)
	}
	if c.OTP.Layout.Custom {
		m.layout, m.vendor = suppliedLayout(&c.OTP.Layout), c.OTP.VendorAreas
	}
	p := &Panel{
		chip: c, model: m, wires: idleWires(), otp: newMemory(m),
		temperature: 23 * chip.Degree, supply: 3300, vcom: -1500,
		faults: map[Fault]bool{}, noise: rand.New(rand.NewPCG(1, 2)),
	}
	p.controller = m.build(p)
	p.restart()
	return p, nil
}

// Chip is the panel's controller.
func (p *Panel) Chip() *chip.Chip { return p.chip }

// lock brings the panel up to the present, and holds it until the result is called.
func (p *Panel) lock() (unlock func()) {
	p.mu.Lock()
	p.advanceBurn()
	return p.mu.Unlock
}

// restart is what a hardware reset or a new supply does.
func (p *Panel) restart() {
	p.busy, p.asleep, p.driveOn = nil, false, false
	p.decoder = decoder{}
	p.shifter.count = 0
	p.controller.reset()
}

const maxBreaches = 50

func (p *Panel) breach(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); len(p.breaches) < maxBreaches && !slices.Contains(p.breaches, text) {
		p.breaches = append(p.breaches, text)
	}
}

// require notes a breach by the current command unless its condition holds.
func (p *Panel) require(holds bool, what string) bool {
	if !holds {
		p.breach("command %02X needs %s", p.decoder.opcode, what)
	}
	return holds
}

// Breaches lists what the host did against the datasheets, each once.
func (p *Panel) Breaches() []string {
	defer p.lock()()
	return slices.Clone(p.breaches)
}

// VPPOn reports whether the host has the programming voltage switched on.
func (p *Panel) VPPOn() bool {
	defer p.lock()()
	return p.wires.high(VPP)
}

// VPPWasOn reports whether the host ever switched the programming voltage on.
func (p *Panel) VPPWasOn() bool {
	defer p.lock()()
	return p.otp.sawVPP
}

// DriveOn reports whether the chip is making the high voltages that drive the glass.
func (p *Panel) DriveOn() bool {
	defer p.lock()()
	return p.driveOn
}

// LastRefresh returns the latest display update, if there was one.
func (p *Panel) LastRefresh() (Refresh, bool) {
	defer p.lock()()
	if p.lastRefresh == nil {
		return Refresh{}, false
	}
	return *p.lastRefresh, true
}

// Register returns what the chip holds of a command's parameters.
func (p *Panel) Register(opcode byte) []byte {
	defer p.lock()()
	return slices.Clone(p.register(opcode))
}

// SetTemperature sets what the chip's sensor reads.
func (p *Panel) SetTemperature(t chip.Temperature) {
	defer p.lock()()
	p.temperature = min(max(t, -128*chip.Degree), 127*chip.Degree)
}

// SetSupply sets the supply that the chip's low-voltage detector sees.
func (p *Panel) SetSupply(v chip.Millivolts) {
	defer p.lock()()
	p.supply = v
}

// SetVCOM sets what the chip finds when it measures VCOM.
func (p *Panel) SetVCOM(v chip.Millivolts) {
	defer p.lock()()
	p.vcom = v
}

// SetLayout moves the place where the chip looks for each range's waveform. It
// leaves the OTP's bytes where they are.
func (p *Panel) SetLayout(firstBlock, stride int) {
	defer p.lock()()
	p.model.layout.firstBlock, p.model.layout.stride = firstBlock, stride
}

// wholeDegrees is the temperature as an 8-bit sensor reads it.
func (p *Panel) wholeDegrees() int { return int(p.temperature >> 4) }
