package otp

import (
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
)

// survey says where the blocks of an OTP seem to lie, trusting no layout. The ranges
// of one panel are much alike, so the image resembles itself one block on.
func survey(held *Contents) string {
	c := held.Chip
	bank, _ := codec.BankInUse(c, held.Image)
	data := otpmap.Bank(c, otpmap.Only(c, held.Image, bank), bank)
	ours := fmt.Sprintf("our layout has them from 0x%03X, every %d bytes", c.OTP.Layout.FirstBlock, c.OTP.Layout.BlockStride)
	stride := likeliestStride(data)
	if stride == 0 {
		return "no block seems to repeat; " + ours
	}
	if c.Commands == chip.SolomonCommands {
		return fmt.Sprintf("the blocks seem to repeat every %d bytes; %s", stride, ours)
	}
	return fmt.Sprintf("the blocks seem to start at 0x%03X and repeat every %d bytes (0x%X); %s. --layout FILE supplies another",
		likeliestStart(data, stride), stride, stride, ours)
}

func isFiller(b byte) bool { return b == 0x00 || b == 0xFF }

// likeliestStride is 0 if nothing repeats. The shortest block would hold three tables
// of 36 bytes; shorter strides would find the tables within a block.
func likeliestStride(data []byte) (stride int) {
	const shortest, longest, fewest = 3 * 36, 512, 16
	best := fewest
	for candidate := shortest; candidate <= longest; candidate++ {
		matches := 0
		for i, b := range data[candidate:] {
			if b == data[i] && !isFiller(b) {
				matches++
			}
		}
		if matches > best {
			stride, best = candidate, matches
		}
	}
	return stride
}

// likeliestStart is the first byte that is data and opens a run that the next block repeats.
func likeliestStart(data []byte, stride int) int {
	const run = 8
	for start := 0; start+stride+run <= len(data); start++ {
		if isFiller(data[start]) || isFiller(data[start+stride]) {
			continue
		}
		matches := 0
		for i, b := range data[start:][:run] {
			if b == data[start+stride+i] && !isFiller(b) {
				matches++
			}
		}
		if matches >= 3 { // of the rate, the rails and VCOM
			return start
		}
	}
	return 0
}

type formula struct {
	name string
	sum  func([]byte) byte
}

func fold(seed byte, next func(sum, b byte) byte) func([]byte) byte {
	return func(block []byte) byte {
		sum := seed
		for _, b := range block {
			sum = next(sum, b)
		}
		return sum
	}
}

func crc8(polynomial, seed byte) formula {
	return formula{fmt.Sprintf("CRC-8 with polynomial 0x%02X and seed 0x%02X", polynomial, seed), fold(seed, func(sum, b byte) byte {
		sum ^= b
		for range 8 {
			sum = sum<<1 ^ sum>>7*polynomial
		}
		return sum
	})}
}

// fittingFormulas tries the usual one-byte checksums against a JD79686's own. The
// answer is for people: no burn depends on it.
func fittingFormulas(c *chip.Chip, bank []byte, sums codec.Checksums, simulated bool) string {
	subtract := func(sum, b byte) byte { return sum - b }
	var fitting []string
	for _, f := range []formula{
		{"the sum", fold(0, func(sum, b byte) byte { return sum + b })},
		{"the negated sum", fold(0, subtract)},
		{"the inverted sum", fold(0xFF, subtract)},
		{"the exclusive or", fold(0, func(sum, b byte) byte { return sum ^ b })},
		crc8(0x07, 0x00), crc8(0x07, 0xFF), crc8(0x31, 0x00), crc8(0x31, 0xFF),
	} {
		for _, size := range []int{c.OTP.Layout.BlockStride, c.OTP.Layout.BlockStride - 1} {
			fits := true
			for block, sum := range sums.Sums {
				fits = fits && f.sum(otpmap.Block(c, bank, block)[:size]) == sum
			}
			if fits {
				fitting = append(fitting, fmt.Sprintf("%s of %d bytes", f.name, size))
			}
		}
	}
	answer := "no candidate formula gives the chip's sums"
	if fitting != nil {
		answer = "the chip's sums fit " + strings.Join(fitting, ", and ")
	}
	if simulated {
		answer += " (the simulator's formula is a stand-in)"
	}
	return answer
}
