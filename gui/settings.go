package gui

import (
	"fmt"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/field"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/statetable"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

// settingsForm has what the project holds beside its waveforms. Its fields are
// those of the project's chip.
type settingsForm struct {
	editor  *editor
	content fyne.CanvasObject
	scroll  *container.Scroll
	problem *widget.Label

	chip     *chip.Chip              // that the fields were made for
	fields   map[string]*field.Field // by the names that findings use
	defaults []*field.Field          // those that the OTP may omit
	stored   *widget.Check
}

func newSettingsForm(e *editor) *settingsForm {
	f := &settingsForm{editor: e, problem: controls.NewProblem(), scroll: container.NewVScroll(container.NewVBox())}
	f.content = container.NewBorder(nil, f.problem, nil, nil, f.scroll)
	return f
}

func (f *settingsForm) refresh() {
	p := f.editor.doc.Project()
	if f.chip != p.Chip {
		f.build(p.Chip)
	}
	for _, input := range f.fields {
		input.Update()
	}
	controls.SetChecked(f.stored, !p.OmitSettings)
	for _, input := range f.defaults {
		controls.SetEnabled(input, !p.OmitSettings || input.Refused()) // a refused one needs the keyboard
	}
}

// show opens the tab at a field and gives it the focus, if there is one of that name.
func (f *settingsForm) show(name string) {
	f.editor.views.tabs.choose(settingsTab)
	if input := f.fields[name]; input != nil {
		y := controls.Within(input, fyne.Position{}).Y - controls.Within(f.scroll.Content, fyne.Position{}).Y
		f.scroll.ScrollToOffset(fyne.NewPos(0, max(y-statetable.RowHeight, 0)))
		f.editor.window.Canvas().Focus(input)
	}
}

func (f *settingsForm) build(c *chip.Chip) {
	doc := f.editor.doc
	f.chip, f.fields, f.defaults = c, map[string]*field.Field{}, nil
	f.stored = widget.NewCheck("Store them in the OTP", func(stored bool) {
		f.editor.try(doc.Edit("change default settings", func(p *lut.Project) error { p.OmitSettings = !stored; return nil }))
	})
	controls.SetVisible(f.stored, c.OTP.OptionBytes == 0)
	var defaults []fyne.CanvasObject
	for _, s := range c.OTP.Layout.Settings {
		defaults = append(defaults, f.row(s.Name, s.Name, s.Doc, narrowField, number(
			func() string { return s.Format(doc.Project().Settings.Get(s.Field)) },
			func(n int) error {
				return doc.Edit("change "+s.Name, func(p *lut.Project) error { p.Settings.Set(s.Field, n); return nil })
			})))
		f.defaults = append(f.defaults, f.fields[s.Name])
	}
	name := f.proseRow("name", "Name", func(p *lut.Project) *string { return &p.Name })
	notes := f.proseRow("notes", "Notes", func(p *lut.Project) *string { return &p.Notes })
	f.fields["notes"].MultiLine, f.fields["notes"].Wrapping = true, fyne.TextWrapWord
	section := func(rows []fyne.CanvasObject) fyne.CanvasObject { return container.NewGridWithColumns(2, rows...) }
	var memory fyne.CanvasObject = container.NewVBox(container.NewHBox(controls.Caption("DEFAULT SETTINGS"), f.stored), section(defaults))
	if !c.Can.Read {
		memory = controls.Hint(look.NoOTP(c))
	}
	f.scroll.Content = controls.Padded(2, 8, container.NewVBox(
		controls.Caption("PROJECT"), name, notes, section(f.projectRows(c)),
		controls.Caption("SELECTED RANGE"), section(f.rangeRows(c)), memory))
	f.scroll.Refresh()
}

// row is a field with its title and a line about it.
func (f *settingsForm) row(name, title, about string, width float32, v field.Value) fyne.CanvasObject {
	f.fields[name] = f.editor.typing.NewField(strings.TrimSuffix(title, ", V"), f.problem, v)
	f.fields[name].Reach = func() { f.show(name) }
	label := look.NewSketch(0, 32, func(p *look.Pen) {
		p.Write(look.Box{X: 5, W: p.W - 5, H: 17}, look.Body, p.Text, title)
		p.Write(look.Box{X: 5, Y: 16, W: p.W - 5, H: 15}, look.Small, p.Muted, about)
	})
	return controls.Padded(0, 4, container.NewBorder(nil, nil, container.NewCenter(controls.Sized(width, 0, f.fields[name].Marked())), nil, label))
}

func (f *settingsForm) proseRow(name, title string, of func(*lut.Project) *string) fyne.CanvasObject {
	doc := f.editor.doc
	return f.row(name, title, "Kept in the project file only", proseField, field.Value{
		Prose: true,
		Get:   func() string { return *of(doc.Project()) },
		Set: func(text string) error {
			return doc.Edit("change "+name, func(p *lut.Project) error { *of(p) = text; return nil })
		},
	})
}

const narrowField, panelField, wideField, proseField = 112, 176, 220, 600

func number(get func() string, set func(int) error) field.Value {
	return field.Value{Get: get, Set: func(text string) error {
		n, err := document.ParseNumber(text)
		if err != nil {
			return err
		}
		return set(int(n))
	}}
}

// upTo is a number that is picked from 0 to most.
func upTo(most int, get func() int, set func(int) error) field.Value {
	v := number(func() string { return strconv.Itoa(get()) }, set)
	v.Choices = func() []string { return counting(most) }
	return v
}

func counting(most int) (choices []string) {
	for n := range most + 1 {
		choices = append(choices, strconv.Itoa(n))
	}
	return choices
}

func (f *settingsForm) projectRows(c *chip.Chip) []fyne.CanvasObject {
	doc := f.editor.doc
	change := func(label string, set func(*lut.Project)) error {
		return doc.Edit("change "+label, func(p *lut.Project) error { set(p); return nil })
	}
	rows := []fyne.CanvasObject{f.row("panel", "Panel", "Its size is checked, and its rated span where known", panelField, f.panel(c))}
	if c.OTP.VersionBytes > 0 {
		rows = append(rows, f.row("version", "Waveform version", fmt.Sprintf("%s, as the chip reports it", words.Count(c.OTP.VersionBytes, "byte")), narrowField,
			number(func() string { return fmt.Sprint(doc.Project().Version) },
				func(n int) error { return change("version", func(p *lut.Project) { p.Version = uint32(n) }) })))
	}
	if c.OTP.Banks > 1 {
		rows = append(rows, f.row("bank", "Bank", "The half of the OTP that the project goes into", narrowField,
			upTo(c.OTP.Banks-1, func() int { return doc.Project().Bank },
				func(n int) error { return change("bank", func(p *lut.Project) { p.Bank = n }) })))
	}
	if c.OTP.MaxSpares > 0 {
		rows = append(rows, f.row("spares", "Spares", "Range blocks held back for repairs", narrowField,
			upTo(c.OTP.MaxSpares, func() int { return doc.Project().Spares },
				func(n int) error { return change("spares", func(p *lut.Project) { p.Spares = n }) })))
	}
	if c.OTP.UserIDBytes > 0 {
		rows = append(rows,
			f.row("user_id", "User ID", fmt.Sprintf("%d bytes in hex", c.OTP.UserIDBytes), wideField,
				field.Value{Get: func() string { return fmt.Sprintf("% X", doc.Project().UserID) }, Set: doc.SetUserID}))
	}
	if c.OTP.OptionBytes > 0 {
		rows = append(rows, f.row("vcom_v", "Panel VCOM, V", "Burnt apart from the ranges; empty burns none", narrowField, f.panelVCOM(c)))
	}
	return rows
}

func (f *settingsForm) panel(c *chip.Chip) field.Value {
	doc := f.editor.doc
	return field.Value{
		Set: doc.SetPanel,
		Get: func() string {
			if panel := doc.Project().Panel; panel != nil {
				return panel.ID
			}
			return ""
		},
		Choices: func() []string { return append([]string{""}, panelIDs(c)...) },
	}
}

func (f *settingsForm) panelVCOM(c *chip.Chip) field.Value {
	doc := f.editor.doc
	return field.Value{
		Choices: func() []string { return words.Texts(c.VCOM.Values(), chip.Millivolts.Number) },
		Empty:   func() string { return "none" },
		Get: func() string {
			if p := doc.Project(); p.VCOM != 0 {
				return strings.TrimPrefix(strings.TrimSuffix(p.StoredVCOM(), " V"), "code ")
			}
			return ""
		},
		Set: func(text string) error {
			if text = quantityText(text, "v"); text == "" || text == "none" {
				text = "0"
			}
			return doc.Edit("change panel VCOM", func(p *lut.Project) error { return p.ParseStoredVCOM(text) })
		},
	}
}

func (f *settingsForm) rangeRows(c *chip.Chip) []fyne.CanvasObject {
	doc := f.editor.doc
	rows := []fyne.CanvasObject{f.row("range_name", "Name", "Kept in the project file only", wideField, field.Value{
		Prose: true, OfRange: true,
		Get: func() string { return doc.Range().Name },
		Set: func(text string) error {
			return doc.EditRange("change name", func(r *lut.Range) { r.Name = text })
		},
	})}
	if c.OTP.MaxSpares > 0 {
		backup := upTo(c.OTP.MaxSpares, func() int { return doc.Range().Backup },
			func(n int) error { return doc.EditRange("change backup", func(r *lut.Range) { r.Backup = n }) })
		backup.OfRange = true
		rows = append(rows, f.row("backup", "Backup", "The spare block that serves it; 0 is its own block", narrowField, backup))
	}
	for _, option := range c.Options {
		v := f.editor.rangeValue(chip.Key(option.Name), "", func() bool { return false }, func() []string { return optionChoices(option) })
		rows = append(rows, f.row(option.Name, option.Name, option.Doc, narrowField, v))
	}
	return rows
}

// optionChoices offers a count's every value, but of a bit pattern only the usual one.
func optionChoices(option chip.Field) []string {
	if option.Hex {
		return []string{option.Format(option.Default)}
	}
	return counting(option.Max)
}
