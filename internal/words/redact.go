package words

import (
	"regexp"
	"strings"
)

// A path's cleaning may have made one slash of the two, and a cut may have lost the @.
var password = regexp.MustCompile(`(?i)(postgres(?:ql)?:[/\\]+[^:/@\s]*:|\bpassword=)([^\s]*@|[^\s&"']+)`)

// Redact hides the password of a database's address, wherever in text it stands.
func Redact(text string) string {
	if !strings.ContainsAny(text, ":=") { // an export has millions of cells
		return text
	}
	return password.ReplaceAllStringFunc(text, func(found string) string {
		switch part := password.FindStringSubmatch(found); {
		case part[2] == "PASSWORD@": // advice on how to write one
			return found
		case found[len(found)-1] == '@':
			return part[1] + "***@"
		default:
			return part[1] + "***"
		}
	})
}
