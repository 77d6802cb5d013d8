// Package otpview shows the project as it would lie in the OTP.
package otpview

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	margin      = 12
	dumpTop     = 94
	dumpPerLine = 24
)

// Map shows what lies where in the OTP, and the bytes of one region.
type Map struct {
	look.Sketch
	doc    *document.Document
	Scroll *container.Scroll

	project    *lut.Project // that the rest was worked out for
	image      []byte
	err        error
	regions    []codec.Region
	tiles      []look.Box
	shown      int // an index into regions
	shownRange int // the selected range when shown was last moved to follow it
}

// New returns the map of a document.
func New(doc *document.Document) *Map {
	m := &Map{doc: doc, shownRange: lut.None}
	m.Extend(m, m.draw, func() fyne.Size {
		if m.regions == nil {
			return fyne.Size{}
		}
		return fyne.NewSize(0, dumpTop+float32(len(runs(m.project, m.regions[m.shown]))+1)*look.HexLine)
	})
	m.Scroll = container.NewVScroll(m)
	return m
}

// Update shows the document.
func (m *Map) Update() {
	if !m.doc.Chip().Can.Read {
		m.project, m.regions, m.tiles, m.shownRange = nil, nil, nil, lut.None
		m.Scroll.Refresh()
		return
	}
	if p := m.doc.Played(); p != m.project {
		m.project, m.regions = p, codec.Regions(p)
		m.image, m.err = codec.EncodeImage(p)
	}
	m.shown = min(m.shown, len(m.regions)-1)
	if selected := m.doc.Selection().Range; selected != m.shownRange {
		m.shownRange = selected
		m.shown = max(slices.IndexFunc(m.regions, func(r codec.Region) bool { return r.Kind == codec.RegionRange && r.Range == selected }), 0)
	}
	m.Scroll.Refresh()
}

// tileStyle gives a region its colour, its share of the width and its wordings, longest first.
func tileStyle(p *look.Palette, region codec.Region) (tint color.RGBA, weight float32, labels []string) {
	switch number := strconv.Itoa(region.Range); region.Kind {
	case codec.RegionRange:
		if region.Name != "range "+number {
			return p.Good, 1.5, []string{region.Name, number + " in backup", number}
		}
		return p.Accent, 1, []string{region.Name, number}
	case codec.RegionSuperseded:
		return p.Error, 1.5, []string{region.Name, number + " replaced", number + " old"}
	case codec.RegionSpare:
		return p.Good, 1, []string{region.Name, "spare"}
	case codec.RegionFree:
		return p.Surface, 1, []string{"free", "–"}
	case codec.RegionOtherBank:
		return p.Muted, 2, []string{region.Name}
	case codec.RegionVendor:
		return p.Muted, 1.2, []string{region.Name, "maker's"}
	}
	return p.VSL, 1.2, []string{region.Name, string(region.Kind)}
}

func (m *Map) draw(p *look.Pen) {
	p.Fill(look.Box{W: p.W, H: p.H}, p.Surface)
	line := look.Box{X: margin, Y: 5, W: p.W - 2*margin, H: 18}
	if c := m.doc.Chip(); !c.Can.Read {
		for _, text := range look.Body.Wrap(look.NoOTP(c), line.W) {
			p.Write(line, look.Body, p.Muted, text)
			line.Y += line.H
		}
	}
	if m.project == nil {
		return
	}
	p.Write(line, look.Small, p.Muted, m.summary())
	m.drawTiles(p)
	region := m.regions[m.shown]
	line.Y = dumpTop - 21
	if region.Range != lut.None && len(m.project.Ranges[region.Range].Unset) > 0 {
		p.Write(line, look.Small.Right(), p.Warning, "Reset values stand in here for what is left to the panel")
	}
	p.Write(line, look.Small.Bold(), p.Text,
		fmt.Sprintf("%s · 0x%04X to 0x%04X · %d bytes", look.Sentence(region.Name), region.Address, region.Address+region.Size-1, region.Size))
	line.Y, line.H = dumpTop, look.HexLine
	if m.err != nil {
		for _, text := range look.Body.Wrap("This project cannot go into the OTP: "+m.err.Error(), line.W) {
			p.Write(line, look.Body, p.Error, text)
			line.Y += line.H + 2
		}
		return
	}
	const bytesAt = 48
	nameAt := bytesAt + look.Mono.Width("00 ")*dumpPerLine + margin
	previous := ""
	for _, r := range runs(m.project, region) {
		p.Write(line, look.Mono, p.Muted, fmt.Sprintf("%04X", r.address))
		p.Write(look.Box{X: line.X + bytesAt, Y: line.Y, W: line.W - bytesAt, H: line.H}, look.Mono, p.Text, fmt.Sprintf("% X", m.image[r.address:][:r.size]))
		if r.name != previous && r.name != "" {
			p.Write(look.Box{X: line.X + nameAt, Y: line.Y, W: line.W - nameAt, H: line.H}, look.Small, p.Muted, r.name)
		}
		if r.name != previous && r.address > region.Address {
			p.Fill(look.Box{X: line.X, Y: line.Y, W: line.W, H: 1}, look.Mix(p.Surface, p.Line, 0.5))
		}
		previous, line.Y = r.name, line.Y+line.H
	}
}

func (m *Map) summary() string {
	memory := &m.project.Chip.OTP
	blocks, bytes := 0, 0
	for _, region := range m.regions {
		if region.Kind == codec.RegionFree {
			blocks, bytes = blocks+1, bytes+region.Size
		}
	}
	text := fmt.Sprintf("%d bytes", memory.Size)
	if memory.Banks > 1 {
		text += fmt.Sprintf(" in %d banks, this project in bank %d", memory.Banks, m.project.Bank)
	}
	text += fmt.Sprintf(" · %d of %d range blocks free (%d bytes) · not to scale", blocks, memory.Layout.Ranges, bytes)
	if memory.Layout.Assumed {
		text += " · this layout is assumed, not published"
	}
	return text
}

func (m *Map) drawTiles(p *look.Pen) {
	const least = 56 // for a tile that a number cannot label
	var weights float32
	room := p.W - 2*margin
	for _, region := range m.regions {
		_, weight, _ := tileStyle(p.Palette, region)
		weights += weight
	}
	widths := make([]float32, len(m.regions))
	var total float32
	for i, region := range m.regions {
		_, weight, _ := tileStyle(p.Palette, region)
		if widths[i] = room * weight / weights; weight > 1 {
			widths[i] = max(widths[i], least)
		}
		total += widths[i]
	}
	m.tiles = m.tiles[:0]
	x := float32(margin)
	for i, region := range m.regions {
		tint, _, labels := tileStyle(p.Palette, region)
		tile := look.Box{X: x, Y: 26, W: widths[i] * room / total, H: 42}
		m.tiles, x = append(m.tiles, tile), x+tile.W
		tile = tile.Inset(1, 0)
		p.Round(tile, 3, look.Mix(p.Surface, tint, 0.25), p.Line)
		if i == m.shown {
			p.Frame(tile, 3, p.Text)
		}
		p.WriteFirst(look.Box{X: tile.X + 1, Y: tile.Y + 4, W: tile.W - 2, H: 18}, look.Small.Bold().Centred(), p.Text, labels...)
		p.WriteFirst(look.Box{X: tile.X + 1, Y: tile.Y + 21, W: tile.W - 2, H: 16}, look.Small.Centred(), p.Muted, fmt.Sprintf("%04X", region.Address))
	}
}

// Tapped shows a region, and selects its range.
func (m *Map) Tapped(event *fyne.PointEvent) {
	i := slices.IndexFunc(m.tiles, func(tile look.Box) bool { return tile.Holds(event.Position) })
	if i < 0 {
		return
	}
	if index := m.regions[i].Range; index != lut.None {
		m.doc.SelectRange(index)
	}
	m.shown = i
	m.Scroll.Refresh()
}
