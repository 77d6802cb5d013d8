package bridge

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Board is the preset for a product whose microcontroller is wired to a panel. It fixes no
// chip, which changes with the panel and the batch. None is built to switch VPP.
type Board struct {
	ID, Name                           string
	CS, DC, RST, Busy, SCK, SDA, Power Pin
	PowerActiveLow                     bool
	ResetMS                            int
	// BootPins may be high while the microcontroller boots: its strapping pins, its UART and a bootloader's LED.
	BootPins []Pin
}

var (
	uno     = []Pin{0, 1, 13}
	esp8266 = []Pin{0, 1, 2, 3, 15}
	esp32   = []Pin{0, 1, 2, 3, 5, 12, 15}
	esp32S2 = []Pin{0, 43, 44, 45, 46}
	esp32S3 = []Pin{0, 3, 43, 44, 45, 46}
)

// On many Waveshare boards a long reset also cuts the power (GxEPD2).
const shortReset, usualReset = 2, 10

// The pins are those of GxEPD2, CircuitPython's board files, heltec-eink-modules and the makers' own drivers.
var boards = []Board{
	// CS, DC, RST, BUSY, SCK, SDA, power
	{"waveshare-esp32", "Waveshare ESP32 driver board", 15, 27, 26, 25, 13, 14, NoPin, false, shortReset, esp32},
	{"waveshare-esp8266", "Waveshare ESP8266 driver board", 15, 4, 2, 5, 14, 13, NoPin, false, shortReset, esp8266},
	{"waveshare-pico", "Waveshare Pico-ePaper", 9, 8, 12, 13, 10, 11, NoPin, false, shortReset, nil},
	{"waveshare-uno", "Waveshare Uno shield", 10, 9, 8, 7, 13, 11, 6, false, shortReset, uno},
	{"badger-2040", "Pimoroni Badger 2040", 17, 20, 21, 26, 18, 19, NoPin, false, usualReset, nil},
	{"magtag", "Adafruit MagTag", 8, 7, 6, 5, 36, 35, NoPin, false, usualReset, esp32S2},
	{"feather-thinkink", "Adafruit Feather RP2040 ThinkInk", 19, 18, 17, 16, 22, 23, NoPin, false, usualReset, nil},
	{"lilygo-t5-213", `LilyGo T5 2.13"`, 5, 17, 16, 4, 18, 23, 12, false, usualReset, esp32},
	{"lilygo-t5-266", `LilyGo T5 2.66"`, 5, 19, 4, 34, 18, 23, NoPin, false, usualReset, esp32},
	{"heltec-wireless-paper", "Heltec Wireless Paper", 4, 5, 6, 7, 3, 2, 45, true, usualReset, esp32S3},
}

// Boards lists the presets.
func Boards() []Board { return slices.Clone(boards) }

// BoardByID finds a preset.
func BoardByID(id string) (Board, error) {
	ids := words.Texts(boards, func(b Board) string { return b.ID })
	n := slices.Index(ids, strings.ToLower(id))
	if n < 0 {
		return Board{}, fmt.Errorf("%w; otpflash boards lists them", textfile.Unknown("board", id, ids))
	}
	return boards[n], nil
}
