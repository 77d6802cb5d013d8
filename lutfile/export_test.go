package lutfile

// The dump parsers alone, for lengths that no chip has.

var WriteIntelHex, WriteHexDump = writeIntelHex, writeHexDump

func ReadHexDump(text []byte) ([]byte, error) {
	d, err := readHexDump("dump", text)
	return d.bytes, err
}

func ReadIntelHex(text []byte) ([]byte, error) {
	d, err := readIntelHex("dump", text)
	return d.bytes, err
}
