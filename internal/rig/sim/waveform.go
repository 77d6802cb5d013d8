package sim

import "time"

// undefinedFrame stands in where a rate code has no meaning.
const undefinedFrame = time.Second / 50

// pllFrame is the length of a frame for a PLL code, M<<3 | N.
func pllFrame(code byte) (frame time.Duration, defined bool) {
	hertz := [64]time.Duration{
		0x09: 29, 14, 10, 7, 6, 5, 4,
		0x11: 57, 29, 19, 14, 11, 10, 8,
		0x19: 86, 43, 29, 21, 17, 14, 12,
		0x21: 114, 57, 38, 29, 23, 19, 16,
		0x29: 150, 72, 48, 36, 29, 24, 20,
		0x31: 171, 86, 57, 43, 34, 29, 24,
		0x39: 200, 100, 67, 50, 40, 33, 29,
	}[code&0x3F]
	if hertz == 0 {
		return undefinedFrame, false
	}
	return time.Second / hertz, true
}

// sixByteFrames counts the frames in the first states of a table, and returns the
// level of the last phase that ran.
func sixByteFrames(table []byte, states int, emptyEnds bool) (frames int, lastLevel byte) {
	for n := range min(states, len(table)/6) {
		state, before := table[6*n:], frames
		for phase := range 4 {
			if count := int(state[1+phase]) * int(state[5]); count > 0 {
				frames, lastLevel = frames+count, state[0]>>(6-2*phase)&3
			}
		}
		if emptyEnds && frames == before {
			break
		}
	}
	return frames, lastLevel
}

// solomonFrame is the length of a frame for an FR code.
func solomonFrame(code byte) (frame time.Duration, defined bool) {
	halfHertz := time.Duration(code) * 50
	if code > 8 {
		halfHertz = time.Duration(code-8)*50 + 25
	}
	if code == 0 {
		return undefinedFrame, false
	}
	return 2 * time.Second / halfHertz, true
}

// timing is the length of a Solomon waveform.
type timing struct {
	frames    int
	duration  time.Duration
	lastFrame time.Duration
	undefined bool // some frames have no defined rate
}

func (t *timing) add(frames int, rate byte) {
	if frames > 0 {
		frame, defined := solomonFrame(rate)
		t.frames, t.duration = t.frames+frames, t.duration+time.Duration(frames)*frame
		t.lastFrame, t.undefined = frame, t.undefined || !defined
	}
}

// time153 times the block whose tables share 12 groups, with repeats less one.
func time153(lut []byte) (t timing) {
	for n := range 12 {
		g := lut[60+7*n:]
		ab, cd := (int(g[0])+int(g[1]))*(int(g[2])+1), (int(g[3])+int(g[4]))*(int(g[5])+1)
		t.add((ab+cd)*(int(g[6])+1), lut[144+n/2]>>(4-4*(n%2))&0x0F)
	}
	return t
}

// time227 times the longest table: 4 of 8 groups in display mode 1, 5 of 6 in mode 2.
func time227(lut []byte, mode2 bool) (t timing) {
	tables, groups, longest := 4, 8, 0
	if mode2 {
		tables, groups = 5, 6
	}
	for table := range tables {
		frames := 0
		for n := range groups {
			g := lut[7*(table*groups+n):]
			frames += int(g[0]) * (int(g[5])*int(g[1]&0x3F+g[2]&0x3F) + int(g[6])*int(g[3]&0x3F+g[4]&0x3F))
		}
		longest = max(longest, frames)
	}
	t.add(longest, lut[224]&0x0F)
	return t
}
