package sim_test

import (
	"encoding/json"
	"fmt"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
	"tinygo.org/x/drivers/uc8151"

	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// tinyBoard gives a TinyGo driver its port and pins, and notes what it sends.
type tinyBoard struct {
	host
	conn    spi.Conn
	data    bool // the level of DC
	command byte
	sent    map[byte][]byte
}

func (b *tinyBoard) Transfer(w byte) (byte, error) { return 0, b.Tx([]byte{w}, nil) }

func (b *tinyBoard) Tx(w, _ []byte) error {
	if b.data {
		b.sent[b.command] = append(b.sent[b.command], w...)
	} else {
		b.command, b.sent[w[0]] = w[0], nil
	}
	require.NoError(b.t, b.conn.Tx(w, nil)) // the driver drops errors
	return nil
}

type tinyPin struct {
	*tinyBoard
	wire sim.Wire
}

func (p tinyPin) Get() bool { return bool(p.Pin(p.wire).Read()) }

func (p tinyPin) Set(level bool) {
	if p.wire == sim.DC {
		p.data = level
	}
	p.set(p.wire, gpio.Level(level))
}

// plugTinyGo needs a synctest bubble, in which the driver's sleeps move the panel's clock at no cost.
func plugTinyGo(t *testing.T, id string) (*tinyBoard, uc8151.Device) {
	t.Helper()
	h := bare(t, id)
	h.UseRealTime()
	conn, err := h.FT232H().Connect(10*physic.MegaHertz, spi.Mode0|spi.NoCS, 8)
	require.NoError(t, err)
	b := &tinyBoard{host: h, conn: conn, sent: map[byte][]byte{}}
	return b, uc8151.New(b, tinyPin{b, sim.CS}, tinyPin{b, sim.DC}, tinyPin{b, sim.RST}, tinyPin{b, sim.BUSY})
}

// imported reads the tables from the wire, as the driver computes them at run time.
func (b *tinyBoard) imported() *lut.Range {
	b.t.Helper()
	registers := map[string]string{}
	for _, command := range []byte{0x00, 0x01, 0x20, 0x21, 0x22, 0x23, 0x24, 0x30} {
		registers[fmt.Sprintf("%02x", command)] = fmt.Sprintf("% x", b.sent[command])
	}
	set, err := json.Marshal(map[string]any{"chip": b.Chip().ID, "registers": registers})
	require.NoError(b.t, err)
	file, err := lutfile.Decode("tinygo.json", set, lutfile.LoadOptions{})
	require.NoError(b.t, err)
	return &file.Project.Ranges[0]
}

func TestTinyGosDriverPlaysTheFramesThatWeImport(t *testing.T) {
	for _, id := range []string{"uc8151c", "uc8151d"} {
		for speed := uc8151.SLOW; speed <= uc8151.TURBO; speed++ {
			for _, flickerFree := range []bool{false, true} {
				synctest.Test(t, func(t *testing.T) {
					t.Logf("%s, speed %d, flicker-free %t", id, speed, flickerFree)
					b, display := plugTinyGo(t, id)
					display.Configure(uc8151.Config{Speed: speed, FlickerFree: flickerFree, Blocking: true})
					start := b.Now()
					require.NoError(t, display.Display())

					r := b.imported()
					duration, _ := r.Duration(b.Chip())
					assert.Positive(t, duration)
					assert.Equal(t, sim.Refresh{Range: sim.FromRegisters, Frames: r.Frames(b.Chip()), Waveform: duration}, b.refreshed())
					assert.Greater(t, b.Now()-start, duration)
					assert.False(t, b.DriveOn())
					// It sends its tables again during the refresh, when the datasheets say that they are ignored.
					for _, breach := range b.Breaches() {
						assert.Regexp(t, "^command 2[0-4] came while the chip was busy", breach)
					}
				})
			}
		}
	}
}

func TestTinyGosDriverRefreshesFromTheOTP(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, display := plugTinyGo(t, "uc8151c")
		require.NoError(t, b.SetOTP(blocks(t, 4096, map[int]string{0: "A5 00 00 1E 7F"}, 0x100, 0x100, 0xB0)))
		display.Configure(uc8151.Config{Blocking: true})
		require.NoError(t, display.Display())
		assert.Equal(t, 1, b.refreshed().Range)
		b.clean()
	})
}
