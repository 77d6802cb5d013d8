package syntax

// suite opens a block of Python, which its indentation closes.
const suite = ":{"

func punct(text string, line int32) Token { return Token{text: text, line: line} }

func opens(t Token) bool { return t.is("(") || t.is("[") || t.is("{") || t.is(suite) }

func closes(t Token) bool { return t.is(")") || t.is("]") || t.is("}") }

// withGoSemicolons ends statements where Go's compiler would.
func withGoSemicolons(tokens []Token) []Token {
	out := make([]Token, 0, len(tokens)+len(tokens)/8)
	for i, t := range tokens {
		if i > 0 && t.first {
			if last := tokens[i-1]; last.kind != tokenPunct || closes(last) || last.is("++") || last.is("--") {
				out = append(out, punct(";", last.line))
			}
		}
		out = append(out, t)
	}
	return out
}

// withPythonBlocks turns line ends into semicolons and indentation into brackets,
// so that one parser serves all languages.
func withPythonBlocks(tokens []Token) []Token {
	out := make([]Token, 0, len(tokens)+len(tokens)/8)
	var headers []int32 // the column of each open block's header
	var start Token     // of the statement at hand
	depth, inHeader := 0, false
	endLine := func(column, line int32) {
		out = append(out, punct(";", line))
		for ; len(headers) > 0 && headers[len(headers)-1] >= column; headers = headers[:len(headers)-1] {
			out = append(out, punct("}", line))
		}
	}
	for _, t := range tokens {
		if t.first && depth == 0 {
			endLine(t.column, t.line)
			start, inHeader = t, t.kind == tokenName && OneOf(t.text, "if elif else for while def class try except finally with async match case")
		}
		switch {
		case opens(t):
			depth++
		case closes(t):
			depth = max(depth-1, 0)
		case t.is("=") && depth == 0:
			inHeader = false
		case t.is(":") && depth == 0 && inHeader:
			t.text, inHeader, headers = suite, false, append(headers, start.column)
		}
		out = append(out, t)
	}
	if depth == 0 {
		endLine(0, start.line)
	}
	return out
}

// matchBrackets returns, for each opening bracket, the index of its partner.
// Closing brackets with none are let be: pasted text often ends in one.
func matchBrackets(tokens []Token) ([]int32, error) {
	partner := make([]int32, len(tokens))
	var open []int
	for i, t := range tokens {
		switch {
		case t.kind != tokenPunct:
		case opens(t):
			if open = append(open, i); len(open) > MaxNesting {
				return nil, TooDeep(int(t.line), "brackets")
			}
		case closes(t) && len(open) > 0:
			opener := tokens[open[len(open)-1]]
			if !OneOf(opener.text+t.text, "() [] {} :{}") {
				return nil, ErrorAt(int(t.line), "%s does not close the %s of line %d: mend the brackets", t.text, opener.text, opener.line)
			}
			partner[open[len(open)-1]], open = int32(i), open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		opener := tokens[open[len(open)-1]]
		return nil, ErrorAt(int(opener.line), "this %s is never closed: is the file cut short?", opener.text)
	}
	return partner, nil
}
