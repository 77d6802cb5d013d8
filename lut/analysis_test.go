package lut_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
)

func high(frames int) lut.Phase { return lut.Phase{Level: lut.VSH, Frames: frames} }
func low(frames int) lut.Phase  { return lut.Phase{Level: lut.VSL, Frames: frames} }
func rest(frames int) lut.Phase { return lut.Phase{Frames: frames} }
func weak(frames int) lut.Phase { return lut.Phase{Level: lut.VSHR, Frames: frames} }

// plainRange has empty tables, ±10 V and 50 Hz, so a frame is 0.2 V·s.
func plainRange(tb testing.TB, id string, mode chip.Mode) (*chip.Chip, *lut.Range) {
	tb.Helper()
	c, err := chip.ByID(id)
	require.NoError(tb, err)
	r := lut.NewRange(c, mode)
	r.VGH, r.VSH, r.VSL, r.VSHR, r.VCOM = c.VGH.Nearest(20*chip.Volt), 10*chip.Volt, -10*chip.Volt, 4*chip.Volt, -chip.Volt
	return c, &r
}

func projectOf(c *chip.Chip, r *lut.Range) *lut.Project {
	return &lut.Project{Chip: c, Ranges: []lut.Range{*r}}
}

func starterOf(tb testing.TB, panelID string, kind lut.Kind) *lut.Project {
	tb.Helper()
	panel, err := chip.PanelByID(panelID)
	require.NoError(tb, err)
	p, err := lut.Starter(panel, nil, kind)
	require.NoError(tb, err)
	return p
}

func setProject(tb testing.TB, set corpus.Set) *lut.Project {
	tb.Helper()
	r, _, err := codec.DecodeRegisters(set.Chip, set.Mode, set.Registers)
	require.NoError(tb, err)
	return projectOf(set.Chip, &r)
}

func driverSet(tb testing.TB, name string) *lut.Project {
	tb.Helper()
	return setProject(tb, corpus.ReadSet(tb, "sets/"+name+".json"))
}

func factoryDump(tb testing.TB, name string) *lut.Project {
	tb.Helper()
	c, _ := plainRange(tb, "uc8176", chip.BW)
	p, _, err := codec.DecodeImage(c, corpus.Read(tb, "otp/uc8176_"+name+"_repaired.bin"), codec.ImageHints{})
	require.NoError(tb, err)
	return p
}
