package capture

import (
	"errors"
	"math/bits"
	"slices"
)

// surveyed is the number of changes, from the start, by which the channels are judged.
const surveyed = 1 << 20

// tick is a rising edge of the clock.
type tick struct {
	levels uint64
	moved  uint64 // the channels that changed since the last one
}

// survey settles the wires of the bus that have no name, and the size of a word.
func (w *wiring) survey() error {
	var levels []uint64
	enough := surveyed
	if !slices.Contains(w.settled[:rst], false) { // only the size of a word is open
		enough /= 16
	}
	err := w.play(func(c change) error {
		if levels = append(levels, c.levels); len(levels) == enough {
			return errStop
		}
		return nil
	})
	if err != nil && !errors.Is(err, errStop) {
		return err
	}
	if !w.settled[sck] {
		w.guess(sck, busiest(levels, w.free()))
	}
	ticks := ticksOf(levels, w.of[sck])
	switch {
	case len(ticks) < 8 && len(w.guessed) > 0:
		return w.ask(sck)
	case !w.settled[cs]:
		if channel := w.findSelect(ticks); channel != 0 {
			w.guess(cs, channel)
		} else if !w.settled[dc] || w.of[dc] == 0 {
			return w.ask(cs)
		}
	}
	frames := framesOf(ticks, w.of[cs])
	w.wordSize = 8
	if nine := whole(frames, 9) > whole(frames, 8); w.settled[dc] && w.of[dc] == 0 || nine && w.of[cs] != 0 && moves(frames, w.of[dc], 1) == 0 {
		w.wordSize, w.of[dc], w.settled[dc] = 9, 0, true
	}
	return w.findData(frames)
}

// busiest is the channel with the most edges.
func busiest(levels []uint64, among uint64) (channel uint64) {
	var edges [maxChannels]int
	most := 0
	for i := 1; i < len(levels); i++ {
		for c := range eachChannel((levels[i] ^ levels[i-1]) & among) {
			count := &edges[bits.TrailingZeros64(c)]
			if *count++; *count > most {
				most, channel = *count, c
			}
		}
	}
	return channel
}

func ticksOf(levels []uint64, clock uint64) []tick {
	ticks, moved := make([]tick, 0, len(levels)/2), uint64(0)
	for i := 1; i < len(levels); i++ {
		if moved |= levels[i] ^ levels[i-1]; levels[i]&^levels[i-1]&clock != 0 {
			ticks, moved = append(ticks, tick{levels[i], moved}), 0
		}
	}
	return ticks
}

// framesOf splits the ticks into the runs for which a channel stays low.
func framesOf(ticks []tick, channel uint64) (frames [][]tick) {
	start := 0
	for i := 1; i <= len(ticks); i++ {
		if i == len(ticks) || ticks[i].moved&channel != 0 {
			if ticks[start].levels&channel == 0 {
				frames = append(frames, ticks[start:i])
			}
			start = i
		}
	}
	return frames
}

// whole counts the frames that consist of whole words.
func whole(frames [][]tick, wordSize int) (count int) {
	for _, f := range frames {
		if len(f)%wordSize == 0 {
			count++
		}
	}
	return count
}

// findSelect looks for the channel that is low round whole words. DC, and a BUSY that is polled,
// are so too, but only for a few of the words that CS takes in.
func (w *wiring) findSelect(ticks []tick) (best uint64) {
	covered := map[uint64]int{}
	for channel := range eachChannel(w.free()) {
		frames := framesOf(ticks, channel)
		// The first and the last may be cut off.
		if fitting := max(whole(frames, 8), whole(frames, 9)); fitting < 2 || fitting*10 < (len(frames)-2)*9 {
			continue
		}
		for _, f := range frames {
			covered[channel] += len(f)
		}
		if more := covered[channel] - covered[best]; more > 0 || more == 0 && len(frames) > len(framesOf(ticks, best)) {
			best = channel
		}
	}
	if covered[best]*10 < len(ticks)*9 { // the bus is shared, or this is DC
		return 0
	}
	return best
}

// moves counts how often a channel differs from the last tick, at every step'th tick of each frame.
func moves(frames [][]tick, channel uint64, step int) (count int) {
	for i, f := range frames {
		for j := 0; j < len(f); j += step {
			before := f[max(j-1, 0)]
			if j == 0 && i > 0 {
				before = frames[i-1][len(frames[i-1])-1]
			}
			if (f[j].levels^before.levels)&channel != 0 {
				count++
			}
		}
	}
	return count
}

// findData takes for SDA the channel that changes within words, and for DC the one
// that changes between them, far more often than any other.
func (w *wiring) findData(frames [][]tick) error {
	var within, between uint64
	most, next := 0, 0
	if w.settled[sda] && w.settled[dc] {
		return nil
	}
	for channel := range eachChannel(w.free()) {
		all, atStart := moves(frames, channel, 1), moves(frames, channel, w.wordSize)
		switch {
		case all > 2*atStart+8:
			within |= channel
		case atStart > most:
			between, most, next = channel, atStart, most
		default:
			next = max(next, atStart)
		}
	}
	if !w.settled[sda] {
		if bits.OnesCount64(within) != 1 {
			return w.ask(sda)
		}
		w.guess(sda, within)
	}
	if !w.settled[dc] {
		if most < 2 || most < 2*next {
			return w.ask(dc)
		}
		w.guess(dc, between)
	}
	return nil
}
