package sim

import (
	"hash/crc32"
	"slices"
)

// What a Solomon chip stores outside its image. Their real addresses are not
// published; here they follow the image.
const (
	extraOptions     = 0
	extraUserID      = 10
	extraVCOM        = 20 // the default slot, then the spare
	solomonExtraSize = 22
)

func (c *solomon) extra(offset, size int) []byte {
	return slices.Clone(c.otp.cells[c.model.imageSize+offset:][:size])
}

func (c *solomon) vcomSlot() int { return extraVCOM + int(c.extra(extraOptions, 1)[0]>>7) }

// axis is one direction of the RAM window.
type axis struct {
	counter     *int
	first, last int
	rising      bool
}

// step moves the counter on, and reports whether it went round.
func (a axis) step() (wrapped bool) {
	switch {
	case *a.counter == a.last:
		*a.counter = a.first
		return true
	case a.rising:
		*a.counter++
	default:
		*a.counter--
	}
	return false
}

func (c *solomon) window() (x, y axis) {
	xs, ys, mode := c.register(ssdWindowX), c.register(ssdWindowY), c.register(ssdEntryMode)[0]
	return axis{&c.x, c.column(xs), c.column(xs[len(xs)/2:]), mode&0x01 != 0}, axis{&c.y, c.row(ys), c.row(ys[len(ys)/2:]), mode&0x02 != 0}
}

// next returns the RAM byte at the address counter, and moves that on.
func (c *solomon) next(plane int) *byte {
	var at *byte
	if c.require(c.x >= 0 && c.x < c.columns && c.y >= 0 && c.y < c.rows, "an address inside the RAM") {
		at = &c.planes[plane][c.y*c.columns+c.x]
	} else {
		at = new(byte)
	}
	inner, outer := c.window()
	if c.register(ssdEntryMode)[0]&0x04 != 0 {
		inner, outer = outer, inner
	}
	if inner.step() {
		outer.step()
	}
	return at
}

func (c *solomon) chosenPlane() int { return int(c.register(ssdRAMOption)[0] & 0x01) }

func (c *solomon) readRAM(n int) (byte, bool) {
	if n == 0 {
		return dummyByte, true
	}
	return *c.next(c.chosenPlane()), true
}

func (c *solomon) walk(plane, size int) []byte {
	data := make([]byte, size)
	for i := range data {
		data[i] = *c.next(plane)
	}
	return data
}

func (c *solomon) loadImage() {
	if c.needsClock() {
		for _, b := range c.image() {
			*c.next(0) = b
		}
		c.busyFor(shortStep)
	}
}

// computeCRC uses a stand-in formula, as the chips' own is not published.
func (c *solomon) computeCRC() {
	x, y := c.window()
	size := (max(x.last-x.first, x.first-x.last) + 1) * (max(y.last-y.first, y.first-y.last) + 1)
	if option := c.register(ssdRAMOption); c.extended && option[0]&0x10 != 0 {
		size = int(option[1]) | int(option[2])<<8
	}
	oldX, oldY := c.x, c.y
	c.x, c.y = x.first, y.first
	c.crc = uint16(crc32.ChecksumIEEE(c.walk(c.chosenPlane(), size)))
	c.x, c.y = oldX, oldY
	c.busyFor(shortStep)
}

func signed12(value int) int { return int(int16(value<<4) >> 4) }

// loadSlot loads the last slot of the mode whose range holds the temperature register.
func (c *solomon) loadSlot(mode2 bool) (found bool) {
	l, register := &c.model.layout, c.register(ssdTemperature)
	for n := l.ranges - 1; n >= 0; n-- {
		b := c.image()[l.boundaries+n*c.block.boundsSize():]
		t, low, high := int(int8(register[0])), int(int8(b[0])), int(int8(b[1]))
		if !c.block.wholeDegrees {
			t = signed12(int(register[0])<<4 | int(register[1]>>4))
			low, high = signed12(int(b[1]&0x0F)<<8|int(b[0])), signed12(int(b[2])<<4|int(b[1]>>4))
		}
		if low < t && t <= high && c.register(ssdOptions)[1+n/8]>>(n%8)&1 == bit(mode2) {
			c.load(c.image(), l.firstBlock+n*l.stride, l.bw)
			c.loaded, c.written, c.overrun = n, 0, false
			return true
		}
	}
	return false
}

// imageStage takes the image from the address counter on, wherever that is.
func (c *solomon) imageStage() stage {
	x, y := c.window()
	c.require(c.register(ssdEntryMode)[0] == 0x03 && x.first == 0 && x.last == c.columns-1 && y.first == 0 && y.last == c.rows-1,
		"entry mode 03 and the whole RAM as its window")
	c.require(c.x == 0 && c.y == 0, "the address counter back at 0, 0")
	return stage{lasts: burnTime(c.model.imageSize), cells: c.changes(0, c.walk(0, c.model.imageSize)...)}
}

func (c *solomon) optionsStage() stage {
	data := make([]byte, extraVCOM)
	copy(data, c.register(ssdOptions))
	copy(data[extraUserID:], c.register(ssdUserID))
	return stage{lasts: burnTime(len(data)), cells: c.changes(c.model.imageSize+extraOptions, data...)}
}

func (c *solomon) vcomStage() stage {
	c.require(extraVCOM+int(c.register(ssdOptions)[0]>>7) == c.vcomSlot(), "its slot to be chosen in the OTP first (37, 36)")
	return stage{lasts: burnTime(1), cells: c.changes(c.model.imageSize+c.vcomSlot(), c.register(ssdVCOM)...)}
}

func (c *solomon) internalMode() bool {
	mode := c.register(ssdProgramMode)
	return len(mode) > 0 && mode[0]&0x03 == 0x03
}

func (c *solomon) program(what func() stage) {
	if !c.internalMode() {
		if c.needsClock() {
			c.burn(false, what())
		}
	} else if c.needsAnalog() && c.require(!c.wires.high(VPP), "external VPP to be off in the internal mode") {
		c.burn(true, what())
	}
}

// autoProgram is 0x17: one burn on the internal voltage, with its power steps.
func (c *solomon) autoProgram() {
	stages := map[byte]func() stage{ssdBurnImage: c.imageStage, ssdBurnOptions: c.optionsStage, ssdBurnVCOM: c.vcomStage}
	what := stages[c.register(ssdAutoProgram)[0]]
	if c.require(c.internalMode(), "the internal mode (39 03)") && c.require(what != nil, "2A, 30 or 36 as its parameter") &&
		c.require(!c.wires.high(VPP), "external VPP to be off in the internal mode") {
		burn := what()
		burn.lasts += analogOnTime + c.analogOff
		c.clockOn, c.driveOn = false, false
		c.burn(true, burn)
	}
}
