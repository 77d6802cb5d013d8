package lutctl_test

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTuneLandsOrSaysHowNearItGets(t *testing.T) {
	d := newDesk(t)
	d.ok("new", "--panel", "gdew0154t8", "~full.toml")
	assert.Regexp(t, `range 0, table ww: earlier drive 2200 → 1120 ms, last drive kept at 600 ms(?s:.*)1800 ms +balanced per transition`, d.ok("tune", "~full.toml", "~fast.toml", "--duration", "1.8s"))

	code, _, stderr := d.run("tune", "~full.toml", "~none.toml", "--duration", "3ms")
	assert.Equal(t, 1, code)
	assert.Contains(t, stderr, "the nearest is 30 ms")
	assert.NoFileExists(t, d.path("none.toml"))
	code, _, stderr = d.run("tune", "~full.toml", "~none.toml", "--duration", "400")
	assert.Equal(t, 2, code)
	assert.Contains(t, stderr, "with its unit")

	d.ok("tune", examplePath("gdew0154t8"), "~all.toml", "--duration", "70%")
	before := d.shown(examplePath("gdew0154t8"))
	for i, r := range d.shown("~all.toml") {
		assert.InEpsilon(t, *before[i].Duration*0.7, *r.Duration, 0.03)
	}
}

func TestTuneAsksToBalanceWhatDriftsBeforeItGrows(t *testing.T) {
	d := newDesk(t)
	d.write("drift.json", driftingSet)
	_, _, stderr := d.run("tune", "~drift.json", "~long.toml", "--duration", "300%")
	assert.Contains(t, stderr, "cancel it first with lutctl balance")
	d.ok("balance", "~drift.json", "~good.toml")
	d.ok("tune", "~good.toml", "~long.toml", "--duration", "300%")
}

func TestTuneSaysThatABorderTableStays(t *testing.T) {
	d := newDesk(t)
	for border, told := range map[string]bool{"00 14 14 00 00 01": true, "00": false} {
		d.write("set.json", `{"chip": "uc8179", "mode": "bw", "registers": {"21": "60 14 14 00 00 01", "25": "`+border+`"}}`)
		code, _, stderr := d.run("tune", "~set.json", "~fast.toml", "--duration", "50%")
		assert.Zero(t, code)
		assert.Equal(t, told, strings.Contains(stderr, "border table"), stderr)
	}
}

func TestInksAreShownOverruledAndStored(t *testing.T) {
	d := newDesk(t)
	d.ok("new", "--panel", "gdey027t91", "--chip", "ssd1680", "~bw.json")
	assert.NotRegexp(t, `\bred`, d.ok("show", "~bw.json"))
	d.ok("convert", "~bw.json", "~grey.toml", "--inks", "grey4")
	assert.Contains(t, d.read("grey.toml"), `inks = "gray4"`)
	assert.Contains(t, d.ok("show", "~grey.toml"), "light grey (")
	assert.Regexp(t, `"inks": "gray4"(?s:.*)"lightness": 1\b`, d.ok("show", "~grey.toml", "--json"))
}

func TestPreviewPlaysInRealTimeAndEndsOnThePicture(t *testing.T) {
	d := newDesk(t)
	d.ok("new", "--panel", "gdew0154t8", "--kind", "fast", "~fast.toml")
	picture := image.NewGray(image.Rect(0, 0, 2, 1))
	picture.SetGray(1, 0, color.Gray{Y: 0xFF})
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, picture))
	d.write("to.png", file.String())
	assert.Contains(t, d.ok("preview", "~fast.toml", "-o", "~p.gif", "--to", "~to.png"), "880 ms. This is an estimate")

	film, err := gif.DecodeAll(strings.NewReader(d.read("p.gif")))
	require.NoError(t, err)
	hundredths, white := 0, ""
	for i, frame := range film.Image {
		hundredths += film.Delay[i]
		state := ""
		for x := range 2 {
			light, _, _, _ := frame.At(x, 0).RGBA()
			state += map[bool]string{true: "w", false: "b"}[light > 0x8000]
		}
		if !strings.HasSuffix(white, " "+state) {
			white += " " + state
		}
	}
	assert.Equal(t, 88+100, hundredths)
	assert.Regexp(t, `^ ww wb .*bw$`, white, "it flashes the inverse first")

	d.ok("preview", examplePath("gdew042z15"), "-o", "~strip.png")
	strip, err := png.DecodeConfig(strings.NewReader(d.read("strip.png")))
	require.NoError(t, err)
	assert.Greater(t, strip.Width, 4*400)
}
