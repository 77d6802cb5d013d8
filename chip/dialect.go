package chip

// Dialect is how a chip departs from the other chips that have UltraChip's commands.
type Dialect struct {
	Reply Reply
	// SourceBytes and GateBytes are those of each count in the resolution.
	SourceBytes, GateBytes int
	// SizeClass and Interval are PSR's resolution class and all of CDI, for a chip that has no such settings.
	SizeClass, Interval byte
	// StartUp is what every known driver sends first. Each is a command and its data.
	StartUp  [][]byte
	Bytewise bool // CS must rise after each byte

	NoDummyByte bool // before the OTP's bytes
}

// Reply is the shape of the answer to a request for the revision. Its other bytes are
// versions from the OTP, which can be anything.
type Reply struct {
	Length     int
	At         int  // the byte that has the chip's code
	Mask, Code byte // Mask is 0 where there is none
	MayLack    bool // some parts give no code, or one that reads as an idle line
}
