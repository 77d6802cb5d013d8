package eval

import (
	"strings"
	"unicode"

	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// sender is what a function does on the bus, judged by its name.
type sender uint8

const (
	noSender      sender = iota
	commandSender        // a command, and its data if there is any
	dataSender
	anySender // such as write or transfer: its arguments tell
)

func senderNamed(name string) sender {
	const sending = "write send wr put transfer transmit xfer tx"
	switch {
	case strings.HasPrefix(name, "PutUint"), syntax.HasWord(name, "read get wait delay digital gpio pin log print printf println debug serial uart i2c begin end start is parse handle mode"):
		return noSender
	case syntax.HoldsAny(name, "command cmd"), syntax.HoldsAny(name, "writereg sendreg writecom sendcom"),
		syntax.HasWord(name, sending) && syntax.HasWord(name, "reg register index com comm instruction opcode"):
		return commandSender
	case syntax.HoldsAny(name, "data"), syntax.HasWord(name, "dat"):
		return dataSender
	case syntax.HasWord(name, sending), syntax.HoldsAny(name, "writebyte"):
		return anySender
	}
	return noSender
}

func namesCommand(name string) bool {
	return syntax.HasWord(name, "cmd command reg register op opcode addr address")
}

// looksConstant is true of names such as PLL_CONTROL or WriteLut.
func looksConstant(name string) bool {
	name = strings.TrimLeft(name, "_")
	return name != "" && unicode.IsUpper(rune(name[0])) && !syntax.OneOf(name, "True False None NULL")
}

// isHandle is true of an argument that names the bus or the device.
func (m *machine) isHandle(name string) bool {
	_, isCommand := m.CommandNamed(name)
	return !isCommand && !namesCommand(name) && (!looksConstant(name) || syntax.HasWord(name, "spi spi0 spi1 spi2 host"))
}

// NamesWaveform is true of names such as lut_full.
func NamesWaveform(name string) bool {
	return syntax.HoldsAny(name, "lut waveform") || syntax.HasWord(name, "wf ws")
}

func namesBlank(name string) bool {
	return syntax.HasWord(name, "blank zero zeros zeroes empty") && (senderNamed(name) != noSender || syntax.HasWord(name, "lut table fill"))
}

func namesReset(name string) bool {
	list := syntax.Words(name)
	return len(list) > 0 && list[len(list)-1] == "reset" && !syntax.HasWord(name, "wdt watchdog timer system")
}

// changesArray is true of the library functions that write to an array that they are given.
func changesArray(name string) bool {
	return syntax.OneOf(strings.TrimPrefix(name, "__builtin_"), "memcpy memcpy_P memmove memset bzero sscanf fread "+
		"copy copy_n fill fill_n replace transform generate iota rotate swap sort reverse "+
		"PutUint16 PutUint32 PutUint64 pack_into readinto append extend insert push push_back pop remove clear "+
		"iter_mut rotate_left rotate_right copy_within copy_from_slice clone_from_slice extend_from_slice")
}
