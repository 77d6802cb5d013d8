package otpflash_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/testkit/sigrok"
	"github.com/lutstudio/lutstudio/lutfile"
)

func TestATraceReadsBackAsTheWaveformThatWasTried(t *testing.T) {
	for _, panel := range []string{"gdew0154t8", "gdey027t91", "okra0583"} {
		for wires, trace := range map[string]string{"wires = 4": "four.vcd", "wires = 3": "three.VCD", "": "lines.txt"} {
			d := newDesk(t)
			d.write("device.toml", "transport = \"sim\"\n"+wires+"\n[sim]\nwiring = \"gpio\"\n")
			report := d.flashJSON(0, "try "+panel+".toml --device device.toml --trace "+trace)
			tried, err := lutfile.Load(panel+".toml", lutfile.LoadOptions{})
			require.NoError(t, err)
			index, err := strconv.Atoi(report["range"])
			require.NoError(t, err)
			want := tried.Project.Ranges[index]

			var o lutfile.LoadOptions
			if wires == "" { // only a VCD names the chip
				o.Chip = tried.Project.Chip
			}
			file, err := lutfile.Load(trace, o)
			require.NoError(t, err, panel, trace)
			got := file.Project.Ranges[0]
			assert.Equal(t, tried.Project.Chip.ID, file.Project.Chip.ID)
			assert.Equal(t, want.Tables, got.Tables, panel, trace)
			assert.Equal(t, []any{want.Mode, want.Rate, want.VSH, want.VSL}, []any{got.Mode, got.Rate, got.VSH, got.VSL}, panel, trace)
			if wires == "" {
				continue
			}
			sets, err := lutfile.ListSets(trace, []byte(d.read(trace)), o)
			require.NoError(t, err)
			measured, err := strconv.ParseFloat(report["measured_ms"], 64)
			require.NoError(t, err)
			assert.InDelta(t, measured, sets[len(sets)-1].Busy.Seconds()*1000, 2, panel, trace)
		}
	}
}

func TestSigrokDecodesATraceToTheSameBytes(t *testing.T) {
	for wires, dc := range map[string]string{"4": "DC", "3": ""} {
		d := newDesk(t)
		d.write("device.toml", "transport = \"sim\"\nwires = "+wires+"\n")
		d.flash(0, "try gdew0154t8.toml --device device.toml --trace trace.txt")
		d.flash(0, "try gdew0154t8.toml --device device.toml --trace trace.vcd")
		var want []int
		for line := range strings.Lines(d.read("trace.txt")) {
			if fields := strings.Fields(line); fields[0] == "write" || fields[0] == "read" {
				for i, field := range fields[1:] {
					value, err := strconv.ParseUint(field, 16, 8)
					require.NoError(t, err)
					want = append(want, min(i, 1)*sigrok.IsData|int(value))
				}
			}
		}
		require.Greater(t, len(want), 152*152/8)
		assert.Equal(t, want, sigrok.Words(t, "trace.vcd", "SCK", "SDA", dc, "CS"), wires)
	}
}
