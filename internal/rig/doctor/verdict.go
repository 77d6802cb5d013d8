package doctor

import (
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
)

const needsAnswer = "needs a panel that responds"

func (f findings) resetCheck() Check {
	switch {
	case !f.Alive():
		return Check{"reset", Untested, needsAnswer, nil}
	case !f.Woke:
		return Check{"reset", Fail, "a reset did not wake the chip from deep sleep. Mend RST, then cut the panel's power to wake it", []string{"RST"}}
	}
	return Check{"reset", Pass, "a reset woke the chip from deep sleep", nil}
}

func (f findings) busyCheck() Check {
	busy := []string{"BUSY"}
	switch {
	case f.Pulsed:
		return Check{"busy", Pass, "BUSY followed the chip as it powered up", nil}
	case f.Replied && f.Idle:
		return Check{"busy", Fail, "the chip answers, but BUSY did not follow it as it powered up: the wire is shorted, open or on another pin", busy}
	case f.Replied:
		return Check{"busy", Fail, "the chip answers, but BUSY always says busy: the wire is open, shorted or on another pin", busy}
	case !f.Idle:
		return Check{"busy", Fail, "BUSY says busy after a reset, as it also does with no panel, no power, RST held low, or a chip of another family", []string{"VCI", "BUSY", "RST"}}
	}
	return Check{"busy", Untested, "BUSY says idle; to see it move " + needsAnswer, nil}
}

func (f findings) writeCheck(c *chip.Chip) Check {
	fail := func(detail string, wires ...string) Check { return Check{"write", Fail, detail, wires} }
	switch {
	case f.Alive():
		return Check{"write", Pass, "the chip obeyed a command", nil}
	case f.line == fixture.DataHigh:
		return fail("no command got through, and the data line stays high: look for a short to the supply", "SDA")
	case f.line == fixture.DataLow:
		return fail("no command got through, and the data line reads low: look for a short to ground", "SDA")
	case !f.Idle:
		return fail(fmt.Sprintf("nothing answers: check that the panel's cable is seated the right way up, that it has 3.3 V, and that its chip is %s", c.Name), "VCI", "GND")
	case f.Mute:
		return fail("BUSY did not move, and this chip has no other way to answer: check these wires, and that the panel has power", "SCK", "SDA", "CS", "DC", "BS", "RST", "BUSY")
	}
	return fail("no command got through: check these wires, that BS is low for wires = 4 and high for wires = 3, and that the panel has power "+
		"(a chip left in deep sleep also needs RST)", "SCK", "SDA", "CS", "DC", "BS", "RST")
}

func (f findings) readCheck() Check {
	switch {
	case f.Mute:
		return Check{"read-back", Untested, "this chip cannot be read over SPI, so nothing shows that data arrives whole; try needs no more", nil}
	case !f.Alive():
		return Check{"read-back", Untested, needsAnswer, nil}
	case !f.Replied:
		return Check{"read-back", Fail, "the chip hears, but its answers do not arrive. Most boards are wired to write only: the panel answers on " +
			"the same data pin, and they leave MISO open or pass that pin through a one-way level shifter. Join MISO to the data pin and " +
			`feed MOSI through 1 kΩ (data = "resistor"), or use transport = "gpio" or "serial", which turn one pin round, with no one-way part in the line. Only try works without that`, []string{"SDA", "MISO"}}
	case !f.Steady:
		return Check{"read-back", Fail, "long reads differ from one another: lower read_hz, shorten the wires and check the ground", []string{"SDA", "SCK", "GND"}}
	}
	return Check{"read-back", Pass, "the chip answered, and 3 long reads agreed", nil}
}
