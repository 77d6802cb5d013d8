package gui

import (
	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/panelpage"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

func (e *editor) newRunner() *panelpage.Runner {
	return panelpage.NewRunner(panelpage.Host{
		Dialogs: e.dialogs, Preferences: e.app.Preferences(), Status: e.status.set, Browse: e.browse, IfFree: e.looking,
		Post: func(update func()) { e.post(update) },
		Shown: func() *lut.Project {
			if !e.typing.Finish() || e.doc == nil {
				return nil
			}
			return e.doc.Played()
		},
		OnChange: func() {
			if e.views != nil {
				e.views.panel.Update()
			}
		},
	})
}

func (e *editor) newPanelPage() *panelpage.Page {
	return e.runner.NewPage(e.doc, panelpage.Commands{
		Try: e.command(e.tryRange), Sweep: e.command(e.sweepRange), ReadFactory: e.command(e.compareWithFactory),
		Read: e.command(e.readPanel), Program: e.command(e.programPanel),
	})
}

func (e *editor) tryRange() { e.views.panel.Try() }

func (e *editor) sweepRange() { e.settleMutes(e.views.panel.Sweep) }

func (e *editor) compareWithFactory() {
	doc := e.doc
	e.views.panel.ReadFactory(func(own *lut.Project, name string) {
		if e.doc == doc {
			e.setComparison(comparison{file: own, name: name})
		}
	})
}

func (e *editor) readPanel() {
	var current *chip.Chip
	if e.doc != nil {
		current = e.doc.Chip()
	}
	e.runner.Read(current, func(where string, held *otp.Contents) { e.openContents(where, held, "", nil) })
}

func (e *editor) programPanel() {
	e.settleMutes(func() {
		e.views.tabs.choose(panelTab)
		e.views.panel.Program(e.source.notes, e.goToMissingVCOM)
	})
}

func (e *editor) goToMissingVCOM() {
	if e.doc == nil {
		return
	}
	for i, r := range e.doc.Project().Ranges {
		if r.Value(e.doc.Chip(), chip.KeyVCOM).Missing() {
			e.views.goTo(lut.InRange(i).InField(string(chip.KeyVCOM)))
			return
		}
	}
}
