package picture_test

import (
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/lut"
)

func TestPatchesLieApartAndTheirLettersDiffer(t *testing.T) {
	for _, size := range []image.Point{{80, 128}, {296, 128}, {64, 64}} {
		patches, err := picture.Patches(size, 16)
		require.NoError(t, err)
		seen := map[string]bool{}
		for i, area := range patches {
			assert.True(t, area.In(image.Rectangle{Max: size}))
			assert.False(t, slices.ContainsFunc(patches[:i], area.Inset(-1).Overlaps))
			var inks []byte
			patch := picture.Patch(lut.BlackWhite, area, rune('A'+i), 0)
			for n := range area.Dx() * area.Dy() {
				inks = append(inks, byte(patch(area.Min.X+n%area.Dx(), area.Min.Y+n/area.Dx())))
			}
			seen[string(inks)] = true
		}
		assert.Len(t, seen, 16, size)
	}
	_, err := picture.Patches(image.Pt(56, 56), 16)
	require.ErrorContains(t, err, "take fewer steps")
}
