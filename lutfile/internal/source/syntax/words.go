package syntax

import (
	"slices"
	"strings"
	"unicode"
)

// Words splits a name at underscores and capitals, into lower case.
func Words(name string) (list []string) {
	start := 0
	flush := func(end int) {
		if end > start {
			list = append(list, strings.ToLower(name[start:end]))
		}
	}
	lower := func(i int) bool { return i < len(name) && unicode.IsLower(rune(name[i])) }
	for i, r := range name {
		switch {
		case r < 0x80 && (r == '_' || !isWordByte(byte(r))):
			flush(i)
			start = i + 1
		case i > start && unicode.IsUpper(r) && (lower(i-1) || lower(i+1)):
			flush(i)
			start = i
		}
	}
	flush(len(name))
	return list
}

// HasWord reports whether a word of the name is in the list.
func HasWord(name, list string) bool {
	return slices.ContainsFunc(Words(name), func(word string) bool { return OneOf(word, list) })
}

// HoldsAny reports whether an item of the list is part of the name, in any case.
func HoldsAny(name, list string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc(strings.Fields(list), func(part string) bool { return strings.Contains(name, part) })
}

// OneOf reports whether word is in a list that spaces separate.
func OneOf(word, list string) bool {
	for from := 0; word != ""; from++ {
		i := strings.Index(list[from:], word)
		if i < 0 {
			break
		}
		from += i
		if end := from + len(word); (from == 0 || list[from-1] == ' ') && (end == len(list) || list[end] == ' ') {
			return !strings.Contains(word, " ")
		}
	}
	return false
}
