package source

import "slices"

type macro struct {
	function  bool
	variadic  bool
	params    map[string]int
	body      []token
	expanding bool
}

type expander struct {
	macros   map[string]*macro
	produced int
	err      error
}

func (e *expander) define(name token, rest []token) {
	m := &macro{body: rest}
	if end := slices.IndexFunc(rest, func(t token) bool { return t.is(")") }); end > 0 && rest[0].is("(") && !rest[0].spaced {
		m.function, m.body, m.params = true, rest[end+1:], map[string]int{}
		for i, t := range rest[:end] {
			if t.is("...") {
				m.variadic = true
			}
			if t.kind == tokenName {
				m.params[t.text] = len(m.params)
			} else if t.is("...") && rest[i-1].kind != tokenName {
				m.params["__VA_ARGS__"] = len(m.params)
			}
		}
	}
	if m.function && drivesBus(name.text, m.body) {
		delete(e.macros, name.text)
		return
	}
	e.macros[name.text] = m
}

// drivesBus is true of a macro that sends a command or data by setting pins. Its
// name says more than its body, so it is left to pass for a function.
func drivesBus(name string, body []token) bool {
	sends := func(name string) bool { return senderNamed(name) == commandSender || senderNamed(name) == dataSender }
	calls := false
	for i := 1; i < len(body); i++ {
		calls = calls || body[i].is("(") && body[i-1].kind == tokenName && sends(body[i-1].text)
	}
	return sends(name) && !calls && slices.ContainsFunc(body, func(t token) bool { return t.is(";") })
}

// stream is text with the results of macros pushed in front of it.
type stream struct {
	text   []token
	pushed []token // the last comes first
}

// peek returns the next token. Passing the end of a macro's result frees its name.
func (e *expander) peek(s *stream) (t token, ok bool) {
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

func (e *expander) next(s *stream) (t token, ok bool) {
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
func (e *expander) expand(out, text []token, depth int) []token {
	if len(e.macros) == 0 {
		return append(out, text...)
	}
	s := &stream{text: text}
	for t, ok := e.next(s); ok; t, ok = e.next(s) {
		var m *macro
		if t.kind == tokenName && !t.final {
			m = e.macros[t.text]
		}
		if m != nil && m.expanding {
			t.final, m = true, nil
		}
		if m != nil && m.function {
			if after, _ := e.peek(s); !after.is("(") {
				m = nil
			}
		}
		if m == nil {
			out = append(out, t)
			continue
		}
		result := e.substitute(m, t, e.arguments(s, m), depth)
		m.expanding = true
		s.pushed = append(s.pushed, token{kind: tokenMacroEnd, text: t.text})
		for _, r := range slices.Backward(result) {
			s.pushed = append(s.pushed, r)
		}
	}
	return out
}

func (e *expander) arguments(s *stream, m *macro) [][]token {
	if !m.function {
		return nil
	}
	opener, _ := e.next(s)
	args, depth := make([][]token, 1), 0
	for t, ok := e.next(s); ok && e.count(1, t); t, ok = e.next(s) {
		switch {
		case t.is(")") && depth == 0:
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
		e.err = errorAt(int(opener.line), "this ( is never closed: is the file cut short?")
	}
	return args
}

func (e *expander) count(tokens int, at token) bool {
	if e.produced += tokens; e.produced > maxExpansion && e.err == nil {
		e.err = errorAt(int(at.line), "macros expand to more than %d tokens: %s", maxExpansion, trimAdvice)
	}
	return e.err == nil
}

func (e *expander) substitute(m *macro, use token, args [][]token, depth int) (result []token) {
	if depth > maxNesting && e.err == nil {
		e.err = tooDeep(int(use.line), "macros")
	}
	paste, last := false, 0 // last is the number of tokens that the previous part gave
	for i, t := range m.body {
		if t.is("##") {
			paste = true
			continue
		}
		t.line = use.line
		part := []token{t}
		if param, is := m.params[t.text]; is && t.kind == tokenName {
			if part = nil; param < len(args) {
				part = args[param]
			}
			if !paste && (i+1 == len(m.body) || !m.body[i+1].is("##")) {
				part = e.expand(nil, part, depth+1)
			}
		}
		if !e.count(len(part)+1, use) {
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
func (e *expander) paste(left, right []token) []token {
	joined := &left[len(left)-1]
	if joined.kind == tokenPunct && right[0].kind != tokenPunct {
		return append(left, right...)
	}
	joined.text, joined.final = joined.text+right[0].text, false
	e.count(len(joined.text), *joined)
	return append(left, right[1:]...)
}
