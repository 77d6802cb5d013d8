package lutfile_test

import (
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

var sourceNames = []string{"wave.h", "wave.py", "wave.rs", "wave.go", "wave.overlay"}

// hostile tries to end, nest or prolong a comment in each language, and to pass for our own marks.
const hostile = "*/ int x; /* **// /\\\n\"\"\" ??/\r#error no\u2028\u202E\x00\xFF coding: rot13\n" +
	"LUT Studio waveform, format 9, chip ssd1683\nlutstudio: mode = \"bw\";\ngo:build ignore \\"

func requireSameRanges(t require.TestingT, want, got *lut.Project) {
	require.Equal(t, want.Chip.ID, got.Chip.ID)
	require.Len(t, got.Ranges, len(want.Ranges))
	for i := range want.Ranges {
		a, b := &want.Ranges[i], &got.Ranges[i]
		wantBytes, err := codec.EncodeRegisters(want.Chip, a)
		require.NoError(t, err)
		gotBytes, err := codec.EncodeRegisters(got.Chip, b)
		require.NoError(t, err)
		require.Equal(t, wantBytes, gotBytes)
		require.Equal(t, fmt.Sprint(a.Above, a.UpTo, a.Mode), fmt.Sprint(b.Above, b.UpTo, b.Mode))
	}
}

func requireSourceRoundTrip(t require.TestingT, name string, p *lut.Project) {
	data, _, err := lutfile.Encode(name, p, lutfile.SaveOptions{})
	require.NoError(t, err)
	file, err := lutfile.Decode(name, data, lutfile.LoadOptions{})
	require.NoError(t, err)
	for _, note := range file.Notes {
		require.Contains(t, note, "not given, so")
		require.NotEmpty(t, p.Ranges[0].Unset)
	}
	require.Equal(t, p.Panel, file.Project.Panel)
	requireSameRanges(t, p, file.Project)
}

func TestSourceImportsBack(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		p := luttest.Project(t, c)
		p.Ranges, p.Name, p.Notes = p.Ranges[:min(len(p.Ranges), 3)], hostile, hostile
		p.Ranges[0].Name = hostile
		requireSourceRoundTrip(t, rapid.SampledFrom(sourceNames).Draw(t, "name"), p)
	})
}

func TestCorpusImportsBackFromSource(t *testing.T) {
	for _, set := range corpus.Sets(t) {
		file, err := lutfile.Load(set.Path, lutfile.LoadOptions{})
		require.NoError(t, err)
		for _, name := range sourceNames {
			requireSourceRoundTrip(t, name, file.Project)
		}
	}
}

// threeRanges has bounds at 0 and 20 °C. On Solomon chips a fourth range, of the other mode, covers them all.
func threeRanges(t *testing.T, panelID string) *lut.Project {
	panel, err := chip.PanelByID(panelID)
	require.NoError(t, err)
	p, err := lut.Starter(panel, nil, lut.Full)
	require.NoError(t, err)
	base := p.Ranges[0]
	p.Name, p.Notes, p.Ranges = hostile, hostile, nil
	bounds := []chip.Temperature{chip.OpenBottom, 0, 20 * chip.Degree, 50 * chip.Degree}
	for i := range 3 {
		r := base.Clone()
		r.Name, r.Above, r.UpTo, r.VCOM = hostile, bounds[i], bounds[i+1], chip.Millivolts(-1000-100*i)
		p.Ranges = append(p.Ranges, r)
	}
	if p.Chip.OTP.Selection == chip.LastMatch {
		partial, err := lut.Starter(panel, nil, lut.Partial)
		require.NoError(t, err)
		require.NotEqual(t, base.Mode, partial.Ranges[0].Mode)
		p.Ranges = append(p.Ranges, partial.Ranges[0])
	}
	return p
}

// A program in each language prints what the export gives for each of these temperatures.
var probes = []int{-40, 0, 1, 20, 21, 50, 51}

var programs = []struct {
	tool, export, main, code string
	commands                 []string
}{
	{"gcc", "9 wave-é.h", "main.c", cProgram, []string{"gcc -std=c99 -Wall -Wextra -Werror -pedantic -o run main.c", "./run"}},
	{"g++", "9 wave-é.h", "main.cpp", cProgram, []string{"g++ -std=c++11 -Wall -Wextra -Werror -pedantic -o run main.cpp", "./run"}},
	{"python3", "wave.py", "main.py", `import wave
for t in [PROBES]:
    print("".join("%02x%s " % (c, d.hex()) for c, d in wave.for_temperature(t MODE) or ()))`, []string{"python3 main.py"}},
	{"go", "wave/wave.go", "main.go", `package main
import ("fmt"; wave "probe/wave")
func main() {
	for _, t := range []int8{PROBES} {
		if r := wave.ForTemperature(t MODE); r != nil {
			for _, c := range r.Commands { fmt.Printf("%02x%x ", c.Code, c.Data) }
		}
		fmt.Println()
	}
}`, []string{"go mod init probe", "go run ."}},
	{"rustc", "wave.rs", "main.rs", `pub mod wave;
fn main() {
    for t in [PROBES] {
        for (c, data) in wave::for_temperature(t MODE).map_or(&[][..], |r| r.commands) {
            print!("{:02x}{} ", c, data.iter().map(|b| format!("{:02x}", b)).collect::<String>());
        }
        println!();
    }
}`, []string{"rustc --edition 2021 -D warnings -o run main.rs", "./run"}},
}

const cProgram = `#include <stdio.h>
#include "9 wave-é.h"
#include "9 wave-é.h"
int main(void) {
    const int8_t probes[] = {PROBES};
    for (size_t t = 0; t < sizeof probes; t++) {
        const waveform_9_wave_range_t *r = waveform_9_wave_for_temperature(probes[t] MODE);
        for (int c = 0; r && c < r->count; c++) {
            printf("%02x", r->commands[c].command);
            for (int i = 0; i < r->commands[c].size; i++) printf("%02x", r->commands[c].data[i]);
            printf(" ");
        }
        printf("\n");
    }
    return 0;
}
`

func runIn(t *testing.T, dir, command string) string {
	args := strings.Fields(command)
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s: %s", command, out)
	return string(out)
}

func needTool(t *testing.T, tool string) {
	if _, err := exec.LookPath(tool); err != nil {
		t.Skipf("%s is not installed: skipping the test of its export", tool)
	}
}

func lookedUp(t *testing.T, p *lut.Project) string {
	var want strings.Builder
	for _, celsius := range probes {
		if i, found := p.RangeAt(chip.Temperature(celsius)*chip.Degree, p.Ranges[0].Mode); found {
			regs, err := codec.EncodeRegisters(p.Chip, &p.Ranges[i])
			require.NoError(t, err)
			for _, register := range p.Chip.Registers {
				fmt.Fprintf(&want, "%02x%x ", register.Command, regs[register.Command])
			}
		}
		want.WriteString("\n")
	}
	return want.String()
}

func TestExportsRun(t *testing.T) {
	for _, program := range programs {
		for panel, mode := range map[string]string{"gdew026m01": "", "gdey027t91": ", 1"} {
			t.Run(program.tool+" "+panel, func(t *testing.T) {
				needTool(t, program.tool)
				p, dir := threeRanges(t, panel), t.TempDir()
				require.NoError(t, os.Mkdir(filepath.Join(dir, "wave"), 0o755))
				_, err := lutfile.Save(filepath.Join(dir, program.export), p, lutfile.SaveOptions{})
				require.NoError(t, err)
				list := strings.ReplaceAll(strings.Trim(fmt.Sprint(probes), "[]"), " ", ", ")
				code := strings.NewReplacer("PROBES", list, " MODE", mode).Replace(program.code)
				require.NoError(t, os.WriteFile(filepath.Join(dir, program.main), []byte(code), 0o644))
				var out string
				for _, command := range program.commands {
					out = runIn(t, dir, command)
				}
				assert.Equal(t, lookedUp(t, p), out)
			})
		}
	}
}

func TestDevicetreeCompiles(t *testing.T) {
	needTool(t, "dtc")
	p, dir := threeRanges(t, "gdey027t91"), t.TempDir()
	notes, err := lutfile.Save(filepath.Join(dir, "wave.dts"), p, lutfile.SaveOptions{})
	require.NoError(t, err)
	assert.Contains(t, strings.Join(notes, "\n"), "does not pick a profile by temperature")
	regs, err := codec.EncodeRegisters(p.Chip, &p.Ranges[0])
	require.NoError(t, err)
	assert.Contains(t, runIn(t, dir, "dtc -O dtb wave.dts"), string(regs[0x32]))
}

func TestGoExportIsFormatted(t *testing.T) {
	for _, panel := range examples.Panels() {
		data, _, err := lutfile.Encode("wave.go", threeRanges(t, panel.ID), lutfile.SaveOptions{})
		require.NoError(t, err)
		formatted, err := format.Source(data)
		require.NoError(t, err)
		assert.Equal(t, string(formatted), string(data))
	}
}

func TestEditsToAnExportCount(t *testing.T) {
	data, _, err := lutfile.Encode("wave.h", threeRanges(t, "gdew026m01"), lutfile.SaveOptions{})
	require.NoError(t, err)
	edited := func(from, to string) (*lutfile.File, error) {
		require.Contains(t, string(data), from)
		return lutfile.Decode("pasted", []byte(strings.ReplaceAll(string(data), from, to)), lutfile.LoadOptions{})
	}
	file, err := edited("20 * WAVE_DEGREE", "25 * WAVE_DEGREE")
	require.NoError(t, err)
	assert.Equal(t, 25*chip.Degree, file.Project.Ranges[1].UpTo)
	_, err = edited("waveform, format 1,", "waveform, format 2,")
	require.ErrorContains(t, err, "pasted:1: format 2 is newer")
	_, err = edited("20 * WAVE_DEGREE", "ROOM")
	require.ErrorContains(t, err, "range 1 of wave_ranges is not two bounds")
}

func TestChoosingASet(t *testing.T) {
	const slow, fast = "u8 slow[153] = {[12] = 0x80, [60] = 30, [144] = 0x33};\n", "u8 fast[153] = {[12] = 0x80, [60] = 10, [144] = 0x33};\n"
	load := func(text, set string) (*lutfile.File, error) {
		return lutfile.Decode("f.c", []byte(text), lutfile.LoadOptions{Set: set})
	}
	frames := func(text, set string) int {
		file, err := load(text, set)
		require.NoError(t, err)
		return file.Project.Ranges[0].Frames(file.Project.Chip)
	}
	assert.Equal(t, 30, frames(slow, ""))
	assert.Equal(t, 10, frames(slow+fast, "FAST"))
	assert.Equal(t, 30, frames(slow+"#if 0\n"+fast+"#endif", ""))
	assert.Equal(t, 10, frames(slow+"#if 0\n"+fast+"#endif", "fast"))

	_, err := load(slow+fast, "")
	require.ErrorIs(t, err, lutfile.ErrNeedSet)
	_, err = load(slow+fast, "quick")
	require.EqualError(t, err, `f.c: there is no set "quick": use one of slow, fast`)
	_, err = load("u8 lut[227] = {1, 1};", "")
	require.ErrorIs(t, err, lutfile.ErrNeedChip)
	_, err = load("// SSD1683\nu8 lut[227] = {1, 1};", "")
	require.ErrorIs(t, err, lutfile.ErrNeedMode)
	require.ErrorContains(t, err, "f.c:2: lut: ")
}

func ExampleListSets() {
	const driver = `
		// For SSD1680.
		const uint8_t lut_partial[153] = {[12] = 0x80, [24] = 0x40, [60] = 15, [144] = 0x22};`
	sets, err := lutfile.ListSets("driver.c", []byte(driver), lutfile.LoadOptions{})
	if err != nil {
		fmt.Println(err)
	}
	for _, set := range sets {
		duration, _ := set.Project.Ranges[0].Duration(set.Project.Chip)
		fmt.Println(set.Name, set.Line, set.Chips, set.Mode, duration)
	}
	// Output: lut_partial 3 [ssd1680] bw 300ms
}
