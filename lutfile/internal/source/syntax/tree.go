// Package syntax turns the text of C, C++, Python, Rust, Go and devicetree into one kind
// of tree: Tokenise, for C and devicetree Preprocess, then Parse. It knows nothing of e-paper.
package syntax

import "github.com/lutstudio/lutstudio/lutfile/internal/bus/place"

// NodeKind is what a node stands for.
type NodeKind uint8

// The kinds of node, with their text and their children. Any child may be nil.
const (
	NodeOpaque  NodeKind = iota // not understood; the names and assignments in it
	NodeNumber                  //
	NodeString                  // content
	NodeName                    // name
	NodeMember                  // name; owner
	NodeIndex                   // ; array, index
	NodeRange                   // ".." or "..="; from, to, step
	NodeCall                    // ; function, arguments...
	NodeUnary                   // operator; operand
	NodeBinary                  // operator; left, right
	NodeCast                    // "bytes" to a pointer to those, "wide" to one to more; operand
	NodeList                    // ; items...
	NodeKeyed                   // ; key, value
	NodeSized                   // ; initialiser, dimensions...
	NodeAssign                  // operator less "="; target, value
	NodePostfix                 // ; the assignment that x++ makes

	NodeBlock    // ; statements...
	NodeGroup    // a block that shares the scope around it
	NodeDeclare  // name; value, the condition on which it is built
	NodeIf       // ; condition, then, else
	NodeLoop     // ; condition, step, body
	NodeEach     // ; name for the index, name for the item, sequence, body
	NodeSwitch   // "falls" if cases run on; subject, cases...
	NodeCase     // ; body, values... (none for the default)
	NodeJump     // "return", "break" or "continue"; value
	NodeFunction // name; body, parameters... (each a nodeDeclare with its default)
)

// Node is a piece of a program in any of the languages.
type Node struct {
	place.Place // of a whole expression, but of one token of a statement
	Kind        NodeKind
	Memo        uint8      // for the evaluator
	Typed       NumberType // of a number, cast, declaration, function's result or array's items
	Alias       bool       // of a declaration or a loop's item: it is a reference that can be written through
	Rest        bool       // of a parameter: it is Python's *args
	N           int64
	Text        string
	Owner       string // the class or receiver type around a declaration or function
	Kids        []*Node
	parts       *[]Token // of a string
}

// Kid returns a child, or nil.
func (n *Node) Kid(i int) *Node {
	if n != nil && i < len(n.Kids) {
		return n.Kids[i]
	}
	return nil
}

// Walk visits n and all below it.
func (n *Node) Walk(visit func(*Node)) {
	if n == nil {
		return
	}
	visit(n)
	for _, kid := range n.Kids {
		kid.Walk(visit)
	}
}

// LastName is the name in x, a.x or A::x.
func (n *Node) LastName() string {
	if n != nil && (n.Kind == NodeName || n.Kind == NodeMember) {
		return n.Text
	}
	return ""
}

// Program is a parsed file.
type Program struct {
	Lang      Language
	Top       *Node
	Functions []*Node
	Selves    map[string]bool // names that stand for the driver's own object, classes or modules

	Imported    map[Name]Name       // where the imported names come from
	ImportedAll map[uint16][]uint16 // the files of which a file imports every name
}
