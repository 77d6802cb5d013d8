package sim

import (
	"cmp"
	"time"
)

// solomonFrame is the length of a frame for an FR code.
func solomonFrame(code byte) time.Duration {
	halfHertz := time.Duration(code) * 50
	if code > 8 {
		halfHertz = time.Duration(code-8)*50 + 25
	}
	if code == 0 {
		return 0
	}
	return 2 * time.Second / halfHertz
}

// timing is the length of a Solomon waveform.
type timing struct {
	frames    int
	duration  time.Duration
	lastFrame time.Duration
	undefined bool // some frames have no defined rate
}

// add counts frames of a length, which is 0 where that is not defined.
func (t *timing) add(frames int, frame time.Duration) {
	if frames > 0 {
		t.undefined, frame = t.undefined || frame == 0, cmp.Or(frame, undefinedFrame)
		t.frames, t.duration = t.frames+frames, t.duration+time.Duration(frames)*frame
		t.lastFrame = frame
	}
}

// time153 times the block whose tables share 12 groups, with repeats less one.
func time153(_ *solomon, lut []byte, _ bool) (t timing) {
	for n := range 12 {
		g := lut[60+7*n:]
		ab, cd := (int(g[0])+int(g[1]))*(int(g[2])+1), (int(g[3])+int(g[4]))*(int(g[5])+1)
		t.add((ab+cd)*(int(g[6])+1), solomonFrame(highFirst(lut[144:], n)))
	}
	return t
}

// time227 times the longest table: 4 of 8 groups in display mode 1, 5 of 6 in mode 2.
func time227(_ *solomon, lut []byte, mode2 bool) (t timing) {
	tables, groups, longest := 4, 8, 0
	if mode2 {
		tables, groups = 5, 6
	}
	for table := range tables {
		frames := 0
		for n := range groups {
			frames += sevenByteFrames(lut[7*(table*groups+n):])
		}
		longest = max(longest, frames)
	}
	t.add(longest, solomonFrame(lut[224]&0x0F))
	return t
}

// highFirst is nibble n, counted from the top of the first byte.
func highFirst(data []byte, n int) byte { return data[n/2] >> (4 - 4*(n%2)) & 0x0F }

// lineFrame is a frame of the gates and the dummy lines, or 0 if the line time is not known.
func (c *solomon) lineFrame() time.Duration {
	lines := c.row(c.register(ssdGates)) + 1 + int(c.register(ssdDummyLines)[0]&0x7F)
	return time.Duration(lines*c.block.lineTimes[c.register(ssdLineTime)[0]&0x0F]) * time.Microsecond
}

// groupFrames counts one of the groups that follow five tables of levels: four phases and a repeat less one.
func groupFrames(lut []byte, groups, n int) int {
	g := lut[5*groups+5*n:]
	return (int(g[0]) + int(g[1]) + int(g[2]) + int(g[3])) * (int(g[4]) + 1)
}

func timeGroups(c *solomon, lut []byte, _ bool) (t timing) {
	for n := range len(lut) / 10 {
		t.add(groupFrames(lut, len(lut)/10, n), c.lineFrame())
	}
	return t
}

// time105 takes a rate code as so many times 25 Hz, up to 8. SSD1677 gives no coding.
func time105(_ *solomon, lut []byte, _ bool) (t timing) {
	for n := range 10 {
		var frame time.Duration
		if code := highFirst(lut[100:], n); code <= 8 {
			frame = solomonFrame(code)
		}
		t.add(groupFrames(lut, 10, n), frame)
	}
	return t
}

// time30 times twenty phases of a nibble each.
func time30(c *solomon, lut []byte, _ bool) (t timing) {
	for _, b := range lut[20:] {
		t.add(int(b&0x0F+b>>4), c.lineFrame())
	}
	return t
}

// time29 times five pairs of phases, whose top bits make a repeat less one.
func time29(c *solomon, lut []byte, _ bool) (t timing) {
	for n := range 5 {
		a, b := int(lut[16+2*n]), int(lut[17+2*n])
		t.add((a&0x1F+b&0x1F)*(a>>5+8*(b>>5)+1), c.lineFrame())
	}
	return t
}
