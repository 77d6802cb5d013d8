package patch

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// spell writes a byte in place of the text at s, as that text or its neighbours are written.
func (d *driver) spell(s span, b byte) string {
	c := d.codes[s.file]
	i := c.index(s.start)
	start, end := c.tokens[i].Span()
	switch {
	case isString(c.word(i)) && start < s.start && s.end < end:
		return d.spellInString(s, b)
	case d.lang == syntax.Devicetree && c.word(c.opener(i)) == "[":
		return c.hexDigits(s.start, d.textOf(s), b, 2)
	case isNumber(d.textOf(s)):
		return c.spellLike(s.start, d.textOf(s), b)
	}
	return c.spellLike(s.start, c.neighbour(i, c.index(s.end-1)), b)
}

func (d *driver) spellInString(s span, b byte) string {
	c, old := d.codes[s.file], d.textOf(s)
	switch {
	case len(old) == 2 && old[0] != '\\':
		return c.hexDigits(s.start, old, b, 2)
	case len(old) == 4 && old[1] != 'x', d.lang == syntax.C && strings.IndexByte("0123456789abcdefABCDEF", c.text[s.end]) >= 0: // C's \x takes every digit
		return fmt.Sprintf(`\%03o`, b)
	}
	return `\x` + c.hexDigits(s.start, strings.TrimPrefix(old[min(len(old), 1):], "x"), b, 2)
}

func isNumber(word string) bool {
	return word != "" && ('0' <= word[0] && word[0] <= '9' && !strings.ContainsAny(word, " \n+-*/|&<>^%()") ||
		len(word) > 4 && word[0] == 'B' && strings.Trim(word[1:], "01") == "")
}

// neighbour is the nearest number that is a whole item of the list with the tokens first to last.
func (c *code) neighbour(first, last int) string {
	const farthest = 24
	low, high := -1, len(c.tokens)
	if open := c.opener(first); open >= 0 {
		low, high = open, c.closer(open)
	}
	for step := 1; step <= farthest; step++ {
		for _, i := range []int{last + step, first - step} {
			if low < i && i < high && isNumber(c.word(i)) && syntax.OneOf(c.word(i-1), ", { [ ( <") && syntax.OneOf(c.word(i+1), ", } ] ) >") {
				return c.word(i)
			}
		}
	}
	return "0x00"
}

// spellLike writes b with the base, width and suffix of a model.
func (c *code) spellLike(offset int, model string, b byte) string {
	parts := submatches(`^(?:(0[xX])([[:xdigit:]_']*[[:xdigit:]])|(0[bB]|B)([01_']*[01])|(0[oO]|)([0-9]+))(.*)$`, model)
	if parts == nil {
		return fmt.Sprintf("0x%02X", b)
	}
	prefix, digits, suffix := parts[1]+parts[3]+parts[5], parts[2]+parts[4]+parts[6], parts[7]
	width := len(digits) - strings.Count(digits, "_") - strings.Count(digits, "'")
	var text string
	switch {
	case parts[1] != "":
		text = c.hexDigits(offset, digits, b, width)
	case parts[3] != "":
		text = fmt.Sprintf("%0*b", width, b)
	case prefix != "":
		text = fmt.Sprintf("%0*o", width, b)
	default: // a leading zero would make it octal, or an error
		return strconv.Itoa(int(b)) + suffix
	}
	for fromEnd := range len(digits) {
		if mark := digits[len(digits)-1-fromEnd]; (mark == '_' || mark == '\'') && fromEnd < len(text) {
			text = text[:len(text)-fromEnd] + string(mark) + text[len(text)-fromEnd:]
		}
	}
	return prefix + text + suffix
}

// hexDigits takes the case of its letters from the model, or else from the nearest number that has any.
func (c *code) hexDigits(offset int, model string, b byte, width int) string {
	if !strings.ContainsAny(model, "abcdefABCDEF") || len(model) > max(width, 2)+1 {
		model = c.nearestLetters(offset)
	}
	if strings.ContainsAny(model, "abcdef") {
		return fmt.Sprintf("%0*x", width, b)
	}
	return fmt.Sprintf("%0*X", width, b)
}

func (c *code) nearestLetters(offset int) string {
	const farthest = 2000
	number := regexp.MustCompile(`0[xX]\d*([a-fA-F])|\\x\d?([a-fA-F])|(?:^|["' ])\d([a-fA-F])\b`)
	at := c.index(offset)
	for step := range farthest {
		for _, word := range []string{c.word(at - step), c.word(at + step)} {
			if m := number.FindStringSubmatch(word); m != nil {
				return m[1] + m[2] + m[3]
			}
		}
	}
	return ""
}
