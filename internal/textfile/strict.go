package textfile

import (
	"encoding"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// LoadTOML reads the file at path into a struct, as DecodeTOML does.
func LoadTOML[T any](path string, newest int, target *T) (*Document, error) {
	data, err := ReadBytes(path)
	if err != nil {
		return nil, err
	}
	return DecodeTOML(path, data, newest, target)
}

// DecodeTOML reads a file into a struct with toml tags. Fields whose keys are absent
// keep their values. An unknown key or a value of the wrong type is an error; the
// key "format" is always known, and must not exceed newest. The Document serves to
// report the caller's own findings: call KeyErrorf for each, then return Err.
func DecodeTOML[T any](name string, data []byte, newest int, target *T) (*Document, error) {
	d, err := ParseTOML(name, data, newest)
	if err != nil {
		return nil, err
	}
	if d.checkType(d.Root, "", reflect.TypeFor[T]()); d.Count() > 0 {
		return nil, d.Err()
	}
	return d, d.unmarshal(target)
}

// KeyErrorf records a mistake at a dotted key such as "pins.busy" or "fixtures.2".
// A key that is absent is placed at the table that should hold it.
func (d *Document) KeyErrorf(key, format string, args ...any) {
	node := d.Root
	for part := range strings.SplitSeq(key, ".") {
		child := node.Get(part)
		if i, err := strconv.Atoi(part); err == nil && node.Kind == List && i >= 0 && i < len(node.Children) {
			child = node.Children[i]
		}
		if child == nil {
			break
		}
		node = child
	}
	d.Addf(node.Line, "%s: "+format, append([]any{key}, args...)...)
}

// Is reports whether a node is there and has one of the kinds. A node of another
// kind is recorded as a mistake, under name.
func (d *Document) Is(node *Node, name string, kinds ...Kind) bool {
	if node == nil {
		return false
	}
	if !slices.Contains(kinds, node.Kind) {
		d.Addf(node.Line, "%s: this is %s: write %s", Brief(name), node.Kind, kinds[0])
		return false
	}
	return true
}

// CheckKeys records each key of a table that is not among the known ones.
func (d *Document) CheckKeys(table *Node, known []string) {
	for _, child := range table.Children {
		if !slices.Contains(known, child.Key) && (table != d.Root || child.Key != "format") {
			d.Addf(child.Line, "%w", Unknown("key", child.Key, known))
		}
	}
}

func (d *Document) checkType(node *Node, name string, t reflect.Type) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	value := reflect.New(t)
	if parser, ok := value.Interface().(encoding.TextUnmarshaler); ok {
		if d.Is(node, name, Text, Integer, Decimal, Bool, Date) && node.Kind != Date {
			if err := parser.UnmarshalText([]byte(node.Text)); err != nil {
				d.Addf(node.Line, "%s: %w", name, err)
			}
		}
		return
	}
	switch kind := t.Kind(); {
	case kind == reflect.Struct:
		d.checkStruct(node, name, t)
	case kind == reflect.Map && d.Is(node, name, Table), kind == reflect.Slice && d.Is(node, name, List):
		for _, child := range node.Children {
			d.checkType(child, dotted(name, child.Key), t.Elem())
		}
	case kind == reflect.String:
		d.Is(node, name, Text)
	case kind == reflect.Bool:
		d.Is(node, name, Bool)
	case value.Elem().CanInt(), value.Elem().CanUint():
		d.Is(node, name, Integer)
	case value.Elem().CanFloat():
		d.Is(node, name, Decimal, Integer)
	}
}

func (d *Document) checkStruct(node *Node, name string, t reflect.Type) {
	if !d.Is(node, name, Table) {
		return
	}
	var known []string
	for _, field := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
		if !field.IsExported() || key == "-" || key == "" && field.Anonymous {
			continue
		}
		if key == "" {
			key = strings.ToLower(field.Name)
		}
		if known = append(known, key); node.Get(key) != nil {
			d.checkType(node.Get(key), dotted(name, key), field.Type)
		}
	}
	d.CheckKeys(node, known)
}

func dotted(table, key string) string { return strings.Trim(table+"."+key, ".") }
