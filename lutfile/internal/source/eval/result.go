package eval

import "github.com/lutstudio/lutstudio/lutfile/internal/bus"

// Result is all that a program may send, and its named arrays, sent or not.
type Result struct {
	Traces []bus.Trace
	Arrays []Array
}

// Array is a sequence that the file gives a name. It is read only on demand, as most are images.
type Array struct {
	Name, Owner string
	Line        int
	value
	m *machine
}

// Len is the number of its items.
func (a Array) Len() int { return a.len() }

// Whole is the array that it is, or is a slice of.
func (a Array) Whole() *bus.Array { return a.array.shown() }

// Changes reports whether any item may change at run time.
func (a Array) Changes() bool { return a.array.spoilt != nil || a.array.scratch }

// IsText reports whether it is written as a string.
func (a Array) IsText() bool { return a.array.text }

// Bytes lists its first items. With hex, a string of hexadecimal digits gives their bytes.
func (a Array) Bytes(hex bool, limit int) []bus.Byte {
	if hex {
		if data := a.m.hexValue(a.array.site, a.value); data.kind == sequence {
			a.value = data
		}
	}
	return allSent(a.cells(limit))
}

// Command is the one that its first item stands for, by number or by name.
func (a Array) Command() int { return a.m.command(a.at(0)) }

// Commands reads it as a command list, or gives nil. So does one that is sent within another, which may change it.
func (a Array) Commands() []*bus.Write {
	if a.array.sentAsPart {
		return nil
	}
	return a.m.commandList(a.value)
}

// Field reads a field of record i, by one of its names or else by its position. If the
// field is a list of commands, it gives those too.
func (a Array) Field(i, position int, names ...string) (bus.Byte, []*bus.Write) {
	var field value
	if record := a.at(i); record.kind == sequence {
		for _, name := range names {
			if at, is := record.array.fields[name]; is {
				position = at
			}
		}
		field = record.at(position)
	}
	if field.kind != sequence {
		return field.sent(), nil
	}
	return field.sent(), a.m.rowList(field.array.site, field.cells(MaxWrite))
}

// sent is a value as the bus has it.
func (v value) sent() bus.Byte {
	b := bus.Byte{N: v.n, Place: v.place, Index: v.from}
	if v.array != nil {
		b.Array = v.array.shown()
	}
	if v.kind == sequence {
		v.why = bus.Nested
	}
	if !v.known() {
		b.Place, b.Doubt = nil, &bus.Doubt{Why: v.why, Name: v.name, Key: v.key, Line: int(v.line)}
	}
	return b
}

func allSent(cells []value) []bus.Byte {
	data := make([]bus.Byte, len(cells))
	for i := range cells {
		data[i] = cells[i].sent()
	}
	return data
}

func (a *array) shown() *bus.Array {
	if a.Site == nil {
		a.Site, a.Items = &a.site.Place, func() []bus.Byte { return allSent(a.cells) }
	}
	return &a.Array
}
