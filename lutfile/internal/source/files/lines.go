package files

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// List is the files of a driver, the driver first.
type List []File

// Locate turns the Line of a place into its file, and the line within that.
func (l List) Locate(line int) (file, within int) {
	for file+1 < len(l) && l[file+1].Above < line {
		file++
	}
	return file, line - l[file].Above
}

var lineNumbers = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\blines? \d+(?: and \d+)?`) })

// Spell rewrites each "line N" of a message that lies in an included file as "line n of NAME".
func (l List) Spell(message string) string {
	if len(l) == 1 || !strings.Contains(message, "line") {
		return message
	}
	return lineNumbers().ReplaceAllStringFunc(message, func(mention string) string {
		parts := strings.Fields(mention)
		for i, part := range parts {
			number, _ := strconv.Atoi(part) // a word gives 0, which is in the driver
			if file, line := l.Locate(number); file > 0 {
				parts[i] = fmt.Sprintf("%d of %s", line, l[file].Name)
			}
		}
		return strings.Join(parts, " ")
	})
}

// SpellError is Spell for an error, which stays wrapped.
func (l List) SpellError(err error) error {
	if err == nil || len(l) == 1 {
		return err
	}
	return spelt{l.Spell(err.Error()), err}
}

type spelt struct {
	text  string
	cause error
}

func (e spelt) Error() string { return e.text }

func (e spelt) Unwrap() error { return e.cause }
