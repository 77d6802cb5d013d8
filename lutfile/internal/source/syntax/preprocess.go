package syntax

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// Branch is a part of the file that #if leaves out.
type Branch struct {
	Line   int
	Doubt  int             // the line of a condition that could not be worked out, or 0
	Choice map[int32]int32 // what brings it in: by the line of each #if, the line of the branch to take
}

// Host answers what the preprocessor cannot tell from the text.
type Host interface {
	Holds(condition *Node) (holds, known bool)
	Knows(function string) bool // by its name alone
}

// conditional is an #if that is still open.
type conditional struct {
	line, branchLine int32
	doubt            int32 // as in branch
	outer            bool  // the text around it is active
	active, taken    bool
	listed           bool // its present branch is among the skipped ones
}

type preprocessor struct {
	expander
	choice  map[int32]int32
	saved   map[string][]*macro
	open    []conditional
	out     []Token
	skipped []Branch

	headers  func(Include) (Header, bool)
	within   []uint16 // the files that are being read
	once     map[uint16]bool
	varied   bool // as in Header, of the file at hand
	included int  // tokens
}

// Preprocess applies C's directives and macros. choice overrides conditions.
// headers, which may be nil, finds included files; a name that none of them defines is undefined.
func Preprocess(tokens []Token, choice map[int32]int32, host Host, headers func(Include) (Header, bool)) (out []Token, skipped []Branch, err error) {
	p := &preprocessor{expander: expander{host: host, macros: map[string]*macro{}}, choice: choice, saved: map[string][]*macro{}, out: make([]Token, 0, len(tokens))}
	p.headers, p.once, p.varied = headers, map[uint16]bool{}, true
	if len(tokens) > 0 {
		p.file(tokens)
	}
	return p.out, p.skipped, p.err
}

func (p *preprocessor) file(tokens []Token) {
	p.within = append(p.within, tokens[0].file)
	var text []Token // active, and not yet expanded
	for i := 0; i < len(tokens) && p.err == nil; {
		end := i + 1
		for end < len(tokens) && !tokens[end].first {
			end++
		}
		line := tokens[i:end]
		i = end
		switch {
		case isDirective(line):
			if OneOf(line[1].text, "define undef pragma include embed") {
				p.out, text = p.expand(p.out, text, 0), nil
			}
			p.directive(line[1], line[2:])
		case p.active() && len(p.macros) == 0:
			p.out = append(p.out, line...)
		case p.active() && (len(text) == 0 || &text[len(text)-1] == &tokens[end-len(line)-1]): // no copy is needed
			text = tokens[end-len(line)-len(text) : end : end]
		case p.active():
			text = append(text, line...)
		default:
			p.noteSkipped(line)
		}
	}
	p.out, p.within = p.expand(p.out, text, 0), p.within[:len(p.within)-1]
}

// isDirective leaves out devicetree properties such as #size-cells.
func isDirective(line []Token) bool {
	return len(line) > 1 && line[0].is("#") && (len(line) == 2 || line[2].spaced || !line[2].is("-"))
}

func (p *preprocessor) active() bool { return len(p.open) == 0 || p.open[len(p.open)-1].active }

func (p *preprocessor) directive(name Token, rest []Token) {
	switch name.text {
	case "if", "ifdef", "ifndef":
		if len(p.open) == MaxNesting {
			p.err = TooDeep(int(name.line), "#if directives")
			return
		}
		p.open = append(p.open, conditional{line: name.line, outer: p.active()})
		p.enter(name, rest)
	case "elif", "elifdef", "elifndef", "else":
		if len(p.open) > 0 {
			p.enter(name, rest)
		}
	case "endif":
		p.open = p.open[:max(len(p.open)-1, 0)]
	case "pragma":
		p.pragma(rest)
	case "include", "embed":
		if p.active() {
			p.include(name, rest)
		} else if endsWithinList(p.out) {
			p.noteSkipped([]Token{{kind: tokenNumber}})
		}
	case "define", "undef":
		switch {
		case !p.active():
			p.noteSkipped(rest)
		case len(rest) > 0 && name.text == "define":
			p.define(rest[0], rest[1:])
		case len(rest) > 0:
			delete(p.macros, rest[0].text)
		}
	}
}

func endsWithinList(tokens []Token) bool {
	last := len(tokens) - 1
	return last > 0 && (tokens[last].is(",") || tokens[last].kind == tokenNumber || tokens[last].is("{") && (tokens[last-1].is("=") || tokens[last-1].is("]")))
}

// pragma follows once, push_macro("NAME") and pop_macro("NAME").
func (p *preprocessor) pragma(rest []Token) {
	if len(rest) == 1 && rest[0].is("once") && p.active() {
		p.once[rest[0].file] = true
	}
	if len(rest) < 3 || !p.active() {
		return
	}
	name := rest[2].text
	switch saved := p.saved[name]; {
	case rest[0].is("push_macro"):
		p.saved[name] = append(saved, p.macros[name])
	case rest[0].is("pop_macro") && len(saved) > 0:
		p.macros[name], p.saved[name] = saved[len(saved)-1], saved[:len(saved)-1]
	}
}

func (p *preprocessor) enter(name Token, condition []Token) {
	c := &p.open[len(p.open)-1]
	c.branchLine, c.listed = name.line, false
	if chosen, forced := p.choice[c.line]; forced {
		c.active = c.outer && chosen == name.line
	} else if c.active = c.outer && !c.taken; c.active {
		var sure bool
		if c.active, sure = p.holds(name.text, condition); !sure {
			c.doubt = name.line
		}
	}
	c.taken = c.taken || c.active
}

// holds is not sure where the answer hangs on the compiler, or cannot be worked out.
func (p *preprocessor) holds(directive string, condition []Token) (holds, sure bool) {
	sure = !slices.ContainsFunc(condition, func(t Token) bool { return strings.HasPrefix(t.text, "__") && p.macros[t.text] == nil })
	defined := len(condition) > 0 && p.macros[condition[0].text] != nil
	switch directive {
	case "else":
		return true, true
	case "ifdef", "elifdef":
		return defined, sure
	case "ifndef", "elifndef":
		return !defined, sure
	}
	tokens := p.expand(nil, p.withDefinedResolved(condition), 0)
	for i, t := range tokens {
		if t.kind == tokenName && !t.is("true") {
			tokens[i].kind, tokens[i].text = tokenNumber, "0"
		}
	}
	n, err := parseExpression(tokens)
	p.err = cmp.Or(p.err, err)
	holds, known := p.host.Holds(n)
	return holds, sure && known
}

func (p *preprocessor) withDefinedResolved(condition []Token) (out []Token) {
	asked := false
	for _, t := range condition {
		switch {
		case t.is("defined"):
			asked = true
			continue
		case asked && t.kind == tokenName:
			answer := "0"
			if p.macros[t.text] != nil {
				answer = "1"
			}
			t.kind, t.text, asked = tokenNumber, answer, false
		}
		out = append(out, t)
	}
	return out
}

// mayMatter is true of a line with a number, unless that is only a time or the size of a buffer.
func mayMatter(line []Token) bool {
	if last := len(line) - 1; last > 1 && line[last].is(";") && !slices.ContainsFunc(line[:last], func(t Token) bool { return t.is(";") || t.is("=") }) {
		if line[last-1].is("]") || line[1].is("(") && HoldsAny(line[0].text, "delay sleep") {
			return false
		}
	}
	return slices.ContainsFunc(line, func(t Token) bool { return t.kind == tokenNumber })
}

// noteSkipped lists the branch at hand if the line could be part of a waveform.
func (p *preprocessor) noteSkipped(line []Token) {
	c := &p.open[len(p.open)-1]
	if c.listed || !p.varied || len(p.skipped) > MaxVariants || !mayMatter(line) {
		return
	}
	choice := map[int32]int32{}
	maps.Copy(choice, p.choice)
	for _, outer := range p.open {
		choice[outer.line] = outer.branchLine
	}
	c.listed = true
	p.skipped = append(p.skipped, Branch{int(c.branchLine), int(c.doubt), choice})
}
