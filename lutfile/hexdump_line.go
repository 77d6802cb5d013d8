package lutfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// dumpLine is one line of a hex dump: what a log put before it, an address, bytes,
// and the bytes again as text.
type dumpLine struct {
	number  int
	label   string // the words before the data, such as a log's tag
	address string // its digits, in a base that only the whole dump tells
	bytes   []byte
	lone    string // the whole line, if it is one word: the last line of hexdump and od is an address alone
	repeat  bool   // a "*", for lines like the one before

	surelyHex, oneDigit bool // a byte has 0x or a letter; a byte has one digit
	err                 error
}

var (
	declarationSyntax = pattern(`^[A-Za-z_][\w \t*]*(\[\w*\])?[\w ]*=\s*[{\[]`)
	colourSyntax      = pattern(`\x1b\[[0-9;]*[A-Za-z]`)
	stampSyntax       = pattern(`^(\d{4}-\d\d-\d\d[T ]|\d\d?:\d\d:\d\d([.,]\d+)?Z?:?\s|\[[^\]]{0,40}[.:G-WYZg-wyz][^\]]{0,40}\]|[EWIDV] \(\d+\)|<\w+>|-?>+)`)
	wordSyntax        = pattern(`^[\pL_][\pL\d_.]*(\s*[:=])?`)
	addressSyntax     = pattern(`^(?:[\[(]\s*(?:0[xX])?([[:xdigit:]]{1,16})h?\s*[\])]\s*[:=]?|[@$]?(?:0[xX])?([[:xdigit:]]{1,16})h?\s*(?:[:=|]|->|- ))`)
	loneAddressSyntax = pattern(`^(?:0[xX])?([[:xdigit:]]{3,16})h?\s+(?:0[xX])?[[:xdigit:]]{1,2}(?:[\s,]|$)`)
)

const (
	longestPrefix    = 160 // of what may stand before a line's bytes
	longestGutter    = 256 // bytes on a line of xxd
	declarationLabel = "="
	separators       = " \t,;:-{}[]()\"'"
)

func parseDumpLine(number int, text string) dumpLine {
	line := dumpLine{number: number}
	if strings.Contains(text, "\x1b") {
		text = colourSyntax().ReplaceAllString(text, "")
	}
	text = line.cutPrefix(strings.Trim(strings.ReplaceAll(text, "\u00A0", " "), blanks))
	if isHex(text) {
		line.lone = text
	}
	if line.repeat = text == "*"; !line.repeat {
		line.err = line.readBytes(line.cutAddress(text))
	}
	return line
}

func head(text string) string { return text[:min(len(text), longestPrefix)] }

func isHex(text string) bool { return strings.Trim(text, "0123456789abcdefABCDEF") == "" }

// cutPrefix removes time stamps, a log's words, and a declaration up to its brace.
func (l *dumpLine) cutPrefix(text string) string {
	if declaration := declarationSyntax().FindString(head(text)); declaration != "" {
		l.label = declarationLabel
		return text[len(declaration):]
	}
	for start := len(text); start-len(text) < longestPrefix; text = strings.TrimLeft(text, blanks) {
		if stamp := stampSyntax().FindString(head(text)); stamp != "" {
			text = text[len(stamp):]
			continue
		}
		word := wordSyntax().FindString(head(text))
		// A short or mostly hexadecimal word is a byte with a slip in it, and not a label.
		bare := strings.TrimRight(word, ":= \t")
		if isHex(bare) || bare == word && (len(word) < 3 || len(word) > 24) {
			break
		}
		l.label, text = l.label+bare+" ", text[len(word):]
	}
	return text
}

func (l *dumpLine) cutAddress(text string) string {
	if m := addressSyntax().FindStringSubmatch(head(text)); m != nil {
		rest := text[len(m[0]):]
		if isBytesWithColons := len(m[0]) == 3 && (len(rest) == 2 && isHex(rest) || len(rest) > 2 && rest[2] == ':'); !isBytesWithColons {
			l.address = m[1] + m[2]
			return rest
		}
	}
	if m := loneAddressSyntax().FindStringSubmatchIndex(head(text)); m != nil {
		l.address = text[m[2]:m[3]]
		return strings.TrimPrefix(text[m[3]:], "h")
	}
	return text
}

var errWordDump = errors.New("this is a dump of words, whose bytes may be swapped: make it with hexdump -C or plain xxd")

func (l *dumpLine) readBytes(text string) error {
	if fields := strings.Fields(head(text)); l.address == "" && len(fields) > 4 &&
		len(fields[0]) >= 6 && len(fields[1]) == 4 && len(fields[2]) == 4 && isHex(strings.Join(fields[:5], "")) {
		return errWordDump // an address and 16-bit words, as plain hexdump and od -x print
	}
	prefixed, group := false, 1
	for {
		if gutter, found := l.gutter(text); found {
			return l.checkOrder(gutter, group)
		}
		if text = strings.TrimLeft(text, separators); isRemark(text) {
			return nil
		}
		end := strings.IndexAny(text[1:], separators+`\/#`) + 1
		if end == 0 {
			end = len(text)
		}
		before := len(l.bytes)
		if err := l.readWord(text[:end], &prefixed); err != nil {
			return err
		}
		text, group = text[end:], max(group, len(l.bytes)-before)
	}
}

// readWord adds the bytes of a word. prefixed says that the line has had one with 0x.
func (l *dumpLine) readWord(word string, prefixed *bool) error {
	digits, marked := word, false
	for _, mark := range []string{"0x", "0X", `\x`, "$"} {
		if rest, ok := strings.CutPrefix(word, mark); ok {
			digits, marked = rest, true
		}
	}
	switch {
	case digits == "" || !isHex(digits):
		return fmt.Errorf("%q is not hexadecimal: correct it, or remove the line", textfile.Brief(word))
	case marked && len(digits) > 2, len(digits) > 1 && len(digits)%2 == 1:
		return fmt.Errorf("%q is not whole bytes: write each byte as two hexadecimal digits", textfile.Brief(word))
	case *prefixed && !marked && len(digits) > 1:
		return fmt.Errorf("%q has no 0x, but the bytes before it have: it could be decimal, so add one", textfile.Brief(word))
	case len(digits) == 1: // as Arduino prints a small byte
		digits, l.oneDigit = "0"+digits, true
	}
	*prefixed = *prefixed || marked
	l.surelyHex = l.surelyHex || marked || strings.Trim(digits, "0123456789") != ""
	l.bytes, _ = hex.AppendDecode(l.bytes, []byte(digits)) // checked above
	return nil
}

// gutter reports whether rest is the line's bytes again, as text. That text may itself
// look like bytes, or be out of date after an edit.
func (l *dumpLine) gutter(rest string) (gutter string, found bool) {
	if len(l.bytes) == 0 || len(l.bytes) > longestGutter || len(rest) > 4*longestGutter {
		return "", false
	}
	gutter = strings.TrimSpace(rest)
	if n := len(gutter); n > 2 && (gutter[0] == '|' && gutter[n-1] == '|' || gutter[0] == '>' && gutter[n-1] == '<') && n-2 <= max(len(l.bytes), bytesPerLine) {
		return gutter[1 : n-1], true
	}
	if !strings.HasPrefix(rest, "  ") && !strings.HasPrefix(rest, "\t") {
		return "", false
	}
	if gutter == asText(l.bytes) {
		return gutter, l.address != "" || !isHex(gutter)
	}
	return gutter, l.address != "" && len([]rune(gutter)) <= len(l.bytes) && !isHex(strings.ReplaceAll(gutter, " ", ""))
}

// checkOrder refuses groups that their text shows to be little-endian, as xxd -e writes them.
func (l *dumpLine) checkOrder(gutter string, group int) error {
	swapped := slices.Clone(l.bytes)
	for word := range slices.Chunk(swapped, group) {
		slices.Reverse(word)
	}
	if gutter != asText(l.bytes) && gutter == asText(swapped) && group > 1 {
		return errWordDump
	}
	return nil
}

func asText(data []byte) string {
	text := slices.Clone(data)
	for i, b := range text {
		if b < ' ' || b > '~' {
			text[i] = '.'
		}
	}
	return strings.TrimSpace(string(text))
}
