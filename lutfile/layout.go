package lutfile

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

var bothModes = []chip.Mode{chip.BW, chip.BWR}

// EncodeLayout returns the OTP layout of an UltraChip controller as a file for
// LoadOptions.Layout: the place to start for someone who has the vendor's map.
func EncodeLayout(c *chip.Chip) ([]byte, error) {
	if _, err := c.WithLayout(c.OTP.Layout); err != nil {
		return nil, err
	}
	var w tomlWriter
	w.linef("# LUT Studio OTP layout. Addresses count from the start of a bank.\n%s = %d", keyFormat, formatVersion)
	w.text(keyChip, c.ID)
	w.layout(&c.OTP.Layout)
	return w.Bytes(), nil
}

func (w *tomlWriter) layout(l *chip.Layout) {
	address := func(n int) string { return fmt.Sprintf("0x%03X", n) }
	w.key("assumed", fmt.Sprint(l.Assumed), "false once all of it agrees with the vendor's map")
	w.key("ranges", fmt.Sprint(l.Ranges), "how many a bank has room for")
	w.key("boundaries", address(l.Boundaries), "the table of temperatures")
	w.key("first_block", address(l.FirstBlock), "the block of range 0")
	w.key("block_stride", address(l.BlockStride), "from one block to the next")
	w.key("settings_key", address(l.SettingsKey), "0xA5 here turns the settings on; the panel setting follows it")
	for _, mode := range bothModes {
		w.linef("block.%s = [", mode)
		for _, piece := range l.Block[mode] {
			fmt.Fprintf(w, "  { offset = 0x%02X, register = 0x%02X, from = %d, length = %d", piece.Offset, piece.Command, piece.From, piece.Length)
			if piece.Mask != 0 {
				fmt.Fprintf(w, ", mask = 0x%02X, shift = %d", piece.Mask, piece.Shift)
			}
			w.linef(" },")
		}
		w.linef("]")
	}
	w.linef("settings = [")
	for _, s := range l.Settings {
		fmt.Fprintf(w, "  { name = %s, offset = %s, shift = %d, bits = %d", textfile.Quote(s.Name), address(s.Offset), s.Shift, bits.Len(uint(s.Max)))
		if s.Step != 0 {
			fmt.Fprintf(w, ", step = %d", s.Step)
		}
		w.linef(", default = %s, doc = %s },", s.Format(s.Default), textfile.Quote(s.Doc))
	}
	w.linef("]")
}

// LoadLayout returns a copy of an UltraChip controller with the OTP layout in the file at path.
func LoadLayout(path string, c *chip.Chip) (*chip.Chip, error) {
	data, err := textfile.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	doc, err := textfile.ParseTOML(path, data, formatVersion)
	if err != nil {
		return nil, err
	}
	return readLayout(doc, doc.Root, c), doc.Err()
}

type layoutReader struct{ *textfile.Document }

// readLayout returns c with the layout in table, or nil after recording what is wrong.
func readLayout(doc *textfile.Document, table *textfile.Node, c *chip.Chip) *chip.Chip {
	r, before := layoutReader{doc}, doc.Count()
	if !r.table(table, "layout", keyChip, "assumed", "ranges", "boundaries", "first_block", "block_stride", "settings_key", "block", "settings") {
		return nil
	}
	if stated := table.Get(keyChip); r.Is(stated, keyChip, textfile.Text) {
		if other, err := chip.ByID(stated.Text); err != nil || other.ID != c.ID {
			r.Addf(stated.Line, "chip: the layout is for %s, not %s", textfile.Brief(stated.Text), c)
		}
	}
	const most = 0xFFFF
	layout := chip.Layout{
		Assumed: r.Is(table.Get("assumed"), "assumed", textfile.Bool) && table.Get("assumed").Text == "true",
		Ranges:  r.number(table, "ranges", 1, 0xFF), Boundaries: r.number(table, "boundaries", 0, most),
		FirstBlock: r.number(table, "first_block", 0, most), BlockStride: r.number(table, "block_stride", 1, most),
		SettingsKey: r.number(table, "settings_key", 0, most), Block: map[chip.Mode][]chip.Piece{},
	}
	if block := r.need(table, "block"); r.table(block, "block", string(chip.BW), string(chip.BWR)) {
		for _, mode := range bothModes {
			for _, node := range r.list(block, string(mode), "offset", "register", "from", "length", "mask", "shift") {
				layout.Block[mode] = append(layout.Block[mode], r.piece(node))
			}
		}
	}
	for _, node := range r.list(table, "settings", keyName, "offset", "shift", "bits", "step", "default", "doc") {
		layout.Settings = append(layout.Settings, r.setting(node, layout.Settings))
	}
	if doc.Count() > before {
		return nil
	}
	changed, err := c.WithLayout(layout)
	if err != nil {
		first, _, _ := strings.Cut(err.Error(), "\n") // both modes often share a mistake
		r.Addf(table.Line, "layout: %s", first)
	}
	return changed
}

// table reports whether node is a table with none but the known keys.
func (r layoutReader) table(node *textfile.Node, name string, known ...string) bool {
	before := r.Count()
	if r.Is(node, name, textfile.Table) {
		r.CheckKeys(node, known)
	}
	return node != nil && r.Count() == before
}

func (r layoutReader) need(table *textfile.Node, key string) *textfile.Node {
	if table.Get(key) == nil {
		r.Addf(table.Line, "%s: %w", key, errMissing)
	}
	return table.Get(key)
}

// list returns the sound tables of a list.
func (r layoutReader) list(table *textfile.Node, key string, known ...string) (items []*textfile.Node) {
	if node := r.need(table, key); r.Is(node, key, textfile.List) {
		items = slices.DeleteFunc(slices.Clone(node.Children), func(item *textfile.Node) bool { return !r.table(item, key, known...) })
	}
	return items
}

func (r layoutReader) number(table *textfile.Node, key string, least, most int) int {
	node := r.need(table, key)
	if !r.Is(node, key, textfile.Integer) {
		return least
	}
	n, err := parseWhole(node.Text)
	if err != nil || n < least || n > most {
		r.Addf(node.Line, "%s: %s does not fit: use %d to %d", key, node.Text, least, most)
		return least
	}
	return n
}

func (r layoutReader) optional(table *textfile.Node, key string, most int) int {
	if table.Get(key) == nil {
		return 0
	}
	return r.number(table, key, 0, most)
}

func (r layoutReader) piece(node *textfile.Node) chip.Piece {
	piece := chip.Piece{
		Offset: r.number(node, "offset", 0, 0xFFFF), Command: byte(r.number(node, "register", 0, 0xFF)),
		From: r.optional(node, "from", 0xFF), Length: r.number(node, "length", 1, 0xFF),
		Mask: byte(r.optional(node, "mask", 0xFF)), Shift: r.optional(node, "shift", 7),
	}
	if piece.Mask != 0 && piece.Length != 1 {
		r.Addf(node.Line, "mask: only a piece of length 1 can have one: split the piece")
	}
	return piece
}

func (r layoutReader) setting(node *textfile.Node, earlier []chip.Setting) (s chip.Setting) {
	width := r.number(node, "bits", 1, 16)
	s.Offset, s.Shift = r.number(node, "offset", 0, 0xFFFF), r.optional(node, "shift", 16-width)
	s.Step = r.optional(node, "step", 1<<(width-1))
	s.Max, s.Hex = 1<<width-max(s.Step, 1), width > 3 && s.Step == 0
	s.Default = r.optional(node, "default", s.Max)
	if bits.OnesCount(uint(s.Step)) > 1 || s.Default%max(s.Step, 1) != 0 {
		r.Addf(node.Line, "step: use a power of two that divides the default")
	}
	if doc := node.Get("doc"); r.Is(doc, "doc", textfile.Text) {
		s.Doc = doc.Text
	}
	if name := r.need(node, keyName); r.Is(name, keyName, textfile.Text) {
		s.Name = name.Text
		taken := slices.ContainsFunc(earlier, func(e chip.Setting) bool { return e.Name == s.Name })
		if taken || s.Name == "" || strings.Trim(s.Name, "abcdefghijklmnopqrstuvwxyz0123456789_") != "" {
			r.Addf(name.Line, "name: %q cannot name a setting: use a-z, 0-9 and _, and each name once", textfile.Brief(s.Name))
		}
	}
	return s
}
