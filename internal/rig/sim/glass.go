package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// Frame is the voltage across a pixel for one scan: its source less the swing of VCOM.
// What floats, and a table that has ended, count as not driving.
type Frame struct {
	Voltage chip.Millivolts
	Length  time.Duration
}

// Drive is what one refresh did to the glass. It knows nothing of the border, of all gates
// being on, or of a VCOM that swings to the gate rails. Rail codes are read by chip's scales.
type Drive struct {
	// Frames has what each kind of pixel got, by its two bits of RAM.
	Frames [4][]Frame

	planes [2][]byte
	stride int
}

// Kind is a pixel's index in Frames. The coordinates are those of the RAM.
func (d *Drive) Kind(x, y int) int {
	at, shift := y*d.stride+x/8, 7-x%8
	return int(d.planes[0][at]>>shift&1<<1 | d.planes[1][at]>>shift&1)
}

// WatchGlass makes the panel keep every frame of each refresh from now on, for Drives.
func (p *Panel) WatchGlass() {
	defer p.lock()()
	p.drives = []Drive{}
}

// Drives lists the refreshes since WatchGlass.
func (p *Panel) Drives() []Drive {
	defer p.lock()()
	return slices.Clone(p.drives)
}

// output is a table's level code for one frame.
type output struct {
	level  byte
	length time.Duration
}

// phase is frames of one level.
func phase(level, frames byte, length time.Duration) []output {
	return slices.Repeat([]output{{level & 3, length}}, int(frames))
}

// group plays two pairs of phases, each so often, and all of that so often.
func group(levels byte, frames [4]byte, ab, cd, runs int, length time.Duration) []output {
	pair := func(n, runs int) []output {
		return slices.Repeat(append(phase(levels>>(6-2*n), frames[n], length), phase(levels>>(4-2*n), frames[n+1], length)...), runs)
	}
	return slices.Repeat(append(pair(0, ab), pair(2, cd)...), runs)
}

func sixByteOutputs(s []byte, length time.Duration) []output {
	return group(s[0], [4]byte(s[1:]), 1, 1, int(s[5]), length)
}

func sevenByteOutputs(g []byte, length time.Duration) []output {
	var levels byte
	var frames [4]byte
	for n, b := range g[1:5] {
		levels, frames[n] = levels<<2|b>>6, b&0x3F
	}
	return group(levels, frames, int(g[5]), int(g[6]), int(g[0]), length)
}

// rails are the voltages of the four level codes in a pixel table.
type rails [4]chip.Millivolts

func (p *Panel) rails(high, low, colour byte) rails {
	c := p.chip
	r := rails{1: c.VSH.Value(high & c.VSH.Mask()), 2: c.VSL.Value(low & c.VSL.Mask())}
	if c.HasColourRail() {
		r[3] = c.VSHR.Value(colour & c.VSHR.Mask())
	}
	return r
}

func (r rails) across(source, vcom []output) []Frame {
	frames := make([]Frame, max(len(source), len(vcom)))
	for i, o := range source {
		frames[i] = Frame{r[o.level], o.length}
	}
	for i, o := range vcom {
		if frames[i].Length = cmp.Or(frames[i].Length, o.length); o.level != 3 {
			frames[i].Voltage -= r[o.level]
		}
	}
	return frames
}
