package doctor

import (
	"bytes"

	"github.com/lutstudio/lutstudio/chip"
)

// exercise is how a family's chips are made to show that they hear and can answer.
type exercise struct {
	// powerCycle switches the drive voltages on and off, which holds BUSY for long
	// enough to be seen over USB.
	powerCycle func(*bench) (pulsed, replied bool)
	// readsSteadily makes long reads and compares them.
	readsSteadily func(*bench) bool
	// sleep enters deep sleep, which only the reset line ends.
	sleep func(*bench)
	// harmless is a command that changes nothing.
	harmless byte
}

var exercises = map[chip.Family]exercise{
	chip.UltraChip: {flagPowerCycle, otpReadsSteadily, deepSleep, getFlags},
	chip.Jadard:    {jadardPowerCycle, otpReadsSteadily, jadardSleep, getFlags},
	chip.Solomon:   {solomonPowerCycle, solomonReadsSteadily, solomonSleep, solomonNOP},
}

// UltraChip and Jadard commands.
const (
	powerOff  = 0x02
	powerOn   = 0x04
	enterDeep = 0x07
	getFlags  = 0x71
	readOTP   = 0xA2

	poweredFlag = 0x04
)

const steadyReads = 3

func flagPowerCycle(b *bench) (pulsed, replied bool) {
	before := b.read(getFlags, 1)[0]
	b.write(powerOn)
	pulsed = b.settle()
	after := b.read(getFlags, 1)[0]
	b.write(powerOff)
	b.settle()
	return pulsed, before&poweredFlag == 0 && after&poweredFlag != 0
}

func otpReadsSteadily(b *bench) bool {
	read := func() []byte {
		return b.readWhenReady(readOTP, 1+b.fixture.Chip().OTP.Size)[1:] // less the dummy byte
	}
	first := read()
	for range steadyReads - 1 {
		if !bytes.Equal(first, read()) {
			return false
		}
	}
	return true
}

func deepSleep(b *bench) { b.write(enterDeep, 0xA5) }

// jadardPowerCycle starts as the User Guide (2.4.1) says that every use must, but
// only if BUSY has Jadard's polarity: on a Solomon chip, 0x08 is a burn command.
func jadardPowerCycle(b *bench) (pulsed, replied bool) {
	if _, idle := b.wait(); idle {
		b.write(0x08, 0x00)
		for _, setting := range [][]byte{{0x60, 0xA5}, {0x93, 0x18}, {0x73, 0x05}, {0x92, 0x08}, {0xA8, 0x3A}, {0x88, 0x06}} {
			b.write(0xF8, setting...)
		}
	}
	return flagPowerCycle(b)
}

// jadardSleep powers on first (User Guide 2.1).
func jadardSleep(b *bench) {
	b.write(powerOn)
	b.settle()
	deepSleep(b)
}

// Solomon commands.
const (
	solomonDeepSleep = 0x10
	solomonActivate  = 0x20
	solomonSequence  = 0x22
	solomonWriteRAM  = 0x24
	solomonReadRAM   = 0x27
	solomonCounterX  = 0x4E
	solomonCounterY  = 0x4F
	solomonNOP       = 0x7F

	clockAndAnalogOn  = 0xC0
	clockAndAnalogOff = 0x03
)

func solomonPowerCycle(b *bench) (pulsed, replied bool) {
	step := func(sequence byte) bool {
		b.write(solomonSequence, sequence)
		b.write(solomonActivate)
		return b.settle()
	}
	pulsed = step(clockAndAnalogOn)
	step(clockAndAnalogOff)
	// A few wrong bits are noise, which the long reads report.
	const size = 32
	return pulsed, solomonEchoes(b, size) > size/2
}

func solomonReadsSteadily(b *bench) bool {
	size := b.fixture.Chip().OTP.Size
	for range steadyReads {
		if solomonEchoes(b, size) != size {
			return false
		}
	}
	return true
}

// solomonEchoes writes a pattern to RAM, and counts the bytes that come back.
func solomonEchoes(b *bench, size int) (equal int) {
	rewind := func() {
		b.write(solomonCounterX, 0)
		b.write(solomonCounterY, 0, 0)
	}
	pattern := make([]byte, size)
	for i := range pattern {
		pattern[i] = byte(0xA5 + 29*i)
	}
	rewind()
	b.write(solomonWriteRAM, pattern...)
	rewind()
	for i, got := range b.read(solomonReadRAM, 1+size)[1:] { // less the dummy byte
		if got == pattern[i] {
			equal++
		}
	}
	return equal
}

func solomonSleep(b *bench) { b.write(solomonDeepSleep, 0x01) }
