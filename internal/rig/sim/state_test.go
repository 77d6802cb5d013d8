package sim_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
)

func contents(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func TestEveryChipHasABlankStateOfItsSize(t *testing.T) {
	for _, c := range luttest.WithOTP() {
		path, size := filepath.Join(t.TempDir(), "state"), c.OTP.Size
		if c.OTP.OptionBytes > 0 {
			size += 22
		}
		connectTo(t, "sim:"+path, c)
		assert.Equal(t, bytes.Repeat([]byte{c.OTP.Erased}, size), contents(t, path), c)
	}
}

func TestAStateIsUntouchedUnlessABitBurns(t *testing.T) {
	path, dump := filepath.Join(t.TempDir(), "state"), counting(5832)
	require.NoError(t, os.WriteFile(path, dump, 0o600))
	before, err := os.Stat(path)
	require.NoError(t, err)
	h := connectTo(t, "sim:"+path, nil)
	assert.Equal(t, "ssd1680", h.Chip().ID)
	h.do(clockOn + ", 31, wait, " + rewind + ", vpp on, 30, wait, vpp off")
	after, err := os.Stat(path)
	require.NoError(t, err)
	assert.True(t, os.SameFile(before, after))

	h.do("2C 3C, vpp on, 2A, wait, vpp off")
	assert.Equal(t, append(dump, imageOf(t, 22, 0, map[int]string{20: "3C"})...), contents(t, path))
	require.NoError(t, h.bus.Close())
	connectTo(t, "sim:"+path, nil).expect(0x2D, "00 3C")
}

func TestAStateFollowsEachPulse(t *testing.T) {
	path, bank := filepath.Join(t.TempDir(), "state"), jadardBank(t, "1F 1F", "03")
	h := connectTo(t, "sim:"+path, chipOf(t, "jd79686"))
	h.stageJadard("F1 03", bank)
	h.do("vpp on, A1")
	assert.Equal(t, imageOf(t, 6144, 0xFF, map[int]string{0: "A5"}), contents(t, path), "as the first pulse begins")
	h.do("sleep 20ms")
	assert.Equal(t, bank[:0x101], contents(t, path)[:0x101])
	assert.NotEqual(t, bank, contents(t, path)[:3072])
	h.do("wait")
	assert.Equal(t, bank, contents(t, path)[:3072])
}

func TestABurnThatCannotBeKeptFails(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "gone")
	require.NoError(t, os.Mkdir(dir, 0o700))
	h := connectTo(t, "sim:"+filepath.Join(dir, "state"), chipOf(t, "uc8151c"))
	require.NoError(t, os.RemoveAll(dir))
	h.do("A0 A5")
	h.send(0x10, make([]byte, 4096))
	h.do("vpp on, A1")
	require.ErrorContains(t, h.bus.Write(0x71), "cannot write")
	h.do("vpp off")
	assert.False(t, h.VPPOn())
}

func TestSetOTPRefusesAnotherSize(t *testing.T) {
	panel, err := sim.New(chipOf(t, "uc8176"))
	require.NoError(t, err)
	require.EqualError(t, panel.SetOTP(make([]byte, 5640)), "the image has 5640 bytes, which fits ssd1680a or ssd1683, but the OTP of uc8176 has 4096")
}
