package codec

import (
	"encoding/binary"
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// Options is what a Solomon chip keeps in OTP outside its image.
type Options struct {
	Display [10]byte // command 0x37: spare VCOM, a mode bit per slot, ping-pong, version
	UserID  [10]byte // command 0x38
	VCOM    byte     // command 0x2C; 0 is none
}

const (
	areaDisplay    = "display"
	areaVCOM       = "vcom"
	displayModes   = 1
	displayVersion = 6 // the datasheets give no byte order: ours is high byte first
)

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
	if p.Chip.OTP.UserIDBytes == 0 {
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
	binary.BigEndian.PutUint32(o.Display[displayVersion:], p.Version)
	if !p.VCOM.Defined() {
		o.VCOM = p.VCOMCode
	} else if p.VCOM != 0 {
		o.VCOM = code(p.Chip.VCOM, p.VCOM)
	}
	return o
}

func readOptions(p *lut.Project, o Options) {
	p.Settings = readSettings(p.Chip, o.Display[:])
	p.Version = binary.BigEndian.Uint32(o.Display[displayVersion:])
	p.UserID = o.UserID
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
