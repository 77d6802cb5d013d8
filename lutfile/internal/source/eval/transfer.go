package eval

import (
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// commandOf reads a command's number, or failing that its name.
func (m *machine) commandOf(v value) (command int, alias string) {
	if v.isByte() {
		return int(v.n), ""
	}
	if named, found := m.CommandNamed(v.name); found && v.kind == unknown && v.why != bus.Parameter && !strings.HasSuffix(v.key, ")") {
		return int(named), v.name
	}
	return bus.UnknownCommand, ""
}

func (m *machine) command(v value) int {
	command, _ := m.commandOf(v)
	return command
}

// transfer follows a call that puts its arguments on the bus.
func (m *machine) transfer(n *syntax.Node, kind sender, args []value) {
	args = slices.DeleteFunc(args, func(v value) bool { return v.kind == truth })
	for len(args) > 1 && args[0].kind == unknown && m.isHandle(args[0].name) && (kind == commandSender || !args[1].known() || namesBus(args[0].name)) {
		args = args[1:]
	}
	if len(args) == 0 {
		return
	}
	if kind != commandSender && !m.startsWithCommand(args) && !m.startsWithTable(kind, args) {
		if len(args) > 1 && args[0].known() && args[1].known() { // a count, a pin, or two bytes
			args = []value{unknownOf(bus.Unreadable, "", n.Line)}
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
	command, alias := m.commandOf(first)
	m.begin(n, command).Alias = alias
	m.send(data...)
}

// sendBlank follows a call such as send_blank_table(0x21, 42), whose function is elsewhere.
func (m *machine) sendBlank(n *syntax.Node, args []value) (sent bool) {
	name := n.Kid(0).LastName()
	if len(args) == 0 || len(args) > 2 || !m.TakesTable(m.command(args[0])) || args[len(args)-1].kind == sequence || !namesBlank(name) {
		return false
	}
	length := 7 * m.ShortestTable // which is whole states on every chip
	if count := args[len(args)-1]; len(args) == 2 && m.TableLength(int(count.n)) {
		length = int(count.n)
	}
	w := m.begin(n, m.command(args[0]))
	w.Assumed = name + " is not in the file: by its name, it sends zeros"
	m.send(slices.Repeat([]value{zeroFor(n)}, length)...)
	return true
}

func namesBus(name string) bool {
	return syntax.HasWord(name, "spi bus dev device epd handle self ctx display u8x8")
}

// startsWithCommand tells write(0x20, table) from write(count, table).
func (m *machine) startsWithCommand(args []value) bool {
	if len(args) < 2 || args[1].kind == unknown {
		return false
	}
	command, alias := m.commandOf(args[0])
	if args[1].kind != sequence {
		return m.TakesNumbers(command, len(args)-1)
	}
	return alias != "" || command != args[1].len() && (m.TakesTable(command) || m.SettingSize(command) > 0 && command > args[1].len())
}

// startsWithTable tells write(array) where the array begins with its command.
func (m *machine) startsWithTable(kind sender, args []value) bool {
	w := m.open()
	return kind == anySender && args[0].kind == sequence && (w == nil || len(w.Data) > 0 || !m.TakesTable(w.Command)) &&
		m.Leads(m.command(args[0].at(0)), min(args[0].len(), MaxWrite))
}

// payload is the bytes that arguments stand for: an array with its count and its
// padding, or numbers.
func (m *machine) payload(n *syntax.Node, args []value) []value {
	at := slices.IndexFunc(args, func(v value) bool { return v.kind == sequence })
	if at < 0 {
		if i := slices.IndexFunc(args, func(v value) bool { return v.kind == unknown }); i >= 0 {
			return args[i : i+1] // it may be a pointer, and the numbers its count
		}
		return args
	}
	table, counts := args[at], slices.Delete(slices.Clone(args), at, at+1)
	limit := MaxWrite + 1
	if len(counts) > 0 && counts[0].known() {
		limit = int(min(max(counts[0].n, 0), MaxWrite+1))
	}
	data := table.flat(limit)
	m.Spend(len(data)/4, n.Line)
	if len(counts) == 0 || !counts[0].known() {
		return data
	}
	for i := len(data); i < limit; i++ {
		data = append(data, table.at(i))
	}
	data = data[:limit:limit]
	if len(counts) > 1 && syntax.HoldsAny(n.Kid(0).LastName(), "pgm") { // GxEPD2 pads with zeros
		data = append(data, slices.Repeat([]value{zeroFor(n)}, int(min(max(counts[1].n, 0), MaxWrite)))...)
	}
	return data
}

// sendCommandList sends any command list among the arguments of a call.
func (m *machine) sendCommandList(n *syntax.Node, args []value) (sent bool) {
	for _, arg := range args {
		for _, w := range m.commandList(arg) {
			w.Site, w.Function, sent = &n.Place, m.function, true
			m.writes = append(m.writes, w)
			arg.array.markParts()
		}
	}
	if sent {
		m.begin(n, bus.UnknownCommand)
	}
	return sent
}

func (a *array) markParts() {
	for _, part := range a.parts {
		if !part.sentAsPart {
			part.sentAsPart = true
			part.markParts()
		}
	}
}

// handOver follows what is left in a member for a base class to send: a command
// list, or a byte that the protocol knows by the member's name.
func (m *machine) handOver(n *syntax.Node, name string, v value) {
	if v.isByte() {
		for _, w := range m.HandedOver(name, v.sent()) {
			m.begin(n, w.Command).Data = w.Data
		}
	}
	m.sendCommandList(n, []value{v})
}
