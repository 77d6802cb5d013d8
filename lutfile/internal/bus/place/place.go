// Package place says where in a text something is written.
package place

// Form is how the text at a place gives a byte.
type Form uint8

// The forms.
const (
	Computed Form = iota // it is an expression, or gives the byte in no other of these ways
	Literal              // it is the byte: a number, a character of a string, or two hexadecimal digits
	Filled               // it is an array or a call that leaves the byte out, which makes it zero
)

// Place is a stretch of a text as it was read, after any decoding.
type Place struct {
	File       uint16 // among those read together; 0 is the one that was opened
	Form       Form
	Start, End int32  // offsets in bytes
	Line       int    // counted on from file to file
	Def        *Place // if this is the use of a macro, constant or variable: what it stands for
}

// Definition follows uses down to the text that gives the value.
func (p *Place) Definition() *Place {
	for p.Def != nil {
		p = p.Def
	}
	return p
}

// For returns a copy of p as a use of def.
func (p *Place) For(def *Place) *Place {
	use := *p
	if use.Form, use.Def = def.Form, def; p.Def != nil {
		use.Def = p.Def.For(def)
	}
	return &use
}

// As returns a copy of p in another form.
func (p *Place) As(form Form) *Place {
	other := *p
	if other.Form = form; p.Def != nil {
		other.Def = p.Def.As(form)
	}
	return &other
}
