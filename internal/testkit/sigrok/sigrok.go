// Package sigrok runs sigrok-cli's SPI decoder, as a check that shares no code with ours.
package sigrok

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// IsData is set in a word that is data, above its byte.
const IsData = 0x100

// Words decodes a session or a VCD. With no dc, the words have nine bits. Without sigrok-cli
// the test skips, or fails if LUT_REQUIRE_SIGROK is 1.
func Words(tb testing.TB, path, sck, sda, dc, cs string) []int {
	tb.Helper()
	if _, err := exec.LookPath("sigrok-cli"); err != nil {
		require.NotEqual(tb, "1", os.Getenv("LUT_REQUIRE_SIGROK"), "sigrok-cli is required: %v", err)
		tb.Skip("sigrok-cli is not installed")
	}
	// The decoder knows no DC, so that is decoded as MISO, which it prints before each byte.
	extra := ":miso=" + dc
	if dc == "" {
		extra = ":wordsize=9"
	}
	args := []string{"-i", path, "-P", "spi:clk=" + sck + ":mosi=" + sda + ":cs=" + cs + extra, "-A", "spi=miso-data:mosi-data"}
	if filepath.Ext(path) == ".vcd" {
		args = append(args, "-I", "vcd:compress=100")
	}
	out, err := exec.CommandContext(tb.Context(), "sigrok-cli", args...).Output()
	require.NoError(tb, err)
	var values, words []int
	for line := range strings.Lines(string(out)) {
		value, err := strconv.ParseUint(strings.TrimSpace(strings.TrimPrefix(line, "spi-1:")), 16, 9)
		require.NoError(tb, err, line)
		values = append(values, int(value))
	}
	if dc == "" {
		return values
	}
	for i := 0; i+1 < len(values); i += 2 {
		words = append(words, values[i]&1*IsData|values[i+1])
	}
	return words
}
