package syntax

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

func (l *lexer) isStringPrefix(name string) bool {
	quoted := l.sees(`"`) || l.sees("'")
	switch l.lang {
	case Python:
		return quoted && len(name) <= 2 && strings.Trim(name, "bBrRfFuU") == ""
	case Rust:
		raw := (name == "r" || name == "br") && strings.HasPrefix(strings.TrimLeft(l.rest(), "#"), `"`)
		return raw || quoted && name == "b"
	case C:
		return OneOf(name, "R u8R uR UR LR") && l.sees(`"`)
	}
	return false
}

// quotes returns what opens and closes the literal ahead, and whether it has no escapes.
func (l *lexer) quotes(prefix string) (opener, closer string, raw bool) {
	rest := l.rest()
	raw = strings.Contains(prefix, "r")
	switch {
	case l.lang == Python && (l.sees(`"""`) || l.sees("'''")):
		return rest[:3], rest[:3], raw
	case l.lang == Rust && raw:
		hashes := rest[:strings.IndexByte(rest, '"')]
		return hashes + `"`, `"` + hashes, true
	case l.lang == C && raw:
		if tag := strings.IndexByte(rest[:min(len(rest), 18)], '('); tag > 0 {
			return rest[:tag+1], ")" + rest[1:tag] + `"`, true
		}
	}
	return rest[:1], rest[:1], raw || rest[0] == '`'
}

func (l *lexer) scanQuoted(prefix string) (tokenKind, string) {
	opener, closer, raw := l.quotes(prefix)
	kind, start := tokenString, l.line
	if opener == "'" && l.lang != Python {
		kind = tokenChar
	}
	l.take(len(opener))
	if _, size := utf8.DecodeRuneInString(l.rest()); kind == tokenChar && !l.sees(`\`) && !strings.HasPrefix(l.rest()[size:], "'") {
		return tokenJunk, opener // a Rust lifetime, or prose under #if 0
	}
	manyLines := len(closer) > 1 || opener == "`" || l.lang == Rust
	var content []byte
	var chars [][2]int32
	wide := false
	for !l.sees(closer) {
		from := l.at
		wide = wide || from < len(l.text) && l.text[from] >= utf8.RuneSelf
		switch {
		case l.at == len(l.text) && manyLines:
			l.err = ErrorAt(start, "this string never ends: is the file cut short?")
			return tokenJunk, opener
		case l.at == len(l.text), l.sees("\n") && !manyLines:
			return tokenJunk, opener
		case !l.sees(`\`) || raw && l.lang != Python || len(l.rest()) == 1:
			content = append(content, l.take(1)...)
		case raw:
			content = append(content, l.take(2)...)
		default:
			var sound bool
			if content, sound = l.escape(content); !sound {
				kind = tokenJunk
			}
		}
		for len(chars) < len(content) {
			chars = append(chars, [2]int32{int32(from), int32(l.at)})
		}
	}
	l.next.chars = &chars
	l.take(len(closer))
	if l.lang == Python && wide { // its length and items are not those of its bytes
		kind = tokenJunk
	}
	if strings.Contains(prefix, "f") && slices.Contains(content, '{') { // it is filled in at run time
		kind = tokenJunk
	}
	return kind, string(content)
}

// escape appends what the backslash ahead stands for. It is not sound if that is no byte.
func (l *lexer) escape(content []byte) (longer []byte, sound bool) {
	letter := l.take(2)[1]
	digits := func(allowed string, most, base int) ([]byte, bool) {
		ahead := l.rest()[:min(most, len(l.rest()))]
		b, err := strconv.ParseUint(l.take(len(ahead)-len(strings.TrimLeft(ahead, allowed))), base, 8)
		return append(content, byte(b)), err == nil
	}
	switch i := strings.IndexByte(`abfnrtv\'"?`, letter); {
	case i >= 0:
		return append(content, "\a\b\f\n\r\t\v\\'\"?"[i]), true
	case letter == '\n' && l.lang == Rust:
		l.take(len(l.rest()) - len(strings.TrimLeft(l.rest(), " \t\n")))
		return content, true
	case letter == '\n':
		return content, true
	case letter == 'x' && l.lang == C: // it takes every digit that follows
		return digits(hexDigits, 16, 16)
	case letter == 'x':
		return digits(hexDigits, 2, 16)
	case letter == '0' && l.lang == Rust:
		return append(content, 0), true
	case isDigit(letter):
		l.at--
		return digits("01234567", 3, 8)
	}
	return content, false
}

const hexDigits = "0123456789abcdefABCDEF"

// literalType is the type that the suffix or the size of an integer literal gives it.
func literalType(lang Language, text string, n int64) NumberType {
	switch suffix := strings.IndexAny(text, "uUi"); {
	case lang == Rust && suffix > 0:
		return TypeNamed(text[suffix:])
	case lang == C && (suffix > 0 || n > math.MaxInt32):
		return UnsignedType
	}
	return NumberType{}
}

// parseInteger reads an integer literal by the rules of its language.
func parseInteger(lang Language, text string) (n int64, ok bool) {
	text = strings.ReplaceAll(strings.ReplaceAll(text, "_", ""), "'", "")
	switch suffix := strings.IndexAny(text, "ui"); {
	case lang == C || lang == Devicetree:
		text = strings.TrimRight(text, "uUlL")
	case lang == Rust && suffix > 0:
		text = text[:suffix]
	}
	base := 0
	if len(text) > 1 && text[0] == '0' && isDigit(text[1]) {
		switch {
		case lang == Rust:
			base = 10
		case lang == Python && strings.Trim(text, "0") != "":
			return 0, false
		}
	}
	n, err := strconv.ParseInt(text, base, 64)
	return n, err == nil
}
