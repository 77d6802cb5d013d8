package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
)

// The tabs under the timeline.
const (
	statesTab = iota
	registersTab
	mapTab
	settingsTab
	panelTab
)

var tabTitles = []string{"States", "Registers", "OTP map", "Settings", "Panel"}

// tab is one page, which is kept up to date only while it shows.
type tab struct {
	content fyne.CanvasObject
	refresh func()
}

// tabBar switches pages. Unlike Fyne's tabs it leaves room for tools on its line.
type tabBar struct {
	look.Sketch
	tabs       []tab
	pages      *fyne.Container
	selected   int
	onSelected func()
}

func newTabBar(onSelected func(), tabs ...tab) *tabBar {
	b := &tabBar{tabs: tabs, pages: container.NewStack(), onSelected: onSelected}
	b.Extend(b, b.draw, func() fyne.Size { return fyne.NewSize(b.box(len(tabs)).X, 30) })
	for i, t := range tabs {
		controls.SetVisible(t.content, i == b.selected)
		b.pages.Add(t.content)
	}
	return b
}

func (b *tabBar) box(index int) (box look.Box) {
	for i := range index + 1 {
		if box.X += box.W; i < len(tabTitles) {
			box.W = look.Body.Bold().Width(tabTitles[i]) + 24
		}
	}
	box.H = b.Size().Height
	return box
}

func (b *tabBar) draw(p *look.Pen) {
	for i, title := range tabTitles {
		box := b.box(i)
		if i != b.selected {
			p.Write(box, look.Body.Centred(), p.Muted, title)
			continue
		}
		p.Write(box, look.Body.Bold().Centred(), p.Text, title)
		p.Fill(look.Box{X: box.X + 6, Y: p.H - 3, W: box.W - 12, H: 3}, p.Accent)
	}
}

func (b *tabBar) choose(index int) {
	b.selected = index
	b.tabs[index].refresh()
	for i, t := range b.tabs {
		controls.SetVisible(t.content, i == index)
	}
	b.pages.Refresh()
	b.Refresh()
	b.onSelected()
}

func (b *tabBar) Tapped(event *fyne.PointEvent) {
	for i := range b.tabs {
		if b.box(i).Holds(event.Position) {
			b.choose(i)
		}
	}
}

func (b *tabBar) Cursor() desktop.Cursor { return desktop.PointerCursor }
