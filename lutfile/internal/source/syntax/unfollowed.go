package syntax

import "fmt"

// Unfollowed notes the first use of each construct that an evaluator of the tree may misread.
// They are rare in drivers, so they are pointed out rather than modelled.
func Unfollowed(lang Language, tokens []Token) (notes []string) {
	s := constructScan{tokens: tokens, names: map[string]bool{}}
	construct := map[Language]func(int) string{C: s.inC, Python: s.inPython, Go: s.inGo}[lang]
	if construct == nil {
		return nil
	}
	seen := map[string]bool{"": true}
	for i, t := range tokens {
		if what := construct(i); !seen[what] {
			seen[what] = true
			notes = append(notes, fmt.Sprintf("line %d has %s, which is not followed: check any table that depends on it", t.line, what))
		}
	}
	return notes
}

type constructScan struct {
	tokens    []Token
	names     map[string]bool // C: those last declared as pointers; Python: those assigned so far
	importing bool
	deferring bool
}

func (s *constructScan) at(i int) Token {
	if i < 0 || i >= len(s.tokens) {
		return Token{}
	}
	return s.tokens[i]
}

func (s *constructScan) inC(i int) string {
	t, before, after := s.at(i), s.at(i-1), s.at(i+1)
	switch {
	case t.kind != tokenName:
	case before.is("(") && s.at(i-2).is("sizeof") && after.kind == tokenPunct && OneOf(after.text, "+ - = += -= ++ --"):
		return "sizeof of a sum or an assignment"
	case before.is("sizeof") && !after.is("["), before.is("(") && s.at(i-2).is("sizeof") && after.is(")"):
		if s.names[t.text] {
			return "sizeof of a pointer"
		}
	case before.is("*") && s.at(i-2).kind == tokenName:
		s.names[t.text] = !after.is("[")
	case before.kind == tokenName && after.is("["):
		// An array parameter is a pointer too.
		end := i + 2
		if !s.at(end).is("]") {
			end++
		}
		s.names[t.text] = s.at(end+1).is(",") || s.at(end+1).is(")")
	}
	return ""
}

func (s *constructScan) inGo(i int) string {
	t := s.at(i)
	if s.deferring = t.is("defer") || s.deferring && !t.first; s.deferring && t.kind == tokenName && HoldsAny(t.text, "send write command cmd lut") {
		return "a deferred write"
	}
	return ""
}

func (s *constructScan) inPython(i int) string {
	t, after := s.at(i), s.at(i+1)
	s.importing = t.is("import") || s.importing && !t.first
	switch {
	case t.is("@") && t.first && !OneOf(after.text, "staticmethod classmethod property micropython abstractmethod") && !s.at(i+3).is("setter"):
		return "a decorator"
	case t.is(":="), t.is("nonlocal"):
		return t.text
	case t.is("is") && (after.is("True") || after.is("False")):
		return "is True or is False"
	case t.kind != tokenName:
	case s.importing && s.names[t.text]:
		return "an import over an existing name"
	case t.first && after.is("="):
		s.names[t.text] = true
	}
	return ""
}
