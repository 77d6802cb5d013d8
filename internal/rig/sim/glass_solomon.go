package sim

import "slices"

// vcomTable follows the four tables that are numbered by a pixel's bits, red<<1 | bw.
const vcomTable = 4

// drive takes a chip with one plane to compare it with the picture of its last refresh,
// also across a reset. That is a stand-in.
func (c *solomon) drive(mode2 bool) Drive {
	d := Drive{planes: [2][]byte{slices.Clone(c.planes[1]), slices.Clone(c.planes[0])}, stride: c.columns}
	codes := c.register(ssdSourceVoltages)
	r := c.rails(codes[0], codes[len(codes)-1], codes[len(codes)/2])
	if c.block.twoRails {
		copy(c.planes[1], c.planes[0])
	}
	for kind := range d.Frames {
		d.Frames[kind] = r.across(c.outputs(kind, mode2), c.outputs(vcomTable, mode2))
	}
	return d
}

func (c *solomon) outputs(table int, mode2 bool) (outputs []output) {
	lut := c.register(ssdLUT)
	switch {
	case c.block == block227:
		place, groups := [...]int{3, 2, 1, 1, 0}[table], 8
		if mode2 {
			place, groups = [...]int{4, 3, 2, 1, 0}[table], 6
		}
		for n := range groups {
			outputs = append(outputs, sevenByteOutputs(lut[7*(place*groups+n):], solomonFrame(lut[224]&0x0F))...)
		}
	case c.block == block153:
		for n := range 12 {
			g := lut[60+7*n:]
			outputs = append(outputs, group(lut[12*table+n], [4]byte{g[0], g[1], g[3], g[4]}, int(g[2])+1, int(g[5])+1, int(g[6])+1, solomonFrame(highFirst(lut[144:], n)))...)
		}
	case !c.block.twoRails:
		groups := len(lut) / 10
		for n := range groups {
			outputs = append(outputs, c.groupOutputs(lut, groups, table, n)...)
		}
	case table == vcomTable:
	case c.block == block30:
		for n := range 20 {
			outputs = append(outputs, phase(lut[n]>>(2*table), highFirst(lut[20:], n^1), c.lineFrame())...)
		}
	default:
		for n := range 5 {
			a, b := lut[16+2*n], lut[17+2*n]
			pair := append(phase(lut[2*n]>>(2*table), a&0x1F, c.lineFrame()), phase(lut[2*n+1]>>(2*table), b&0x1F, c.lineFrame())...)
			outputs = append(outputs, slices.Repeat(pair, int(a>>5+8*(b>>5))+1)...)
		}
	}
	return outputs
}

func (c *solomon) groupOutputs(lut []byte, groups, table, n int) []output {
	g := lut[5*groups+5*n:]
	if c.block == block105 {
		return group(lut[groups*table+n], [4]byte(g), 1, 1, int(g[4])+1, solomonFrame(highFirst(lut[100:], n)))
	}
	return group(lut[groups*table+n], [4]byte(g), 1, 1, int(g[4])+1, c.lineFrame())
}
