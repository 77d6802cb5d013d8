package source

type nodeKind uint8

// The kinds of node, with their text and their children. Any child may be nil.
const (
	nodeOpaque  nodeKind = iota // not understood; the names in it
	nodeNumber                  //
	nodeString                  // content
	nodeName                    // name
	nodeMember                  // name; owner
	nodeIndex                   // ; array, index
	nodeRange                   // ".." or "..="; from, to, step
	nodeCall                    // ; function, arguments...
	nodeUnary                   // operator; operand
	nodeBinary                  // operator; left, right
	nodeCast                    // "wide" to a pointer to more than bytes; operand
	nodeList                    // ; items...
	nodeKeyed                   // ; key, value
	nodeSized                   // ; initialiser, dimensions...
	nodeAssign                  // operator less "="; target, value
	nodePostfix                 // ; the assignment that x++ makes

	nodeBlock    // ; statements...
	nodeGroup    // a block that shares the scope around it
	nodeDeclare  // name; value
	nodeIf       // ; condition, then, else
	nodeLoop     // ; condition, step, body
	nodeEach     // ; name for the index, name for the item, sequence, body
	nodeSwitch   // "falls" if cases run on; subject, cases...
	nodeCase     // ; body, values... (none for the default)
	nodeJump     // "return", "break" or "continue"; value
	nodeFunction // name; body, parameters... (each a nodeDeclare with its default)
)

// node is a piece of a program in any of the languages.
type node struct {
	kind  nodeKind
	does  effects    // worked out when first needed
	typed numberType // of a number, cast, declaration, function's result or array's items
	alias bool       // of a declaration or a loop's item: it is a reference that can be written through
	rest  bool       // of a parameter: it is Python's *args
	line  int
	n     int64
	text  string
	owner string // the class or receiver type around a declaration or function
	kids  []*node
}

// kid returns a child, or nil.
func (n *node) kid(i int) *node {
	if n != nil && i < len(n.kids) {
		return n.kids[i]
	}
	return nil
}

// walk visits n and all below it.
func (n *node) walk(visit func(*node)) {
	if n == nil {
		return
	}
	visit(n)
	for _, kid := range n.kids {
		kid.walk(visit)
	}
}

// lastName is the name in x, a.x or A::x.
func (n *node) lastName() string {
	if n != nil && (n.kind == nodeName || n.kind == nodeMember) {
		return n.text
	}
	return ""
}

// program is a parsed file.
type program struct {
	lang      Language
	top       *node
	functions []*node
	selves    map[string]bool // names that stand for the driver's own object, classes or modules
}
