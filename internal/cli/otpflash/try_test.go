package otpflash_test

import (
	"bufio"
	"context"
	"image"
	"image/png"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
	"github.com/lutstudio/lutstudio/lut"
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

func TestWatchTriesEachSaveAndOutlivesABadOne(t *testing.T) {
	d := newDesk(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	output, writer := io.Pipe()
	exit := make(chan int, 1)
	go func() {
		root := otpflash.Command()
		root.SetContext(ctx)
		exit <- cli.Run(root, strings.Fields("try gdew0154t8.toml --range 0 --watch --json"), cli.Streams{Out: writer, Err: writer})
		_ = writer.Close()
	}()
	lines := bufio.NewScanner(output)
	next := func() string {
		require.True(t, lines.Scan())
		return lines.Text()
	}
	assert.Contains(t, next(), "Watching")
	first := next()
	assert.Contains(t, first, `"fits":true`)

	d.write("gdew0154t8.toml", "chip = 7")
	assert.Contains(t, next(), "otpflash: gdew0154t8.toml:1")

	d.derive("gdew0154t8", "gdew0154t8.toml", func(p *lut.Project) { p.Ranges[0].Rate = 40 * chip.Hertz })
	second := next()
	for !strings.HasPrefix(second, "{") {
		second = next()
	}
	assert.Contains(t, second, `"fits":true`)
	assert.NotEqual(t, first, second)
	cancel()
	assert.Equal(t, 0, <-exit)
}
