package syntax

// Span is where a token stands in its text.
func (t Token) Span() (start, end int) { return int(t.start), int(t.end) }
