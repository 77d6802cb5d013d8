// Package examples embeds an example project for each of five panels. They are balanced
// starting points, and none has been tried on glass.
package examples

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

//go:embed waveforms/*.toml
var waveforms embed.FS

// Panels lists the panels that have an example.
func Panels() []*chip.Panel {
	return slices.DeleteFunc(chip.Panels(), func(p *chip.Panel) bool {
		_, err := fs.Stat(waveforms, path(p))
		return err != nil
	})
}

func path(panel *chip.Panel) string { return "waveforms/" + panel.ID + ".toml" }

// TOML returns the project file of a panel's example.
func TOML(panelID string) ([]byte, error) {
	panel, err := chip.PanelByID(panelID)
	if err != nil {
		return nil, err
	}
	data, err := waveforms.ReadFile(path(panel))
	if err != nil {
		return nil, fmt.Errorf("%s has no example: start from lut.Starter, or use one of %s", panel, strings.Join(words.Texts(Panels(), (*chip.Panel).String), ", "))
	}
	return data, nil
}

// Load returns a new copy of a panel's example.
func Load(panelID string) (*lut.Project, error) {
	data, err := TOML(panelID)
	if err != nil {
		return nil, err
	}
	file, err := lutfile.Decode(panelID+".toml", data, lutfile.LoadOptions{})
	if err != nil {
		return nil, err
	}
	return file.Project, nil
}
