package source

import (
	"maps"
	"slices"
)

// branch is a part of the file that #if leaves out.
type branch struct {
	line   int
	choice map[int32]int32 // what brings it in: by the line of each #if, the line of the branch to take
}

// conditional is an #if that is still open.
type conditional struct {
	line, branchLine int32
	outer            bool // the text around it is active
	active, taken    bool
	listed           bool // its present branch is among the skipped ones
}

type preprocessor struct {
	expander
	choice  map[int32]int32
	open    []conditional
	out     []token
	skipped []branch
}

// preprocess applies C's directives and macros. Headers are not read, so a name
// that the file does not define is undefined. choice overrides conditions.
func preprocess(tokens []token, choice map[int32]int32) (out []token, skipped []branch, err error) {
	p := &preprocessor{expander: expander{macros: map[string]*macro{}}, choice: choice, out: make([]token, 0, len(tokens))}
	var text []token // active, and not yet expanded
	for i := 0; i < len(tokens) && p.err == nil; {
		end := i + 1
		for end < len(tokens) && !tokens[end].first {
			end++
		}
		line := tokens[i:end]
		i = end
		switch {
		case isDirective(line):
			if line[1].is("define") || line[1].is("undef") {
				p.out, text = p.expand(p.out, text, 0), text[:0]
			}
			p.directive(line[1], line[2:])
		case p.active():
			text = append(text, line...)
		default:
			p.noteSkipped(line)
		}
	}
	p.out = p.expand(p.out, text, 0)
	return p.out, p.skipped, p.err
}

// isDirective leaves out devicetree properties such as #size-cells.
func isDirective(line []token) bool {
	return len(line) > 1 && line[0].is("#") && (len(line) == 2 || line[2].spaced || !line[2].is("-"))
}

func (p *preprocessor) active() bool { return len(p.open) == 0 || p.open[len(p.open)-1].active }

func (p *preprocessor) directive(name token, rest []token) {
	switch name.text {
	case "if", "ifdef", "ifndef":
		if len(p.open) == maxNesting {
			p.err = tooDeep(int(name.line), "#if directives")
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

func (p *preprocessor) enter(name token, condition []token) {
	c := &p.open[len(p.open)-1]
	c.branchLine, c.listed = name.line, false
	if chosen, forced := p.choice[c.line]; forced {
		c.active = c.outer && chosen == name.line
	} else {
		c.active = c.outer && !c.taken && p.holds(name.text, condition)
	}
	c.taken = c.taken || c.active
}

func (p *preprocessor) holds(directive string, condition []token) bool {
	defined := len(condition) > 0 && p.macros[condition[0].text] != nil
	switch directive {
	case "else":
		return true
	case "ifdef", "elifdef":
		return defined
	case "ifndef", "elifndef":
		return !defined
	}
	tokens := p.expand(nil, p.withDefinedResolved(condition), 0)
	for i, t := range tokens {
		if t.kind == tokenName && !t.is("true") {
			tokens[i].kind, tokens[i].text = tokenNumber, "0"
		}
	}
	v, err := constant(tokens)
	if p.err == nil {
		p.err = err
	}
	return v.known() && v.n != 0
}

func (p *preprocessor) withDefinedResolved(condition []token) (out []token) {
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

// noteSkipped lists the branch at hand if the line could be part of a waveform.
func (p *preprocessor) noteSkipped(line []token) {
	c := &p.open[len(p.open)-1]
	if c.listed || len(p.skipped) > maxVariants || !slices.ContainsFunc(line, func(t token) bool { return t.kind == tokenNumber }) {
		return
	}
	choice := map[int32]int32{}
	maps.Copy(choice, p.choice)
	for _, outer := range p.open {
		choice[outer.line] = outer.branchLine
	}
	c.listed = true
	p.skipped = append(p.skipped, branch{int(c.branchLine), choice})
}
