package lut

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// How files write the values that are no numbers.
const (
	unsetText  = "unset"
	codePrefix = "code "
)

// String is the value for people: "-1.35 V", "code 0xFF" or "the panel's own".
func (v Value) String() string {
	if v.Kind() == Unset {
		return "the panel's own"
	}
	return v.Held()
}

// Held is String, but for an unset value the reset value, which analysis and images use.
func (v Value) Held() string {
	if f := v.field(); f.onScale() {
		return f.String()
	}
	return codeText(v.Code())
}

func codeText(code chip.Code) string { return fmt.Sprintf("%s0x%02X", codePrefix, code) }

// Text is the value as files hold it: "-1.35", "code 0xFF" or "unset".
func (v Value) Text() string {
	switch _, kept := v.keptCode(); {
	case v.Kind() == Unset:
		return unsetText
	case kept, v.Kind() == OffScale:
		return codeText(v.Code())
	}
	return v.field().number()
}

// Parse reads what Text writes, and touches no other value. So "unset" has no effect
// while a value that is sent after it is given: see Leave.
func (v Value) Parse(text string) error {
	word := strings.ToLower(strings.TrimSpace(text))
	if word == unsetText {
		if _, can := v.chip.Slot(v.Key); !can {
			return fmt.Errorf("%s is always sent this value, so it cannot be left to the panel: give a number", v.chip)
		}
		v.mark()
		return nil
	}
	f := v.field()
	if code, is, err := parseCode(word, f, v.followsGates()); is {
		if err == nil {
			v.SetCode(code)
		}
		return err
	}
	if v.followsGates() && v.r.Gates == 0 && word != chip.UndefinedRate.Number() {
		return errNoGates(v.chip)
	}
	if err := f.parse(text); err != nil {
		return err
	}
	v.Give()
	v.forgetCode()
	return nil
}

// parseCode reads what codeText writes. Unless onScale is set, it refuses a code that has a value.
func parseCode(word string, f field, onScale bool) (code chip.Code, is bool, err error) {
	digits, is := strings.CutPrefix(word, strings.TrimSpace(codePrefix))
	if !is {
		return 0, false, nil
	}
	digits, hex := strings.CutPrefix(strings.TrimSpace(digits), "0x")
	n, err := strconv.ParseUint(digits, 16, 16)
	if !hex || err != nil || chip.Code(n) > f.mask() {
		return 0, true, fmt.Errorf("%q is no code of this field: write code 0x00 to %s", word, codeText(f.mask()))
	}
	if meaning, listed := f.meaning(chip.Code(n)); listed && !onScale {
		return 0, true, fmt.Errorf("%s is on the chip's scale: write %s", codeText(chip.Code(n)), meaning)
	}
	return chip.Code(n), true, nil
}

// StoredVCOM is the VCOM that a Solomon project burns apart from its ranges, for people:
// "-1.35 V", "code 0xFF" or "none".
func (p *Project) StoredVCOM() string {
	switch {
	case p.VCOM == 0:
		return absent
	case !p.VCOM.Defined() && p.VCOMCode != 0:
		return codeText(chip.Code(p.VCOMCode))
	}
	return p.VCOM.String()
}

// ParseStoredVCOM sets that VCOM from volts or a code. "0" and "unset" burn none.
func (p *Project) ParseStoredVCOM(text string) error {
	var r Range
	if volts, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil || volts != 0 {
		if err := r.Value(p.Chip, chip.KeyVCOM).Parse(text); err != nil {
			return err
		}
	}
	code, coded := r.Codes[chip.KeyVCOM]
	if p.VCOM, p.VCOMCode = r.VCOM, byte(code); r.Unset != nil || coded && code == 0 {
		p.VCOM = 0
	}
	return nil
}
