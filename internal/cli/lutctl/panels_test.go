package lutctl_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPanelsAreSearched(t *testing.T) {
	d := newDesk(t)
	assert.JSONEq(t, `{"panels": [{
		"id": "gdeh0213b72", "aliases": ["2in13_v2"], "name": "GDEH0213B72, 2.13\" black/white", "chip": "ssd1675a", "other_chips": [],
		"width": 122, "height": 250, "red": false, "coldest_c": null, "warmest_c": null}]}`, d.ok("panels", "2in13_V2", "--json"))
	assert.JSONEq(t, `{"panels": []}`, d.ok("panels", "kindle", "--json"))
	listed := d.ok("panels", "uc8176", "400x300")
	assert.Regexp(t, `gdew042z15 .* 0 to 40 °C`, listed)
	assert.Regexp(t, `gdew042t2 .* unknown .* 4in2`, listed)
	assert.NotContains(t, listed, "ssd1683")
	assert.Contains(t, d.ok("chips", "uc8175"), "gdew0102t4")
}

func TestNewTakesAnotherNameOfAPanel(t *testing.T) {
	d := newDesk(t)
	d.ok("new", "--panel", "2in13_V2", "~new.toml")
	assert.Contains(t, d.ok("show", "~new.toml"), "gdeh0213b72")
}
