package otpflash_test

import (
	"bufio"
	"context"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
	"github.com/lutstudio/lutstudio/lut"
)

// watch runs try --watch until the test ends. Next returns its next line that has a prefix.
func watch(t *testing.T, args string) (next func(prefix string) string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	output, writer := io.Pipe()
	exit := make(chan int, 1)
	go func() {
		root := otpflash.Command()
		root.SetContext(ctx)
		exit <- cli.Run(root, strings.Fields("try --watch --json "+args), cli.Streams{Out: writer, Err: writer})
		_ = writer.Close()
	}()
	t.Cleanup(func() {
		cancel()
		_, _ = io.Copy(io.Discard, output)
		assert.Equal(t, 0, <-exit)
	})
	lines := bufio.NewScanner(output)
	return func(prefix string) string {
		for require.True(t, lines.Scan()); !strings.HasPrefix(lines.Text(), prefix); {
			require.True(t, lines.Scan())
		}
		return lines.Text()
	}
}

func TestWatchTriesEachSaveAndOutlivesABadOne(t *testing.T) {
	d := newDesk(t)
	next := watch(t, "gdew0154t8.toml --range 0")
	assert.Contains(t, next(""), "Watching")
	first := next("")
	assert.Contains(t, first, `"fits":true`)

	d.write("gdew0154t8.toml", "chip = 7")
	assert.Contains(t, next(""), "otpflash: gdew0154t8.toml:1")

	d.derive("gdew0154t8", "gdew0154t8.toml", func(p *lut.Project) { p.Ranges[0].Rate = 40 * chip.Hertz })
	second := next("{")
	assert.Contains(t, second, `"fits":true`)
	assert.NotEqual(t, first, second)
}

func TestWatchFollowsWhatADriverIncludes(t *testing.T) {
	driver, err := os.ReadFile("../../../examples/driver/epd.c")
	require.NoError(t, err)
	d := newDesk(t)
	d.write("epd.c", "#include \"rate.h\"\n"+strings.Replace(string(driver), "0x3A", "RATE", 1))
	d.write("rate.h", "#define RATE 0x3A\n")
	next := watch(t, "epd.c")
	assert.Contains(t, next("{"), `"predicted_ms":600,`)
	d.write("rate.h", "#define RATE 0x3C // 50 Hz\n")
	assert.Contains(t, next("{"), `"predicted_ms":1200,`)
}

func TestWatchOpensAFailedFixtureAgain(t *testing.T) {
	d, opened := newDesk(t), otpflash.OpenedFixtures(t)
	next := watch(t, "gdew0154t8.toml --range 0")
	assert.Contains(t, next("{"), `"ok":true`)
	require.NoError(t, (<-opened).Close())
	d.write("gdew0154t8.toml", d.read("gdew0154t8.toml")+"\n")
	assert.Contains(t, next("{"), `"ok":true`)
	assert.Len(t, opened, 1)
}
