package lutfile

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// member is a key of a JSON object with its value. A map would hide both its line
// and a repeated key.
type member struct {
	key   string
	value json.RawMessage
	start int // of the value in the file
}

func members(object []byte, start int) (list []member, ok bool) {
	decoder := json.NewDecoder(bytes.NewReader(object))
	if open, err := decoder.Token(); err != nil || open != json.Delim('{') {
		return nil, false
	}
	for decoder.More() {
		var m member
		key, err := decoder.Token()
		if err != nil || decoder.Decode(&m.value) != nil {
			return nil, false
		}
		m.key, m.start = fmt.Sprint(key), start+int(decoder.InputOffset())-len(m.value)
		list = append(list, m)
	}
	return list, true
}

func (m member) text() (text string, err error) {
	if json.Unmarshal(m.value, &text) != nil {
		return "", errors.New("write text in quotes")
	}
	return text, nil
}

// registerSet is what a JSON file states.
type registerSet struct {
	textfile.Problems
	lines     textfile.Lines
	chip      *chip.Chip
	mode      chip.Mode
	registers codec.Registers
}

func decodeRegisterSet(name string, data []byte, o LoadOptions) (*File, error) {
	text, _, err := textfile.Decode(data)
	if err != nil {
		return nil, named(name, err)
	}
	set := registerSet{Problems: textfile.Problems{File: name}, lines: textfile.IndexLines(text)}
	if set.read(text); set.Count() > 0 {
		return nil, set.Err()
	}
	c, err := o.chipFor(set.chip)
	if err != nil {
		return nil, named(name, err)
	}
	if set.mode == "" {
		set.mode = o.Mode
	}
	if set.mode == "" {
		var found bool
		if set.mode, found = codec.ModeOf(c, set.registers); !found {
			return nil, named(name, fmt.Errorf("%w: give --mode bw or --mode bwr", ErrNeedMode))
		}
	}
	return fromRegisters(name, c, set.mode, set.registers, o)
}

func fromRegisters(name string, c *chip.Chip, mode chip.Mode, registers codec.Registers, o LoadOptions) (*File, error) {
	r, notes, err := codec.DecodeRegisters(c, mode, registers)
	if err != nil {
		return nil, named(name, err)
	}
	p := lut.NewProject(c, o.Panel)
	p.Ranges = []lut.Range{r}
	return &File{Project: p, Notes: notes}, nil
}

func (s *registerSet) read(text []byte) {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		s.Addf(s.lines.At(int(syntax.Offset)-1), "not valid JSON: %w", syntax)
		return
	}
	list, _ := members(text, 0)
	seen := map[string]bool{}
	for _, m := range list {
		known, err := s.take(m)
		if known && seen[m.key] {
			err = errors.New("the key is given twice: remove one")
		}
		if seen[m.key] = true; err != nil {
			s.Addf(s.lines.At(m.start), "%s: %w", m.key, err)
		}
	}
	if !seen["registers"] {
		s.Addf(0, `this is not a register set: it needs {"chip": …, "mode": …, "registers": {"20": "00 0a …"}}`)
	}
}

func (s *registerSet) take(m member) (known bool, err error) {
	text, textErr := m.text()
	switch m.key {
	case keyFormat: // other tools may have a key of this name
		if version, err := strconv.Atoi(string(m.value)); err == nil {
			return true, textfile.CheckFormat(version, formatVersion)
		}
	case keyChip:
		if text != "" {
			s.chip, textErr = chip.ByID(textfile.Brief(text))
		}
		return true, textErr
	case keyMode:
		if text != "" {
			s.mode, textErr = chip.ParseMode(textfile.Brief(text))
		}
		return true, textErr
	case "registers":
		return true, s.readRegisters(m)
	}
	return false, nil
}

func (s *registerSet) readRegisters(object member) error {
	list, ok := members(object.value, object.start)
	if !ok {
		return errors.New(`write an object such as {"20": "00 0a …"}`)
	}
	s.registers = codec.Registers{}
	for _, m := range list {
		command, err := strconv.ParseUint(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(m.key)), "0x"), 16, 8)
		if _, twice := s.registers[byte(command)]; err != nil {
			err = errors.New("name a register by its command in hexadecimal, such as 20")
		} else if twice {
			err = errors.New("it is given twice: remove one")
		} else {
			s.registers[byte(command)], err = registerBytes(m)
		}
		if err != nil {
			s.Addf(s.lines.At(m.start), "register %q: %w", textfile.Brief(m.key), err)
		}
	}
	return nil
}

func registerBytes(m member) (data []byte, err error) {
	text, err := m.text()
	if err != nil {
		return nil, errors.New(`write its bytes as text in hexadecimal, such as "00 0a"`)
	}
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		part, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(word), "0x"))
		if err != nil || len(part) == 0 {
			return nil, fmt.Errorf("byte %d is %q: write each byte as two hexadecimal digits", len(data), textfile.Brief(word))
		}
		data = append(data, part...)
	}
	return data, nil
}

func encodeRegisterSet(name string, p *lut.Project) ([]byte, []string, error) {
	if len(p.Ranges) > 1 {
		return nil, nil, named(name, fmt.Errorf("%w, and the project has %d: pick one with --range 0 to %d", ErrNeedRange, len(p.Ranges), len(p.Ranges)-1))
	}
	r := &p.Ranges[0]
	registers, err := codec.EncodeRegisters(p.Chip, r)
	if err != nil {
		return nil, nil, err
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, "{\n  %q: %d,\n  %q: %q,\n  %q: %q,\n  \"registers\": {\n", keyFormat, formatVersion, keyChip, p.Chip.ID, keyMode, r.Mode)
	writeRegisters(&out, p.Chip, registers)
	out.WriteString("\n  }\n}\n")
	lost := lostOfProject(p)
	lost.add(!r.Above.Open() || !r.UpTo.Open(), "temperature bounds")
	lost.add(r.Name != "", "range's name")
	lost.add(r.Inks != "", "inks")
	return out.Bytes(), lost.notes("a register set", ""), nil
}

// writeRegisters keeps the order in which they are sent.
func writeRegisters(out io.Writer, c *chip.Chip, registers codec.Registers) {
	separator := ""
	for _, register := range c.Registers {
		if data, sent := registers[register.Command]; sent {
			fmt.Fprintf(out, "%s    \"%02x\": \"% x\"", separator, register.Command, data)
			separator = ",\n"
		}
	}
}
