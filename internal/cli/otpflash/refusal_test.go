package otpflash_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
	"github.com/lutstudio/lutstudio/lut"
)

func TestARealFixtureWantsEachAssumptionSettled(t *testing.T) {
	d := newDesk(t)
	const qualify = "qualify --chip uc8151d --device sim:factory -o "
	d.flash(0, "program gdew026m01.toml --yes --device sim:factory")
	d.flash(0, qualify+"simulated.json")
	otpflash.TakeSimulatorAsReal(t)
	d.flash(0, qualify+"real.json")

	const burn, all = "program gdew026m01.toml --yes --device sim:state --trace trace ", "erased-value,vpp-pulse,image-transfer,otp-layout"
	for flags, open := range map[string]string{
		"":                               all,
		"--qualification simulated.json": all,
		"--qualification real.json":      "vpp-pulse,image-transfer",
		"--accept vpp-pulse,image-transfer,erased-value": "otp-layout",
	} {
		_, stderr := d.flash(4, burn+flags)
		assert.Contains(t, stderr, "(--accept "+open+")")
		assert.NotContains(t, d.read("trace"), "vpp")
	}
	d.flash(4, "plan gdew026m01.toml --device sim:state")
	d.flash(1, burn+"--accept all")
	require.Equal(t, strings.Repeat("\xFF", 4096), d.read("state"))

	d.flash(0, burn+"--qualification real.json --accept vpp-pulse,image-transfer")
	assert.Equal(t, d.read("factory"), d.read("state"))
	d.flash(0, burn) // identical, so nothing is relied on
	d.flash(0, "program gdew026m01.toml --yes --accept "+all)
}

func TestAnOpenWireIsNamedBeforeVPP(t *testing.T) {
	d := newDesk(t)
	for _, panel := range examples.Panels() {
		for fault, wire := range map[string]string{"no-reset": "RST wire", "idle-busy": "BUSY wire"} {
			_, stderr := d.flash(3, "program "+panel.ID+".toml --yes --trace trace --sim-fault "+fault)
			assert.Contains(t, stderr, wire, panel.ID)
			assert.NotContains(t, d.read("trace"), "vpp")
		}
	}
}

func TestThePlanTellsOfAResolutionOfZero(t *testing.T) {
	d := newDesk(t)
	for id, stored := range map[string]bool{"gdew042z15": true, "gdew026m01": true, "okra0583": true, "gdey027t91": false} {
		d.derive(id, "table.csv", func(*lut.Project) {})
		d.derive(id, "sized.toml", func(p *lut.Project) { p.Panel = nil })
		for file, told := range map[string]bool{"table.csv": stored, "table.csv --panel " + id: false, "sized.toml": false} {
			stdout, _ := d.flash(0, "plan "+file)
			assert.Equal(t, told, strings.Contains(stdout, "resolution of 0×0"), "%s: %s", id, file)
		}
	}
}

func TestThePlanTellsOfWhatMayBeTrim(t *testing.T) {
	d := newDesk(t)
	const on = " --chip uc8151c --yes --device sim:"
	stdout, _ := d.flash(0, "program gdew0154t8.toml"+on+"plain")
	assert.NotContains(t, stdout, "0x0F0")

	image := []byte(d.read("plain"))
	image[0x0FF] = 0x5A
	d.write("clone.bin", string(image))
	stdout, _ = d.flash(0, "program clone.bin"+on+"trimmed")
	assert.Contains(t, stdout, "the file has data at 0x0F0 to 0x0FF")
	assert.Equal(t, d.read("plain"), d.read("trimmed"))
}

func TestRepairRefusesABankThatIsNotInUse(t *testing.T) {
	d := newDesk(t)
	const on = " --yes --device sim:state"
	d.flash(0, "program okra0583.toml --bank 1"+on)
	before := d.read("state")
	for _, file := range []string{"mended.toml", "mended.bin"} {
		d.derive("okra0583", file, func(p *lut.Project) { p.Ranges[1].VCOM = -2000 })
		_, stderr := d.flash(4, "repair "+file+" --range 1 --bank 0"+on)
		assert.Contains(t, stderr, "the panel uses bank 1, not bank 0")
		d.flash(0, "repair "+file+" --range 1 --dry-run"+on)
	}
	d.flash(4, "repair mended.toml --range 1 --bank 0 --vcom -2"+on)
	require.Equal(t, before, d.read("state"))
	d.flash(0, "repair mended.toml --range 1 --bank 1"+on)
	d.flash(0, "verify mended.toml --bank 1"+on)
}

func TestTheSpareVCOMSlotNeedsAValue(t *testing.T) {
	d := newDesk(t)
	const on = " --yes --device sim:state"
	d.flash(0, "program gdey027t91.toml --vcom -1.2"+on)
	before := d.read("state")
	d.derive("gdey027t91", "spare.toml", func(p *lut.Project) { p.Settings = lut.Values{chip.SettingSpareVCOM: 1} })
	_, stderr := d.flash(4, "program spare.toml"+on)
	assert.Contains(t, stderr, "gives up this panel's VCOM")
	require.Equal(t, before, d.read("state"))
	d.flash(0, "program spare.toml --vcom -1.2"+on)
	assert.Equal(t, "\x30\x30", d.read("state")[5660:])
}

func TestNoOutputReplacesTheDevice(t *testing.T) {
	d := newDesk(t)
	const fixture = "transport = \"sim\"\nchip = \"ssd1680a\"\n[sim]\nstate = \"state.bin\"\n"
	d.write("jig.toml", fixture)
	d.flash(0, "program gdey027t91.toml --yes --device jig.toml")
	before := d.read("state.bin")
	for _, line := range []string{"read ", "qualify -o ", "identify --trace ", "program gdey027t91.toml --yes --backup "} {
		for _, file := range []string{"./jig.toml", "state.bin"} {
			_, stderr := d.flash(1, line+file+" --device jig.toml")
			assert.Contains(t, stderr, "would overwrite")
		}
	}
	assert.Equal(t, []string{fixture, before}, []string{d.read("jig.toml"), d.read("state.bin")})
}

func TestNoOutputReplacesADriver(t *testing.T) {
	driver, err := os.ReadFile("../../../examples/driver/epd.c")
	require.NoError(t, err)
	d := newDesk(t)
	d.write("epd.c", string(driver))
	d.flash(0, "program gdew042z15.toml --device sim:panel --yes")
	for _, line := range []string{"read epd.c --range 0 --chip uc8176 --device sim:panel", "sweep epd.c --vary duration=50%..100% --pick A -o epd.c"} {
		_, stderr := d.flash(1, line)
		assert.Contains(t, stderr, "lutctl patch", line)
		assert.Equal(t, string(driver), d.read("epd.c"), line)
	}
}
