package codec

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
)

// registersOf cuts a whole register set out of data, repeating it as needed.
func registersOf(c *chip.Chip, data []byte) Registers {
	data = bytes.Repeat(data, 1+500/len(data))
	regs := Registers{}
	for _, register := range c.Registers {
		regs[register.Command], data = data[:register.Size], data[register.Size:]
	}
	return regs
}

func requireRegistersReturn(t require.TestingT, c *chip.Chip, mode chip.Mode, regs Registers) {
	r, _, err := DecodeRegisters(c, mode, regs)
	require.NoError(t, err)
	again, err := EncodeRegisters(c, &r)
	require.NoError(t, err)
	clearInternalVPP(c, regs) // the one bit that must not come back
	require.Equal(t, regs, again)
}

// requireImageReturns reports whether the image was valid at all.
func requireImageReturns(t require.TestingT, c *chip.Chip, image []byte, hints ImageHints) bool {
	p, _, err := DecodeImage(c, image, hints)
	if err != nil {
		return false
	}
	again, err := EncodeImage(p)
	require.NoError(t, err)
	require.Equal(t, image, again)
	if hints.Options != nil {
		options, err := EncodeOptions(p)
		require.NoError(t, err)
		require.Equal(t, *hints.Options, options)
	}
	return true
}

func TestAnyRegisterBytesComeBack(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		data := rapid.SliceOfN(rapid.Byte(), 300, 300).Draw(t, "data")
		if rapid.Bool().Draw(t, "sparse") {
			clear(data)
			luttest.Damage(t, data)
		}
		requireRegistersReturn(t, c, luttest.Mode(t, c), registersOf(c, data))
	})
}

func TestAnyRangeComesBack(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		r := luttest.Range(t, c, luttest.Mode(t, c))
		regs, err := EncodeRegisters(c, &r)
		require.NoError(t, err)
		again, notes, err := DecodeRegisters(c, r.Mode, regs)
		require.NoError(t, err)
		require.Empty(t, notes)
		require.Equal(t, r, again)
	})
}

func TestAnyProjectComesBack(t *testing.T) {
	luttest.EachOTP(t, func(t *rapid.T, c *chip.Chip) {
		p := luttest.Project(t, c)
		for i := range p.Ranges {
			if r := &p.Ranges[i]; c.LineTimed() { // whose images hold neither
				r.SetGates(c, 0)
				r.Value(c, chip.KeyVCOM).Leave()
			}
		}
		image, err := EncodeImage(p)
		require.NoError(t, err)
		var hints ImageHints
		if c.Family == chip.Solomon {
			options, err := EncodeOptions(p)
			require.NoError(t, err)
			hints.Options = &options
		}
		again, _, err := DecodeImage(c, image, hints)
		require.NoError(t, err)
		require.Equal(t, p, again)
	})
}

func TestAnyValidImageComesBack(t *testing.T) {
	valid, drawn := map[string]int{}, map[string]int{}
	luttest.EachOTP(t, func(t *rapid.T, c *chip.Chip) {
		image, err := EncodeImage(luttest.Project(t, c))
		require.NoError(t, err)
		luttest.Damage(t, image[c.OTP.Layout.FirstBlock:])
		luttest.Damage(t, image[0x20:0x100])
		var hints ImageHints
		if c.Family == chip.Solomon {
			hints.Options = &Options{VCOM: rapid.Byte().Draw(t, "vcom")}
			luttest.Damage(t, hints.Options.Display[:c.OTP.OptionBytes])
		}
		if drawn[c.ID]++; requireImageReturns(t, c, image, hints) {
			valid[c.ID]++
		}
	})
	for _, c := range luttest.WithOTP() {
		require.Greater(t, valid[c.ID], drawn[c.ID]/5, "too few of the damaged %s images were valid to show anything", c)
	}
}

func FuzzDecodeRegisters(f *testing.F) {
	f.Add([]byte{0x40, 0x0A, 0, 0, 0, 1}, false)
	f.Fuzz(func(t *testing.T, data []byte, bw bool) {
		for _, c := range chip.All() {
			mode := c.Modes()[len(c.Modes())-1]
			if bw {
				mode = chip.BW
			}
			requireRegistersReturn(t, c, mode, registersOf(c, append(data, 0)))
			// A table of any length is refused or accepted whole.
			if r, _, err := DecodeRegisters(c, mode, Registers{lastTable(c, mode): data}); err == nil {
				require.NoError(t, r.Validate(c))
			}
		}
	})
}

func FuzzDecodeImage(f *testing.F) {
	f.Add([]byte{0xA5, 0x01, 0x05, 0x7F, 0x3C})
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, c := range luttest.WithOTP() {
			requireImageReturns(t, c, data, ImageHints{})
			whole := bytes.Repeat(append(data, 0), 1+c.OTP.Size/(len(data)+1))[:c.OTP.Size]
			requireImageReturns(t, c, whole, ImageHints{})
		}
	})
}
