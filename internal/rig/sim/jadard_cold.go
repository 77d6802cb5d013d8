package sim

import "time"

// Display flow B of JD79686 (User Guide 2.2 and 3.2).
const (
	coldBelow = 10 // °C
	coldRest  = 5 * time.Second
)

// coldFlow follows a refresh in the cold.
type coldFlow struct {
	gateFloats    bool // F8 92 00
	refreshedCold bool // since the last power-off
	restsUntil    time.Duration
}

func (c *jadard) checkedRefresh() {
	c.require(c.unlocked, "the start-up sequence (08 00, F8 60 A5)")
	if c.refreshedCold = c.driveOn && c.sensed < coldBelow; c.refreshedCold {
		c.require(c.gateFloats, "F8 92 00 below 10 °C")
	}
	c.refresh()
}

func (c *jadard) powerOffToRest() {
	c.powerOff()
	if c.refreshedCold {
		c.refreshedCold, c.restsUntil = false, c.Now()+powerOffTime+coldRest
	}
}

func (c *jadard) restedPowerOn() {
	c.require(c.Now() >= c.restsUntil, "5 s of rest after a refresh below 10 °C")
	c.powerOn()
}
