package sim

import "time"

// undefinedFrame stands in where a rate code has no meaning.
const undefinedFrame = time.Second / 50

// pllFrame is the length of a frame for a PLL code, M<<3 | N. Like its kin, it gives 0 for
// a code that has no meaning.
func pllFrame(code byte) time.Duration {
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
		return 0
	}
	return time.Second / hertz
}

func uc8179Frame(code byte) time.Duration {
	return time.Second / [16]time.Duration{5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 130, 150, 200}[code&0x0F]
}

// uc8175Frame rises by 2.5 Hz a code, and stays at 100 Hz.
func uc8175Frame(code byte) time.Duration {
	return 400 * time.Millisecond / time.Duration(min(code&0x3F+1, 40))
}

// uc8253Frame rises by 5 Hz a code, and from 120 Hz by 10.
func uc8253Frame(code byte) time.Duration {
	n := time.Duration(code&0x1F) + 1
	return time.Second / (5*n + 5*max(n-24, 0))
}

// il91874Frame is 6.4 ms, trimmed up or down and doubled by a divider. The datasheet lists 20 to 200 Hz.
func il91874Frame(code byte) time.Duration {
	trim := time.Duration(code & 0x1F)
	if code&0x20 != 0 {
		trim = -1 - trim
	}
	frame := (6400 * time.Microsecond << (code >> 6)) * 170 / (170 + 3*trim)
	if frame < 5*time.Millisecond || frame > 50*time.Millisecond {
		return 0
	}
	return frame
}

// sevenByteFrames counts a group of two states, each with two phases and its own runs.
func sevenByteFrames(g []byte) int {
	return int(g[0]) * (int(g[5])*int(g[1]&0x3F+g[2]&0x3F) + int(g[6])*int(g[3]&0x3F+g[4]&0x3F))
}

// sixByteFrames counts the frames in the first states of a table, and returns the
// level of the last phase that ran.
func sixByteFrames(table []byte, states int) (frames int, lastLevel byte) {
	for n := range min(states, len(table)/6) {
		state := table[6*n:]
		for phase := range 4 {
			if count := int(state[1+phase]) * int(state[5]); count > 0 {
				frames, lastLevel = frames+count, state[0]>>(6-2*phase)&3
			}
		}
	}
	return frames, lastLevel
}
