//go:build bridge && linux

package firmware_test

import (
	"bufio"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/lutctl"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

type trial struct {
	MeasuredMS float64 `json:"measured_ms"`
	WriteOnly  bool    `json:"write_only"`
	Fits       bool
}

// brief saves the fourth range of a panel's example with short states that run once, which spares emulated time.
func (b *board) brief(panel string) string {
	p, err := examples.Load(panel)
	require.NoError(b.t, err)
	p.Ranges = p.Ranges[3:4]
	for _, table := range p.Ranges[0].Tables {
		for i := range table.States {
			table.States[i].Repeat = min(table.States[i].Repeat, 1)
			for j := range table.States[i].Phases {
				table.States[i].Phases[j].Frames = min(table.States[i].Phases[j].Frames, 4)
			}
		}
	}
	_, err = lutfile.Save(b.path("brief.toml"), p, lutfile.SaveOptions{})
	require.NoError(b.t, err)
	return b.path("brief.toml")
}

func TestEachCommandSet(t *testing.T) {
	for panel, chip := range map[string]string{"gdew026m01": "uc8151d", "okra0583": "jd79686", "gdey027t91": "ssd1680a"} {
		t.Run(chip, func(t *testing.T) {
			eachAgent(t, func(t *testing.T, k kind) {
				b := newBoard(t, k, chip)
				assert.Contains(t, expect(t, 0, "doctor --panel "+panel+b.preset()), "The wiring works")

				var direct, bridged trial
				try := "try --json " + b.brief(panel) + " --trace "
				decode(t, expect(t, 0, try+b.path("direct")), &direct)
				decode(t, expect(t, 0, try+b.path("bridged")+b.preset()), &bridged)
				assert.InDelta(t, direct.MeasuredMS, bridged.MeasuredMS, 3)
				assert.True(t, bridged.Fits)
				assert.Equal(t, read(t, b.path("direct")), read(t, b.path("bridged")), "the traces")
				assert.False(t, b.panel.VPPWasOn())

				expect(t, 0, b.program(panel))
				assert.Equal(t, b.burnt(panel), b.panel.State())
				expect(t, 0, "read "+b.path("read.bin")+" --panel "+panel+b.preset())
				assert.Equal(t, string(b.panel.OTP()), read(t, b.path("read.bin")))

				if chip == "ssd1680a" {
					loaded := " --temperature 25 --panel " + panel
					expect(t, 0, "read "+b.path("direct.toml")+loaded+" --device sim:"+b.path("state"))
					expect(t, 0, "read "+b.path("bridged.toml")+loaded+b.preset())
					assert.Equal(t, read(t, b.path("direct.toml")), read(t, b.path("bridged.toml")))
				}
				assert.False(t, b.panel.VPPOn())
				assert.Empty(t, b.panel.Breaches())
			})
		})
	}
}

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func TestWiringThatOnlyWrites(t *testing.T) {
	eachAgent(t, func(t *testing.T, k kind) {
		b := newBoard(t, k, "uc8151d")
		b.panel.AddFault(sim.WriteOnly)
		var result trial
		decode(t, expect(t, 0, "try --json "+b.brief("gdew026m01")+b.preset()), &result)
		assert.True(t, result.WriteOnly && result.Fits, result)
		expect(t, 3, "read "+b.path("out.bin")+" --chip uc8151d"+b.preset())
		expect(t, 3, b.program("gdew026m01"))
		assert.False(t, b.panel.VPPWasOn())
	}, circuitPython)
}

func TestARepeatedTryStaysUnderThreeKilobytes(t *testing.T) {
	for _, tc := range []struct {
		k           kind
		chip, panel string
	}{{microPython, "uc8176", "gdew042z15"}, {arduino, "uc8176", "gdew042z15"}, {microPython, "ssd1683", ""}} {
		t.Run(string(tc.k)+"/"+tc.chip, func(t *testing.T) {
			b := newBoard(t, tc.k, tc.chip)
			file := b.path("new.toml")
			if tc.panel != "" {
				file = b.brief(tc.panel)
			} else {
				require.Zero(t, cli.Run(lutctl.Command(), []string{"retarget", b.brief("gdey027t91"), file, "--to", tc.chip}, cli.Standard()))
			}
			loaded, err := lutfile.Load(file, lutfile.LoadOptions{})
			require.NoError(t, err)
			width, height := otp.Resolution(loaded.Project)
			require.Equal(t, []int{400, 300}, []int{width, height})

			host := child(t, "try --watch --json "+file+b.preset())
			host.Stderr = t.Output()
			results, err := host.StdoutPipe()
			require.NoError(t, err)
			require.NoError(t, host.Start())
			turns := bufio.NewScanner(results)
			require.True(t, turns.Scan())
			require.Contains(t, turns.Text(), `"ok":true`)
			for range 2 { // the pattern alternates
				b.carried.Store(0)
				var began, started time.Duration
				b.tamper(func(line []byte) []byte {
					if began == 0 {
						began = b.panel.Now()
					}
					if isRequest(line, "W\x03\x12") || isRequest(line, "W\x03\x22\x00\xC4") {
						started = b.panel.Now()
					}
					return line
				}, nil)
				require.NoError(t, os.WriteFile(file, []byte(read(t, file)+"\n"), 0o600))
				require.True(t, turns.Scan())
				require.Contains(t, turns.Text(), `"fits":true`)
				t.Logf("%d bytes on the line, both ways; the refresh began after %v of the board's time", b.carried.Load(), (started - began).Round(time.Millisecond))
				assert.Less(t, b.carried.Load(), int64(3000))
			}
			require.NoError(t, host.Process.Signal(os.Interrupt))
			require.NoError(t, host.Wait())
			assert.Empty(t, b.panel.Breaches())
		})
	}
}

func TestTheKeysOfAFixtureFile(t *testing.T) {
	eachAgent(t, func(t *testing.T, k kind) {
		b := newBoard(t, k, "uc8151d")
		for keys, selects := range map[string][2]int{
			"": {1, 4}, "cs_per_byte = 'always'": {4, 4}, "cs_per_byte = 'never'": {1, 1},
			"wires = 3": {1, 4}, "write_hz = 20_000": {1, 4},
		} {
			b.panel.SetThreeWire(keys == "wires = 3")
			f := b.open(keys + "\nreset_ms = 40\npower_active_low = true\npins.power = '4'")
			require.NoError(t, f.Reset())
			reset := b.edgesOf(sim.RST)
			assert.InDelta(t, 40.5, (reset[len(reset)-1].at-reset[len(reset)-2].at).Seconds()*1000, 0.6, keys)

			status := []byte{0}
			require.NoError(t, f.ReadWhenReady(0x71, func() error { f.Sleep(time.Millisecond); return nil }, status))
			assert.Equal(t, []byte{0x13}, status, keys)
			for i, write := range []func(byte, []byte) error{func(c byte, data []byte) error { return f.Write(c, data...) }, f.WriteImage} {
				f.Sleep(time.Millisecond) // the panel catches up with the board
				b.edgesOf(sim.CS)
				require.NoError(t, write(0x06, []byte{1, 2, byte(i)}))
				f.Sleep(time.Millisecond)
				assert.Equal(t, []byte{1, 2, byte(i)}, b.panel.Register(0x06), keys)
				assert.Len(t, b.edgesOf(sim.CS), 2*selects[i], keys)
			}
			require.NoError(t, f.Close())
			assert.Eventually(t, func() bool {
				power := b.edgesOf(sim.Power)
				return len(power) > 0 && !power[len(power)-1].high
			}, time.Minute, time.Millisecond, "the power goes off")
		}
		assert.Empty(t, b.panel.Breaches())
	}, circuitPython)
}

func TestPackedDataArrivesWhole(t *testing.T) {
	var data []byte
	for _, period := range []int{1, 2, 50, 255, 257, 600, 1024} {
		for i := range period + 300 {
			data = append(data, byte((i%period*7919+period)*(i%period+3)>>5))
		}
	}
	eachAgent(t, func(t *testing.T, k kind) {
		f := newBoard(t, k, "ssd1683").open("")
		require.NoError(t, f.Reset())
		_, err := f.Wait(time.Second)
		require.NoError(t, err)
		require.NoError(t, f.Write(0x24, data...))
		require.NoError(t, f.Write(0x4E, 0))
		require.NoError(t, f.Write(0x4F, 0, 0))
		back := make([]byte, 1+len(data))
		require.NoError(t, f.Read(0x27, back))
		assert.Equal(t, data, back[1:])
	})
}

func TestFaultsOfThePanelAreFound(t *testing.T) {
	eachAgent(t, func(t *testing.T, k kind) {
		b := newBoard(t, k, "uc8151d")
		f := b.open("")
		lines := map[sim.Fault]fixture.DataLine{sim.NoPanel: fixture.DataFree, sim.SDAHigh: fixture.DataHigh, sim.SDALow: fixture.DataLow}
		if k == arduino { // an AVR has no pull-downs
			lines[sim.NoPanel], lines[sim.SDAHigh] = fixture.DataUntested, fixture.DataUntested
		}
		for fault, want := range lines {
			b.panel.AddFault(fault)
			line, err := f.ProbeData(0x71)
			require.NoError(t, err)
			assert.Equal(t, want, line, fault)
			b.panel.ClearFaults()
		}
		b.panel.AddFault(sim.StuckBusy)
		_, err := f.Wait(100 * time.Millisecond)
		require.ErrorIs(t, err, otp.ErrBusyTimeout)
		require.NoError(t, f.Close())
		assert.Contains(t, expect(t, 3, "doctor --chip uc8151d --device serial:"+b.port.Name()+" --board waveshare-esp32"), "check which board it is")
	}, circuitPython)
}

func TestPythonIsLeftAsItWasFound(t *testing.T) {
	b := newBoard(t, microPython, "uc8151d")
	say := func(code, want string) {
		_, err := b.port.WriteString(code + "\r")
		require.NoError(t, err)
		for lines := bufio.NewScanner(b.port); lines.Scan(); {
			if text := lines.Text(); strings.HasPrefix(text, "[[") {
				assert.Equal(t, want, text)
				return
			}
		}
		t.Fatal("no answer to", code)
	}
	const names = "[sorted(n for n in dir() if n[0] != '_'), __import__('os').listdir()]"
	say("mine = 1; "+names, "[['mine'], []]")
	require.NoError(t, b.open("").Close())
	say(names, "[['mine'], []]")
}
