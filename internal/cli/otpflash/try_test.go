package otpflash_test

import (
	"image"
	"image/color"
	"image/png"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func TestTryTakesTheRangeForTheChipsTemperature(t *testing.T) {
	d := newDesk(t)
	d.write("cold.toml", "transport = \"sim\"\n[sim]\ntemperature_c = 7\n")
	report := d.flashJSON(0, "try gdew042z15.toml --device cold.toml --trace trace")
	assert.Equal(t, []string{"1", "true"}, []string{report["range"], report["fits"]})
	assert.NotRegexp(t, "vpp|write A[01]", d.read("trace"))
	assert.True(t, strings.HasSuffix(d.read("trace"), "write 02\nsleep 1ms\nwait\n"), "it ends powered off")
}

func TestTryShowsAPNGOnItsSide(t *testing.T) {
	d := newDesk(t)
	var black strings.Builder
	require.NoError(t, png.Encode(&black, image.NewGray(image.Rect(0, 0, 296, 152))))
	d.write("black.png", black.String())
	d.flash(0, "try gdew026m01.toml --range 0 --image black.png --trace trace")
	assert.Contains(t, d.read("trace"), "write 13"+strings.Repeat(" 00", 152/8*296)+"\n")
}

func TestTryShowsAPNGOfAPanelThatEndsWithinAByte(t *testing.T) {
	d := newDesk(t)
	panel, err := chip.PanelByID("gdeh0213b73")
	require.NoError(t, err)
	p, err := lut.Starter(panel, panel.Chip, lut.Full)
	require.NoError(t, err)
	_, err = lutfile.Save("narrow.toml", p, lutfile.SaveOptions{})
	require.NoError(t, err)
	for size, black := range map[image.Point]image.Point{{122, 250}: {120, 0}, {128, 250}: {120, 0}, {250, 122}: {0, 1}, {250, 128}: {0, 7}} {
		img := image.NewNRGBA(image.Rectangle{Max: size})
		img.Set(black.X, black.Y, color.Black)
		var file strings.Builder
		require.NoError(t, png.Encode(&file, img))
		d.write("dot.png", file.String())
		d.flash(0, "try narrow.toml --range 0 --image dot.png --trace trace")
		assert.Contains(t, d.read("trace"), "write 24"+strings.Repeat(" FF", 15)+" 7F"+strings.Repeat(" FF", 16*249)+"\n", size)
	}
}
