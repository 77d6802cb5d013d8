package lutfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"

	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// tomlWriter lays a file out by hand, since no encoder keeps a state on one line
// in fixed columns, which is what makes a diff readable.
type tomlWriter struct{ bytes.Buffer }

func (w *tomlWriter) linef(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

// key writes a value that is already TOML.
func (w *tomlWriter) key(key, value, doc string) {
	if doc == "" {
		w.linef("%s = %s", key, value)
		return
	}
	w.linef("%-28s # %s", key+" = "+value, strings.Trim(textfile.Quote(doc), `"`))
}

func (w *tomlWriter) text(key, text string) {
	if text == "" {
		return
	}
	lines := strings.Split(text, "\n")
	if len(lines) == 1 {
		w.key(key, textfile.Quote(text), "")
		return
	}
	for i, line := range lines {
		quoted := textfile.Quote(line)
		lines[i] = quoted[1 : len(quoted)-1]
	}
	w.linef("%s = \"\"\"\n%s\"\"\"", key, strings.Join(lines, "\n"))
}

func (w *tomlWriter) residue(residue lut.Residue) {
	w.linef("%s = [", keyResidue)
	for _, patch := range patchTexts(residue) {
		w.linef("  %s,", textfile.Quote(patch))
	}
	w.linef("]")
}

// number quotes a value that is a word, such as "unset".
func number(text string) string {
	if unicode.IsLetter(rune(text[0])) {
		return textfile.Quote(text)
	}
	return text
}

func encodeProject(_ string, p *lut.Project) ([]byte, []string, error) {
	var w tomlWriter
	w.header(p)
	if p.Chip.Can.Read {
		w.linef("\n[settings]")
	}
	for _, setting := range p.Chip.OTP.Layout.Settings {
		w.key(setting.Name, setting.Format(p.Settings.Get(setting.Field)), setting.Doc)
	}
	fields := rangeFields(p.Chip)
	for i := range p.Ranges {
		w.waveform(fields, &p.Ranges[i])
	}
	if p.Chip.OTP.Layout.Custom {
		w.linef("\n[layout]")
		w.layout(&p.Chip.OTP.Layout)
	}
	if len(p.Residue) > 0 {
		w.linef("\n# Bytes of the original OTP that mean nothing above, kept so that it comes back whole.\n[image]")
		w.residue(p.Residue)
	}
	return w.Bytes(), nil, nil
}

func (w *tomlWriter) header(p *lut.Project) {
	otp := &p.Chip.OTP
	w.linef("# LUT Studio project\n%s = %d", keyFormat, formatVersion)
	w.text(keyChip, p.Chip.ID)
	if p.Panel != nil {
		w.text("panel", p.Panel.ID)
	}
	w.text(keyName, p.Name)
	w.text("notes", p.Notes)
	if otp.VersionBytes > 0 {
		w.key("version", fmt.Sprintf("0x%0*X", 2*otp.VersionBytes, p.Version), "of the waveform, as the chip reports it")
	}
	if otp.Banks > 1 {
		w.key("bank", fmt.Sprint(p.Bank), "the OTP bank that it goes into")
	}
	if otp.MaxSpares > 0 {
		w.key("spares", fmt.Sprint(p.Spares), "range blocks held back for repairs")
	}
	if p.OmitSettings {
		w.key("omit_settings", "true", "the OTP holds none of the settings below")
	}
	if otp.UserIDBytes > 0 {
		w.text("user_id", fmt.Sprintf("% X", p.UserID))
	}
	if otp.OptionBytes > 0 {
		vcom := p.VCOM.Number()
		if !p.VCOM.Defined() {
			vcom = p.StoredVCOM()
		}
		w.key("vcom_v", number(vcom), "burnt apart from the ranges; 0 burns none")
	}
}

func (w *tomlWriter) waveform(fields []rangeField, r *lut.Range) {
	w.linef("\n[[%s]]", keyRange)
	for _, field := range fields {
		if field.name == keyRate {
			w.text(keyMode, string(r.Mode))
		}
		switch text := field.get(r); {
		case text == "":
		case field.name == keyName:
			w.text(keyName, text)
		case field.name == keyResidue:
			w.linef("# What the original sent or left out that means nothing above. Edits override it.")
			w.residue(r.Residue)
		default:
			w.key(field.name, number(text), field.doc)
		}
	}
	w.linef("\n[%s.tables]", keyRange)
	for _, table := range r.Tables {
		if len(table.States) == 0 {
			w.linef("%s = []", table.Name)
			continue
		}
		w.linef("%s = [", table.Name)
		for _, s := range table.States {
			w.state(s)
		}
		w.linef("]")
	}
}

func (w *tomlWriter) state(s lut.State) {
	var levels, frames []string
	for _, phase := range s.Phases {
		levels = append(levels, textfile.Quote(phase.Level.String()))
		frames = append(frames, fmt.Sprintf("%3d", phase.Frames))
	}
	fmt.Fprintf(w, "  { levels = [%s], frames = [%s], repeat = %d", strings.Join(levels, ", "), strings.Join(frames, ", "), s.Repeat)
	if s.RepeatAB != 1 || s.RepeatCD != 1 {
		fmt.Fprintf(w, ", repeat_ab = %d, repeat_cd = %d", s.RepeatAB, s.RepeatCD)
	}
	if s.Rate != 0 {
		fmt.Fprintf(w, ", state_hz = %s", number(s.Rate.Number()))
	}
	switch s.XON {
	case lut.NoPairs:
	case lut.BothPairs:
		w.WriteString(", xon = true")
	default:
		fmt.Fprintf(w, ", xon = %q", s.XON)
	}
	if s.VCOMHigh {
		w.WriteString(", vcom_h = true")
	}
	w.linef(" },")
}
