package gui

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/field"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

const sidebarWidth, durationWidth = 292, 92

// sidebar is the selected range: its length, its values, its balance and its findings.
type sidebar struct {
	editor  *editor
	content fyne.CanvasObject

	header, verdict, tally *look.Sketch
	fields                 map[string]*field.Field      // by the names that findings use
	cells                  map[string]fyne.CanvasObject // each field with its label
	problem                *widget.Label
	namePanel              *widget.Button
	allRanges              *widget.Check
	balance                *widget.Button
	findings               *findingList
	overview               *overview
	scroll                 *container.Scroll
	rangeBalance           lut.Balance
}

func newSidebar(e *editor) *sidebar {
	s := &sidebar{
		editor: e, fields: map[string]*field.Field{}, cells: map[string]fyne.CanvasObject{},
		problem: controls.NewProblem(), findings: newFindingList(e), overview: newOverview(e),
	}
	s.header = look.NewSketch(0, 50, s.drawHeader)
	s.verdict = look.NewSketch(0, 34, s.drawVerdict)
	s.tally = look.NewSketch(0, 20, func(p *look.Pen) {
		p.Write(look.Box{W: p.W - 5, H: p.H}, look.Small.Right(), p.Muted, tally(e.findings))
	})
	s.allRanges = widget.NewCheck("Set rate and voltages in all ranges", nil)
	s.balance = widget.NewButton("Balance", e.command(e.balance))
	s.namePanel = &widget.Button{Text: "Name the panel…", Importance: widget.HighImportance, OnTapped: e.command(e.askPanel)}
	s.scroll = container.NewVScroll(s.findings)

	form := container.NewGridWithColumns(3,
		s.labelled("above_c", "Above", "°C", s.bound(document.Above)),
		s.labelled("up_to_c", "Up to", "°C", s.bound(document.UpTo)),
		s.labelled("mode", "Mode", "", s.mode()),
		s.labelled("gates", "Gates", "", s.gates()),
		s.labelled("frame_hz", "Frame rate", "Hz", s.rate()))
	for _, name := range []string{"vcom", "vgh", "vsh", "vsl", "vshr"} {
		form.Add(s.labelled(name+"_v", strings.ToUpper(name), "V", s.rail(name)))
	}
	s.fields["above_c"].PlaceHolder, s.fields["up_to_c"].PlaceHolder = "open", "open"
	s.cells["duration"] = controls.Sized(durationWidth, 0, s.newField("duration", "Duration", e.duration()).Marked())
	header := container.NewStack(s.header, container.NewVBox(container.NewHBox(layout.NewSpacer(), controls.Padded(3, 0, s.cells["duration"]))))
	top := container.NewVBox(header, form, s.problem, s.namePanel, s.allRanges, widget.NewSeparator(),
		controls.Caption("DC BALANCE"), container.NewBorder(nil, nil, nil, container.NewCenter(s.balance), s.verdict), widget.NewSeparator(),
		container.NewBorder(nil, nil, controls.Caption("FINDINGS"), nil, s.tally))
	s.content = controls.Sized(sidebarWidth, 0, controls.Padded(2, 6, container.NewBorder(top, s.overview, nil, nil, s.scroll)))
	return s
}

func (s *sidebar) newField(name, label string, v field.Value) *field.Field {
	v.OfRange = true
	f := s.editor.typing.NewField(label, s.problem, v)
	s.fields[name], f.Reach = f, func() { s.editor.window.Canvas().Focus(f) }
	return f
}

func (s *sidebar) labelled(name, label, unit string, v field.Value) fyne.CanvasObject {
	f := s.newField(name, label, v)
	if unit != "" {
		label += ", " + unit
	}
	title := look.NewSketch(0, 17, func(p *look.Pen) {
		p.Write(look.Box{X: 3, Y: 3, W: p.W - 3, H: p.H}, look.Small, p.Muted, label)
	})
	s.cells[name] = container.NewVBox(title, f.Marked())
	return s.cells[name]
}

func (s *sidebar) bound(side document.Side) field.Value {
	doc := s.editor.doc
	return field.Value{
		Get: func() string { return side.Of(doc.Range()).Number() },
		Set: func(text string) (err error) {
			t := *side.Of(&lut.Range{Above: chip.OpenBottom, UpTo: chip.OpenTop})
			if text != "" {
				if t, err = chip.ParseTemperature(text); err != nil {
					return err
				}
			}
			return doc.SetBound(doc.Selection().Range, side, t, false)
		},
	}
}

func (s *sidebar) mode() field.Value {
	doc := s.editor.doc
	return field.Value{
		Get:     func() string { return string(doc.Range().Mode) },
		Choices: func() []string { return []string{string(chip.BW), string(chip.BWR)} },
		Set: func(text string) error {
			mode, err := chip.ParseMode(text)
			if err != nil || mode == doc.Range().Mode {
				return err
			}
			if s.editor.cellRefused() {
				return errors.New("the mode changes the tables: first mend the refused cell, or drop it with Escape")
			}
			if err = doc.SetMode(mode); err == nil {
				s.editor.warn(fmt.Sprintf("Mode %s has other tables: each took the drive that ends on its colour, and the rest were dropped. Undo brings them back.", mode))
			}
			return err
		},
	}
}

func (s *sidebar) inAllRanges() bool { return s.allRanges.Checked }

func (s *sidebar) rate() field.Value {
	doc := s.editor.doc
	return s.editor.rangeValue(chip.KeyRate, "hz", s.inAllRanges, func() []string {
		r := doc.Range()
		rates := r.UsualRates(doc.Chip())
		if at, listed := slices.BinarySearch(rates, r.Rate); !listed && r.Rate.Defined() { // so that Up and Down have a start
			rates = slices.Insert(rates, at, r.Rate)
		}
		return words.Texts(rates, chip.Millihertz.Number)
	})
}

func (s *sidebar) gates() field.Value {
	doc := s.editor.doc
	return field.Value{
		Set: doc.SetGates, Empty: func() string { return "unknown" },
		Get: func() string {
			if gates := doc.Range().Gates; gates > 0 {
				return strconv.Itoa(gates)
			}
			return ""
		},
	}
}

func (s *sidebar) rail(name string) field.Value {
	doc := s.editor.doc
	return s.editor.rangeValue(lut.Rail{Name: name}.Key(), "v", s.inAllRanges, func() []string {
		rails := doc.Range().Rails(doc.Chip())
		return words.Texts(rails[slices.IndexFunc(rails, func(r lut.Rail) bool { return r.Name == name })].Scale.Values(), chip.Millivolts.Number)
	})
}

func (s *sidebar) refresh() {
	doc := s.editor.doc
	c := doc.Chip()
	lacks := map[string]bool{"mode": len(c.Modes()) == 1, "gates": !c.LineTimed(), string(chip.KeyVSHR): !c.HasColourRail()}
	rearranged := s.namePanel.Visible() != doc.NeedsGates()
	controls.SetVisible(s.namePanel, doc.NeedsGates())
	for name, f := range s.fields {
		rearranged = rearranged || s.cells[name].Visible() == lacks[name]
		if controls.SetVisible(s.cells[name], !lacks[name]); !lacks[name] {
			f.Update()
		}
	}
	if rearranged {
		s.content.Refresh()
	}
	controls.SetEnabled(s.fields["above_c"], doc.Movable(doc.Selection().Range, document.Above))
	controls.SetEnabled(s.fields["up_to_c"], doc.Movable(doc.Selection().Range, document.UpTo))
	s.rangeBalance = doc.PlayedRange().Balance(doc.Chip())
	controls.SetEnabled(s.balance, s.rangeBalance.Verdict == lut.Drifting || s.rangeBalance.Verdict == lut.PerRoundTrip)
	s.header.Refresh()
	s.verdict.Refresh()
	s.tally.Refresh()
	controls.SetVisible(s.overview, len(doc.Project().Ranges) > 1)
	s.overview.Refresh()
	before := s.findings.height
	if s.findings.refresh(); s.findings.height != before {
		s.scroll.Refresh()
	}
}

func (s *sidebar) drawHeader(p *look.Pen) {
	doc := s.editor.doc
	r, large := doc.PlayedRange(), look.Font{Size: 19}.Bold()
	upper, lower := look.Box{X: 4, Y: 4, W: p.W - 8, H: 26}, look.Box{X: 4, Y: 34, W: p.W - 8, H: 16}
	detail := words.Count(r.Frames(doc.Chip()), "frame")
	if doc.Chip().LineTimed() && r.Gates == 0 {
		detail = "no gate count"
	} else if r.Value(doc.Chip(), chip.KeyRate).Kind() != lut.Known {
		detail += " at " + look.Value(r.Value(doc.Chip(), chip.KeyRate))
	}
	upper.W -= durationWidth + 2
	upper.W -= p.Write(upper, look.Small.Right(), p.Muted, "Duration")
	lower.W -= p.Write(lower, look.Small.Right(), p.Muted, detail) + 8
	p.Write(upper, large, p.Text, fmt.Sprintf("Range %d", doc.Selection().Range))
	about := look.Bounds(r)
	if r.Name != "" {
		about += " · " + r.Name
	}
	p.Write(lower, look.Small, p.Muted, about)
}

func (s *sidebar) drawVerdict(p *look.Pen) {
	severity := map[lut.Verdict]lut.Severity{lut.PerRoundTrip: lut.Note, lut.Drifting: lut.Warning, lut.BalanceUnknown: lut.Warning}
	p.Badge(6, (p.H-look.BadgeSize)/2, severity[s.rangeBalance.Verdict])
	verdict := look.Sentence(s.rangeBalance.String())
	if doc := s.editor.doc; s.rangeBalance.Verdict != lut.BalanceUnknown && look.Assumes(doc.Chip(), doc.PlayedRange()) {
		verdict += " (assumed)"
	}
	lines := look.Body.Wrap(verdict, p.W-30)
	const height = 17
	for i, text := range lines {
		top := p.H/2 + (float32(i)-float32(len(lines))/2)*height
		p.Write(look.Box{X: 26, Y: top, W: p.W - 28, H: height}, look.Body, p.Text, text)
	}
}
