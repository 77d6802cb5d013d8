package otpflash_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// driverOf is SSD1680 source that sends a balanced LUT, and then what else is given.
func driverOf(rest string) string {
	wave := make([]byte, 153)
	wave[0], wave[12], wave[24], wave[36], wave[60], wave[61], wave[144] = 0x90, 0x60, 0x90, 0x60, 19, 19, 0x22
	return fmt.Sprintf("/* SSD1680 */\nstatic const unsigned char wave[] = {%s};\nvoid load(void) {\nsend_command(0x32); send_data(wave, 153);\n%s\n}\n",
		strings.ReplaceAll(fmt.Sprintf("% #x", wave), " ", ", "), rest)
}

func TestADriverThatSendsOnlyItsLUT(t *testing.T) {
	d := newDesk(t)
	d.write("lut.c", driverOf(""))
	d.write("far.c", driverOf("send_command(0x2C); send_byte(0x70);"))
	const panel = " --device sim:panel.state"
	for _, command := range []string{"plan", "program --yes"} {
		assert.Contains(t, d.flashJSON(4, command+" lut.c"+panel)["error"], `"no-vcom"`)
	}
	assert.Equal(t, "-1.5", d.flashJSON(0, "plan lut.c --vcom measure"+panel)["stored_vcom_v"])

	report := d.flashJSON(0, "program lut.c --yes --vcom -0.5"+panel)
	assert.Equal(t, []string{"-0.5", `"00 00 00 00 00 00 00 00 00 00"`}, []string{report["stored_vcom_v"], report["user_id"]})
	for _, key := range []string{"vgh_v", "vsh_v", "vsl_v", "vshr_v"} {
		assert.Contains(t, report["unset"], key)
	}
	assert.NotContains(t, report["unset"], "vcom_v")
	assert.Contains(t, d.flashJSON(0, "verify lut.c"+panel)["notes"], "vcom_v (the panel has -0.5 V)")

	assert.NotContains(t, d.flashJSON(0, "try lut.c --trace trace"+panel)["notes"], "VCOM:")
	assert.NotRegexp(t, "write (2C|03|04|3F)", d.read("trace"))
	_, stderr := d.flash(0, "try far.c"+panel)
	assert.Contains(t, stderr, "the file has -2.8 V, the panel -0.5 V")
}

func TestAStationNeedsAVCOM(t *testing.T) {
	d := newDesk(t)
	d.write("lut.c", driverOf(""))
	const job = "waveform = \"lut.c\"\nrecords = \"line.db\"\nfixtures = [\"sim\"]\n%s\n"
	d.write("job.toml", fmt.Sprintf(job, ""))
	_, stderr := d.flash(4, "station job.toml --check")
	assert.Contains(t, stderr, "gives no VCOM")
	d.write("job.toml", fmt.Sprintf(job, "[vcom]\nsource = \"measure\"\nmin_v = -2.0\nmax_v = -1.0"))
	stdout, _ := d.flash(0, "station job.toml --check")
	assert.Contains(t, stdout, "the VCOM shown is only a sample")
	assert.Contains(t, stdout, "the user ID shown is only a sample")
}
