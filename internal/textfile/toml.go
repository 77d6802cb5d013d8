package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// Limits on a TOML file, far above what any of ours needs.
const (
	maxTOMLSize = 4 << 20
	maxNesting  = 32
	maxKeys     = 1000 // in one table
)

// Kind is the type of a TOML value, as a message names it.
type Kind string

// The kinds.
const (
	Table   Kind = "a table"
	List    Kind = "a list"
	Text    Kind = "text in quotes"
	Integer Kind = "a whole number"
	Decimal Kind = "a decimal number"
	Bool    Kind = "true or false"
	Date    Kind = "a date or time"
)

// Node is a TOML value that knows its line.
type Node struct {
	Key      string // empty for an item of a list
	Line     int
	Kind     Kind
	Text     string  // of a scalar. A number is in decimal, digit for digit, so nothing is rounded
	Children []*Node // of a table or a list, in the file's order
}

// Get returns the value of a key in a table, or nil. It can be called on nil.
func (n *Node) Get(key string) *Node {
	if n != nil && n.Kind == Table {
		for _, child := range n.Children {
			if child.Key == key {
				return child
			}
		}
	}
	return nil
}

// Document is a TOML file, with room for the mistakes that its reader finds.
type Document struct {
	Problems
	Root    *Node
	Guessed bool // the encoding, as Decode reports it
	text    []byte
}

// ParseTOML reads a file in any encoding that Decode takes. If it has a top-level
// key "format" above newest, that is the only error.
func ParseTOML(name string, data []byte, newest int) (*Document, error) {
	if err := CheckSize(data, maxTOMLSize); err != nil {
		return nil, At(name, 0, err)
	}
	text, guessed, err := Decode(data)
	if err != nil {
		return nil, At(name, 0, err)
	}
	d := &Document{Problems: Problems{File: name}, Root: &Node{Kind: Table}, Guessed: guessed, text: text}
	if d.build(); d.Count() > 0 {
		return nil, d.Err()
	}
	// The tree is built leniently. The decoder judges syntax and repeated keys.
	if err := d.unmarshal(&map[string]any{}); err != nil {
		return nil, err
	}
	if format := d.Root.Get("format"); format != nil {
		version, err := strconv.Atoi(format.Text)
		if err != nil {
			version, err = 0, fmt.Errorf("format is the version of the file's format: write %d", newest)
		}
		if err = errors.Join(err, CheckFormat(version, newest)); err != nil {
			return nil, At(name, format.Line, err)
		}
	}
	return d, nil
}

func (d *Document) unmarshal(target any) error {
	err := toml.Unmarshal(d.text, target)
	if err == nil {
		return nil
	}
	line, message := 0, strings.TrimPrefix(err.Error(), "toml: ")
	if decodeErr, ok := errors.AsType[*toml.DecodeError](err); ok {
		var column int
		line, column = decodeErr.Position()
		if r := runeAt(d.text, line, column); r > unicode.MaxASCII { // which the parser would name by its first byte
			message = fmt.Sprintf("unexpected %q (%U): retype it as a plain space, quote or minus", r, r)
		}
		message = fmt.Sprintf("column %d: not valid TOML: %s", column, message)
	}
	return At(d.File, line, errors.New(message))
}

// runeAt takes a column in bytes.
func runeAt(text []byte, line, column int) rune {
	if lines := bytes.SplitN(text, []byte("\n"), line+1); line >= 1 && line <= len(lines) && column >= 1 && column <= len(lines[line-1]) {
		r, _ := utf8.DecodeRune(lines[line-1][column-1:])
		return r
	}
	return 0
}

type treeBuilder struct {
	*Problems
	lines Lines
}

func (d *Document) build() {
	b := treeBuilder{&d.Problems, IndexLines(d.text)}
	var parser unstable.Parser
	parser.Reset(d.text)
	for table := d.Root; d.Count() == 0 && parser.NextExpression(); {
		switch expression := parser.Expression(); expression.Kind {
		case unstable.KeyValue:
			b.fill(b.descend(table, expression), expression.Value(), 0)
		case unstable.Table:
			table = b.descend(d.Root, expression)
		case unstable.ArrayTable:
			list, key := b.descend(d.Root, expression), expression.Key()
			key.Next()
			table = &Node{Kind: Table, Line: b.lines.At(int(key.Node().Raw.Offset))}
			list.Kind, list.Children = List, append(list.Children, table)
		}
	}
}

// descend follows a dotted key, and makes the tables that are missing on the way.
func (b treeBuilder) descend(node *Node, keyed *unstable.Node) *Node {
	for parts, depth := keyed.Key(), 0; parts.Next(); depth++ {
		if node.Kind == List && len(node.Children) > 0 {
			node = node.Children[len(node.Children)-1]
		}
		key, line := string(parts.Node().Data), b.lines.At(int(parts.Node().Raw.Offset))
		if depth > maxNesting || len(node.Children) >= maxKeys {
			b.Addf(line, "more than %d keys in a table, or %d parts in a key: check that it is the right file", maxKeys, maxNesting)
			return &Node{}
		}
		child := node.Get(key)
		if child == nil {
			child = &Node{Key: key, Line: line, Kind: Table}
			node.Children = append(node.Children, child)
		}
		node = child
	}
	return node
}

func (b treeBuilder) fill(node *Node, value *unstable.Node, depth int) {
	if depth > maxNesting {
		b.Addf(node.Line, "values are nested more than %d deep: check that it is the right file", maxNesting)
		return
	}
	switch value.Kind {
	case unstable.InlineTable:
		node.Kind = Table
		for pairs := value.Children(); b.Count() == 0 && pairs.Next(); {
			b.fill(b.descend(node, pairs.Node()), pairs.Node().Value(), depth+1)
		}
	case unstable.Array:
		node.Kind = List
		for items := value.Children(); b.Count() == 0 && items.Next(); {
			item := &Node{Line: max(node.Line, b.lines.At(int(items.Node().Raw.Offset)))}
			b.fill(item, items.Node(), depth+1)
			node.Children = append(node.Children, item)
		}
	default:
		node.Kind, node.Text = scalar(value.Kind, string(value.Data))
	}
}

func scalar(kind unstable.Kind, text string) (Kind, string) {
	switch kind {
	case unstable.String:
		return Text, text
	case unstable.Bool:
		return Bool, text
	case unstable.Float:
		return Decimal, strings.ReplaceAll(text, "_", "")
	case unstable.Integer:
		if n, err := strconv.ParseInt(text, 0, 64); err == nil {
			text = strconv.FormatInt(n, 10)
		}
		return Integer, text
	default:
		return Date, text
	}
}

// Quote writes text as a TOML string on one line.
func Quote(text string) string {
	var quoted strings.Builder
	quoted.WriteByte('"')
	for _, r := range text {
		switch {
		case r == '"', r == '\\':
			quoted.WriteString(`\` + string(r))
		case r == '\n':
			quoted.WriteString(`\n`)
		case strconv.IsPrint(r):
			quoted.WriteRune(r)
		case r > 0xFFFF:
			fmt.Fprintf(&quoted, `\U%08X`, r)
		default:
			fmt.Fprintf(&quoted, `\u%04X`, r)
		}
	}
	return quoted.String() + `"`
}
