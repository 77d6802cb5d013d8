package rangestrip

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

func TestOverlappingRangesGetRowsOfTheirOwn(t *testing.T) {
	span := func(mode chip.Mode, above, upTo chip.Temperature) lut.Range {
		return lut.Range{Mode: mode, Above: above, UpTo: upTo}
	}
	assert.Equal(t, []int{0, 0, 1, 2, 3, 1}, packRows([]lut.Range{
		span(chip.BWR, 0, 10), span(chip.BWR, 10, 20), span(chip.BWR, 5, 15), span(chip.BW, 30, 40), span(chip.BWR, 0, 12), span(chip.BWR, 15, 20),
	}))
	assert.Equal(t, []int{0, 1, 0}, packRows([]lut.Range{span(chip.BWR, 0, 0), span(chip.BWR, 0, 10), span(chip.BWR, 10, 5)}))
}
