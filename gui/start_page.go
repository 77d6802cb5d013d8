package gui

import (
	"fmt"
	"image/color"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func (e *editor) startPage() fyne.CanvasObject {
	logo := canvas.NewImageFromResource(icon)
	banner := look.NewSketch(0, 84, func(p *look.Pen) {
		p.Place(logo, look.Box{W: 72, H: 72})
		p.Write(look.Box{X: 86, Y: 4, W: p.W, H: 38}, look.Font{Size: 28}.Bold(), p.Text, appName)
		p.Write(look.Box{X: 87, Y: 43, W: p.W, H: 22}, look.Font{Size: 14}, p.Muted, "Edit, check and burn e-paper waveforms")
	})
	action := func(label string, icon fyne.Resource, importance widget.Importance, do func()) fyne.CanvasObject {
		return controls.Sized(0, 40, controls.Padded(0, 3, &widget.Button{Text: label, Icon: icon, Importance: importance, OnTapped: e.command(do)}))
	}
	actions := container.NewGridWithRows(1,
		action("Open a file…", theme.FolderOpenIcon(), widget.HighImportance, e.chooseFile),
		action("New project…", theme.ContentAddIcon(), widget.MediumImportance, e.newProject),
		action("Paste driver source…", theme.ContentPasteIcon(), widget.MediumImportance, e.pasteSource),
		action("Read a panel…", theme.DownloadIcon(), widget.MediumImportance, e.readPanel))
	cards := container.NewGridWithRows(1)
	for _, panel := range examples.Panels() {
		cards.Add(newCard(176, 168, func(p *look.Pen, hovered bool) { drawExample(p, panel, hovered) }, func() { e.openExample(panel) }))
	}
	page := container.NewVBox(banner, actions,
		controls.Hint("Or drop a file on this window: a project, a spreadsheet, an OTP dump, a register set, driver source or a capture."),
		controls.Sized(0, 8, container.NewStack()), controls.Caption("EXAMPLES"), cards)
	if recent := e.recent(); len(recent) > 0 {
		files := container.NewGridWithColumns(2)
		for _, path := range recent {
			files.Add(newCard(0, 38, func(p *look.Pen, hovered bool) { drawRecent(p, path, hovered) }, func() { e.openFile(path, lutfile.LoadOptions{}) }))
		}
		page.Objects = append(page.Objects, controls.Sized(0, 8, container.NewStack()), controls.Caption("RECENT FILES"), files)
	}
	return container.NewCenter(page)
}

// drawExample pictures a panel in its own proportions and pigments.
func drawExample(p *look.Pen, panel *chip.Panel, hovered bool) {
	box, edge := look.Box{W: p.W, H: p.H}.Inset(3, 1), p.Line
	if hovered {
		edge = p.Accent
	}
	p.Round(box, 8, p.Surface, edge)
	scale := min(104/float32(panel.Width), 76/float32(panel.Height))
	glass := look.Box{W: float32(panel.Width) * scale, H: float32(panel.Height) * scale}
	glass.X, glass.Y = (p.W-glass.W)/2, 54-glass.H/2
	p.Round(glass, 3, look.Paper, p.Muted)
	pigments := []color.RGBA{look.Ink, look.Ink, look.Ink}
	if panel.Red {
		pigments[0] = look.Pigment
	}
	for i, pigment := range pigments {
		inner := glass.Inset(7, 9)
		p.Fill(look.Box{X: inner.X, Y: inner.Y + float32(i)*14, W: inner.W * (1 - 0.22*float32(i)), H: 8 - 2*float32(min(i, 1))}, pigment)
	}
	_, kind, _ := strings.Cut(panel.Name, ", ")
	line := look.Box{X: box.X + 4, Y: 102, W: box.W - 8, H: 20}
	p.Write(line, look.Body.Bold().Centred(), p.Text, strings.ToUpper(panel.ID))
	line.Y += 19
	p.Write(line, look.Small.Centred(), p.Muted, kind)
	line.Y += 16
	p.Write(line, look.Small.Centred(), p.Muted, fmt.Sprintf("%d × %d · %s", panel.Width, panel.Height, panel.Chip.Name))
}

func drawRecent(p *look.Pen, path string, hovered bool) {
	if hovered {
		p.Round(look.Box{W: p.W, H: p.H}, 4, p.Raised, nil)
	}
	p.Write(look.Box{X: 5, Y: 2, W: p.W - 10, H: 18}, look.Body, p.Accent, filepath.Base(path))
	p.Write(look.Box{X: 5, Y: 20, W: p.W - 10, H: 15}, look.Small, p.Muted, filepath.Dir(path))
}

// card is a drawn button.
type card struct {
	look.Sketch
	look.Hover
	tapped func()
}

func newCard(width, height float32, draw func(p *look.Pen, hovered bool), tapped func()) *card {
	c := &card{tapped: tapped}
	c.OnHover = c.Refresh
	c.Extend(c, func(p *look.Pen) { draw(p, c.Pointer != nil) }, look.Fixed(width, height))
	return c
}

func (c *card) Tapped(*fyne.PointEvent) { c.tapped() }
func (c *card) Cursor() desktop.Cursor  { return desktop.PointerCursor }

func (e *editor) openExample(panel *chip.Panel) {
	p, err := examples.Load(panel.ID)
	if err != nil {
		e.dialogs.Fail("Cannot open the example", err)
		return
	}
	e.adopt(p, source{name: panel.ID + " example", notes: []string{untried}})
}

const untried = "This waveform is a balanced starting point. It has not been tried on glass."

func (e *editor) newProject() {
	choice, chips, kinds := e.newPanelChoice(nil), e.dialogs.NewSelect(nil, nil), e.dialogs.NewSelect(nil, nil)
	var panel *chip.Panel
	choice.list.OnChanged = func(string) {
		chips.Options, kinds.Options = nil, nil
		if panel = choice.panel(); panel != nil {
			chips.Options = append([]string{panel.Chip.Name}, words.Texts(panel.OtherChips, func(c *chip.Chip) string { return c.Name })...)
			kinds.Options = words.Texts(lut.Kinds(panel), func(k lut.Kind) string { return string(k) })
		}
		for _, list := range []*modal.Select{chips, kinds} {
			list.ClearSelected()
			list.SetSelectedIndex(0)
		}
	}
	choice.list.SetSelectedIndex(0)
	var p *lut.Project
	e.dialogs.Ask("New project",
		container.NewVBox(controls.Form(append(choice.items(), widget.NewFormItem("Chip", chips), widget.NewFormItem("Update", kinds))...),
			controls.Hint("It starts with one balanced range. Tune that, then derive the others.")),
		modal.Cancel, modal.Answer{
			Label: "Create",
			Check: func() (err error) {
				if err := choice.check(); err != nil {
					return err
				}
				c := append([]*chip.Chip{panel.Chip}, panel.OtherChips...)[chips.SelectedIndex()]
				p, err = lut.Starter(panel, c, lut.Kind(kinds.Selected))
				return err
			},
			Do: func() { e.adopt(p, source{name: panel.ID + " " + kinds.Selected, notes: []string{untried}}) },
		}).Focus(choice.search)
}
