package chip

// Place is where a field starts in the registers.
type Place struct {
	Command byte
	Byte    int
	Shift   int // of its lowest bit
}

// Places says where a chip keeps what its format leaves open.
type Places struct {
	// XON and VCOMHigh have a bit for each state that can set the flag. Where the states
	// have XONPairs, XON has two: that of A and B, then that of C and D.
	XON, VCOMHigh []Place
	// Rates has one code for each state, or a single one for a range whose rate has no Slot.
	Rates []Place
	// OneRate, on a chip whose rate has a Slot too, is the bit that turns Rates off.
	OneRate []Place
	// Gates has the gate count less one, low byte first, on a chip whose rate follows from it.
	Gates []Place
	// BWOnly has the two bits of the option of that name.
	BWOnly []Place
	// InternalVPP are bits that start the chip's own programming voltage. No waveform sets them.
	InternalVPP []Place

	VCOMStart int    // bytes before the first state of the VCOM table
	Optional  []byte // registers that are sent only where the source of a waveform did
}

// bitsUp lists count bits from bit 0 up, through the given bytes of a register.
func bitsUp(count int, command byte, bytes ...int) []Place {
	places := make([]Place, count)
	for i := range places {
		places[i] = Place{command, bytes[i/8], i % 8}
	}
	return places
}

// fieldsDown lists count fields of a width from the top of a byte of the 0x32 block down, and on through the next.
func fieldsDown(count, width, first int) []Place {
	places := make([]Place, count)
	for i := range places {
		places[i] = Place{0x32, first + i*width/8, 8 - width - i*width%8}
	}
	return places
}
