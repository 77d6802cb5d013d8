package chip

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryNameFindsItsOwnPanel(t *testing.T) {
	for _, p := range Panels() {
		for _, name := range p.names() {
			found, err := PanelByID(strings.ToUpper(name))
			require.NoError(t, err)
			assert.Same(t, p, found, name)
		}
	}
}

func TestEveryChipHasAPanel(t *testing.T) {
	for _, c := range All() {
		assert.True(t, slices.ContainsFunc(Panels(), func(p *Panel) bool { return p.Takes(c) }), c)
	}
}

func TestOnlyPanelsWithASpecificationAreRated(t *testing.T) {
	rated := slices.DeleteFunc(Panels(), func(p *Panel) bool { return !p.Rated() })
	assert.Equal(t, "[gdew042z15 gdew0154t8 gdew026m01 okra0583 gdey027t91]", fmt.Sprint(rated))
	assert.Equal(t, Panels()[:5], rated)
	assert.False(t, (*Panel)(nil).Rated())
}

func TestUnknownPanelNamesNearOnes(t *testing.T) {
	for id, want := range map[string]string{
		"gdew075t9": "the nearest names are gdew075t7, ",
		"B72":       "the nearest names are gdeh0213b72, and",
		"2in13-v2":  "the nearest names are 2in13_v2, ",
		"kindle":    `"kindle": lutctl panels lists them`,
		"":          `"": lutctl panels lists them`,
	} {
		_, err := PanelByID(id)
		require.ErrorContains(t, err, want)
		assert.Less(t, len(err.Error()), 160)
	}
}

func TestSearchPanels(t *testing.T) {
	for query, want := range map[string]string{
		"7.5 RED gd7965":    "[gdew075z08 gdey075z08]",
		"128×80":            "[gdew0102t4]",
		"waveshare ssd1675": "[gdeh0213b72]",
		"ssd1680 gdey027":   "[gdey027t91]",
		"kindle":            "[]",
	} {
		assert.Equal(t, want, fmt.Sprint(SearchPanels(query)), query)
	}
	assert.Equal(t, Panels(), SearchPanels(" "))
}
