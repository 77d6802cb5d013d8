package syntax

import (
	"slices"
	"strings"
)

// Import is a name that a file of Python or Rust takes from another.
type Import struct {
	Up   int      // Python's leading dots
	Path []string // modules, and then perhaps an item
	Name string   // as the file spells it, with dots between its parts; or All
}

// All is the Name of an import of every name.
const All = "*"

// Name is a name in a file. With no text, it is the file as a module.
type Name struct {
	File uint16
	Text string
}

// Imports lists those of a file.
func Imports(lang Language, tokens []Token) []Import {
	s := &importScan{constructScan: constructScan{tokens: tokens, names: map[string]bool{}}}
	for ; s.i < len(tokens); s.i++ {
		if tokens[s.i].kind == tokenName && lang == Python {
			s.python()
		} else if tokens[s.i].kind == tokenName && lang == Rust {
			s.rust()
		}
	}
	// Each mod of a crate's root would bring in the whole crate, so only those that are used count.
	for _, name := range s.modules {
		if s.names[name] {
			s.found = append(s.found, Import{Path: []string{"self", name}, Name: name})
		}
	}
	return s.found
}

type importScan struct {
	constructScan
	i       int
	found   []Import
	modules []string
}

func (s *importScan) accept(text string) bool {
	if !s.at(s.i).is(text) {
		return false
	}
	s.i++
	return true
}

// path reads names with a separator between them.
func (s *importScan) path(separator string) (parts []string) {
	for s.at(s.i).kind == tokenName && !s.at(s.i).is("import") {
		parts, s.i = append(parts, s.at(s.i).text), s.i+1
		if !s.accept(separator) {
			break
		}
	}
	return parts
}

// add takes any "as" that follows.
func (s *importScan) add(up int, path []string, name string) {
	if s.accept("as") {
		name, s.i = s.at(s.i).text, s.i+1
	}
	if name != "" && len(path) <= MaxNesting {
		s.found = append(s.found, Import{up, path, name})
	}
}

func (s *importScan) python() {
	if !s.at(s.i).first || !s.at(s.i).is("import") && !s.at(s.i).is("from") {
		return
	}
	var module []string
	up := 0
	if s.accept("from") {
		for ; s.at(s.i).kind == tokenPunct && strings.HasPrefix(s.at(s.i).text, "."); s.i++ {
			up += len(s.at(s.i).text)
		}
		module = s.path(".")
	}
	for more := s.accept("import") && len(module) <= MaxNesting; more; more = s.accept(",") {
		if s.accept("("); s.accept("*") {
			s.add(up, module, All)
		}
		item := s.path(".")
		s.add(up, slices.Concat(module, item), strings.Join(item, "."))
	}
	s.i--
}

func (s *importScan) rust() {
	switch t := s.at(s.i); {
	case t.is("mod") && s.at(s.i+2).is(";"):
		s.modules = append(s.modules, s.at(s.i+1).text)
	case s.accept("use"):
		s.useTree(nil, 0)
	case s.at(s.i + 1).is("::"):
		s.names[t.text] = true
		if path := s.path("::"); OneOf(t.text, "crate super self") && len(path) <= MaxNesting {
			s.found = append(s.found, Import{Path: path, Name: strings.Join(path, ".")})
		}
		s.i--
	}
}

func (s *importScan) useTree(above []string, depth int) {
	path := slices.Concat(above, s.path("::"))
	switch last := len(path) - 1; {
	case len(path) > MaxNesting || depth > MaxNesting:
	case s.accept("{"):
		for more := true; more && !s.at(s.i).is("}"); more = s.accept(",") {
			s.useTree(path, depth+1)
		}
		s.accept("}")
	case s.accept("*"):
		s.add(0, path, All)
	case last > 0 && path[last] == "self":
		s.add(0, path[:last], path[last-1])
	case last >= 0:
		s.add(0, path, path[last])
	}
}

// Dotted spells a name such as a.b.c or a::b::c with dots. Anything else gives "".
func (n *Node) Dotted() string {
	const longest = 8
	text := ""
	for i := 0; n != nil && n.Kind == NodeMember && i < longest; i++ {
		text, n = "."+n.Text+text, n.Kid(0)
	}
	if n == nil || n.Kind != NodeName {
		return ""
	}
	return n.Text + text
}

// Join adds another file to a program. Its top comes first, as a module runs before what imports it.
func (p *Program) Join(other *Program) {
	p.Top.Kids, p.Functions = append(other.Top.Kids, p.Top.Kids...), append(p.Functions, other.Functions...)
	for name := range other.Selves {
		p.Selves[name] = true
	}
}
