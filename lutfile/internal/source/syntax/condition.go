package syntax

// attribute reads an attribute of Rust. What stands under a #[cfg] hangs on its condition:
// a statement becomes a branch, and a declaration gets the condition as its second child.
func (p *parser) attribute() *Node {
	at := p.at
	if p.at = p.find(p.at, p.end, "["); p.at == p.end {
		return nil
	}
	from, to := p.group()
	if !p.token(at+1).is("[") || !p.token(from).is("cfg") || !p.token(from+1).is("(") {
		return nil
	}
	condition, functions := p.condition(from+2, to-1), len(p.Functions)
	var n *Node
	for p.peek().is("#") && n == nil && p.deeper() {
		n = p.attribute()
	}
	if n == nil && len(p.Functions) == functions {
		n = p.statement()
	}
	switch {
	case p.token(from + 2).is("test"):
		p.Functions = p.Functions[:functions]
		return nil
	case p.inFunction:
		return p.node(NodeIf, at, "", condition, n, nil)
	}
	n.Walk(func(n *Node) {
		if n.Kind == NodeDeclare && len(n.Kids) == 1 {
			n.Kids = append(n.Kids, condition)
		}
	})
	return n
}

// condition makes an expression of a predicate of cfg, with a name that nothing defines for each option.
func (p *parser) condition(from, to int) (n *Node) {
	operator, combines := map[string]string{"not": "!", "all": "&&", "any": "||"}[p.token(from).text]
	if !combines || !p.token(from+1).is("(") {
		return p.node(NodeName, from, "cfg "+p.text(from, max(from, to)))
	}
	defer p.restoreDepth(p.depth)
	p.split(from+2, p.after(from+1)-1, ",", func(from, to int) {
		switch part := p.condition(from, to); {
		case !p.deeper():
		case operator == "!":
			n = p.node(NodeUnary, from, operator, part)
		case n == nil:
			n = part
		default:
			n = p.node(NodeBinary, from, operator, n, part)
		}
	})
	return n
}
