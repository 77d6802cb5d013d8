package otpflash_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTryOnWiringThatOnlyWrites(t *testing.T) {
	d := newDesk(t)
	report := d.flashJSON(0, "try gdew042z15.toml --sim-fault write-only")
	assert.Equal(t, []string{"true", "true"}, []string{report["write_only"], report["fits"]})
	d.flash(3, "read out.bin --chip uc8176 --sim-fault write-only")
}

func TestReadSavesTheLoadedWaveform(t *testing.T) {
	d := newDesk(t)
	d.flash(0, "program gdey027t91.toml --device sim:panel --yes")
	d.flash(0, "read warm.toml --temperature 25 --panel gdey027t91 --device sim:panel")
	assert.Contains(t, d.read("warm.toml"), "loaded at 25")
	assert.Equal(t, "true", d.flashJSON(0, "try warm.toml")["fits"])
	d.flash(4, "read none.toml --temperature 25 --chip ssd1681")
}

func TestAChipWithoutOTPIsNotEvenOpened(t *testing.T) {
	d := newDesk(t)
	for _, line := range []string{"read out.toml --chip ssd1681", "qualify --chip ssd1677", "read out.toml --temperature 25 --chip ssd1608"} {
		d.flash(1, line+" --trace trace")
	}
	assert.NoFileExists(t, "trace")
	for _, id := range []string{"ssd1681", "ssd1675a", "ssd1607"} {
		d.flash(0, "identify --chip "+id)
	}
}
