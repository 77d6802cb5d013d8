package sim

import "slices"

// keep takes a byte of a RAM plane, while the glass is watched.
func (c *sixByte) keep(plane, n int, b byte) {
	if c.drives != nil {
		c.planes[plane] = append(c.planes[plane][:min(n, len(c.planes[plane]))], b)
	}
}

// drive follows CDI's tables of DDX. It takes whole planes, and no window.
func (c *sixByte) drive(bw bool) Drive {
	size, cdi, power := c.register(opTRES), c.register(opCDI), c.register(opPWR)
	d := Drive{planes: [2][]byte{slices.Clone(c.planes[0]), slices.Clone(c.planes[1])}, stride: int(size[0]) / 8}
	if len(size) == 4 {
		d.stride = (int(size[0])<<8 | int(size[1])) / 8
	}
	ddx := int(cdi[0] >> 4 & 3)
	if len(cdi) == 2 {
		ddx = int(cdi[0] & 3)
	}
	r := c.rails(power[2], power[3], power[len(power)-1])
	for kind := range d.Frames {
		first, second := kind>>1 == ddx&1, kind&1 == ddx&1 // as black/white bits, they are white
		var table byte
		switch {
		case c.monochrome && ddx&2 != 0 && first == second:
			continue
		case c.monochrome:
			table = opLUTBB - bit(second)
		case bw && ddx&2 != 0:
			table = opLUTWB - bit(second)
		case bw:
			table = [2][2]byte{{opLUTBB, opLUTBW}, {opLUTWB, opLUTWW}}[bit(first)][bit(second)]
		case kind&1 != ddx>>1: // red
			table = opLUTBW
		default:
			table = opLUTBB - bit(first)
		}
		d.Frames[kind] = r.across(c.family.outputs(table, bw), c.family.outputs(opLUTC, bw))
	}
	return d
}

func (c *ultraChip) outputs(opcode byte, bw bool) (outputs []output) {
	table := c.register(opcode)
	states, playing := c.playing(bw)
	for n, frames := range c.frames(table) {
		switch length := c.frame(c.rateCode(min(n, 7))); {
		case n == states || frames == 0 && c.emptyEnds:
			return outputs
		case playing>>n&1 == 0:
		case c.sevenBytes:
			outputs = append(outputs, sevenByteOutputs(table[7*n:], length)...)
		default:
			outputs = append(outputs, sixByteOutputs(table[6*n+len(table)%6*int(bit(c.masksFirst)):], length)...)
		}
	}
	return outputs
}

func (c *jadard) outputs(opcode byte, bw bool) (outputs []output) {
	for n := range c.stateCounts(bw)[opcode] {
		outputs = append(outputs, sixByteOutputs(c.register(opcode)[6*n:], pllFrame(c.register(opPLL)[0]))...)
	}
	return outputs
}
