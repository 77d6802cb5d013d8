package otp

import (
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
)

func (q *qualifier) settleSolomon(s *session) {
	q.settle(chip.AssumeChipIdentity, true, "the OTP has the format of the chip that was identified", "")

	f, check := solomon{}, s.afresh()
	f.stage(check, q.held.Image)
	f.confirmCRC(check)
	if check.err != nil && check.err.Cause != CauseMismatch {
		s.fail(check.err)
	}
	evidence := "what was read predicts each refresh"
	if dialectOf(s.chip).noCRC {
		f.activate(s, commandLimit, clockOff)
	} else {
		evidence += ", and the chip's CRC of it equals that of the OTP"
	}
	q.settle(chip.AssumeReadBack, check.err == nil, evidence, "the chip's CRC of what was read differs from that of the OTP")

	q.settle(chip.AssumeModeBits, q.modesWereTold(), "at one temperature, each display mode played the slot that has its bit",
		"the panel has no bw and bwr ranges of different lengths for one temperature")

	// A bw range settles its layout only if the other layout would have taken another time.
	other, _, err := codec.DecodeImage(s.chip, q.held.Image, codec.ImageHints{Mode: chip.BWR})
	told := false
	for i, sc := range q.timed {
		if sc.mode == chip.BW && err == nil {
			predicted, _ := other.Ranges[sc.index].Duration(s.chip)
			told = told || !sc.fits(predicted, q.times[i])
		}
	}
	q.settle(chip.AssumeBWLayout, told, "a bw range lasts as five tables of six states predict, and not as four of eight would",
		"the panel has no bw range whose time tells the two layouts apart")
}

// modesWereTold reports a refresh in each mode that the other mode's slot would not have passed for.
func (q *qualifier) modesWereTold() bool {
	var told []chip.Mode
	for i, sc := range q.timed {
		rival := chip.BW
		if sc.mode == chip.BW {
			rival = chip.BWR
		}
		if index, found := q.project.RangeAt(sc.temperature, rival); found {
			if predicted, _ := q.project.Ranges[index].Duration(q.project.Chip); !sc.fits(predicted, q.times[i]) {
				told = append(told, sc.mode)
			}
		}
	}
	return slices.Contains(told, chip.BW) && slices.Contains(told, chip.BWR)
}
