package otpflash

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/cli"
)

func TestEveryCommandRefusesOneLineUnderTwoNames(t *testing.T) {
	both, err := os.ReadFile("../../rig/fixture/testdata/one-line-two-names.toml")
	require.NoError(t, err)
	waveform, err := examples.TOML("okra0583")
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	const job = "waveform = 'w.toml'\nrecords = 'line.db'\n"
	const pins = "transport = 'gpio'\nwires = 3\n[pins]\nsck = 'GPIO11'\nsda = 'GPIO12'\ncs = 'GPIO13'\nrst = 'GPIO14'\nbusy = 'GPIO15'\nvpp = 'GPIO16'"
	for name, text := range map[string]string{
		"both.toml": string(both), "w.toml": string(waveform), "one.toml": job + "fixtures = ['both.toml']",
		"left.toml":  pins,
		"right.toml": "gpio_chip = 'gpiochip0'\n" + strings.NewReplacer("GPIO14", "16", "GPIO1", "2").Replace(pins),
		"two.toml":   job + "fixtures = ['left.toml', 'right.toml']",
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	const device, oneLine = " --panel okra0583 --device both.toml", "rst and vpp are one line"
	for line, words := range map[string]string{
		"doctor" + device: oneLine, "identify" + device: oneLine, "read out.bin" + device: oneLine, "qualify" + device: oneLine,
		"plan w.toml" + device: oneLine, "program w.toml --yes" + device: oneLine, "verify w.toml" + device: oneLine,
		"try w.toml" + device: oneLine, "repair w.toml --range 0" + device: oneLine, "station one.toml --check": oneLine,
		"station two.toml --check": `vpp ("GPIO16") of left.toml and rst ("16") of right.toml are one line`,
	} {
		var out strings.Builder
		code := cli.Run(Command(), strings.Fields(line), cli.Streams{In: strings.NewReader(""), Out: &out, Err: &out})
		assert.Equal(t, 1, code, line)
		assert.Contains(t, out.String(), words, line)
	}
}
