package gui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/document"
	"github.com/lutstudio/lutstudio/gui/internal/field"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

const panelsOwn = "the panel's own"

// rangeValue ties a field to the rate, a rail or an option of the selected range.
// An empty field leaves the value to the panel. The unit is "" for an option.
func (e *editor) rangeValue(key chip.Key, unit string, all func() bool, choices func() []string) field.Value {
	doc := e.doc
	return field.Value{
		OfRange: true, Choices: choices,
		Get: func() string { return look.Number(doc.Range().Value(doc.Chip(), key)) },
		Empty: func() string {
			if _, can := doc.Chip().Slot(key); can {
				return panelsOwn
			}
			return ""
		},
		Set: func(text string) error {
			if strings.EqualFold(text, panelsOwn) {
				text = ""
			} else if unit != "" {
				text = quantityText(text, unit)
			}
			carried, err := doc.SetValue(key, text, all())
			if carried != nil {
				e.notice = notice{lut.Warning, carriedText(doc.Chip(), key, carried), doc.Project()}
				e.changed()
				e.warn(e.notice.text)
			}
			return err
		},
	}
}

// notice is what an edit did beyond what was asked. It heads the findings while the
// project is as that edit left it, since the status bar is soon overwritten.
type notice struct {
	severity lut.Severity
	text     string
	project  *lut.Project
}

// carriedText tells what had to change with a value.
func carriedText(c *chip.Chip, key chip.Key, carried []lut.Value) string {
	var changes []string
	for _, v := range carried {
		text := fmt.Sprintf("%s is now %v", document.ValueName(v.Key), v)
		if mirrored := c.MirrorsRails() && (v.Key == chip.KeyVSH || v.Key == chip.KeyVSL); v.Kind() != lut.Unset && !mirrored {
			text += " (its reset value)"
		}
		if !slices.Contains(changes, text) {
			changes = append(changes, text)
		}
	}
	return fmt.Sprintf("%s shares a register, so %s. Undo takes it all back.", document.ValueName(key), strings.Join(changes, ", "))
}

// quantityText turns what is typed for a rate or a voltage into what files hold.
func quantityText(text, unit string) string {
	text = strings.TrimSpace(strings.TrimSuffix(strings.ToLower(text), unit))
	if strings.HasPrefix(text, "0x") {
		return "code " + text
	}
	return text
}

// panelIDs lists the panels that are built with a chip.
func panelIDs(c *chip.Chip) []string {
	panels := slices.DeleteFunc(chip.Panels(), func(p *chip.Panel) bool { return !p.Takes(c) })
	return words.Texts(panels, func(p *chip.Panel) string { return p.ID })
}
