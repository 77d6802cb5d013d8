package source

import (
	"slices"
	"strings"
)

// commandOf reads a command's number, or failing that its name.
func commandOf(v value) (command int, alias string) {
	if v.isByte() {
		return int(v.n), ""
	}
	if named, found := commandNamed(v.name); found && v.kind == unknown && v.why != parameter && !strings.HasSuffix(v.key, ")") {
		return int(named), v.name
	}
	return unknownCommand, ""
}

func isTableCommandValue(v value) bool {
	command, _ := commandOf(v)
	return isTableCommand(command)
}

// transfer follows a call that puts its arguments on the bus.
func (m *machine) transfer(n *node, kind sender, args []value) {
	args = slices.DeleteFunc(args, func(v value) bool { return v.kind == truth })
	for len(args) > 1 && args[0].kind == unknown && isHandle(args[0].name) && (kind == commandSender || !args[1].known() || namesBus(args[0].name)) {
		args = args[1:]
	}
	if len(args) == 0 {
		return
	}
	if kind != commandSender && !startsWithCommand(args) && !m.startsWithTable(kind, args) {
		if len(args) > 1 && args[0].known() && args[1].known() { // a count, a pin, or two bytes
			args = []value{unknownOf(unreadable, "", n.line)}
		}
		m.send(m.payload(n, args)...)
		return
	}
	data := m.payload(n, args[1:])
	first := args[0]
	if first.kind == sequence && first.len() > 0 {
		if whole := m.payload(n, args); len(whole) > 0 && (len(args) == 1 || args[1].kind != sequence) {
			first, data = whole[0], whole[1:]
		} else {
			first = first.at(0)
		}
	}
	command, alias := commandOf(first)
	m.begin(n, command).alias = alias
	m.send(data...)
}

func namesBus(name string) bool {
	return hasWord(name, "spi bus dev device epd handle self ctx display u8x8")
}

// startsWithCommand tells write(0x20, table) from write(count, table).
func startsWithCommand(args []value) bool {
	if len(args) < 2 || args[1].kind == unknown {
		return false
	}
	command, alias := commandOf(args[0])
	if args[1].kind != sequence {
		return settingSize(command) == len(args)-1 && (command > cmdLastTable || len(args) > 2)
	}
	return alias != "" || command != args[1].len() && (isTableCommand(command) || isSetting(command) && command > args[1].len())
}

// startsWithTable tells write(array) where the array begins with its command.
func (m *machine) startsWithTable(kind sender, args []value) bool {
	w := m.open()
	return kind == anySender && args[0].kind == sequence && (w == nil || len(w.data) > 0 || !isTableCommand(w.command)) &&
		leadingCommand(args[0].cells(maxWrite)) != unknownCommand
}

// payload is the bytes that arguments stand for: an array with its count and its
// padding, or numbers.
func (m *machine) payload(n *node, args []value) []value {
	at := slices.IndexFunc(args, func(v value) bool { return v.kind == sequence })
	if at < 0 {
		if i := slices.IndexFunc(args, func(v value) bool { return v.kind == unknown }); i >= 0 {
			return args[i : i+1] // it may be a pointer, and the numbers its count
		}
		return args
	}
	table, counts := args[at], slices.Delete(slices.Clone(args), at, at+1)
	data := table.flat(maxWrite + 1)
	m.spend(len(data)/4, n.line)
	if len(counts) == 0 || !counts[0].known() {
		return data
	}
	count := int(min(max(counts[0].n, 0), maxWrite+1))
	for i := len(data); i < count; i++ {
		data = append(data, table.at(i))
	}
	data = data[:count]
	if len(counts) > 1 && holdsAny(n.kid(0).lastName(), "pgm") { // GxEPD2 pads with zeros
		data = append(data, slices.Repeat([]value{numberOf(0)}, int(min(max(counts[1].n, 0), maxWrite)))...)
	}
	return data
}

// sendCommandList sends any command list among the arguments of a call.
func (m *machine) sendCommandList(n *node, args []value) (sent bool) {
	for _, arg := range args {
		if arg.kind != sequence {
			continue
		}
		for _, w := range m.commandList(arg) {
			w.site, w.function, sent = n, m.function, true
			m.writes = append(m.writes, w)
		}
	}
	if sent {
		m.begin(n, unknownCommand)
	}
	return sent
}

// handOver follows what is left in a member for a base class to send: a command
// list, or the value for Solomon's update control.
func (m *machine) handOver(n *node, name string, v value) {
	if v.isByte() && hasWord(name, "update") && hasWord(name, "display ctrl control") {
		m.begin(n, cmdUpdateControl).data = []value{v}
		m.begin(n, cmdActivate)
	}
	m.sendCommandList(n, []value{v})
}
