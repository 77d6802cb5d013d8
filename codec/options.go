package codec

import (
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Options is what a Solomon chip keeps in OTP outside its image.
type Options struct {
	Display [10]byte // command 0x37: spare VCOM, a mode bit per slot, ping-pong, version; some chips have only 7 bytes
	UserID  [10]byte // command 0x38
	VCOM    byte     // command 0x2C; 0 is none
}

const (
	areaDisplay  = "display"
	areaVCOM     = "vcom"
	displayModes = 1
)

// version is the end of the display options. The datasheets give no byte order: ours is high byte first.
func (o *Options) version(c *chip.Chip) []byte {
	return o.Display[c.OTP.OptionBytes-c.OTP.VersionBytes : c.OTP.OptionBytes]
}

func readHighFirst(data []byte) (n uint32) {
	for _, b := range data {
		n = n<<8 | uint32(b)
	}
	return n
}

func writeHighFirst(data []byte, n uint32) {
	for i := range data {
		data[len(data)-1-i] = byte(n >> (8 * i))
	}
}

func (o *Options) mode(slot int) chip.Mode {
	if o.Display[displayModes+slot/8]>>(slot%8)&1 != 0 {
		return chip.BW
	}
	return chip.BWR
}

// EncodeOptions returns the part of a Solomon project that its image does not hold.
func EncodeOptions(p *lut.Project) (Options, error) {
	if err := p.Validate(); err != nil {
		return Options{}, err
	}
	if p.Chip.OTP.OptionBytes == 0 {
		return Options{}, fmt.Errorf("%s keeps nothing outside its image", p.Chip)
	}
	o := plainOptions(p)
	type meaning struct {
		project lut.Project
		display [10]byte
	}
	restore(p.Residue, map[string][]byte{areaDisplay: o.Display[:]}, func() meaning {
		m := meaning{project: lut.Project{Chip: p.Chip}}
		readOptions(&m.project, o)
		for slot := range p.Ranges {
			setModeBit(&m.display, slot, o.mode(slot))
		}
		return m
	})
	if p.VCOM.Defined() || p.VCOMCode != 0 {
		return o, nil
	}
	for _, patch := range p.Residue { // where early files keep the code
		if patch.Area == areaVCOM && len(patch.Kept) == 1 && patch.Kept[0] != 0 {
			o.VCOM = patch.Kept[0]
			return o, nil
		}
	}
	return Options{}, lut.Faults{{Place: lut.InProject("vcom_v"), Message: "it is undefined, and the residue does not hold its code: give a voltage, or remove it"}}
}

func setModeBit(display *[10]byte, slot int, mode chip.Mode) {
	if mode == chip.BW {
		display[displayModes+slot/8] |= 1 << (slot % 8)
	}
}

func plainOptions(p *lut.Project) Options {
	o := Options{UserID: p.UserID}
	writeSettings(p.Chip, p.Settings, o.Display[:])
	for slot := range p.Ranges {
		setModeBit(&o.Display, slot, p.Ranges[slot].Mode)
	}
	writeHighFirst(o.version(p.Chip), p.Version)
	if !p.VCOM.Defined() {
		o.VCOM = p.VCOMCode
	} else if p.VCOM != 0 {
		o.VCOM, _ = p.Chip.VCOM.Code(p.VCOM) // the project is valid
	}
	return o
}

func readOptions(p *lut.Project, o Options) {
	p.Settings = readSettings(p.Chip, o.Display[:])
	p.Version = readHighFirst(o.version(p.Chip))
	copy(p.UserID[:p.Chip.OTP.UserIDBytes], o.UserID[:])
	if o.VCOM != 0 {
		p.VCOM = p.Chip.VCOM.Value(o.VCOM)
	}
	if !p.VCOM.Defined() {
		p.VCOMCode = o.VCOM
	}
}

func decodeOptions(p *lut.Project, o Options) {
	readOptions(p, o)
	plain := plainOptions(p)
	p.Residue = append(p.Residue, residueOf(areaDisplay, plain.Display[:], o.Display[:])...)
}
