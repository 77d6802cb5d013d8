package codec_test

import (
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
)

// Decode a driver's table, make its pulse longer, and encode it again.
func Example() {
	c, _ := chip.ByID("uc8176")
	r, _, err := codec.DecodeRegisters(c, chip.BW, codec.Registers{0x22: {0x80, 20, 0, 0, 0, 1}})
	if err != nil {
		fmt.Println(err)
		return
	}
	pulse := &r.Table(chip.TableBW).States[0].Phases[0]
	fmt.Println(pulse.Frames, "frames at", r.Voltage(pulse.Level))

	pulse.Frames = 25
	regs, _ := codec.EncodeRegisters(c, &r)
	fmt.Printf("% X\n", regs[0x22][:6])
	// Output:
	// 20 frames at -10 V
	// 80 19 00 00 00 01
}
