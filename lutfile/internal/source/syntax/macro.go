package syntax

import "slices"

type macro struct {
	variadic  bool
	params    map[string]int // nil unless it is used like a function
	body      []Token
	expanding bool
}

type expander struct {
	host     Host
	macros   map[string]*macro
	produced int
	err      error
}

func (e *expander) define(name Token, rest []Token) {
	m := &macro{body: rest}
	if end := slices.IndexFunc(rest, func(t Token) bool { return t.is(")") }); end > 0 && rest[0].is("(") && !rest[0].spaced {
		m.body, m.params = rest[end+1:], map[string]int{}
		for i, t := range rest[:end] {
			m.variadic = m.variadic || t.is("...")
			if t.kind == tokenName {
				m.params[t.text] = len(m.params)
			} else if t.is("...") && rest[i-1].kind != tokenName {
				m.params["__VA_ARGS__"] = len(m.params)
			}
		}
	}
	if m.params != nil && e.standsForFunction(name.text, m.body) {
		delete(e.macros, name.text)
		return
	}
	e.macros[name.text] = m
}

// standsForFunction is true of a macro whose name the host knows, and whose statements
// call nothing that it knows. Its name says more than its body, so it is not expanded.
func (e *expander) standsForFunction(name string, body []Token) bool {
	calls := false
	for i := 1; i < len(body); i++ {
		calls = calls || body[i].is("(") && body[i-1].kind == tokenName && e.host.Knows(body[i-1].text)
	}
	return e.host.Knows(name) && !calls && slices.ContainsFunc(body, func(t Token) bool { return t.is(";") })
}

// stream is text with the results of macros pushed in front of it.
type stream struct {
	text   []Token
	pushed []Token // the last comes first
}

// peek returns the next token. Passing the end of a macro's result frees its name.
func (e *expander) peek(s *stream) (t Token, ok bool) {
	for len(s.pushed) > 0 {
		if t = s.pushed[len(s.pushed)-1]; t.kind != tokenMacroEnd {
			return t, true
		}
		e.macros[t.text].expanding, s.pushed = false, s.pushed[:len(s.pushed)-1]
	}
	if len(s.text) == 0 {
		return t, false
	}
	return s.text[0], true
}

func (e *expander) next(s *stream) (t Token, ok bool) {
	switch t, ok = e.peek(s); {
	case len(s.pushed) > 0:
		s.pushed = s.pushed[:len(s.pushed)-1]
	case ok:
		s.text = s.text[1:]
	}
	return t, ok && e.err == nil
}

// expand appends text to out with its macros replaced, token by token as C does,
// so that a body without brackets keeps its surprises.
func (e *expander) expand(out, text []Token, depth int) []Token {
	s := &stream{text: text}
	for t, ok := e.next(s); ok; t, ok = e.next(s) {
		var m *macro
		if t.kind == tokenName && !t.final {
			m = e.macros[t.text]
		}
		if m != nil && m.expanding {
			t.final, m = true, nil
		}
		if m != nil && m.params != nil {
			if after, _ := e.peek(s); !after.is("(") {
				m = nil
			}
		}
		if m == nil {
			out = append(out, t)
			continue
		}
		use := t
		result := e.substitute(m, &use, e.arguments(s, m, &use), depth)
		m.expanding = true
		s.pushed = append(s.pushed, Token{kind: tokenMacroEnd, text: t.text})
		for _, r := range slices.Backward(result) {
			s.pushed = append(s.pushed, r)
		}
	}
	return out
}

// arguments reads those of a macro, and stretches its use over them.
func (e *expander) arguments(s *stream, m *macro, use *Token) [][]Token {
	if m.params == nil {
		return nil
	}
	opener, _ := e.next(s)
	args, depth := make([][]Token, 1), 0
	for t, ok := e.next(s); ok && e.count(1, t); t, ok = e.next(s) {
		switch {
		case t.is(")") && depth == 0:
			if t.use == use.use && t.file == use.file {
				use.end = max(use.end, t.end)
			}
			return args
		case t.is(",") && depth == 0 && (!m.variadic || len(args) < len(m.params)):
			args = append(args, nil)
			continue
		case t.is("("):
			depth++
		case t.is(")"):
			depth--
		}
		args[len(args)-1] = append(args[len(args)-1], t)
	}
	if e.err == nil {
		e.err = ErrorAt(int(opener.line), "this ( is never closed: is the file cut short?")
	}
	return args
}

func (e *expander) count(tokens int, at Token) bool {
	if e.produced += tokens; e.produced > MaxExpansion && e.err == nil {
		e.err = ErrorAt(int(at.line), "macros expand to more than %d tokens: %s", MaxExpansion, TrimAdvice)
	}
	return e.err == nil
}

func (e *expander) substitute(m *macro, use *Token, args [][]Token, depth int) (result []Token) {
	if depth > MaxNesting && e.err == nil {
		e.err = TooDeep(int(use.line), "macros")
	}
	if use.uses == maxUses {
		use = use.use
	}
	paste, last := false, 0 // last is the number of tokens that the previous part gave
	for i, t := range m.body {
		if t.is("##") {
			paste = true
			continue
		}
		t.line, t.use, t.uses = use.line, use, use.uses+1
		part := []Token{t}
		if param, is := m.params[t.text]; is && t.kind == tokenName {
			if part = nil; param < len(args) {
				part = args[param]
			}
			if !paste && (i+1 == len(m.body) || !m.body[i+1].is("##")) {
				part = e.expand(nil, part, depth+1)
			}
		}
		if !e.count(len(part)+1, *use) {
			return nil
		}
		if paste && last > 0 && len(part) > 0 {
			result = e.paste(result, part)
		} else {
			result = append(result, part...)
		}
		paste, last = false, len(part)
	}
	return result
}

// paste joins the last token of left to the first of right.
func (e *expander) paste(left, right []Token) []Token {
	joined := &left[len(left)-1]
	if joined.kind == tokenPunct && right[0].kind != tokenPunct {
		return append(left, right...)
	}
	joined.text, joined.final, joined.pasted = joined.text+right[0].text, false, true
	e.count(len(joined.text), *joined)
	return append(left, right[1:]...)
}
