package otpmap

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
)

// The cases follow the OKRA0583 specification, 7.28.
func TestRemapBytes(t *testing.T) {
	c, err := chip.ByID("jd79686")
	require.NoError(t, err)
	for _, test := range []struct {
		remap          []byte
		index, address int
		free           [2]bool // backup 2, backup 1
	}{
		{[]byte{0xFF, 0xFF}, 3, 0x400, [2]bool{}},
		{[]byte{0x14, 0x14}, 3, 0x400, [2]bool{}},
		{[]byte{0x0F, 0x1F}, 3, 0x400, [2]bool{true, false}},
		{[]byte{0x04, 0x0F}, 3, 0xB00, [2]bool{false, true}},
		{[]byte{0x04, 0x04}, 3, 0xA00, [2]bool{}},
		{[]byte{0x0A, 0x0A}, 9, 0xB00, [2]bool{false, true}},
		{[]byte{0x0B, 0x09}, 8, 0xA00, [2]bool{true, false}},
		{[]byte{0x00, 0x00}, 0, 0x100, [2]bool{}},
	} {
		bank := Erased(c, 3072)
		copy(bank[0x046:], test.remap)
		assert.Same(t, &bank[test.address], &Serving(c, bank, test.index)[0], "% X", test.remap)
		free := [2]bool{IsFree(bank, 2), IsFree(bank, 1)}
		assert.Equal(t, test.free, free, "% X", test.remap)
	}
}
