// Package words holds the wording that messages in several packages share.
package words

import (
	"fmt"
	"strings"
)

// Count writes a number with its noun, such as "1 range" or "2 ranges".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Printable keeps text from a file from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && (r < ' ' || r >= 0x7F && r < 0xA0) {
			return '\uFFFD'
		}
		return r
	}, text)
}

// Texts returns the text of each value.
func Texts[T any](values []T, text func(T) string) (texts []string) {
	for _, v := range values {
		texts = append(texts, text(v))
	}
	return texts
}

// List gathers the parts of a message, some of which may not apply.
type List []string

// AddIf adds a part that applies, formatted as by fmt.Sprintf.
func (l *List) AddIf(applies bool, format string, args ...any) {
	if applies {
		*l = append(*l, fmt.Sprintf(format, args...))
	}
}
