package lut_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/lut"
)

// The drivers paint light grey with old bit 1 and new bit 0 or, in mode bwr, with the first RAM plane alone.
func TestPublicGreysAreKnownByTheirWaveformAndComeOutInOrder(t *testing.T) {
	intended := map[chip.Mode]string{chip.BW: "[ww wb bw bb]", chip.BWR: "[black white red red2]"}
	distinct := map[string]bool{}
	for _, set := range corpus.Sets(t) {
		p := setProject(t, set)
		r := &p.Ranges[0]
		isGrey := strings.HasSuffix(set.Name, "gray4")
		if assert.Equal(t, isGrey, r.InksOn(p.Chip, nil) == lut.FourGreys, set.Name); !isGrey {
			continue
		}
		greys, last := r.Greys(p.Chip), 2.0
		assert.Equal(t, intended[r.Mode], fmt.Sprint(greys), set.Name)
		for _, name := range greys {
			end := r.Estimate(p.Chip, r.Table(name), lut.FourGreys, r.Swing()).End()
			assert.Less(t, end, last-0.09, set.Name)
			last = end
		}
		assert.Empty(t, findingsOf(p, lut.RuleWrongDirection), set.Name)
		distinct[fmt.Sprint(p.Chip.Format, r.Rate, r.Tables)] = true
	}
	assert.GreaterOrEqual(t, len(distinct), 8)
}

func TestInksFollowThePanelTheNamesAndTheWaveform(t *testing.T) {
	c, r := plainRange(t, "ssd1680", chip.BWR)
	for i, phases := range [][]lut.Phase{{rest(2), rest(1)}, {high(2), rest(1)}, {low(2), rest(1)}, {high(2), high(1)}, {low(2), low(1)}} {
		r.Tables[i].States = once(phases...)
	}
	assert.Equal(t, lut.BlackWhite, r.InksOn(c, nil))
	assert.Equal(t, []string{"black 2", "white 2"}, []string{r.Label(c, lut.BlackWhite, chip.TableRed), r.Label(c, lut.BlackWhite, chip.TableRed2)})
	assert.Equal(t, lut.FourGreys, r.InksOn(c, nil, "LUT_4Grey"))
	assert.Equal(t, "black", r.Label(c, lut.FourGreys, chip.TableBlack))
	assert.Equal(t, lut.BlackWhiteRed, r.InksOn(c, &chip.Panel{Red: true}))
	r.Tables[1].States = once(weak(2), rest(1))
	assert.Equal(t, lut.BlackWhiteRed, r.InksOn(c, nil))
	r.Inks = lut.BlackWhite
	assert.Equal(t, lut.BlackWhite, r.InksOn(c, nil))

	c, r = plainRange(t, "uc8176", chip.BWR)
	require.ErrorContains(t, r.CheckInks(c, lut.FourGreys), "four greys need four tables")
}

func TestUnderDrive(t *testing.T) {
	c, r := plainRange(t, "uc8176", chip.BW)
	r.Rate = 100 * chip.Hertz
	r.Table(chip.TableBW).States, r.Table(chip.TableWB).States = once(low(2)), once(high(23))
	found := findingsOf(projectOf(c, r), "under-drive")
	require.Len(t, found, 1)
	assert.Contains(t, fmt.Sprint(found[0]), "table bw: 0.2 V·s towards white cannot turn a pixel")
	r.Inks = lut.FourGreys
	assert.Empty(t, findingsOf(projectOf(c, r), "under-drive"))
}

func TestNoFactoryWaveformIsUnderDrivenOrSmears(t *testing.T) {
	for _, name := range []string{"bw", "3c"} {
		assert.Empty(t, findingsOf(factoryDump(t, name), "under-drive"))
		assert.Empty(t, findingsOf(factoryDump(t, name), "xon-smears"))
	}
}

func TestXONSmearsOnlyWhereTablesDiffer(t *testing.T) {
	c, r := plainRange(t, "ssd1680a", chip.BW)
	for i := range r.Tables {
		r.Tables[i].States = once(high(9), low(9), lut.Phase{Level: lut.Level(i % 3), Frames: 9})
	}
	r.Tables[0].States[0].XON = lut.PairAB
	assert.Empty(t, findingsOf(projectOf(c, r), "xon-smears"))
	r.Tables[0].States[0].XON = lut.BothPairs
	assert.Contains(t, fmt.Sprint(findingsOf(projectOf(c, r), "xon-smears")), "differ, in phase C")
}

func TestTheRoundTripNoteGivesTheCostOfAWrongOldImage(t *testing.T) {
	c, r := plainRange(t, "uc8151c", chip.BW)
	r.Table(chip.TableBW).States, r.Table(chip.TableWB).States = once(low(23)), once(high(23))
	assert.Contains(t, fmt.Sprint(findingsOf(projectOf(c, r), lut.RuleRoundTrip)), "4.6 V·s per update on every pixel that stays")
}
