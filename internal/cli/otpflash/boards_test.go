package otpflash_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/firmware"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
)

func TestBoardsAsJSON(t *testing.T) {
	var out strings.Builder
	require.Zero(t, cli.Run(otpflash.Command(), []string{"boards", "--json"}, cli.Streams{Out: &out, Err: &out}))
	var list struct{ Boards []json.RawMessage }
	require.NoError(t, json.Unmarshal([]byte(out.String()), &list))
	require.Len(t, list.Boards, 10)
	assert.JSONEq(t, `{"id": "heltec-wireless-paper", "name": "Heltec Wireless Paper", "reset_ms": 10, "power_active_low": true,
		"pins": {"cs": 4, "dc": 5, "rst": 6, "busy": 7, "sck": 3, "sda": 2, "power": 45}}`, string(list.Boards[9]))
}

func TestASketchReplacesOnlyItself(t *testing.T) {
	d := newDesk(t)
	for range 2 {
		d.flash(0, "sketch new/bridge/")
		assert.Equal(t, firmware.Sketch, d.read("new/bridge/bridge.ino"))
	}
	require.NoError(t, os.Mkdir("mine", 0o700))
	d.write("mine/mine.ino", "void loop() {}")
	d.flash(1, "sketch mine")
	assert.Equal(t, "void loop() {}", d.read("mine/mine.ino"))
	d.flash(1, "sketch brücke")
	assert.NoDirExists(t, "brücke")
}
