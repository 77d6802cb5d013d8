package previewpane

import (
	"image"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/internal/preview"
	"github.com/lutstudio/lutstudio/lut"
)

func menuButton(label string, items func() []*fyne.MenuItem) *widget.Button {
	button := controls.MenuButton(label, items)
	button.Icon, button.Importance = nil, widget.LowImportance
	return button
}

func (p *Pane) inkItems() (items []*fyne.MenuItem) {
	set := func(inks lut.Inks, all bool) func() {
		return p.host.Edit(func(d *document.Document) error { return d.SetInks(inks, all) })
	}
	titles := map[lut.Inks]string{lut.BlackWhite: "Black and white", lut.BlackWhiteRed: "Black, white and red", lut.FourGreys: "Four greys"}
	for _, inks := range []lut.Inks{lut.BlackWhite, lut.BlackWhiteRed, lut.FourGreys} {
		items = append(items, &fyne.MenuItem{Label: titles[inks], Checked: inks == p.doc.Inks(), Action: set(inks, false)})
	}
	return append(items, fyne.NewMenuItemSeparator(), fyne.NewMenuItem("The same in all ranges of this mode", set(p.doc.Inks(), true)))
}

func (p *Pane) pictureItems() []*fyne.MenuItem {
	items := []*fyne.MenuItem{{Label: "Test picture", Checked: p.picture == nil, Action: func() { p.setPicture(nil, "") }}}
	if p.picture != nil {
		items = append(items, &fyne.MenuItem{Label: p.name, Checked: true, Action: p.host.OnPress})
	}
	return append(items, fyne.NewMenuItem("A PNG file…", func() { p.host.Browse(p.Open) }))
}

// Open shows a PNG file in place of the test picture.
func (p *Pane) Open(path string) {
	if img, err := picture.Load(path); err != nil {
		p.host.Fail("Cannot show "+filepath.Base(path), err)
	} else {
		p.setPicture(img, filepath.Base(path))
	}
}

func (p *Pane) setPicture(img image.Image, name string) {
	p.picture, p.name, p.staged = img, name, stage{}
	p.restage(p.doc.Inks())
	p.Show(p.at)
	p.host.OnPress()
}

// stage is what a scene depends on, beside the picture.
type stage struct {
	inks lut.Inks
	size image.Point
}

// restage makes the scene again if it must. The user's picture is painted on white.
func (p *Pane) restage(inks lut.Inks) {
	now := stage{inks, image.Pt(240, 160)}
	if panel := p.doc.Project().Panel; panel != nil {
		now.size = image.Pt(panel.Width, panel.Height)
	}
	if now == p.staged || p.refresh == nil {
		return
	}
	p.staged = now
	scene := preview.TestScene(now.inks, now.size)
	if p.picture != nil {
		scene = preview.NewScene(p.picture.Bounds().Size(), picture.Plain(picture.White), picture.Of(p.picture, now.inks))
	}
	p.glass.stage(p.refresh.At(scene, 0))
}
