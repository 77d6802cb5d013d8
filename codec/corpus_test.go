package codec

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
)

func chipByID(t testing.TB, id string) *chip.Chip {
	t.Helper()
	c, err := chip.ByID(id)
	require.NoError(t, err)
	return c
}

func TestDriverSetsHaveTheirExpectedLengthAndComeBack(t *testing.T) {
	for _, set := range corpus.Sets(t) {
		t.Run(set.Name, func(t *testing.T) {
			r, _, err := DecodeRegisters(set.Chip, set.Mode, set.Registers)
			require.NoError(t, err)
			assert.Equal(t, set.Frames, r.Frames(set.Chip))
			duration, known := r.Duration(set.Chip)
			if require.Equal(t, set.DurationMS != nil, known); known {
				assert.InDelta(t, *set.DurationMS, duration.Seconds()*1000, 0.05+*set.DurationMS*0.5/float64(r.Rate), "a rate is whole millihertz")
			}
			regs, err := EncodeRegisters(set.Chip, &r)
			require.NoError(t, err)
			for command, data := range regs {
				given := bytes.TrimRight(set.Registers[command], "\x00")
				assert.Equal(t, append([]byte{}, given...), data[:len(given)], "register %02X", command)
				if register, _ := set.Chip.Register(command); register.Reset == nil {
					assert.Empty(t, bytes.TrimRight(data[len(given):], "\x00"), "register %02X", command)
				}
			}
		})
	}
}

func TestSevenByteJD79686IsRefused(t *testing.T) {
	set := corpus.ReadSet(t, "other-formats/moulin_jd79686_partial.json")
	_, _, err := DecodeRegisters(set.Chip, chip.BW, set.Registers)
	require.ErrorContains(t, err, "7-byte states")
}

func TestFactoryDumps(t *testing.T) {
	type row struct {
		upTo, hertz int
		vshr        chip.Millivolts
		frames      int
	}
	const open = 999
	for name, want := range map[string]struct {
		version uint32
		mode    chip.Mode
		vcom    chip.Millivolts
		states  int
		rows    []row
		lookups map[int]int
	}{
		"bw": {0xCC, chip.BW, -1000, 4, []row{
			{0, 50, 2400, 400}, {5, 50, 2400, 400}, {10, 50, 2400, 250}, {20, 50, 2400, 230},
			{30, 50, 2400, 190}, {40, 50, 2400, 150}, {50, 50, 2400, 146}, {open, 50, 2400, 146},
		}, map[int]int{-5: 0, 0: 0, 1: 1, 20: 3, 21: 4, 51: 7}},
		"3c": {0xEE, chip.BWR, -1400, 7, []row{
			{5, 33, 7600, 1921}, {10, 33, 7400, 1868}, {15, 50, 6600, 1827}, {20, 86, 5800, 1602}, {25, 100, 5400, 1435},
			{30, 100, 5200, 1371}, {35, 100, 5200, 1357}, {40, 100, 5200, 1343}, {open, 100, 5200, 1343},
		}, map[int]int{5: 0, 20: 3, 25: 4, 41: 8}},
	} {
		t.Run(name, func(t *testing.T) {
			c, image := chipByID(t, "uc8176"), corpus.Read(t, "otp/uc8176_"+name+"_repaired.bin")
			p, notes, err := DecodeImage(c, image, ImageHints{})
			require.NoError(t, err)
			assert.Empty(t, notes)
			assert.Equal(t, want.version, p.Version)
			assert.Equal(t, 400, p.Settings[chip.SettingWidth])
			assert.Equal(t, 300, p.Settings[chip.SettingHeight])
			var rows []row
			for _, r := range p.Ranges {
				rows = append(rows, row{min(int(r.UpTo/chip.Degree), open), int(r.Rate / chip.Hertz), r.VSHR, r.TableFrames(c, &r.Tables[0])})
				assert.Equal(t, want.mode, r.Mode)
				assert.Equal(t, []chip.Millivolts{16000, 11000, -11000, want.vcom}, []chip.Millivolts{r.VGH, r.VSH, r.VSL, r.VCOM})
				assert.Len(t, r.Tables[0].States, want.states)
			}
			assert.Equal(t, want.rows, rows)
			for degrees, index := range want.lookups {
				got, _ := p.RangeAt(chip.Temperature(degrees)*chip.Degree, want.mode)
				assert.Equal(t, index, got, "%d °C", degrees)
			}
			assert.True(t, requireImageReturns(t, c, image, ImageHints{}))

			requireOneEditChangesOneByte(t, p, image)

			_, _, err = DecodeImage(c, corpus.Read(t, "otp/uc8176_"+name+"_raw.bin"), ImageHints{})
			for _, reason := range []string{"4092 bytes", "check code", "out of order"} {
				require.ErrorContains(t, err, reason)
			}
		})
	}
}

func requireOneEditChangesOneByte(t *testing.T, p *lut.Project, image []byte) {
	t.Helper()
	p.Ranges[2].Tables[len(p.Ranges[2].Tables)-2].States[1].Phases[0].Frames++
	edited, err := EncodeImage(p)
	require.NoError(t, err)
	want := bytes.Clone(image)
	want[0x300+0x86+6+1]++
	require.Equal(t, want, edited)
}
