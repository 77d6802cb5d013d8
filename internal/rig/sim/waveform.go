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
