package capture

import (
	"errors"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// transfer is a row of a decoded export.
type transfer struct {
	row
	mosi, miso uint64
	hasMISO    bool
	failed     bool // the analyser reports an error in its place
}

// readDecoded reads what Saleae's SPI analyser made of the wires. That knows no DC, so the
// words must have nine bits, or DC must have been decoded as MISO.
func (c *collector) readDecoded(t *text, h *header) error {
	var words, wide, low, high int
	err := h.eachTransfer(t, func(x transfer) error {
		switch words++; {
		case x.mosi > 0xFF:
			wide++
		case x.hasMISO && x.miso == 0:
			low++
		case x.hasMISO && x.miso == 0xFF:
			high++
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case words == 0:
		return errors.New("the export holds no words of an SPI analyser: export the raw data instead")
	case wide == 0 && (low == 0 || high == 0 || (low+high)*10 < words*9):
		return errors.New("the export does not tell commands from data: export the raw data of all channels, " +
			"or have the analyser decode DC as MISO; with three wires, set it to 9 bits")
	case wide == 0:
		c.notef("MISO is taken for DC")
	}
	c.Timed = true
	return h.eachTransfer(t, func(x transfer) error {
		if x.failed {
			c.spoil(c.current(), "the analyser reports an error in it")
		} else {
			c.add(word{value: byte(x.mosi), isData: x.mosi > 0xFF || wide == 0 && x.miso&1 != 0, at: x.at, line: x.line})
		}
		return c.err
	})
}

func (h *header) eachTransfer(t *text, visit func(transfer) error) error {
	var last transfer
	var analyser string
	return h.eachRow(t, func(r row) (err error) {
		x := transfer{row: r}
		mosi, miso := h.values(r)
		switch kind := strings.ToLower(r.cell(h.kind)); {
		case kind == "error", h.result >= 0 && mosi == "" && miso == "" && r.cell(h.analyser) == analyser:
			x.failed = true
			return visit(x)
		case mosi == "" && kind != "result" && (h.kind >= 0 || h.result >= 0): // CS, or another protocol
			return nil
		case last.line > 0 && r.cell(h.analyser) != analyser:
			return errorAt(r.line, "the rows are of two analysers, %q and %q: export only the panel's", textfile.Brief(analyser), textfile.Brief(r.cell(h.analyser)))
		case last.line > 0 && r.at <= last.at:
			return errorAt(r.line, "its time does not follow that of line %d: export the file again, and do not sort or round it", last.line)
		}
		if x.mosi, err = parseWord(r.line, mosi); err != nil {
			return err
		}
		x.miso, err = parseWord(r.line, miso)
		x.hasMISO = err == nil
		last, analyser = x, r.cell(h.analyser)
		return visit(x)
	})
}

// values returns the texts of a row's words. Logic 1 lists them as "MOSI: 0x14;  MISO: 0xFF".
func (h *header) values(r row) (mosi, miso string) {
	if h.result < 0 {
		return r.cell(h.mosi), r.cell(h.miso)
	}
	result := strings.ToLower(r.cell(h.result))
	if next := strings.ToLower(r.cell(h.result + 1)); strings.HasPrefix(next, "miso:") {
		result += ";" + next
	}
	result, miso, _ = strings.Cut(result, "miso:")
	_, mosi, _ = strings.Cut(result, "mosi:")
	return strings.Trim(mosi, " ;\u00A0"), strings.Trim(miso, " \u00A0")
}

// parseWord takes any radix but text alone, in which a digit may be a character.
func parseWord(line int, cell string) (uint64, error) {
	number := strings.ToLower(cell)
	if i := strings.LastIndex(number, "(0x"); i >= 0 {
		number = strings.TrimSuffix(number[i+1:], ")")
	}
	base := 0
	if strings.HasPrefix(number, "0b") {
		number = strings.ReplaceAll(number, " ", "")
	} else if !strings.HasPrefix(number, "0x") {
		base = 10
	}
	value, err := strconv.ParseUint(number, base, 9)
	if err != nil {
		return 0, errorAt(line, "%q is no word of 8 or 9 bits: set the analyser to that size and to hexadecimal, and export again", textfile.Brief(cell))
	}
	return value, nil
}
