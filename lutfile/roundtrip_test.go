package lutfile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func TestAnyProjectComesBackThroughTOML(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		p := luttest.Project(t, c)
		p.Ranges = p.Ranges[:min(len(p.Ranges), 2)] // the test of images takes all
		p.Name, p.Notes, p.Ranges[0].Name = rapid.String().Draw(t, "name"), rapid.String().Draw(t, "notes"), rapid.String().Draw(t, "range")
		require.Equal(t, p, through(t, "p.toml", p, options{}))
	})
}

func TestAnyImageComesBackThroughTOMLAndCSV(t *testing.T) {
	luttest.EachOTP(t, func(t *rapid.T, c *chip.Chip) {
		image := encoded(t, "p.bin", luttest.Project(t, c))
		luttest.Damage(t, image)
		p, _, err := codec.DecodeImage(c, image, codec.ImageHints{})
		if err != nil {
			t.Skip("the damage hit the header")
		}
		require.Equal(t, image, encoded(t, "p.bin", through(t, "p.toml", p, options{})))
		p.Ranges = p.Ranges[:1] // whole tables are slow to read, and tested below
		require.Equal(t, p.Ranges, through(t, "p.csv", p, options{}).Ranges)
	})
}

func TestEveryFormatTakesEveryChip(t *testing.T) {
	for _, c := range chip.All() {
		p := rapid.Custom(func(t *rapid.T) *lut.Project { return luttest.Project(t, c) }).Example(1)
		for _, name := range []string{"p.csv", "p.tsv", "p.xlsx"} {
			assert.Equal(t, p, through(t, name, p, options{Base: p}), "%s %s", c, name)
		}
		for _, name := range []string{"p.bin", "p.hex", "p.txt"} {
			if !c.Can.Read {
				_, _, err := lutfile.Encode(name, p, lutfile.SaveOptions{})
				require.ErrorContains(t, err, "neither read nor burnt")
				continue
			}
			assert.Equal(t, encoded(t, "p.bin", p), decoded(t, name, encoded(t, name, p), options{Chip: c}).Image, "%s %s", c, name)
		}
		data, _, err := lutfile.Encode("p.json", p, lutfile.SaveOptions{Range: new(0)})
		require.NoError(t, err)
		assert.Equal(t, p.Ranges[0].Tables, decoded(t, "p.json", data, options{}).Project.Ranges[0].Tables, c.ID)
	}
}

func TestFactoryDumpsComeBack(t *testing.T) {
	o := options{Chip: chipNamed(t, "uc8176")}
	for _, dump := range []string{"otp/uc8176_bw_repaired.bin", "otp/uc8176_3c_repaired.bin"} {
		image := corpus.Read(t, dump)
		p := decoded(t, dump, image, o).Project
		assert.Equal(t, image, encoded(t, "p.bin", through(t, "p.toml", p, options{})))
		assert.Equal(t, image, encoded(t, "p.bin", through(t, "p.csv", p, options{Base: p})))
		assert.Equal(t, image, encoded(t, "p.bin", through(t, "p.xlsx", p, options{Base: p})))
	}
}

func TestDamagedDumpsAreRefusedWithTheReasons(t *testing.T) {
	for _, dump := range []string{"otp/uc8176_bw_raw.bin", "otp/uc8176_3c_raw.bin", "otp/uc8176_bw_raw.txt"} {
		for _, reason := range []string{"4092 bytes", "check code", "out of order"} {
			refused(t, dump, corpus.Read(t, dump), options{Chip: chipNamed(t, "uc8176")}, reason)
		}
	}
}
